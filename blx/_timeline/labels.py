"""Whether an index tells the time, or only numbers or names its rows."""

import contextlib
import re
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from .._text.headers import BOOKKEEPING, ROW_NUMBERS, names_time, part_named, stem
from . import model_years, parts, zones
from .parsing import read_dates

DATED = (pd.DatetimeIndex, pd.PeriodIndex, pd.TimedeltaIndex)
YEARS = (1600, 2100)  # whole numbers that all lie here are not row numbers
MOST_ROWS = 1e8  # larger numbers are a clock's, such as Unix's
# 2020, 2020Q1, 202001, 1/2/20 or Jan-20, but not a product's code such as A2020.
_DATE_TEXT = re.compile(
    r"(?<![a-z\d])(1[6-9]|2[01])\d\d|\d\d?[-/.]\d\d?[-/.]\d\d"
    r"|\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\W\d\d",
    re.IGNORECASE,
)
# 202001 or 20200131: counting on from these would run into a thirteenth month.
_DATE_NUMBER = re.compile(r"(19|20)\d\d([0-5]\d|[01]\d[0-3]\d)")
_UTC_OFFSET = r":\d\d(?:\.\d+)?\s?([+-]\d\d:?\d\d|Z)$"


@dataclass(frozen=True)
class Labels:
    index: pd.Index  # dates, durations or numbers
    are_times: bool  # or else the rows are in time order as they stand
    certain: bool = False  # so times that make no timeline are an error
    remarks: list[str] = field(default_factory=list)
    names: pd.Index | None = None  # what was given, if ``index`` only counts the rows

    @property
    def keys(self) -> pd.Index:
        """What each row is known by."""
        return self.index if self.names is None else self.names


def understand(index: pd.Index, *, timed: bool = False) -> Labels:
    """With ``timed``, the caller has said that any numbers are times."""
    if isinstance(index, pd.MultiIndex):
        return _from_text(index)
    if not isinstance(index, DATED):
        index = pd.Index(np.asarray(index), name=index.name).infer_objects()
    if isinstance(index, DATED):
        return Labels(index, True, not isinstance(index, pd.TimedeltaIndex))
    if model_years.are_model_times(index):
        return Labels(index, True)
    if index.dtype.kind in "iuf":
        return (
            Labels(index, True)
            if timed and not _look_dated(index)
            else _from_numbers(index)
        )
    return _from_text(index) if _look_dated(index) else _named_rows(index)


def row_order(count: int) -> Labels:
    return Labels(pd.RangeIndex(count), False)


def _named_rows(index: pd.Index, *remarks: str) -> Labels:
    names = index if index.dtype.kind in "iuf" else pd.Index(map(str, index), object)
    return replace(row_order(len(index)), remarks=list(remarks), names=names)


def tell_time(labels: pd.Index) -> bool:
    """Whether one level of several holds the time, or a part of it."""
    return isinstance(labels, DATED) or names_time(labels.name) or _look_dated(labels)


def are_dated(labels: pd.Index) -> bool:
    return isinstance(labels, DATED) or model_years.are_model_times(labels)


def are_years(labels: pd.Index) -> bool:
    whole = labels.dtype.kind in "iu"
    return bool(whole and YEARS[0] <= labels.min() <= labels.max() <= YEARS[1])


def are_clock_times(labels: pd.Index) -> bool:
    """Whether these are dates, or numbers that are mostly as large as Unix times."""
    if labels.dtype.kind in "iuf":
        return bool(np.median(labels) >= MOST_ROWS)
    return isinstance(labels, pd.DatetimeIndex)


def _look_dated(labels: pd.Index) -> bool:
    ends = [str(label) for label in (*labels[:1], *labels[-1:])]
    if labels.dtype.kind in "iuf":
        return all(map(_DATE_NUMBER.fullmatch, ends))
    return all(map(_DATE_TEXT.search, ends))


def _from_numbers(index: pd.Index) -> Labels:
    if not (index.is_unique and np.isfinite(index).all()) or _start_over(index):
        what = "row numbers" if _number_rows(index) else "labels"
        remark = f"The {what} repeat, so the rows are taken in the order given."
        return _named_rows(index, remark)
    uneven = _look_dated(index) and len(np.unique(np.diff(index))) > 1
    if uneven and (dates := _from_text(index)).are_times:
        return dates
    return Labels(index, not _number_rows(index))


def _number_rows(index: pd.Index) -> bool:
    """Whether these could be what a sort or a filter leaves of 0, 1, 2, …"""
    name = "" if index.name is None else str(index.name)
    if name and not (ROW_NUMBERS.fullmatch(name) or BOOKKEEPING.fullmatch(stem(name))):
        return False
    counts = index.dtype.kind in "iu" and 0 <= index.min() <= index.max() < MOST_ROWS
    return bool(counts and not are_years(index))


def _start_over(index: pd.Index) -> bool:
    """Whether a part of the time rises and starts over, as months 7 to 12, 1 to 6."""
    falls = np.count_nonzero(np.diff(index.to_numpy(float)) < 0)
    part = part_named(str(index.name))
    cyclic = part not in (None, "date", "year", "time")
    return bool(cyclic and len(index) > 2 and falls == 1 and index[-1] < index[0])


def _from_text(index: pd.Index) -> Labels:
    if index.nlevels == 1 and index.dtype.kind not in "iuf":
        # An index cannot hold two offsets, so then keep what the local clock showed.
        offsets = index.astype(str).str.extract(_UTC_OFFSET, expand=False)
        with contextlib.suppress(ValueError):
            if offsets.nunique() < 2:
                return Labels(pd.to_datetime(index, format="ISO8601"), True, True)
    try:
        return Labels(_read(index), True)
    except ValueError:
        return _named_rows(
            index,
            f"Labels such as {index[:1].tolist()[0]!r} could not be read as dates for "
            "certain, so the rows are taken in the order given; pd.to_datetime with "
            "format= settles them.",
        )


def _read(index: pd.Index) -> pd.DatetimeIndex:
    """Read the levels by the rules for a file's columns."""
    levels, given = _Levels(index), list(range(index.nlevels))
    dated = (n for n in given if _starts_a_date(index.get_level_values(n)))
    clock = parts.clock_from(levels, next(dated, 0), given)
    local, offsets = read_dates(parts.join(levels, clock, []), None, [])
    return local if offsets.any() else zones.settle(local, offsets, [])[0]


def _starts_a_date(level: pd.Index) -> bool:
    named = part_named(str(level.name)) == "year"
    return named or are_years(level) or _look_dated(level)


class _Levels:
    """An index as columns of text."""

    def __init__(self, index: pd.Index) -> None:
        self.headers = ["" if name is None else str(name) for name in index.names]
        self.names = [f"{name} {n}" for n, name in enumerate(self.headers)]
        self._cells = [
            [str(label).strip() for label in index.get_level_values(n)]
            for n in range(index.nlevels)
        ]
        self.samples = [cells[:200] for cells in self._cells]

    def column(self, i: int, most: int | None = None) -> pd.Series:
        name = self.headers[i] or self.names[i]
        return pd.Series(self._cells[i][:most], dtype=object, name=name)

    def __len__(self) -> int:
        return len(self._cells[0])
