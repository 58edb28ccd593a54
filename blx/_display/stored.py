"""Sliders with no kernel: the page holds the curves of every setting."""

import html
import json
import math
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from .._checks import Array
from . import images, page
from .canvas import Canvas
from .explorer import Explorer, picture, settings
from .panel import aligned, marks

MAX_SETTINGS = 2000  # more would make a page slow to build and heavy to load
SCALE = 2000  # stored positions run from 0 to this across the axes


def figure(
    explorer: Explorer,
    live: Collection[int] = (),
    more: Mapping[str, Any] | None = None,
    note: str = "",
) -> str:
    """A sketch adds the marks that follow the pen, their matrices, and a note."""
    sizes = [len(slider.values) for slider in explorer.sliders.values()]
    if math.prod(sizes) > MAX_SETTINGS:
        raise ValueError(
            f"These sliders have {math.prod(sizes):,} settings, over the limit of "
            f"{MAX_SETTINGS:,} for a built page; give them fewer values."
        )
    pictures = [picture(explorer, at) for at in [explorer.start, *settings(explorer)]]
    readout, *readouts = (words for _, words in pictures)
    first, *later = aligned([panels for panels, _ in pictures])
    canvas = Canvas(first)
    start, *frames = (canvas.places(panels) for panels in [first, *later])
    drawn = marks(first)
    if not canvas.overflows and any(xy.size for f in frames for xy in f[len(drawn) :]):
        canvas = Canvas(first, overflows=True)
    moving = [
        i
        for i, xy in enumerate(start)
        if i in live
        or not all(np.array_equal(xy, frame[i], equal_nan=True) for frame in frames)
    ]
    drawings = images.drawings(canvas, explorer.alt, moving)

    pool: dict[tuple[int | None, ...], int] = {}
    stored = {
        "texts": [slider.texts for slider in explorer.sliders.values()],
        "readouts": readouts,
        "frames": [
            {
                i: [pool.setdefault(a, len(pool)) for a in _whole(frame[i])]
                for i in moving
            }
            for frame in frames
        ],
        "closed": [i for i in moving if i < len(drawn) and drawn[i][1].kind == "band"],
        "pool": list(pool),
        "scale": SCALE,
        **(more or {}),
    }
    data = json.dumps(stored, separators=(",", ":")).replace("<", "\\u003c")
    return page.figure(
        f"{_controls(explorer)}{drawings}{note}"
        f'<p class="blx-readout" aria-live="polite">{page.text(readout)}</p>'
        f'<script type="application/json">{data}</script>',
        explorer.caption,
        explorer.label,
    )


def _controls(explorer: Explorer) -> str:
    """The sliders and their buttons, all disabled until the page's script has run."""
    rows, buttons = "", ""
    for i, slider in enumerate(explorer.sliders.values()):
        at, name = explorer.start[i], html.escape(slider.label)
        stills = " ".join(str(still[i]) for still in explorer.stills)
        rows += (
            f"<label><span>{page.text(slider.label)}</span>"
            f'<input type="range" min="0" max="{len(slider.values) - 1}" value="{at}" '
            f'aria-label="{name}" data-still="{stills}" autocomplete="off" disabled>'
            f'<span class="blx-value">{page.text(slider.texts[at])}</span></label>'
        )
        if slider.play:
            buttons += f'<button type="button" data-plays="{i}" disabled>Play</button>'
    # Room for the longest value, so that the picture does not jump when it shows.
    texts = [text for slider in explorer.sliders.values() for text in slider.texts]
    widest = max(map(len, texts), default=0)
    return (
        f'<div class="blx-controls" style="--blx-value: {widest}ch">{rows}'
        '<span class="blx-buttons"><button type="button" disabled>Reset</button>'
        f"{buttons}</span></div>"
    )


def _whole(fractions: Array) -> list[tuple[int | None, ...]]:
    """A mark's x and y as whole numbers across its axes, with None at each break."""
    breaks = np.isnan(fractions)
    numbers = np.rint(np.clip(np.where(breaks, 0, fractions), -50, 50) * SCALE)
    whole = numbers.astype(int).astype(object)
    whole[breaks] = None
    return [tuple(row) for row in whole.tolist()]
