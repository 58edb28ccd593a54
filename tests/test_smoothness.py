"""Slide something through its whole range, and see that the forecast never leaps.

A leap is judged in units of the noise, beyond what the data themselves moved by.
"""

import numpy as np
import pandas as pd
import pytest

import blx

pytestmark = [pytest.mark.slow, pytest.mark.independent]
seeds = pytest.mark.parametrize("seed", range(2))
T = np.arange(200)


def forecast(values):
    series = pd.Series(values, pd.date_range("2021", periods=len(values)))
    return blx.forecast(series, 7, levels=[80], missing=[]).to_numpy()


def largest_leap(make, low, high, points=25, halvings=8):
    """Close in on the steepest stretch. A slope shrinks with it, and a cliff stays."""
    places = np.linspace(low, high, points)
    results = [forecast(make(place)) for place in places]
    at = np.abs(np.diff(results, axis=0)).max(axis=(1, 2)).argmax()
    (low, high), (left, right) = places[at : at + 2], results[at : at + 2]
    for _ in range(halvings):
        middle = forecast(make((low + high) / 2))
        if np.abs(middle - left).max() > np.abs(middle - right).max():
            high, right = (low + high) / 2, middle
        else:
            low, left = (low + high) / 2, middle
    return np.abs(right - left).max()


def noise(seed):
    return np.random.default_rng(seed).normal(size=len(T))


@seeds
@pytest.mark.parametrize("earlier", [[], [30, 75, 140]])
def test_a_dip_of_any_depth(seed, earlier):
    dips = np.isin(T, np.add.outer([*earlier, 198], [0, 1]))
    assert largest_leap(lambda depth: noise(seed) - depth * dips, 0, 20) < 0.5


@seeds
@pytest.mark.parametrize("ago", [1, 4, 40])
def test_a_step_of_any_size(seed, ago):
    assert largest_leap(lambda size: noise(seed) + size * (200 - ago <= T), 0, 16) < 0.5


@seeds
def test_a_floor_at_any_height(seed):
    z = 10 + np.convolve(noise(seed), [0.6, 0.6, 0.5], "same")
    assert largest_leap(lambda floor: np.maximum(z, floor), 7, 12) < 0.5


@seeds
def test_a_cycle_of_any_height(seed):
    assert largest_leap(lambda a: noise(seed) + a * np.sin(T / 1.7), 0, 2) < 0.5


@seeds
@pytest.mark.parametrize("lengths", [range(10, 60), range(340, 400, 2)])
def test_any_length(seed, lengths):
    """Each new value is the oldest, so it should matter little, and less and less."""
    z = np.random.default_rng(seed).normal(size=400)
    results = [forecast(z[-n:]) for n in lengths]
    leaps = np.abs(np.diff(results, axis=0)).mean(axis=(1, 2))
    assert (leaps < 3 / np.sqrt(lengths[1:])).all()


@seeds
def test_a_step_whose_last_value_falls_back(seed):
    def make(fall):
        return noise(seed) + 10 * (T >= 196) - fall * (T == 199)

    assert largest_leap(make, 0, 10) < 0.5
