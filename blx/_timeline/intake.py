"""Find the one series, and its labels, in whatever a caller passes."""

import re
from dataclasses import dataclass, replace
from typing import TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from pandas.api.types import is_numeric_dtype

from .. import _checks
from .._checks import Array
from .._text.headers import IDENTIFIER, ROW_NUMBERS, names_time
from .._text.missing_codes import Missing, named_codes
from . import frames
from .labels import DATED, Labels, are_years, row_order, tell_time, understand

Data: TypeAlias = pd.Series | pd.DataFrame | ArrayLike
Codes: TypeAlias = list[str] | None  # None leaves them to be found

SEASON = re.compile(r"week_?day|day_?(of_?week|name)|dow|season|month_?name", re.I)


@dataclass(frozen=True)
class Readings:
    """A series as it was given, before its rows are sorted, averaged or left out."""

    values: Array
    labels: Labels
    name: object


def codes_of(data: object, missing: Missing) -> Codes:
    """The caller's codes for a missing value, or those that the reader was told."""
    if missing is None:
        missing = getattr(data, "attrs", {}).get("missing")
    return None if missing is None else named_codes(missing)


def one_series(data: Data, *, timed: bool = False) -> Readings:
    library = frames.library_of(data)
    data = frames.as_pandas(data, "series")
    was_array = library in ("xarray", "polars") and isinstance(data, pd.Series)
    index, remarks = getattr(data, "index", None), []
    keys = list(index.names) if isinstance(index, pd.MultiIndex) else []
    # Any labels will do for a plain row of values, so doubtful ones are passed over.
    lenient = was_array or (isinstance(data, pd.Series) and bool(keys))
    if isinstance(data, pd.DataFrame):
        data = _measurement(data, keys, library)
        index = data.index
        remarks.append(f"Took {data.name!r}, the only measurement.")
    name = getattr(data, "name", None)
    if isinstance(data, pd.Series) and data.dtype.kind not in "cmM" and data.hasnans:
        data = data.to_numpy(na_value=np.nan)  # pd.NA is not a float
    values = _checks.numbers("series", data)
    if values.ndim != 1 or len(values) < 2:
        raise ValueError(
            f"series has shape {values.shape}; give one column of values in time "
            "order (forecasting needs at least 10)."
        )
    if isinstance(index, pd.MultiIndex):
        index = time_levels(index, keys, remarks, library)
    found = row_order(len(values))
    if isinstance(index, pd.Index):
        found = understand(index, timed=timed and not isinstance(index, pd.RangeIndex))
    certain = found.certain and not lenient
    labels = replace(found, certain=certain, remarks=remarks + found.remarks)
    return Readings(values.copy(), labels, name)


def _measurement(frame: pd.DataFrame, keys: list[object], library: str) -> pd.Series:
    """The only column that measures anything, indexed by all the others."""
    names = [" ".join(map(str, c)) if isinstance(c, tuple) else c for c in frame]
    if len(set(names)) < len(names):
        raise ValueError("series has two columns of the same name; pick one with iloc.")
    frame = frame.set_axis(names, axis=1).infer_objects()
    numeric = [name for name in names if is_numeric_dtype(frame[name])]
    measured = [name for name in numeric if not names_time(name)]
    measured = [name for name in measured if not ROW_NUMBERS.fullmatch(str(name))]
    measured = measured or numeric[-1:]
    if not measured:
        raise ValueError(
            f"series has no column of numbers among {names}; convert the measurement "
            "with pd.to_numeric, or read its file with blx.read_series."
        )
    measured = [name for name in measured if frame[name].nunique() > 1] or measured
    measured = [
        name for name in measured if not SEASON.fullmatch(str(name))
    ] or measured
    if labels := [name for name in names if name != measured[-1]]:
        frame = frame.set_index(labels, append=True)
    if len(measured) > 1:
        # A numeric column may be what tells several series apart.
        timed = time_levels(frame.index, keys, [], library)
        dates = [name for name in timed.names if name in names]
        raise ValueError(
            f"series has several measurements ({', '.join(map(str, measured))}); "
            f"give one column, as in {_choosing(measured[-1], dates, library)}."
        )
    return frame[measured[0]]


def _choosing(column: object, dates: list[object], library: str) -> str:
    """The code that keeps one column and its dates, in the caller's own library."""
    if library == "polars":
        return f"frame.select({[*dates, column]!r})"
    if library == "xarray" or not dates:
        return f"frame[{column!r}]"
    return f"frame.set_index({dates[0] if len(dates) == 1 else dates!r})[{column!r}]"


def _keeping(name: object, value: object, library: str) -> str:
    """The code that keeps the rows in which a column has this value."""
    rows = f"frame[{name!r}] == {value!r}"
    if library == "polars":
        return f"frame.filter({rows})"
    return (
        f"frame[{rows}] for a column, or series.xs({value!r}, level={name!r}) for a "
        "level of the index"
    )


def time_levels(
    index: pd.Index, keys: list[object], remarks: list[str], library: str
) -> pd.Index:
    """Keep the levels that tell the time. Refuse if another one tells series apart.

    ``keys`` names the levels that the caller made, as against mere columns.
    """
    levels = [index.get_level_values(n) for n in range(index.nlevels)]
    timed = levels if _are_year_and_part(levels) else list(filter(tell_time, levels))
    timed = sorted(timed, key=lambda level: not isinstance(level, DATED))
    dated = bool(timed)
    if not dated:
        # The innermost level counts the steps, unless it only names the series.
        counting = [level for level in levels if level.dtype.kind in "iuf"]
        timed = [max(counting, key=pd.Index.nunique)] if counting else []
    time = pd.MultiIndex.from_arrays(timed or [np.arange(len(index))])
    others = [n for n, level in enumerate(levels) if not any(level is t for t in timed)]
    for n in sorted(others, key=lambda n: levels[n].nunique()):
        key, name = levels[n], levels[n].name or n
        if not 1 < key.nunique() <= len(key) / 2 or SEASON.fullmatch(str(name)):
            continue
        shown = ", ".join(map(str, key.unique()[:4])) + ", …" * (key.nunique() > 4)
        if _tells_series_apart(key, time, dated, key.name in keys):
            first = key[:1].tolist()[0]
            raise ValueError(
                f"series holds several series, told apart by {name!r} ({shown}). Pick "
                f"one, as in {_keeping(name, first, library)}."
            )
        if key.name in keys:
            remarks.append(f"Took the pieces {shown} as one series.")
    if time.nlevels == 1 or (isinstance(timed[0], DATED) and timed[0].is_unique):
        return time.get_level_values(0)
    return time


def _are_year_and_part(levels: list[pd.Index]) -> bool:
    """Whether these are what grouping by the year and the quarter or month leaves."""
    if len(levels) < 2 or any(level.name is not None for level in levels):
        return False
    if any(level.dtype.kind not in "iu" for level in levels):
        return False
    year, part = levels[:2]
    return are_years(year) and part.min() == 1 and part.max() in (4, 12, 365, 366)


def _tells_series_apart(
    key: pd.Index, time: pd.MultiIndex, dated: bool, is_level: bool
) -> bool:
    """Several series share their times, and the pieces of one follow one another."""
    if IDENTIFIER.fullmatch(str(key.name)):
        return True
    if dated:
        return _overlap(key, time)
    if is_level:  # pd.concat leaves its keys unnamed, and may restart the row numbers
        return key.name is not None and not time.is_monotonic_increasing
    # Without dates, nothing shows that a column's named groups follow one another.
    return key.dtype.kind not in "iuf" or _overlap(key, time)


def _overlap(key: pd.Index, time: pd.MultiIndex) -> bool:
    """Whether many times repeat, and the key accounts for some of that."""
    pairs = time.to_frame(index=False).set_axis(range(time.nlevels), axis=1)
    repeats, left = pairs.duplicated().sum(), pairs.assign(key=key).duplicated().sum()
    return bool(repeats > len(key) / 20 and left < 0.9 * repeats)
