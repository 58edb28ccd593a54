"""From a table to a series in time order."""

import re
from collections import Counter
from functools import partial

import numpy as np
import pandas as pd

from .._text.column import as_numbers, place
from .._text.errors import ReadError, quote, quote_all
from .._text.headers import may_name, part_named
from .._text.missing_codes import Missing, blank_codes, named_codes
from .._text.numbers import LETTERS, mark_shown_by, parse_value, read_numbers
from .._timeline.parsing import read_dates
from .._timeline.parts import Clock, join, mostly
from .._timeline.zones import settle
from .cells import DAY_NUMBER, Kind, kind_of
from .reshape import refuse_several_series, series_names
from .table import Table
from .time_columns import tells_time
from .value_columns import counts_rows

_TIMELY = re.compile(r"(?<![\d.])(19|20)\d\d(?!\.)|\d[-/:]\d|^1\d{9}")


def read_values(
    table: Table, index: int, decimal: str | None, missing: Missing
) -> pd.Series:
    _check_alignment(table, index)
    column, remarks = table.column(index), table.remarks
    coded = column.isin(LETTERS if missing is None else named_codes(missing))
    for code, count in Counter(column[coded]).items():
        remarks.append(f"Took {quote(code)} for a gap ({count} in all).")
    usual = partial(_usual_mark, table, index)
    values = read_numbers(column.mask(coded, ""), decimal, usual, remarks)
    values, said = blank_codes(values, missing)
    remarks += said
    if np.isnan(values).all():
        mend = "name another with column= (--column)"
        codes = [*filter(None, column.unique())]
        only = f", only gaps such as {quote(codes[0])}" if codes else ""
        raise ReadError(f"{quote(table.names[index])} has no values{only}; {mend}")
    return pd.Series(values, name=table.headers[index] or None)


def _usual_mark(table: Table, index: int, cell: str) -> str | None:
    kinds = Kind.NUMBER, Kind.BOTCHED  # The second may be numbers with flags.
    others = [i for i in range(len(table.names)) if table.holds(i, *kinds)]
    samples = [map(parse_value, table.samples[i]) for i in others if i != index]
    if len(marks := set(map(mark_shown_by, samples)) - {None}) == 1:
        return marks.pop()
    return "." if table.separator == "," and "." in cell else None


def _check_alignment(table: Table, index: int) -> None:
    """Refuse rows whose cells may have slid under the wrong header."""
    rows, width, separator = table.rows, len(table.names), table.separator
    counts = np.fromiter(map(len, rows.tolist() if separator else []), int)
    for n in np.flatnonzero(counts > width).tolist():
        last, *extra = table.row(n)[width - 1 :]
        # Words or stars after the last column, or a separator in it, move nothing.
        words = next(filter(None, extra), ""), last * (index < width - 1)
        if words[0].strip("*") and Kind.TEXT not in map(kind_of, words):
            raise ReadError(
                f"{place(rows, n)}: {quote(separator.join(rows.iloc[n]))} has "
                f"{counts[n]} cells where the table has {width}; remove the extra "
                "ones, or put quotes round values that hold the separator"
            )
    named = np.array([*map(bool, table.headers), False])[counts.clip(max=width)]
    for n in np.flatnonzero(named & (counts > max(index, 1)))[:1]:
        problem = f"{place(rows, n)} has fewer cells than the header"
        if separator.startswith(" "):
            mend = "write NA in them, or save the file as CSV"
            raise ReadError(f"{problem}, and spaces do not show which it lacks; {mend}")
        table.remarks.append(f"As {problem}, it is taken to lack its last ones.")


def put_in_order(
    series: pd.Series,
    table: Table,
    clock: Clock,
    index: int,
    dayfirst: bool | None,
    keep_repeats: bool,
) -> pd.Series:
    """Date the values, and sort them."""
    if not clock:
        return _undated(series, table, index)
    remarks, values = table.remarks, series.to_numpy()
    dates = join(table, clock, remarks)
    if sum(tells_time(table, i) for i in range(len(table.names))) > 1:
        remarks.append(f"Took the dates from {quote(str(dates.name))}.")
    labels, instants = settle(*read_dates(dates, dayfirst, remarks), remarks)
    # A reading goes before an empty row of the same time, such as an event's.
    order = np.lexsort((np.isnan(values), instants.to_numpy()))
    repeats = np.diff(instants.asi8[order]) == 0
    pairs = np.array([order[:-1][repeats], order[1:][repeats]])
    clashes = pairs[:, np.not_equal(*np.nan_to_num(values[pairs], nan=np.inf))]
    if clashes.size:
        refuse_several_series(table, instants, [index, *clock.values()])
        clashes = clashes[:, ~np.isnan(values[clashes[1]])]
    if clashes.size:
        first, second = clashes[:, clashes[1].argmin()]
        # If time starts over after a break in the rows, that is another table.
        seams = np.flatnonzero(np.diff(dates.index[: second + 1]) > 1) + 1
        if clashes.size > 2 and first < seams.max(initial=0) > 2 * len(seams):
            remarks.append(f"Left a second table, from {place(dates, seams[-1])} on.")
            rows = slice(seams[-1])
            return put_in_order(
                series[rows], table.take(rows), clock, index, dayfirst, keep_repeats
            )
    if clashes.size and not keep_repeats:
        parts = ", or name all the columns of the time with date= (--date)"
        raise ReadError(
            f"{place(dates, second)} repeats the date {quote(dates.iloc[second])} of "
            f"{place(dates, first)} with another value ({values[second]:.15g}, not "
            f"{values[first]:.15g}); keep one row for each date"
            + ", or average them with --freq"
            * (labels[second] != labels[second].normalize())
            + (parts if repeats.mean() > 0.4 else "")
        )
    if names := quote_all([table.names[i] for i in series_names(table)]):
        remarks.append(f"Read all of {names} as one; where= (--where) picks a series.")
    if (np.diff(order) < 0).any():
        remarks.append("Sorted the rows from oldest to newest.")
    if (n := repeats.sum()) and not keep_repeats:
        empty = np.isnan(values[pairs]).sum(axis=0) == 1
        what = "and add nothing" if empty.any() else "and its value"
        remarks.append(f"Dropped rows that repeat a date {what} ({n} in all).")
        order = order[np.append(True, ~repeats)]
    if (np.diff(labels.asi8[order]) < np.sign(np.diff(instants.asi8[order]))).any():
        remarks.append("Local times repeat where the clocks went back; both are kept.")
    return series.iloc[order].set_axis(labels[order].rename("date"))


def _undated(series: pd.Series, table: Table, index: int) -> pd.Series:
    """With no dates, a column that counts the rows may still show their order."""
    others = {i: name for i, name in enumerate(table.headers) if i != index}
    for i in series_names(table):
        steps = pd.Index(table.column(i).groupby(table.column(i)).cumcount())
        refuse_several_series(table, steps, [index, *others.keys() - {i}])
    for i in others:
        timed = may_name(others[i], "time") or not any(table.headers)
        if timed and counts_rows(table, i):
            steps = as_numbers(table.column(i))
            refuse_several_series(table, pd.Index(steps), [index, i])
            if len(steps) > 1 and (np.diff(steps) < 0).all():
                table.remarks.append(f"Sorted the rows by {quote(table.names[i])}.")
                return series[::-1].reset_index(drop=True)
    table.remarks.append("There are no dates, so the values are in the file's order.")
    named = [i for i in others if part_named(others[i]) or may_name(others[i], "date")]
    likely = [i for i in others if i in named or _TIMELY.search(table.row(0, i + 1)[i])]
    for i in [i for i in likely if mostly(table, i, DAY_NUMBER)]:
        likely.remove(i)
        table.remarks.append(
            f"{quote(table.names[i])} may count steps, or days as a spreadsheet does; "
            "to read it as dates, name it with date= (--date)."
        )
    if names := quote_all([table.names[i] for i in likely]):
        mend = "if they hold any, name them with date= (--date)"
        table.remarks.append(f"No dates could be made of {names}; {mend}.")
    return series
