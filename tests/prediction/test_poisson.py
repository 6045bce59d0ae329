import numpy as np
import pytest
from scipy import stats

import reprostat as rs

COUNTS = [3, 1, 4, 2, 2, 5]


@pytest.mark.parametrize("counts", [COUNTS, [0], [0] * 30, [10**7, 10**7 + 900]])
@pytest.mark.parametrize("prior", [(0.5, 0), (4, 2.5)])
@pytest.mark.parametrize("level", [0.2, 0.95, 0.999999])
def test_limits_are_the_tightest_that_hold_their_level(counts, prior, level):
    exposure = prior[1] + len(counts)
    law = stats.nbinom(prior[0] + sum(counts), exposure / (exposure + np.arange(1, 8)))
    low, high = rs.predict_poisson(counts, ahead=7, prior=prior).interval(level)
    tail = (1 - level) / 2
    assert ((law.cdf(low - 1) <= tail) & (tail <= law.cdf(low))).all()
    assert ((law.sf(high) <= tail) & (tail < law.sf(high - 1))).all()


def test_coverage_when_the_rate_comes_from_the_prior():
    def covered(rng):
        *seen, future = rng.poisson(rng.gamma(400, 1), 4)
        low, high = rs.predict_poisson(seen, prior=(400, 1)).interval(0.8)
        return low[0] <= future <= high[0]

    study = rs.simulate(covered, 800, rng=1)
    # Rounding outwards adds at most one value's chance at each end, which is under 0.01 here.
    assert -4 * study.standard_error < study.mean - 0.8 < 0.02 + 4 * study.standard_error


def test_the_length_of_a_period_does_not_matter():
    by_one = rs.predict_poisson(COUNTS, ahead=2).interval()
    by_two = rs.predict_poisson(np.reshape(COUNTS, (3, 2)).sum(axis=1)).interval()
    assert (by_one.low[1], by_one.high[1]) == (by_two.low[0], by_two.high[0])


@pytest.mark.parametrize("count", [1e9, 9e10, 2e11, 1e15, 1e20])
def test_huge_counts_follow_the_normal_limit(count):
    low, high = rs.predict_poisson([count] * 4).interval()
    half = stats.norm.ppf(0.975) * np.sqrt(1.25 * count)
    # Skewness and rounding move a limit by under 3, and so may the spacing of the floats.
    slack = 3 + np.spacing(count)
    np.testing.assert_allclose([low[0], high[0]], [count - half, count + half], 0, slack)


@pytest.mark.parametrize("counts", [[0, 0], COUNTS, [1e100]])
def test_intervals_nest_up_to_extreme_levels(counts):
    prediction = rs.predict_poisson(counts, ahead=3)
    ends = np.array([prediction.interval(level) for level in (1e-9, 0.5, 0.99, 1 - 1e-10)])
    assert (np.diff(ends[:, 0], axis=0) <= 0).all()
    assert (np.diff(ends[:, 1], axis=0) >= 0).all()


@pytest.mark.parametrize(
    ("counts", "options", "message"),
    [
        ([1, 2.5], {}, "position 1: 2.5 is not a whole number"),
        ([1, -2], {}, "position 1: -2 is negative"),
        ([1, None], {}, "position 1: the value is missing"),
        ([], {}, "at least 1 value"),
        ([0, 0], {"prior": (0, 1)}, "improper"),
        ([1], {"prior": (1, -1)}, "between 0 and"),
        ([1], {"prior": 3}, "two numbers"),
        ([1], {"ahead": 0}, "ahead must be at least 1"),
    ],
)
def test_bad_input_is_named(counts, options, message):
    with pytest.raises(ValueError, match=message):
        rs.predict_poisson(counts, **options)


@pytest.mark.parametrize(
    ("rates", "word"),
    [
        (np.linspace(2, 12, 100), "trend"),
        (np.tile(np.repeat([3, 12, 12, 3], 5), 5), "dependent"),
        (np.random.default_rng(2).gamma(2, 4, 100), "overdispersed"),
    ],
)
def test_a_wrong_model_draws_its_warning(rates, word):
    counts = np.random.default_rng(3).poisson(rates)
    assert word in " ".join(rs.predict_poisson(counts).warnings)


@pytest.mark.parametrize(("rate", "n"), [(0.03, 100), (0.3, 100), (4, 20), (1e6, 50)])
def test_sound_counts_seldom_draw_a_warning(rate, n):
    def warned(rng):
        return bool(rs.predict_poisson(rng.poisson(rate, n)).warnings)

    # Three tests at 0.5% each, and four standard errors of 500 runs.
    assert rs.simulate(warned, 500, rng=4).mean < 0.015 + 0.022
