import numpy as np
import pytest
from scipy import integrate, linalg, signal, stats

import reprostat as rs


def autoregression(rng, rho, n):
    shocks = np.random.default_rng(rng).normal(size=n)
    shocks[0] /= np.sqrt(1 - rho**2)
    return signal.lfilter([1], [1, -rho], shocks)


@pytest.mark.parametrize(("rho", "n"), [(0.3, 6), (0.95, 30)])
def test_against_kriging_with_dense_matrices(rho, n):
    x, ahead = 7 + autoregression(1, rho, n), 4
    prediction = rs.predict_ou(x, ahead=ahead)
    limit = prediction.interval(0.9, side="upper").high[-1]

    def weighted(r):
        factor = np.linalg.cholesky(linalg.toeplitz(r ** np.arange(n + ahead)))
        white, ones = np.linalg.solve(factor[:n, :n], np.c_[x, np.ones(n)]).T
        known, unknown = factor[-1, :n], factor[-1, n:]
        precision = ones @ ones
        mean = ones @ white / precision
        residuals = white - mean * ones
        squares = residuals @ residuals
        spread = unknown @ unknown + (1 - known @ ones) ** 2 / precision
        pivot = (limit - mean - known @ residuals) / np.sqrt(spread * squares / (n - 1))
        density = (precision * (squares / n) ** (n - 1)) ** -0.5 / np.diag(factor)[:n].prod()
        return density * (1 - r**2) ** (-1 / 3) * np.array([1, r, stats.t.cdf(pivot, n - 1)])

    total, first_moment, below = integrate.quad_vec(
        lambda angle: np.sin(angle) * weighted(np.cos(angle)), 1e-4, np.pi - 1e-4, epsrel=1e-6
    )[0]
    # The prior's cusp at a unit root limits 64 nodes to about four digits.
    assert below / total == pytest.approx(0.9, abs=1e-4)
    assert first_moment / total == pytest.approx(prediction.autocorrelation, abs=1e-4)


@pytest.mark.parametrize("rho", [0.0, 0.8, 0.95])
def test_coverage_is_within_two_points(rho):
    steps = np.arange(1, 6)

    def chance_of_covering(rng):
        x = autoregression(rng, rho, 100)
        interval = np.array(rs.predict_ou(x, ahead=5).interval())
        sd = np.sqrt((1 - rho ** (2 * steps)) / (1 - rho**2))
        return np.diff(stats.norm.cdf(interval, rho**steps * x[-1], sd), axis=0)[0]

    study = rs.simulate(chance_of_covering, 300, rng=2)
    assert (np.abs(study.mean - 0.95) < 0.02).all()


def test_a_long_series_gives_the_true_law():
    x = autoregression(3, 0.9, 10**6)
    steps = np.arange(1, 1001)
    true = stats.norm(0.9**steps * x[-1], np.sqrt((1 - 0.81**steps) / 0.19))
    # The estimated mean and spread move a limit with a standard error of about 0.015.
    found = rs.predict_ou(x, ahead=1000).interval()
    np.testing.assert_allclose(found, true.interval(0.95), atol=0.06)


@pytest.mark.parametrize(("origin", "unit"), [(1e6, 1), (0, 1e-80), (0, -1e80)])
def test_a_change_of_units(origin, unit):
    x = autoregression(4, 0.7, 60)
    moved = np.array(rs.predict_ou(origin + unit * x, ahead=5).interval())
    # An origin of a million costs six of the sixteen digits.
    restored = np.sort((moved - origin) / unit, axis=0)
    np.testing.assert_allclose(restored, rs.predict_ou(x, ahead=5).interval(), atol=1e-8)


@pytest.mark.parametrize(
    "x",
    [[1, 3, 2, 5, 4], np.arange(500), [0, 1] * 50, [0] * 40 + [1], 2.0 ** np.arange(60)],
    ids=["shortest", "line", "alternating", "jump", "explosive"],
)
def test_awkward_series_give_nested_finite_intervals(x):
    prediction = rs.predict_ou(x, ahead=30)
    ends = np.array([prediction.interval(level) for level in (0.01, 0.5, 0.95, 1 - 1e-10)])
    assert np.isfinite(ends).all()
    assert (np.diff(ends[:, 0], axis=0) < 0).all()
    assert (np.diff(ends[:, 1], axis=0) > 0).all()
    np.testing.assert_allclose(prediction.cdf(ends[2, 1]), 0.975, atol=1e-6)
    assert prediction.warnings


@pytest.mark.parametrize(
    ("x", "message"),
    [([1, 2, 3, 4], "at least 5"), ([2] * 9, "constant"), ([1, 2, np.nan, 4, 5], "missing")],
)
def test_bad_input_is_named(x, message):
    with pytest.raises(ValueError, match=message):
        rs.predict_ou(x)


NOISE = np.random.default_rng(5).normal(size=300)


@pytest.mark.parametrize(
    ("x", "ahead", "words"),
    [
        (NOISE.cumsum(), 1, "no clear mean reversion"),
        (autoregression(6, -0.5, 200), 1, "negative"),
        (NOISE + np.linspace(0, 4, 300), 1, "trend"),
        (signal.lfilter([1], [1, -1.2, 0.6], NOISE), 1, "dependent"),
        (signal.lfilter([1], [1, -0.5], np.exp(NOISE)), 1, "not normal"),
        (NOISE[:12], 1, "only 12 values"),
        (signal.lfilter([1], [1, -0.93], NOISE), 200, "half its length"),
    ],
)
def test_a_wrong_model_draws_its_warning(x, ahead, words):
    assert words in " ".join(rs.predict_ou(x, ahead=ahead).warnings)


@pytest.mark.parametrize(("rho", "n"), [(0.0, 50), (0.6, 100), (0.9, 500)])
def test_sound_series_seldom_draw_a_warning(rho, n):
    def warned(rng):
        return bool(rs.predict_ou(autoregression(rng, rho, n)).warnings)

    # The tests' levels add to about 2%; then four standard errors of 300 runs.
    assert rs.simulate(warned, 300, rng=7).mean < 0.02 + 0.033
