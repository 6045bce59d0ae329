"""`predict_arch` as a user meets it."""

import numpy as np
import pytest
from scipy import signal, stats

import reprostat as rs

METHODS = ["usb", "sb", "rusb", "rsb"]


def arch_series(rng, n, first=0.2, second=0.15):
    """Returns, and the true σ of the one that follows them."""
    y = [0.0, 0.0]
    for shock in rng.standard_normal(100 + n).tolist():
        y.append(shock * (0.1 + first * y[-1] ** 2 + second * y[-2] ** 2) ** 0.5)
    return np.array(y[-n:]), (0.1 + first * y[-1] ** 2 + second * y[-2] ** 2) ** 0.5


Y = arch_series(np.random.default_rng(1), 300)[0]


def predict(data=Y, **options):
    return rs.predict_arch(data, **{"n_resamples": 199, "rng": 1} | options)


def limits(prediction):
    return np.array([*prediction.interval(), prediction.volatility.interval().high])


def fingerprint(method, seed):
    """The last of five return limits and of five volatility limits, and the fitted intercept."""
    rng = np.random.default_rng(seed)
    y = arch_series(rng, 150 * seed)[0]
    prediction = predict(y, method=method, ahead=5, n_reweightings=seed, rng=rng)
    return [*limits(prediction)[1:, -1], prediction.coefficients[0]]


# What `fingerprint` returned with the library of commit acce31c on PYTHONPATH, to 12 digits.
RELEASED = {
    ("usb", 1): [0.737823748945, 0.54112153852, 0.0760770191787],
    ("usb", 2): [0.792617623295, 0.476383050165, 0.128580088071],
    ("usb", 3): [0.704130061639, 0.416930297233, 0.109883372659],
    ("sb", 1): [0.908390118104, 0.575591898713, 0.0819031387584],
    ("sb", 2): [0.807373746096, 0.462077361334, 0.135513874074],
    ("sb", 3): [0.744930991076, 0.415882243511, 0.106216663766],
    ("rusb", 1): [0.73781855561, 0.541116610022, 0.0760720745484],
    ("rusb", 2): [0.792613750672, 0.476369042318, 0.128578342585],
    ("rusb", 3): [0.704126154758, 0.416919447995, 0.109881016113],
    ("rsb", 1): [0.908405566414, 0.575596321241, 0.0819008260133],
    ("rsb", 2): [0.807378826581, 0.462072503749, 0.135515421151],
    ("rsb", 3): [0.744932901337, 0.415881470569, 0.10621637697],
}


@pytest.mark.parametrize(("method", "seed"), RELEASED)
def test_a_seed_gives_what_it_gave_in_the_release(method, seed):
    # Sums may be added in another order. One different draw would move a limit far more.
    assert fingerprint(method, seed) == pytest.approx(RELEASED[method, seed], rel=1e-9)


def one_step_coverage(rng, n, first, second):
    y, sigma = arch_series(rng, n, first, second)
    prediction = predict(y, rng=rng)
    low, high, sigma_limit = limits(prediction)[:, 0]
    return np.ptp(stats.norm.cdf([low / sigma, high / sigma])), sigma <= sigma_limit


@pytest.mark.parametrize(("n", "first", "second"), [(100, 0.2, 0.15), (100, 0.5, 0), (300, 0, 0)])
def test_the_default_covers_within_two_points(n, first, second):
    study = rs.simulate(one_step_coverage, 400, rng=n, args=(n, first, second))
    assert abs(study.mean[0] - 0.95) < 0.02  # the promise; the standard error is at most 0.003


def test_volatility_falls_short_and_says_so():
    study = rs.simulate(one_step_coverage, 300, rng=2, args=(100, 0.5, 0))
    assert study.mean[1] + 4 * study.standard_error[1] < 0.95
    assert "cover less often" in predict().volatility.warnings[0]


def test_independent_normal_returns_give_the_normal_limits():
    y = np.random.default_rng(3).normal(5, 2, 5000)
    prediction = predict(y, n_resamples=3999)
    # Four standard errors of the quantile, from 5,000 values and 3,999 resamples, are 0.32.
    assert np.ravel(prediction.interval()) == pytest.approx([5 - 3.92, 5 + 3.92], abs=0.32)
    assert prediction.volatility.point == pytest.approx(2, rel=0.1)  # σ, where σ² would be 4


@pytest.mark.parametrize("method", METHODS)
def test_units_and_mean_carry_through(method):
    base = limits(predict(method=method, ahead=3))
    for unit in (1e-9, 1e9):
        np.testing.assert_allclose(limits(predict(Y * unit, method=method, ahead=3)), base * unit)
    moved = limits(predict(Y + 50, method=method, ahead=3))
    np.testing.assert_allclose(moved - [[50], [50], [0]], base)


def test_prices_become_simple_returns():
    prices = 100 * np.cumprod(np.r_[1, 1 + Y / 20])
    np.testing.assert_allclose(limits(predict(prices, prices=True)), limits(predict(Y / 20)))


def test_only_the_seed_decides():
    first = limits(predict(rng=5))
    assert np.array_equal(first, limits(predict(rng=np.random.default_rng(5))))
    assert not np.array_equal(first, limits(predict(rng=6)))


@pytest.mark.parametrize("method", METHODS)
def test_intervals_nest(method):
    prediction = predict(method=method, ahead=5)
    for target in (prediction, prediction.volatility):
        ends = np.array([target.interval(level) for level in (0.01, 0.2, 0.5, 0.9, 0.99)])
        assert (np.diff(ends[:, 0], axis=0) <= 0).all()
        assert (np.diff(ends[:, 1], axis=0) >= 0).all()


def test_one_sided_limits_are_the_ends_of_a_wider_interval():
    prediction = predict()
    low, high = prediction.interval(0.9)
    assert prediction.interval(0.95, side="upper").high == high
    assert prediction.interval(0.95, side="lower").low == low
    assert prediction.point == pytest.approx(Y.mean())


@pytest.mark.parametrize(("level", "needed"), [(0.99, 99), (0.999, 999), (0.975, 39)])
def test_too_few_resamples_for_the_level(level, needed):
    short = predict(n_resamples=needed - 1)
    for target in (short, short.volatility):
        with pytest.raises(ValueError, match=f"at least {needed} resamples"):
            target.interval(level)
    assert np.isfinite(predict(n_resamples=needed).interval(level)).all()


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (Y[:49], {}, "at least 50 values"),
        (np.r_[Y, np.nan], {}, "position 300: the value is missing"),
        (np.ones(60), {}, "constant"),
        (np.tile([1, -1], 30), {}, "squares are constant"),
        (np.tile([0, 1, 0, -1], 30), {"order": 3}, "too regular"),
        (np.tile(Y, 700), {}, "at most 200,000"),
        (Y, {"prices": True}, "not positive"),
        (1.01 ** np.arange(80), {"prices": True}, "constant rate"),
        (Y, {"method": "garch"}, "method must be one of"),
        (Y, {"method": "sb", "order": 2}, "chooses its own order"),
        (Y, {"method": "rsb", "order": 2}, "chooses its own order"),
        (Y, {"order": 31}, "at most 30"),
        (Y, {"order": 0}, "at least 1"),
        (Y, {"ahead": 0}, "at least 1"),
        (Y, {"n_resamples": 18}, "at least 19"),
        (Y, {"n_resamples": 10**9}, "at most 1,000,000"),
        (Y, {"n_resamples": 10**5, "ahead": 1000}, "at most 5,000 "),
        (np.tile(Y, 100), {"n_resamples": 10**5, "method": "rusb", "order": 90}, "too much time"),
        (Y, {"bandwidth": 0}, "between 0.1 and 100"),
        (Y, {"mean": np.nan}, "finite number"),
    ],
)
def test_bad_input_is_named(data, options, message):
    with pytest.raises(ValueError, match=message):
        predict(data, **options)


AWKWARD = {
    "growing": Y[:80] * 1.3 ** np.arange(80),
    "one spike": np.r_[Y[:100], 1e12, Y[100:]],
    "last spike": np.r_[Y, 1e4],
    "mostly zero": np.where(np.arange(300) % 97 == 40, Y, 0),
    "cauchy": np.random.default_rng(4).standard_cauchy(200),
}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_series_give_finite_limits(name, method):
    prediction = predict(AWKWARD[name], method=method, ahead=1000, bandwidth=0.1, n_resamples=39)
    assert np.isfinite(limits(prediction)).all()


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (100 * np.cumprod(1 + Y / 50), {}, "look like prices"),
        (signal.lfilter([1], [1, -0.6], Y), {}, "autocorrelated"),
        ((-1.05) ** np.arange(120) + Y[:120], {"order": 1}, "is explosive"),
        (np.r_[Y * np.exp(3 * np.sin(np.arange(300) / 15)), 0, 0], {"order": 1}, "are negative"),
        (Y[:60], {}, "fewer than 100"),
        (Y, {"method": "rusb"}, "discount large returns"),
    ],
)
def test_trouble_draws_a_warning(data, options, message):
    assert message in " ".join(predict(data, **options).warnings)


def test_sound_data_rarely_draw_a_warning():
    def warned(rng):
        return bool(predict(arch_series(rng, 200)[0], rng=rng).warnings)

    # About 1% are expected, and 5% is more than five standard errors above that.
    assert rs.simulate(warned, 200, rng=5).mean < 0.05


def test_an_interval_of_no_width_at_one_step_alone_is_named():
    from arch.data import sp500

    returns = sp500.load()["Adj Close"][:"2008-10-29"].pct_change().dropna()
    prediction = rs.predict_arch(returns.to_numpy(), ahead=3, rng=1)
    low, high = prediction.interval()
    assert (high > low).tolist() == [True, False, True]
    assert "negative square, first at step 2" in " ".join(prediction.warnings)
