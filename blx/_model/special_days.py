"""Days of the month, and dates of the year, on which a daily series is different."""

import calendar

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .._checks import Array
from . import groups

SIGNIFICANT = 7.0  # times the noise over √count: some four hundred days are tried
SIZEABLE = 2.0  # times the noise, three times in four; the bands have smaller effects
LEAST_REPEATS = 3
AROUND = 4  # days either side, whose median is the level that a special day leaves
RECENT = 3660  # days; customs change
LAST_DAY = 32  # stands for the last day of any month


def keys(days: np.ndarray) -> np.ndarray:
    """Two rows of names for dates: 1 to 32 within the month, and 101 to 1231."""
    months = days.astype("M8[M]")
    day = (days - months).astype(int) + 1
    is_last = (days + np.timedelta64(1, "D")).astype("M8[M]") != months
    month = months.astype(int) % 12 + 1
    return np.array([np.where(is_last, LAST_DAY, day), 100 * month + day])


def name(key: int) -> str:
    month, day = divmod(key, 100)
    if month:
        return f"{day} {calendar.month_name[month]}"
    return "the last day of the month" if day == LAST_DAY else f"day {day} of the month"


def search(z: Array, days: np.ndarray) -> list[int]:
    """The keys of the days that stand out from their neighbours nearly every time."""
    weekdays = days.astype(int) % 7
    rest = z - groups.median(z, weekdays)[weekdays]
    windows = sliding_window_view(np.pad(rest, AROUND, "reflect"), 2 * AROUND + 1)
    rest = rest - np.sort(windows)[:, AROUND]
    rest = rest - groups.median(rest, weekdays)[weekdays]
    # Four fifths of a Gaussian's values lie within 1.28 standard deviations.
    noise = max(np.quantile(np.abs(rest), 0.8) / 1.28, 1e-9 * np.ptp(z))
    found = []
    for row in keys(days):
        low, effects, high = groups.quantile(rest, row, 0.25, 0.5, 0.75)
        counts = np.bincount(row)
        special = (counts >= LEAST_REPEATS) & (
            np.maximum(low, -high) > SIZEABLE * noise
        )
        special &= np.abs(effects) * np.sqrt(counts) > SIGNIFICANT * noise
        special &= np.minimum(np.abs(low), np.abs(high)) > np.abs(effects) / 2
        found += np.flatnonzero(special).tolist()
        rest = rest - (effects * special)[row]
    return found
