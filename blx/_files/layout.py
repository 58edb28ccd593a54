"""Finding the table: the first long run of like rows, and the header above it."""

import re
from collections import Counter
from dataclasses import replace
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd

from .._text.column import SHAPE, each, place, shapes
from .._text.errors import ReadError, quote
from .._text.headers import part_named, stem
from .._text.numbers import LETTERS, is_missing
from .._timeline.parsing import grain
from .cells import COMMENT, STAMP, VALUES, Kind, Row, kind_of, ticks, times_across
from .table import Table

_HEAD_ROWS = 1000  # The table must begin within this many rows.
_SUMMARY = re.compile(r"((grand )?totals?|sum(me)?|mean|average|median)\b|.*: ", re.I)
_DETAILS = re.compile(r"ticker|units?|frequency|description|cdid")
_FORMAT = re.compile(  # A column's width, format, type, number or multiple.
    r"\d{1,3}[sdnSDN]|[AI]\d+|[EF]\d+\.\d+|(%[\d.]*[a-zA-Z]\W?)+|\(\d\d?\)|'?000s?|1000s"
    r"|(int|float)\d*|integer|double|numeric|str(ing)?|char|date(time)?|timestamp"
)


class Profile:
    """What a run of rows is like: where it has values, numbers and perhaps times."""

    def __init__(self, rows: list[Row]) -> None:
        cells = list(map(list, zip(*rows[-100:], strict=True)))
        counts = [Counter(map(kind_of, column)) for column in cells]
        kinds = [max(VALUES, key=count.__getitem__) for count in counts]
        self.held = [i for i, n in enumerate(counts) if n[kinds[i]] > n[Kind.TEXT] // 3]
        self.numeric = [i for i in self.held if kinds[i] == Kind.NUMBER]
        self.times = [i for i in self.held if i not in self.numeric]
        self.times += [i for i in self.held if ticks(cells[i]) and len(self.held) > 1]
        self.dated = bool(self.times and set(self.numeric) - {self.times[0]})
        self.key = [*self.times, *self.held, 0][0]  # The column that marks a row.

    def role(self, row: Row) -> str:
        """Data, a comment, a note, labels, or doubtful: numbers that lack a time."""
        if COMMENT.match(row[0]) or (self.times and all(map(is_missing, row))):
            return "comment"
        cells, key = [row[i] for i in self.held], row[self.key]
        if times_across(row) or row == ["", "0"]:  # pandas calls a lone column 0.
            return "labels"
        if (self.times and kind_of(key) == Kind.DATE) or cells[:2] == ["M", "M"]:
            return "data"
        if self.describes(row):
            return "labels"
        count, opening = Counter(map(kind_of, cells)), next(filter(None, row), "")
        values = count[Kind.NUMBER] + count[Kind.DATE]
        words = count[Kind.TEXT] + count[Kind.BOTCHED] * (len(cells) > 1)
        if any(map(part_named, cells)) or (words and not values):
            return "labels" if self.spans(row) else "note"
        if opening and not (self.times or row[0] or any(cells)):
            return "labels"  # Units, though for no column of numbers.
        sentence = words and len(set(filter(None, row))) > 2  # 2021 is provisional
        if len(cells) > 2 and values == 1 and (sentence or not any(row[1:])):
            return "note"
        stamped = self.times and values > 1 and STAMP.match(key)
        if stamped or kind_of(opening) != Kind.TEXT:
            return "data"
        if any(map(_SUMMARY.match, row)) or (self.times and not count[Kind.NUMBER]):
            return "note"
        return "doubtful" if self.times else "data"

    def describes(self, row: Row) -> bool:
        """Whether a row's numbers are widths such as 8s, or number the columns."""
        cells = [*filter(None, row)]
        numbers = [cell for cell in cells if kind_of(cell) in VALUES]
        if not self.times:  # With no time to miss, 8s may be seconds.
            return len(cells) > max(1, len(numbers)) and _are_formats(cells)
        return _are_formats(numbers) or cells == [*map(str, range(1, len(row) + 1))]

    def spans(self, row: Row) -> bool:
        over_numbers = any(row[i] for i in self.numeric or self.held)
        return over_numbers and (len(self.held) == 1 or any(row[1:]))


def _are_formats(cells: Row) -> bool:
    return any(cells) and all(map(_FORMAT.fullmatch, filter(None, cells)))


def find_table(file: Table) -> Table:
    filled = np.flatnonzero([bool("".join(row).strip()) for row in file.rows.tolist()])
    if not len(filled):
        raise ReadError("the file is empty; save or download it again")
    widths = np.fromiter(map(len, file.rows.tolist()), int)
    width = widths[filled[:_HEAD_ROWS]].max()
    head = {n: file.row(n, width) for n in filled[:_HEAD_ROWS]}
    run, like = _first_long_run(head)
    start = _find_start(file, head, run, like)
    above = {n: row for n, row in head.items() if n < start}
    rows = _find_rows(file, filled[filled >= start], run[0], above, like)
    labels = _header_rows(above, like)
    skipped = np.setdiff1d(filled, rows, assume_unique=True)
    below = skipped[skipped > rows[-1]]
    more = any(like.role(file.row(n, width)) == "data" for n in below[:20])
    _skip(file, [n for n in above if n not in labels[:1]], "above the data")
    _skip(file, skipped[(start <= skipped) & (skipped < rows[-1])], "among the data")
    _skip(file, below, "below the first table" if more else "below the data")
    if not like.times:  # Position tells the time, so an empty row is a gap.
        gaps = np.flatnonzero((widths > 1) | (width == 1) | (not file.separator))
        gaps = np.setdiff1d(gaps[(start <= gaps) & (gaps < rows[-1])], filled)
        rows = np.union1d(rows, gaps)
    width = int(np.median(widths[labels[:1] or run])) if file.separator else width
    header = [head[n] for n in labels]
    if header and [head[n][0] for n in run[:3] if widths[n] > width] == ["1", "2", "3"]:
        header[0], width = ["", *header[0]], width + 1  # R's row numbers have no name.
    headers, names = _name_columns([row[:width] for row in header] or [[""] * width])
    return replace(file.take(rows), headers=headers, names=names, labels=header)


def _skip(file: Table, rows: Any, where: str) -> None:
    if len(rows):
        text = quote(" ".join(" ".join(file.row(rows[0])).split()), 40)
        more = f" and {len(rows) - 1} more" if len(rows) > 1 else ""
        line = place(file.rows, rows[0])
        file.remarks.append(f"Skipped {line} ({text}){more} {where}.")


def _first_long_run(rows: dict[int, Row]) -> tuple[list[int], Profile]:
    """Rows are alike if their first value is in the same column and of one kind."""

    def likeness(n: int) -> tuple[int, Kind] | None:
        values = (at for at in enumerate(map(kind_of, rows[n])) if at[1] in VALUES)
        return None if times_across(rows[n]) else next(values, None)

    lines = [n for n, row in rows.items() if not COMMENT.match(row[0])]
    groups = [list(run) for like, run in groupby(lines, likeness) if like]
    if not (runs := [(run, Profile([rows[n] for n in run])) for run in groups]):
        raise ReadError("no rows of numbers were found; check that the file has data")
    # Details of the export also come in runs, but short ones that open with words.
    longest = max(reversed(runs), key=lambda at: len(at[0]) * (1 + 2 * at[1].dated))
    for run, like in runs[: runs.index(longest)]:
        opens = kind_of(rows[run[0]][0]) in VALUES
        spans = len(like.held) - len(like.numeric) > 1  # As in a station's history.
        least = 2 if like.dated and not spans else 3 + len(longest[0]) / 10
        if len(run) + opens > least:
            return run, like
    return longest


def _find_start(file: Table, head: dict, run: list[int], like: Profile) -> int:
    """Go up from the run to the header, taking in the rows that may be data."""
    roles = {n: like.role(row) for n, row in head.items() if n < run[0] + 20}
    start = next((n for n in run if roles.get(n) == "data"), run[0])
    top = max((n for n in roles if n < start and roles[n] == "labels"), default=-1)
    if like.held == like.numeric == [like.key]:
        numbers = [n for n in roles if kind_of(head[n][like.key]) == Kind.NUMBER]
        start = min([start, *(n for n in numbers if n > top and roles[n] == "data")])
        above = [file.row(n, like.key + 1) for n in range(start)]
        return _start_of_lone_column(above, like.key)
    # Alone under a lone header, a doubtful row is data. In company it is a detail.
    company = {roles.get(top - 1), roles.get(top + 2)} & {"labels", "doubtful"}
    single = top >= 0 and not company
    for n, role in roles.items():
        filled = sum(map(bool, head[n])) - (head[n][like.key] == "")
        full = top >= 0 or 2 * filled >= len(like.held)
        if n > top and full and (role == "data" or (role == "doubtful" and single)):
            return n
    return start


def _start_of_lone_column(rows: list[Row], index: int) -> int:
    """With no date to mark a row as data, tell a bad first value from a header."""
    above = ["" if COMMENT.match(row[0]) else row[index] for row in rows]
    words = [re.sub(r"\(.*\)", "", text[:200]).split() for text in above]
    if len(above) > 1 and not above[-1] and len(words[-2]) == 1:
        return len(above) - 1  # Under a name, rather than a title, a blank is a gap.
    for n in reversed(range(len(above))):
        under_name = n and 0 < len(words[n - 1]) < 3 and ": " not in above[n - 1]
        reading = any(re.fullmatch(r"-?\d+[.,]\d+", word) for word in words[n])
        word = kind_of(above[n]) == Kind.TEXT and not (under_name or reading)
        if word or not above[n] or rows[n] == ["", "0"]:
            return n + 1
    return 0


def _find_rows(file: Table, rows: Any, sure: int, above: dict, like: Profile) -> Any:
    """Go down the table, past comments, notes and the tops of pages, to its end.

    Words that stand apart end it, and so does another header. Other odd rows stay, to
    be reported. Only the last rows, and those with no value as their key, are judged.
    """
    keys = file.take(rows).column(like.key)
    usual = VALUES if like.times else (*VALUES, Kind.MISSING)
    kept = each(keys, lambda cell: kind_of(cell) in usual, shapes(keys))
    seen, title = {"".join(row).translate(SHAPE) for row in above.values()}, -1
    for at in np.flatnonzero(~kept | (rows >= rows[-20:][0])):
        n, row = rows[at], file.row(rows[at], like.held[-1] + 1)
        role, text = "data" if n == sure else like.role(row), "".join(row)
        apart = rows[at - 1] < n - 1 and text not in LETTERS
        again = role != "data" and text.translate(SHAPE) in seen
        if again:  # A page repeats the header, but under no title of its own.
            ends = role == "labels" and (title == n - 1 or (apart and not like.times))
        else:
            corner = role == "labels" and like.times and not row[like.key]
            header = corner or (like.spans(row) and part_named(row[like.key]))
            ends = header or (apart and role not in ("data", "comment"))
        if ends and n > sure and not all(map(is_missing, row)):
            kept[at:] = False
            break
        footer = _SUMMARY.match(row[0]) or (n > rows[-5:][0] and len(like.held) > 1)
        aside = again or role in ("note", "comment") or (footer and role == "labels")
        kept[at], title = not aside, n if role == "note" and not again else title
    return _while_alike(file, rows[kept], keys[kept]) if like.times else rows[kept]


def _while_alike(file: Table, rows: np.ndarray, keys: pd.Series) -> np.ndarray:
    """End a table where the grain of its times, or its width, changes for good."""
    widths = file.rows.iloc[rows].map(len).to_numpy()
    for marks in each(keys, grain, shapes(keys)), widths:
        count = (alike := marks == marks[0]).sum()
        if 1 < count < len(rows) and alike[:count].all():
            apart, several = rows[count] > rows[count - 1] + 1, count + 1 < len(rows)
            # Short rows are common, so a change of width needs both signs.
            if (apart and several) or (marks is not widths and (apart or several)):
                return rows[:count]
    return rows


def _header_rows(rows: dict[int, Row], like: Profile) -> list[int]:
    """Pick out the rows that may name the columns, the likeliest first."""
    ranks, details = {}, {-1: False}
    for n, row in rows.items():
        # From a row of units down, a block of rows describes rather than names.
        units = any(_DETAILS.fullmatch(stem(row[i])) for i in (0, like.key))
        units |= n - 1 in ranks and bool(re.match(r"(# )?[(\[]|#\w", row[like.key]))
        formats = n - 1 in ranks and _are_formats(row)
        units |= formats or (n - 1 in ranks and like.describes(row))
        role, details[n] = like.role(row), units or details.get(n - 1, False)
        timed = role != "data" and not formats and any(map(part_named, row))
        # A comment may be a header, unless it is prose or a row that was struck out.
        prose = any(row[like.held[-1] + 2 :]) or kind_of(row[-1]) in VALUES
        commented = role == "comment" and like.spans(row) and not prose
        if role == "labels" or commented or (n and timed):
            # A title that happens to hold a separator is narrower than the header.
            wide = like.spans(row) and 2 * sum(map(bool, row)) >= len(like.held)
            distinct = len({row[i] for i in like.held} - {""})
            ranks[n] = wide, timed, not details[n], distinct, n
    return sorted(list(ranks)[-15:], key=ranks.__getitem__, reverse=True)


def _name_columns(labels: list[Row]) -> tuple[Row, Row]:
    """Return the headers as written, and names that all differ."""
    headers = [re.sub(r"^[#%]( |$)|^#(?=\w)", "", labels[0][0]), *labels[0][1:]]
    for row in labels[1:]:  # yfinance names its dates on a row of their own.
        dates = sum(map(bool, row)) == 1 and part_named("".join(row))
        if dates and not any(map(part_named, headers)):
            headers = [new or old for new, old in zip(row, headers, strict=True)]
    names = [" ".join(header.split()) for header in headers]
    for row in labels[1:]:  # Tickers or groups tell apart columns with one name.
        repeats, group = Counter(names), ""
        for index, cell in enumerate(row):
            if (group := cell or group) and names[index] and repeats[names[index]] > 1:
                names[index] += f" ({group})"
    repeats = Counter(names)
    return headers, [
        f"{name} (column {n})" if name and repeats[name] > 1 else name or f"column {n}"
        for n, name in enumerate(names, start=1)
    ]
