"""Draw panels with Matplotlib, and redraw only what moves."""

import io
import math
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib import dates, ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.transforms import ScaledTranslation
from PIL import Image

from .._checks import Array, scaling
from . import overflow
from .panel import Mark, Panel, is_dated, marks, x_limits
from .style import COLOURS, RC, ROLES

WIDE, NARROW = 7.0, 3.7  # inches
DPI = 130
LEAST_GAP = 0.065  # inches between ticks' labels; any closer, and two read as one
LEADING = 0.03  # inches between rows of them
MOST_ROWS = 3  # a label that fits in none is left out
SHADE = 0.17
# Beyond 10 to this power Matplotlib's ticks overflow, or it takes the values for zero.
MAX_EXPONENT = 250
MIN_EXPONENT = -320  # smaller powers of ten are hardly floats at all
DATES: dict[str, Any] = {  # for ticks a year, month, day, hour, minute or second apart
    "formats": ["%Y", "%b", "%d %b", "%H:%M", "%H:%M", "%S.%f"],
    "zero_formats": ["", "%Y", "%d %b", "%d %b", "%H:%M", "%H:%M"],
    "offset_formats": ["", "%Y", "%Y", "%d %b %Y", "%d %b %Y", "%d %b %Y %H:%M"],
}
SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@contextmanager
def styled() -> Iterator[None]:
    with matplotlib.style.context(["default", RC]), warnings.catch_warnings():
        # A column name may be in a script that the font lacks; the plot still helps.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does")
        yield


class Canvas:
    """Panels stacked in one figure, whose axes never move once drawn.

    ``artists`` has one entry for each mark, and then four for each panel: its
    arrowheads. The legend explains those if a curve ``overflows`` its frame, now or
    in a picture to come.
    """

    def __init__(
        self, panels: Sequence[Panel], width: float = WIDE, *, overflows: bool = False
    ) -> None:
        self.panels = panels
        heights = [panel.height for panel in panels]
        with styled():
            self.figure = Figure((width, 1), dpi=DPI)
            self._agg = FigureCanvasAgg(self.figure)
            grid = self.figure.subplots(
                len(panels), squeeze=False, height_ratios=heights
            )
            self.axes: list[Axes] = list(grid[:, 0])
            self._exponents = [_exponent(panel) for panel in panels]
            self.artists = [
                _draw(self.axes[i], mark, self.heights(i, mark))
                for i, mark in marks(panels)
            ]
            for i, panel in enumerate(panels):
                _dress(self.axes[i], panel, width, self._exponents[i])
            self.artists += [
                _arrowheads(axes, marker)
                for axes in self.axes
                for marker in overflow.MARKERS
            ]
            self.move(panels)  # as every later picture is placed, to the pixel
            self.overflows = overflows or self.overflowed_by(panels)
            rows = self._add_legend(panels, width)
            self.figure.set_figheight(
                2.3 * sum(heights) + 0.5 * len(panels) + 0.22 * rows
            )
            # Not as the figure's own engine, which would draw it all twice.
            layout = ConstrainedLayoutEngine(hspace=0.06)
            layout.execute(self.figure)
            if depth := sum(map(_stagger, self.axes)):
                self.figure.set_figheight(self.figure.get_figheight() + depth)
                layout.execute(self.figure)
        self._background: Any = None

    def heights(self, panel: int, mark: Mark) -> Array:
        """A mark's y, in the units of its axis."""
        if mark.kind == "origin":
            return mark.y
        with np.errstate(over="ignore"):  # a spike may lie far outside the limits
            return mark.y / 10.0 ** self._exponents[panel]

    def places(self, panels: Sequence[Panel]) -> list[Array]:
        """Each artist's x and y for these panels, as fractions of its frame."""
        curves = [(i, mark, self._fractions(i, mark)) for i, mark in marks(panels)]
        places = [xy for _, _, xy in curves]
        for i, panel in enumerate(panels):
            own = [xy for at, _, xy in curves if at == i]
            places += overflow.arrowheads(own, cropped=bool(panel.xlim))
        return places

    def overflowed_by(self, panels: Sequence[Panel]) -> bool:
        return any(xy.size for xy in self.places(panels)[len(marks(panels)) :])

    def _fractions(self, panel: int, mark: Mark) -> Array:
        axes = self.axes[panel]
        points = np.column_stack([mark.x, self.heights(panel, mark)])
        with np.errstate(all="ignore"):  # a value may be infinite
            x, y = (axes.transScale + axes.transLimits).transform(points).T
        return np.array([x, mark.y if mark.kind == "origin" else y])

    def _add_legend(self, panels: Sequence[Panel], width: float) -> int:
        entries: dict[str, Any] = {}
        shades = 0
        for (_, mark), artist in zip(marks(panels), self.artists, strict=False):
            if mark.label and mark.label not in entries:
                shades += mark.kind == "band"
                # Nested bands deepen where they overlap, and so must their keys.
                key = Patch(color=ROLES[mark.role]["color"], alpha=SHADE * shades, lw=0)
                entries[mark.label] = key if mark.kind == "band" else artist
        if self.overflows:
            entries[overflow.LABEL] = self.artists[-len(overflow.MARKERS)]
        for columns in range(min(len(entries), 4), 0, -1):
            legend = self.figure.legend(
                entries.values(), entries, loc="outside lower center", ncols=columns
            )
            rows = math.ceil(len(entries) / columns)
            fits = legend.get_window_extent().width < 0.98 * width * self.figure.dpi
            if columns == 1 or (fits and rows * (columns - 1) < len(entries)):
                return rows
            legend.remove()
        return 0

    def png(self, panels: Sequence[Panel] | None = None) -> bytes:
        """The picture, with the marks of ``panels`` in place of the first ones."""
        with styled():
            if self._background is None:
                for artist in self.artists:
                    artist.set_animated(True)
                self._agg.draw()
                self._background = self._agg.copy_from_bbox(self.figure.bbox)
            if panels is not None:
                self.move(panels)
            self._agg.restore_region(self._background)
            for artist in sorted(self.artists, key=lambda artist: artist.zorder):
                self.figure.draw_artist(artist)
        buffer = io.BytesIO()
        pixels = Image.fromarray(np.asarray(self._agg.buffer_rgba()))
        pixels.convert("RGB").save(buffer, "png", compress_level=1)
        return buffer.getvalue()

    def move(self, panels: Sequence[Panel]) -> None:
        drawn = marks(panels)
        for artist, (i, mark) in zip(self.artists, drawn, strict=False):
            y = self.heights(i, mark)
            if mark.kind == "band":
                artist.set_xy(np.column_stack([mark.x, y]))
            else:
                artist.set_data(mark.x, y)
        arrowheads = self.places(panels)[len(drawn) :]
        for artist, xy in zip(self.artists[len(drawn) :], arrowheads, strict=True):
            artist.set_data(*xy)


def _exponent(panel: Panel) -> int:
    """The power of ten that the vertical axis counts in: 0, unless it cannot be."""
    curves = [mark.y for _, mark in marks([panel]) if mark.kind != "origin"]
    # A limit of None leaves that end to the data.
    limits = [limit for limit in panel.ylim or () if limit is not None]
    size = max(map(scaling.magnitude, limits or curves), default=0)
    exponent = math.floor(math.log10(size)) if size and not panel.log else 0
    return max(exponent, MIN_EXPONENT) if abs(exponent) > MAX_EXPONENT else 0


def _draw(axes: Axes, mark: Mark, y: Array) -> Any:
    look = ROLES[mark.role]
    if mark.kind == "band":
        return axes.fill(mark.x, y, color=look["color"], alpha=SHADE, lw=0)[0]
    if mark.kind == "origin":
        return axes.axvline(mark.x[0], **look)
    return axes.plot(mark.x, y, **look)[0]


def _arrowheads(axes: Axes, marker: str) -> Any:
    line = Line2D([], [], ls="", color=COLOURS["ink"], marker=marker, ms=5, zorder=5)
    line.set_transform(axes.transAxes)
    line.set_in_layout(False)
    return axes.add_artist(line)


def _dress(axes: Axes, panel: Panel, width: float, exponent: int) -> None:
    ylabel, ylim = panel.ylabel, panel.ylim
    if exponent:
        ylabel += f" (×{_power_of_ten(10.0**exponent, 0)})"
        ylim = ylim and (ylim[0] / 10.0**exponent, ylim[1] / 10.0**exponent)
    letters = int(width * 11.5) - 6
    axes.set_title(textwrap.fill(panel.title, letters))
    axes.set_xlabel(textwrap.fill(panel.xlabel, letters))
    axes.set_ylabel(textwrap.fill(ylabel, int(30 * panel.height)))
    if panel.log:
        axes.set_yscale("log")
        _mark_decades(axes.yaxis)
    if panel.logx:
        axes.set_xscale("log")
        _mark_decades(axes.xaxis)
    if panel.xticks:
        axes.set_xticks(list(panel.xticks), list(panel.xticks.values()))
    elif is_dated(panel):
        locator = dates.AutoDateLocator(minticks=3, maxticks=9 if width == WIDE else 6)
        axes.xaxis.set_major_locator(locator)
        axes.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator, **DATES))
    elif not panel.logx:
        steps = [1, 2, 5, 10]
        axes.xaxis.set_major_locator(
            ticker.MaxNLocator("auto", steps=steps, integer=True)
        )
    axes.set_xlim(*x_limits(panel) or axes.get_xlim())
    axes.set_ylim(ylim or axes.get_ylim())
    if panel.decorate:
        panel.decorate(axes)


def _stagger(axes: Axes) -> float:
    """Lower each label that would touch a neighbour, and return the inches needed."""
    low, high = sorted(axes.get_xlim())
    labels = [
        (label.get_window_extent(), label)
        for label in axes.get_xticklabels()
        if label.get_text() and not label.get_rotation()
        if axes.axison and low <= label.get_position()[0] <= high
    ]
    if not labels:
        return 0
    line = max(box.height for box, _ in labels) / DPI + LEADING
    ends = [-math.inf] * MOST_ROWS  # of the last label in each row
    for box, label in sorted(labels, key=lambda pair: pair[0].intervalx.mean()):
        free = [row for row, end in enumerate(ends) if box.x0 - end >= LEAST_GAP * DPI]
        label.set_visible(bool(free))
        if free:
            ends[free[0]] = box.x1
            down = ScaledTranslation(0, -free[0] * line, axes.figure.dpi_scale_trans)
            label.set_transform(label.get_transform() + down)
    return line * sum(map(math.isfinite, ends[1:]))


def _mark_decades(axis: Axis) -> None:
    axis.set_major_formatter(ticker.FuncFormatter(_power_of_ten))
    axis.set_minor_locator(ticker.NullLocator())


def _power_of_ten(value: float, _: int) -> str:
    exponent = round(math.log10(value))
    if abs(exponent) < 3:
        return f"{value:g}"
    return "10" + str(exponent).translate(SUPERSCRIPTS)
