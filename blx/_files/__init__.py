"""Read one series from a table, as people really save them.

The stages: `source` (bytes, zips, encodings); `text` or `workbook` (rows of cells);
`layout` (the `table` among them); `reshape` (long and wide tables); `time_columns` and
`value_columns` (which is which); `series` (conversion and order). In a long, plain
file they see only the top, and `bulk` reads the rest. `output` writes files safely.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from typing import Any

import pandas as pd

from .._text.errors import ReadError
from .._text.missing_codes import Missing
from .._timeline.parts import Clock
from .bulk import read_in_bulk
from .layout import find_table
from .reshape import pick, unfold
from .series import put_in_order, read_values
from .source import Source, decode, name_of, read_bytes, unpack
from .table import Table
from .text import split_text
from .time_columns import find_clock
from .value_columns import choose_column, find_measurements
from .workbook import split_workbook

__all__ = ["ReadError", "list_columns", "read", "read_series"]

_LONG, _TOP = 1_000_000, 4000  # Characters in a long file, and in its top.


def read_series(
    path: Source,
    column: str | None = None,
    *,
    date: str | Sequence[str] | None = None,
    where: Mapping[str, object] | str | Sequence[str] | None = None,
    missing: Missing = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> pd.Series:
    r"""Read one column of a CSV, TSV, text, xlsx or zip file as a series.

    Parameters
    ----------
    path : str, path or binary file object
        The file. Web addresses are not fetched.
    column : str, optional
        The column's name, ignoring case, spaces and a unit suffix. The default is
        the only measurement, or the closing price in a price table.
    date : str or list of str, optional
        The column or columns that tell the time. Found by default.
    where : dict, optional
        The rows to read from a table of several series, as ``{"city": "Perth"}``.
    missing : number, str or list of them, optional
        The codes that stand for a gap, or ``[]`` for none. The default is lone
        letters, and numbers such as -9999 that lie far outside the data.
    dayfirst : bool, optional
        Whether 01/02/2021 is in February. Needed only if no date in the file tells.
    decimal : {".", ","}, optional
        The decimal mark. Needed only if no number in the file tells.
    encoding : str, optional
        The text encoding, such as ``"cp1250"``. Detected by default.
    sheet : str, optional
        The sheet's name. Needed only if several sheets of a workbook hold a table.

    Returns
    -------
    pandas.Series
        Floats in time order, with NaN for missing cells; nothing is filled in. The
        index holds local dates or times, or counts from 0 if the file has none. The
        name is the column's header, or None if it has none. ``attrs["remarks"]``
        lists what the reader chose, as sentences.

    Raises
    ------
    ReadError
        A `ValueError` whose one line names the file, the place and the mend: for a
        file that is bad, ambiguous, or over 200 MB or 2 million rows.

    Examples
    --------
    >>> import io
    >>> upload = io.BytesIO(b"Datum;Tmax\n14.03.2021;33,9\n13.03.2021;26,7\n")
    >>> series = read_series(upload)
    >>> series
    date
    2021-03-13    26.7
    2021-03-14    33.9
    Name: Tmax, dtype: float64
    >>> series.attrs["remarks"][0]
    "Took 'Tmax', the only measurement."
    """
    return read(
        path,
        column,
        date=date,
        where=where,
        missing=missing,
        dayfirst=dayfirst,
        decimal=decimal,
        encoding=encoding,
        sheet=sheet,
    )


def read(
    path: Source, column: str | None, *, repeats: bool = False, **options: Any
) -> pd.Series:
    """`read_series`, but ``repeats`` keeps rows that share a time, to average."""
    missing, decimal = options.get("missing"), options.get("decimal")
    with _naming(path):
        if not isinstance(column, str | None):
            raise ReadError("columns are chosen by name; pass column= a string")
        file, remarks = _open(path, options.get("encoding"), options.get("sheet"))
        series = None
        if (
            isinstance(file, str)
            and len(file) > _LONG
            and not (options.get("where") or decimal)
        ):
            with suppress(ValueError):  # The long way will say what is odd.
                top = file[: file.rfind("\n", 0, _TOP)]
                table, clock = _arrange(top, [*remarks], column=column, **options)
                index = choose_column(table, clock, column)
                series = read_in_bulk(file, table, clock, index, missing)
        if series is None:
            table, clock = _arrange(file, remarks, column=column, **options)
            index = choose_column(table, clock, column)
            series = read_values(table, index, decimal, missing)
            series = put_in_order(
                series, table, clock, index, options.get("dayfirst"), repeats
            )
    series.attrs["remarks"] = list(dict.fromkeys(table.remarks))
    if missing is not None:
        series.attrs["missing"] = missing  # The forecaster must not overrule it.
    return series


def list_columns(path: Source, **options: Any) -> list[str]:
    """List the measurements, the default first. The options are `read_series`'s."""
    with _naming(path):
        file, remarks = _open(path, options.get("encoding"), options.get("sheet"))
        table, clock = _arrange(file, remarks, **options)
    found, defaults = find_measurements(table, clock)
    return [table.names[i] for i in sorted(found, key=lambda i: [i] != defaults)]


@contextmanager
def _naming(path: Source) -> Iterator[None]:
    try:
        yield
    except ReadError as error:
        raise ReadError(f"{name_of(path)}: {error}") from error.__cause__


def _open(path: Source, encoding: Any, sheet: Any) -> tuple[Table | str, list[str]]:
    remarks: list[str] = []
    data, is_workbook = unpack(read_bytes(path), remarks)
    if is_workbook:
        return split_workbook(data, sheet, remarks), remarks
    if sheet is not None:
        raise ReadError("only a workbook has sheets; leave out sheet= (--sheet)")
    return decode(data, encoding, remarks), remarks


def _arrange(file: Any, remarks: list[str], **options: Any) -> tuple[Table, Clock]:
    """From text or a sheet to a table of one row for each time, and its clock."""
    column, where, decimal = map(options.get, ["column", "where", "decimal"])
    if decimal not in (None, ".", ","):
        raise ReadError("decimal= (--decimal) must be '.' or ','")
    file = split_text(file, decimal, remarks) if isinstance(file, str) else file
    table = find_table(file)
    pairs = [text.partition("=")[::2] for text in _listed(where)]
    for name, value in where.items() if isinstance(where, Mapping) else pairs:
        table = pick(table, str(name), str(value))
    table, dates = unfold(table, column), _listed(options.get("date"))
    if len(dates) == 1 and dates[0] not in table.names:
        dates = dates[0].split(",")
    return table, find_clock(table, dates)


def _listed(option: Any) -> list[str]:
    items = option if isinstance(option, list | tuple) else [option]
    return [str(item) for item in items if item not in (None, "")]
