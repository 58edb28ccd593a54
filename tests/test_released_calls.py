"""Ordinary calls that worked in a release, with the results that they must keep."""

import contextlib
import io
import re
from importlib.metadata import entry_points

import numpy as np
import pandas as pd
import pytest

import blx
from blx.workbench import Trial

from .support import ROOT

INTERVALS = ["lo80", "hi80", "lo95", "hi95"]


def table(heading):
    text = (ROOT / "tests/releases/calls.md").read_text("utf-8")
    section = text.split(f"## {heading}\n")[1].split("## ")[0]
    rows = re.findall(r"^\| [A-Z]+ \| (.*) \|$", section, re.M)
    cells = [[cell.strip("`") for cell in row.split(" | ")] for row in rows]
    assert len(cells) == section.count("\n| ") - 1
    return pytest.mark.parametrize("row", cells, ids=lambda row: row[0])


def rising(index):
    noise = np.random.default_rng(0).normal(0, 0.1, len(index))
    return pd.Series(np.linspace(100, 200, len(index)) + noise, index, name="Close")


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    close = rising(pd.date_range("2024-01-01", periods=200, name="Date"))
    df = close.reset_index().assign(Holed=lambda df: df["Close"][df.index % 7 != 2])
    north = close.reset_index().assign(shop="north")
    shops = pd.concat([north, north.assign(shop="south", Close=north["Close"] / 2)])
    names = {
        **{"blx": blx, "np": np, "pd": pd, "Trial": Trial, "close": close, "df": df},
        "newest_first": df[::-1].reset_index(drop=True),
        "shuffled": df.sample(frac=1, random_state=0, ignore_index=True),
        "shops": shops.sort_values(["Date", "shop"], ignore_index=True),
        "offer": pd.Series(np.isin(np.arange(200) ** 2 % 13, (1, 12)), close.index),
        "monthly": rising(pd.date_range("2015", periods=60, freq="MS")),
        "yearly": rising(list(range(1960, 2020))),
    }
    folder = tmp_path_factory.mktemp("calls")
    with contextlib.chdir(folder):
        names["newest_first"].to_csv("prices.csv", index=False)
        names["shops"].to_csv("shops.csv", index=False)
        df.to_excel("prices.xlsx", index=False)
        close.to_csv("bare.txt", index=False, header=False)
        close.to_csv("german.csv", sep=";", decimal=",", date_format="%d.%m.%Y")
        close.to_csv("american.csv", date_format="%m/%d/%Y")

    def result(code):
        with contextlib.chdir(folder):
            return command(code) if code.startswith("blx ") else eval(code, names)

    return result


def command(line):
    (script,) = entry_points(group="console_scripts", name="blx")
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        assert script.load()(line.split()[1:]) == 0
    dated = printed.getvalue().startswith("date,")
    return pd.read_csv(io.StringIO(printed.getvalue()), index_col=0, parse_dates=dated)


def assert_label(label, expected):
    if isinstance(label, pd.Timestamp) and "-" in expected:
        assert label == pd.Timestamp(expected)
    else:
        assert expected in ("any", str(label))


@table("Forecasts")
def test_a_forecast(row, run):
    code, first, last, value = row
    result = run(code)
    assert list(result) == ["forecast", *INTERVALS]
    assert result["forecast"].iloc[0] == pytest.approx(float(value), abs=3)
    assert_label(result.index[0], first)
    assert_label(result.index[-1], last)


@table("Fills")
def test_a_fill(row, run):
    code, first, last, count, value = row
    result = run(code)
    filled = result["value"][result["filled"]]
    assert list(result) == ["value", "filled", *INTERVALS]
    assert len(filled) == int(count)
    assert filled.mean() == pytest.approx(float(value), abs=3)
    assert_label(result.index[0], first)
    assert_label(result.index[-1], last)


@table("Backtests")
def test_a_backtest(row, run):
    series, options, first, count, error = row
    results = run(f"blx.backtest({series}, 3, {options})")
    assert list(results) == ["method", "origin", "h", "forecast", "actual"]
    assert len(results) == int(count)
    assert_label(results["origin"].iloc[0], first)
    errors = blx.scores.errors(results, run(series))
    assert errors["MAE"].iloc[0] == pytest.approx(float(error), rel=0.1)
