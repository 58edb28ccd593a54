"""A small input must not ask for much memory: it is made cheap, or refused first."""

import tracemalloc

import numpy as np
import pandas as pd
import pytest

import blx
from blx import bands
from blx._model import gaps
from blx._model.model import HISTORY
from blx.sliders import Slider

NOISE = np.random.default_rng(0).normal(size=100)


def peak_megabytes(call):
    tracemalloc.start()
    try:
        call()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("after", [1, 50])
def test_a_spectrum_is_fitted_to_the_fuller_side_of_a_huge_gap(after):
    before, later = NOISE[:40], 100 * NOISE[-after:]
    z = np.r_[before, np.full(1_000_000, np.nan), later]
    alone = bands.estimate(later if after > 40 else before)
    assert np.array_equal(bands.estimate(z)[1], alone[1])


def test_values_too_far_apart_for_any_spectrum_are_refused():
    with pytest.raises(ValueError, match="No two values are within"):
        bands.estimate(np.r_[1, np.full(HISTORY, np.nan), 2])


def test_a_few_values_are_not_fitted_with_every_harmonic_of_a_long_cycle():
    z = np.r_[NOISE[:50], np.full(30_000, np.nan), NOISE[50:]]
    series = pd.Series(z, pd.date_range("2020", periods=len(z), freq="4s"))
    assert peak_megabytes(lambda: blx.forecast(series, 1)) < 100


def test_too_many_unknowns_are_refused(monkeypatch):
    monkeypatch.setattr(gaps, "MAX_UNKNOWNS", 99)
    with pytest.raises(ValueError, match="The gaps would hold 100 numbers"):
        blx.fill(np.r_[NOISE, np.full(100, np.nan), NOISE])


def test_a_table_of_too_many_levels_is_refused():
    with pytest.raises(ValueError, match="fewer levels"):
        blx.forecast(np.arange(20), 2000, levels=np.linspace(1, 99, 60_000))
    with pytest.raises(ValueError, match="fewer levels"):
        blx.fill(np.arange(200_000), levels=np.linspace(1, 99, 1000))


@pytest.mark.parametrize("huge", [range(10**12), np.broadcast_to(1, (10**10, 91))])
@pytest.mark.parametrize(
    "function", [blx.smooth, blx.paper.moving_mean, blx.operators.basis, bands.estimate]
)
def test_a_range_or_a_view_is_measured_before_it_is_copied(function, huge):
    with pytest.raises(ValueError, match="over the limit"):
        function(huge)


def test_a_slider_of_endless_values_is_refused():
    with pytest.raises(ValueError, match="give it fewer"):
        Slider("N", range(10**12), 0)
