import numpy as np
import pytest

from reprostat.forecasting import backtest


def test_changing_the_future_changes_no_earlier_forecast():
    series = np.random.default_rng(1).normal(size=40)
    altered = np.r_[series[:25], series[25:] + 100]
    before, after = (backtest(x, np.mean, start=5) for x in (series, altered))
    np.testing.assert_array_equal(
        before.forecasts.ravel() == after.forecasts.ravel(), before.origins <= 25
    )


def test_the_forecaster_can_neither_reach_nor_spoil_the_series():
    def meddler(past):
        assert past.base is None
        last = past[-1]
        past[:] = 0
        return [last, last]

    result = backtest(np.arange(8), meddler, start=3, ahead=2)
    assert result.errors.tolist() == [[1, 2]] * 4


def test_window_step_and_tables():
    table = np.arange(20).reshape(10, 2)
    result = backtest(table, lambda past: [len(past), past[0, 0]], start=4, step=3, window=2)
    assert result.forecasts.tolist() == [[2, 4], [2, 10]]
    assert result.actual.tolist() == [[[8, 9]], [[14, 15]]]


@pytest.mark.parametrize(
    ("data", "forecaster", "message"),
    [
        ([1, 2], np.mean, "at least 3 values"),
        ([1, 2, np.nan], np.mean, "missing"),
        ([1, 2, 3], lambda past: np.nan, "NaN at origin 2"),
        ([1, 2, 3, 4], lambda past: past, "changed the shape"),
    ],
)
def test_bad_input(data, forecaster, message):
    with pytest.raises(ValueError, match=message):
        backtest(data, forecaster, start=2)
