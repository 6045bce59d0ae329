import numpy as np
import pytest
from statsmodels.tsa.adfvalues import mackinnoncrit

from reprostat.forecasting import adf_test, dickey_fuller_pvalue

WALK = np.random.default_rng(2).standard_normal(91).cumsum()


def test_the_statistic_is_a_least_squares_t_ratio():
    windows = np.lib.stride_tricks.sliding_window_view(np.diff(WALK), 5)
    design = np.column_stack([WALK[4:-1], np.ones(86), np.arange(86), windows[:, :-1]])
    coefficients, squares, *_ = np.linalg.lstsq(design, windows[:, -1])
    error = np.sqrt(squares[0] / (86 - 7) * np.linalg.inv(design.T @ design)[0, 0])
    assert adf_test(1e9 * WALK).statistic == pytest.approx(coefficients[0] / error)


@pytest.mark.parametrize("n", [26, 51, 101, 251, 744])
def test_the_table_agrees_with_mackinnons_critical_values(n):
    found = [dickey_fuller_pvalue(value, n) for value in mackinnoncrit(1, "ct", n - 1)]
    # The table's entries are good to about 0.02, and its steepest slope here is 0.17.
    assert found == pytest.approx([0.01, 0.05, 0.1], abs=0.004)


@pytest.mark.parametrize(
    ("data", "lags", "cause"),
    [
        (np.arange(40), None, "exact trend"),
        (np.ones(40), None, "constant"),
        (WALK, 50, "at least 106"),
        (WALK, -1, "lags"),
    ],
)
def test_bad_input(data, lags, cause):
    with pytest.raises(ValueError, match=cause):
        adf_test(data, lags=lags)
