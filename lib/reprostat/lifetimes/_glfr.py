"""The glfr law: a mixture of a gamma law and a linear failure rate law."""

from typing import Any

import numpy as np
from scipy import special

from reprostat._core.checks import Floats
from reprostat.lifetimes._models import POSITIVE, Model
from reprostat.lifetimes._quantiles import HazardInverted


class _Glfr(HazardInverted):
    """The gamma and linear failure rate mixture, with positive shapes ``alpha`` and ``beta``.

    With probability beta / (alpha + beta) a life is gamma, with shape 2 and rate ``beta``.
    Otherwise its hazard is ``beta * (1 + beta * x)``. `GLFR` is its `Model`.

    Examples
    --------
    >>> print(f"{glfr(1, 1).mean():.4f}")
    1.3278
    """

    def _logpdf(self, x: Floats, alpha: Floats, beta: Floats) -> Floats:
        y = beta * x
        with np.errstate(divide="ignore"):
            parts = np.logaddexp(np.log(beta * y), np.log(alpha * (1 + y)) - y * y / 2)
        return np.log(beta / (alpha + beta)) - y + parts

    def _pdf(self, x: Floats, alpha: Floats, beta: Floats) -> Floats:
        return np.exp(self._logpdf(x, alpha, beta))

    def _cdf(self, x: Floats, alpha: Floats, beta: Floats) -> Floats:
        y = beta * x
        return (beta * special.gammainc(2, y) - alpha * np.expm1(-y - y * y / 2)) / (alpha + beta)

    def _logsf(self, x: Floats, alpha: Floats, beta: Floats) -> Floats:
        y, early = beta * x, self._cdf(x, alpha, beta)
        late = np.log((beta * (1 + y) + alpha * np.exp(-y * y / 2)) / (alpha + beta)) - y
        return np.where(early < 0.5, np.log1p(-np.minimum(early, 0.5)), late)

    def _sf(self, x: Floats, alpha: Floats, beta: Floats) -> Floats:
        return np.exp(self._logsf(x, alpha, beta))

    def _bracket(self, hazard: Floats, alpha: Floats, beta: Floats) -> tuple[Floats, Floats]:
        # The cumulative hazard lies between y - log(1 + y) and y + y²/2, where y = beta * x.
        return _linear_rate_life(hazard) / 2 / beta, (2 * hazard + 3) / beta

    def _munp(self, n: int, alpha: Floats, beta: Floats) -> Floats:
        # The second part's moment is a parabolic cylinder function.
        linear = special.gamma(n + 1) * np.exp(0.25) * special.pbdv(-n, 1.0)[0]
        return (beta * special.gamma(n + 2) + alpha * linear) / ((alpha + beta) * beta**n)

    def _rvs(
        self, alpha: Floats, beta: Floats, size: Any = None, random_state: Any = None
    ) -> Floats:
        from_gamma = random_state.uniform(size=size) < beta / (alpha + beta)
        linear = _linear_rate_life(random_state.standard_exponential(size))
        return np.where(from_gamma, random_state.standard_gamma(2, size), linear) / beta


def _linear_rate_life(hazard: Floats) -> Floats:
    """Solves y + y²/2 = hazard, without cancellation."""
    return 2 * hazard / (1 + np.sqrt(1 + 2 * hazard))


def _starts(times: Floats) -> list[tuple[float, float]]:
    """Mostly gamma, even and mostly linear, since the likelihood can have a peak for each."""
    rates = {0.1: 1.9 / times.mean(), 1.0: 1.3 / times.mean(), 10.0: 0.8 / times.mean()}
    return [(odds * rate, rate) for odds, rate in rates.items()]


glfr = _Glfr(a=0.0, name="glfr", shapes="alpha, beta")
GLFR = Model("glfr", glfr, {"alpha": POSITIVE, "beta": POSITIVE}, _starts)
