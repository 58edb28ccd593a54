"""What summer time does to a column of times, and how to undo it."""

from datetime import datetime
from functools import cache
from zoneinfo import ZoneInfo, available_timezones

import numpy as np
import pandas as pd
from pandas import DatetimeIndex as Times

from . import grid
from .durations import DAY, HOUR, SATURDAY, tick_of, time_of_day

# When most of the world's clocks change: on a weekend night, in spring or autumn.
CHANGE_HOURS = (23, 0, 1, 2, 3)
CHANGE_MONTHS = (2, 3, 4, 9, 10, 11)
MOST_WITNESSES = 1000  # times that are checked against every zone


def settle(
    local: Times, offsets: np.ndarray, remarks: list[str]
) -> tuple[Times, Times]:
    """For times read from text: their labels, and the instants that order them."""
    days, gaps = local.normalize(), np.diff(local.sort_values().to_numpy())
    if (days == local).all():
        return days, days
    if not offsets.any() and not ((gaps > 0 * HOUR) & (gaps < 23 * HOUR)).any():
        days = _from_utc(local, remarks).normalize()
    first = ~local.duplicated()
    if first.sum() > 1 and _are_once_a_day(local[first], days[first]):
        remarks.append("There is one time a day, so only the dates are kept.")
        return days, days
    if offsets.any() or gaps.all():
        return local, local - offsets
    # A file may repeat a row by mistake, so only a real zone's change is believed.
    way = -1 if local[0] > local[-1] else 1
    again = local[::way].duplicated()[::way]
    if not _zones_that_repeat(local[again]):
        return local, local
    back = [(hour, 1) for hour in _repeated_hours(local[again])]
    return local, _undo(local, again, back)


def steady(times: Times) -> tuple[Times, list[str]]:
    """Return each time as a steady clock would show it, and any remarks.

    Once-a-day times become their dates. The result keeps a time zone only if its
    steps are even in elapsed time. The times need not be sorted, but the first
    pass through a repeated hour must come before the second.
    """
    wall = times.tz_localize(None)
    if is_unbroken(times):
        return times, []
    if wall.is_normalized and wall.is_unique:
        return wall, []
    if _are_once_a_day(wall, days := _days(wall)):
        return days, []
    if (late := _late_openings(wall)) is not None:
        return wall - late, []
    if times.tz is not None:
        return (wall if _off_step(wall) < _off_step(times) else times), []
    return without_summer_time(wall)


def without_summer_time(wall: Times) -> tuple[Times, list[str]]:
    """Undo the changes of the clocks that times with no zone show."""
    ordered = wall.unique().sort_values()
    if len(ordered) < 2:
        return wall, []
    again = wall.duplicated()
    if (step := (ordered[1:] - ordered[:-1]).median()) > HOUR:
        return _undo(wall, again & False, _changes_within_steps(ordered, step)), []
    changes = _changes(ordered, wall[again], step)
    remarks = [
        f"The clocks are taken to have gone {'back' if change > 0 else 'forward'} "
        f"on {hour:%Y-%m-%d}, so the steps count the hours that really passed."
        for hour, change in changes[-1:]
    ]
    return _undo(wall, again, changes), remarks


def is_unbroken(times: Times) -> bool:
    """Whether the times tick several times a day and never miss: the quick case."""
    gaps = np.diff(times.asi8)
    return bool(np.ptp(gaps) == 0 and 0 * HOUR < times[1] - times[0] <= DAY / 2)


def on_a_usual_night(hours: Times) -> np.ndarray:
    return np.asarray(
        hours.hour.isin(CHANGE_HOURS)
        & hours.month.isin(CHANGE_MONTHS)
        & (hours.day_of_week >= SATURDAY)
    )


def _are_once_a_day(times: Times, days: Times) -> bool:
    """Whether each has its own date, and they keep no step such as 36 hours."""
    if not days.is_unique:
        return False
    gaps = np.diff(np.sort(times.asi8, kind="stable")) / (HOUR / tick_of(times))
    if len(gaps) < 9:
        return True
    hours = grid.median(gaps)
    # Summer time moves a daily reading by an hour, but not day after day.
    own_step = abs((hours + 12) % 24 - 12) > 0.25
    return not (own_step and np.mean(np.abs(gaps - hours) < 0.1) > 0.75)


def _from_utc(times: Times, remarks: list[str]) -> Times:
    """Undo UTC, if some place's clock shows one hour throughout: midnight, at best."""
    clock, utc = time_of_day(times), times.tz_localize("UTC")
    changes = np.flatnonzero(clock[1:] != clock[:-1])[:40]
    witnesses, found = utc[[*changes, *changes + 1, 0, -1]].to_pydatetime(), {}
    for zone in _zones() if len(changes) else []:
        if len(hours := {time.astimezone(zone).time() for time in witnesses}) == 1:
            found[hours.pop()] = zone
    if not found or clock.nunique() > 2:
        return times
    remarks.append("The times are in UTC, and were turned into local dates.")
    return utc.tz_convert(found[min(found)]).tz_localize(None)


def _days(wall: Times) -> Times:
    """The dates. A local midnight written in UTC may fall on either side of 00:00."""
    clock = time_of_day(wall)
    if clock.max() >= DAY - HOUR and ((clock + HOUR) % DAY < 2 * HOUR).all():
        return wall.round("D") if clock.min() < HOUR else wall.floor("D")
    return wall.floor("D")


def _late_openings(wall: Times) -> np.ndarray | None:
    """The hour by which a market's day, written in UTC, comes later in winter."""
    dates = wall.floor("D")
    days = pd.Series(wall - dates).groupby(dates).agg(["min", "max"])
    lengths = days["max"] - days["min"]
    usual = lengths.mode().max()
    late = days["min"][lengths == usual]
    late -= late.min()
    moves = np.count_nonzero(np.diff(late))
    seasons = 2 + (dates.max() - dates.min()) / (120 * DAY)
    if set(late) != {0 * HOUR, HOUR} or moves > seasons or usual > 20 * HOUR:
        return None
    return np.asarray(late.reindex(days.index).ffill().bfill().reindex(dates))


def _off_step(times: Times) -> int:
    """How many times repeat, or follow at no whole number of the usual step."""
    gaps = np.diff(np.sort(times.asi8))
    usual = max(1, int(np.median(gaps)))
    return int(np.count_nonzero((gaps % usual != 0) | (gaps == 0)))


Changes = list[tuple[pd.Timestamp, int]]  # when, and +1 for back or −1 for forward


def _undo(wall: Times, again: np.ndarray, changes: Changes) -> Times:
    """Add the hours by which each time lags. ``again`` marks a second pass."""
    behind = np.zeros(len(wall), int)
    for hour, change in changes:
        behind += change * ((wall >= hour + HOUR) | (again & (wall >= hour)))
    return wall + pd.to_timedelta(behind, unit="h").as_unit(wall.unit)


def _changes(ordered: Times, repeats: Times, step: pd.Timedelta) -> Changes:
    """The changes shown by hours that repeat and hours that are skipped."""
    back, zones = _repeated_hours(repeats), _zones_that_repeat(repeats)
    usual = on_a_usual_night(repeats).all() and back.floor("D").is_unique
    if not (usual or zones):
        return []  # these repeats have some other cause
    gaps = ordered[1:] - ordered[:-1]
    skipped = (ordered[:-1] + step)[gaps == step + HOUR].floor("h")
    forward = skipped[on_a_usual_night(skipped)]
    at_night = skipped[skipped.hour.isin(CHANGE_HOURS)][:MOST_WITNESSES]
    by_zone = [at_night[_at_a_change(at_night, zone)] for zone in zones]
    if any(map(len, by_zone)):
        forward = max(by_zone, key=len)
    elif back.empty:
        # With no repeated hour as evidence, only a series' sole gap is so explained.
        only = np.count_nonzero(gaps > step) == 1
        forward = forward[only & (forward.day_of_week > SATURDAY) & (forward.hour > 0)]
    else:
        # Clocks go forward at much the same hour, in the opposite season.
        months_apart = (forward.month - back[0].month) % 12
        forward = forward[(months_apart >= 4) & (months_apart <= 8)]
        forward = forward[np.abs(forward.hour - back[0].hour) % 23 <= 1]
    changes: Changes = []
    for hour, change in sorted([(h, 1) for h in back] + [(h, -1) for h in forward]):
        # They cannot go forward twice running, so the second is a gap.
        if not (changes and change == changes[-1][1] == -1):
            changes.append((hour, change))
    return changes


def _changes_within_steps(ordered: Times, step: pd.Timedelta) -> Changes:
    """No hour repeats, but the step that spans a change is an hour short or long."""
    gaps = ordered[1:] - ordered[:-1]
    odd = np.flatnonzero(gaps % step != 0 * HOUR)
    hours, ends = np.asarray((step - gaps[odd]) / HOUR), ordered[odd + 1]
    if (np.abs(hours) == 1).all() and on_a_usual_night(ends.floor("D")).all():
        return list(zip(ends - HOUR, hours.astype(int), strict=True))
    return []


def _repeated_hours(repeats: Times) -> Times:
    """The start of each hour that ends with the last of a run of repeats."""
    repeats = repeats.sort_values()
    last = np.diff(repeats.asi8, append=np.inf) > HOUR / tick_of(repeats)
    return repeats[last].floor("h")


def _zones_that_repeat(times: Times) -> list[ZoneInfo]:
    """The places whose clocks showed each of these times twice."""
    if times.empty or not times.is_unique:
        return []
    witnesses = times[:MOST_WITNESSES].floor("us").to_pydatetime()
    return [
        zone for zone in _zones() if all(_comes_twice(time, zone) for time in witnesses)
    ]


def _comes_twice(time: datetime, zone: ZoneInfo) -> bool:
    """A skipped hour has two readings too, but its second is the earlier."""
    first, second = (time.replace(tzinfo=zone, fold=fold) for fold in (0, 1))
    return first.dst() != second.dst() and first.timestamp() < second.timestamp()


@cache
def _zones() -> list[ZoneInfo]:
    return [ZoneInfo(name) for name in sorted(available_timezones())]


def _at_a_change(hours: Times, zone: ZoneInfo) -> np.ndarray:
    times = hours.to_pydatetime()
    return np.array([zone.dst(t) != zone.dst(t.replace(fold=1)) for t in times], bool)
