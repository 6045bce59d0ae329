import numpy as np
import pytest

from reprostat.forecasting import network_forecast

WAVE = 50 + 10 * np.sin(0.5 * np.arange(206))


def test_continues_a_wave():
    forecast = network_forecast(WAVE[:200], ahead=6, n_networks=3, rng=1)
    # Being one step out of phase would cost up to 5, so allow a tenth of that.
    assert forecast == pytest.approx(WAVE[200:], abs=0.5)


def test_the_seed_decides_the_forecast():
    first, again, other = (network_forecast(WAVE, lags=2, n_networks=1, rng=s) for s in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize(
    ("data", "options", "cause"),
    [
        (np.ones(30), {}, "constant"),
        (WAVE[:20], {"lags": 12}, "at least 26"),
        (WAVE, {"n_networks": 0}, "n_networks"),
        (WAVE, {"ahead": 0}, "ahead"),
    ],
)
def test_bad_input(data, options, cause):
    with pytest.raises(ValueError, match=cause):
        network_forecast(data, **options)
