"""``kernel=``: one's own covariance, in place of the built-in bands."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import toeplitz

import blx
from blx import plots

from .support import remarks

RATE = 8000
BAND = blx.core.band(900, 1300, rate=RATE)


def sound(seed, length=120):
    """Forty tones within the band, and a little hiss."""
    rng, time = np.random.default_rng(seed), np.arange(length) / RATE
    angles = 2 * np.pi * np.outer(time, rng.uniform(900, 1300, 40))
    waves = np.cos(angles + rng.uniform(0, 7, 40)).sum(axis=1) / np.sqrt(20)
    return 5 + waves + rng.normal(0, 0.01, length)


def test_the_true_band_does_about_as_well_as_knowing_everything():
    C = toeplitz(BAND(np.arange(120.0))) + 1e-4 * np.eye(120)
    weights = np.linalg.solve(C[:110, :110], C[:110, 110:]).T
    errors, held = [], []
    for seed in range(20):
        past, future = np.split(sound(seed), [110])
        result = blx.forecast(past, 10, kernel=BAND)
        plain, _ = blx.core.forecast(past, 10, kernel=BAND)
        guesses = [result["forecast"], plain, 5 + weights @ (past - 5)]
        errors.append([np.abs(guess - future).mean() for guess in guesses])
        held.append((result["lo95"] < future) & (future < result["hi95"]))
    *ours, best = np.mean(errors, axis=0)
    assert max(ours) < 1.1 * best and 0.88 < np.mean(held) < 0.995


def test_it_fills_and_is_backtested_and_drawn():
    z = sound(0, 400)
    holed = np.where(np.arange(400) // 10 == 20, np.nan, z)
    assert_allclose(blx.fill(holed, kernel=BAND)["value"], z, atol=0.05)
    assert_allclose(blx.core.fill(holed, kernel=BAND)[0], z, atol=0.05)
    results = blx.backtest(z, 3, methods="bands", start=397, kernel=BAND)
    assert_allclose(
        results["forecast"], blx.forecast(z[:397], 3, kernel=BAND)["forecast"]
    )
    model = blx.fit(holed, kernel=BAND)
    low, high, power = model.spectrum.to_numpy().T
    inside = (low > 2 * np.pi * 850 / RATE) & (high < 2 * np.pi * 1350 / RATE)
    assert (power * (high - low))[inside].sum() > 0.99 * power @ (high - low)
    assert len(plots.diagnostics(model)) == 5


def test_each_of_several_gets_its_own_power_and_a_wrong_one_is_seen():
    z, elsewhere = sound(1, 400), blx.core.band(2000, 3000, rate=RATE)
    alone, both, wrong = (
        blx.forecast(z, 3, kernel=k) for k in (BAND, [elsewhere, BAND], elsewhere)
    )
    assert_allclose(both, alone, atol=0.01)
    assert "explain 100%" in remarks(alone) and "not white" not in remarks(alone)
    assert "not white noise" in remarks(wrong)


def test_its_own_scale_does_not_matter():
    scaled = blx.forecast(sound(0), 3, kernel=lambda lags: 1e9 * BAND(lags))
    assert_allclose(scaled, blx.forecast(sound(0), 3, kernel=BAND))


def test_a_saved_fit_keeps_it_without_the_function():
    z = np.where(np.arange(120) == 50, np.nan, sound(0))
    model = blx.fit(z, kernel=lambda lags: 0.9**lags)
    opened = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(model))))
    assert opened.forecast(50).equals(model.forecast(50))
    assert opened.fill().equals(model.fill()) and opened.spectrum.equals(model.spectrum)


@pytest.mark.parametrize(
    ("kernel", "words"),
    [
        ("band", "function from lags"),
        ([], "list of 1 to"),
        (np.ones(5), "function from lags"),
        (lambda lags: 1.0, "one number for each lag"),
        (lambda lags: np.sin(lags) / lags, "NaN or infinite at lag 0"),
        (lambda lags: 1.0 * (lags < 3), "not an autocovariance"),
        (lambda lags: -np.exp(-lags), "not an autocovariance"),
        (lambda lags: 1j * lags, "real numbers"),
        (np.ones_like, "constant"),
    ],
)
def test_a_bad_kernel_is_named(kernel, words):
    for forecast in (blx.forecast, blx.core.forecast):
        with pytest.raises(ValueError, match=words):
            forecast(sound(0), 1, kernel=kernel)


def test_only_the_default_method_takes_one():
    with pytest.raises(ValueError, match="takes no kernel"):
        blx.forecast(sound(0), 1, method="last", kernel=BAND)
    with pytest.raises(ValueError, match="add it to methods"):
        blx.backtest(sound(0), 1, methods="last", kernel=BAND)
