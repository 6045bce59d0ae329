"""Failure counts smoothed over successive lots, and the law of the smoothed count."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import signal, stats

from reprostat._core.checks import Floats, as_number, as_series, require_each

_LATTICE = 2**15  # points between 0 and n; a probability is then good to about 0.001
_FEWEST_STEPS = 64  # points to one failure, however large n is
_LEAST_SMOOTHING = 0.01  # below this, thousands of past lots would carry weight


def as_smoothing(value: float) -> float:
    smoothing = as_number(value, "smoothing")
    if not _LEAST_SMOOTHING <= smoothing <= 1:
        raise ValueError(f"smoothing must lie between {_LEAST_SMOOTHING} and 1, but is {value:g}")
    return smoothing


def variance_factor(smoothing: float, modified: bool) -> float:
    """The steady-state variance of the smoothed count, over that of one count."""
    return smoothing / 2 if modified else smoothing / (2 - smoothing)


def _filtered(values: Floats, smoothing: float, modified: bool) -> Floats:
    taps = [smoothing / 2] * 2 if modified else [smoothing]
    return np.asarray(signal.lfilter(taps, [1, smoothing - 1], values), dtype=float)


def smooth_counts(counts: ArrayLike, smoothing: float, *, modified: bool = False) -> Floats:
    """The exponentially weighted moving average (EWMA) of failure counts, begun at the first.

    Parameters
    ----------
    counts : array_like
        The failures in each lot's sample, oldest first, with none missing.
    smoothing : float
        The weight of the newest count, from 0.01 to 1.
    modified : bool
        Whether to smooth the mean of each count and the one before, as the modified EWMA does.

    Examples
    --------
    >>> smooth_counts([2, 1, 3], 0.6).round(2).tolist()
    [2.0, 1.4, 2.36]
    """
    values = as_series(counts, minimum=1)
    require_each(values, (values >= 0) & (values % 1 == 0), "is not a count of failures")
    first = float(values[0])
    return first + _filtered(values - first, as_smoothing(smoothing), modified)


def smoothed_cdf(
    n: int, smoothing: float, modified: bool, recent: float, earlier: float, lots: int
) -> Floats:
    """P(smoothed count <= 0, 1, ..., n) after a long history, by convolution on a lattice.

    Items of the last `lots` lots fail with probability `recent`, and the others with `earlier`.
    """
    steps = max(_FEWEST_STEPS, 2 * (_LATTICE // (2 * n)))  # even, so that halves lie on the lattice
    # Older lots together move the sum by less than one step.
    memory = 2 if smoothing == 1 else 2 + math.ceil(-math.log(n * steps) / math.log1p(-smoothing))
    weights = _filtered(signal.unit_impulse(memory), smoothing, modified)
    counts = np.arange(n + 1)
    new, old = stats.binom.pmf(counts, n, [[recent], [earlier]])
    law = np.ones(1)
    for age in reversed(range(memory)):  # the oldest lots first, while the lattice is short
        masses = new if age < lots else old
        # Sharing each mass between its two neighbours keeps the mean exact.
        below, share = np.divmod(weights[age] * steps * counts, 1)
        lattice = np.bincount(below.astype(int) + 1, masses * share)
        lattice[:-1] += np.bincount(below.astype(int), masses * (1 - share))
        law = signal.fftconvolve(law, lattice)
    return np.append(np.clip(law.cumsum()[counts[:-1] * steps], 0, 1), 1.0)
