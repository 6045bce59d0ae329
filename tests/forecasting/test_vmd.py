import numpy as np
import pytest
from vmdpy import VMD

from reprostat.forecasting import vmd

TIME = np.arange(201) + 0.5
# Whole numbers of half cycles, so that mirroring leaves each tone pure.
TONES = np.cos(np.pi * np.outer([12, 70, 140], TIME) / 201) * [[2], [1], [0.5]]


@pytest.mark.parametrize("tau", [0, 0.5])
def test_agrees_with_vmdpy_sweep_for_sweep(tau):
    series = TONES.sum(axis=0)[:200] + np.random.default_rng(1).normal(0, 0.2, 200)
    modes, _, centres = VMD(series, 2000, tau, 3, False, 1, 1e-7)
    ours = vmd(series, 3, tau=tau, tol=1e-300, max_iter=len(centres) - 1)
    assert ours.frequencies == pytest.approx(centres[-1], abs=1e-9)  # rounding only
    # vmdpy fills the empty Nyquist bin from its neighbour, which adds an alternating term.
    gap = ours.modes - modes
    assert np.abs(gap[:, 1:] + gap[:, :-1]).max() < 1e-9


@pytest.mark.parametrize("unit", [1e-30, 1, 1e30])
def test_recovers_pure_tones_from_an_odd_length_in_any_units(unit):
    found = vmd(unit * TONES.sum(axis=0), 3, tol=1e-16)
    assert found.converged
    assert found.modes / unit == pytest.approx(TONES, abs=1e-6)  # 100 times the root of tol


def test_says_when_it_stops_early():
    assert "stopped at max_iter" in repr(vmd(TONES[0], 2, max_iter=1))


@pytest.mark.parametrize(
    "options", [{"n_modes": 0}, {"n_modes": 101}, {"alpha": 0}, {"tau": 4}, {"tol": np.nan}]
)
def test_bad_options_are_named(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        vmd(TONES[0], **{"n_modes": 2} | options)
