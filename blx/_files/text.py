"""From text to rows of cells: which separator, and which line each row is on."""

import csv
import io
import re
from collections import Counter
from itertools import islice

import numpy as np
import pandas as pd

from .._text.errors import ReadError
from .._text.headers import part_named
from .cells import COMMENT, VALUES, Kind, Row, counts_by_one, kind_of, ticks
from .limits import check_limit
from .table import Table

_MARKS = ["\t", ";", "|", ","]
_NONE = "\x1f"  # A separator that does not occur.
# A whole number as NumPy saves it, or in wide digits. It may be a year or a month.
_WHOLE = re.compile(r"\d(\.\d+)?[eE]\+0\d|[０-９]{1,9}")
_SPACES = {  # What a cell is when two or more spaces part them, and when one does.
    "  ": re.compile(r'"[^"]*"(?!\S)|\S+(?: \S+)*'),
    " ": re.compile(r'"[^"]*"(?!\S)|\S+'),
}


def split_text(text: str, decimal: str | None, remarks: list[str]) -> Table:
    declared = re.match(r'"?sep=([^"\n])"?\W*?(?=\n)', text, re.I)
    separator = mark = declared[1] if declared else _find_separator(text, decimal)
    text = text[declared.end() if declared else 0 :]
    if separator in _SPACES:
        check_limit(text.count(" ") - text.count("  ") * 2, "cells")
        text, mark = _with_tabs(text, _SPACES[separator]), "\t"
    check_limit(text.count(mark), "cells")
    reader = csv.reader(io.StringIO(text), delimiter=mark, skipinitialspace=True)
    rows, lines = [], [1]
    try:
        for row in reader:
            if reader.line_num > lines[-1] and _swallows_rows(row, mark):
                raise csv.Error
            rows.append(tuple(row))
            lines.append(reader.line_num + 1)
    except csv.Error:
        problem = "has an unclosed quotation mark or an endless cell"
        raise ReadError(f"line {lines[-1]} {problem}; correct it") from None
    check_limit(max(map(len, rows), default=0), "columns")
    if _WHOLE.search(text[:100_000]):
        rows = [tuple(map(_plain, row)) for row in rows]
    labels = pd.Index(np.array(lines[:-1]), name="line")
    return Table(pd.Series(rows, labels, object), separator, remarks)


def _plain(cell: str) -> str:
    whole = _WHOLE.fullmatch(cell) and float(cell).is_integer()
    return f"{float(cell):.0f}" if whole else cell


def _swallows_rows(row: Row, mark: str) -> bool:
    """Whether a quoted cell of several lines has lines of the table inside it."""
    lines = [line for cell in row for line in cell.split("\n")[1:]]
    cells = mark.join(line for line in lines if mark in line or len(row) == 1)
    return any(kind_of(cell) in VALUES for cell in cells.split(mark))


def _find_separator(text: str, decimal: str | None) -> str:
    """Choose the separator that leaves the most text in whole dates and numbers."""
    lines = list(islice(filter(str.strip, text[:500_000].split("\n")), 1000))
    # Quotes are dropped from a line that leaves one open, to be reported later.
    lines = [line.replace('"', "") if line.count('"') % 2 else line for line in lines]
    lines = [line[:2000] for line in lines if not COMMENT.match(line)]
    sample = lines[:: len(lines) // 200 + 1]
    scores = {each: _score(sample, each) for each in [*_MARKS, _NONE, *_SPACES]}
    # Spaces also stand in dates, titles and notes, so they must win by a long way.
    least = 2 * max(scores[mark][0] for mark in _MARKS)
    rivals = [each for each in scores if each not in _SPACES or scores[each][0] > least]
    best = max(rivals, key=scores.__getitem__)
    fused = (each for each in ", " if _are_pairs(lines, each, decimal))
    return next(fused, best) if best == _NONE else best


def _cells(line: str, separator: str) -> Row:
    if separator in _SPACES:
        return [cell.strip('"') for cell in _SPACES[separator].findall(line)]
    row = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    fused = separator == _NONE and re.match(r'\s*"[^"]*"\s*\S', line)  # "2001",420
    return [line] if fused else [cell.strip() for cell in row]


def _score(lines: Row, separator: str) -> tuple[int, int]:
    """Count the characters in values and, to settle a tie, the rows of one width."""
    rows = [_cells(line, separator) for line in lines]
    kinds: tuple[Kind, ...] = (Kind.NUMBER,)
    if separator != _NONE:
        bare_numbers = sum(len(row) == 1 and kind_of(row[0]) in kinds for row in rows)
        rows, kinds = [row for row in rows if len(row) > 1], (*VALUES, Kind.CLOCK)
        if bare_numbers > len(rows):
            return 0, 0
    text = "".join(cell for row in rows for cell in row if kind_of(cell) in kinds)
    size = len(text if separator == _NONE else text.replace(" ", ""))
    return size, max(Counter(map(len, rows)).values(), default=0)


def _are_pairs(lines: Row, separator: str, decimal: str | None) -> bool:
    """Whether lines such as 12,5 are two numbers: the header or a clock says so."""
    rows = [_cells(line, separator) or [""] for line in lines]
    starts = [n for n, row in enumerate(rows) if kind_of(row[0]) in VALUES]
    if decimal == separator or not starts:
        return False
    header, firsts = rows[starts[0] - 1], [rows[n][0] for n in starts]
    widths = [len(rows[n]) for n in starts]
    named = part_named(header[0]) or (separator == "," and min(widths) > 1)
    if starts[0] and len(header) == max(widths) > 1 and named:
        return True
    if min(widths) < 2:
        return False
    timed = ticks(firsts) and len(set(firsts)) == len(firsts)
    if timed and len(firsts[0]) > 4:
        return True
    steady = len(firsts) > 2 and (timed or counts_by_one(firsts))
    whole = all(re.fullmatch(r"\s*\d+,\d+\s*", lines[n]) for n in starts)
    if steady and whole and not decimal:
        raise ReadError(
            f"{lines[starts[0]]!r} may be one number, or a time and a value; pass "
            "decimal=',' for one or decimal='.' for two (--decimal , or --decimal .)"
        )
    return steady


def _with_tabs(text: str, cell: re.Pattern[str]) -> str:
    """Part the cells by tabs. In a line of odd length, position shows the column."""
    lines = text.replace("\t", "  ").split("\n")
    rows = [[*cell.finditer(line)] for line in lines[:1000] if not COMMENT.match(line)]
    counts = [sum(kind_of(found[0]) in VALUES for found in row) for row in rows]
    usual = np.quantile([n for n in counts if n] or [0], 0.8, method="higher")
    full = [row for row, count in zip(rows, counts, strict=True) if count == usual]
    columns = [[found.span() for found in each] for each in zip(*full, strict=False)]
    spans = np.array([(np.min(column), np.max(column)) for column in columns], ndmin=2)
    gutters = np.diff(spans.ravel())[1::2]
    aligned = (gutters >= 0).all() and (gutters > 1).any()

    def rewrite(line: str) -> str:
        mark = re.match(r"(?i)\s*[#%] (\w*(fields|columns): )?", line)
        line = line[mark.end() :].rjust(len(line)) if mark else line
        row = cell.findall(line)
        if aligned and row and len(row) != len(spans):
            placed = _place(line, cell, spans)
            if 2 * sum(kind_of(each) in VALUES for each in row) < usual:  # Words.
                fits = mark and len(line.split()) == len(spans)
                placed = line.split() if fits else placed
                placed = placed or _place(line, _SPACES["  "], spans)
            row = placed or row
        return "# " * bool(mark) + "\t".join(row)

    return "\n".join(map(rewrite, lines))


def _place(line: str, cell: re.Pattern[str], spans: np.ndarray) -> Row:
    """Put each cell in the column that it overlaps most, unless two would share one."""
    row = [""] * len(spans)
    for found in cell.finditer(line):
        shared = spans[:, 1].clip(max=found.end()) - spans[:, 0].clip(min=found.start())
        if row[shared.argmax()] or (shared.max() < 1 and kind_of(found[0]) in VALUES):
            return []
        row[shared.argmax()] = found[0]
    return row
