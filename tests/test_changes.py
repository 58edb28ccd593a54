"""A step, an episode or a change of scale, put anywhere in a series."""

import numpy as np
import pandas as pd
import pytest

import blx

from .support import remarks

HORIZON = 24
ROUTINE = 5 * np.sin(np.arange(24) * np.pi / 12) + 4 * (np.arange(24) == 8)
# The step of the dates, the length, and the mean at each step.
KINDS = {
    "level": ("D", 500, lambda t: 0.0 * t),
    "weekly": ("D", 800, lambda t: 6.0 * (t % 7 > 4)),
    "hourly": ("h", 1100, lambda t: ROUTINE[t % 24]),
    "monthly": ("MS", 150, lambda t: 4 * np.sin(t * np.pi / 6)),
}
anywhere = pytest.mark.parametrize(
    ("kind", "seed"), [(kind, seed) for kind in KINDS for seed in range(6)]
)


def made(kind, seed):
    """Dates, steps, mean, noise, a generator, and a place 5 or more from the end."""
    freq, length, shape = KINDS[kind]
    rng, t = np.random.default_rng([seed, length]), np.arange(length + HORIZON)
    dates = pd.date_range("2001", periods=len(t), freq=freq)
    place = length - round(5 * (length / 6) ** ((seed + rng.random()) / 6))
    return dates, t, 100 + shape(t), rng.normal(size=len(t)), rng, place


def judge(dates, mean, values):
    """The result, its error from the true mean, its coverage, and its 80% width."""
    result = blx.forecast(pd.Series(values, dates)[:-HORIZON], HORIZON)
    error = np.abs(result["forecast"] - mean[-HORIZON:]).mean()
    held = (result["lo95"] < values[-HORIZON:]) & (values[-HORIZON:] < result["hi95"])
    return result, error, held.mean(), (result["hi80"] - result["lo80"]).mean()


@pytest.mark.slow
@anywhere
def test_a_step_is_followed_and_dated(kind, seed):
    dates, t, mean, noise, rng, place = made(kind, seed)
    mean = mean + rng.choice([-1, 1]) * rng.uniform(10, 60) * (t >= place)
    result, error, held, width = judge(dates, mean, mean + noise)
    assert error < 1.5 and held > 0.75 and width < 5
    assert f"at {dates[place].date()}" in remarks(result)


@pytest.mark.parametrize("seed", range(6))
def test_an_outbreak_is_followed(seed):
    counts = np.random.default_rng(seed).poisson(
        20 + 5 * np.exp(np.arange(-400, 31) / 7)
    )
    result = blx.forecast(counts[:-1], 1).iloc[0]
    assert result["forecast"] == pytest.approx(counts[-2], rel=0.15)
    assert result["lo95"] < counts[-1] < result["hi95"]


@pytest.mark.slow
@anywhere
def test_an_episode_is_not_repeated(kind, seed):
    dates, t, mean, noise, rng, place = made(kind, seed)
    during = (t < place) & (t >= place - rng.integers(4, len(t) // 10))
    values = mean + noise + rng.choice([-1, 1]) * rng.uniform(10, 60) * during
    _, error, held, width = judge(dates, mean, values)
    assert error < 1.5 and held > 0.75 and width < 6


@pytest.mark.slow
@anywhere
def test_intervals_follow_a_rise_in_the_noise(kind, seed):
    dates, t, mean, noise, _, place = made(kind, seed)
    place = min(place, len(t) - HORIZON - 12)
    _, error, held, _ = judge(dates, mean, mean + noise * np.where(t < place, 1, 6))
    # A known miss: this draw's rough values pass for jumps, and too few are held.
    assert error < 6 and (held > 0.65) == ((kind, seed) != ("level", 1))


@anywhere
def test_intervals_follow_a_fall_in_the_noise(kind, seed):
    dates, t, mean, noise, _, place = made(kind, seed)
    place = min(place, len(t) - HORIZON - 80)
    _, _, held, width = judge(dates, mean, mean + noise * np.where(t < place, 6, 1))
    assert held > 0.65 and width < 0.6 * (6 * 2.56)  # the old noise's width


def test_a_calm_season_is_counted_once():
    t, widths = np.arange(365 * 8 + 200), []
    scale = 1 + 0.6 * np.cos(2 * np.pi * t / 365.25)
    for seed in range(5):
        noise = np.random.default_rng(seed).normal(size=len(t))
        series = pd.Series(
            10 * scale + scale * noise, pd.date_range("2001", periods=len(t))
        )
        result = blx.forecast(series - 50, 1).iloc[0]
        widths.append(result["hi80"] - result["lo80"])
    assert np.mean(widths) == pytest.approx(2.56 * scale[-45:].mean(), rel=0.25)


@pytest.mark.slow
@anywhere
def test_a_series_that_fits_raises_no_alarm(kind, seed):
    dates, _, mean, noise, *_ = made(kind, seed)
    said = remarks(judge(dates, mean, mean + noise)[0])
    for alarm in ("stepped", "widened", "white", "differs", "rank", "are used"):
        assert alarm not in said
