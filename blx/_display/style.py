"""One look for each thing the book draws.

Hues come from the Okabe–Ito and Tol sets for colour-blind readers, and lines that
can share a picture differ in dash pattern or weight too.
"""

from typing import Any

# The built page swaps each of these for a CSS variable, to follow the dark theme.
COLOURS = {
    "ink": "#24292f",
    "paper": "#ffffff",
    "grid": "#e3e6ea",
    "grey": "#7d8590",
    "pale": "#c3c8cf",
    "blue": "#0072b2",
    "sky": "#3d9fd8",
    "green": "#009e73",
    "orange": "#d99100",
    "red": "#d55e00",
    "purple": "#aa3377",
    "indigo": "#332288",
    "olive": "#8a8a2b",
}


def _look(colour: str, line: Any, width: float = 1.7, **more: Any) -> dict[str, Any]:
    return {"color": COLOURS[colour], "linestyle": line, "linewidth": width, **more}


ROLES = {
    "data": _look("grey", "-", 0.8, marker="o", markersize=2.2),
    "pen": _look("ink", "-", 0.6, marker="o", markersize=2.8, zorder=2.5),
    "record": _look("grey", "-", 0.8),
    "faint": _look("pale", "-", 0.6),
    "future": _look("ink", "", marker="o", markersize=3.8, markerfacecolor="none"),
    "printed": _look("ink", "", marker="D", markersize=4, markerfacecolor="none"),
    "points": _look("blue", "", marker="o", markersize=3.8),
    "truth": _look("pale", "-", 4.5, zorder=1.9),
    "guide": _look("ink", ":", 1.1),
    "origin": _look("ink", "--", 0.9),
    "smoothed": _look("red", "-", 1.2),
    "fit": _look("blue", "-", 1.9),
    "bare": _look("blue", ":", 1.9),
    "lifted": _look("blue", "-"),
    "overlapped": _look("sky", (0, (7, 2))),
    "centred": _look("sky", "-."),
    "bands": _look("purple", "-", 2.2),
    "last": _look("orange", "-", 1.2),
    "seasonal-naive": _look("red", (0, (5, 1.5)), 1.2),
    "mean": _look("orange", ":", 2),
    "linear": _look("green", "--"),
    "spline": _look("green", (0, (1, 3)), 2.2),
    "climatology": _look("olive", "-."),
    "harmonic-ar": _look("indigo", (0, (4, 1, 1, 1, 1, 1))),
    "burg": _look("indigo", (0, (5, 2))),
    "specialist": _look("olive", (0, (3, 1.5)), 1.9),
    "filled": _look("purple", "", marker="o", markersize=3.2),
    "first": _look("blue", "-"),
    "second": _look("red", (0, (5, 1.5))),
    "third": _look("green", "-."),
    "fourth": _look("purple", ":", 2),
}

RC: dict[Any, Any] = {
    "font.size": 10,
    "text.parse_math": False,  # a dollar sign in a label is a dollar sign
    "svg.fonttype": "none",
    "text.color": COLOURS["ink"],
    "axes.labelcolor": COLOURS["ink"],
    "axes.edgecolor": COLOURS["grey"],
    "xtick.color": COLOURS["grey"],
    "ytick.color": COLOURS["grey"],
    "xtick.labelcolor": COLOURS["ink"],
    "ytick.labelcolor": COLOURS["ink"],
    "axes.facecolor": "none",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.xmargin": 0.015,
    "axes.ymargin": 0.07,
    "axes.titlelocation": "left",
    "axes.titlesize": 10.5,
    "axes.formatter.useoffset": False,
    "grid.color": COLOURS["grid"],
    "grid.linewidth": 0.6,
    "legend.frameon": False,
    "legend.fontsize": 9.5,
    "legend.columnspacing": 1.3,
}
