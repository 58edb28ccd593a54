"""Times that are really uneven: ``freq=``, and ``max_gap=`` for the gaps."""

import datetime
import io
import re

import numpy as np
import pandas as pd
import pytest

import blx
from blx import plots
from blx._app import cli
from blx._display.panel import marks
from blx.workbench import Trial, _Workbench

from .support import remarks, room, walk

WAITS = np.cumsum(1 + np.random.default_rng(0).exponential(900, 700)).round()
CHANGES = room(pd.Timestamp("2024") + pd.to_timedelta(WAITS, "s"))
HOURS = pd.date_range("2024", periods=400, freq="h")


def test_a_row_at_each_change_is_averaged_onto_the_step():
    hourly = CHANGES.resample("1h").mean()
    result = blx.forecast(CHANGES[::-1], 24, freq="1h")
    pd.testing.assert_frame_equal(result, blx.forecast(hourly, 24))
    assert abs(result["forecast"].mean() - 20) < 0.3
    assert "Averaged 700 readings" in remarks(result)
    pd.testing.assert_frame_equal(blx.fill(CHANGES, freq="1h"), blx.fill(hourly))
    results = blx.backtest(CHANGES, 2, methods="last", freq="1h")
    pd.testing.assert_frame_equal(results, blx.backtest(hourly, 2, methods="last"))
    assert blx.scores.errors(results, CHANGES)["MASE"].between(1, 2).all()
    history = marks([plots.fan(CHANGES, result)])[2][1]
    np.testing.assert_array_equal(history.y, hourly[-60:])


@pytest.mark.parametrize(
    ("freq", "step"),
    [
        *[(each, "2h") for each in ("2h", "2H", "120m", "120T", "2 hours", "7200s")],
        (datetime.timedelta(hours=2), "2h"),
        (pd.offsets.Hour(2), "2h"),
        ("1.5h", "90min"),
        *[(each, "1D") for each in ("D", "1d", "1 day")],
    ],
)
def test_freq_in_any_spelling(freq, step):
    assert (np.diff(blx.fill(CHANGES, freq=freq).index) == pd.Timedelta(step)).all()


def test_months_zones_periods_and_durations_may_be_averaged():
    days = walk(600)
    assert blx.forecast(days, 1, freq="M").index[0] == pd.Timestamp("2003-05-01")
    assert blx.forecast(days.to_period("D"), 1, freq="W").index[0].day_of_week == 6
    zoned = blx.forecast(CHANGES.tz_localize("Asia/Kolkata"), 1, freq="6h").index[0]
    assert str(zoned.tz) == "Asia/Kolkata" and zoned.hour % 6 == zoned.minute == 0
    elapsed = CHANGES.set_axis(CHANGES.index - CHANGES.index[0])
    assert blx.fill(elapsed, freq="1h").index[5] == pd.Timedelta("5h")


def test_huge_readings_are_averaged():
    means = blx.fill(CHANGES * 5e306, freq="6h")["value"]
    np.testing.assert_allclose(means[:-1] / 5e306, CHANGES.resample("6h").mean()[:-1])


def test_codes_and_repeats_are_settled_before_the_average():
    series = pd.concat([room(HOURS), room(HOURS) + 2])
    series.iloc[3] = -9999
    filled = blx.fill(series, freq="1h")["value"]
    np.testing.assert_allclose(filled, room(HOURS) + 1 + (np.arange(400) == 3))


@pytest.mark.parametrize(
    ("series", "freq", "words"),
    [
        *[(CHANGES, each, "length of time") for each in ("soon", 5, "5", "-1h", "0h")],
        (CHANGES, "1us", "over the limit"),
        (CHANGES, "YS", "only one step"),
        (CHANGES, "99999999YS", "too long"),
        (CHANGES.to_numpy(), "1h", "needs times"),
        (CHANGES.set_axis(WAITS), "1h", "positive number"),
        (CHANGES.set_axis(WAITS), 1e-300, "over the limit"),
    ],
)
def test_a_bad_freq_is_named(series, freq, words):
    with pytest.raises(ValueError, match=words):
        blx.forecast(series, 1, freq=freq)


@pytest.mark.parametrize(
    ("times", "cause"),
    [
        (CHANGES.index, "gaps between rows vary"),
        (
            HOURS.insert(9, HOURS[8] + pd.Timedelta("137s")),
            "every hour, but the one at 2024-01-01 08:02:17 falls between",
        ),
        (
            HOURS.union(pd.date_range(HOURS[-1], periods=300, freq="7min")),
            "changes from 1 hour to 7 minutes at 2024-01-17 15:00",
        ),
        (
            pd.DatetimeIndex(
                [
                    hour + pd.Timedelta(seconds=second)
                    for hour in HOURS[[0, 3, 40, 41, 90, 170, 230, 250, 300, 399]]
                    for second in range(50)
                ]
            ),
            "under a fifth of the steps of 1 second",
        ),
    ],
)
def test_a_refusal_names_the_cause_and_a_freq_that_works(times, cause):
    with pytest.raises(ValueError, match=cause) as refusal:
        blx.forecast(room(times), 2)
    freq = re.search(r"freq='(\w+)' \(--freq \1\)", str(refusal.value))[1]
    result = blx.forecast(room(times), 2, freq=freq, method="last", levels=())
    assert result["forecast"].between(17, 23).all()


def test_uneven_numbers_go_on_at_their_usual_spacing():
    t = np.sort(np.random.default_rng(0).uniform(0, 300, 600))
    series = pd.Series(np.sin(t), t)
    ahead = np.diff([t[-1], *blx.forecast(series, 5).index])
    np.testing.assert_allclose(ahead, np.median(np.diff(t)), rtol=0.01)
    result = blx.forecast(series, 5, freq=0.5)
    assert list(result.index) == [300, 300.5, 301, 301.5, 302]
    np.testing.assert_allclose(
        result["forecast"], np.sin(result.index + 0.25), atol=0.2
    )


HOLED = room(HOURS).mask(np.isin(range(400), [0, 50, 51, 52, *range(99, 109), 399]))


@pytest.mark.parametrize(
    "max_gap", [3, 9, "3", "3h", pd.Timedelta("200min"), pd.offsets.Hour(3)]
)
def test_max_gap_leaves_longer_holes_wholly_empty(max_gap):
    result, long = blx.fill(HOLED, max_gap=max_gap), HOURS[99:109]
    pd.testing.assert_frame_equal(result.drop(long), blx.fill(HOLED).drop(long))
    assert result.loc[long].drop(columns="filled").isna().all(axis=None)
    assert result["filled"].sum() == 5
    assert re.search("Left 1 gap unfilled.*10 steps", remarks(result))


def test_max_gap_may_leave_every_hole_or_none():
    result = blx.fill(HOLED, max_gap=0)
    assert not result["filled"].any() and "Left 4 gaps" in remarks(result)
    assert "no gaps" not in remarks(result)
    assert "unfilled" not in remarks(blx.fill(HOLED, max_gap=10))


@pytest.mark.parametrize(
    ("max_gap", "months"), [("1M", 1), ("1Y", 12), ("2 months", 2), ("1 quarter", 3)]
)
def test_max_gap_in_months_holds_that_many_months(max_gap, months):
    series = room(pd.date_range("2015", periods=72, freq="MS"))
    series.iloc[10 : 10 + months] = series.iloc[40 : 41 + months] = np.nan
    filled = blx.fill(series, max_gap=max_gap)["filled"]
    assert list(np.flatnonzero(filled)) == list(range(10, 10 + months))


@pytest.mark.parametrize(("word", "freq"), [("daily", "D"), ("hourly", "h")])
def test_freq_may_be_a_plain_word(word, freq):
    series = room(pd.date_range("2024", periods=1000, freq="20min"))
    expected = blx.forecast(series, 2, method="last", freq=freq)
    assert blx.forecast(series, 2, method="last", freq=word).equals(expected)


@pytest.mark.parametrize("max_gap", [-1, 2.5, True, "soon", "-2"])
def test_a_bad_max_gap_is_named(max_gap):
    with pytest.raises(ValueError, match="max_gap must be a whole number"):
        blx.fill(HOLED, max_gap=max_gap)


def test_max_gap_as_a_time_needs_steps_of_one_length():
    with pytest.raises(ValueError, match="no one length"):
        blx.fill(HOLED.to_numpy(), max_gap="3h")


@pytest.fixture
def log(tmp_path):
    """Uneven, with a pause of half a day, and two readings in one second."""
    series = CHANGES.drop(CHANGES["2024-01-03 00:00":"2024-01-03 11:59"].index)
    pd.concat([series[:1] + 2, series]).to_csv(tmp_path / "log.csv", index_label="time")
    return str(tmp_path / "log.csv")


def test_the_commands_take_both(log, tmp_path, capsys):
    picture = ["--plot", str(tmp_path / "picture.png")]
    assert cli.main(["forecast", log, "--freq", "3h", *picture]) == 0
    assert re.search(r"^2024-01-08 \d\d:00:00,", capsys.readouterr().out, re.M)
    assert cli.main(["fill", log, "--freq", "1h", "--max-gap", "6", *picture]) == 0
    printed = capsys.readouterr()
    assert "2024-01-03 05:00:00,,False,,,,\n" in printed.out
    assert pd.read_csv(io.StringIO(printed.out))["value"].isna().sum() == 12
    assert "Left 1 gap" in printed.err
    assert cli.main(["forecast", log]) == 1
    assert "--freq" in capsys.readouterr().err


@pytest.mark.slow
def test_the_workbench_takes_both(tmp_path):
    CHANGES.to_csv(tmp_path / "log.csv")
    bench = _Workbench()
    bench.task.value, bench.path.value = "Fill gaps", str(tmp_path / "log.csv")
    assert "Average to" in bench.message.value and bench.unclear.selected_index == 2
    bench.steps["freq"].value, bench.steps["max_gap"].value = "15min", "1"
    assert "gaps unfilled" in bench.message.value and "<img" in bench.table.value


def test_a_trial_takes_freq():
    trial = Trial(CHANGES, freq="6h")
    assert (np.diff(trial.result.index) == pd.Timedelta("6h")).all()
    assert trial.errors(2).notna().all(axis=None)
