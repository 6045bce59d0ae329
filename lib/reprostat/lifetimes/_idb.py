"""The IDB law, whose hazard can increase, decrease or form a bathtub."""

import numpy as np
from scipy import integrate

from reprostat._core.checks import Floats
from reprostat.lifetimes._models import POSITIVE, Model
from reprostat.lifetimes._quantiles import HazardInverted


def idb_hazards(t: Floats, alpha: Floats, lam: Floats, theta: Floats) -> tuple[Floats, Floats]:
    """The hazard and the cumulative hazard."""
    stretched = alpha * t
    return lam * t + theta / (1 + stretched), lam * t * t / 2 + theta / alpha * np.log1p(stretched)


class _Idb(HazardInverted):
    """The law with hazard ``lam * t + theta / (1 + alpha * t)``; all three shapes are positive.

    It is the earlier of a Rayleigh life and a Lomax life. The hazard is a bathtub if
    ``lam < alpha * theta``, and otherwise rises. `IDB` is its `Model`.

    Examples
    --------
    >>> print(f"{idb(1, 2, 1).sf(1):.4f}")
    0.1839
    """

    def _logpdf(self, t: Floats, *shapes: Floats) -> Floats:
        hazard, cumulative = idb_hazards(t, *shapes)
        return np.log(hazard) - cumulative

    def _pdf(self, t: Floats, *shapes: Floats) -> Floats:
        return np.exp(self._logpdf(t, *shapes))

    def _logsf(self, t: Floats, *shapes: Floats) -> Floats:
        return -idb_hazards(t, *shapes)[1]

    def _sf(self, t: Floats, *shapes: Floats) -> Floats:
        return np.exp(self._logsf(t, *shapes))

    def _cdf(self, t: Floats, *shapes: Floats) -> Floats:
        return -np.expm1(self._logsf(t, *shapes))

    def _bracket(self, hazard: Floats, *shapes: Floats) -> tuple[Floats, Floats]:
        _, lam, theta = shapes
        # The cumulative hazard lies between lam t²/2 and lam t²/2 + theta t.
        rayleigh = np.sqrt(2 * hazard / lam)
        return np.minimum(rayleigh, hazard / theta) / 2, 2 * rayleigh

    def _munp(self, n: int, *shapes: Floats) -> Floats:
        # SciPy's default integrates the quantile function, with a root search at every node.
        def integrand(log_t: Floats, *shapes: Floats) -> Floats:
            return n * np.exp(n * log_t + self._logsf(np.exp(log_t), *shapes))

        ends = (np.log(self._at_hazard(np.array(hazard), *shapes)) for hazard in (1e-16, 700.0))
        return integrate.tanhsinh(integrand, *ends, args=shapes, minlevel=5).integral


def _starts(times: Floats) -> list[tuple[float, float, float]]:
    rate = 1 / times.mean()
    return [(rate, 0.1 * rate**2, rate), (30 * rate, rate**2, 3 * rate)]


idb = _Idb(a=0.0, name="idb", shapes="alpha, lam, theta")
IDB = Model("IDB", idb, dict.fromkeys(("alpha", "lam", "theta"), POSITIVE), _starts)
