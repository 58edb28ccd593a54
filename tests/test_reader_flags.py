"""Letters after numbers, and rows that describe the columns."""

import io
from math import nan

import numpy as np
import pandas as pd
import pytest

from blx._files import ReadError, read_series

DAYS = pd.date_range("2021-03-13", periods=12)
FORMS = {
    "dated": ("date,x\n", "{day:%F},{cell}\n"),
    "spaces": ("year mo dy x\n", "{day:%Y %m %d} {cell:>9}\n"),
    "alone": ("x\n", "{cell}\n"),
}


def read(text, *args):
    return read_series(io.BytesIO(text.encode()), *args)


def column(cells, form="dated"):
    header, row = FORMS[form]
    rows = zip(DAYS, cells.split("|"), strict=False)
    return read(header + "".join(row.format(day=d, cell=c) for d, c in rows), "x")


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize(
    ("cells", "values"),
    [
        ("4.6|3.96M|2.2", [4.6, 3.96, 2.2]),
        ("4.6M|3.9M|2.2M|1.7M|1.4", [4.6, 3.9, 2.2, 1.7, 1.4]),
        ("0.09|-0.02M|0.01T|-0.07", [0.09, -0.02, 0.01, -0.07]),
        ("276|261B|218B|241M|227", [276, 261, 218, 241, 227]),
        ("-99.0N|4.6M|3.9M|-99.0N", [nan, 4.6, 3.9, nan]),
        ("4.6|-99.0M|3.9|-9999M", [4.6, nan, 3.9, nan]),
        ("12|15K|11E|14", [12, 15, 11, 14]),
        ("1.5V|2.5|3.5U", [1.5, 2.5, 3.5]),
        ("1.5G|2.5G", [1.5, 2.5]),
    ],
)
def test_a_flag_leaves_its_number_alone(cells, values, form):
    series = column(cells, form)
    np.testing.assert_array_equal(series, values)
    assert "Ignored" in " ".join(series.attrs["remarks"])


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        ("950K|1.2M|3.4B", [950e3, 1.2e6, 3.4e9]),
        ("1.2M|0|1.5M|-9999", [1.2e6, 0, 1.5e6, nan]),
        ("800|950|2k|990", [800, 950, 2000, 990]),
        ("51|66|40|2K|19|3K", [51, 66, 40, 2000, 19, 3000]),
        ("850000|2M|910000", [850e3, 2e6, 910e3]),
        ("950|1.2M|3.4M", [950, 1.2e6, 3.4e6]),
        ("$1.2M|($950K)|$2M", [1.2e6, -950e3, 2e6]),
        ("900B|1.5T", [900e9, 1.5e12]),
        ("900M|1.5G", [900e6, 1.5e9]),
        ("800E|1.5K", [800, 1500]),
        ("950 K|1.5 M", [950e3, 1.5e6]),
    ],
)
def test_a_scale_that_the_column_bears_out_is_applied_with_a_remark(cells, values):
    series = column(cells)
    np.testing.assert_array_equal(series, values)
    assert "as scales" in " ".join(series.attrs["remarks"])


@pytest.mark.parametrize(
    "cells",
    ["12|15K|11|14K", "276|240.5M|218", "4.6|0.002M|4.5", "|1.1T|1.2T", "|285.3 K"],
)
def test_a_letter_that_may_be_either_is_refused(cells):
    with pytest.raises(ReadError, match=r"line 3: '.*' in 'x' .*a flag or for "):
        column(cells)


@pytest.mark.parametrize("time", ["date", "when"])
@pytest.mark.parametrize(
    "row",
    [
        "15s,10d,8s",
        "15S,20D,14N",
        "I4,A10,F8.2",
        "%4d,%Y-%m-%d,%8.2f",
        "int,date,float64",
        "(1),(2),(3)",
        "1,2,3",
        ",,'000",
        ",,1000s",
    ],
)
def test_a_row_that_describes_the_columns_is_neither_data_nor_names(time, row):
    rows = "".join(f"7,{day:%F},{day.day}.5\n" for day in DAYS)
    series = read(f"site,{time},flow\n{row}\n{rows}", "flow")
    assert series.name == "flow"
    assert series.to_dict() == {day: day.day + 0.5 for day in DAYS}


def test_widths_are_skipped_without_dates_too_but_seconds_are_not():
    assert read("a,b\n8n,8s\n1.5,2.5\n3.5,4.5\n", "b").tolist() == [2.5, 4.5]
    assert read("a,b\n8s,9s\n7s,6s\n", "b").tolist() == [9, 6]
    assert read("a,b\n1,2\n7,6\n", "b").tolist() == [2, 6]


def test_flagged_numbers_in_another_column_show_the_decimal_mark():
    text = "date;a;b\n2021-03-13;4.601T;0.047T\n2021-03-14;4.427;0.119T\n"
    assert read(text, "a").tolist() == [4.601, 4.427]


def test_a_column_of_nothing_but_codes_is_refused_with_its_code():
    with pytest.raises(ReadError, match=r"'x' has no values.*-9999"):
        column("-9999|-9999")
