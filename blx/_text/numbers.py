"""Numbers as people write them, and the usual spellings of a missing value."""

import re
import string
from collections import Counter
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd

from .column import cite, each, group, shapes
from .errors import ReadError, quote
from .letters import apply_letters

_MISSING = re.compile(
    r"n\.?a\.?|n/?d|#?n/a|<na>|#n[av]|-?nan|nat|null|\(null\)|none|nil|missing|no data"
    r"|k\.a\.|\\n|[-–—−.…*]*|[?]|:( [a-z]+)?|\[[a-z]\]",
    re.I,
)
# A lone letter is a gap only among numbers: elsewhere it is a name or a flag.
LETTERS = {*string.ascii_letters, "MM"}
FOOTNOTE = re.compile(
    r"(?<=[\d)])( ?[*#†‡§¹²³]+| ?\([A-Za-z]\w?\)| ?\[[\w ]+\]| [bdefpru]+"
    r"| ?[AC-IPRSaeprs])$"
)
UNIT = (
    r"[$€£¥₹₩₽₺₪฿¢%]|(?:A|AU|C|CA|HK|NZ|R|S|US)\$|kr\.?|zł|Kč"
    r"|AUD|BRL|CAD|CHF|CNY|DKK|EUR|GBP|HKD|INR|JPY|NOK|NZD|PLN|SEK|SGD|USD|ZAR"
    r"|[°º] ?[CF]?|℃|mm|cm|km|kg|km/h|m/s|hPa|kWh|MWh"
)
_DRESSED = re.compile(
    rf"(?P<sign>[-+]?) ?(?P<before>{UNIT})? ?(?P<inner_sign>[-+]?)"
    r"(?P<digits>[.,]?[0-9](?:[0-9.,' ]*[0-9])?\.?)(?P<exponent>[eE][-+]?[0-9]{1,3})?"
    rf"(?P<letter>[kKMB]?)(?P<late_sign>-?) ?(?P<after>{UNIT})?"
)
_TYPOGRAPHY = str.maketrans(
    "−–’\xa0\u202f\u2009－．，０１２３４５６７８９", "--'   -.,0123456789"
)
_NO_GROUPING = str.maketrans("", "", ".,' ")
_LETTER = re.compile(r"(?<=\d) ?[A-Zk]$")
_MARKS = {".": "point", ",": "comma"}
_SHAPES = {
    # Thousands go in threes, or in India in twos before the last three.
    mark: re.compile(
        rf"(?:[0-9]*|[1-9][0-9]{{0,2}}([{group}' ])(?:[0-9]{{3}}\1)*[0-9]{{3}}"
        rf"|[1-9][0-9]?(?:,[0-9]{{2}})+,[0-9]{{3}})(?:[{mark}][0-9]*)?"
    )
    for mark, group in (".,", ",.")
}


class Number(NamedTuple):
    values: dict[str, float]  # Under each decimal mark that fits.
    unit: str
    letter: str  # A scale or a flag, which only the whole column can tell apart.


def is_missing(cell: str) -> bool:
    return bool(_MISSING.fullmatch(cell))


def parse_number(cell: str) -> Number | None:
    cell = FOOTNOTE.sub("", cell[:200]).translate(_TYPOGRAPHY).removeprefix("'")
    if cell.startswith("(") and cell.endswith(")"):
        cell = "-" + cell[1:-1]
    if len(cell) >= 100 or not (parts := _DRESSED.fullmatch(cell)):
        return None
    sign = parts["sign"] + parts["inner_sign"] + parts["late_sign"]
    values = {}
    for mark, shape in _SHAPES.items():
        whole, _, fraction = parts["digits"].partition(mark)
        if len(sign) < 2 and mark not in fraction and shape.fullmatch(parts["digits"]):
            digits = f"{sign}{whole.translate(_NO_GROUPING)}.{fraction}"
            values[mark] = float(digits + (parts["exponent"] or ""))
    unit = parts["before"] or parts["after"] or ""
    return Number(values, unit, parts["letter"]) if values else None


def parse_value(cell: str) -> Number | None:
    """Among measurements any capital may follow; in a header, 10Y is a name."""
    letter = _LETTER.search(cell[:200])
    number = parse_number(cell[: letter.start()] if letter else cell)
    return number._replace(letter=letter[0]) if number and letter else number


def read_numbers(
    column: pd.Series, decimal: str | None, usual: Callable, remarks: list[str]
) -> np.ndarray:
    """Convert a column. ``usual`` gives the decimal mark that its surroundings show."""
    groups, cells = shapes(column), column.to_numpy()
    witnesses = np.union1d(groups[1], group(cells[:1000])[1])
    numbers = _check(column, [n for n in witnesses if not is_missing(cells[n])])
    if marked := [n for n in numbers if FOOTNOTE.search(_LETTER.sub("", cells[n]))]:
        remarks.append(f"Ignored footnote marks, as on {cite(column, marked[0])}.")
    mark = decimal or _find_mark(column, numbers, usual)
    if not decimal and any("," in cells[n] for n in numbers):
        remarks.append(f"The numbers have a decimal {_MARKS[mark]}.")

    def value(cell: str) -> float:
        number = parse_value(cell)
        return number.values.get(mark, np.inf) if number else np.nan

    def letter(cell: str) -> str:
        return number.letter if (number := parse_value(cell)) else ""

    bare = re.compile(rf"[-+]?[0-9]+([{mark}][0-9]+)?(e[-+]?[0-9]+)?")
    plain = each(cells, lambda cell: bool(bare.fullmatch(cell)), groups)
    values, digits = np.empty(len(cells)), cells[plain]
    values[plain] = digits if mark == "." else [c.replace(",", ".") for c in digits]
    values[~plain] = each(cells[~plain], value)
    if any(number.letter for number in numbers.values()):
        values = apply_letters(values, each(cells, letter, groups), column, remarks)
    for n in np.flatnonzero(np.isinf(values))[:1]:
        raise ReadError(
            f"{cite(column, n)} is not a number with a decimal {_MARKS[mark]}; "
            "correct it, or pass decimal= (--decimal)"
        )
    return values


def _check(column: pd.Series, rows: list[int]) -> dict[int, Number]:
    numbers = {n: found for n in rows if (found := parse_value(column.iloc[n]))}
    for n in [n for n in rows if n not in numbers]:
        raise ReadError(
            f"{cite(column, n)} is not a number; correct it, or if it is a gap, "
            "empty the cell or name it with missing= (--missing)"
        )
    units = [*{numbers[n].unit: n for n in numbers if numbers[n].unit}.values()]
    if len(units) > 1:
        raise ReadError(
            f"{cite(column, units[1])} is in another unit than "
            f"{quote(column.iloc[units[0]])}; convert the column to one unit"
        )
    return numbers


def _find_mark(column: pd.Series, numbers: dict[int, Number], usual: Callable) -> str:
    doubts = [n for n in numbers if len(set(numbers[n].values.values())) > 1]
    mark = mark_shown_by(numbers.values(), at_least=1)
    if not doubts:
        return mark or "."
    if mark and mark not in column.iloc[doubts[0]] and len(numbers) > 20:
        # One slip must not multiply a whole column by a thousand.
        mark = mark_shown_by(numbers.values())
    if mark := mark or usual(column.iloc[doubts[0]]):
        return mark
    raise ReadError(
        f"{cite(column, doubts[0])} may have a decimal mark or a thousands separator; "
        "pass decimal='.' or decimal=',' (--decimal . or --decimal ,)"
    )


def mark_shown_by(numbers: Iterable[Number | None], at_least: int = 2) -> str | None:
    votes = Counter(min(each.values) for each in numbers if each and len(each[0]) == 1)
    return next((mark for mark, n in votes.most_common(1) if n >= at_least), None)
