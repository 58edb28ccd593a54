"""What a cell seems to be, before anything is converted."""

import re
from enum import Enum
from functools import lru_cache

import numpy as np

from .._text.column import SHAPE, as_numbers
from .._text.numbers import is_missing, parse_number
from .._timeline.parsing import CLOCK, YEAR, looks_like_date

Row = list[str]
# A botched cell was meant as a value: 12x, inf, #DIV/0!
Kind = Enum("Kind", ["MISSING", "NUMBER", "DATE", "CLOCK", "BOTCHED", "TEXT"])
VALUES = (Kind.NUMBER, Kind.DATE)
STAMP = re.compile(  # It may be a time: 2021.04, 202103, 2021068, 20210309, or Unix's.
    r"(1[6-9]|2[0-2])\d\d(\.\d+|[0-5]\d|[0-3]\d\d|[01]\d[0-3]\d(\d\d){0,3})?(\.0)?\W*"
    r"|([1-9]\d{8}|1\d{9})(\d{3}){0,3}(\.\d+)?"
)
DAY_NUMBER = re.compile(r"[2-5]\d{4}(\.\d+)?")  # A spreadsheet's 1954 to 2064.
COMMENT = re.compile(r"\s*([#%](\s|$)|```|//|#+(?!N/?[AV]|\S+[!?])[^\W\d])")
_BOTCHED = re.compile(
    r"[-+]?(inf(inity)?|∞)|#[\w/]+[!?]|#{3,}|(?!.*[^\W\d]{3})(\W*\d.*|\w\d*[-./]\d.*)",
    re.I,
)


@lru_cache(maxsize=4096)
def kind_of(cell: str) -> Kind:
    return Kind.TEXT if len(cell) > 100 else _kind_of(cell.strip().translate(SHAPE))


@lru_cache(maxsize=4096)
def _kind_of(shape: str) -> Kind:
    if is_missing(shape) or parse_number(shape):
        return Kind.MISSING if is_missing(shape) else Kind.NUMBER
    if looks_like_date(shape) or CLOCK.fullmatch(shape):
        return Kind.DATE if looks_like_date(shape) else Kind.CLOCK
    return Kind.BOTCHED if _BOTCHED.fullmatch(shape) else Kind.TEXT


def ticks(cells: Row) -> bool:
    """Whether numbers could be times, and most of their changes are about the same."""
    if 2 * sum(bool(STAMP.fullmatch(cell)) for cell in cells) <= len(cells):
        return False
    steps = np.diff(as_numbers([cell.rstrip("*") for cell in cells]))
    steps = np.sort(steps[steps != 0])
    usual = steps[len(steps) // 2 :][:1]
    alike = np.isclose(steps, usual, rtol=0.05, atol=0).sum()
    plain = abs(usual.sum()) in (1, 2) or (len(cells[0]) > 8 and not usual.sum() % 60)
    return not len(steps) or bool(2 * alike > len(steps) and (plain or alike > 2))


def are_days_and_minutes(cells: Row) -> bool:
    """Whether numbers have fractions such as .7916667, as only parts of a day do."""
    if not all(map(DAY_NUMBER.fullmatch, cells)):
        return False
    minutes = as_numbers(cells) * 1440
    # Nine minutes make a fraction that ends, as a count's might.
    return np.allclose(minutes, minutes.round(), 0, 0.01) and any(minutes.round() % 9)


def counts_by_one(cells: Row) -> bool:
    steps = set(np.diff(as_numbers(cells)))
    return all(map(str.isdecimal, cells)) and steps in ({1}, {-1})


def times_across(row: Row) -> list[int]:
    """Where the times stand in a header such as Country, 2019, 2020, 2021."""
    places = [i for i, cell in enumerate(row) if kind_of(cell) in VALUES]
    times = [row[i] for i in places]
    if len(set(times)) < max(3, len(times)) or not places[0]:
        return []
    years = all(map(YEAR.fullmatch, times)) and np.ptp(np.diff(as_numbers(times))) == 0
    return places if years or set(map(kind_of, times)) == {Kind.DATE} else []
