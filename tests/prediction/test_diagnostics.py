import functools

import numpy as np
import pytest
from scipy import signal, stats

import reprostat as rs

SOUND = {
    "normal": (functools.partial(rs.predict_normal, sd=1), stats.norm()),
    "lognormal": (rs.predict_lognormal, stats.lognorm(1)),
    "squared": (functools.partial(rs.predict_squared_deviation, mean=0), stats.norm()),
    "weibull": (functools.partial(rs.predict_weibull, shape=2), stats.weibull_min(2)),
    "inverse-gaussian": (rs.predict_inverse_gaussian, stats.invgauss(1)),
    "gamma": (rs.predict_gamma, stats.gamma(0.5)),
    "records": (
        functools.partial(rs.predict_weibull_records, prior=(1, 1, 2, 1)),
        stats.weibull_min(2),
    ),
}
NOISE = np.random.default_rng(1).normal(size=200)


@pytest.mark.parametrize("name", SOUND)
def test_sound_data_seldom_draw_a_warning(name):
    method, law = SOUND[name]
    alarms = sum(bool(method(x).warnings) for x in law.rvs((300, 60), random_state=2))
    # The levels of a method's checks add up to 2.5% at most.
    assert stats.binomtest(alarms, 300, 0.025, alternative="greater").pvalue > 1e-3


@pytest.mark.parametrize(
    ("fit", "message"),
    [
        (lambda: rs.predict_normal(NOISE + np.arange(200) / 50), "trend upwards"),
        (lambda: rs.predict_distribution_free(signal.lfilter([1], [1, 0.6], NOISE)), "dependent"),
        (lambda: rs.predict_normal(np.exp(NOISE)), "poor fit"),
        (lambda: rs.predict_exponential(10 + NOISE), "poor fit"),
        (lambda: rs.predict_gamma(np.exp(2 * NOISE)), "poor fit"),
        (lambda: rs.predict_inverse_gaussian(NOISE**2), "poor fit"),
        (lambda: rs.predict_normal(NOISE, sd=2), "far from 2"),
        (lambda: rs.predict_squared_deviation(NOISE, mean=1), "from the given one"),
        (lambda: rs.predict_weibull_records(10 + NOISE + np.arange(200) / 5), "points to a trend"),
        (lambda: rs.predict_gumbel_records(-np.arange(20.0)), "has a trend"),
        (lambda: rs.predict_normal([1, 2, None, 4]), "Dropped 1 missing value."),
    ],
)
def test_a_contradiction_draws_its_warning(fit, message):
    prediction = fit()
    assert message in " ".join(prediction.warnings)
    assert message in prediction._repr_html_()
