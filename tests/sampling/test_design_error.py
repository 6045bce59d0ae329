"""The designs and their errors, against textbook variances and plain loops."""

from itertools import combinations, permutations

import numpy as np
import pytest

from reprostat import sampling as sm

Y = np.array([3.0, 5, 6, 8, 9, 11, 12, 15, 17, 24])
X = np.array([2.0, 3, 5, 4, 6, 8, 7, 9, 12, 13])
RESPONDS = np.array([1, 1, 0, 0, 0, 1, 1, 1, 0, 0], bool)
STRATA = np.repeat(["a", "b"], 5)
# Enumeration differs from a closed form only by the rounding of sums.
ROUNDING = 1e-10


def mean_of_y(samples):
    return samples.weights @ Y


def test_two_phases_each_have_the_textbook_variance():
    def both(s):
        return {"second": s.weights @ Y, "first": s.first_phase @ Y}

    result = sm.design_error(both, sm.SimpleRandomSampling(10, 3, first_phase=6), Y.mean())
    expected = (1 / np.array([3, 6]) - 1 / 10) * Y.var(ddof=1)
    assert result.mse.to_numpy() == pytest.approx(expected, rel=ROUNDING)
    assert result.exact
    assert not result.mse_error.any()


def test_full_follow_up_is_stratified_sampling():
    design = sm.FollowUpSampling(RESPONDS, {"a": 2, "b": 3}, k=1, strata=STRATA)
    expected = ((1 / 2 - 1 / 5) * Y[:5].var(ddof=1) + (1 / 3 - 1 / 5) * Y[5:].var(ddof=1)) / 4
    assert sm.design_error(mean_of_y, design, Y.mean()).mse == pytest.approx(expected, rel=ROUNDING)


def test_inverse_sampling_matches_every_order_of_drawing():
    out = np.array([0, 1, 0, 1, 0, 1], bool)
    means = [
        Y[list(order[: np.flatnonzero(out[list(order)])[1] + 1])].mean()
        for order in permutations(range(6))
    ]
    result = sm.design_error(lambda s: s.weights @ Y[:6], sm.InverseSampling(out, stop=2), 0)
    assert (result.mean, result.variance) == pytest.approx(
        (np.mean(means), np.var(means)), rel=ROUNDING
    )


@pytest.mark.parametrize(
    "design",
    [
        sm.SimpleRandomSampling(10, 4),
        sm.SimpleRandomSampling(10, 3, first_phase=6),
        sm.FollowUpSampling(RESPONDS, 3, k=2, strata=STRATA),
        sm.InverseSampling(~RESPONDS, stop=3),
    ],
)
def test_simulation_agrees_with_enumeration(design):
    def statistic(s):
        return (s.weights @ Y) * (s.first_phase @ X)

    exact = sm.design_error(statistic, design, 70)
    drawn = sm.design_error(statistic, design, 70, max_exact=design.count - 1, rng=1)
    assert not drawn.exact
    assert abs(drawn.bias - exact.bias) < 4 * drawn.bias_error
    assert abs(drawn.mse - exact.mse) < 4 * drawn.mse_error
    assert sum(len(s.weights) for _, s in design._enumerate()) == design.count


def test_baselines_match_a_loop_with_polyfit():
    def both(s):
        return {
            "ratio": sm.ratio_estimate(Y, X, X.mean(), weights=s.weights),
            "regression": sm.regression_estimate(Y, X, X.mean(), weights=s.weights),
        }

    looped = [
        (Y[u].sum() / X[u].sum() * X.mean(), np.polyval(np.polyfit(X[u], Y[u], 1), X.mean()))
        for u in map(list, combinations(range(10), 4))
    ]
    result = sm.design_error(both, sm.SimpleRandomSampling(10, 4), Y.mean())
    expected = np.mean((np.array(looped) - Y.mean()) ** 2, axis=0)
    assert result.mse.to_numpy() == pytest.approx(expected, rel=ROUNDING)


SIMPLE = sm.SimpleRandomSampling(10, 2)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: sm.SimpleRandomSampling(5, 6), "n must be at most 5"),
        (lambda: sm.SimpleRandomSampling(9, 4, first_phase=3), "first_phase must be at least 4"),
        (lambda: sm.FollowUpSampling(RESPONDS, 3, k=0.5), "k must be at least 1"),
        (lambda: sm.FollowUpSampling(RESPONDS, {"a": 2}, k=2, strata=STRATA), "stratum 'b'"),
        (lambda: sm.FollowUpSampling([1, 0], 1, k=2), "True and False"),
        (lambda: sm.InverseSampling(RESPONDS, stop=6), "only 5 units"),
        (lambda: sm.design_error(lambda s: 1.0, SIMPLE, 0), "one number for each sample"),
        (lambda: sm.design_error(lambda s: mean_of_y(s) * np.nan, SIMPLE, 0), "not finite"),
        (lambda: sm.design_error(mean_of_y, "simple", 0), "must be a Design"),
        (lambda: sm.ratio_estimate(Y, X[:3], 5), "x has shape"),
        (lambda: sm.ratio_estimate(Y, -X, 5), "positive means"),
        (lambda: sm.ratio_estimate([1, np.nan], [1, 2], 5), "y is missing"),
        (lambda: sm.ratio_estimate([1, "a"], [1, 2], 5), "not a number"),
        (lambda: sm.ratio_estimate(Y, X, np.inf), "x_mean must be a finite"),
        (lambda: sm.ratio_estimate(Y, X, 5, weights=-X), "not negative"),
        (lambda: sm.regression_estimate(Y, np.full(10, 0.1), 5), "x is constant"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
