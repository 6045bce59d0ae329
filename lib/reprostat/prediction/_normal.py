"""UMAU intervals for the normal and lognormal families (the thesis's sections 3.2 and 5.1)."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from reprostat._core.checks import as_number, as_sample
from reprostat.prediction import _diagnostics
from reprostat.prediction._sample import SamplePrediction, safe_exp


class _NormalPrediction(SamplePrediction):
    def __init__(self, data: ArrayLike, sd: float | None, *, logs: bool) -> None:
        known = sd is not None
        sample, notices = as_sample(data, minimum=2 - known, positive=logs, varied=not known)
        super().__init__(
            method="lognormal" if logs else "normal",
            target="the next value",
            coverage="exact",
            n=len(sample),
            support=(0 if logs else -math.inf, math.inf),
            notices=notices,
        )
        self._logs = logs
        self._values = np.log(sample) if logs else sample
        self._sd = as_number(sd, "sd", positive=True) if known else None
        self._centre = float(self._values.mean())
        self._spread = (self._sd or float(self._values.std(ddof=1))) * math.sqrt(1 + 1 / self.n)

    def _quantile(self, probability: float) -> float:
        pivot = special.ndtri(probability) if self._sd else special.stdtrit(self.n - 1, probability)
        limit = self._centre + self._spread * pivot
        return safe_exp(limit) if self._logs else limit

    def _level_of(self, value: float) -> float:
        pivot = ((math.log(value) if self._logs else value) - self._centre) / self._spread
        return special.ndtr(pivot) if self._sd else special.stdtr(self.n - 1, pivot)

    def _diagnose(self) -> list[str]:
        found = _diagnostics.not_iid(self._values)
        found += _diagnostics.not_normal(self._values, self.method)
        if self._sd and self.n > 1:
            seen = float(self._values.std(ddof=1))
            tail = special.chdtr(self.n - 1, (self.n - 1) * min(seen / self._sd, 1e100) ** 2)
            if min(tail, 1 - tail) < _diagnostics.LEVEL / 2:
                found.append(f"The data's standard deviation is {seen:.3g}, far from {self._sd:g}.")
        return found


def predict_normal(data: ArrayLike, *, sd: float | None = None) -> SamplePrediction:
    """Predict the next value of a normal sample, with exact coverage.

    The limits are x̄ + t s √(1 + 1/n), with t a quantile of Student's law on n − 1 degrees of
    freedom. With `sd`, it replaces s and t is a normal quantile.

    Parameters
    ----------
    data : array_like
        At least 2 values, not all equal; 1 if `sd` is given. Missing values are dropped.
    sd : float, optional
        The population's standard deviation, if it is known.

    Examples
    --------
    >>> low, high = predict_normal([9.8, 10.4, 10.1, 9.5, 10.2]).interval(0.95)
    >>> print(f"{low:.2f} to {high:.2f}")
    8.92 to 11.08
    """
    return _NormalPrediction(data, sd, logs=False)


def predict_lognormal(data: ArrayLike, *, sd: float | None = None) -> SamplePrediction:
    """Predict the next value of a sample whose logarithms are normal, with exact coverage.

    Parameters
    ----------
    data : array_like
        At least 2 positive values, not all equal; 1 if `sd` is given. Missing values are dropped.
    sd : float, optional
        The standard deviation of the natural logarithms, if it is known.

    Examples
    --------
    >>> round(predict_lognormal([1, 10, 100]).point, 6)
    10.0
    """
    return _NormalPrediction(data, sd, logs=True)
