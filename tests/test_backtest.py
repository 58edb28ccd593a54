import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import blx
from blx import scores
from blx._forecasting import backtest
from blx._forecasting.methods import METHODS

from .support import ROOT, walk, weather


@pytest.mark.parametrize("method", METHODS)
@settings(max_examples=4)
@given(st.sampled_from([weather, walk]), st.integers(0, 4), st.integers(0, 1000))
def test_changing_the_future_changes_no_earlier_forecast(method, make, rounds, seed):
    rng = np.random.default_rng(seed)
    series = make(800, seed)
    known = 750 + 9 * rounds
    series.iloc[[*rng.integers(1, 740, 20), known - 2]] = np.nan
    changed = series.copy()
    changed.iloc[known:] = rng.normal(500, 100, 800 - known)
    before, after = (
        blx.backtest(s, 4, methods=method, step=9, start=750) for s in (series, changed)
    )
    origin = series.index[known - 1]
    early = [
        r[r["origin"] <= origin].set_index(["origin", "h"])["forecast"]
        for r in (before, after)
    ]
    assert origin in early[0].index
    pd.testing.assert_series_equal(*early, check_exact=True)


@pytest.mark.parametrize("method", METHODS)
def test_it_makes_the_same_forecast_as_blx_forecast(method):
    series = weather(806)
    results = blx.backtest(series, 6, methods=[method], start=800)
    assert set(results["origin"]) == {series.index[799]}
    assert_allclose(results["actual"], series.iloc[800:])
    assert_allclose(
        results["forecast"],
        blx.forecast(series.iloc[:800], 6, method=method)["forecast"],
    )


def test_a_function_gets_a_copy_of_the_past_alone():
    def vandal(history, horizon):
        assert history.base is None
        last = history[-1]
        history[:] = -1
        return np.full(horizon, last)

    values = np.arange(20.0)
    results = blx.backtest(values, 2, methods=[vandal], step=5, start=4)
    assert results.to_dict("list") == {
        "method": ["vandal"] * 6,
        "origin": [3, 3, 8, 8, 13, 13],
        "h": [1, 2] * 3,
        "forecast": [3, 3, 8, 8, 13, 13],
        "actual": [4, 5, 9, 10, 14, 15],
    }
    assert_allclose(values, np.arange(20))


def test_gaps_are_neither_scored_nor_used_as_origins():
    series = pd.Series(np.arange(16.0), pd.date_range("2020-01-01", periods=16))
    series["2020-01-12"] = np.nan
    results = blx.backtest(
        series.drop(pd.Timestamp("2020-01-14")), 2, methods="last", start=10
    )
    assert list(zip(results["origin"].dt.day, results["h"], strict=True)) == [
        (10, 1),
        (11, 2),
        (13, 2),
    ]
    assert_allclose(results["actual"] - results["forecast"], results["h"])


def test_methods_get_distinct_labels():
    zeros, ones = (lambda _, h: np.zeros(h)), (lambda _, h: np.ones(h))
    assert blx.backtest(walk(30), 1, methods=[zeros, ones])["method"].nunique() == 2
    assert set(blx.backtest(walk(30), 1, methods={"mine": ones})["method"]) == {"mine"}


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        ("last", [398, 398]),
        ("mean", [369, 369]),
        ("linear", [400, 402]),
        ("spline", [400, 402]),
    ],
)
def test_baselines_on_a_ramp(method, expected):
    assert_allclose(
        blx.forecast(2.0 * np.arange(200), 2, method=method)["forecast"], expected
    )


@pytest.mark.parametrize(
    ("method", "tolerance"), [("climatology", 0.02), ("harmonic-ar", 1e-3)]
)
def test_seasonal_baselines_follow_a_pure_season(method, tolerance):
    season = np.sin(2 * np.pi * np.arange(1207) / 365.2425)
    series = pd.Series(season, pd.date_range("2020", periods=1207))
    results = blx.backtest(series, 7, methods=method, start=1200)
    assert_allclose(results["forecast"], season[1200:], atol=tolerance)


def test_only_long_runs_at_a_terminal_show_progress(monkeypatch, capsys):
    monkeypatch.setattr(backtest, "PROGRESS_DELAY", 0)
    blx.backtest(walk(30), 1, methods="last")
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    monkeypatch.setattr(backtest, "PROGRESS_DELAY", 3600)
    blx.backtest(walk(30), 1, methods="last")
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(backtest, "PROGRESS_DELAY", 0)
    blx.backtest(walk(30), 1, methods="last")
    assert "Backtest" in capsys.readouterr().err


@pytest.mark.slow
def test_a_notebook_shows_progress_only_to_a_person():
    from jupyter_client.manager import run_kernel

    code = (
        "import blx._forecasting.backtest\n"
        "blx._forecasting.backtest.PROGRESS_DELAY = 0\n"
        "blx.backtest(range(30), 1, methods='last');"
    )
    with run_kernel(cwd=ROOT) as client:
        for watched in (False, True):
            seen = []
            client.execute_interactive(
                code, allow_stdin=watched, output_hook=seen.append
            )
            streams = [m["content"]["text"] for m in seen if m["msg_type"] == "stream"]
            assert ("Backtest" in "".join(streams)) == watched


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"start": 99}, "lower one of them"),
        ({"start": 4}, "bands needs 10; raise start"),
        ({"step": 0}, "step must"),
        ({"methods": []}, "methods is empty"),
        ({"methods": ["magic"]}, "one of bands"),
        ({"methods": lambda _, h: [1.0]}, "must return 3 numbers"),
        ({"methods": lambda _, h: [np.nan] * h}, "NaN or infinity at origin 2001-03"),
    ],
)
def test_bad_input_names_the_mend(change, message):
    with pytest.raises(ValueError, match=message):
        blx.backtest(**{"series": walk(100), "horizon": 3} | change)


def test_errors_by_hand():
    values = [0.0, 2.0, 6.0, 3.0]
    results = blx.backtest(values, 1, methods="last", start=2)
    assert_allclose(
        scores.errors(results, values).loc["last"],
        [3.5, 12.5**0.5, (4 / 2 + 3 / 3) / 2],
    )


@pytest.mark.parametrize("method", ["bands", "last", "seasonal-naive"])
def test_its_intervals_are_those_of_blx_forecast(method):
    series = weather(64)
    results = blx.backtest(series, 3, methods=method, start=61, levels=(80, 95))
    expected = blx.forecast(series[:61], 3, method=method)
    assert list(results)[:5] == list(blx.backtest(series, 3, methods="last"))
    assert_allclose(results[list(expected)], expected)


def test_a_function_may_return_intervals_or_not():
    def table(history, horizon):
        return blx.forecast(history, horizon, method="last", levels=[80])

    methods = {"table": table, "last": "last", "bare": lambda past, h: np.zeros(h)}
    results = blx.backtest(walk(40), 2, methods=methods, step=9, levels=[80])
    held = scores.intervals(results)
    assert_allclose(held.loc["table"], held.loc["last"])
    assert held.loc["bare"].isna().all()
    with pytest.raises(ValueError, match="no column 'lo95'"):
        blx.backtest(walk(40), 2, methods=table, levels=[95])


def test_the_seasonal_naive_repeats_the_cycle_that_repeats():
    hours = pd.date_range("2024", periods=24 * 30, freq="h")
    series = pd.Series(hours.hour + 50.0 * (hours.day_of_week > 4), hours)
    result = blx.forecast(series[:-200], 200, method="seasonal-naive", levels=())
    assert_allclose(result["forecast"], series[-200:])
    undated = blx.forecast(np.arange(20.0), 2, method="seasonal-naive", levels=())
    assert_allclose(undated["forecast"], 19)
