"""Inverting a monotone function, of a real number or of a count.

SciPy's `elementwise` root finders would do, but are far slower on a single number.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy import optimize

from reprostat._core.checks import Floats


def solve_increasing(
    function: Callable[[float], float], start: float, step: float, *, reach: float = math.inf
) -> float:
    """Find where an increasing function crosses zero, to a ten-trillionth of `step`.

    Strides away from `start`, doubling each time. Returns an infinity if the function keeps its
    sign for a distance of `reach`.
    """
    known = {start: function(start)}
    if known[start] == 0:
        return start
    direction = -1.0 if known[start] > 0 else 1.0
    near, distance = start, min(step, reach)
    while math.isfinite(far := start + direction * distance):
        known[far] = function(far)
        if direction * known[far] >= 0:
            return optimize.brentq(
                lambda x: known[x] if x in known else function(x),
                *sorted((near, far)),
                xtol=1e-13 * step,
                maxiter=500,
            )
        if distance >= reach:
            break
        near, distance = far, min(2 * distance, reach)
    return direction * math.inf


def least_count(reaches: Callable[[Floats], NDArray[np.bool_]], bounds: Floats) -> Floats:
    """For each upper bound, the least whole number from 0 at which `reaches` turns true."""
    high: Floats = np.minimum(np.ceil(bounds), 2.0**52)
    low = np.full_like(high, -1)
    while (unsettled := high - low > 1).any():
        middle = np.where(unsettled, np.floor((low + high) / 2), high)
        reached = reaches(middle)
        low, high = np.where(reached, low, middle), np.where(reached, middle, high)
    return high
