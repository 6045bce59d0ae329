"""The five-parameter ratio-product-ratio family, and its first-order optimum."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from reprostat._core.checks import as_count, as_number, as_series
from reprostat.sampling._inputs import finite_estimates, paired_means, require_positive_means


class PowerTransformOptimum(NamedTuple):
    """The coefficients that minimise the first-order MSE, and what that order promises.

    Attributes
    ----------
    alpha : tuple of float
        The two coefficients.
    relative_bias, relative_mse : float
        In units of the population mean, and of its square.

    Examples
    --------
    >>> best = power_transform_optimum(0.7, 0.7, 0.5, n=50, population=500, delta=1, gamma=1)
    >>> round(best.relative_mse, 4)
    0.0065
    """

    alpha: tuple[float, float]
    relative_bias: float
    relative_mse: float


def power_transform_estimate(
    y: ArrayLike,
    x: ArrayLike,
    x_mean: ArrayLike,
    *,
    alpha: ArrayLike,
    delta: float,
    gamma: float,
    beta: float = 1,
    weights: ArrayLike | None = None,
) -> Any:
    """Estimate a mean by ``mean(y) * (alpha[0] * u**delta + alpha[1] * u**-gamma)``.

    Here u is ``((1 - beta) m + beta x_mean) / (beta m + (1 - beta) x_mean)``, and m is the sample
    mean of x. The form is reconstructed from a paper's tables, as its chapter explains.

    Parameters
    ----------
    y, x, x_mean, weights
        As for `ratio_estimate`. A first-phase mean in `x_mean` gives the two-phase version.
    alpha : pair of float
        The coefficients of the two terms.
    delta, gamma, beta : float
        The two powers, and the mixing constant.

    Returns
    -------
    float or ndarray
        An estimate for each sample.

    Examples
    --------
    >>> power_transform_estimate([2, 4, 9], [1, 2, 3], 4, alpha=(1, 0), delta=1, gamma=1)
    10.0
    """
    if np.shape(alpha) != (2,):
        raise ValueError("alpha must be a pair of numbers")
    first, second = as_series(alpha, minimum=2)
    beta, delta, gamma = _constants(beta, delta, gamma)
    y_bar, x_bar, known = paired_means(y, x, x_mean, weights)
    require_positive_means(x_bar, known)
    above, below = (1 - beta) * x_bar + beta * known, beta * x_bar + (1 - beta) * known
    if np.any(above <= 0) or np.any(below <= 0):
        raise ValueError(f"u is not positive in a sample: beta = {beta:g} is too far from 1/2")
    u = above / below
    with np.errstate(over="ignore", invalid="ignore"):
        return finite_estimates(y_bar * (first * u**delta + second * u**-gamma))


def power_transform_optimum(
    cv_y: float,
    cv_x: float,
    correlation: float,
    *,
    n: int,
    population: int,
    delta: float,
    gamma: float,
    beta: float = 1,
    first_phase: int | None = None,
) -> PowerTransformOptimum:
    """Choose `alpha` for `power_transform_estimate` by its first-order mean squared error.

    That approximation can be far too hopeful: confirm it with `design_error`.

    Parameters
    ----------
    cv_y, cv_x, correlation : float
        The population's coefficients of variation, and its correlation.
    n, population : int
        The sizes of the simple random sample and of the population.
    delta, gamma, beta : float
        As for `power_transform_estimate`.
    first_phase : int, optional
        The size of the first phase, if that supplies the mean of x.

    Returns
    -------
    PowerTransformOptimum

    Raises
    ------
    ValueError
        If the approximation has no minimum, or a minimum that is not positive.

    Examples
    --------
    >>> best = power_transform_optimum(0.7, 0.7, 0.5, n=50, population=500, delta=1, gamma=1)
    >>> [round(value, 2) for value in best.alpha]
    [0.74, 0.25]
    """
    cv_y, cv_x = as_number(cv_y, "cv_y", positive=True), as_number(cv_x, "cv_x", positive=True)
    if abs(as_number(correlation, "correlation")) > 1:
        raise ValueError(f"correlation must lie between -1 and 1, but is {correlation:g}")
    beta, delta, gamma = _constants(beta, delta, gamma)
    population = as_count(population, "population", minimum=2)
    n = as_count(n, "n", maximum=population - 1)
    outer = population if first_phase is None else first_phase
    shrink = 1 / n - 1 / as_count(outer, "first_phase", minimum=n + 1, maximum=population)
    var_y, var_x = (1 / n - 1 / population) * cv_y**2, shrink * cv_x**2
    covariance = shrink * correlation * cv_y * cv_x

    powers = (1 - 2 * beta) * np.array([delta, -gamma])
    if powers[0] == powers[1]:
        raise ValueError("the two terms coincide, because beta is 1/2 or delta is -gamma")
    sums = powers[:, None] + powers
    means = 1 + powers * covariance + powers * (powers - 1) * var_x / 2
    products = 1 + var_y + 2 * sums * covariance + sums * (sums - 1) * var_x / 2
    if np.linalg.eigvalsh(products)[0] <= 0:
        raise ValueError("the first-order MSE has no minimum: its matrix is not positive definite")
    alpha = np.linalg.solve(products, means)
    mse = float(1 - alpha @ means)
    if mse <= 0:
        raise ValueError(f"the first-order MSE is not positive ({mse:.3g}): use smaller powers")
    return PowerTransformOptimum((float(alpha[0]), float(alpha[1])), -mse, mse)


def _constants(beta: float, delta: float, gamma: float) -> tuple[float, float, float]:
    return as_number(beta, "beta"), as_number(delta, "delta"), as_number(gamma, "gamma")
