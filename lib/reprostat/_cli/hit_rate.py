"""`--backtest`: how often one-step intervals would have covered the file's own values."""

import argparse
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import stats

from reprostat._cli.methods import METHODS
from reprostat._core.checks import Floats
from reprostat._core.result import Prediction
from reprostat.forecasting import backtest

# Every origin is a whole refit, so a long file is judged on its latest values.
_MAX_VALUES_FITTED = 50_000_000
_NO_INTERVAL = [np.inf, -np.inf]  # no real one has these limits, and `backtest` refuses NaN


@dataclass(frozen=True)
class HitRate:
    n: int
    covered: int
    share: float
    lower: float  # the Clopper-Pearson 95% interval for the share
    upper: float
    unbounded: int

    def __str__(self) -> str:
        text = (
            f"{self.covered} of the last {self.n} one-step intervals covered: {self.share:.1%} "
            f"(95% confidence interval {self.lower:.1%} to {self.upper:.1%})."
        )
        if self.unbounded:
            text += f" {self.unbounded} of them had an infinite limit."
        return text


def hit_rate(
    fit: Callable[[Floats], Prediction],
    fitted: Prediction,
    values: Floats,
    options: argparse.Namespace,
) -> HitRate:
    values = fitted.records if METHODS[options.name].records else values[~np.isnan(values)]  # type: ignore[attr-defined]
    most = METHODS[options.name].origins
    origins = min(
        most, max(20, _MAX_VALUES_FITTED // len(values) // (25 if options.name == "arch" else 1))
    )

    def limits(history: Floats) -> list[float]:
        try:
            low, high = fit(history).interval(options.level, side=options.side)
        except ValueError:  # too short, or constant so far
            return _NO_INTERVAL
        return [np.squeeze(low), np.squeeze(high)]

    too_few = ValueError(f"--backtest needs more than these {len(values)} values or records")
    # Blocks of future values do not overlap, so that no value is judged twice.
    future, mean_of = options.future or 1, options.mean_of or 1
    block = future * mean_of
    origins = min(origins, (len(values) - 1) // block)
    if origins < 1:
        raise too_few
    result = backtest(values, limits, start=len(values) - origins * block, ahead=block, step=block)
    groups = result.actual.reshape(origins, future, mean_of)
    geometric = options.name == "lognormal" and mean_of > 1
    actual = np.exp(np.log(groups).mean(axis=2)) if geometric else groups.mean(axis=2)
    if options.name == "squared-deviation":
        actual = (actual - options.mean) ** 2
    elif options.prices:
        actual = actual / values[result.origins - 1, None] - 1
    made = (result.forecasts != _NO_INTERVAL).any(axis=1)
    low, high = result.forecasts[made].T
    actual = actual[made]
    inside = ((low <= actual.T) & (high >= actual.T)).sum(axis=0)
    n, covered = len(actual), int(np.sum(inside >= (options.at_least or future)))
    if not n:
        raise too_few
    open_ended = np.isinf(low) & (options.side != "upper") | np.isinf(high) & (
        options.side != "lower"
    )
    share = stats.binomtest(covered, n).proportion_ci()
    return HitRate(n, covered, covered / n, share.low, share.high, int(open_ended.sum()))
