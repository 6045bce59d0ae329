"""Quantiles for lifetime laws that have none in closed form."""

import numpy as np
from scipy import stats
from scipy.optimize import elementwise

from reprostat._core.checks import Floats


class HazardInverted(stats.rv_continuous):
    """Inverts the cumulative hazard in the log of time, which keeps both tails accurate.

    A law supplies `_logsf`, and `_bracket`: two times around the one with a given hazard.
    """

    def _at_hazard(self, hazard: Floats, *shapes: Floats) -> Floats:
        def excess(log_time: Floats, hazard: Floats, *shapes: Floats) -> Floats:
            return self._logsf(np.exp(log_time), *shapes) / hazard + 1

        bracket = tuple(map(np.log, self._bracket(hazard, *shapes)))
        return np.exp(elementwise.find_root(excess, bracket, args=(hazard, *shapes)).x)

    def _ppf(self, q: Floats, *shapes: Floats) -> Floats:
        return self._at_hazard(-np.log1p(-q), *shapes)

    def _isf(self, q: Floats, *shapes: Floats) -> Floats:
        return self._at_hazard(-np.log(q), *shapes)
