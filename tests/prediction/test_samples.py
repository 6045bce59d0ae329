"""The methods for iid samples, each against a route that shares none of its code."""

import numpy as np
import pytest
import statsmodels.api as sm
from scipy import integrate, optimize, special, stats

import reprostat as rs
from reprostat.prediction import unbiased_beta_limits

HOURS = np.array([62, 74, 19, 18, 209, 409, 57, 46, 13, 29, 231, 46, 5, 25.0])


def test_normal_matches_a_regression_on_a_constant():
    fitted = sm.OLS(HOURS, np.ones(len(HOURS))).fit().get_prediction([1])
    assert rs.predict_normal(HOURS).interval(0.9) == pytest.approx(fitted.conf_int(True, 0.1)[0])


def test_known_sd_and_logs():
    expected = stats.lognorm(0.5 * np.sqrt(15 / 14), scale=stats.gmean(HOURS)).interval(0.8)
    assert rs.predict_lognormal(HOURS, sd=0.5).interval(0.8) == pytest.approx(expected)


@pytest.mark.parametrize(("r", "s"), [(0.5, 0.5), (0.5, 26), (1, 1), (1, 15), (1, 1e6), (7, 2)])
@pytest.mark.parametrize("level", [0.1, 0.95, 0.999])
def test_unbiased_limits_solve_both_equations(r, s, level):
    limits = unbiased_beta_limits(r, s, level)
    for shape in (r, r + 1):
        assert np.diff(stats.beta.cdf(limits, shape, s))[0] == pytest.approx(level, abs=1e-9)


def test_one_sided_scale_limits_are_f_points():
    squares = np.sum((HOURS - 80) ** 2)
    upper = rs.predict_squared_deviation(HOURS, mean=80).interval(0.9, side="upper")
    assert upper == pytest.approx((0, squares / 14 * stats.f.ppf(0.9, 1, 14)))
    lower = rs.predict_weibull(HOURS, shape=3).interval(0.9, side="lower")
    assert lower == pytest.approx(
        ((np.mean(HOURS**3) * stats.f.ppf(0.1, 2, 28)) ** (1 / 3), np.inf)
    )


def test_a_large_weibull_shape_does_not_overflow():
    assert rs.predict_weibull([1e9], shape=500).point == pytest.approx(1e9)


@pytest.mark.parametrize("sample", [HOURS, np.random.default_rng(1).wald(1, 5000, 400)])
@pytest.mark.parametrize("level", [0.05, 0.5, 0.9])
def test_inverse_gaussian_limit_against_the_conditional_density(sample, level):
    limit = rs.predict_inverse_gaussian(sample).interval(level, side="upper").high
    n, total, reciprocals = len(sample), sample.sum() + limit, np.sum(1 / sample) + 1 / limit

    def q(y):
        return reciprocals - 1 / y - n**2 / (total - y)

    centre = total / (n + 1)
    low, high = optimize.brentq(q, 1e-9, centre), optimize.brentq(q, centre, total - 1e-9)

    def density(y):
        return (y * (total - y)) ** -1.5 * (q(y) / q(centre)) ** ((n - 3) / 2)

    below, above = (
        integrate.quad(density, *ends, epsabs=0)[0] for ends in [(low, limit), (limit, high)]
    )
    assert below / (below + above) == pytest.approx(level, abs=1e-6)  # quad's accuracy, with room


def test_inverse_gaussian_two_sided_limits_solve_students_equation():
    mean, q = HOURS.mean(), np.sum(1 / HOURS - 1 / HOURS.mean())
    y = np.array(rs.predict_inverse_gaussian(HOURS).interval(0.9))
    w = (y - mean) * np.sqrt(14 * 13 / (q * mean * y * (14 * mean + y)))
    assert w == pytest.approx(stats.t.interval(0.9, 13))


def test_gamma_limit_against_the_saddle_point_in_the_sufficient_statistics():
    limit = rs.predict_gamma(HOURS).interval(0.9, side="upper").high
    total, logs = HOURS.sum() + limit, np.log(HOURS).sum() + np.log(limit)

    def gap(y):
        return np.log((total - y) / 14) - (logs - np.log(y)) / 14

    def density(y):
        p = optimize.brentq(lambda p: np.log(p) - special.digamma(p) - gap(y), 1e-3, 1e12)
        rate = 14 * p / (total - y)
        fit = 14 * (p * np.log(rate) - special.gammaln(p) - p) + p * (logs - np.log(y))
        return np.exp(-fit) * rate / np.sqrt(p * special.polygamma(1, p) - 1) / y

    ends = [optimize.brentq(lambda y: gap(y) - 1e-4, *b) for b in [(1e-9, 90), (90, total - 1e-6)]]
    pieces = [(np.log(ends[0]), np.log(limit)), (np.log(limit), np.log(ends[1]))]
    below, above = (integrate.quad(lambda u: density(np.exp(u)) * np.exp(u), *p)[0] for p in pieces)
    assert below / (below + above) == pytest.approx(0.9, abs=1e-6)  # quad's accuracy, with room


@pytest.mark.parametrize("method", [rs.predict_gamma, rs.predict_inverse_gaussian])
@pytest.mark.parametrize("size", [3, 100_000])
def test_nearly_constant_data_give_students_interval(method, size):
    sample = 1e6 + np.random.default_rng(2).normal(size=size)
    expected = rs.predict_normal(sample).interval(0.9, side="upper").high
    # The skewness is of order 1e-6, so the laws agree to far better than this.
    assert method(sample).interval(0.9, side="upper").high == pytest.approx(expected, abs=1e-3)
