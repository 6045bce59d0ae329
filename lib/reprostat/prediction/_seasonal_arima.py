"""Small seasonal ARIMA models, fitted from the covariance matrix of the differenced series.

One Cholesky factor gives both the exact likelihood and the forecasts. `predict_series` fits a
score of models, and statsmodels' SARIMAX can take as long over one as this takes over all.
"""

from typing import NamedTuple

import numpy as np
from scipy import linalg, optimize, signal

from reprostat._core.checks import Floats

_EDGE = 0.98  # no coefficient comes nearer to a unit root
_MEMORY = 600  # 0.98 to this power is 5e-6, so older shocks are as good as forgotten


class Model(NamedTuple):
    """ARIMA(p, d, q) with d of 0 or 1, times (0, 1, 1) over the season if `period` is above 1."""

    p: int
    d: int
    q: int
    constant: bool  # the differenced series has a mean
    period: int = 1

    @property
    def n_coefficients(self) -> int:
        return self.p + self.q + (self.period > 1)

    @property
    def differencing(self) -> Floats:
        seasonal = _lag_polynomial(1.0, self.period) if self.period > 1 else [1.0]
        return np.convolve([1.0, -1.0] if self.d else [1.0], seasonal)

    def __str__(self) -> str:
        seasonal = f"(0, 1, 1)[{self.period}]" if self.period > 1 else ""
        constant = " with a constant" if self.constant else ""
        return f"ARIMA{self.p, self.d, self.q}{seasonal}{constant}"


class Fit(NamedTuple):
    errors: Floats  # the one-step errors, each over its own relative standard deviation
    deviations: Floats  # those relative standard deviations
    centres: Floats  # the forecasts
    spreads: Floats  # their standard deviations, relative to that of the errors


def _lag_polynomial(coefficient: float, lag: int) -> Floats:
    return np.r_[1.0, np.zeros(lag - 1), -coefficient]


def _stable_polynomial(partials: Floats) -> Floats:
    """Durbin's recursion. Partial correlations within ±1 keep the roots outside the unit circle."""
    polynomial = np.ones(1)
    for partial in partials:
        polynomial = np.append(polynomial, 0)
        polynomial = polynomial - partial * polynomial[::-1]
    return polynomial


def _factor(model: Model, partials: Floats, size: int) -> Floats:
    """The lower Cholesky factor of the covariances of `size` differences, for shocks of size 1."""
    ar = _stable_polynomial(partials[: model.p])
    ma = _stable_polynomial(partials[model.p : model.p + model.q])
    if model.period > 1:
        ma = np.convolve(ma, _lag_polynomial(partials[-1], model.period))
    response = signal.lfilter(ma, ar, signal.unit_impulse(_MEMORY + len(ma))) if model.p else ma
    covariances = np.correlate(np.append(response, np.zeros(size - 1)), response)
    # Denormal numbers would slow the factorisation many times over.
    matrix = linalg.toeplitz(covariances + 1e-30)
    factor: Floats = linalg.lapack.dpotrf(matrix.T, lower=True, overwrite_a=True)[0]
    return factor


def _whiten(model: Model, factor: Floats, changes: Floats) -> tuple[Floats, float, Floats]:
    """The independent errors; the mean, by generalised least squares; and its whitened column."""
    columns = np.array([changes, np.ones(len(changes))]).T
    errors, ones = linalg.lapack.dtrtrs(factor, columns, lower=True)[0].T
    mean = float(ones @ errors / (ones @ ones)) if model.constant else 0.0
    return errors - mean * ones, mean, ones


def fit(model: Model, series: Floats, ahead: int) -> Fit:
    """Fit a standardised series by restricted maximum likelihood, and forecast it."""
    differencing = model.differencing
    changes = np.convolve(series, differencing, "valid")
    n = len(changes)

    def deviance(partials: Floats) -> float:
        factor = _factor(model, partials, n)
        errors, _, ones = _whiten(model, factor, changes)
        spread = (n - model.constant) * np.log(errors @ errors + 1e-20)
        determinant = 2 * np.log(factor.diagonal()).sum()
        if model.constant:
            determinant += np.log(ones @ ones)
        return float(spread + determinant) / n

    partials = np.full(model.n_coefficients, 0.3)
    if partials.size:
        bounds = [(-_EDGE, _EDGE)] * len(partials)
        partials = optimize.minimize(deviance, partials, method="SLSQP", bounds=bounds, tol=1e-7).x

    factor = _factor(model, partials, n + ahead)
    errors, mean, ones = _whiten(model, factor[:n, :n], changes)
    known, unknown = factor[n:, :n], factor[n:, n:]
    if model.constant:  # the error in the mean is one more independent shock
        unknown = np.column_stack([unknown, (1 - known @ ones) / np.linalg.norm(ones)])
    state = signal.lfiltic([1.0], differencing, series[::-1])
    centres = signal.lfilter([1.0], differencing, mean + known @ errors, zi=state)[0]
    spreads = np.linalg.norm(signal.lfilter([1.0], differencing, unknown, axis=0), axis=1)
    return Fit(errors, factor.diagonal()[:n].copy(), centres, spreads)
