"""The workbench and its trial, without a browser."""

import base64
import html
import re

import numpy as np
import pandas as pd
import pytest

import blx
from blx._app.trial import METHODS
from blx._display import stored
from blx._display.canvas import Canvas
from blx._display.images import drawings
from blx._display.panel import marks
from blx.sliders import Explorer, Slider
from blx.workbench import Trial, _Workbench

from .support import INPUTS, walk, weather

HOSTILE = "=SUM(A1) <img src=x>"


@pytest.fixture
def bench(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return _Workbench()


@pytest.fixture
def undrawn(bench, monkeypatch):
    """Fill gaps and draw nothing, which is much quicker than a forecast."""
    monkeypatch.setattr("blx._display.images.bitmap", lambda *_: "")
    bench.task.value = "Fill gaps"


def upload(bench, content):
    file = {"name": "mine.csv", "type": "text/csv", "size": len(content)}
    file |= {"content": memoryview(content.encode()), "last_modified": pd.Timestamp(0)}
    bench.upload.value = [file]


def test_upload_pick_slide_and_save(bench, tmp_path):
    frame = pd.DataFrame({"Min": weather(19) - 9, HOSTILE: weather(19)})
    upload(bench, frame.to_csv(index_label="Date"))
    assert "several measurements" in bench.message.value and bench.saver.disabled
    assert "<img" not in bench.message.value

    bench.column.value = HOSTILE
    bench.view.children[0].children[0].value = 1  # two steps
    bench.saver.click()
    bench.saver.click()
    first, second = sorted(tmp_path.glob("*.csv"))
    assert first.read_text() == second.read_text() and "SUM" not in first.read_text()
    saved = pd.read_csv(first, index_col="date")
    assert np.allclose(saved, blx.forecast(weather(19), 2))


def test_an_error_is_a_sentence_and_clears_the_last_forecast(bench):
    upload(bench, walk(15).to_csv(index_label="Date"))
    assert bench.view.children
    for name, words in [
        ("nowhere.csv", f"no such file in {INPUTS};"),
        ("text_in_values.csv", "line 3"),
        ("compact_dates.csv", "at least 10"),
    ]:
        bench.path.value = f'"{INPUTS / name}"'
        assert words in bench.message.value and "alert" in bench.message.value
        assert not bench.view.children and bench.saver.disabled


def test_an_option_settles_unclear_dates(bench):
    upload(
        bench,
        "date,value\n" + "".join(f"01/{m:02}/2021,{m % 5}\n" for m in range(1, 13)),
    )
    assert bench.unclear.selected_index == 0 and not bench.view.children
    bench.options["dayfirst"].value = True
    assert "one per month" in bench.message.value
    assert "too few values to backtest" in bench.view.children[0].children[-2].value


@pytest.mark.slow
@pytest.mark.parametrize(
    ("length", "constant"),
    [(10, False), (10, True), (19, False), (20, False), (20, True), (21, False)],
)
def test_a_trial_draws_at_every_horizon_of_a_short_series(length, constant):
    trial = Trial(walk(length) * (not constant))
    horizons = Slider("Horizon", range(1, trial.longest + 1), 1)
    page = stored.figure(Explorer(trial.picture, {"horizon": horizons}, "", ""))
    assert ("untested" in page) == (length < 20)


@pytest.mark.slow
def test_a_trial_copes_with_periods_and_with_a_step_never_scored():
    values = np.where(np.arange(61) % 2, np.nan, walk(61))
    trial = Trial(pd.Series(values, pd.period_range("2000", periods=61, freq="Q")))
    *panels, verdict = trial.picture(1)
    assert "untested" in verdict and "last value" in trial.verdict(2)
    assert re.search(r">201\d<", drawings(Canvas(panels), "Alt"))


def test_a_saved_forecast_keeps_every_digit(tmp_path):
    trial = Trial(1e9 + walk(15))
    path = trial.save(2, tmp_path)
    saved = pd.read_csv(path, index_col="date", dtype=str).map(float)
    assert saved.to_dict("list") == trial.result.to_dict("list")


def test_enter_reads_a_corrected_file_again(bench, undrawn, tmp_path):
    def press_enter():
        bench.path._handle_custom_msg({"event": "submit"}, [])

    bench.path.value = "mine.csv"
    assert f"no such file in {tmp_path};" in bench.message.value
    for length in (12, 14):
        table = pd.DataFrame({"Open": walk(length), "Close": walk(length) + 1})
        table.to_csv(tmp_path / "mine.csv")
        press_enter()
        assert len(bench.shown[1]) == length
        bench.column.value = "Open"
    table.iloc[:11].to_csv(tmp_path / "mine.csv")
    press_enter()
    assert len(bench.shown[1]) == 11 and bench.column.value == "Open"


def test_an_upload_that_never_arrives_leaves_no_result_and_a_fresh_button(bench):
    upload(bench, walk(15).to_csv())
    assert "<b>mine.csv:</b>" in bench.message.value
    dead = bench.upload
    bench.herald.value = ""  # as the browser sets it, just before it sends a file
    assert not bench.view.children and bench.saver.disabled
    assert "too large" in bench.message.value
    bench.task.value = "Fill gaps"
    assert "too large" in bench.message.value
    assert bench.sources.children[0] is bench.upload is not dead


def test_gaps_are_filled_within_bounds_and_saved(bench, tmp_path):
    series = weather(200).round(1)
    bench.task.value, bench.bounds["upper"].value = "Fill gaps", "5"
    upload(bench, series.drop(series.index[50:53]).to_csv())
    assert "<img" in bench.table.value and "3 missing" in bench.message.value
    bench.saver.click()
    saved = pd.read_csv(tmp_path / "filled-1.csv", index_col="date")
    assert list(saved["value"]) == [*series[:50], 5, 5, 5, *series[53:]]
    bench.bounds["upper"].value = "five"
    assert "Upper must be a number" in bench.message.value and bench.saver.disabled


def test_a_trial_keeps_to_its_bounds_and_looks_past_a_spike():
    series = walk(40)
    series.iloc[-5] = 350_000
    trial = Trial(series.iloc[::-1], upper=50)
    assert (trial.result == 50).all(axis=None)
    assert trial.picture(3)[0].ylim[1] < 200


@pytest.mark.slow
def test_a_slow_series_gets_few_origins_at_all_hours():
    hours = pd.date_range("2020", periods=2400, freq="h")
    waves = np.sin(np.outer(range(2400), [0.51, 0.26])).sum(axis=1)
    noise = np.random.default_rng(0).normal(scale=0.1, size=2400)
    origins = Trial(pd.Series(waves + noise, hours))._results["origin"].unique()
    assert 30 < len(origins) <= 50 and len(set(origins.hour)) == 24


def test_the_legend_is_in_words_and_says_what_is_off_the_scale():
    climb = walk(60) + 5 * np.arange(60)
    panel = Trial(climb, origins=5).picture(3)[1]
    drawn = {mark.label: mark.y for _, mark in marks([panel]) if mark.label}
    assert np.isnan(drawn["Climatological mean (off the scale)"]).all()
    assert drawn["Last value"].max() < panel.ylim[1]
    assert not drawn.keys() & METHODS.keys()


def test_a_trial_takes_no_more_origins_than_it_is_told():
    assert 3 <= Trial(walk(60), origins=5)._results["origin"].nunique() <= 5
    with pytest.raises(ValueError, match="origins"):
        Trial(walk(60), origins=0)


def settings(bench):
    return [box.value for box in bench.settings.values()]


def test_settings_belong_to_one_file(bench, undrawn, tmp_path):
    blank = settings(bench)
    for name in ("mine.csv", "next.csv"):
        (1000 + walk(12)).to_csv(tmp_path / name)
    content = (tmp_path / "mine.csv").read_text()
    upload(bench, content)
    for take in (
        lambda: upload(bench, content + "\n"),
        lambda: setattr(bench.path, "value", "mine.csv"),
        lambda: setattr(bench.path, "value", "next.csv"),
    ):
        bench.options["sheet"].value, bench.options["decimal"].value = "Daily", ","
        bench.bounds["upper"].value, bench.steps["freq"].value = "100", "W"
        take()
        assert settings(bench) == blank and not bench.saver.disabled
    bench.bounds["upper"].value = "100"
    walk(13).to_csv(tmp_path / "next.csv")
    bench.take_path_again()
    assert bench.bounds["upper"].value == "100"


TWELVE = "".join(f"2021-03-{day},{day % 5}\n" for day in range(13, 25))


@pytest.mark.parametrize(
    ("content", "given", "words"),
    [
        ("a,sheet=\n1.5,2.5\n", {}, "use “Column” with one of 'a', 'sheet='"),
        ("01/02/2021,5.5\n", {}, "“Dates” = day first or “Dates” = month first"),
        ("x\n1,234\n", {}, "“Decimal” = point or “Decimal” = comma"),
        (TWELVE + "2021-03-25,-9999", {}, "“Missing” = none keeps it"),
        (TWELVE, {"sheet": "Daily"}, "leave out “Sheet”"),
        (TWELVE, {"lower": "2", "upper": "1"}, "“Lower” must be under “Upper”"),
        (TWELVE, {"freq": "soon"}, "“Average to” must be"),
        (TWELVE, {"max_gap": "soon"}, "“Longest gap” must be"),
        ("2021-03-13 09:00,.7\n2021-03-13 09:00,.2\n", {}, "them with “Average to”"),
    ],
    ids=range(9),
)
def test_messages_name_the_controls(bench, undrawn, content, given, words):
    for name, value in given.items():
        bench.settings[name].value = value
    upload(bench, content)
    assert words in html.unescape(bench.message.value)
    assert "--" not in bench.message.value


def test_the_rows_that_a_message_suggests_can_be_typed_in(bench, undrawn):
    keys = ["a,x", "a,y", "b,x", "b,y"]
    rows = (
        f"{key},{row}.{n}\n" for n, key in enumerate(keys) for row in TWELVE.split()
    )
    upload(bench, "shop,item,date,sold\n" + "".join(rows))
    assert bench.message.value.endswith("“Rows” = shop=a; item=x</b>")
    bench.options["where"].value = "shop=a; item=x"
    assert not bench.saver.disabled


@pytest.mark.slow
def test_the_table_names_the_methods_and_keeps_the_digits_of_small_errors(bench):
    series = 1e-5 * walk(22)
    upload(bench, series.to_csv())
    shown = re.search(r">last</th><td>(.*?)<", bench.table.value)[1]
    exact = Trial(series).errors(3).loc["last", "MAE"]
    assert float(shown) == pytest.approx(exact, rel=0.005)
    assert re.search(r"(?s)>mean<((?!</tr>).)*Mean of the last 30", bench.table.value)


def test_a_result_can_be_downloaded_even_if_the_disk_is_full(
    bench, undrawn, tmp_path, monkeypatch
):
    def download():
        bench.saver.click()
        link = re.search(r'download="filled.*?base64,(.*?)"', bench.saved.value)
        return base64.b64decode(link[1]).decode()

    def full(_):
        raise OSError(28, "No space left on device")

    upload(bench, TWELVE)
    first = download()
    monkeypatch.setattr("os.fsync", full)
    assert download() == first and "No space" in bench.saved.value
    assert [path.read_text() for path in tmp_path.iterdir()] == [first]
