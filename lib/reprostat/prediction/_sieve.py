"""The sieve bootstrap of a series of squares: its order, its first fit, and its replicates."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from reprostat._core.checks import Floats
from reprostat.prediction import _sieve_kernel as kernel
from reprostat.prediction.plain_sieve import BURN_IN

# Series rebuilt side by side: a multiple of the vector loop's 16, and not a power of two, whose
# stride would put a whole column in a few cache sets.
LANES = 48
SHRUNK_ROOT = 0.98  # forgets its start within the burn-in: 0.98²⁰⁰ is under 2%

_NODES_PER_BANDWIDTH = 16
_KERNEL_REACH = 6  # bandwidths; the kernel is then 1e-8 of its peak
_GRID_REACH = 9  # standard deviations of the smoothed normal; beyond them no weight is left


@dataclass(frozen=True)
class Scheme:
    """How an autoregression is fitted. With no `steps` of reweighting, it is least squares."""

    order: int
    sieve: bool
    steps: int
    bandwidth: float


@dataclass(frozen=True)
class Futures:
    """The bootstrap's futures, one to a row, and the fit that they came from."""

    alpha: Floats
    squares: Floats
    variances: Floats
    shrunk: bool
    n_explosive: int


def aicc_order(x: Floats, highest: int) -> int:
    """The order with the least AICc, from 0 up, by Yule–Walker fits in Levinson's recursion."""
    n, centred = len(x), x - x.mean()
    covariances = np.array([centred[lag:] @ centred[: n - lag] for lag in range(highest + 1)])
    slopes, variances = np.empty(0), [covariances[0]]
    for order in range(1, highest + 1):
        partial = (covariances[order] - slopes @ covariances[order - 1 : 0 : -1]) / variances[-1]
        slopes = np.append(slopes - partial * slopes[::-1], partial)
        variances.append(variances[-1] * (1 - partial**2))
    orders = np.arange(highest + 1)
    return int(np.argmin(np.log(variances) + 2 * (orders + 1) / (n - orders - 2)))


def make_smoother(bandwidth: float) -> kernel.Smoother:
    spacing, spread = bandwidth / _NODES_PER_BANDWIDTH, math.hypot(1, bandwidth)
    padding, half = _KERNEL_REACH * _NODES_PER_BANDWIDTH, math.ceil(_GRID_REACH * spread / spacing)

    def normal(nodes: int, sd: float) -> Floats:
        return np.exp(-((np.arange(-nodes, nodes + 1) * spacing / sd) ** 2) / 2) / sd

    taps, model = normal(padding, bandwidth), normal(half, spread)
    mass = np.zeros(len(model) + 2 * padding)
    return kernel.Smoother(spacing, taps, model, mass, np.zeros_like(model))


def random_bits(rng: np.random.Generator, length: int) -> Iterator[NDArray[np.uint32]]:
    """Blocks of 32 bits for each step of each lane, from NumPy's fastest generator's raw words."""
    source = np.random.SFC64(rng.integers(2**63, size=4))
    while True:
        yield source.random_raw((length, LANES // 2)).view(np.uint32)


def _shrink(alpha: Floats, mean: float) -> Floats:
    """Pull every root in by one factor, and keep the series' mean."""
    largest = np.abs(np.roots(np.r_[1, -alpha[1:]])).max()
    slopes = alpha[1:] * (SHRUNK_ROOT / largest) ** np.arange(1, len(alpha))
    return np.r_[mean * (1 - slopes.sum()), slopes]


def bootstrap(
    x: Floats, scheme: Scheme, ahead: int, n_resamples: int, rng: np.random.Generator
) -> Futures:
    n, order = len(x), scheme.order
    settings = scheme.sieve, scheme.steps, make_smoother(scheme.bandwidth)
    work = kernel.Workspace(
        series=x.copy(),
        errors=np.zeros(n - order),
        weights=np.zeros(n - order),
        gram=np.zeros((order + 2, order + 2)),
        solution=np.zeros(order + 2),
        alpha=np.zeros(order + 1),
        future=np.zeros(order + ahead),
    )
    solved, mean = kernel.fit(work, *settings)
    if not solved:
        raise ValueError(
            f"the squared returns are too regular to fit order {order}: "
            "their lags are constant or repeat one another"
        )
    shrunk = not kernel.is_stationary(work.alpha, work.solution)
    alpha = _shrink(work.alpha, mean) if shrunk else work.alpha.copy()
    residuals = np.convolve(x, np.r_[1, -alpha[1:]], "valid")
    residuals -= residuals.mean()

    paths = np.full((order + BURN_IN + n, LANES), alpha[0] / (1 - alpha[1:].sum()))
    squares, variances = np.empty((2, n_resamples, ahead))
    n_explosive, draws = 0, random_bits(rng, BURN_IN + n + ahead)
    for first in range(0, n_resamples, LANES):
        bits, block = next(draws), slice(first, first + LANES)
        n_explosive += kernel.replicate_block(
            x, alpha, residuals, bits, *settings, work, paths, squares[block], variances[block]
        )
    return Futures(alpha, squares, variances, shrunk, n_explosive)
