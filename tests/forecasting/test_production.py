import numpy as np
import pytest
from scipy import optimize, stats

import reprostat as rs
from reprostat.forecasting import fit_surplus_production, project_biomass, reference_points

CURVES = [
    ({"model": "schaefer"}, lambda b: 0.4 * b * (1 - b / 1000)),
    ({"model": "fox"}, lambda b: 0.4 * b * np.log(1000 / b)),
    ({"model": "pella-tomlinson", "shape": 3}, lambda b: 0.2 * b * (1 - (b / 1000) ** 2)),
]
CATCH = np.repeat([150.0, 20.0, 90.0], [6, 9, 5])
TUNA = rs.data.load("frigate-tuna")


def effort_for(curve, noise):
    stock = project_biomass(CATCH, 1000, 0.4, **curve)
    errors = np.random.default_rng(1).lognormal(0, noise, len(CATCH))
    return CATCH / (0.01 * (stock[:-1] + stock[1:]) / 2) * errors


@pytest.mark.parametrize(("curve", "growth"), CURVES)
def test_growth_and_its_peak_match_the_textbook_curve(curve, growth):
    top = optimize.minimize_scalar(lambda b: -growth(b), bounds=(1, 1000))
    # The top of a parabola is located to the square root of the rounding error.
    expected = pytest.approx((-top.fun, top.x, -top.fun / top.x), rel=1e-6)
    assert reference_points(1000, 0.4, **curve) == expected
    step = project_biomass([30], 1000, 0.4, initial_proportion=0.7, **curve)
    assert step == pytest.approx([700, 670 + growth(700)])


@pytest.mark.parametrize("errors", ["normal", "lognormal"])
@pytest.mark.parametrize("curve", [curve for curve, _ in CURVES])
def test_recovers_a_stock_seen_almost_without_noise(curve, errors):
    fit = fit_surplus_production(
        CATCH, effort_for(curve, 1e-4), model=curve["model"], errors=errors
    )
    found = fit.capacity, fit.growth_rate, fit.catchability, fit.shape
    shape = {"fox": 1, "schaefer": 2, "pella-tomlinson": 3}[curve["model"]]
    # A hundred times the noise, since r, K and n trade off against each other.
    assert found == pytest.approx((1000, 0.4, 0.01, shape), rel=1e-2)


def test_likelihoods_are_scipys():
    effort = effort_for({}, 0.1)
    fit = fit_surplus_production(CATCH, effort)
    spread = np.log(CATCH / fit.expected_catch).std()
    law = stats.lognorm(spread, scale=fit.expected_catch)
    assert fit.log_likelihood == pytest.approx(law.logpdf(CATCH).sum())
    fit = fit_surplus_production(CATCH, effort, errors="normal")
    law = stats.norm(fit.expected_catch, np.sqrt(np.mean((CATCH - fit.expected_catch) ** 2)))
    assert fit.log_likelihood == pytest.approx(law.logpdf(CATCH).sum())


def test_profile_matches_enumeration():
    effort = effort_for({}, 0.1)
    fit = fit_surplus_production(CATCH, effort)
    rate = np.geomspace(0.05, 2, 20_000)
    for msy in (90, 115):
        capacity = 4 * msy / rate
        stock = [capacity]
        for taken in CATCH:
            grown = stock[-1] * (1 + rate * (1 - stock[-1] / capacity)) - taken
            stock.append(np.where(grown > 0, grown, np.nan))
        middle = (np.array(stock[:-1]) + stock[1:]).T / 2
        least = np.nanmin(np.log(CATCH / effort / middle).var(axis=1))
        expected = len(CATCH) * np.log(least / np.log(CATCH / fit.expected_catch).var())
        # The grid's step is 0.02% of r.
        assert fit.profile_msy([msy])[0] == pytest.approx(expected, abs=1e-3)
    assert fit.profile_msy([fit.reference_points.msy])[0] == pytest.approx(0, abs=1e-6)


def test_units_do_not_matter():
    effort = effort_for({}, 0.1)
    tonnes = fit_surplus_production(CATCH, effort).reference_points.msy
    grams = fit_surplus_production(1e6 * CATCH, effort / 1e3).reference_points.msy
    assert grams == pytest.approx(1e6 * tonnes, rel=1e-5)  # the search's own precision


def test_uninformative_data_warn_and_have_a_flat_profile():
    with pytest.warns(rs.BoundaryWarning, match="boundary of growth_rate.*do not bound"):
        fit = fit_surplus_production(TUNA.catch, TUNA.effort, model="fox", initial_proportion=0.5)
    profile = fit.profile_msy([1e-3, 200, 2582, 1e6])
    assert np.all(profile <= fit.gain_over_constant + 1e-4)  # r stops just short of 0


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"catch": np.r_[0, CATCH[1:]]}, "catch.*not positive"),
        ({"catch": np.r_[np.nan, CATCH[1:]]}, "catch.*missing"),
        ({"effort": ["a"] * 20}, "effort.*not a number"),
        ({"effort": np.ones(19)}, "same length"),
        ({"effort": 3 * CATCH}, "constant"),
        ({"catch": [1, 2, 3], "effort": [1, 1, 1]}, "at least 6 years"),
        ({"model": "logistic"}, "model must be"),
        ({"errors": "gamma"}, "errors must be"),
        ({"shape": 2}, "shape is for"),
        ({"initial_proportion": 50}, "at most 1"),
    ],
)
def test_bad_input_is_named(change, message):
    with pytest.raises(ValueError, match=message):
        fit_surplus_production(**{"catch": CATCH, "effort": np.ones(20)} | change)


def test_impossible_projections_are_named():
    with pytest.raises(ValueError, match="runs out in year 2 of 3"):
        project_biomass([600, 600, 0], 1000, 0.1)
    with pytest.raises(ValueError, match="needs a shape"):
        reference_points(1000, 0.1, model="pella-tomlinson")
