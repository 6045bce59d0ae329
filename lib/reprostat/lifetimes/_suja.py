"""The bimodal Suja law: an exponential and gamma mixture, tilted by the quadratic rank map."""

from typing import Any

import numpy as np
from scipy import optimize, special

from reprostat._core.checks import Floats
from reprostat.lifetimes._models import POSITIVE, Model
from reprostat.lifetimes._quantiles import HazardInverted


def _weights(eta: Floats) -> tuple[Floats, Floats]:
    """Of the exponential part and the gamma part; neither is found by subtraction."""
    log_odds = 4 * np.log(eta) - np.log(24)
    return special.expit(log_odds), special.expit(-log_odds)


def _log_tails(x: Floats, eta: Floats) -> tuple[Floats, Floats]:
    """The logarithms of the Suja distribution and survival functions."""
    u, (early, late) = eta * x, _weights(eta)
    v = np.minimum(u, 1e60)  # the quartic would overflow, and is by then lost beside u
    quartic = v * (1 + v / 2 * (1 + v / 3 * (1 + v / 4)))
    with np.errstate(divide="ignore"):
        below = np.log(late * special.gammainc(5, u) - early * np.expm1(-u))
    return below, np.log1p(late * quartic) - u


def _log_blend(share: Floats, log_value: Floats) -> Floats:
    """log(1 - share + share * value), as a sum of positive terms."""
    with np.errstate(divide="ignore"):
        return np.logaddexp(np.log1p(-share), np.log(share) + log_value)


class _BimodalSuja(HazardInverted):
    """The transmuted Suja law, with ``eta`` > 0 and ``lam`` between -1 and 1.

    At ``lam`` = 0 it is the Suja law, with density proportional to (1 + x**4) exp(-eta x).
    With probability ``abs(lam)`` a life is the lesser (``lam`` > 0) or the greater of two Suja
    lives. ``eta`` also sets the shape, so a fit depends on the units. `BIMODAL_SUJA` is its
    `Model`.

    Examples
    --------
    >>> print(f"{bimodal_suja(1.4, 0.8).mean():.5f}")
    2.37317
    """

    def _argcheck(self, eta: Floats, lam: Floats) -> Any:
        return (eta > 0) & np.isfinite(eta) & (np.abs(lam) <= 1)

    def _logpdf(self, x: Floats, eta: Floats, lam: Floats) -> Floats:
        below, above = _log_tails(x, eta)
        with np.errstate(divide="ignore"):
            kernel = np.logaddexp(0, 4 * np.log(x)) - eta * x
        constant = np.log(eta) + special.log_expit(4 * np.log(eta) - np.log(24))
        tilt = _log_blend(np.abs(lam), np.log(2) + np.where(lam > 0, above, below))
        return constant + kernel + tilt

    def _pdf(self, x: Floats, eta: Floats, lam: Floats) -> Floats:
        return np.exp(self._logpdf(x, eta, lam))

    def _cdf(self, x: Floats, eta: Floats, lam: Floats) -> Floats:
        below, above = np.exp(_log_tails(x, eta))
        return np.minimum(below * np.where(lam > 0, 1 + lam * above, 1 + lam - lam * below), 1)

    def _logsf(self, x: Floats, eta: Floats, lam: Floats) -> Floats:
        below, above = _log_tails(x, eta)
        late = above + _log_blend(np.abs(lam), np.where(lam > 0, above, np.logaddexp(0, below)))
        early = self._cdf(x, eta, lam)
        return np.where(early < 0.5, np.log1p(-np.minimum(early, 0.5)), late)

    def _sf(self, x: Floats, eta: Floats, lam: Floats) -> Floats:
        return np.exp(self._logsf(x, eta, lam))

    def _bracket(self, hazard: Floats, eta: Floats, lam: Floats) -> tuple[Floats, Floats]:
        # With u = eta * x, the distribution function is below 2u and survival below 64 exp(-u/2).
        return -np.expm1(-hazard) / 4 / eta, (2 * hazard + 10) / eta

    def _munp(self, n: int, eta: Any, lam: Any) -> Floats:
        early, late = _weights(eta)
        density = {0: early, 4: late / 24}
        survival: dict[int, Any] = {0: 1, 1: late, 2: late / 2, 3: late / 6, 4: late / 24}
        single = sum(a * special.gamma(n + j + 1) for j, a in density.items())
        least = sum(
            a * b * special.gamma(n + j + k + 1) / 2.0 ** (n + j + k)
            for j, a in density.items()
            for k, b in survival.items()
        )
        return ((1 - lam) * single + lam * least) / eta**n

    def _rvs(self, eta: Floats, lam: Floats, size: Any = None, random_state: Any = None) -> Floats:
        def suja() -> Floats:
            shape = np.where(random_state.uniform(size=size) < _weights(eta)[0], 1, 5)
            return random_state.standard_gamma(shape, size) / eta

        first, second = suja(), suja()
        extreme = np.where(lam > 0, np.minimum(first, second), np.maximum(first, second))
        return np.where(random_state.uniform(size=size) < np.abs(lam), extreme, first)


def _starts(times: Floats) -> list[tuple[float, float]]:
    """Three laws with the sample's mean, since the likelihood can peak at either end of lam."""
    mean = times.mean()

    def excess(product: float, lam: float) -> Floats:
        return bimodal_suja._munp(1, product / mean, lam) / mean - 1

    # eta times the mean lies between 0.5 and 6.24 for every member of the family.
    return [(optimize.brentq(excess, 0.4, 7, args=(lam,)) / mean, lam) for lam in (-0.9, 0, 0.95)]


bimodal_suja = _BimodalSuja(a=0.0, name="bimodal_suja", shapes="eta, lam")
BIMODAL_SUJA = Model("bimodal Suja", bimodal_suja, {"eta": POSITIVE, "lam": (-1.0, 1.0)}, _starts)
