"""Moments of a future Weibull record, and the conditions under which they exist."""

import math

import numpy as np
from scipy import integrate, special

from reprostat._core.checks import Floats
from reprostat.prediction._records import RecordPosterior


def log_predictive_moment(
    engine: RecordPosterior, order: float, step: int, new_sequence: bool
) -> float:
    """Log E (Y / last record)^order for the record `step` ahead; infinite if it diverges.

    Given the shape α, Y^α is linear in a beta-prime(step, a + m) variable, whose moments exist
    only for powers between −step and a + m.
    """
    bound = engine.rate_shape if order > 0 else step if new_sequence else math.inf
    least_shape = engine.prior.support[0]
    threshold = abs(order) / bound
    if least_shape < threshold:
        return math.inf
    if least_shape == threshold > 0 and engine.theta.pdf(np.array(least_shape)) > 0:
        return math.inf  # the moment given α grows like 1/(α − threshold)

    def given_shape(shape: Floats) -> Floats:
        power = order / shape
        if new_sequence:
            log_moment = special.betaln(step + power, engine.rate_shape - power)
            log_moment += power * engine.log_inflation(shape)
        else:
            log_moment = _log_integral(power, engine.log_inflation(shape), step, engine.rate_shape)
        return log_moment - special.betaln(step, engine.rate_shape)

    if order < 0 and not new_sequence:  # bounded by 1, so the posterior's own mesh will do
        return math.log(engine.theta.expect(lambda shape: np.exp(given_shape(shape))))
    return engine.theta.log_expect_exp(given_shape)


def _log_integral(power: Floats, log_inflation: Floats, step: int, rate_shape: float) -> Floats:
    """Log of the integral of (1 + inflation × B)^power against the beta-prime kernel of B."""

    def log_integrand(t: Floats, power: Floats, log_inflation: Floats, centre: Floats) -> Floats:
        log_odds = centre + t
        kernel = step * special.log_expit(log_odds) + rate_shape * special.log_expit(-log_odds)
        return kernel + power * np.logaddexp(0.0, log_odds + log_inflation)

    # The integrand peaks where its slope vanishes; tanh-sinh is at its best with that at an end.
    low = np.full(power.shape, -1e4)
    high = -low
    for _ in range(30):
        centre = (low + high) / 2
        slope = step - (step + rate_shape) * special.expit(centre)
        rising = slope + power * special.expit(centre + log_inflation) > 0
        low, high = np.where(rising, centre, low), np.where(rising, high, centre)
    halves = [
        integrate.tanhsinh(
            log_integrand, *ends, args=(power, log_inflation, centre), log=True, minlevel=5
        ).integral.real
        for ends in ((-np.inf, 0.0), (0.0, np.inf))
    ]
    return np.logaddexp(*halves)
