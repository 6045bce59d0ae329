"""Whether a regression's R² is more than chance."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats
from statsmodels.regression.linear_model import OLS

from reprostat._core.checks import as_count, as_number, require_size, require_varied
from reprostat._core.old_spellings import with_old_keyword
from reprostat.forecasting._columns import all_columns, checked_column, require_same_length


class R2Test(NamedTuple):
    """The mean R² of pure noise, the adjusted R², and the F statistic with its p-value."""

    expected: float
    adjusted: float
    statistic: float
    pvalue: float


@with_old_keyword
def r2_significance(r2: float, *, n: int, n_predictors: int) -> R2Test:
    """Test a reported R² against no relation, given independent normal errors.

    Parameters
    ----------
    r2 : float
        The R² of a least-squares fit with an intercept: at least 0, and below 1.
    n : int
        How many observations.
    n_predictors : int
        How many predictors, not counting the intercept.

    Examples
    --------
    >>> round(r2_significance(0.21, n=51, n_predictors=9).pvalue, 2)
    0.31
    """
    r2 = as_number(r2, "r2")
    if not 0 <= r2 < 1:
        raise ValueError(f"r2 must be at least 0 and below 1, but is {r2:g}")
    n_predictors = as_count(n_predictors, "n_predictors")
    spare = as_count(n, "n", minimum=n_predictors + 2) - n_predictors - 1
    statistic = r2 / (1 - r2) * spare / n_predictors
    pvalue = float(stats.f.sf(statistic, n_predictors, spare))
    return R2Test(n_predictors / (n - 1), 1 - (1 - r2) * (n - 1) / spare, statistic, pvalue)


def loo_r2(predictors: ArrayLike, response: ArrayLike) -> float:
    """Give the R² of predicting each observation from a least-squares fit to all the others.

    It is negative when those predictions are worse than the sample mean.

    Parameters
    ----------
    predictors : array_like
        A row for each observation and a column for each predictor. An intercept is added.
    response : array_like
        What is predicted. Nothing may be missing.

    Examples
    --------
    >>> round(loo_r2([[1], [2], [3], [4]], [3, 5, 7, 9]), 6)
    1.0
    """
    x = all_columns(np.asarray(predictors), "the predictors")
    y = checked_column(np.asarray(response), "the response")
    require_same_length(predictors=x, response=y)
    require_size(len(y), x.shape[1] + 2, "observation")
    require_varied(y)
    spread = np.ptp(x, axis=0)
    x, y = (x - x.mean(axis=0)) / np.where(spread > 0, spread, 1), y - y.mean()
    if not spread.all() or np.linalg.matrix_rank(x) < x.shape[1]:
        raise ValueError("the predictors are collinear, or one is constant")
    influence = OLS(y, np.column_stack([np.ones(len(y)), x])).fit().get_influence()
    leverage = influence.hat_matrix_diag
    if leverage.max() > 1 - 1e-10:
        raise ValueError(
            f"row {leverage.argmax()} alone fixes a coefficient: it cannot be left out"
        )
    return float(1 - influence.ess_press / (y @ y))
