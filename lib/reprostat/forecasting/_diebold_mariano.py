"""Whether one forecast is more accurate than another."""

import math
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from reprostat._core.checks import as_choice, as_count, as_series


class DieboldMarianoResult(NamedTuple):
    """The statistic, negative when the first forecast has the smaller loss, and its p-value."""

    statistic: float
    pvalue: float


def diebold_mariano(
    first_losses: ArrayLike,
    second_losses: ArrayLike,
    *,
    ahead: int = 1,
    alternative: Literal["two-sided", "less", "greater"] = "two-sided",
) -> DieboldMarianoResult:
    """Test whether two forecasts have the same expected loss.

    This is a paired t test whose variance allows for overlap: forecasts made `ahead` steps out
    share ``ahead - 1`` shocks. The variance has the usual small-sample correction, and the
    reference law is Student's. If the autocovariances sum to a negative variance, Bartlett's
    weights are used instead.

    Parameters
    ----------
    first_losses, second_losses : array_like
        The losses, such as squared errors, at the same consecutive origins.
    ahead : int
        The horizon of the forecasts. There must be more than twice as many origins.
    alternative : {"two-sided", "less", "greater"}
        ``"less"`` is that the first forecast is the better one.

    Examples
    --------
    >>> result = diebold_mariano([1, 2, 1, 3, 2], [2, 4, 1, 5, 3])
    >>> print(f"{result.statistic:.2f}, p = {result.pvalue:.3f}")
    -3.21, p = 0.033
    """
    ahead = as_count(ahead, "ahead")
    as_choice(alternative, "alternative", ("two-sided", "less", "greater"))
    first, second = (as_series(x, minimum=2 * ahead + 1) for x in (first_losses, second_losses))
    if len(first) != len(second):
        raise ValueError(f"the losses differ in length: {len(first)} and {len(second)}")
    gaps, n = first - second, len(first)
    if np.ptp(gaps) == 0:
        raise ValueError("the difference in loss is constant, so there is nothing to test")
    centred, lags = gaps - gaps.mean(), np.arange(ahead)
    terms = np.array([centred[lag:] @ centred[: n - lag] for lag in lags]) * np.where(lags, 2, 1)
    variance = terms.sum() if terms.sum() > 0 else terms @ (1 - lags / ahead)
    statistic = float(gaps.mean() * math.sqrt((n - ahead) * (n - ahead + 1) / variance))
    below, above = special.stdtr(n - 1, [statistic, -statistic])
    tails = {"less": below, "greater": above, "two-sided": 2 * min(below, above)}
    return DieboldMarianoResult(statistic, float(tails[alternative]))
