"""Drawing on a figure: its matrices, and the browser's use of them."""

from functools import cache
from unittest import mock

import numpy as np
import pytest

import blx
from blx._display import linear
from blx._display.sketching import SCRIPTS
from blx.plots import Panel
from blx.sliders import sketch, v_slider

TIMES, AHEAD = np.arange(-29, 1), np.arange(1, 11)
START = np.where(TIMES == -20, np.nan, np.sin(TIMES / 3))
LIMITS = -4, 4

# The x and y of each point of a figure's nth line, or of the pen's, within its frame.
POINTS = """(figure, n) => {
    const svg = [...figure.querySelectorAll("svg")].find(s => s.checkVisibility());
    n ??= JSON.parse(figure.querySelector("script").textContent).sketch.pen;
    const group = svg.querySelector(`[data-mark="${n}"]`);
    const [left, bottom, width, height] = group.dataset.box.split(" ").map(Number);
    return group.querySelector(":scope > path").getAttribute("d").split(/[ML]/).slice(1)
        .map(pair => pair.split(" "))
        .map(([x, y]) => [(x - left) / width, (bottom - y) / height]) }"""


def heights(figure, n=None, limits=LIMITS):
    return limits[0] + np.ptp(limits) * np.array(figure.evaluate(POINTS, n))[:, 1]


def stroke(page, figure, start, end):
    """Draw between two points, given as fractions of the tinted area."""
    pad = figure.locator(".blx-pad:visible")
    pad.evaluate("pad => pad.scrollIntoView({behavior: 'instant', block: 'center'})")
    box = pad.bounding_box()
    for (across, down), press in ((start, page.mouse.down), (end, page.mouse.up)):
        x, y = box["x"] + across * box["width"], box["y"] + down * box["height"]
        page.mouse.move(x, y, steps=3)
        press()


def fingers(page):
    """A function to press, move or lift fingers, each an x and y by its number."""
    session = page.context.new_cdp_session(page)

    def touch(kind, places):
        points = [{"id": n, "x": x, "y": y} for n, (x, y) in places.items()]
        event = {"type": f"touch{kind}", "touchPoints": points}
        session.send("Input.dispatchTouchEvent", event)

    return touch


def forecast(z, v):
    whole = np.nan_to_num(z)
    panel = Panel(ylim=LIMITS).line(TIMES, z, "data")
    panel.line(AHEAD, 1 + blx.extrapolate(whole, 10, v=v), "fit")
    return panel, Panel(ylim=(0, 80)).modulus(range(16), np.fft.rfft(whole), "fit")


def test_the_matrix_is_that_of_the_method():
    _, (offset, matrix), _ = linear.measure(lambda z: forecast(z, 0.1), START)
    weights = blx.extrapolate(np.eye(30), 10, v=0.1).T * ~np.isnan(START)
    assert offset == pytest.approx(1) and matrix == pytest.approx(weights)


@pytest.mark.parametrize(
    ("draw", "mend"),
    [
        (lambda z: Panel(ylim=LIMITS).line(TIMES, abs(z), "fit"), "use Panel.modulus"),
        (lambda z: Panel(ylim=LIMITS).line(TIMES, 2 * z, "fit"), "the signal itself"),
        (lambda z: Panel(ylim=LIMITS).line(z, TIMES, "fit"), "at the same x"),
        (lambda z: Panel().line(TIMES, z, "data"), "fixed limits"),
    ],
)
def test_a_mistake_is_told_its_mend(shown, draw, mend):
    with pytest.raises(ValueError, match=mend):
        sketch(START)(draw)


def write_page(file, figure):
    scripts = "".join(
        f'<script src="{(SCRIPTS / name).as_uri()}"></script>'
        for name in ("sliders.js", "sketch.js")
    )
    style = "<style>svg { width: 600px } .blx-narrow { display: none }</style>"
    file.write_text(f'<meta charset="utf-8">{style}{scripts}{figure}', "utf-8")
    return file.as_uri()


@cache
def markup(drag=False):
    """The sketch of ``forecast``, as the book's build is handed it."""
    with (
        mock.patch.dict("os.environ", BLX_STATIC="1"),
        mock.patch("blx._display.page.show_html") as show,
    ):
        sketch(START, v=v_slider([1e-8, 0.1]), drag=drag, label="#fig-pad")(forecast)
    return show.call_args[0][0]


@pytest.fixture
def pad(visit, tmp_path):
    def open_sketch(drag=False, **options):
        page = visit(write_page(tmp_path / "sketch.html", markup(drag)), **options)
        return page, page.locator("figure")

    return open_sketch


def drawn_signal(figure, v=0.1):
    """What is on the pad, once its other curves are seen to be those of blx."""
    z = np.insert(heights(figure), 9, 0)
    ahead = 1 + blx.extrapolate(z, 10, v=v)
    assert heights(figure, 1) == pytest.approx(ahead, abs=0.002)
    assert heights(figure, 2, (0, 80)) == pytest.approx(abs(np.fft.rfft(z)), abs=0.02)
    return z


@pytest.mark.slow
def test_a_stroke_gives_the_curves_that_blx_would(pad):
    page, figure = pad()
    stroke(page, figure, (0.5, 0.75), (0.999, 0.25))
    z = drawn_signal(figure)
    assert z[:14] == pytest.approx(np.nan_to_num(START[:14]), abs=0.002)
    assert z[-1] == pytest.approx(2, abs=0.1) and (np.diff(z[15:]) > 0).all()

    assert "off the scale" not in figure.inner_text()
    figure.get_by_role("slider", name="Penalty v").press("Home")
    assert "off the scale" in figure.inner_text()
    assert heights(figure) == pytest.approx(np.delete(z, 9))
    figure.get_by_role("button", name="Clear").click()
    assert abs(heights(figure)).max() < 0.002
    figure.get_by_role("button", name="Reset").click()
    assert drawn_signal(figure) == pytest.approx(np.nan_to_num(START), abs=0.002)

    for before in (0 * z, z, np.nan_to_num(START), np.nan_to_num(START)):
        figure.get_by_role("button", name="Undo").click()
        assert drawn_signal(figure) == pytest.approx(before, abs=0.002)


@pytest.mark.slow
def test_a_drag_moves_one_sample(pad):
    page, figure = pad(drag=True)
    stroke(page, figure, (0.5, 0.5), (0.9, 0.1))
    assert (abs(drawn_signal(figure) - np.nan_to_num(START)) > 0.01).sum() == 1


@pytest.mark.slow
def test_the_keys_draw(pad):
    _, figure = pad()
    for key in ("End", "ArrowUp", "ArrowUp", "Shift+ArrowLeft", "Shift+ArrowLeft"):
        figure.locator(".blx-sketch").press(key)
    assert drawn_signal(figure)[-4:] == pytest.approx([START[-4], *[0.4] * 3], abs=0.01)
    spoken = figure.locator(".blx-sketch").get_attribute("aria-valuetext")
    assert spoken == "Sample 28 of 30: 0.4"


@pytest.mark.slow
def test_the_keys_carry_on_from_a_click(pad):
    page, figure = pad(viewport={"width": 700, "height": 330})
    slider = figure.get_by_role("slider", name="Penalty v")
    slider.press("Home")
    stroke(page, figure, (0.5, 0.25), (0.5, 0.25))
    clicked, scrolled = heights(figure), page.evaluate("scrollY")
    for key in ("ArrowUp", "ArrowUp", "ArrowUp", "ArrowLeft", "Control+z"):
        page.keyboard.press(key)
    change = heights(figure) - clicked
    assert change[clicked > 1.5] == pytest.approx([0.4], abs=0.01)
    assert np.count_nonzero(change) == 1
    assert (slider.input_value(), page.evaluate("scrollY")) == ("0", scrolled)


@pytest.mark.slow
def test_only_the_first_finger_draws_and_nothing_scrolls(pad):
    page, figure = pad(has_touch=True, viewport={"width": 700, "height": 330})
    box, touch = figure.locator(".blx-pad:visible").bounding_box(), fingers(page)

    def at(across, down):
        return box["x"] + across * box["width"], box["y"] + down * box["height"]

    touch("Start", {0: at(0.7, 0.9)})
    touch("Start", {0: at(0.7, 0.9), 1: at(0.1, 0.1)})
    touch("Move", {0: at(0.75, 0.7), 1: at(0.2, 0.2)})
    touch("End", {1: at(0.2, 0.2)})
    for step in range(3):
        touch("Move", {0: at(0.8 + 0.05 * step, 0.5 - 0.2 * step)})
    touch("End", {})
    z = drawn_signal(figure)
    assert z[:19] == pytest.approx(np.nan_to_num(START[:19]), abs=0.002)
    assert z.max() == pytest.approx(3.2, abs=0.1)
    assert page.evaluate("scrollY") == 0
    figure.get_by_role("button", name="Undo").tap()
    assert drawn_signal(figure) == pytest.approx(np.nan_to_num(START), abs=0.002)


@pytest.mark.slow
def test_the_welcome_page_continues_a_stroke_as_blx_does(read):
    page, limits = read("book/index"), (-2.5, 2.5)
    figure = page.locator("figure.blx").first
    before = heights(figure, None, limits)
    stroke(page, figure, (0.6, 0.7), (0.999, 0.4))
    z = heights(figure, None, limits)
    assert abs(z - before).max() > 0.5
    ahead = blx.extrapolate(z, 20, v=1e-4)
    assert heights(figure, 0, limits)[-20:] == pytest.approx(ahead, abs=0.01)
