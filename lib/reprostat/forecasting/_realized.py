"""Measures of a day's variance, and the loss that judges forecasts of it."""

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import special

from reprostat._core.checks import Floats, require_each, require_size
from reprostat.forecasting._columns import all_columns, checked_column, require_same_length

# E|Z|^(4/3) for a standard normal Z.
_TRIPOWER_MOMENT = 2 ** (2 / 3) * special.gamma(7 / 6) / special.gamma(1 / 2)


def realized_measures(intraday_returns: ArrayLike) -> pd.DataFrame:
    """Summarise each day's intraday returns.

    Parameters
    ----------
    intraday_returns : array_like
        Log returns: a row for each day, and a column for each of at least three equal
        intervals. Nothing may be missing. A DataFrame keeps its index.

    Returns
    -------
    DataFrame
        Realised variance ``RV``, bipower variation ``BPV``, the jump part
        ``RJ = max(RV - BPV, 0)``, realised quarticity ``RQ`` and tripower quarticity ``TPQ``.
        No small-sample correction is made.

    Examples
    --------
    >>> realized_measures([[1, -1, 2]])[["RV", "RQ"]]
        RV    RQ
    0  6.0  18.0
    """
    size = np.abs(all_columns(intraday_returns, "the returns"))
    intervals = size.shape[1]
    require_size(intervals, 3, "intraday return")
    if size.max() > 1e50:
        raise ValueError("the returns are too large for their fourth powers: use larger units")
    variance = (size**2).sum(axis=1)
    bipower = np.pi / 2 * (size[:, 1:] * size[:, :-1]).sum(axis=1)
    triples = (size[:, 2:] * size[:, 1:-1] * size[:, :-2]) ** (4 / 3)
    measures = {
        "RV": variance,
        "BPV": bipower,
        "RJ": np.maximum(variance - bipower, 0),
        "RQ": intervals / 3 * (size**4).sum(axis=1),
        "TPQ": intervals / _TRIPOWER_MOMENT**3 * triples.sum(axis=1),
    }
    days = intraday_returns.index if isinstance(intraday_returns, pd.DataFrame) else None
    return pd.DataFrame(measures, index=days)


def parkinson_variance(high: ArrayLike, low: ArrayLike) -> Floats:
    """Estimate the variance of each day's log return by ``log(high / low)**2 / (4 log 2)``.

    Parameters
    ----------
    high, low : array_like
        Each day's extreme prices, which must be positive.

    Examples
    --------
    >>> parkinson_variance([102], [100]).round(6).tolist()
    [0.000141]
    """
    highs = checked_column(high, "high", positive=True)
    lows = checked_column(low, "low", positive=True)
    require_same_length(high=highs, low=lows)
    require_each(highs, highs >= lows, "is a high below that day's low")
    return np.log(highs / lows) ** 2 / (4 * np.log(2))


def qlike(actual: ArrayLike, forecast: ArrayLike) -> Floats:
    """Give each variance forecast its loss ``x - log(x) - 1``, for ``x = actual / forecast``.

    The loss is free of units, and the true mean minimises its expectation.

    Parameters
    ----------
    actual, forecast : array_like
        Positive variances.

    Examples
    --------
    >>> qlike([1, 1, 1], [0.5, 1, 2]).round(3).tolist()
    [0.307, 0.0, 0.193]
    """
    seen = checked_column(actual, "actual", positive=True)
    predicted = checked_column(forecast, "forecast", positive=True)
    require_same_length(actual=seen, forecast=predicted)
    ratio = seen / predicted
    return ratio - np.log(ratio) - 1
