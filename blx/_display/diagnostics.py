"""The panels that show a fitted model: its components, spectrum and residuals."""

import numpy as np
import pandas as pd

from .._checks import Array
from .._forecasting.whiteness import autocorrelation
from . import thinning
from .panel import Panel, positions
from .time_axis import time_axis

HEIGHT = 0.4  # of a usual panel, since there are five or more
MOST_LAGS = 60  # past a day of half-hours, and still far enough apart to tell
GAUSSIAN_95 = 1.96  # standard deviations
WHITE = "95% range of Gaussian white noise"
MARGIN = 4  # a factor on each side, so that even a flat spectrum meets a power of ten


def components(parts: pd.DataFrame, future: int = 0) -> list[Panel]:
    """The series with its level, and then each other component.

    The last ``future`` rows are a forecast's.
    """
    times, xlabel = time_axis(parts.index)
    known, panels = len(parts) - future, []
    curves = {"Series": parts.to_numpy().sum(axis=1)}
    curves |= {name: parts[name].to_numpy() for name in parts.columns.drop("level")}
    for name, y in curves.items():
        whole = name == "Series"
        title = "The series" if whole else f"Component: {name}"
        panel = Panel(title=title, height=HEIGHT * (1.5 if whole else 1))
        _curve(panel, times[:known], y[:known], "record", name * whole)
        if whole:
            _curve(panel, times, parts["level"].to_numpy(), "fit", "Level")
        if future:
            _curve(panel, times[known:], y[known:], "bands", "Forecast" * whole)
        panels.append(panel)
    panels[-1].xlabel = xlabel
    return panels


def spectrum(bands: pd.DataFrame, length: int) -> Panel:
    """The staircase of powers, up to a period as long as the series."""
    slowest = 2 * np.pi / length
    bands = bands[bands["high"] > slowest]
    edges = np.maximum(bands[["low", "high"]].to_numpy().ravel(), slowest)
    periods, powers = 2 * np.pi / edges[::-1], bands["power"].to_numpy()[::-1].repeat(2)
    decades = 10 ** np.arange(1, len(str(length)))
    panel = Panel(
        "Period (steps)",
        "Power",
        "Spectrum of the bands",
        xticks={period: f"{period:,}" for period in (2, *decades.tolist())},
        logx=True,
        height=1.25 * HEIGHT,
    )
    if powers.all():  # a straight line leaves none, and zero has no logarithm
        panel.log = True
        panel.ylim = float(powers.min()) / MARGIN, float(powers.max()) * MARGIN
    rows = _rows_to_draw(np.log(periods), powers)
    return panel.line(periods[rows], powers[rows], "bands")


def residuals(errors: pd.Series) -> list[Panel]:
    """The residuals, over the stretch that has any, and their autocorrelation."""
    times, xlabel = time_axis(errors.index)
    known = np.flatnonzero(errors.notna())
    stretch = slice(known[0], known[-1] + 1)
    times, values = times[stretch], errors.to_numpy()[stretch]
    in_time = Panel(xlabel, "", "Residuals, in standard deviations", height=HEIGHT)
    in_time.band(times[[0, -1]], -GAUSSIAN_95, GAUSSIAN_95, "third", WHITE)
    _curve(in_time, times, values, "record")

    lags = np.arange(1, np.clip(len(known) // 4, 2, MOST_LAGS) + 1)
    # A gap that holds the mean adds nothing to the sums, and keeps the lags true.
    r = autocorrelation(np.nan_to_num(values, nan=np.nanmean(values)), len(lags))
    chance = GAUSSIAN_95 / np.sqrt(len(known))
    by_lag = Panel("Lag (steps)", "", "Autocorrelation of the residuals", height=HEIGHT)
    by_lag.band([0.5, len(lags) + 0.5], -chance, chance, "third", WHITE)
    return [in_time, by_lag.line(lags, r, "points")]


def _curve(panel: Panel, times: pd.Index, y: Array, role: str, label: str = "") -> None:
    # Hold the axis still through the hour that repeats when clocks go back.
    x = np.maximum.accumulate(positions(panel, times))
    rows = _rows_to_draw(x, y)
    lonely = np.isnan(np.r_[np.nan, y[rows][:-1]]) & np.isnan(
        np.r_[y[rows][1:], np.nan]
    )
    if role == "record" and (lonely & ~np.isnan(y[rows])).any():
        role = "data"  # a value between two gaps shows only as a dot
    panel.line(x[rows], y[rows], role, label)


def _rows_to_draw(x: Array, y: Array) -> np.ndarray:
    return thinning.line(x, y) if len(x) > 2 * thinning.COLUMNS else np.arange(len(x))
