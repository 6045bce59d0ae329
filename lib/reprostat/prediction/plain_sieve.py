"""The sieve bootstrap in plain NumPy: the definition that the compiled kernel is tested against.

The ARCH chapter teaches from these functions, and gives the equations that they cite. They check
no input: use `predict_arch` on your own data. `x` holds squared returns, and `alpha` an intercept
and then the slopes.
"""

import numpy as np
from numpy.typing import NDArray

from reprostat._core.checks import Floats

# The chapter prints these functions, so their lines are short.
__all__ = ["fit", "hellinger_weights", "lagged", "replicate", "run_forward"]

BURN_IN = 200


def hellinger_weights(z: Floats, bandwidth: float) -> Floats:
    """Equations (13) and (14), for residuals in units of their own scale."""
    gaps = (z[:, None] - z) / bandwidth
    observed = np.exp(-(gaps**2) / 2).mean(axis=1) / bandwidth
    variance = 1 + bandwidth**2
    model = np.exp(-(z**2) / (2 * variance)) / np.sqrt(variance)
    return np.maximum(0, 1 - (1 - np.sqrt(model / observed)) ** 2)


def lagged(x: Floats, order: int) -> Floats:
    """The matrix X of (12): a column of ones, then lags 1 to p."""
    lags = [x[order - lag : -lag] for lag in range(1, order + 1)]
    return np.column_stack([np.ones(len(x) - order), *lags])


def fit(
    x: Floats,
    order: int,
    sieve: bool = False,
    steps: int = 0,
    bandwidth: float = 1.0,
) -> Floats:
    """Least squares (12), then `steps` rounds of weighted least squares (15)."""
    # The sieve methods subtract the mean, and drop the column of ones.
    centre = x.mean() if sieve else 0.0
    design = lagged(x - centre, order)[:, int(sieve) :]
    target = x[order:] - centre
    weights = np.ones(len(target))
    for step in range(steps + 1):
        weighted = design.T * weights
        alpha = np.linalg.solve(weighted @ design, weighted @ target).astype(float)
        if step < steps:
            errors = target - design @ alpha
            scale = np.sqrt(np.average(errors**2, weights=weights))
            weights = hellinger_weights(errors / scale, bandwidth)
    return np.r_[centre * (1 - alpha.sum()), alpha] if sieve else alpha


def run_forward(alpha: Floats, past: Floats, shocks: Floats) -> Floats:
    """The recursion of (18) and (20), which continues `past`."""
    order = len(alpha) - 1
    x = np.r_[past[-order:], shocks + alpha[0]]
    for t in range(len(shocks)):
        x[t + order] += alpha[:0:-1] @ x[t : t + order]
    return x[order:]


def is_explosive(alpha: Floats) -> bool:
    return bool(np.abs(np.roots(np.r_[1, -alpha[1:]])).max() >= 1)


def replicate(
    x: Floats,
    alpha: Floats,
    draws: NDArray[np.integer],
    sieve: bool = False,
    steps: int = 0,
    bandwidth: float = 1.0,
) -> tuple[Floats, Floats]:
    """One future of the squares and variances. `draws` picks the residuals."""
    order = len(alpha) - 1
    residuals = x[order:] - lagged(x, order) @ alpha
    shocks = (residuals - residuals.mean())[draws]
    early, late = np.split(shocks, [BURN_IN + len(x)])

    start = np.full(order, alpha[0] / (1 - alpha[1:].sum()))
    rebuilt = run_forward(alpha, start, early)[BURN_IN:]
    refit = fit(rebuilt, order, sieve, steps, bandwidth)
    if is_explosive(refit):
        refit = alpha.copy()

    shift = 0.0
    if sieve:  # (27): run about the data's mean, then move to the rebuilt one
        refit[0] = x.mean() * (1 - refit[1:].sum())
        shift = rebuilt.mean() - x.mean()
    squares = run_forward(refit, x, late) + shift
    return squares, squares - late
