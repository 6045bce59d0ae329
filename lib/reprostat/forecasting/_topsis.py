"""Ranking alternatives on several criteria at once."""

import numpy as np
from numpy.typing import ArrayLike

from reprostat._core.checks import Floats, as_series, require_size


def topsis(table: ArrayLike, *, benefit: ArrayLike, weights: ArrayLike | None = None) -> Floats:
    """Score each row from 0 (worst on every criterion) to 1 (best on every criterion).

    Columns are scaled to unit length and weighted. A row's score is its distance from the worst
    profile, over the sum of its distances from the worst and the best.

    Parameters
    ----------
    table : array_like
        One row for each alternative, and one column for each criterion. Nothing may be missing.
    benefit : array_like of bool
        For each column, whether more is better.
    weights : array_like, optional
        For each column, a positive weight. The default is equal weights.

    Examples
    --------
    >>> topsis([[1, 90], [2, 60], [3, 30]], benefit=[False, True]).round(2).tolist()
    [1.0, 0.5, 0.0]
    """
    cells = np.asarray(table, dtype=object)
    if cells.ndim != 2 or cells.size == 0:
        raise ValueError(f"the table must have rows and columns, but has shape {cells.shape}")
    require_size(len(cells), 2, "row")
    values = np.column_stack([as_series(column, minimum=2) for column in cells.T])
    count = values.shape[1]
    more_is_better = np.asarray(benefit)
    if more_is_better.dtype != bool or more_is_better.shape != (count,):
        raise ValueError(f"benefit must hold True or False for each of the {count} columns")
    shares = np.ones(count) if weights is None else as_series(weights, minimum=1, positive=True)
    if len(shares) != count:
        raise ValueError(f"there are {len(shares)} weights for {count} columns")
    if not np.ptp(values, axis=0).any():
        raise ValueError("the rows are all the same, so they cannot be ranked")
    lengths = np.linalg.norm(values, axis=0)
    merit = np.where(more_is_better, shares, -shares) * (values / np.where(lengths, lengths, 1))
    from_best = np.linalg.norm(merit - merit.max(axis=0), axis=1)
    from_worst = np.linalg.norm(merit - merit.min(axis=0), axis=1)
    scores: Floats = from_worst / (from_worst + from_best)
    return scores
