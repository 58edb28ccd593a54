"""Put a table's rows on the steps of a series, past and future.

Sometimes that can be done in more than one way. Then the plain way comes first, and
each other way says what to mend if the series turns out to follow it instead.
"""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from .._checks import Array
from . import averaging, grid, model_years
from .durations import SECOND, plain, tick_of
from .labels import are_dated
from .tables import Table
from .timeline import Timeline

FINER = 0.75  # of the series' step; months and weekly closes are only roughly even
BY_TIME = "Index both by their times, or sort the table and then reset_index()."


@dataclass(frozen=True)
class Match:
    values: Array  # a row for each step, and a column for each regressor
    has_row: np.ndarray  # for each step, even if the row's values are empty
    words: str = ""  # what was assumed, or what is wrong if this is a rival match


def matches(table: Table, line: Timeline, most_ahead: int) -> Iterator[Match]:
    if table.labels is None:
        yield from _by_position(table, line)
        return
    dated = are_dated(table.labels.index), are_dated(line.given.labels.index)
    if dated[0] != dated[1] and not table.labels.certain:
        ways = _by_position(table, line)
        words = "Only one of the series and regressors has dates, so they are matched"
        yield replace(next(ways), words=f"{words} by position, from the first row.")
        yield from ways
        return
    steps = _steps(line, min(most_ahead, len(table.values)))
    if line.keys is not None:
        yield from _by_key(table, table.labels.keys, line.keys, line, steps)
        return
    times = _comparable(table.labels.index, line, steps)
    if times is None:
        raise _unmatched(steps, table.labels.remarks)
    yield from _by_time(table.values[times.notna()], times.dropna(), line, steps)


def _steps(line: Timeline, ahead: int) -> pd.Index:
    while ahead:
        with contextlib.suppress(ValueError):  # past the last date that pandas holds
            return line.labels().append(line.future(ahead))
        ahead //= 2
    return line.labels()


def _unmatched(steps: pd.Index, causes: list[str]) -> ValueError:
    return ValueError(
        f"regressors has none of the series' labels, such as {plain(steps[0])}. Index "
        "it as the series is, or pass an array with a row for each step."
        + "".join(f" {cause}" for cause in causes)
    )


def _taking(values: Array, rows: np.ndarray, words: str = "") -> Match:
    """``rows`` gives the table's row for each step, or −1."""
    return Match(np.where((rows >= 0)[:, None], values[rows], np.nan), rows >= 0, words)


def _by_position(table: Table, line: Timeline) -> Iterator[Match]:
    """A row for each step, or else for each row of the series as it was given."""
    values, given = table.values, line.given.labels
    steps, rows = len(line.values), len(given.index)
    plainly = Match(values, np.ones(len(values), bool))
    if steps == rows and (not given.are_times or given.index.is_monotonic_increasing):
        yield plainly
        return
    mend = "label it as the series is"
    yield replace(
        plainly,
        words=f"regressors has no labels, so its first {steps:,} rows are taken as the "
        f"series' steps in time order, and not as the {rows:,} rows given; if that is "
        f"wrong, {mend}.",
    )
    words = (
        f"regressors has no labels, and seems to follow the series' {rows:,} rows as "
        f"they were given, and not its {steps:,} steps in time order; {mend}."
    )
    for part in (values[:rows], values[-rows:]) * (len(values) >= rows):
        with contextlib.suppress(ValueError):
            labelled = replace(table, values=part, labels=given)
            yield replace(next(matches(labelled, line, 0)), words=words)


def _by_key(
    table: Table, own: pd.Index, keys: pd.Index, line: Timeline, steps: pd.Index
) -> Iterator[Match]:
    """For a series whose steps are its rows. The future is the rows that follow."""
    values, count = table.values, len(line.values)
    if are_dated(own) and are_dated(keys):
        values, own = values[own.argsort()], own.sort_values()
    numbered = line.given.labels.names is None and not are_dated(keys)
    in_order = np.arange(len(values))
    if own[: len(keys)].equals(keys):
        found = in_order[: len(keys)]
    elif not numbered and own.equals(pd.RangeIndex(len(own))):
        yield _taking(values, in_order)
        return
    elif own.is_unique and keys.is_unique:
        found = own.get_indexer(keys)
    else:
        raise ValueError(
            "regressors or the series repeats a label, and they do not begin with the "
            f"same rows, so they cannot be matched. {BY_TIME}"
        )
    if (found < 0).all():
        raise _unmatched(keys, [])

    rows = np.full(len(steps), -1)
    if numbered and own.is_unique:
        rows = own.get_indexer(steps)
    rows[line.rows], words = found, ""
    gaps = np.diff(found)
    if numbered and keys.is_monotonic_increasing:
        # Numbers that count on evenly say which row is next. A filter's do not.
        follows = np.ptp(np.diff(keys)) > 0 and (gaps == 1).all() and len(keys) == count
    else:
        follows = found[0] >= 0 and (gaps > 0).all()
    if follows:
        later = in_order[found[-1] + 1 :][: len(steps) - count]
        rows = np.r_[rows[:count], later]
    elif not numbered or keys.max() >= steps[count:].min():
        rows = rows[:count]
        words = (
            "The rows of regressors are not in the series' order, so nothing shows "
            f"which come next. {BY_TIME}"
        )
    yield _taking(values, rows, words)
    if not (own.is_monotonic_increasing and keys.is_monotonic_increasing):
        words = (
            "regressors is matched with the series by row number, but seems to follow "
            f"it by position, as after a sort. {BY_TIME}"
        )
        yield _taking(values, in_order, words)


def _comparable(times: pd.Index, line: Timeline, steps: pd.Index) -> pd.Index | None:
    """The times in the terms of the series' steps, or None if they have no such."""
    if line.freq is not None:
        times = averaging.as_instants(times)
    if model_years.are_model_times(times) and isinstance(steps, pd.DatetimeIndex):
        times = model_years.as_dates(times)
    if isinstance(times, pd.DatetimeIndex) and isinstance(steps, pd.DatetimeIndex):
        if (times.tz is None) != (steps.tz is None):
            has, lacks = ("regressors", "the series")[:: 1 if times.tz else -1]
            raise ValueError(
                f"The times of {has} have a time zone, and those of {lacks} have none; "
                "give them one with tz_localize."
            )
        return times.tz_convert(steps.tz) if steps.tz else times
    alike = {times.dtype.kind, steps.dtype.kind} <= set("iuf") or (
        times.dtype.kind == steps.dtype.kind == "m" or times.dtype == steps.dtype
    )
    return times if alike else None


def _by_time(
    values: Array, times: pd.Index, line: Timeline, steps: pd.Index
) -> Iterator[Match]:
    if len(times) and times[0] > times[-1]:  # a repeated hour must run forwards
        values, times = values[::-1], times[::-1]
    if line.freq is not None:
        yield _averaged(values, times, steps, line)
        return
    rows, at, due = _same_label(values, times, steps), _numbers(times), _numbers(steps)
    step = grid.median(np.abs(np.diff(due)))
    # A step with no row has only a predicted label, which a logger will miss a little.
    guessed = np.setdiff1d(np.flatnonzero(rows < 0), line.rows)
    if len(guessed) and (rows[line.rows] >= 0).any():
        distinct, firsts = np.unique(at, return_index=True)
        near = pd.Index(distinct).get_indexer(
            due[guessed], "nearest", tolerance=grid.MOST_SLIP * step
        )
        rows[guessed] = np.where(near >= 0, firsts[near], -1)

    own_gaps = np.diff(np.unique(at))
    finer = len(own_gaps) > 0 and grid.median(own_gaps) < FINER * step
    cause = "regressors has finer steps than the series"
    mend = "resample it as the series was, or pass freq= to average both"
    if (rows < 0).all():
        raise _unmatched(steps, [f"Also, {cause}: {mend}."] * finer)
    words = f"{cause}, and its rows in between are not used; if they matter, {mend}."
    yield _taking(values, rows, words * finer)
    # A total may be labelled by the start of its step, or by the end.
    for side in ("right", "left") * finer:
        within = np.searchsorted(np.sort(due), at, side) - (side == "right")
        means = pd.DataFrame(values).groupby(within).mean().reindex(range(len(steps)))
        words = f"{cause}, and its rows in between seem to matter; {mend}."
        yield Match(means.to_numpy(), np.ones(len(steps), bool), words)


def _same_label(values: Array, times: pd.Index, steps: pd.Index) -> np.ndarray:
    """The row of each step, or −1. The hour that repeats has a row for each pass."""
    firsts, lasts = (np.flatnonzero(~times.duplicated(k)) for k in ("first", "last"))
    found = times[firsts].get_indexer(steps)
    rows = np.where(found >= 0, firsts[found], -1)
    again = steps.duplicated() & (rows >= 0)
    rows[again] = lasts[times[lasts].get_indexer(steps[again])]
    copies = np.flatnonzero(times.duplicated() & times.isin(steps))
    copies = np.setdiff1d(copies, rows)
    originals = firsts[times[firsts].get_indexer(times[copies])]
    same = np.isclose(values[copies], values[originals], 0, 0, True).all(axis=1)
    if not same.all():
        raise ValueError(
            f"regressors has the label {plain(times[copies[same.argmin()]])} twice, "
            "with different values; keep one row, or pass freq= to average them."
        )
    return rows


def _averaged(values: Array, times: pd.Index, steps: pd.Index, line: Timeline) -> Match:
    freq = line.freq
    if model_years.are_model_times(line.given.labels.index):
        length = averaging.length_of(freq)
        freq = length if length < model_years.SHORTEST_MONTH else freq
    if model_years.are_model_times(steps):
        times, steps = (model_years.elapsed(t, steps[0]) for t in (times, steps))
    labels = steps.unique().sort_values()
    means = np.empty((len(labels), values.shape[1]))
    for n, column in enumerate(values.T):
        means[:, n], unfinished = averaging.onto(pd.Series(column, times), labels, freq)
        means[unfinished, n] = np.nan
    has_row = np.isin(range(len(labels)), averaging.places_of(times, labels, freq) // 1)
    if not has_row.any():
        raise _unmatched(steps, [])
    order = labels.get_indexer(steps)
    return Match(means[order], has_row[order])


def _numbers(times: pd.Index) -> Array:
    """Times as numbers on one scale, by which to tell how far apart they are."""
    if model_years.are_model_times(times):
        first_day = model_years.midnight(times[0]).replace(year=1, month=1, day=1)
        times = model_years.elapsed(times, first_day)
    if isinstance(times, pd.DatetimeIndex | pd.TimedeltaIndex):
        return np.asarray(times.asi8 * (tick_of(times) / SECOND))
    return np.asarray(getattr(times, "asi8", times), float)
