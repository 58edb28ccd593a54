"""Put a series on evenly spaced steps, and label the steps that follow it."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from .._checks import Array
from .._text.missing_codes import Missing, blank_codes
from . import averaging, calendars, model_years, numbered, schedule, strays, zones
from .averaging import Frequency
from .durations import DAY, HOUR, YEAR, cycle_length, plain
from .grid import Steps
from .intake import Codes, Data, Readings, codes_of, one_series
from .labels import are_clock_times
from .steps import Calendar, Cycles

_DATES = (pd.DatetimeIndex, pd.PeriodIndex)


@dataclass(frozen=True)
class Timeline:
    values: Array  # one for each step, NaN in the gaps
    row_labels: pd.Index
    calendar: Calendar
    remarks: list[str]
    given: Readings
    keys: pd.Index | None  # what each row was known by, if a step is only a row
    missing: Codes  # the caller's codes for a missing value
    freq: Frequency  # the step that the readings were averaged onto

    @property
    def name(self) -> object:
        return self.given.name

    @property
    def rows(self) -> Steps:
        return self.calendar.rows

    @property
    def cycles(self) -> Cycles:
        return self.calendar.cycles

    @property
    def days(self) -> Callable[[Steps], np.ndarray] | None:
        """The date of any step, if a step is a day."""
        daily = self.calendar.unit in ("day", "trading day", "set day of the week")
        if not daily or not isinstance(self.row_labels, _DATES):
            return None
        return lambda steps: (
            _wall(self.calendar.label(steps)).to_numpy().astype("M8[D]")
        )

    @property
    def wall_steps(self) -> Callable[[Steps], Steps] | None:
        """Each step as the wall clock counts it, if that clock changes in summer."""
        times, step = self.row_labels, self.calendar.duration
        if not isinstance(times, pd.DatetimeIndex) or not step or HOUR % step:
            return None
        if times.tz is None and times.is_unique:
            return None
        if times.tz is not None:
            seasons = times[-1] + pd.to_timedelta(
                np.arange(4) * (YEAR // DAY // 4), "D"
            )
            if len({time.utcoffset() for time in seasons}) == 1:
                return None
        start = _wall(self.calendar.label(np.zeros(1, int)))[0]

        def count(steps: Steps) -> Steps:
            elapsed = (_wall(self.calendar.label(steps)) - start) / step
            return np.rint(np.asarray(elapsed)).astype(np.int64)

        return count

    def labels(self) -> pd.Index:
        """Name every step so far. A row keeps its own label, even one that slipped."""
        absent = np.setdiff1d(np.arange(len(self.values)), self.rows, True)
        if not len(absent):
            return self.row_labels
        labels = self.row_labels.append(self.calendar.label(absent))
        return labels[np.argsort(np.r_[self.rows, absent])].rename(self.row_labels.name)

    def name_of(self, step: int) -> str:
        """The label of the row at a step, for a remark."""
        label = plain(self.row_labels[np.searchsorted(self.rows[:-1], step)])
        return f"step {label}" if _counts(self.row_labels) else label

    def future(self, horizon: int) -> pd.Index:
        try:
            labels = self.calendar.label(len(self.values) + np.arange(horizon))
        except (OverflowError, pd.errors.OutOfBoundsDatetime):
            raise ValueError(
                f"horizon {horizon} runs past the last date pandas holds; reduce it."
            ) from None
        return labels.rename(heading(labels))

    def span(self, steps: float) -> str:
        """A number of steps in the series' own kind of time, such as 12.42 hours."""
        trading = self.calendar.unit == "trading day"
        name = "trading days" if trading else "steps"
        return cycle_length(steps, self.calendar.duration or name)


def timeline(
    data: Data, missing: Missing = None, freq: Frequency = None, *, holes: bool = False
) -> Timeline:
    """With ``holes``, row numbers that are skipped are gaps, as times always are."""
    given = one_series(data, timed=freq is not None)
    return of_readings(given, codes_of(data, missing), freq, holes=holes)


def of_readings(
    given: Readings, missing: Codes, freq: Frequency, *, holes: bool = False
) -> Timeline:
    labels = given.labels
    series, keys = pd.Series(given.values, labels.index), None
    if (infinite := np.isinf(given.values)).any():
        raise ValueError(
            f"series is infinite at {plain(series.index[infinite.argmax()])}; "
            "correct that value, or set it to NaN."
        )
    if freq is not None and not labels.are_times:
        raise ValueError(
            "freq= (--freq) needs times, but series has only row numbers or names; "
            "index it by its times, or leave freq out."
        )
    if not labels.are_times:
        keys, (calendar, said) = labels.keys, numbered.of_rows(series.index, holes)
    else:
        try:
            series, calendar, said = _by_time(series, freq, missing)
        except ValueError as error:
            if labels.certain or freq is not None:
                raise
            series, calendar, said = _by_row(series, error)
            keys, series = series.index, series.reset_index(drop=True)
    stepped = np.full(calendar.rows[-1] + 1, np.nan)
    stepped[calendar.rows] = series.to_numpy()
    remarks = labels.remarks + said
    return Timeline(
        stepped, series.index, calendar, remarks, given, keys, missing, freq
    )


def heading(labels: pd.Index) -> str:
    return "step" if _counts(labels) else "date"


def rising(labels: pd.Index) -> pd.Index:
    """The labels, or else positions if they are row numbers out of order."""
    unordered = _counts(labels) and not labels.is_monotonic_increasing
    return pd.RangeIndex(len(labels)) if unordered else labels


def _wall(labels: pd.Index) -> pd.DatetimeIndex:
    periods = isinstance(labels, pd.PeriodIndex)
    return labels.to_timestamp() if periods else labels.tz_localize(None)


def _counts(labels: pd.Index) -> bool:
    return labels.dtype.kind in "iuf"


def _by_time(
    series: pd.Series, freq: Frequency, missing: Missing
) -> tuple[pd.Series, Calendar, list[str]]:
    """The rows that belong to the record, in time order, and their calendar."""
    if series.index.hasnans:
        raise ValueError("series has a row with no date; date it or drop it.")
    if model_years.are_model_times(series.index):
        return _by_model_time(series, freq, missing)
    remarks: list[str] = []
    if are_clock_times(series.index):
        series, remarks = strays.without_far_dates(series)
    if freq is not None:
        values, coded = blank_codes(series.to_numpy(), missing)  # or they would count
        series, said = averaging.average(pd.Series(values, series.index), freq)
        remarks += coded + said
    elif isinstance(series.index, pd.DatetimeIndex):
        series, said = strays.without_events(series)
        remarks += said
    if _counts(series.index):
        if not series.index.is_monotonic_increasing:
            series = series.sort_index()
            remarks.append(
                "The rows are sorted by their index; if it is not the time, pass "
                "series.to_numpy()."
            )
        calendar, said = numbered.of_times(series.index)
    else:
        try:
            order, calendar, said = _dated(series.index)
        except ValueError:
            # Not sooner, since the hour that repeats in autumn may repeat a value too.
            series, copies = strays.without_copies(series)
            if not copies or len(series) < 2:
                raise
            order, calendar, said = _dated(series.index)
            remarks += copies
        series = series.iloc[order] if (np.diff(order) != 1).any() else series
    return series, calendar, remarks + said


def _by_model_time(
    series: pd.Series, freq: Frequency, missing: Missing
) -> tuple[pd.Series, Calendar, list[str]]:
    """Months are the same in every calendar. Shorter steps count the model's time."""
    origin = model_years.midnight(min(series.index))
    since = model_years.elapsed(series.index, origin)
    step = averaging.length_of(freq) if freq else since.sort_values().diff().median()
    if step >= model_years.SHORTEST_MONTH:
        dates = model_years.as_dates(series.index)
        return _by_time(series.set_axis(dates), freq, missing)
    if freq is not None:  # steps of a fixed length begin at the first row
        series, since = series.iloc[[0, *range(len(series))]], since.insert(0, 0 * DAY)
        series.iloc[0], freq = np.nan, step
    rows, inner, remarks = _by_time(series.set_axis(since), freq, missing)
    labels = model_years.labels_at(rows.index, origin).rename(series.index.name)
    return rows.set_axis(labels), model_years.calendar_from(inner, origin), remarks


def _by_row(
    series: pd.Series, cause: ValueError
) -> tuple[pd.Series, Calendar, list[str]]:
    """For labels that seemed to be times, but make no timeline."""
    ordered = series.index.is_unique and not series.index.hasnans
    series = series.sort_index() if ordered else series
    rows = pd.RangeIndex(len(series))
    remark = f"Each row is taken as one step, since the labels give none ({cause})"
    return series, numbered.of_rows(rows, False)[0], [remark]


def _dated(index: pd.Index) -> tuple[Steps, Calendar, list[str]]:
    if isinstance(index, pd.PeriodIndex):
        order, inner, remarks = _dated(index.to_timestamp())
        periods = replace(inner, label=lambda s: inner.label(s).to_period(index.freq))
        return order, periods, remarks
    if isinstance(index, pd.TimedeltaIndex):
        order, zero = _order(index, index), pd.Timestamp(0)
        inner = calendars.even(zero + index[order])
        return order, replace(inner, label=lambda s: inner.label(s) - zero), []

    # The hour that repeats can be put in order only if time runs forwards.
    way = -1 if index[0] > index[-1] else 1
    for due in (schedule.due(index), index):  # two readings may share a beat
        steady, remarks = zones.steady(due[::way])
        if steady.is_unique:
            break
    order = _order(steady[::way], index)
    rows = order if (np.diff(order) != 1).any() else slice(None)
    steady, due, times = steady[::way][rows], due[rows], index[rows]
    inner = calendars.of(steady)
    shifts = due.tz_localize(None) - steady.tz_localize(None)

    def label(steps: Steps) -> pd.Index:
        """Each step as the clock of the rows before it would show it."""
        before = np.searchsorted(inner.rows, steps, "right") - 1
        labels = inner.label(steps) + schedule.lateness(times, due, before)
        if labels.tz is not None:
            return labels
        labels += shifts[before]
        summer = np.ones(len(steps), bool)
        return labels.tz_localize(index.tz, summer, nonexistent="shift_forward")

    return order, replace(inner, label=label), remarks


def _order(keys: pd.Index, labels: pd.Index) -> Steps:
    if not keys.is_unique:
        repeated = labels[keys.duplicated()]
        mend = "keep one row, or pass freq= (--freq) to average them"
        if len(repeated) > 1:
            mend = (
                f"{len(repeated):,} rows repeat another's. If it holds several series, "
                "pick one; to average them, pass freq= (--freq)"
            )
        raise ValueError(f"series has the date {plain(repeated[0])} twice; {mend}.")
    return np.asarray(keys.argsort())
