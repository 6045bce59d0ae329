import numpy as np
import pytest
from scipy import integrate, stats

from reprostat.lifetimes import GENERALIZED_HALF_NORMAL as GHN
from reprostat.lifetimes import HalfNormalCurve, fit_half_normal_roc

SCORES = [1.0, 2, 3, 5, 8, 9]


@pytest.mark.parametrize("params", [(0.4, 3), (1, 1), (5, 0.01)])
def test_law(check_law, params):
    check_law(GHN(*params))


def test_equal_shapes_have_closed_forms():
    ratio = np.array([1.1, 2, 50])
    curve = HalfNormalCurve(1, 1, 1, ratio)
    # The quadrature is good to 1e-10; a flat maximum is located to about the root of rounding.
    np.testing.assert_allclose(curve.auc, 2 / np.pi * np.arctan(ratio), atol=1e-9)
    crossing = np.sqrt(2 * np.log(ratio) / (1 - ratio**-2))
    np.testing.assert_allclose(curve.cutoff, crossing, rtol=1e-6)


@pytest.mark.parametrize("params", [(0.75, 0.99, 2.2, 2.11), (9, 1, 0.4, 1), (0.4, 2, 9, 1)])
def test_unequal_shapes_against_scipy(params):
    curve, negative, positive = HalfNormalCurve(*params), GHN(*params[:2]), GHN(*params[2:])
    rates = np.linspace(0, 1, 20_001)
    heights = positive.sf(negative.isf(rates))
    np.testing.assert_allclose(curve(rates), heights, atol=1e-9)  # rounding only
    # A monotone curve's area and highest gain are within one step of the grid's.
    assert curve.auc == pytest.approx(integrate.trapezoid(heights, rates), abs=5e-5)
    assert curve.youden == pytest.approx((heights - rates).max(), abs=5e-5)


def test_no_cutoff_beats_chance_when_the_classes_are_swapped():
    fit = fit_half_normal_roc(9 * np.array(SCORES), [*SCORES, np.nan], n_resamples=100, rng=1)
    assert (fit.cutoff, fit.youden) == (np.inf, 0)
    assert "below 0.5" in repr(fit)
    assert "Positives: Dropped 1" in repr(fit)


@pytest.mark.parametrize("unit", [1e-60, 1, 1e60])
def test_estimates_match_scipy_in_any_units(unit):
    _, power, _, _ = stats.gengamma.fit(SCORES, 0.5, 2, fa=0.5, floc=0, scale=5)
    fit = fit_half_normal_roc(unit * np.array(SCORES), [1, 1, 1, 1, 2], n_resamples=100, rng=1)
    assert fit.params["alpha0"] == pytest.approx(power / 2, rel=1e-3)  # SciPy's simplex: 1e-4


def test_intervals_cover():
    rng, truth, runs = np.random.default_rng(3), HalfNormalCurve(1, 1, 1.5, 2), 80
    hits = np.zeros(4, int)
    for _ in range(runs):
        z = np.abs(rng.standard_normal((2, 60)))
        fit = fit_half_normal_roc(z[0], 2 * z[1] ** (1 / 1.5), n_resamples=100, rng=rng)
        limits = [fit.interval(name, 0.8) for name in ("auc", "youden", "cutoff")]
        low, high = np.transpose([*limits, fit.band(0.2, 0.8)])
        targets = np.array([truth.auc, truth.youden, truth.cutoff, truth(0.2)])
        hits += (low <= targets) & (targets <= high)
    assert all(stats.binomtest(int(count), runs, 0.8).pvalue > 1e-3 for count in hits)


@pytest.mark.parametrize(
    ("scores", "cause"),
    [
        ([0, *SCORES], "not positive"),
        ([np.inf, *SCORES], "not finite"),
        (["a", *SCORES], "not a number"),
        ([1, 2], "at least 5"),
        ([2] * 6, "constant"),
    ],
)
def test_bad_scores_name_their_class(scores, cause):
    with pytest.raises(ValueError, match=f"positives: .*{cause}"):
        fit_half_normal_roc(SCORES, scores)


def test_bad_arguments():
    with pytest.raises(ValueError, match="sigma0 must be positive"):
        HalfNormalCurve(1, -1, 1, 1)
    with pytest.raises(ValueError, match="between 0 and 1"):
        HalfNormalCurve(1, 1, 1, 2)(5)
    with pytest.raises(ValueError, match="outside the range"):
        GHN(-1, 1)
