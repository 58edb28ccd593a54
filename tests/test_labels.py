"""Which labels tell the time, and which only number or name the rows."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import blx
from blx import plots
from blx._display.panel import marks

from .support import remarks, room, walk

VALUES = walk(60).to_numpy()
SHUFFLED = np.random.default_rng(0).permutation(60)
THINNED = np.sort(np.random.default_rng(0).choice(90, 60, replace=False))
DAYS = pd.date_range("2024", periods=60)


def labelled(*levels, names=None):
    return pd.Series(VALUES, pd.MultiIndex.from_arrays(levels, names=names))


@pytest.mark.slow
@pytest.mark.parametrize(
    "index",
    [
        pd.RangeIndex(59, -1, -1),
        SHUFFLED,
        THINNED,
        THINNED[::-1],
        pd.Index(SHUFFLED, dtype="Int64"),
        pd.Index(SHUFFLED, dtype="uint8"),
        pd.Index(THINNED[::-1], name="Unnamed: 0"),
        pd.Index(SHUFFLED, name="id"),
        np.arange(60) % 12 + 1,
        pd.Index(np.arange(60) % 24, name="hour"),
        pd.Index((np.arange(60) + 340) % 365 + 1, name="dayofyear"),
        pd.CategoricalIndex(np.arange(60) % 4),
        np.r_[np.nan, np.arange(59.0)],
        [["train"] * 40 + ["test"] * 20, [*range(40), *range(20)]],
        [["train"] * 40 + ["test"] * 20, THINNED[::-1]],
    ],
)
def test_rows_are_taken_in_the_order_given_with_no_gaps(index):
    series = pd.Series(VALUES, index)
    result = blx.forecast(series, 2)
    np.testing.assert_array_equal(result, blx.forecast(VALUES, 2))
    methods = {"mean": lambda past, horizon: [np.asarray(past).mean()] * horizon}
    results, plain = (blx.backtest(s, 2, methods=methods) for s in (series, VALUES))
    assert results.drop(columns="origin").equals(plain.drop(columns="origin"))
    assert blx.scores.errors(results, series).equals(blx.scores.errors(plain, VALUES))
    history, future = (mark for _, mark in marks([plots.fan(series, result)])[2:4])
    assert list(history.y) == list(VALUES)
    assert (np.diff(np.r_[history.x, future.x]) > 0).all()


@pytest.mark.parametrize(
    "index",
    [
        pd.Index(THINNED + 1900),
        pd.Index(THINNED, name="step"),
        pd.Index(THINNED, name="sample"),
        pd.Index(THINNED - 45),
        pd.Index(1_700_000_000 + 60 * THINNED),
    ],
)
def test_years_and_named_steps_are_times(index):
    series = pd.Series(VALUES, index).iloc[SHUFFLED]
    filled = blx.fill(series)
    assert len(filled) == np.ptp(THINNED) + 1 and filled.index.is_monotonic_increasing
    np.testing.assert_array_equal(
        blx.forecast(series, 2),
        blx.forecast(filled["value"].mask(filled["filled"]).to_numpy(), 2),
    )


def test_a_fill_keeps_the_rows_order_and_numbers():
    series = pd.Series(VALUES, SHUFFLED).mask(np.arange(60) == 9)
    result = blx.fill(series)
    assert list(result.index) == list(SHUFFLED)
    np.testing.assert_array_equal(result, blx.fill(series.to_numpy()))
    result = blx.fill(pd.Series(VALUES, range(59, -1, -1)).drop([7, 8]))
    assert list(result.index) == list(range(59, -1, -1))
    assert list(result.query("filled").index) == [8, 7]


@pytest.mark.parametrize("names", [None, ["split", "Date"]])
@pytest.mark.parametrize("days", [DAYS, DAYS.strftime("%F")])
def test_pieces_that_follow_one_another_are_one_series(names, days):
    series = labelled(["train"] * 40 + ["test"] * 20, days, names=names)
    result = blx.forecast(series.sort_index(), 2)
    pd.testing.assert_frame_equal(result, blx.forecast(pd.Series(VALUES, DAYS), 2))
    assert "Took the pieces test, train as one series" in remarks(result)


def test_a_months_number_beside_the_dates_is_only_a_label():
    expected = blx.forecast(pd.Series(VALUES, DAYS), 2)
    for data in [
        labelled(DAYS.month, DAYS),
        labelled(DAYS, DAYS.day_of_week, names=["date", "weekday"]),
        pd.DataFrame({"date": DAYS, "weekday": DAYS.day_of_week, "y": VALUES}),
        pd.DataFrame({"date": DAYS.strftime("%F"), "month": DAYS.month, "y": VALUES}),
    ]:
        pd.testing.assert_frame_equal(blx.forecast(data, 2), expected)


@pytest.mark.parametrize(("freq", "part"), [("MS", "month"), ("QS", "quarter")])
@pytest.mark.parametrize("name", [None, "Date"])
def test_groups_by_year_and_a_part_of_it_have_dates(freq, part, name):
    dates = pd.date_range("2001-04", periods=61, freq=freq, name=name)
    series = labelled(dates[:60].year, getattr(dates[:60], part))
    assert blx.forecast(series, 1).index[0] == dates[60]


def test_named_groups_with_mixed_row_numbers_are_several_series():
    frame = pd.DataFrame({"shop": ["north", "south"] * 30, "sold": VALUES})
    with pytest.raises(ValueError, match="told apart by 'shop'"):
        blx.forecast(frame.groupby("shop")["sold"].rolling(2).mean(), 1)


def test_text_that_makes_no_timeline_is_still_put_in_order():
    dates = pd.Timestamp("2001") + pd.to_timedelta(np.arange(60) ** 2, "D")
    series = pd.Series(VALUES, dates.strftime("%d-%m-%Y"))[::-1]
    result = blx.forecast(series, 2)
    np.testing.assert_array_equal(result, blx.forecast(VALUES, 2))
    assert "too uneven" in remarks(result)


@pytest.mark.parametrize("zone", [None, "Australia/Perth"])
def test_xarray_and_polars_keep_their_dates(zone):
    import polars

    hours = pd.date_range("2021", periods=200, freq="h", name="time", tz=zone)
    series = room(hours.as_unit("ns")).drop(hours[96:100])
    frame = polars.DataFrame(
        {"time": series.index.to_pydatetime().tolist(), "temp": series.to_numpy()}
    )
    forms = [frame, frame.lazy(), frame.reverse().with_columns(site=polars.lit("A"))]
    if not zone:
        array = series.to_xarray()
        forms += [array, array.to_dataset(), array.expand_dims(depth=[2.0])]
        forms += [array.assign_coords(n=("time", range(196)), lat=3.0)]
        forms += [array.swap_dims(time="row")]
    for data in forms:
        result = blx.fill(data)
        assert list(result.index) == list(hours) and result["filled"].sum() == 4
        assert blx.forecast(data, 1, method="last").index[0] == hours[-1] + hours.freq


def test_polars_dates_nulls_and_plain_columns():
    import polars

    values = [None if n == 9 else n for n in range(60)]
    frame = polars.DataFrame({"day": DAYS.date.tolist(), "sold": values})
    assert list(blx.fill(frame).query("filled").index) == [DAYS[9]]
    assert blx.forecast(frame["sold"], 1)["forecast"].to_dict() == {60: 60}


def test_an_array_of_several_dimensions_is_refused():
    array = pd.Series(VALUES, DAYS).to_xarray().expand_dims(site=2)
    with pytest.raises(ValueError, match=r"dimensions.*site.*\.sel"):
        blx.forecast(array, 1)


def test_neither_library_is_loaded_for_a_forecast():
    code = "import sys, blx; blx.forecast(range(20), 1); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert "pandas" in loaded and not {"polars", "xarray"} & set(loaded)


@pytest.mark.parametrize("library", ["pandas", "polars", "xarray"])
def test_the_advice_on_several_measurements_works_in_their_library(library):
    import polars

    columns = {"day": DAYS.to_pydatetime().tolist(), "a": VALUES, "b": -VALUES}
    frame = (polars if library == "polars" else pd).DataFrame(columns)
    frame = frame.set_index("day").to_xarray() if library == "xarray" else frame
    with pytest.raises(ValueError, match="several measurements") as refusal:
        blx.forecast(frame, 1)
    chosen = eval(str(refusal.value).partition("as in ")[2].removesuffix("."))
    assert blx.forecast(chosen, 1).index[0] == DAYS[-1] + pd.Timedelta("1D")


def test_the_advice_on_several_series_works_in_polars():
    import polars

    days = DAYS.to_pydatetime().tolist()
    shops = ["a"] * len(days) + ["b"] * len(days)
    frame = polars.DataFrame({"day": days * 2, "shop": shops, "sold": [*VALUES] * 2})
    with pytest.raises(ValueError, match="several series") as refusal:
        blx.forecast(frame, 1)
    assert len(
        eval(str(refusal.value).partition("as in ")[2].removesuffix("."))
    ) == len(days)
