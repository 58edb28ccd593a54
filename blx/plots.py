"""The book's pictures, tables and computed sentences, in one style."""

from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from . import _checks
from ._display import diagnostics as _diagnostics
from ._display import images, page, sound
from ._display.canvas import Canvas, styled
from ._display.panel import Panel
from ._files.output import replacing
from ._forecasting.fit import Fit
from ._text.missing_codes import blank_codes
from ._timeline import model_years
from ._timeline.timeline import rising, timeline
from .paper import Result, moving_mean

__all__ = [
    "Panel",
    "components",
    "diagnostics",
    "experiment",
    "fan",
    "save",
    "say",
    "show",
    "table",
]


def show(
    *panels: Panel,
    caption: str,
    alt: str,
    label: str = "",
    sounds: Mapping[str, ArrayLike] | None = None,
    rate: int = 8000,
) -> None:
    """Display panels, one above another, with a caption and a description in words.

    A ``label`` such as ``"Figure 1 #tides"`` opens the caption with "Figure 1", and
    lets a link to ``#tides`` find the picture.

    ``sounds`` maps names to arrays of ``rate`` samples a second. Each gets a player
    under the picture, and all are scaled alike to a gentle level.
    """
    if page.building():
        body = images.drawings(Canvas(panels), alt)
    else:
        body = images.bitmap(panels, alt)
    if sounds is not None and len(sounds):
        body += sound.players(sounds, rate)
    page.show_html(page.figure(body, caption, label))


def save(*panels: Panel, path: str | PathLike[str]) -> None:
    """Write panels to a picture file, in the format that its suffix names.

    If that fails, a file that was already there is left as it was.
    """
    with styled():
        write = Canvas(panels).figure.savefig
        if not isinstance(path, str | PathLike):  # an open file
            return write(path)
        file = Path(path)
        with replacing({file.with_suffix(file.suffix or ".png"): write}):
            pass


def say(sentence: str) -> None:
    """Display a computed sentence as plain text among the prose."""
    page.show_html(page.said(sentence))


def table(
    frame: pd.DataFrame, caption: str, digits: int = 3, *, label: str = ""
) -> None:
    """Display a table with a caption, and its numbers to ``digits`` decimal places.

    ``label`` is as in :func:`show`.
    """
    page.show_html(page.table(frame, caption, digits, label))


def fan(
    history: pd.Series, result: pd.DataFrame, *, shown: int = 60, ylabel: str = ""
) -> Panel:
    """Return a fan chart of a :func:`blx.forecast`, after ``shown`` steps of history.

    Examples
    --------
    >>> from blx.plots import fan
    >>> history = pd.Series(np.sin(np.arange(100.0)), name="Tide")
    >>> fan(history, blx.forecast(history, 7)).title
    'Tide'
    """
    recent = _as_forecast(history, result.attrs).iloc[-shown:]
    if isinstance(result.index, pd.PeriodIndex):
        recent, result = recent.to_timestamp(), result.to_timestamp()
    if model_years.are_model_times(result.index):
        recent, result = (
            each.set_axis(model_years.as_dates(each.index)) for each in (recent, result)
        )
    if isinstance(result.index, pd.TimedeltaIndex):
        recent, result = (
            each.set_axis(each.index.total_seconds().rename("seconds"))
            for each in (recent, result)
        )
    name = "" if recent.name is None else str(recent.name)
    method = result.attrs.get("method", "bands")
    unit = getattr(history, "attrs", {}).get("unit", name or "Value")
    panel = Panel(str(result.index.name).capitalize(), ylabel or unit, name)
    levels = [float(column[2:]) for column in result if column.startswith("lo")]
    # One step has no width of its own, so its interval is given some.
    if len(result) == 1:
        half = (result.index[0] - recent.index[-1]) / 2
        along = [result.index[0] - half, result.index[0] + half]
    else:
        along = result.index
    for level in sorted(levels, reverse=True):
        low, high = result[f"lo{level:g}"], result[f"hi{level:g}"]
        panel.band(along, low, high, method, f"{level:g}% interval")
    panel.line(recent.index, recent, "data", "History")
    panel.line(along, np.resize(result["forecast"], len(along)), method, "Forecast")
    return panel.origin(recent.index[-1])


def _as_forecast(history: pd.Series, options: dict[str, Any]) -> pd.Series:
    """The rows that a forecast used, under labels that its own follow."""
    try:
        line = timeline(history, options.get("missing"), options.get("freq"))
    except ValueError:  # too few to make a timeline, but enough to draw
        return pd.Series(history).sort_index()
    values = blank_codes(line.values, line.missing)[0]
    return pd.Series(values[line.rows], rising(line.row_labels), name=line.name)


def diagnostics(fit: Fit) -> list[Panel]:
    """Return panels of the components, spectrum and residuals of a :func:`blx.fit`.

    Pass them on with a star: ``save(*diagnostics(fit), path="fit.png")``. If the model
    is right, about 19 in 20 of the residuals lie in the shaded range, with no pattern,
    and so do 19 in 20 of their autocorrelations.

    Examples
    --------
    >>> from blx.plots import diagnostics
    >>> noise = np.random.default_rng(0).normal(size=100)
    >>> for panel in diagnostics(blx.fit(noise)):
    ...     print(panel.title)
    The series
    Component: bands
    Spectrum of the bands
    Residuals, in standard deviations
    Autocorrelation of the residuals
    """
    parts = _require_fit(fit).components
    return [
        *_diagnostics.components(parts),
        _diagnostics.spectrum(fit.spectrum, len(parts)),
        *_diagnostics.residuals(fit.residuals),
    ]


def components(fit: Fit, horizon: int, *, shown: int | None = None) -> list[Panel]:
    """Return a panel for each component of a :func:`blx.fit`, carried into a forecast.

    ``shown`` is how many past steps to draw: by default, five horizons of them.

    Examples
    --------
    >>> from blx.plots import components
    >>> months = pd.date_range("2020", periods=60, freq="MS")
    >>> sales = pd.Series(np.arange(60) + 10 * (months.month == 12), months)
    >>> [panel.title for panel in components(blx.fit(sales), 12)]
    ['The series', 'Component: cycle', 'Component: bands']
    """
    future = _require_fit(fit).forecast_components(horizon)
    shown = 5 * horizon if shown is None else _checks.whole("shown", shown)
    past = fit.components.iloc[-shown:]
    return _diagnostics.components(pd.concat([past, future]), horizon)


def _require_fit(fit: object) -> Fit:
    if not isinstance(fit, Fit):
        raise ValueError(
            f"fit must be the result of blx.fit(series); got a {type(fit).__name__}."
        )
    return fit


def experiment(series: pd.Series, result: Result, *, lifted: bool = True) -> Panel:
    """Return the paper's figure for one of the :mod:`blx.paper` experiments.

    ``lifted=False`` shows a single forecast before its lift.
    """
    end = result.days[-1]
    dates, scored = series.index[:end], series.index[result.days - 1]
    panel = Panel("Date", series.attrs.get("unit", "Value"), str(series.name or ""))
    single = result.lifted if lifted else result.unlifted
    panel.line(dates, series.iloc[:end], "record" if single is None else "data", "Data")
    if single is not None:
        mean = moving_mean(series)[2:end]  # its first two days are unset
        panel.line(dates[2:], mean, "smoothed", "Moving average")
        return panel.line(dates, single, "fit", "Band-limited").origin(dates[90])
    # The baseline's unset zero is scored, but would flatten the picture.
    linear = np.where(result.linear == 0, np.nan, np.asarray(result.linear))
    panel.line(scored, linear, "linear", "Linear")
    panel.line(scored, result.forecast, "lifted", "Band-limited")
    return panel.origin(dates[90], "First origin")
