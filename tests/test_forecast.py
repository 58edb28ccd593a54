import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.signal import lfilter

import blx
from blx._forecasting.methods import METHODS

from .support import walk, weather


def remarks(result):
    return " ".join(result.attrs["remarks"])


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("length", [10, 11, 37, 400])
def test_every_method_gives_nested_intervals(method, length):
    result = blx.forecast(weather(length), 12, method=method)
    assert list(result) == ["forecast", "lo80", "hi80", "lo95", "hi95"]
    assert (np.diff(result[["lo95", "lo80", "forecast", "hi80", "hi95"]]) > 0).all()
    assert method in result.attrs["remarks"][0]


@given(
    st.sampled_from([weather, walk]),
    st.integers(10, 900),
    st.sampled_from([-3, 1e-9, 1.8, 1e12]),
    st.floats(-1000, 1000),
)
def test_shifting_and_scaling_carry_through(make, length, scale, shift):
    series = make(length)
    plain, moved = (blx.forecast(s, 5) for s in (series, scale * (series + shift)))
    assert_allclose(np.sort(moved / scale - shift), np.sort(plain), atol=1e-6, rtol=0)


@pytest.mark.slow
@settings(max_examples=150)
@given(
    st.lists(st.sampled_from([0.0, 1.0, -5.0, 1e6, np.nan]), min_size=1, max_size=40),
    st.integers(10, 800),
)
def test_awkward_patterns_give_finite_forecasts(pattern, length):
    values = np.r_[np.ones(10), np.resize(pattern, length)]
    series = pd.Series(values, pd.date_range("2020", periods=len(values)))
    assert np.isfinite(blx.forecast(series, 9).to_numpy()).all()


def test_a_constant_and_a_ramp_are_continued_exactly():
    assert (blx.forecast(np.full(10, 7.5), 3) == 7.5).all(axis=None)
    assert_allclose(blx.forecast(3.0 * np.arange(50), 2), [[150] * 5, [153] * 5])


def test_a_band_limited_signal_is_continued():
    t = np.arange(2005)
    misses = []
    for seed in range(10):
        rng = np.random.default_rng(seed)
        signal = np.sinc((t[:, None] - t[::5]) / 5) @ rng.normal(size=401)
        result = blx.forecast(signal[:1900] + 0.01 * rng.normal(size=1900), 3)
        misses.append(
            [result["forecast"] - signal[1900:1903], signal[1899] - signal[1900:1903]]
        )
    ours, last = np.abs(misses).mean(axis=(0, 2))
    assert ours < last / 2


def test_it_finds_the_cycles_that_are_there_and_no_others():
    series = weather()
    assert "yearly" in remarks(blx.forecast(series, 7))
    assert "weekly" not in remarks(blx.forecast(series, 7))
    weekends = series + 10 * (series.index.day_of_week >= 5)
    gain = (blx.forecast(weekends, 7) - blx.forecast(series, 7))["forecast"]
    assert_allclose(gain, 10 * (gain.index.day_of_week >= 5), atol=0.6)
    noise = pd.Series(np.random.default_rng(0).normal(size=1500), series.index)
    assert "cycle" not in remarks(blx.forecast(noise, 7))


def undated_cycle(period, height, length):
    noise = lfilter([1], [1, -0.4], np.random.default_rng(0).normal(size=length))
    return pd.Series(height * np.sin(2 * np.pi * np.arange(length) / period) + noise)


def error_ratio(series, rival, start):
    results = blx.backtest(series, 7, methods=["bands", rival], step=7, start=start)
    return blx.scores.compare(results, "bands", rival, step=7).ratio


@pytest.mark.parametrize(("period", "height"), [(23.7, 1), (100, 1), (365.25, 2)])
@pytest.mark.slow
def test_a_long_undated_cycle_beats_the_autoregression(period, height):
    assert error_ratio(undated_cycle(period, height, 3000), "harmonic-ar", 2000) < 1


def test_a_short_smooth_cycle_is_not_taken_for_a_walk():
    series = undated_cycle(23.7, 4, 300)
    assert "returns to a level" in remarks(blx.forecast(series.iloc[:201], 7))
    assert error_ratio(series, "last", 200) < 0.5


@pytest.mark.slow
def test_short_undated_cycles_beat_the_autoregression():
    cycles = [undated_cycle(period, 4, 300) for period in np.linspace(5, 25, 21)]
    ratios = [error_ratio(each, "harmonic-ar", 200) for each in cycles]
    assert np.mean(ratios) < 1


@pytest.mark.slow
def test_chance_is_seldom_taken_for_a_cycle():
    noise = np.random.default_rng(0).normal(size=(200, 500))
    found = [remarks(blx.forecast(steps.cumsum(), 1)) for steps in noise]
    assert np.mean(["cycle" not in text for text in found]) > 0.98
    assert np.mean(["wanders" in text for text in found]) > 0.8
    assert not any("returns to a level" in text for text in found)


def test_a_random_walk_is_forecast_by_its_last_value():
    walks = np.random.default_rng(0).normal(size=(10, 600)).cumsum(axis=1)
    results, sd = [blx.forecast(z, 9) - z[-1] for z in walks], np.sqrt(np.arange(1, 10))
    assert (
        np.mean([abs(each["forecast"]) for each in results], axis=0) < 0.2 * sd
    ).all()
    assert_allclose(
        np.mean([r["hi80"] - r["lo80"] for r in results], 0), 2.56 * sd, 0.1
    )


@pytest.mark.parametrize("make", [weather, walk])
@pytest.mark.slow
def test_intervals_cover_what_they_say(make):
    inside = []
    for seed in range(300):
        series = make(800 + seed, seed)
        result, actual = blx.forecast(series.iloc[:-5], 5), series.iloc[-5:]
        inside.append(
            [actual.between(result[f"lo{p}"], result[f"hi{p}"]) for p in (80, 95)]
        )
    cover80, cover95 = np.mean(inside, axis=(0, 2))
    assert 0.75 < cover80 < 0.85 and 0.92 < cover95 < 0.98


@pytest.mark.parametrize("make", [weather, walk])
def test_a_final_gap_counts_towards_the_horizon(make):
    series = make()
    gappy = series.mask(series.index > series.index[-4])
    assert_allclose(blx.forecast(gappy, 2), blx.forecast(series.iloc[:-3], 5).iloc[3:])


def lines(length, periods, heights, noise, seed=0):
    waves = np.sin(2 * np.pi * np.arange(length)[:, None] / periods) @ heights
    return waves + np.random.default_rng(seed).normal(0, noise, length)


def hourly(values):
    return pd.Series(values, pd.date_range("2020", periods=len(values), freq="h"))


@pytest.mark.parametrize(("length", "most"), [(30, 0.1), (150, 0.01), (3000, 0.001)])
def test_a_pure_sinusoid_is_continued(length, most):
    wave = lines(length + 12, [7.3], [1], noise=0)
    assert_allclose(
        blx.forecast(wave[:length], 12)["forecast"], wave[length:], atol=most
    )


def test_close_lines_are_told_apart_and_named():
    periods, heights = [12.42, 12, 8.2], [1, 0.6, 0.4]
    result = blx.forecast(hourly(lines(3000, periods, heights, 0.1)), 200)
    assert "12.42 hours, 12.00 hours and 8.20 hours" in remarks(result)
    truth = lines(3200, periods, heights, 0)[3000:]
    assert np.abs(result["forecast"] - truth).mean() < 0.05


def test_three_weeks_are_enough_to_see_the_weekend():
    dates = pd.date_range("2020-01-03", periods=24 * 25, freq="h")
    working = (dates.day_of_week < 5) & (dates.hour >= 8) & (dates.hour < 18)
    demand = hourly(lines(600, [24], [1], 0.1) + 3 * working).set_axis(dates)
    result = blx.forecast(demand.iloc[:-96], 96)
    assert (result["forecast"] - demand.iloc[-96:]).abs().mean() < 0.25


def test_gaps_in_the_history_do_not_hide_the_lines():
    tide = lines(3048, [12.42, 12, 23.93], [1, 0.4, 0.5], 0.05)
    holed = np.where(np.arange(3000) % 331 < 40, np.nan, tide[:3000])
    whole, broken = (
        np.abs(blx.forecast(past, 48)["forecast"] - tide[3000:]).mean()
        for past in (
            tide[:3000],
            holed[: 331 * 9].tolist() + tide[331 * 9 : 3000].tolist(),
        )
    )
    assert broken < 1.2 * whole


@pytest.mark.parametrize("make", [weather, walk])
@pytest.mark.parametrize("share", [0.6, 0.95])
def test_a_mostly_missing_series_gets_a_sensible_forecast(make, share):
    values = make(2000).to_numpy()
    hidden = np.random.default_rng(1).random(2000) < share
    result = blx.forecast(np.where(hidden, np.nan, values), 7)
    assert result["forecast"].between(values[-300:].min(), values[-300:].max()).all()
    assert (result["hi95"] - result["lo95"] < 1.5 * np.ptp(values)).all()


def test_logarithms_need_strong_evidence_and_are_announced():
    months = pd.date_range("2000", periods=132, freq="MS")
    shape = lines(132, [12], [0.2], 0.02) + 0.02 * np.arange(132)
    growing, steady = (
        blx.forecast(pd.Series(values, months).iloc[:120], 12)
        for values in (np.exp(shape), 1 + shape)
    )
    assert "logarithms" in remarks(growing) and "logarithms" not in remarks(steady)
    assert_allclose(growing["forecast"], np.exp(shape[120:]), rtol=0.07)


@pytest.mark.parametrize("length", [150, 900])
def test_shifting_and_scaling_carry_through_lines_and_gaps(length):
    values = lines(length, [12.42, 7], [1, 0.5], 0.1)
    values[40:50] = np.nan
    plain, moved = (blx.forecast(v, 9) for v in (values, 7 - 3 * values))
    assert_allclose(np.sort((7 - moved) / 3), np.sort(plain), atol=1e-6, rtol=0)


def test_a_walks_interval_follows_its_latest_volatility():
    steps = np.random.default_rng(0).normal(size=(6, 2000))
    steps[:, -200:] *= 4
    widths = [np.ptp(blx.forecast(z, 1).to_numpy()) for z in steps.cumsum(axis=1)]
    assert np.mean(widths) == pytest.approx(2 * 1.96 * 4, rel=0.1)


def test_a_baseline_forecasts_across_a_final_gap():
    values = np.random.default_rng(0).normal(size=300).cumsum()
    for method in ("last", "linear"):
        far = blx.forecast(np.r_[values, [np.nan] * 100], 2, method=method)
        assert far.equals(blx.forecast(values, 102, method=method)[-2:])
