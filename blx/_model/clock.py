"""What the model may know of a series' dates."""

import calendar
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

OfSteps = Callable[[np.ndarray], np.ndarray]

LAST_DAY, WEEKDAYS = 32, 2000  # among the keys of special days
ORDINALS = ("first", "second", "third", "fourth", "fifth", "last")


@dataclass(frozen=True)
class Clock:
    cycles: Mapping[str, float] = field(default_factory=dict)  # in steps, by name
    days: OfSteps | None = None  # each step's date, if a step is a day
    local: OfSteps | None = None  # each step as counted by a clock with summer time

    @property
    def periods(self) -> list[float]:
        return sorted(self.cycles.values())

    @property
    def short_periods(self) -> list[float]:
        return [p for p in self.periods if p != self.cycles.get("yearly")]

    def day_keys(self, steps: np.ndarray) -> np.ndarray:
        """A row for each way to name a step's day, with a number for the name, or 0."""
        if not self.days:
            return np.empty((0, len(steps)), int)
        days = self.days(steps)
        months = days.astype("M8[M]")
        day, month = (days - months).astype(int) + 1, months.astype(int) % 12 + 1
        left = (months + np.timedelta64(1, "M") - days).astype(int)
        weekday = WEEKDAYS + 100 * month + 10 * ((days.astype(int) + 3) % 7)
        return np.array(
            [
                day,
                np.where(left == 1, LAST_DAY, 0),
                100 * month + day,
                weekday + (day - 1) // 7,
                np.where(left <= 7, weekday + ORDINALS.index("last"), 0),
            ]
        )


def day_name(key: int) -> str:
    month, day = divmod(key % WEEKDAYS, 100)
    if key > WEEKDAYS:
        weekday = f"{ORDINALS[day % 10]} {calendar.day_name[day // 10]}"
        return f"the {weekday} of {calendar.month_name[month]}"
    if month:
        return f"{day} {calendar.month_name[month]}"
    return "the last day of the month" if day == LAST_DAY else f"day {day} of the month"
