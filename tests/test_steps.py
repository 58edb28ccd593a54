"""Steps that are unfinished, that cross a change of the clocks, or are a model's."""

import datetime

import numpy as np
import pandas as pd
import pytest

import blx
from blx import plots
from blx._display.panel import marks

from .support import remarks, room

HOURS = pd.date_range("2023-01-01", periods=24 * 40, freq="h")
OPEN = HOURS[(HOURS.hour >= 9) & (HOURS.hour <= 16)]
DAYS = pd.date_range("2020", "2021-12-31")
WEEKDAYS = pd.bdate_range("2021-01-04", periods=100)


@pytest.mark.parametrize(
    ("times", "freq", "cut"),
    [
        (HOURS, "1D", 19),
        (HOURS.tz_localize("Asia/Tokyo"), "1D", 5),
        (HOURS - HOURS[0], "1D", 19),
        (pd.Index(np.arange(960.0)), 24, 19),
        (OPEN, "1D", 5),
        (DAYS, "MS", 20),
        (DAYS.to_period("D"), "ME", 20),
        (WEEKDAYS, "W", 3),
    ],
)
def test_a_step_at_either_end_that_is_partly_covered_is_a_gap(times, freq, cut):
    series = pd.Series(np.random.default_rng(0).normal(size=len(times)), times)
    whole = blx.fill(series, freq=freq)
    assert not whole["filled"].any() and "only part" not in remarks(whole)
    part = blx.fill(series.iloc[:-cut], freq=freq)
    assert list(np.flatnonzero(part["filled"])) == [len(whole) - 1]
    assert "only part of the step" in remarks(part)
    if not isinstance(times, pd.TimedeltaIndex):  # whose steps start at the first row
        assert blx.fill(series.iloc[cut:], freq=freq)["filled"].iloc[0]


def test_a_few_hours_of_night_are_not_taken_for_a_cold_day():
    series = room(HOURS)[: 24 * 39 + 5]
    whole, part = (blx.forecast(x, 2, freq="1D") for x in (series[:-5], series))
    assert part["forecast"].iloc[0] == pytest.approx(
        whole["forecast"].iloc[1], abs=0.01
    )
    results = blx.backtest(series, 1, methods="last", freq="1D")
    assert results["actual"].between(19.8, 20.2).all()


def test_a_series_that_cannot_spare_its_unfinished_step_keeps_it_and_says_so():
    assert "it is kept" in remarks(blx.forecast(room(HOURS[:220]), 1, freq="1D"))


@pytest.mark.parametrize(
    ("freq", "same"),
    [
        (datetime.timedelta(days=1), "1D"),
        (pd.Timedelta("48h"), "2D"),
        (np.timedelta64(1, "D"), "1D"),
        (pd.DateOffset(days=1), "1D"),
        (pd.DateOffset(weeks=1), "7D"),
        (pd.DateOffset(hours=12), "12h"),
        (pd.DateOffset(months=1), "MS"),
    ],
)
def test_a_step_means_the_same_however_it_is_given(freq, same):
    series = room(pd.date_range("2022-01", "2023-05", freq="3h", tz="Europe/Berlin"))
    one, other = (
        blx.forecast(series, 2, method="last", levels=(), freq=f) for f in (freq, same)
    )
    assert one.equals(other) and (same == "12h" or not any(one.index.hour))


@pytest.mark.parametrize("freq", ["1h", "30min"])
@pytest.mark.parametrize("end", ["2023-04-02", "2023-11-05"])
def test_averaging_adds_and_loses_no_hour_when_the_clocks_change(end, freq):
    times = pd.date_range("2023-03-15", end, freq="15min", tz="Europe/London")[:-1]
    series = room(times)
    result, means = (
        blx.fill(series.tz_localize(None), freq=freq),
        series.resample(freq).mean(),
    )
    assert list(result.index) == list(means.index.tz_localize(None))
    np.testing.assert_allclose(result["value"], means)


def test_a_row_copied_when_some_clocks_went_forward_is_only_a_copy():
    series = room(pd.date_range("2021-03-20", periods=400, freq="h"))
    copied = pd.concat([series, series["2021-03-26 02:00":][:1]]).sort_index()
    result = blx.forecast(copied, 3)
    assert "gone back" not in remarks(result) and result.equals(blx.forecast(series, 3))


def modelled(calendar, count, freq="D", start="2003-06-01"):
    import xarray as xr

    times = xr.date_range(
        start, periods=count, freq=freq, calendar=calendar, use_cftime=True
    )
    noise = np.random.default_rng(0).normal(0, 0.1, count)
    return xr.DataArray(
        20 + np.sin(np.arange(count) / 5) + noise, {"time": times}, "time"
    )


def dates(labels):
    return [(label.year, label.month, label.day) for label in labels]


@pytest.mark.parametrize("calendar", ["noleap", "360_day", "all_leap"])
def test_a_climate_models_calendar_keeps_its_own_days(calendar):
    array = modelled(calendar, 320)
    past = array[:260].drop_isel(time=[100, 101])
    result = blx.forecast(past, 60)
    assert dates(result.index) == dates(array["time"].values[260:])
    assert np.abs(result["forecast"] - array[260:].values).mean() < 0.2
    assert marks([plots.fan(past, result)])
    filled = blx.fill(array.drop_isel(time=[100, 101]))
    assert dates(filled.index) == dates(array["time"].values)
    assert list(np.flatnonzero(filled["filled"])) == [100, 101]
    results = blx.backtest(array, 2, methods="last")
    assert blx.scores.errors(results, array).notna().all(axis=None)


@pytest.mark.parametrize("calendar", ["noleap", "360_day"])
def test_such_a_calendar_may_be_averaged_and_have_regressors(calendar):
    array = modelled(calendar, 4 * 400, "6h")
    days = blx.fill(array, freq="1D")
    assert len(days) == 400 and not days["filled"].any()
    assert blx.forecast(array, 1, freq="MS").index[0] == pd.Timestamp("2004-08-01")
    cause = array.copy(data=np.random.default_rng(1).normal(size=1600))
    for freq, truth in (
        (None, cause[1500:1502]),
        ("1D", cause.coarsen(time=4).mean()[375:377]),
    ):
        result = blx.forecast(
            (5 * cause + array / 99)[40:1500], 2, regressors=cause, freq=freq
        )
        np.testing.assert_allclose(result["forecast"], 5 * truth + 0.2, atol=0.1)


def test_an_array_with_numbered_rows_takes_its_time_coordinate():
    import xarray as xr

    coordinates = {
        "obs": np.arange(97),
        "time": ("obs", DAYS[:100].delete([40, 41, 42])),
    }
    array = xr.DataArray(np.random.default_rng(0).normal(size=97), coordinates, "obs")
    assert list(blx.fill(array).query("filled").index) == list(DAYS[40:43])
