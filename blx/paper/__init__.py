"""The paper's experiments, as its appendix computes them.

One listing, that of ``bom_2day``, needs two amendments to give its printed total.
These are reproductions, not forecasts: they use values from after the forecast
origin. Each takes one series, and ``omega`` and ``v`` default to the listing's own.
"""

import json
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array
from ..operators import OMEGA, extrapolate, smooth
from ..simulation import paths
from ._listings import Result, moving_mean, run
from ._quirks import remove_quirks

if TYPE_CHECKING:
    import pandas as pd

__all__ = [
    "Result",
    "asx_2day",
    "asx_5day",
    "asx_20day",
    "bom_2day",
    "bom_7day",
    "bom_14day",
    "monte_carlo",
    "moving_mean",
    "recorded",
    "remove_quirks",
]


def asx_20day(values: ArrayLike, *, omega: float = OMEGA, v: float = 0.1) -> Result:
    """Listing 8.3: one lifted forecast, scored on days 92 to 112.

    Examples
    --------
    >>> result = blx.paper.asx_20day(np.full(253, 70.0))
    >>> result.forecast[[1, -1]].round()  # the overshoot, and the level it sinks to
    array([97., 69.])
    """
    return run("asx_20day", values, omega, v)


def asx_5day(values: ArrayLike, *, omega: float = OMEGA, v: float = 0.1) -> Result:
    """Listing 8.4: a forecast every 5 days, scored on days 92 to 253."""
    return run("asx_5day", values, omega, v)


def asx_2day(values: ArrayLike, *, omega: float = OMEGA, v: float = 0.1) -> Result:
    """Listing 8.5: a forecast every 2 days, scored on days 106 to 253."""
    return run("asx_2day", values, omega, v)


def bom_14day(values: ArrayLike, *, omega: float = OMEGA, v: float = 0.1) -> Result:
    """Listing 8.6: one lifted forecast, scored on days 91 to 105."""
    return run("bom_14day", values, omega, v)


def bom_7day(values: ArrayLike, *, omega: float = OMEGA, v: float = 0.1) -> Result:
    """Listing 8.8: a forecast every 7 days, scored on days 92 to 358."""
    return run("bom_7day", values, omega, v)


def bom_2day(values: ArrayLike, *, omega: float = OMEGA, v: float = 0.1) -> Result:
    """Listing 8.9: a forecast every 2 days, scored on days 92 to 346.

    It is amended to give the printed total: it fits MV, not z, and sums 255 days.
    """
    return run("bom_2day", values, omega, v)


def monte_carlo(
    trials: int = 10_000, *, omega: float = OMEGA, v: float = 0.05, seed: int = 0
) -> Array:
    """Listing 8.2: absolute errors, one row a trial, at t = −90, …, 20.

    The runs are those of ``blx.simulation.paths(trials, seed=seed)``.

    Examples
    --------
    >>> errors = blx.paper.monte_carlo()
    >>> errors[:, 91:94].mean(axis=0).round(1)  # from the paper's Table 3.1
    array([0.8, 0.8, 0.9])
    """
    z = paths(trials, seed=seed)
    window = moving_mean(z)[:, :91]
    errors = np.hstack(
        [smooth(window, omega=omega, v=v), extrapolate(window, 20, omega=omega, v=v)]
    )
    errors -= z
    return np.abs(errors, out=errors)


def recorded(name: str) -> "pd.DataFrame":
    """Return a table of the reproduction record, computed on the paper's own data.

    ``"simulation"``, ``"asx"`` and ``"bom"`` set each printed number beside ours, as
    text. The rest go with chapter 6: ``"quirks"``; ``"leads"``, the paper's own
    contests with error bars; ``"sampled-origins"``, errors on a sample of origins, and
    ``"origins"``, on all of them; and ``"gaps"`` between pairs of methods over all
    origins, with their 95% ``"margins"``, both in per cent of the second one's error.
    Chapter 10's are ``"signal-errors"``, ``"signal-leads"`` and
    ``"signal-lead-margins"``, and chapter 12's is ``"error-limits"``. Chapter 14's are
    ``"gift-totals"``, ``"gift-tasks"``, ``"gift-mase"``, ``"gift-crps"``,
    ``"gift-leads"``, ``"gift-halves"`` and ``"gift-transformer"``. The tables that
    earlier editions' notebooks read keep their names and values.

    Examples
    --------
    >>> blx.paper.recorded("bom").loc["14-day total", ["Printed", "Ours"]].tolist()
    ['35.3468', '35.3468']
    """
    import pandas as pd  # the listings do without it

    tables: dict[str, dict[str, object]] = {}
    for path in sorted(Path(__file__).parent.glob("recorded*.json")):
        tables |= json.loads(path.read_text("utf-8"))
    if name not in tables:
        raise ValueError(f"name must be one of {', '.join(tables)}; got {name!r}.")
    return pd.DataFrame.from_dict(tables[name], orient="index")
