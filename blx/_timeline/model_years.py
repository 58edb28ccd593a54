"""Climate models' calendars, whose years all have 360, 365 or 366 days.

xarray gives their times as cftime's objects, which subtract by their own calendar.
"""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from .durations import DAY
from .steps import Calendar

DAYS_IN_YEAR = {"360_day": 360, "noleap": 365, "all_leap": 366}
SHORTEST_MONTH = 28 * DAY


def are_model_times(labels: pd.Index) -> bool:
    first = labels[0] if labels.dtype == object and len(labels) else None
    return getattr(first, "calendar", None) in DAYS_IN_YEAR


def elapsed(times: pd.Index, origin: Any) -> pd.TimedeltaIndex:
    return pd.TimedeltaIndex(np.array([time - origin for time in times], "m8[us]"))


def as_dates(times: pd.Index) -> pd.DatetimeIndex:
    """The ordinary dates of the same name. 30 February becomes that month's last."""
    months = np.array([12 * (t.year - 1970) + t.month - 1 for t in times], "M8[M]")
    first, after = (each.astype("M8[D]") for each in (months, months + _one("M")))
    within = np.array([time.day - 1 for time in times], "m8[D]")
    days = np.minimum(first + within, after - _one("D"))
    clock = np.array([time - midnight(time) for time in times], "m8[us]")
    return pd.DatetimeIndex(days + clock, name=times.name)


def midnight(time: Any) -> Any:
    return time.replace(hour=0, minute=0, second=0, microsecond=0)


def labels_at(since: pd.Index, origin: Any) -> pd.Index:
    """The times so long after ``origin``: as ordinary dates, if every day has one."""
    times = pd.Index([origin + each for each in since.to_pytimedelta()], object)
    return as_dates(times) if _days_in_year(origin) == 365 else times


def calendar_from(inner: Calendar, origin: Any) -> Calendar:
    """Turn a calendar of the time since ``origin`` into one of the model's dates."""
    cycles = dict(inner.cycles)
    if "yearly" in cycles and inner.duration:
        cycles["yearly"] = _days_in_year(origin) * (DAY / inner.duration)
    return replace(
        inner, label=lambda steps: labels_at(inner.label(steps), origin), cycles=cycles
    )


def _days_in_year(time: Any) -> int:
    return DAYS_IN_YEAR[time.calendar]


def _one(unit: str) -> np.timedelta64:
    return np.timedelta64(1, unit)  # type: ignore[call-overload]
