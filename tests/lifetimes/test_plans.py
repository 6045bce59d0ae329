import itertools

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from reprostat.lifetimes import SamplingPlan, design_plan, life_test_plan, smooth_counts

COUNT_LAWS = {
    "exact": stats.binom.cdf,
    "poisson": lambda c, n, p: stats.poisson.cdf(c, n * p),
    "normal": lambda c, n, p: stats.norm.cdf(c, n * p, np.sqrt(n * p * (1 - p))),
}


@pytest.mark.parametrize("method", COUNT_LAWS)
@pytest.mark.parametrize(("good", "poor"), [(0.2, 0.5), (0.01, 0.08), (0.3, 0.42)])
def test_design_is_the_first_plan_of_an_exhaustive_search(method, good, poor):
    n, c = np.mgrid[1:420, 0:160]
    cdf = COUNT_LAWS[method]
    works = (cdf(c, n, good) >= 0.95) & (cdf(c, n, poor) <= 0.1) & (c < n)
    plan = design_plan(good, poor, method=method)
    assert (plan.n, plan.c) == (n[works][0], c[works][0])
    expected = 1 - cdf(plan.c, plan.n, good), cdf(plan.c, plan.n, poor)
    assert plan.risks(good, poor, method=method) == pytest.approx(expected)


def test_smoothed_design_matches_print():
    # Raykundaliya, Christian and Divecha (2023), Tables 9 and 18: beta 0.1, ratio 1.75, delta 0.8.
    good = 1 - 0.5 ** (1 / 1.75**2)
    plans = [
        design_plan(good, 0.5, method="normal", smoothing=0.6, modified=m) for m in (False, True)
    ]
    assert [(plan.n, plan.c) for plan in plans] == [(11, 4), (8, 3)]


def test_smoothing_agrees_with_pandas():
    counts = pd.Series(np.random.default_rng(1).binomial(10, 0.3, 30))
    for modified, values in [(False, counts), (True, counts.rolling(2, min_periods=1).mean())]:
        expected = values.ewm(alpha=0.3, adjust=False).mean()
        np.testing.assert_allclose(smooth_counts(counts, 0.3, modified=modified), expected)


def test_the_mean_of_two_counts_is_binomial_ties_included():
    plan = SamplingPlan(7, 3, modified=True)
    assert plan.oc(0.4) == pytest.approx(stats.binom.cdf(6, 14, 0.4))
    smallest = design_plan(0.2, 0.5, modified=True)
    n, c = np.mgrid[1:30, 0:30]
    works = (stats.binom.cdf(2 * c, 2 * n, 0.2) >= 0.95) & (
        stats.binom.cdf(2 * c, 2 * n, 0.5) <= 0.1
    )
    assert (smallest.n, smallest.c) == (n[works][0], c[works][0])


@pytest.mark.parametrize(
    ("smoothing", "modified", "lots"),
    list(itertools.product((0.3, 0.8), (False, True), (1, 3, 40))),
)
def test_convolution_agrees_with_simulated_lots(smoothing, modified, lots):
    runs, chances = 20_000, np.array([0.25] * (41 - lots) + [0.45] * lots)
    counts = np.random.default_rng(2).binomial(11, chances[:, None], (41, runs))
    z = counts[0]
    for newest in (counts[1:] + counts[:-1]) / 2 if modified else counts[1:]:
        z = smoothing * newest + (1 - smoothing) * z
    plan = SamplingPlan(11, 4, smoothing=smoothing, modified=modified)
    # Four standard errors at their largest, plus the stated accuracy.
    tolerance = 2 / np.sqrt(runs) + 1e-3
    assert plan.oc_after_change(0.25, 0.45, lots=lots) == pytest.approx(
        np.mean(z <= 4), abs=tolerance
    )


@pytest.mark.parametrize("method", ["exact", "normal"])
@pytest.mark.parametrize("smoothing", [1, 0.5])
def test_certain_lots(method, smoothing):
    plan = SamplingPlan(5, 1, smoothing=smoothing)
    np.testing.assert_allclose(plan.oc([0, 1], method=method), [1, 0], atol=1e-12)  # FFT rounding


def test_a_tie_accepts_and_history_can_reject():
    plan = SamplingPlan(10, 3, smoothing=0.2)
    assert plan.accepts([2, 7])
    assert not plan.accepts([9, 0])


@pytest.mark.parametrize("method", ["exact", "poisson"])
def test_zero_failure_plan_has_a_closed_form(method):
    hazard = 0.1 if method == "exact" else 1 - np.exp(-0.1)
    plan = life_test_plan(stats.expon(scale=50), 5, 0, confidence_level=0.99, method=method)
    assert plan.n == np.ceil(np.log(100) / hazard)


@pytest.mark.parametrize("smoothing", [1, 0.7])
def test_the_least_ratio_meets_the_producers_risk(smoothing):
    plan = SamplingPlan(12, 3, smoothing=smoothing)
    ratio = plan.min_quality_ratio(stats.lognorm(0.7, scale=30), 25)
    # The smoothed root is found to 1e-7 in p.
    assert plan.oc(stats.lognorm.cdf(25, 0.7, scale=30 * ratio)) == pytest.approx(0.95, abs=1e-5)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: SamplingPlan(5, 5), "c must be at most 4"),
        (lambda: SamplingPlan(5.5, 1), "n must be a whole number"),
        (lambda: SamplingPlan(5, 1, smoothing=0), "smoothing must lie"),
        (lambda: SamplingPlan(5, 1).oc(1.2), "not a probability"),
        (lambda: SamplingPlan(5, 1).oc(np.nan), "missing"),
        (lambda: SamplingPlan(5, 1).accepts([6]), "more failures than"),
        (lambda: SamplingPlan(5, 1).min_quality_ratio(stats.norm(), 1), "positive lifetimes"),
        (lambda: smooth_counts([1, 0.5], 0.5), "not a count"),
        (lambda: design_plan(0.5, 0.2), "less often"),
        (lambda: design_plan(0.2, 0.5, method="poisson", smoothing=0.5), "does not apply"),
        (lambda: design_plan(0.5, 0.5001, method="normal"), "no plan of up to"),
        (lambda: life_test_plan(stats.expon, 1, 0), "frozen"),
        (lambda: life_test_plan(stats.uniform(5, 1), 1, 0), "probability of failing"),
        (lambda: life_test_plan(stats.expon(), 1e-9, 0), "test for longer"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()
