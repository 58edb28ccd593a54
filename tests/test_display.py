"""Plots and sliders, without a browser."""

import base64
import io
import json
import re
import wave
from itertools import combinations

import numpy as np
import pandas as pd
import pytest

import blx
from blx import plots
from blx._display import stored
from blx._display.canvas import NARROW, Canvas
from blx._display.images import drawings
from blx.plots import Panel
from blx.sliders import Explorer, Slider, explore

from .support import walk

HOSTILE = "=SUM(A1) <img src=x> $\\nonsense{$"


def level(height):
    return Panel(xlim=(0, 2), ylim=(0, 4)).line(
        [0, 1], [height, np.nan], "fit"
    ), f"{height}"


def test_the_page_stores_each_settings_curve():
    page = stored.figure(
        Explorer(level, {"height": Slider("Height", [1, 3], 1)}, "Caption", "Alt")
    )
    data = json.loads(re.search(r'json">(.*?)</script>', page)[1])
    curves = [[data["pool"][i] for i in frame["0"]] for frame in data["frames"]]
    assert [(x[0], y) for x, y in curves] == [(0, [500, None]), (0, [1500, None])]
    assert data["readouts"] == ["1", "3"]


def test_a_label_numbers_the_caption_and_names_the_element(shown):
    words = {"caption": "As in section 9.9 (#sec-far).", "label": "Figure 1 #fig-one"}
    plots.show(level(1)[0], alt="", **words)
    plots.table(pd.DataFrame({"x": [1.0]}), **words)
    explore(height=Slider("Height", [1, 3], 1), alt="", **words)(level)
    assert len(shown) == 3
    for markup in shown:
        assert 'id="fig-one"' in markup
        assert ">Figure 1.</b> As in section 9.9.<" in markup


def test_a_still_is_stored_beside_the_start(shown):
    height = Slider("Height", [1, 2, 3], 2)
    explore(height=height, still={"height": 3}, caption="", alt="")(level)
    assert re.search(r'value="1"[^>]* data-still="2"', shown[0])
    with pytest.raises(ValueError, match="still sets height to 4"):
        explore(height=height, still={"height": 4}, caption="", alt="")(level)
    with pytest.raises(ValueError, match="height must be a Slider"):
        explore(height=[1, 2], caption="", alt="")


def test_a_slider_may_be_called_label(shown):
    made = explore(label=Slider("Height", [1, 3], 1), caption="", alt="")(
        lambda label: level(label)
    )
    assert list(made.sliders) == ["label"] and "blx-number" not in shown[0]


def test_stored_curves_follow_logarithmic_axes():
    def point(x):
        panel = Panel(xlim=(1, 1e4), ylim=(1, 1e4), log=True, logx=True)
        return panel.line([x], [100], "points")

    page = stored.figure(Explorer(point, {"x": Slider("x", [10, 1000], 10)}, "", ""))
    assert '"pool":[[500],[1000],[1500]]' in page


def test_bad_sliders_are_refused():
    with pytest.raises(ValueError, match="among them"):
        Slider("Height", [1, 2], 3)
    with pytest.raises(ValueError, match="limit of 2,000"):
        stored.figure(
            Explorer(level, {"height": Slider("Height", range(3000), 1)}, "", "")
        )
    with pytest.raises(ValueError, match="role must be one of"):
        Panel().line([0], [0], "mauve")


@pytest.mark.parametrize("horizon", [1, 5])
@pytest.mark.parametrize(
    "series",
    [walk(30), walk(30).reset_index(drop=True), walk(30).tz_localize("Asia/Tokyo")],
)
def test_text_from_a_file_stays_text_in_a_plot(series, horizon):
    series = series.rename(HOSTILE)
    chart = plots.fan(series, blx.forecast(series, horizon))
    drawing = drawings(Canvas([chart]), "Alt")
    assert "&lt;img src=x&gt; $\\nonsense{$" in drawing and "<img" not in drawing


def test_arrowheads_mark_each_side_on_which_a_curve_leaves():
    def arrowheads(x, y, **frame):
        canvas = Canvas([Panel(**frame).line([0, 10], [1, 2], "fit")])
        canvas.move([Panel(**frame).line(x, y, "fit")])
        return "".join(a.get_marker() for a in canvas.artists[1:] if len(a.get_xdata()))

    assert arrowheads([0, 5, 10], [1, np.nan, 2]) == ""
    assert arrowheads([0, 10], [1, 1e300]) == "^"
    assert arrowheads([0, 10], [0, 2], log=True) == "v"
    assert arrowheads([-5, 15], [1, 2]) == "<>"
    assert arrowheads([-5, 15], [9, 9], xlim=(0, 10)) == ""
    assert arrowheads([12, 15], [1, 2], xlim=(0, 10)) == ">"


def test_the_legend_explains_arrowheads_only_if_some_setting_has_them(shown):
    for heights in ([1, 3], [1, 30]):
        explore(height=Slider("Height", heights))(level)
    plots.show(Panel(ylim=(0, 1)).band([0, 1], 0, 5, "fit"), caption="", alt="")
    assert ["Off the scale" in markup for markup in shown] == [False, True, True]


@pytest.mark.parametrize(
    ("ticks", "shown"),
    [
        ({0: "0", 5: "5", 10: "10"}, 3),
        ({4.9: "433", 5.1: "365"}, 2),
        (dict.fromkeys(range(0, 11, 2), "Vlissingen"), 6),
        (dict.fromkeys(np.linspace(0, 10, 60), "Vlissingen"), 9),
    ],
    ids=["sparse", "close", "long", "too many"],
)
@pytest.mark.parametrize("xlim", [(0, 10), (10, 0)])
def test_ticks_labels_do_not_overprint_on_a_phone(ticks, shown, xlim):
    canvas = Canvas([Panel("Period", xticks=ticks, xlim=xlim)], NARROW)
    canvas.png()
    (axes,) = canvas.axes
    boxes = [t.get_window_extent() for t in [*axes.get_xticklabels(), axes.xaxis.label]]
    assert len(boxes) > shown
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))
    assert min(box.y0 for box in boxes) > 0


def test_sounds_are_gentle_scaled_alike_and_wait_for_a_press(shown):
    tone = 500 * np.cos(np.arange(4000))
    sounds = {"Loud": tone, "<Soft>": tone / 2}
    plots.show(level(1)[0], caption="", alt="", sounds=sounds, rate=4000)
    assert "autoplay" not in shown[0] and "<Soft>" not in shown[0]
    clips = []
    for text in re.findall(r'audio/wav;base64,([^"]+)', shown[0]):
        with wave.open(io.BytesIO(base64.b64decode(text))) as file:
            assert file.getframerate() == file.getnframes() == 4000
            clips.append(np.frombuffer(file.readframes(4000), np.int16) / 32767)
    loud, soft = clips
    assert loud[0] == loud[-1] == 0
    assert loud[100:-100] == pytest.approx(tone[100:-100] / 2500, abs=1e-4)
    assert soft == pytest.approx(loud / 2, abs=1e-4)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"sounds": {"Holes": [1, np.nan]}}, "'Holes' must be one row of finite"),
        ({"sounds": np.ones(9)}, "sounds must name each one"),
        ({"sounds": {"Slow": [1, 0]}, "rate": 10}, "rate must be .* 3000 or more"),
    ],
)
def test_a_bad_sound_is_explained(shown, options, words):
    with pytest.raises(ValueError, match=words):
        plots.show(level(1)[0], caption="", alt="", **options)
