"""The ratio and regression estimators, which any new estimator has to beat."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from reprostat.sampling._inputs import (
    as_weighted,
    finite_estimates,
    paired_means,
    per_sample,
    require_positive_means,
)


def ratio_estimate(
    y: ArrayLike,
    x: ArrayLike,
    x_mean: ArrayLike,
    *,
    weights: ArrayLike | None = None,
    x_weights: ArrayLike | None = None,
) -> Any:
    """Estimate the mean of y by scaling its sample mean as x's must be scaled to reach `x_mean`.

    Parameters
    ----------
    y, x : sequence of float
        The study and auxiliary variables. A unit with no weight may be missing.
    x_mean : float or array
        The population mean of x, or each sample's first-phase mean.
    weights : array, optional
        Each unit's weight, equal by default; or a row of weights for each of several samples.
    x_weights : array, optional
        The weights for x, when it was measured on more units than y.

    Returns
    -------
    float or ndarray
        An estimate for each sample.

    Examples
    --------
    >>> ratio_estimate([2, 4, 9], [1, 2, 3], 4)
    10.0
    """
    y_bar, x_bar, known = paired_means(y, x, x_mean, weights, x_weights)
    require_positive_means(x_bar, known)
    return finite_estimates(y_bar * known / x_bar)


def regression_estimate(
    y: ArrayLike,
    x: ArrayLike,
    x_mean: ArrayLike,
    *,
    slope: ArrayLike | None = None,
    weights: ArrayLike | None = None,
    x_weights: ArrayLike | None = None,
) -> Any:
    """Estimate the mean of y by moving its sample mean along a line to `x_mean`.

    Parameters
    ----------
    y, x, x_mean, weights, x_weights
        As for `ratio_estimate`.
    slope : float or array, optional
        The default is each sample's weighted least-squares slope. A fixed slope gives the
        difference estimator, which is unbiased.

    Returns
    -------
    float or ndarray
        An estimate for each sample.

    Examples
    --------
    >>> round(regression_estimate([2, 4, 9], [1, 2, 3], 4), 6)
    12.0
    """
    y_bar, x_bar, known = paired_means(y, x, x_mean, weights, x_weights)
    used = _fitted_slope(y, x, weights) if slope is None else per_sample(slope, y_bar, "slope")
    return finite_estimates(y_bar + used * (known - x_bar))


def _fitted_slope(y: ArrayLike, x: ArrayLike, weights: ArrayLike | None) -> Any:
    study, _ = as_weighted(y, weights, "y")
    auxiliary, shares = as_weighted(x, weights, "x")
    # Centring first keeps the digits of data that lie far from zero.
    typical = np.atleast_2d(shares).mean(axis=0)
    dy, dx = study - typical @ study, auxiliary - typical @ auxiliary
    offset, square = shares @ dx, shares @ dx**2
    spread = square - offset**2
    if np.any(spread <= 1e-12 * square):
        raise ValueError("x is constant in a sample, so no slope can be fitted")
    return (shares @ (dx * dy) - offset * (shares @ dy)) / spread
