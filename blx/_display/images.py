"""HTML for pictures: themed SVG in the built book, PNG in a notebook."""

import base64
import hashlib
import html
import io
import re
from collections.abc import Collection, Sequence
from typing import Any

import matplotlib
import numpy as np

from .canvas import NARROW, Canvas, styled
from .panel import Panel
from .style import COLOURS


def bitmap(panels: Sequence[Panel], alt: str) -> str:
    data = base64.b64encode(Canvas(panels).png()).decode()
    return (
        f'<img src="data:image/png;base64,{data}" width="700" alt="{html.escape(alt)}">'
    )


def drawings(wide: Canvas, alt: str, moving: Collection[int] = ()) -> str:
    """The picture laid out for a desk and for a phone; CSS shows one of them."""
    narrow = Canvas(wide.panels, NARROW, overflows=wide.overflows)
    body = _svg(wide, "wide", alt, moving) + _svg(narrow, "narrow", alt, moving)
    return f'<div role="img" aria-label="{html.escape(alt)}">{body}</div>'


def _keep_in_the_drawing(artist: Any) -> None:
    """The page's script copies a curve's look, so give it a point, out of sight."""
    to_frame = artist.get_transform() - artist.axes.transAxes
    hidden = to_frame.inverted().transform([[-0.02, 0.5]] * 2)
    if hasattr(artist, "set_xy"):  # a band
        if np.isnan(artist.get_xy()).all():
            artist.set_xy(hidden)
        return
    points = artist.get_xydata()
    if not (np.abs(to_frame.transform(points) - 0.5) <= 0.5).all(axis=1).any():
        artist.set_data(*np.r_[points, [[np.nan, np.nan]], hidden].T)


def _svg(canvas: Canvas, layout: str, alt: str, moving: Collection[int]) -> str:
    width, height = canvas.figure.get_size_inches() * 72
    boxes = {}
    for index in moving:
        artist = canvas.artists[index]
        artist.set_gid(f"mark{index}")
        _keep_in_the_drawing(artist)
        x, y, w, h = artist.axes.get_position().bounds
        boxes[index] = (
            f"{x * width:.2f} {(1 - y) * height:.2f} {w * width:.2f} {h * height:.2f}"
        )
    buffer = io.StringIO()
    # Pictures share one page, so each needs its own ids for clips and markers.
    salt = hashlib.sha256((layout + alt).encode()).hexdigest()
    with styled(), matplotlib.rc_context({"svg.hashsalt": salt}):
        canvas.figure.savefig(buffer, format="svg", transparent=True)
    svg = buffer.getvalue()
    svg = svg[svg.index("<g ") :]
    svg = re.sub(
        r'<g id="mark(\d+)"',
        lambda found: f'<g data-mark="{found[1]}" data-box="{boxes[int(found[1])]}"',
        svg,
    )
    svg = re.sub(r'<g id="[^"]*"', "<g", svg)
    svg = re.sub(r"(\.\d\d)\d+(?=[ \"])(?![^<]*</text>)", r"\1", svg)
    svg = re.sub(r"\s+", " ", svg)
    for name, colour in COLOURS.items():
        svg = svg.replace(f": {colour}", f": var(--blx-{name}, {colour})")
    return f'<svg class="blx-{layout}" viewBox="0 0 {width:.1f} {height:.1f}">{svg}'
