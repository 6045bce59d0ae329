import numpy as np
import pytest
from scipy import stats

from reprostat.lifetimes import GLFR, IDB, fit_distribution, glfr, idb


@pytest.mark.parametrize("shapes", [(0.7, 1.3), (1e-6, 50), (1e4, 0.01)])
def test_glfr_is_a_law(check_law, shapes):
    check_law(glfr(*shapes), moments=4)


@pytest.mark.parametrize("shapes", [(2.2, 4.5, 0.5), (0.75, 4e-4, 0.09)])
def test_idb_is_a_law(check_law, shapes):
    check_law(idb(*shapes))


def test_glfr_mixes_a_gamma_and_a_truncated_rayleigh():
    x, beta = np.array([0.01, 1, 5, 40]), 1.3
    linear = stats.rayleigh.pdf(1 + beta * x) * beta / stats.rayleigh.sf(1)
    mixed = (beta * stats.gamma.pdf(x, 2, scale=1 / beta) + 0.7 * linear) / 2
    np.testing.assert_allclose(glfr.pdf(x, 0.7, beta), mixed, rtol=1e-12)  # rounding only


def test_idb_is_the_earlier_of_a_rayleigh_and_a_lomax():
    t = np.array([1e-9, 1, 30])
    both = stats.rayleigh.logsf(t, scale=0.5) + stats.lomax.logsf(t, 3 / 2, scale=1 / 2)
    np.testing.assert_allclose(idb.logsf(t, 2, 4, 3), both, rtol=1e-12)  # rounding only


@pytest.mark.parametrize(("model", "truth"), [(GLFR, (0.5, 2)), (IDB, (8, 0.5, 2))])
def test_fits_recover_the_truth(model, truth):
    fit = fit_distribution(model(*truth).rvs(1500, random_state=1), model)
    for name, value in zip(fit.params, truth, strict=True):
        assert abs(fit.params[name] - value) < 4 * fit.standard_errors[name]


@pytest.mark.parametrize(("model", "shapes"), [(GLFR, (-1, 1)), (IDB, (1, 0, 1))])
def test_shapes_must_be_positive(model, shapes):
    with pytest.raises(ValueError, match="outside the range"):
        model(*shapes)
