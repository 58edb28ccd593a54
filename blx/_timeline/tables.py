"""Find the regressors, and their labels, in whatever a caller passes."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from .. import _checks
from .._checks import Array
from .._text.missing_codes import Missing
from . import frames
from .intake import Codes, codes_of, time_levels
from .labels import Labels, are_dated, are_years, tell_time, understand

MOST = 200  # their least squares has one row and column for each
MOST_NUMBERS = 20_000_000  # rows times columns: 160 MB, which the fit copies
_PANDAS = (pd.Series, pd.DataFrame)


@dataclass(frozen=True)
class Table:
    """Regressors as they were given, before they are matched with a series."""

    names: list[str]
    values: Array  # a row for each reading, and a column for each name
    labels: Labels | None  # None if the rows are known only by their position
    missing: Codes


def tables(data: Any, series: Labels, missing: Missing) -> list[Table]:
    """One table, or one for each entry of a mapping whose entries have labels."""
    if data is None:
        return []
    library = frames.library_of(data)
    parts = [(data, library)]
    if isinstance(data, Mapping) and library != "xarray":
        parts = _entries(data)
    found = [_table(part, source, series, missing) for part, source in parts]
    _check_count(sum(len(table.names) for table in found))
    return found


def _entries(data: Mapping[Any, Any]) -> list[tuple[Any, str]]:
    """Each entry with labels of its own, and then the rest as one frame."""
    columns = {name: frames.as_pandas(v, "regressors") for name, v in data.items()}
    own = [name for name, column in columns.items() if _has_labels(column)]
    parts = [(columns.pop(name).rename(name), "entry") for name in own]
    if columns:
        numbered = any(isinstance(data[name], pd.Series) for name in columns)
        # As in a DataFrame, an array beside a Series shares its labels.
        index = parts[0][0].index if parts and not numbered else None
        try:
            rest = pd.DataFrame(columns, index)
        except (TypeError, ValueError) as error:
            message = f"regressors must be columns of one length ({error})."
            raise ValueError(message) from None
        parts.append((rest, "entry" if numbered else "numpy"))
    return parts


def _has_labels(data: Any) -> bool:
    return isinstance(data, pd.Series) and not _counts_from_zero(data.index)


def _counts_from_zero(index: pd.Index) -> bool:
    return isinstance(index, pd.RangeIndex) and (index.start, index.step) == (0, 1)


def _table(data: Any, source: str, series: Labels, missing: Missing) -> Table:
    """``source`` is the library that the data came from, or "entry" for a mapping's."""
    codes, from_pandas = codes_of(data, missing), isinstance(data, _PANDAS)
    data = frames.as_pandas(data, "regressors", most_dimensions=2)
    if not isinstance(data, _PANDAS):
        array = _checks.numbers("regressors", data)
        if array.ndim not in (1, 2):
            raise ValueError(
                "regressors must have a row for each step, and a column each."
            )
        _check_count(array.size // max(1, len(array)))
        data = pd.DataFrame(array, copy=False)
    frame = pd.DataFrame(data)
    _check_count(frame.shape[1])
    _checks.fits("regressors", frame.size, MOST_NUMBERS, "give fewer rows or columns")
    if frame.empty:
        raise ValueError("regressors has no rows; give one for every step.")
    frame = frame.set_axis([_name(name) for name in frame], axis=1)
    frame = _indexed_by_time(frame, series, source)
    names, values = _numbers(frame)
    if _counts_from_zero(frame.index) and (not from_pandas or source == "numpy"):
        return Table(names, values, None, codes)
    labels = understand(frame.index, timed=_are_numbered_times(series))
    # Other libraries' labels may be passed over, if the series has none of their kind.
    certain = from_pandas and source not in ("entry", "numpy")
    return Table(names, values, replace(labels, certain=certain), codes)


def _name(column: object) -> str:
    unnamed = isinstance(column, int | np.integer)
    return f"regressor {column + 1}" if unnamed else str(column)  # type: ignore[operator]


def _check_count(columns: int) -> None:
    if not 0 < columns <= MOST:
        raise ValueError(f"regressors must have 1 to {MOST} columns; got {columns}.")


def _are_numbered_times(labels: Labels) -> bool:
    return labels.are_times and labels.index.dtype.kind in "iuf"


def _indexed_by_time(frame: pd.DataFrame, series: Labels, library: str) -> pd.DataFrame:
    """Take the times from levels or columns, if they are of the series' own kind."""
    if isinstance(frame.index, pd.MultiIndex):
        try:
            index = time_levels(frame.index, list(frame.index.names), [], library)
        except ValueError as error:
            raise ValueError(f"regressors{str(error).removeprefix('series')}") from None
        frame = frame.set_axis(index)
    own = understand(frame.index)
    if own.are_times or not series.are_times or frame.columns.has_duplicates:
        return frame
    timed = [name for name in frame if tell_time(pd.Index(frame[name]))]
    if _are_numbered_times(series):
        named = [name for name in frame if name == series.index.name]
        named += [name for name in timed if are_years(pd.Index(frame[name]))]
        return frame.set_index(named[0]) if named and frame.shape[1] > 1 else frame
    # A date in one column leaves the month and the hour free to be regressors.
    whole = [name for name in timed if frame[name].dtype.kind not in "iuf"]
    for names in (whole, *([name] for name in timed), timed):
        if 0 < len(names) < frame.shape[1]:
            indexed = frame.set_index(names)
            times = understand(indexed.index).index
            labels = times.is_unique and series.index[-1] in times
            if names is whole or (are_dated(times) and labels):
                return indexed
    return frame


def _numbers(frame: pd.DataFrame) -> tuple[list[str], Array]:
    """A column of categories becomes a flag for each category but the first."""
    names: list[str] = []
    columns = []
    for name, column in frame.items():
        if isinstance(column.dtype, pd.CategoricalDtype):
            codes, kinds = pd.factorize(column, sort=True)
            flagged = range(min(1, len(kinds) - 1), len(kinds))
            _check_count(len(names) + len(flagged))
            names += [f"{name} = {kinds[n]}" for n in flagged]
            columns += [np.where(codes < 0, np.nan, codes == n) for n in flagged]
        else:
            names.append(name)
            columns.append(_measured(name, column))
    return names, np.array(columns).T


def _measured(name: str, column: pd.Series) -> Array:
    try:
        if column.dtype.kind in "mMc":
            raise TypeError
        values = column.to_numpy(float, na_value=np.nan)
    except (TypeError, ValueError):
        raise ValueError(
            f"regressors must hold only numbers, but {name!r} does not. Dates serve "
            "only to match the rows with a series that has dates too; for categories, "
            'give the column the type "category".'
        ) from None
    if np.isinf(values).any():
        raise ValueError(f"regressors holds an infinite value in {name!r}; correct it.")
    return np.asarray(values)
