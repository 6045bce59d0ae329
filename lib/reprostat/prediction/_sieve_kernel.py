"""The compiled inner loops of the sieve bootstrap; `plain_sieve` says what they compute.

Nothing here allocates: the caller lends a `Workspace`. Offsets are cast to unsigned integers,
because a signed index may wrap round, and the test for that stops a loop from vectorising.
"""

import math
from typing import NamedTuple

import numba
import numpy as np
from numpy import uint64
from numpy.typing import NDArray

from reprostat._core.checks import Floats

# Sums may be reordered, so that they vectorise. NaN and infinity keep their meaning.
_compiled = numba.njit(cache=True, fastmath={"reassoc", "contract"}, error_model="numpy")

_SINGULAR = 1e-11  # a pivot this small, against its diagonal entry, is rounding error


class Smoother(NamedTuple):
    """The kernel and the smoothed normal density, on an even grid centred on zero."""

    spacing: float
    taps: Floats
    model: Floats
    mass: Floats  # scratch: the grid, with half the taps as padding at each end
    node_weights: Floats  # scratch


class Workspace(NamedTuple):
    series: Floats
    errors: Floats
    weights: Floats
    gram: Floats  # row 0 is the target, rows 1 to p the lags, and the last row the constant
    solution: Floats
    alpha: Floats
    future: Floats


@_compiled
def _dot(a: Floats, a_start: int, b: Floats, b_start: int, count: int) -> float:
    total = 0.0
    for t in range(count):
        total += a[uint64(a_start + t)] * b[uint64(b_start + t)]
    return total


@_compiled
def _sum(values: Floats, start: int, count: int) -> float:
    total = 0.0
    for t in range(count):
        total += values[uint64(start + t)]
    return total


@_compiled
def _pick(residuals: Floats, bits: np.uint32) -> float:
    """Multiply and shift: no division, and a bias below len(residuals) / 2³²."""
    return residuals[(uint64(bits) * uint64(len(residuals))) >> uint64(32)]


@_compiled
def _rebuild(bits: NDArray[np.uint32], residuals: Floats, alpha: Floats, paths: Floats) -> None:
    """Equation (18) for many series at once. One recursion cannot vectorise, but a row can."""
    order, lanes = len(alpha) - 1, paths.shape[1]
    intercept = alpha[0]
    for t in range(order, len(paths)):
        now = uint64(t)
        for lane in range(lanes):
            paths[now, lane] = intercept + _pick(residuals, bits[uint64(t - order), lane])
        for lag in range(1, order + 1):
            slope, before = alpha[lag], uint64(t - lag)
            for lane in range(lanes):
                paths[now, lane] += slope * paths[before, lane]


@_compiled
def _lagged_sums(x: Floats, order: int, gram: Floats) -> None:
    """X′X from p + 1 inner products: one step down a diagonal changes only the two end terms."""
    n, ones = len(x), order + 1
    for lag in range(order + 1):
        gram[lag, 0] = _dot(x, order, x, order - lag, n - order)
    gram[ones, 0] = _sum(x, order, n - order)
    gram[ones, ones] = n - order
    for i in range(1, order + 1):
        gram[ones, i] = gram[ones, i - 1] + x[order - i] - x[n - i]
        for j in range(1, i + 1):
            gram[i, j] = gram[i - 1, j - 1] + x[order - i] * x[order - j] - x[n - i] * x[n - j]


@_compiled
def _weighted_sums(x: Floats, order: int, weights: Floats, scratch: Floats, gram: Floats) -> None:
    count, ones = len(x) - order, order + 1
    gram[ones, ones] = _sum(weights, 0, count)
    for i in range(order + 1):
        for t in range(count):
            scratch[t] = weights[t] * x[uint64(order - i + t)]
        gram[ones, i] = _sum(scratch, 0, count)
        for j in range(i + 1):
            gram[i, j] = _dot(scratch, 0, x, order - j, count)


@_compiled
def _solve(gram: Floats, unknowns: int, solution: Floats) -> bool:
    """Cholesky's method, in place. A singular system leaves `solution` as it was."""
    for i in range(1, unknowns + 1):
        for j in range(1, i + 1):
            rest = gram[i, j]
            for k in range(j - 1):
                rest -= gram[i, k + 1] * gram[j, k + 1]
            if j < i:
                gram[i, j] = rest * gram[j, j]
            elif rest > _SINGULAR * abs(gram[i, i]):
                gram[i, i] = 1 / math.sqrt(rest)
            else:
                return False
    for i in range(1, unknowns + 1):
        rest = gram[i, 0]
        for k in range(1, i):
            rest -= gram[i, k] * solution[k]
        solution[i] = rest * gram[i, i]
    for i in range(unknowns, 0, -1):
        rest = solution[i]
        for k in range(i + 1, unknowns + 1):
            rest -= gram[k, i] * solution[k]
        solution[i] = rest * gram[i, i]
    return True


@_compiled
def binned_weights(errors: Floats, scale: float, smoother: Smoother, weights: Floats) -> None:
    """Equation (14) on a grid, by linear binning and interpolation. Overwrites `errors`."""
    spacing, taps, model, mass, node_weights = smoother
    count, padding = len(errors), len(taps) // 2
    middle, last, per_unit = len(model) // 2, len(model) - 2.0, 1 / (scale * spacing)
    for node in range(len(mass)):
        mass[node] = 0.0
    for t in range(count):
        errors[t] = min(max(errors[t] * per_unit + middle, 0.0), last)
    for t in range(count):
        below = np.int32(errors[t])
        share = errors[t] - below
        mass[uint64(padding + below)] += 1 - share
        mass[uint64(padding + below + 1)] += share
    for node in range(len(model)):
        if mass[padding + node] > 0:
            ratio = model[node] * count / _dot(mass, node, taps, 0, len(taps))
            node_weights[node] = 2 * math.sqrt(ratio) - ratio
    for t in range(count):
        below = np.int32(errors[t])
        left, right = node_weights[uint64(below)], node_weights[uint64(below + 1)]
        weights[t] = max(left + (errors[t] - below) * (right - left), 0.0)


@_compiled
def _reweight(work: Workspace, order: int, smoother: Smoother) -> bool:
    x, errors, weights, solution = work.series, work.errors, work.weights, work.solution
    count, constant = len(errors), solution[order + 1]
    for t in range(count):
        errors[t] = x[uint64(order + t)] - constant
    for lag in range(1, order + 1):
        slope = solution[lag]
        for t in range(count):
            errors[t] -= slope * x[uint64(order - lag + t)]
    squares = 0.0
    for t in range(count):
        squares += weights[t] * errors[t] * errors[t]
    if not squares > 0:
        return False
    binned_weights(errors, math.sqrt(squares / _sum(weights, 0, count)), smoother, weights)
    _weighted_sums(x, order, weights, errors, work.gram)
    return True


@_compiled
def fit(work: Workspace, sieve: bool, steps: int, smoother: Smoother) -> tuple[bool, float]:
    """Fit `work.series`, which is centred in place, and leave the result in `work.alpha`.

    Returns whether least squares has a solution, and the series' mean. Reweighting stops early
    when too few values keep any weight.
    """
    x, solution, alpha, weights = work.series, work.solution, work.alpha, work.weights
    order = len(alpha) - 1
    unknowns = order if sieve else order + 1
    mean = _sum(x, 0, len(x)) / len(x)
    for t in range(len(x)):
        x[t] -= mean
    solution[order + 1] = 0.0
    _lagged_sums(x, order, work.gram)
    solved = _solve(work.gram, unknowns, solution)
    if solved and steps:
        for t in range(len(weights)):
            weights[t] = 1.0
        for _ in range(steps):
            if not (_reweight(work, order, smoother) and _solve(work.gram, unknowns, solution)):
                break
    alpha[0] = solution[order + 1] + mean
    for lag in range(1, order + 1):
        alpha[lag] = solution[lag]
        alpha[0] -= mean * solution[lag]
    return solved, mean


@_compiled
def is_stationary(alpha: Floats, scratch: Floats) -> bool:
    """Levinson's recursion backwards: every partial autocorrelation must lie within ±1."""
    for lag in range(len(alpha)):
        scratch[lag] = alpha[lag]
    for top in range(len(alpha) - 1, 0, -1):
        partial = scratch[top]
        if not abs(partial) < 1:
            return False
        gain = 1 / (1 - partial * partial)
        for lag in range(1, top // 2 + 1):
            near, far = scratch[lag], scratch[top - lag]
            scratch[lag] = (near + partial * far) * gain
            scratch[top - lag] = (far + partial * near) * gain
    return True


@_compiled
def replicate_block(
    x: Floats,
    alpha: Floats,
    residuals: Floats,
    bits: NDArray[np.uint32],
    sieve: bool,
    steps: int,
    smoother: Smoother,
    work: Workspace,
    paths: Floats,
    squares: Floats,
    variances: Floats,
) -> int:
    """Fill a row of `squares` and `variances` from each column of `bits`.

    The first p rows of `paths` hold the starting value. Returns how many refits were explosive
    or singular, for which `alpha` stood in.
    """
    n, order, ahead = len(x), len(alpha) - 1, squares.shape[1]
    series, refit, future = work.series, work.alpha, work.future
    data_mean, replaced = _sum(x, 0, n) / n, 0
    _rebuild(bits, residuals, alpha, paths)
    for lane in range(len(squares)):
        for t in range(n):
            series[t] = paths[uint64(len(paths) - n + t), lane]
        solved, mean = fit(work, sieve, steps, smoother)
        if not (solved and is_stationary(refit, work.solution)):
            replaced += 1
            for lag in range(order + 1):
                refit[lag] = alpha[lag]
        shift = 0.0
        if sieve:
            refit[0], shift = data_mean * (1 - _sum(refit, 1, order)), mean - data_mean
        for lag in range(order):
            future[lag] = x[n - order + lag]
        for h in range(ahead):
            variance = refit[0]
            for lag in range(order):
                variance += refit[lag + 1] * future[uint64(order + h - lag - 1)]
            future[order + h] = variance + _pick(residuals, bits[len(bits) - ahead + h, lane])
            squares[lane, h], variances[lane, h] = future[order + h] + shift, variance + shift
    return replaced
