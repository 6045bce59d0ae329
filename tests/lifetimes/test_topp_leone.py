import mpmath
import numpy as np
import pytest
from scipy import stats

from reprostat import BoundaryWarning, data
from reprostat.lifetimes import TOPP_LEONE_Q_WEIBULL, fit_distribution, topp_leone_q_weibull

TIMES = np.array([0.01, 0.3, 1, 2.5])


@pytest.mark.parametrize(
    "params", [(2, 1.2, 1, 1.1), (0.11, 42, 0.57, 1.88), (30, 0.35, 0.2, 1), (1.3, 7.8, 1.5, 1.7)]
)
def test_law(check_law, params):
    check_law(TOPP_LEONE_Q_WEIBULL(*params))


def test_special_cases_are_scipys():
    burr = stats.burr12(1.7, 3, scale=0.4 ** (-1 / 1.7))
    np.testing.assert_allclose(topp_leone_q_weibull.logpdf(TIMES, 1, 1.7, 1.4), burr.logpdf(TIMES))
    limit = stats.exponweib(0.6, 1.7, scale=2 ** (-1 / 1.7))
    for q in (1, 1 + 1e-12):
        np.testing.assert_allclose(
            topp_leone_q_weibull.logpdf(TIMES, 0.6, 1.7, q), limit.logpdf(TIMES)
        )


@pytest.mark.parametrize("x", [1e-60, 1e-5, 1e5, 1e60])
def test_both_tails_against_high_precision(x):
    with mpmath.workdps(900):
        cdf = (1 - (1 + mpmath.mpf(x) ** 6 / 2) ** -2) ** 0.25
        expected = float(mpmath.log(cdf)), float(mpmath.log(1 - cdf))
    law = topp_leone_q_weibull(0.25, 6, 1.5)
    # An exponent of 1e3 magnifies rounding to about 1e-13.
    np.testing.assert_allclose([law.logcdf(x), law.logsf(x)], expected, rtol=1e-11)


def test_ends_of_the_support_and_infinite_moments():
    assert topp_leone_q_weibull.pdf([0, np.inf], 2, 0.5, 1.25) == pytest.approx([1.5**2, 0])
    assert topp_leone_q_weibull.moment(2, 1, 1, 1.5) == np.inf
    assert topp_leone_q_weibull.mean(1, 1, 1.5) == pytest.approx(2)  # a Lomax law
    with pytest.raises(ValueError, match="outside the range"):
        TOPP_LEONE_Q_WEIBULL(1, 1, 1, 2)


def test_the_generators_end_at_scipys_exponentiated_weibull():
    hours = 1000 * data.load("generator-failures")["thousand_hours"]
    with pytest.warns(BoundaryWarning, match="q = 1"):
        fit = fit_distribution(hours, TOPP_LEONE_Q_WEIBULL)
    limit = stats.exponweib.fit(hours, 1, 1, floc=0, scale=hours.mean())
    # SciPy's simplex stops at 1e-4.
    assert fit.log_likelihood == pytest.approx(
        stats.exponweib.logpdf(hours, *limit).sum(), abs=1e-3
    )
