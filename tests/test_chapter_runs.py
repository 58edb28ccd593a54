"""Use each chapter as a reader would: move its sliders, and change its settings."""

import ast
import itertools
import re

import numpy as np
import pytest

from blx._display.canvas import Canvas
from blx._display.explorer import picture, settings
from blx._display.panel import aligned, marks

from .support import NOTEBOOKS, ROOT, cells, run_chapter

pytestmark = [pytest.mark.slow, pytest.mark.independent]
chapters = pytest.mark.parametrize("notebook", NOTEBOOKS, ids=lambda path: path.stem)

PAPER_VALUES = {"omega": [np.pi / 4], "n": [45], "v": [0.05, 0.1]}
MARGIN = 0.01  # of a frame's height


def work_the_widget(explorer, widget, first):
    """In JupyterLab, the sliders' ends give other pictures, and Reset the first."""
    *controls, buttons, image, words, _ = widget.children
    start = words.value

    # A later cell must not have changed a variable that this picture uses.
    again, readout = picture(explorer, explorer.start)
    assert readout == first[1]
    for (_, one), (_, other) in zip(marks(first[0]), marks(again), strict=True):
        np.testing.assert_array_equal([one.x, one.y], [other.x, other.y])

    seen = set()
    for corner in itertools.product(*[(0, len(c.options) - 1) for c in controls]):
        for control, position in zip(controls, corner, strict=True):
            control.value = position
        seen.add(bytes(image.value))
    assert len(seen) > 1
    getattr(buttons, "children", [buttons])[0].click()
    assert words.value == start


def faults_of_framing(canvas, panels):
    """Judged from Matplotlib's own limits, and from the arrowheads that it holds."""
    canvas.move(panels)
    for i, mark in marks(panels):
        axes = canvas.axes[i]
        (left, right), scale = sorted(axes.get_xlim()), axes.yaxis.get_transform()
        y = mark.y[(left <= mark.x) & (mark.x <= right) & ~np.isnan(mark.y)]
        if mark.kind == "origin" or not y.size:
            continue
        low, high = scale.transform(np.array(axes.get_ylim()))
        height = (scale.transform(y) - low) / (high - low)
        arrows = {a.get_marker() for a in axes.lines if len(a.get_xdata())}
        for arrow, out in (("^", height > 1 + MARGIN), ("v", height < -MARGIN)):
            if out.all():
                yield f"{mark.label or mark.role} is wholly outside its frame"
            elif out.any() and arrow not in arrows:
                yield f"{mark.label or mark.role} leaves its frame unmarked"


def test_a_curve_outside_its_frame_is_caught(monkeypatch):
    from blx.plots import Panel

    def faults(y):
        panels = [Panel(ylim=(0, 1)).line([0, 1], y, "fit")]
        return list(faults_of_framing(Canvas(panels), panels))

    assert faults([0, 1]) == faults([0, 2]) == []
    assert faults([2, 3]) == ["fit is wholly outside its frame"]
    monkeypatch.setattr("blx._display.overflow.SLACK", np.inf)
    assert faults([0, 2]) == ["fit leaves its frame unmarked"]


def with_each_set_of_data():
    for notebook in NOTEBOOKS:
        yield pytest.param(notebook, "cache", id=f"{notebook.stem}-stand-ins")
        if "datasets.load(" in notebook.read_text("utf-8"):
            yield pytest.param(notebook, "records", id=f"{notebook.stem}-records")


@pytest.mark.parametrize(("notebook", "data"), list(with_each_set_of_data()))
def test_every_setting_of_every_slider_draws_within_its_frame_or_says_not(
    notebook, data, request
):
    request.getfixturevalue(data)
    names, made = run_chapter(notebook)
    assert names["claim"].changed == [], "or else no claim could fail"
    assert made
    for explorer, widget, first in made:
        if widget:
            work_the_widget(explorer, widget, first)
        for name in PAPER_VALUES.keys() & explorer.sliders.keys():
            assert explorer.sliders[name].start in PAPER_VALUES[name]
        pictures = {at: picture(explorer, at) for at in settings(explorer)}
        start, *frames = aligned([first[0], *(p for p, _ in pictures.values())])
        canvas = Canvas(start)
        for (at, (_, readout)), panels in zip(pictures.items(), frames, strict=True):
            assert not re.search(r"\b(nan|inf)\b", readout), (explorer.label, at)
            assert not list(faults_of_framing(canvas, panels)), (explorer.label, at)


def assigned(code):
    statements = [s for s in ast.parse(code).body if isinstance(s, ast.Assign)]
    targets = [n for s in statements for t in s.targets for n in ast.walk(t)]
    return {name.id for name in targets if isinstance(name, ast.Name)}


@chapters
def test_every_cell_runs_with_a_readers_own_settings_and_series(notebook):
    code = [cell for cell in cells(notebook) if cell["cell_type"] == "code"]
    (cell,) = [c for c in code[:3] if "parameters" in c["metadata"].get("tags", [])]
    experiment = (ROOT / f"tests/experiments/{notebook.stem}.py").read_text("utf-8")
    names, made = run_chapter(notebook, experiment)
    assert set(names["claim"].changed) == assigned("".join(cell["source"])) != set()
    for explorer, _, _ in made:
        ends = [(0, len(slider.values) - 1) for slider in explorer.sliders.values()]
        for corner in zip(*ends, strict=True):
            panels, _ = picture(explorer, corner)
            assert any(np.isfinite(mark.y).any() for _, mark in marks(panels))
