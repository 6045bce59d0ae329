"""Prediction limits that assume nothing about the distribution."""

import math

import numpy as np
from numpy.typing import ArrayLike

from reprostat._core.checks import as_sample
from reprostat._core.result import Prediction
from reprostat.prediction import _diagnostics


class _OrderStatisticPrediction(Prediction):
    def __init__(self, data: ArrayLike) -> None:
        self._sample, notices = as_sample(data, minimum=2, varied=True)
        super().__init__(
            method="distribution-free",
            target="the next value",
            coverage="conservative",
            n=len(self._sample),
            notices=notices,
        )
        self._ordered = np.r_[-np.inf, np.sort(self._sample), np.inf]

    def _quantile(self, probability: float) -> float:
        return float(np.median(self._sample))

    def _outside(self, tail: float) -> int:
        """How many of the n + 1 equally likely gaps may be left out on one side."""
        return min(self.n, math.floor((self.n + 1) * tail * (1 + 1e-12)))  # 1 − 0.9 is under 0.1

    def _lower(self, level: float) -> float:
        return self._ordered[self._outside(1 - level)]

    def _upper(self, level: float) -> float:
        return self._ordered[self.n + 1 - self._outside(1 - level)]

    def _diagnose(self) -> list[str]:
        return _diagnostics.not_iid(self._sample)


def predict_distribution_free(data: ArrayLike) -> Prediction:
    """Predict the next value of any iid sample, from its order statistics.

    The next value is equally likely to fall in each of the n + 1 gaps that the sample leaves. The
    limits are sample values, rounded outwards, so coverage is at least the level, with ties too.
    They are infinite unless the sample is large enough: 39 values for a two-sided 95% interval,
    and 19 for one limit.

    Parameters
    ----------
    data : array_like
        At least 2 values, not all equal. Missing values are dropped.

    Examples
    --------
    >>> predict_distribution_free(range(1, 20)).interval(0.8)
    Interval(low=2.0, high=18.0)
    """
    return _OrderStatisticPrediction(data)
