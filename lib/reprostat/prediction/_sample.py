"""What the methods for an iid sample have in common."""

import math
from abc import abstractmethod

from reprostat._core.checks import as_number
from reprostat._core.result import Prediction


class SamplePrediction(Prediction):
    """The prediction of one more value from the population of an iid sample."""

    @abstractmethod
    def _level_of(self, value: float) -> float: ...

    def level_of(self, value: float) -> float:
        """The level at which `value` would be the upper limit.

        For an exact method, the level of the next observation is uniform between 0 and 1.
        """
        value = as_number(value, "value")
        return 0.0 if value <= self._support[0] else float(self._level_of(value))


def safe_exp(exponent: float) -> float:
    try:
        return math.exp(exponent)
    except OverflowError:
        return math.inf
