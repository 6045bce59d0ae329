"""What `predict_arch` returns: limits from the bootstrap's futures, and warnings about them."""

import math

import numpy as np

from reprostat._core.checks import Floats
from reprostat._core.result import Prediction
from reprostat.prediction import _diagnostics
from reprostat.prediction._returns import moving_mean
from reprostat.prediction._sieve import SHRUNK_ROOT, Futures

_ROUNDING = 1e-9  # 0.95 × 20 must give rank 19, however the product is rounded
_MANY_EXPLOSIVE, _MANY_NEGATIVE = 0.01, 0.4
_SHORT_SERIES = 100


def _root_of_quantile(ordered: Floats, probability: float) -> Floats:
    """From sorted rows, the one that a new draw falls below with at least this probability."""
    count = len(ordered)
    rank = math.ceil(probability * (count + 1) - _ROUNDING)
    return np.sqrt(np.maximum(ordered[min(max(rank, 1), count) - 1], 0))


def _require_resamples(count: int, tail: float) -> None:
    if tail * (count + 1) < 1 - _ROUNDING:
        needed = math.ceil((1 - _ROUNDING) / max(tail, 1e-16)) - 1
        raise ValueError(
            f"this level needs at least {needed:,} resamples, but there are {count:,}: "
            "raise n_resamples, or lower the level"
        )


class _VolatilityPrediction(Prediction):
    def __init__(self, variances: Floats, scale: float, n: int) -> None:
        super().__init__(
            method="arch",
            target="the volatility σ (a standard deviation, in the returns' units)",
            coverage="approximate",
            n=n,
            ahead=variances.shape[1],
            support=(0, math.inf),
        )
        self._variances, self._scale = variances, scale

    def _quantile(self, probability: float) -> Floats:
        _require_resamples(len(self._variances), min(probability, 1 - probability))
        return self._scale * _root_of_quantile(self._variances, probability)

    def _two_sided(self, level: float) -> tuple[float, Floats]:
        _require_resamples(len(self._variances), 1 - level)
        return 0.0, self._scale * _root_of_quantile(self._variances, level)

    def _diagnose(self) -> list[str]:
        return [
            "Volatility limits tend to cover less often than their level says: in simulations, by "
            "several points with a few hundred returns, and by about ten with a hundred."
        ]


class ArchPrediction(Prediction):
    """The next returns of an ARCH series; see `predict_arch`.

    Intervals are symmetric about the mean, as in equation (22).

    Attributes
    ----------
    volatility : Prediction
        The conditional standard deviation σ, not its square, in the returns' units. Its interval
        runs from 0 to an upper limit, as in equation (23). It has its own ``warnings``.
    bootstrap : str
        Which of the four methods was used.
    order : int
        The order of the autoregression.
    coefficients : ndarray
        The fit to the data: α₀, in squared units, and then one for each lag.
    shrunk : bool
        Whether that fit was explosive, and had to be shrunk.
    n_resamples, n_explosive : int
        How many refits there were, and how many were explosive or singular and so replaced.
    negative_share : float
        The share of the bootstrap's future squares that are negative.
    """

    def __init__(
        self,
        returns: Floats,
        centre: float,
        scale: float,
        bootstrap: str,
        futures: Futures,
        *,
        from_prices: bool,
    ) -> None:
        self.bootstrap, self.order = bootstrap, len(futures.alpha) - 1
        self.n_resamples, ahead = futures.squares.shape
        super().__init__(
            method="arch",
            target=f"the next returns, by {bootstrap.upper()} of order {self.order}",
            coverage="approximate",
            n=len(returns),
            ahead=ahead,
        )
        futures.squares.sort(axis=0)
        futures.variances.sort(axis=0)
        self._returns, self._from_prices = returns, from_prices
        self._squares, self._centre, self._scale = futures.squares, centre, scale
        self.volatility: Prediction = _VolatilityPrediction(futures.variances, scale, self.n)
        self.coefficients = np.r_[futures.alpha[0] * scale**2, futures.alpha[1:]]
        self.shrunk, self.n_explosive = futures.shrunk, futures.n_explosive
        self.negative_share = float(np.mean(futures.squares < 0))

    def _half_width(self, level: float) -> Floats | float:
        _require_resamples(self.n_resamples, 1 - level)
        return self._scale * _root_of_quantile(self._squares, level) if level else 0.0

    def _two_sided(self, level: float) -> tuple[Floats | float, Floats | float]:
        half_width = self._half_width(level)
        return self._centre - half_width, self._centre + half_width

    def _quantile(self, probability: float) -> Floats | float:
        return self._two_sided(abs(2 * probability - 1))[probability > 0.5]

    def _diagnose(self) -> list[str]:
        return self._data_warnings() + self._fit_warnings() + self._coverage_warnings()

    def _data_warnings(self) -> list[str]:
        found = moving_mean(self._returns, self._from_prices)
        return found + _diagnostics.clustering(self._returns, lags_allowed=self.order)

    def _fit_warnings(self) -> list[str]:
        warnings = []
        if self.shrunk:
            warnings.append(
                f"The fit to the squares is explosive, so its roots were shrunk to {SHRUNK_ROOT}. "
                "The volatility may have no steady level, and the intervals may be far off."
            )
        if self.n_explosive > _MANY_EXPLOSIVE * self.n_resamples:
            warnings.append(
                f"{self.n_explosive:,} of {self.n_resamples:,} refits were explosive or singular, "
                "and the fit to the data stood in for them."
            )
        if self.negative_share > _MANY_NEGATIVE:
            warnings.append(
                f"{self.negative_share:.0%} of the bootstrap's squares are negative, so intervals "
                "at low levels are too short, and may have no width."
            )
        if len(steps := np.flatnonzero(np.median(self._squares, axis=0) < 0)):
            warnings.append(
                f"The fit forecasts a negative square, first at step {steps[0] + 1}, where its "
                "interval is far too short and may have no width. Use the method 'garch'."
            )
        return warnings

    def _coverage_warnings(self) -> list[str]:
        warnings = []
        if self.n < _SHORT_SERIES:
            warnings.append(
                f"With fewer than {_SHORT_SERIES} returns, the intervals tend to cover too seldom."
            )
        if self.bootstrap in ("rusb", "rsb"):
            warnings.append(
                "The robust methods discount large returns. If such returns can recur, the "
                "volatility limits are too low, and with a narrow bandwidth so are the returns'."
            )
        return warnings
