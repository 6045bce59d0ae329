import numpy as np
import pytest
from scipy import stats

import reprostat as rs
from reprostat.lifetimes import BIMODAL_SUJA, bimodal_suja, fit_distribution


@pytest.mark.parametrize("params", [(1.4, 0.8), (2, -1), (0.05, 1), (30, 0), (2, -0.5)])
def test_law(check_law, params):
    check_law(BIMODAL_SUJA(*params), moments=4)


def test_is_the_rank_map_of_a_scipy_mixture():
    x = np.linspace(0.1, 9, 12)
    base = (16 * stats.expon.cdf(2 * x) + 24 * stats.gamma.cdf(2 * x, 5)) / 40
    # Only rounding separates the two.
    np.testing.assert_allclose(bimodal_suja.cdf(x, 2, 0.3), 1.3 * base - 0.3 * base**2, rtol=1e-12)


def test_far_tail_keeps_its_logarithm():
    # The lesser of two lives decays at twice the rate; the polynomial adds under 1e-6 of this.
    assert bimodal_suja.logsf(1e9, 1, 1) == pytest.approx(-2e9, rel=1e-6)
    assert bimodal_suja.logpdf(1e90, 1, -1) == pytest.approx(-1e90, rel=1e-6)


def test_fit_finds_the_higher_of_two_peaks():
    hours = rs.data.load("component-failures")["time"].to_numpy()
    eta, lam = np.meshgrid(np.linspace(1, 2.5, 40), np.linspace(-1, 1, 21))
    on_grid = bimodal_suja.logpdf(hours[:, None, None], eta, lam).sum(axis=0)
    fit = fit_distribution(hours, BIMODAL_SUJA)
    assert fit.log_likelihood >= on_grid.max() > fit.maxima[1][0]


@pytest.mark.parametrize("params", [(1, 1.01), (0, 0), (np.inf, 0)])
def test_rejects_parameters_out_of_range(params):
    with pytest.raises(ValueError, match="outside the range"):
        BIMODAL_SUJA(*params)
