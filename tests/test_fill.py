import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import blx

from .support import remarks, walk, weather

HOLES = [0, 50, 51, 52, 200, 399]


def holed(series, places=HOLES):
    return series.mask(series.index.isin(series.index[places]))


def test_measured_values_are_unchanged_and_filled_ones_have_intervals():
    series = holed(weather(400))
    series.iloc[120] = 350_000
    given = series.copy()
    result = blx.fill(series)
    assert list(result) == ["value", "filled", "lo80", "hi80", "lo95", "hi95"]
    assert result["filled"].equals(series.isna()) and series.equals(given)
    numbers = result[["lo95", "lo80", "value", "hi80", "hi95"]]
    assert numbers[~result["filled"]].eq(series.dropna(), axis=0).all(axis=None)
    assert (np.diff(numbers[result["filled"]]) > 0).all()
    assert numbers[result["filled"]].max(axis=None) < 50
    assert "2001-05-01" in remarks(result) and "6 missing" in remarks(result)


@pytest.mark.parametrize(
    "index",
    [
        pd.date_range("2020", periods=400, freq="h", tz="Asia/Tokyo", name="time"),
        pd.date_range("1980", periods=400, freq="ME"),
        pd.date_range("1980", periods=400, freq="SMS"),
        pd.date_range("2020", periods=400, freq="bh"),
        pd.period_range("1900", periods=400, freq="Q"),
        pd.Index(np.arange(0, 2000, 5), name="step"),
    ],
    ids=lambda index: str(index[1]),
)
def test_absent_rows_come_back(index):
    series = holed(weather(400).set_axis(index), HOLES[1:-1])
    result = blx.fill(series.dropna().iloc[::-1])
    pd.testing.assert_frame_equal(result, blx.fill(series), check_freq=False)
    assert result.index.equals(index)


def test_closed_days_are_not_gaps():
    series = holed(walk(), [100]).drop(walk().index[[20, 21, 300]])
    result = blx.fill(series)
    assert result.index.equals(series.index) and result["filled"].sum() == 1
    assert "closed" in remarks(result)


def test_a_month_without_prices_is_no_holiday():
    result = blx.fill(walk().drop(walk().index[100:120]))
    assert list(result.index[result["filled"]]) == list(walk().index[100:120])


@pytest.mark.parametrize("length", [3, 400])
def test_a_whole_series_is_returned_as_it_is(length):
    result = blx.fill(weather(length))
    pd.testing.assert_series_equal(result["value"], weather(length), check_names=False)
    assert not result["filled"].any() and "no gaps" in remarks(result)


def test_too_little_data_is_refused():
    with pytest.raises(ValueError, match=r"8 values, too few to fill.*at least 10"):
        blx.fill(holed(weather(9), [4]))


def test_levels_and_bounds():
    series = holed(weather(400))
    free = blx.fill(series, levels=[50])
    assert list(free) == ["value", "filled", "lo50", "hi50"]
    gaps, bounded = (
        free.pop("filled"),
        blx.fill(series, levels=[50], lower=20, upper=25),
    )
    assert_allclose(bounded.loc[gaps, list(free)], free[gaps].clip(20, 25))
    assert_allclose(bounded.loc[~gaps, "value"], series.dropna())


def test_gaps_on_both_sides_of_a_very_long_unfilled_hole_are_filled():
    t = np.arange(40_000)
    truth = np.sin(t / 5) + np.random.default_rng(0).normal(0, 0.05, len(t))
    values, gaps = truth.copy(), np.r_[300:305, 995:999, 38_001:38_005, 39_700:39_705]
    values[gaps] = values[1000:38_000] = np.nan
    result = blx.fill(values, max_gap=10)
    assert list(np.flatnonzero(result["filled"])) == list(gaps)
    assert np.abs(result["value"].to_numpy() - truth)[gaps].max() < 0.3


def daily_cycle():
    """Fifty days of hours, without noise and with it."""
    angle = 2 * np.pi * np.arange(1200) / 24
    cycle = 30 + 10 * np.sin(angle) + 3 * np.sin(2 * angle)
    noise = np.random.default_rng(0).normal(scale=0.5, size=len(cycle))
    hours = pd.date_range("2024", periods=len(cycle), freq="h")
    return cycle, pd.Series(cycle + noise, hours)


@pytest.mark.parametrize("every, length, start", [(24, 5, 3), (48, 9, 0), (168, 12, 0)])
def test_gaps_that_recur_on_a_cycle_are_not_taken_for_part_of_it(every, length, start):
    cycle, series = daily_cycle()
    lost = (np.arange(len(series)) - start) % every < length
    model = blx.fit(series.mask(lost))
    filled = model.fill()[lost]
    assert np.abs(filled["value"] - cycle[lost]).mean() < 0.5
    assert series[lost].between(filled["lo95"], filled["hi95"]).mean() > 0.85
    assert np.abs(model.forecast(168)["forecast"] - cycle[:168]).mean() < 0.5
    assert "ever measured" not in remarks(filled)


def test_a_large_part_of_the_day_that_is_never_measured_gets_a_warning():
    series = daily_cycle()[1]
    result = blx.fill(series.where(series.index.hour >= 10))
    assert "Only 14 of the 24 steps of the daily cycle" in remarks(result)


def test_a_fit_takes_skipped_row_numbers_for_gaps_as_fill_does():
    series = pd.Series(np.random.default_rng(0).normal(size=100)).drop([20, 21, 90])
    assert blx.fit(series).fill().equals(blx.fill(series))
    assert blx.fit(series).forecast(2).equals(blx.forecast(series, 2))
