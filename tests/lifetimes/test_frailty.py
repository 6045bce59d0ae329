import numpy as np
import pytest
from scipy import special, stats

from reprostat.lifetimes import (
    WEIBULL,
    CompoundNegativeBinomial,
    CompoundPoisson,
    GammaFrailty,
    SharedFrailty,
    fit_distribution,
    idb,
    simulate_pairs,
)

TIMES = np.array([[0.3, 1.2], [0.8, 0.1], [2.0, 0.5], [1.5, 1.7]])
CENSORED = np.array([[0, 0], [0, 1], [1, 0], [1, 1]], bool)
X = np.array([0.5, -1, 0, 2])


def series(count, shape, rate, s, power):
    """E[Z^power exp(-s Z)], by summing over the number of gamma terms."""
    n = np.arange(400)[:, None]
    given = special.poch(n * shape, power) * (1 + s / rate) ** (-n * shape) / (rate + s) ** power
    return (count.pmf(n) * given).sum(axis=0)


@pytest.mark.parametrize(
    ("frailty", "params", "count", "shape", "rate"),
    [
        ("poisson", [2.5, 0.8], stats.poisson(2.5), 0.8, 2.0),
        ("geometric", [0.2, 0.5], stats.nbinom(1, 0.2), 0.5, 2.0),
        ("gamma", [0.5], stats.randint(1, 2), 2.0, 2.0),
    ],
)
def test_likelihood_matches_the_series(frailty, params, count, shape, rate):
    laws, risk = idb([2, 1], [0.5, 3], [1, 0.2]), np.exp(0.4 * X)
    hazards = np.where(CENSORED, 1, risk[:, None] * laws.pdf(TIMES) / laws.sf(TIMES))
    s = -risk * laws.logsf(TIMES).sum(axis=1)
    expected = np.log(hazards.prod(axis=1) * series(count, shape, rate, s, (~CENSORED).sum(axis=1)))
    model = SharedFrailty(
        TIMES,
        censored=CENSORED,
        covariates={"x": X},
        baseline="idb",
        frailty=frailty,
        common_baseline=False,
    )
    point = np.array([2, 0.5, 1, 1, 3, 0.2, *params, 0.4])
    np.testing.assert_allclose(model.log_likelihood(*point), expected, rtol=1e-10)  # rounding
    rows = model.log_likelihood(*np.array([point / 2, point]).T[..., None])
    np.testing.assert_allclose(rows[1], expected, rtol=1e-10)


@pytest.mark.parametrize(
    "law", [CompoundPoisson(2, 0.7), CompoundNegativeBinomial(0.4, 0.6, 3), GammaFrailty(0.8)]
)
def test_draws_match_the_formulas(law):
    z = law.rvs(100_000, rng=1)
    tilted = np.exp(-z) * z ** np.arange(3)[:, None]
    expected = [1, law.variance, law.cure_fraction, law.laplace(1)]
    for values, truth in zip([z, (z - 1) ** 2, z == 0, tilted[0]], expected, strict=True):
        assert abs(values.mean() - truth) <= 4 * stats.sem(values.astype(float))
    m0, m1, m2 = tilted.reshape(3, 20, -1).mean(axis=2)
    ratios = m0 * m2 / m1**2
    assert abs(ratios.mean() - law.cross_ratio(1)) < 4 * stats.sem(ratios)


def test_compound_laws_are_stable_at_their_limits():
    # The limits are no frailty and an exponential frailty; the gap is of order 1e-12.
    assert CompoundPoisson(1e12, 1).laplace(3) == pytest.approx(np.exp(-3), rel=1e-9)
    assert CompoundNegativeBinomial(1e-12, 1).laplace(3) == pytest.approx(1 / 4, rel=1e-9)


def test_fit_recovers_a_censored_simulation():
    rng = np.random.default_rng(1)
    x = rng.standard_normal(1500)
    lives = simulate_pairs([WEIBULL(1.5, 2)] * 2, CompoundPoisson(2, 1), np.exp(0.5 * x), rng=rng)
    fit = SharedFrailty(
        np.minimum(lives, 8), censored=lives > 8, covariates={"x": x}, frailty="poisson"
    ).fit()
    for name, truth in zip(fit.params, [1.5, 2, 2, 1, 0.5], strict=True):
        assert abs(fit.params[name] - truth) < 4 * fit.standard_errors[name]


def test_no_frailty_is_an_ordinary_fit():
    paired = SharedFrailty(TIMES, censored=CENSORED, frailty="none").fit()
    pooled = fit_distribution(TIMES.ravel(), WEIBULL, censored=CENSORED.ravel())
    assert paired.params == pytest.approx(pooled.params, rel=1e-5)  # the optimiser's tolerance


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: SharedFrailty([1, 2, 3]), "two columns"),
        (lambda: SharedFrailty(-TIMES), "not positive"),
        (lambda: SharedFrailty(TIMES * [1, np.inf]), "not finite"),
        (lambda: SharedFrailty(TIMES * [1, np.nan]), "missing"),
        (lambda: SharedFrailty(TIMES, censored=[True]), "True or False"),
        (lambda: SharedFrailty(TIMES, covariates={"x": [1, 2]}), "4 pairs"),
        (lambda: SharedFrailty(TIMES, covariates={"x": list("abcd")}), "x: .*not a number"),
        (lambda: SharedFrailty(TIMES, covariates={"x": X, "y": 1 - X}), "collinear"),
        (lambda: SharedFrailty(TIMES, covariates={"shape": X}), "rename"),
        (lambda: SharedFrailty(TIMES, frailty="stable"), "must be one of"),
        (lambda: SharedFrailty(TIMES, censored=TIMES > 0).fit(), "at least 4 events"),
        (lambda: CompoundNegativeBinomial(1.5, 1), "p must lie"),
        (lambda: GammaFrailty(1).laplace(-1), "negative"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ValueError, match=message):
        call()
