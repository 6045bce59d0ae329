import re

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats

from reprostat.sampling import (
    RunCountDistribution,
    count_runs_until,
    fit_binary_markov,
    generalized_binomial,
    lookback_runs,
)

SECOND_ORDER = [0.5, 0.4, 0.8, 0.7]
RULE = {"counted": 1, "length": 2, "lookback": 4, "stop": 2}


def chains(success, start, shape, generator):
    history, trials = np.full(shape[0], start), np.empty(shape, int)
    for step in range(shape[1]):
        trials[:, step] = generator.random(shape[0]) < np.take(success, history)
        history = (2 * history + trials[:, step]) % len(success)
    return trials


@pytest.mark.parametrize(("length", "lookback"), [(1, 0), (3, 0), (3, 1), (3, 2), (2, 5)])
def test_runs_match_a_regular_expression(length, lookback):
    trials = np.random.default_rng(1).random(400) < 0.7
    text = "".join(map(str, trials.astype(int)))
    pattern = f"(?=1{{{length}}}).{{1,{lookback + 1}}}"
    expected = [match.start() for match in re.finditer(pattern, text)]
    assert lookback_runs(trials, length=length, lookback=lookback).tolist() == expected


@pytest.mark.parametrize("start", [0, 2])
def test_the_law_matches_simulated_chains(start):
    # Both conditions of the paper's theorem fail here.
    law = RunCountDistribution(SECOND_ORDER, **RULE, start=start)
    trials = chains(SECOND_ORDER, start, (3000, 120), np.random.default_rng(start))
    counts = np.array([count_runs_until(row, **RULE) for row in trials])
    for sample in (counts, law.rvs(3000, rng=1)):
        observed = np.bincount(np.minimum(sample, 11))[4:]
        expected = 3000 * np.append(law.pmf(np.arange(4, 11)), 1 - law.cdf(10))
        assert stats.chisquare(observed, expected).pvalue > 0.001


def test_blocked_trials_add_a_binomial_count():
    law = RunCountDistribution(0.3, counted=1, length=1, lookback=5, stop=4)
    exact, counts = stats.binom(15, 0.3, loc=4), np.arange(-1, 25)
    assert law.pmf(counts) == pytest.approx(exact.pmf(counts))
    assert (law.mean(), law.var()) == pytest.approx((exact.mean(), exact.var()))
    assert law.ppf([0.025, 0.975]).tolist() == exact.ppf([0.025, 0.975]).tolist()
    assert law.cdf(np.uint8(255)) == pytest.approx(1)
    assert law.pgf(0.6) == pytest.approx(0.6**4 * (0.7 + 0.3 * 0.6) ** 15)


def test_moments_match_the_probabilities():
    law, counts = RunCountDistribution(SECOND_ORDER, **RULE), np.arange(200)
    chances = law.pmf(counts)
    assert (chances.sum(), chances @ counts) == pytest.approx((1, law.mean()))
    assert chances @ (counts - law.mean()) ** 2 == pytest.approx(law.var())


def test_the_generalized_binomial_joins_two_scipy_laws():
    counts = np.arange(12)
    assert generalized_binomial(0.3, 8, 1).pmf(counts) == pytest.approx(
        stats.binom.pmf(counts, 8, 0.3)
    )
    assert generalized_binomial(0.3, 8, 12).pmf(counts) == pytest.approx(
        stats.nbinom.pmf(counts, 8, 0.7)
    )
    assert generalized_binomial(0.3, 0, 4).pmf(0) == 1


def test_the_fit_matches_a_saturated_logistic_regression():
    trials = chains(SECOND_ORDER, 0, (1, 3000), np.random.default_rng(3))[0]
    fit = fit_binary_markov(trials, 2)
    logit = sm.Logit(trials[2:], np.eye(4)[2 * trials[:-2] + trials[1:-1]]).fit(disp=0)
    assert fit.success == pytest.approx(logit.predict(np.eye(4)))
    assert fit.log_likelihood == pytest.approx(logit.llf)
    assert fit.standard_error == pytest.approx(logit.bse * fit.success * (1 - fit.success))
    assert fit_binary_markov(trials, 0).success == pytest.approx([trials.mean()])


BACKWARDS = pd.Series([True, False, True], pd.date_range("2020-01-01", periods=3)[::-1])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: lookback_runs([0, 2], length=1, lookback=0), "position 1: 2 is neither 0 nor 1"),
        (lambda: lookback_runs([1, None], length=1, lookback=0), "missing"),
        (lambda: lookback_runs([True, None], length=1, lookback=0), "1: the value is missing"),
        (lambda: lookback_runs(BACKWARDS, length=1, lookback=0), "not in time order"),
        (lambda: lookback_runs([1], length=1, lookback=-1), "lookback must be at least 0"),
        (lambda: count_runs_until([1, 1], **RULE), "fewer than stop=2"),
        (lambda: fit_binary_markov([0, 0, 1, 0], 2), "history 10"),
        (lambda: RunCountDistribution([0.5] * 3, **RULE), "1, 2, 4, 8"),
        (lambda: RunCountDistribution([0.5, 1], **RULE), "strictly between"),
        (lambda: RunCountDistribution(0.5, **RULE | {"counted": 3}), "counted must be at most 2"),
        (lambda: RunCountDistribution(0.5, **RULE, start=1), "start must be at most 0"),
        (lambda: RunCountDistribution(0.5, **RULE | {"stop": 10**6}), "100,000 states"),
        (lambda: RunCountDistribution(0.001, **RULE | {"length": 8}), "too rare"),
        (lambda: RunCountDistribution(0.5, **RULE).pmf(2.5), "whole number"),
        (lambda: RunCountDistribution(0.5, **RULE).ppf(95.0), "between 0 and 1"),
        (lambda: RunCountDistribution(0.5, **RULE).ppf(1 - 1e-12), "1e-08 below 1"),
        (lambda: RunCountDistribution(0.5, **RULE | {"length": 20}).ppf(0.5), "out of reach"),
        (lambda: generalized_binomial(1.5, 2, 2), "p must lie between"),
    ],
)
def test_bad_input_names_the_cause(call, message):
    with pytest.raises(ValueError, match=message):
        call()
