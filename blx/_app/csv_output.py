"""A forecast or a filled series as CSV: rounded for printing, or saved in full."""

import math
import os
from pathlib import Path

import numpy as np
import pandas as pd

from .._checks import Array, scaling
from .._files.output import free_name
from .._timeline.timeline import heading

FIGURES = 3  # of the narrowest interval's width; finer digits are noise
NARROWEST = 1e-4  # of the series' range, lest an exact fit print every digit
EXACT_DECIMALS = 22  # NumPy rounds by way of 10ⁿ, which is exact only so far


def printed(
    result: pd.DataFrame, series: pd.Series, lower: float | None, upper: float | None
) -> str:
    """Round what was estimated to the digits that mean something, within the bounds."""
    estimated = np.asarray(result.get("filled", np.ones(len(result), bool)))
    numbers = result.select_dtypes(float)[estimated]
    estimates, values = numbers.to_numpy(), series.dropna().to_numpy(float)
    if (decimals := _decimals(estimates, values)) is not None:
        result = result.copy()
        # Each of these steps keeps the order of a forecast and its intervals' ends.
        bounds = (
            -math.inf if lower is None else lower,
            math.inf if upper is None else upper,
        )
        rounded = _rounded(estimates, decimals).clip(*bounds)
        rounded = np.where(np.isin(estimates, bounds), estimates, rounded)
        result.loc[estimated, list(numbers)] = rounded + 0.0  # no minus sign on zero
    return text(result)


def _decimals(estimates: Array, values: Array) -> int | None:
    """How many places to keep, or None if nothing varies to judge that by."""
    if not estimates.size:
        return None
    unit = scaling.unit_of(np.r_[estimates.ravel(), values])
    widths = np.ptp(estimates / unit, axis=1)
    narrowest = min(widths[widths > 0], default=0)
    if not (width := max(narrowest, NARROWEST * np.ptp(values / unit))):
        return None
    decimals = FIGURES - 1 - math.floor(math.log10(width) + math.log10(unit))
    # Prices given in cents are forecast in cents, however wide the interval.
    own = (d for d in range(decimals, decimals + 3) if _holds(values, d))
    return next(own, decimals)


def _holds(values: Array, decimals: int) -> bool:
    return bool(np.allclose(_rounded(values, decimals), values, rtol=1e-15, atol=0))


def _rounded(values: Array, decimals: int) -> Array:
    if abs(decimals) <= EXACT_DECIMALS and scaling.unit_of(values) == 1:
        return values.round(decimals)

    def exactly(value: float) -> float:
        try:
            return round(float(value), decimals)
        except OverflowError:  # it would round up past the largest float
            return value

    return np.reshape([exactly(value) for value in values.flat], values.shape)


def save(result: pd.DataFrame, folder: str | Path, stem: str) -> Path:
    """Write every digit to the first free name of the form stem-1.csv."""
    path = free_name(Path(folder, f"{stem}.csv"))
    file = path.open("x")
    try:
        with file:
            file.write(text(result))
            file.flush()
            os.fsync(file)
    except BaseException:  # half a table would pass for the whole
        path.unlink()
        raise
    return path.resolve()


def text(result: pd.DataFrame) -> str:
    # The heading is ours, so that no text from the source reaches a spreadsheet.
    return str(
        result.to_csv(
            index_label=heading(result.index),
            float_format=lambda number: repr(float(number)).removesuffix(".0"),
            lineterminator="\n",
        )
    )
