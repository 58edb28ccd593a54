"""A figure that the reader draws on. The page and JupyterLab share its HTML."""

import base64
from collections.abc import Callable, Sequence
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from .. import _checks
from .._checks import Array
from . import linear, overflow, stored
from .explorer import Explorer, panels_and_words, settings
from .panel import Panel, marks

SCRIPTS = Path(__file__).with_name("scripts")
MOST_SAMPLES = 400  # more would be under two pixels apart
MOST_ENTRIES = 400_000  # of all the matrices, which then weigh 2 MB
HOW = {
    False: "Draw in the tinted area, with a mouse or a finger.",
    True: "Drag a sample up or down, with a mouse or a finger.",
}
KEYS = (
    "Keys: ← and → choose a sample, ↑ and ↓ move it, Shift with ← or → draws, and "
    "Ctrl+Z undoes."
)


def figure(
    explorer: Explorer, draw: Callable[..., Any], start: Array, drag: bool
) -> str:
    """``explorer`` shows ``draw`` at the signal ``start``."""

    def panels_at(positions: Sequence[int], z: Array) -> list[Panel]:
        pairs = zip(explorer.sliders.items(), positions, strict=True)
        values = {name: slider.values[i] for (name, slider), i in pairs}
        return panels_and_words(draw(z.copy(), **values))[0]

    panels = panels_at(explorer.start, start)
    drawn = marks(panels)
    maps = [linear.measure(partial(panels_at, at), start) for at in settings(explorer)]
    if any(len(each) != len(drawn) for each in maps):
        raise ValueError("A sketch must draw the same lines at every setting.")
    live = [i for i in range(len(drawn)) if any(each[i].matrix.any() for each in maps)]
    pen = _pen(maps, live, start)

    pool: dict[bytes, int] = {}

    def pooled(numbers: Array) -> int:
        return pool.setdefault(numbers.astype("<f4").tobytes(), len(pool))

    data = {
        "start": [None if np.isnan(value) else value for value in start.tolist()],
        "drag": drag,
        "pen": pen,
        "curves": {i: _frame(panels, drawn[i][0]) for i in live},
        "maps": [{i: list(map(pooled, each[i])) for i in live} for each in maps],
        "pool": [base64.b64encode(each).decode() for each in pool],
    }
    entries = sum(map(len, pool)) // 4
    mend = "use fewer samples, or fewer settings"
    _checks.fits("The sketch's matrices", entries, MOST_ENTRIES, mend)
    arrows = [id for i in live for id in _frame(panels, drawn[i][0])["arrows"]]
    how = f'<p class="blx-how" hidden>{HOW[drag]} <span>{KEYS}</span></p>'
    return stored.figure(explorer, {*live, *arrows}, {"sketch": data}, how)


def signal(values: Any) -> Array:
    start = _checks.numbers("start", values)
    if start.ndim != 1 or not 2 <= len(start) <= MOST_SAMPLES or np.isinf(start).any():
        raise ValueError(
            f"start must be one row of 2 to {MOST_SAMPLES} samples, each finite or NaN."
        )
    return start


def _pen(maps: list[list[linear.Affine]], live: list[int], start: Array) -> int:
    """The mark that is the signal itself, which is the one to draw on."""
    identity = np.diag(~np.isnan(start))
    for i in live:
        if all(np.array_equal(each[i].matrix, identity) for each in maps):
            return i
    raise ValueError(
        "A sketch must draw the signal itself, for the reader to draw on. Add "
        'panel.line(times, z, "pen").'
    )


def _frame(panels: list[Panel], at: int) -> dict[str, Any]:
    """A panel's vertical limits, and its arrowheads that point up and down."""
    if panels[at].log or None in (panels[at].ylim or [None]):
        raise ValueError(
            "Each panel that follows the signal needs a linear scale and fixed limits, "
            "as in Panel(ylim=(-2, 2))."
        )
    up = len(marks(panels)) + at * len(overflow.MARKERS)
    limits = [float(limit) for limit in panels[at].ylim or ()]
    return {"limits": limits, "arrows": [up, up + 1]}


def widget(markup: str) -> Any:
    return _widget_class()(markup=markup)


@cache
def _widget_class() -> Any:
    try:
        import anywidget
    except ImportError:
        raise ValueError(
            "Drawing in a notebook needs anywidget. Run pip install anywidget, and "
            "start JupyterLab again."
        ) from None
    import traitlets

    names = ("sliders.js", "sketch.js", "widget.js")

    class Sketch(anywidget.AnyWidget):
        _esm = "\n".join((SCRIPTS / name).read_text("utf-8") for name in names)
        _css = (SCRIPTS / "widget.css").read_text("utf-8")
        markup = traitlets.Unicode().tag(sync=True)

    return Sketch
