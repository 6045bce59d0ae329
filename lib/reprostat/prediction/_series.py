"""Prediction of a series with trend and season, by an average of small ARIMA models."""

import math
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special
from threadpoolctl import threadpool_limits

from reprostat._core import calendar
from reprostat._core.checks import Floats, as_ahead, as_count, as_series, require_varied
from reprostat._core.result import Prediction
from reprostat._core.spacing import first_uneven
from reprostat.prediction import _diagnostics
from reprostat.prediction._seasonal_arima import Model, fit

MIN_VALUES, LATEST, MAX_PERIOD = 10, 300, 366

# The models and the five constants were chosen on the tuning part of the benchmark.
_PLAIN = (
    Model(0, 1, 0, constant=True),  # a random walk with drift
    Model(0, 1, 1, constant=False),  # exponential smoothing
    Model(0, 1, 1, constant=True),  # the same, with drift
    Model(1, 1, 1, constant=False),  # a trend that fades
    Model(1, 0, 0, constant=True),  # a return to the mean
    Model(2, 0, 1, constant=True),  # a cycle
)
_SEASONAL = (
    Model(0, 1, 1, constant=False),  # Box and Jenkins's airline model
    Model(1, 1, 1, constant=False),
    Model(1, 0, 0, constant=True),
    Model(1, 0, 1, constant=True),
)
_EVIDENCE_POWER = 0.2
_RECENT_SHARE, _DISCOUNT = 0.7, 0.9
_TAIL_FREEDOM, _WIDENING = 10, 1.1


class _Member(NamedTuple):
    evidence: float  # the log-likelihood, less the number of parameters
    centres: Floats
    spreads: Floats
    floor: float  # the least value that the model allows
    freedom: int
    errors: Floats


def _member(model: Model, values: Floats, logs: bool, ahead: int, shared: int) -> _Member:
    """One model's forecast. Every model is judged on the same `shared` latest values."""
    scaled = np.log(values) if logs else values
    origin, unit = scaled.mean(), scaled.std()
    found = fit(model, (scaled - origin) / unit, ahead)
    squares = unit**2 * (found.errors**2 + 1e-20)  # an exact fit must not divide by zero
    n, parameters = len(squares), model.n_coefficients + model.constant
    recent = np.average(squares, weights=_DISCOUNT ** np.arange(n)[::-1])
    variance = _RECENT_SHARE * recent + (1 - _RECENT_SHARE) * squares.mean()
    centres = origin + unit * found.centres
    spreads = found.spreads * math.sqrt(variance * n / (n - parameters))
    evidence = -shared / 2 * math.log(squares[-shared:].mean()) - parameters
    evidence -= np.log(found.deviations[-shared:]).sum()
    if logs:
        evidence -= scaled[-shared:].sum()  # the Jacobian
        # To first order: exponentiated limits scored worse, by soaring on growing series.
        centres = np.exp(np.minimum(centres, 500))
        spreads = centres * spreads
    return _Member(
        evidence, centres, spreads, 0 if logs else -math.inf, n - parameters, found.errors
    )


def _midmean(rows: Floats, weights: Floats) -> Floats:
    """The weighted mean of the middle half of each column, which no wild row can move."""
    order = rows.argsort(axis=0)
    reached = np.clip(weights[order].cumsum(axis=0), 0.25, 0.75)
    shares = 2 * np.diff(reached, axis=0, prepend=0.25)
    mean: Floats = (shares * np.take_along_axis(rows, order, axis=0)).sum(axis=0)
    return mean


class SeriesPrediction(Prediction):
    """What `predict_series` returns.

    Attributes
    ----------
    period : int
        The length of the season that was allowed for, or 1 for none.
    dates : pandas.Index or None
        The date of each step ahead, if the data had dates.
    weights : dict
        The weight of each model, by name, from the greatest down.
    """

    def __init__(
        self, values: Floats, ahead: int, period: int, dates: Any, notices: list[str]
    ) -> None:
        super().__init__(
            method="series",
            target="the values ahead" + (f" (in seasons of {period} steps)" if period > 1 else ""),
            coverage="approximate",
            n=len(values),
            ahead=ahead,
            notices=notices,
        )
        self.period, self.dates = period, dates
        if dates is not None:
            self._labels = [f"{d:.12g}" for d in dates] if dates.dtype.kind == "f" else None
            self._labels = self._labels or list(dates.astype(str))
        models = [*_PLAIN, *(model._replace(period=period) for model in _SEASONAL if period > 1)]
        shared = self.n - max(len(model.differencing) - 1 for model in models)
        members = {
            f"{model}{' of the logarithms' if logs else ''}": _member(
                model, values, logs, ahead, shared
            )
            for model in models
            for logs in ([False, True] if values.min() > 0 else [False])
        }
        evidence, centres, spreads, floors, freedom, errors = zip(*members.values(), strict=True)
        weights = special.softmax(_EVIDENCE_POWER * np.array(evidence))
        self.weights = dict(
            sorted(zip(members, weights.tolist(), strict=True), key=lambda w: -w[1])
        )
        self._errors = errors[weights.argmax()]
        self._weights, self._centres = weights, np.array(centres)
        self._scales = _WIDENING * math.sqrt(1 - 2 / _TAIL_FREEDOM) * np.array(spreads)
        self._floors = np.array(floors)[:, None]
        self._freedom = 1 / (1 / _TAIL_FREEDOM + 1 / np.array(freedom)[:, None])

    def _quantile(self, probability: float) -> Floats:
        each = self._centres + self._scales * special.stdtrit(self._freedom, probability)
        return _midmean(np.maximum(each, self._floors), self._weights)

    def _diagnose(self) -> list[str]:
        found = []
        if self._errors.std() < 1e-8:
            return ["The series follows a rule exactly, so the intervals have almost no width."]
        if self.period == 1 and (lag := _diagnostics.season(self._errors)):
            found.append(
                f"The errors repeat every {lag} steps, which this fit does not allow for. If that "
                "is the season, give it as the period."
            )
        if abs(self._errors[-1]) > 5 * self._errors[:-1].std():
            found.append(
                "The last value is far from what came before. If it is a slip, or an unfinished "
                "period, leave it out: the forecast starts from it."
            )
        if (ahead := self._centres.shape[1]) > self.n / 2:
            found.append(
                f"{ahead} steps is more than half the length of the series, so the "
                "distant intervals rest on the models more than on the data."
            )
        return found


def _calendar(data: Any, ahead: int) -> tuple[int, Any]:
    """The period that the index of a pandas Series implies, and the index of the steps ahead."""
    if not isinstance(data, pd.Series):
        return 1, None
    index = data.index
    if isinstance(index, pd.PeriodIndex):
        step = index.asi8[-1] - index.asi8[-2]
        coming = pd.PeriodIndex.from_ordinals(
            index.asi8[-1] + step * np.arange(1, ahead + 1), freq=index.freq
        )
        return calendar.period_of(index.to_timestamp().to_numpy()), coming
    if isinstance(index, pd.DatetimeIndex):
        times = index.tz_localize(None).to_numpy()
        if index.freq is not None:
            coming = pd.date_range(index[-1], periods=ahead + 1, freq=index.freq)[1:]
        else:
            coming = pd.Index(calendar.following(times, ahead))
        return calendar.period_of(times), coming
    times = index.to_numpy()
    numbered = times.dtype.kind in "if" and times[0] != 0  # from 0, they are only row numbers
    if numbered and (np.diff(times) > 0).all() and first_uneven(times) is None:
        return calendar.period_of(times), pd.Index(calendar.following(times, ahead))
    return 1, None


def predict_series(
    data: ArrayLike, *, ahead: int = 1, period: int | None = None
) -> SeriesPrediction:
    """Predict the next values of a series that may have a trend and a season.

    Six small ARIMA models are fitted, and four more if there is a season. If every value is
    positive, each is also fitted to the logarithms. Each limit is the weighted mean of the middle
    half of the models' own limits.

    Parameters
    ----------
    data : array_like
        At least 10 evenly spaced values in time order, with none missing. The latest 300 are
        used, or three seasons if that is more. The index of a pandas Series gives the dates.
    ahead : int
        How many steps to predict, up to 1,000.
    period : int, optional
        The steps in a season, up to 366, or 1 for no season. It needs two seasons of data, and at
        least 10 values more than one. The default comes from the dates: a year for quarterly,
        monthly and weekly data, a week for daily data, and a day for anything shorter. If the
        data are too few for that season, it is left out with a warning.

    Returns
    -------
    SeriesPrediction
        A lower limit may be negative though the data are not.

    Notes
    -----
    A model's weight is proportional to exp(−AIC/10), with every likelihood taken over the same
    values. Its error variance is 0.3 of the mean squared error, and 0.7 of a mean that discounts by
    0.9 a step. Its limits, symmetric but for a floor of 0 with logarithms, use Student's law on 10
    degrees of freedom (fewer in a short series), scaled to variance 1 and then widened by 1.1.

    The widening was chosen on 974 series, from the M3, M1 and Tourism competitions and R's classic
    data sets: in steps of 0.05, it brings the coverage of their 95% intervals nearest to 94.5%.
    The models and the other constants were chosen on about half of those series.

    Examples
    --------
    >>> sales = [31, 42, 55, 36, 34, 47, 58, 41, 39, 49, 64, 44, 41, 55, 67, 47]
    >>> dated = pd.Series(sales, pd.period_range("2021Q1", periods=16, freq="Q"))
    >>> forecast = predict_series(dated, ahead=2)
    >>> forecast.period, str(forecast.dates[0]), forecast.point.round().tolist()
    (4, '2025Q1', [46.0, 58.0])
    """
    if isinstance(data, pd.Series) and data.index.inferred_type == "date":
        data = data.set_axis(pd.to_datetime(data.index))
    values = as_series(data, minimum=MIN_VALUES, varied=True, even=True)
    ahead = as_ahead(ahead)
    implied, dates = _calendar(data, ahead)
    season = implied if period is None else as_count(period, "period", maximum=MAX_PERIOD)
    needed = season + max(season, MIN_VALUES)
    notices = []
    if season > 1 and (len(values) < needed or season > MAX_PERIOD):
        fault = f"needs at least {needed} values, but there are {len(values)}"
        if period is not None:
            raise ValueError(f"a season of {season} steps {fault}")
        if season > MAX_PERIOD:
            fault = f"is longer than the limit of {MAX_PERIOD}"
        notices.append(f"The dates imply a season of {season} steps, which {fault}. It is ignored.")
        season = 1
    values = values[-max(LATEST, 3 * season) :]
    require_varied(values)
    with threadpool_limits(1):  # on a busy machine, threads make these small fits many times slower
        return SeriesPrediction(values, ahead, season, dates, notices)
