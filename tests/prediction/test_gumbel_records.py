import itertools

import numpy as np
import pytest
from scipy import special, stats

import reprostat as rs
from reprostat import predict_gumbel_records

RECORDS = np.array([8.1, 6.3, 5.9, 4.8])
PRIORS = ["exact", "jeffreys", "reference"]
# The quadratures aim at 1e-11; this leaves room for the root searches built on them.
QUADRATURE = 1e-8


@pytest.mark.parametrize("count", [2, 5, 300])
@pytest.mark.parametrize(("prior", "lost"), [("exact", 1), ("jeffreys", 0)])
def test_next_record_has_the_lomax_law(count, prior, lost):
    records = -np.log(np.random.default_rng(count).exponential(size=count).cumsum())
    fall = stats.lomax(count - lost, scale=records.mean() - records[-1])
    prediction = predict_gumbel_records(records, prior=prior)
    limits = np.ravel([*prediction.interval(0.9), *prediction.hpd_interval(0.9)])
    assert records[-1] - limits == pytest.approx(fall.ppf([0.95, 0.05, 0.9, 0]), rel=QUADRATURE)
    assert prediction.cdf(records[-1] - 0.01)[0] == pytest.approx(fall.sf(0.01), rel=QUADRATURE)


def reference_cdf_on_a_grid(records, value, step):
    """Likelihood times prior times equation (8), summed over log θ and the last log hazard."""
    k, last = len(records), records[-1]
    spread = (records - last).sum()
    theta = np.exp(np.arange(-16, 5, 0.05))[:, None] / spread
    hazard = np.exp(np.arange(-14, 5, 0.05))
    q1 = np.log(hazard) + theta * last - special.digamma(k + 1)
    mass = (theta * hazard) ** k * np.exp(-theta * spread - hazard)
    mass /= np.sqrt(q1**2 + special.polygamma(1, k + 1) + 1)
    growth = np.expm1(np.minimum(theta * (last - value), 500))
    return (mass * special.gammaincc(step, hazard * growth)).sum() / mass.sum()


@pytest.mark.parametrize(
    ("records", "step"), [(RECORDS, 1), (RECORDS - 30, 3), (RECORDS[:2], 2), (RECORDS + 50, 12)]
)
def test_reference_prior_against_a_grid(records, step):
    prediction = predict_gumbel_records(records, prior="reference", ahead=step)
    low = prediction.interval(0.9).low[-1]
    assert reference_cdf_on_a_grid(records, low, step) == pytest.approx(0.05, rel=QUADRATURE)
    assert prediction.cdf(low)[-1] == pytest.approx(0.05, rel=QUADRATURE)


def test_exact_prior_covers_a_later_record():
    rng = np.random.default_rng(1)
    paths = 3 - 2 * np.log(rng.exponential(size=(40_000, 6)).cumsum(axis=1))
    # Limits move with location and scale, so one fit with a spread of 1 serves every path.
    standard = predict_gumbel_records([0.75, 0.25, 0], ahead=3)
    scaled = (paths[:, 5] - paths[:, 2]) / (paths[:, :3] - paths[:, [2]]).sum(axis=1)
    for low, high in (standard.interval(0.9), standard.hpd_interval(0.9)):
        hits = int(((low[2] < scaled) & (scaled < high[2])).sum())
        assert stats.binomtest(hits, len(paths), 0.9).pvalue > 0.001


@pytest.mark.parametrize("prior", PRIORS)
def test_hpd_ends_have_equal_density(prior):
    prediction = predict_gumbel_records(RECORDS, ahead=3, prior=prior)
    ends = [end[2] for end in prediction.hpd_interval(0.8)]
    below, above = (np.array([prediction.cdf(x + h)[2] for x in ends]) for h in (-1e-4, 1e-4))
    # Central differences of step 1e-4, and a minimiser good to the root of its input's error.
    assert (above - below)[0] == pytest.approx((above - below)[1], rel=1e-4)
    assert np.diff(above + below)[0] / 2 == pytest.approx(0.8, abs=1e-6)


@pytest.mark.parametrize("prior", PRIORS)
def test_units_and_direction(prior):
    plain = predict_gumbel_records(RECORDS, prior=prior)
    for unit in (1e-80, 1e80):
        scaled = predict_gumbel_records(RECORDS * unit, prior=prior)
        assert scaled.point / unit == pytest.approx(plain.point, rel=QUADRATURE)
    mirrored = predict_gumbel_records(-RECORDS, prior=prior, upper=True)
    assert -np.ravel(mirrored.interval())[::-1] == pytest.approx(np.ravel(plain.interval()))
    assert -np.ravel(mirrored.hpd_interval())[::-1] == pytest.approx(np.ravel(plain.hpd_interval()))
    assert mirrored.cdf(-4) == pytest.approx(1 - plain.cdf(4))
    assert mirrored.interval(side="upper").low[0] == -4.8
    assert [plain.cdf(value)[0] for value in (-1e308, 4.8, 9)] == pytest.approx([0, 1, 1])


@pytest.mark.parametrize("offset", [-1e9, 1e9])
@pytest.mark.parametrize("prior", ["exact", "reference"])
def test_a_distant_origin_gives_the_exact_answer(prior, offset):
    shifted = predict_gumbel_records(RECORDS + offset, prior=prior).point - offset
    # Doubles near 1e9 are 1e-7 apart.
    assert shifted == pytest.approx(predict_gumbel_records(RECORDS).point, abs=1e-6)


@pytest.mark.parametrize("prior", PRIORS)
@pytest.mark.parametrize("records", [[1e12 + 1, 1e12], np.linspace(5, -5, 400)])
def test_limits_nest(prior, records):
    prediction = predict_gumbel_records(records, ahead=2, prior=prior)
    for method in (prediction.interval, prediction.hpd_interval):
        nested = [method(level) for level in (0.5, 0.999, 1 - 1e-10)]
        for inner, outer in itertools.pairwise(nested):
            assert np.all((outer.low <= inner.low) & (inner.low <= inner.high))
            assert np.all((inner.high <= outer.high) & (outer.high <= records[-1]))


def test_a_series_gives_its_strict_records():
    prediction = predict_gumbel_records([8.1, 9.4, 6.3, 6.3, 5.9, 7, 4.8, 4.8])
    assert prediction.records.tolist() == RECORDS.tolist()
    assert (prediction.method, prediction.n, prediction.coverage) == ("gumbel-records", 4, "exact")
    assert predict_gumbel_records(RECORDS, prior="jeffreys").coverage == "bayesian"


def test_warnings():
    noise = np.random.default_rng(2).gumbel(size=400)
    assert predict_gumbel_records(noise).warnings == ()
    assert "poor fit" in predict_gumbel_records(noise, upper=True).warnings[0]
    assert "trend" in predict_gumbel_records(noise - np.arange(400) / 10).warnings[0]
    emissions = rs.data.load("us-sulfur-dioxide")["so2_million_short_tons"]
    assert "All 19 values are records" in predict_gumbel_records(emissions).warnings[0]


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        ([1, 2, 3], {}, "at least 2 lower records, but got 1"),
        ([3], {"prior": "reference"}, "improper"),
        ([3, 2], {"upper": True, "prior": "jeffreys"}, "at least 2 upper records"),
        ([2, 2, 2], {}, "constant"),
        ([3, np.nan, 1], {}, "position 1: the value is missing"),
        ([3, -np.inf], {}, "not finite"),
        ([3, "x"], {}, "not a number"),
        ([3, 2], {"prior": "flat"}, "exact, jeffreys, reference"),
        ([3, 2], {"ahead": 0}, "ahead must be at least 1"),
    ],
)
def test_bad_input(data, options, message):
    with pytest.raises(ValueError, match=message):
        predict_gumbel_records(data, **options)
