"""Read numbers as people type them.

The page's script is handed these same patterns, so they keep to what Python and
JavaScript agree on.
"""

import math
import re
import unicodedata
from contextlib import suppress
from functools import partial
from typing import NamedTuple

_sub = partial(re.sub, flags=re.ASCII)  # as in JavaScript

_RAISED = "[⁰¹²³⁴-⁹⁺⁻]"
_LETTER = "[a-z°À-ῼ]"
_PLAIN = r"(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?"
_POWER = rf"[-+]?{_PLAIN}"

# What Unicode's plain forms, or lower case, would lose.
BEFORE = [
    (rf"(?<!{_RAISED})(?={_RAISED})", "^"),
    ("(?=[¼-¾⅐-⅞])", " "),
    (r"(?<=\d)M\b", " million"),
]
SPELLINGS = [
    ("[$€£\u200b-\u200f\ufeff]", ""),
    (r"\s+", " "),
    (r"[^ ,;=]* ?=", " "),  # a name, as in "w1 = 0.5"
    (r"[−‐-―]|\bminus\b|\bnegative\b", "-"),
    (r"(?<=\d) (?=e[-+]?\d)", ""),
    (r"(?<![a-z])(?:np\.|math\.|\\)?pi\b", "π"),
    (r" ?(?:\^|\*\*) ?", "^"),
    (r"(?<=\d)·(?=\d)(?!10\^)", "."),
    (r"(?<=[\dπ]) ?(?:[*×x·⋅]|\\times|\\cdot) ?(?=[\dπ])|(?<=\d)(?=π)", "*"),
    (r" ?[/⁄÷] ?", "/"),
    (r"(?<=\d)(?:k| ?thousand)\b", "*1e3"),
    (r"(?<=\d) ?million\b", "*1e6"),
    (r" ?(?:%|per ?cent\b|pct\b)", "%"),
]


def _thousands(mark: str) -> tuple[str, str]:
    return rf"(?<![\d.])[1-9]\d{{0,2}}(?:{mark}\d{{3}})+(?!\d)", mark


# Each way of writing, the likeliest first: a number in groups, the mark between its
# groups, and the decimal mark.
_SPACED, _UNGROUPED = _thousands("[ '’_]"), ("^$", ",")
WAYS = [
    (*_thousands(","), "."),
    (*_UNGROUPED, "."),
    (*_SPACED, "."),
    (r"(?<![\d.])[1-9]\d?(?:,\d\d)+,\d{3}(?!\d)", ",", "."),  # as in India
    (*_UNGROUPED, ","),
    (*_SPACED, ","),
    (*_thousands(r"\."), ","),
]
DECIMAL_COMMA = r"(?<![\d.])\d+,\d+(?![\d.]*\.\d)"

# A number is a product, such as 3*π/4 or 6.7*10^5.
_FACTOR = rf"(?:[-+] ?)?(?:{_PLAIN}|π)(?:\^{_POWER}|\^[({{]{_POWER}[)}}])?"
_NUMBER = rf"{_FACTOR}(?:[*/]{_FACTOR})*(?![\dπ]|[-+.]\d)"
PARTS = r"(/?)(-?)[+ ]*([^*/^]+)(?:\^[({]?([^*/)}]+)[)}]?)?"  # of each factor
_WORD = rf"/?{_LETTER}(?:{_LETTER}|[\d_]|\^-?\d|-(?={_LETTER}))*"
# Units, other words and signs are passed over, but not what would change a number.
_FUNCTION = r"(?:sqrt|root|exp|ln|log\d*|sin|cos|tan) ?[(\d]"
TOKEN = rf"({_NUMBER})(%?)|(?!{_FUNCTION}){_WORD}|({_FUNCTION}|[-+*/^√<>≤≥±π\d])"

GRAMMAR = {
    "before": BEFORE,
    "spellings": SPELLINGS,
    "ways": WAYS,
    "decimalComma": DECIMAL_COMMA,
    "parts": PARTS,
    "token": TOKEN,
}


class Number(NamedTuple):
    value: float
    percent: bool = False

    def meanings(self) -> list[float]:
        """25% answers a problem that asks for a percentage, or for a share."""
        return [self.value, self.value / 100] if self.percent else [self.value]

    def __str__(self) -> str:
        return f"{self.value + 0.0:.10g}{'%' * self.percent}"


def readings(text: str) -> list[list[Number]]:
    """The numbers in ``text``, under each way of writing that makes sense of it."""
    text = unicodedata.normalize("NFKC", _respelt(text, BEFORE)).lower()
    text = _respelt(text, SPELLINGS)
    return [found for way in WAYS if (found := _numbers(_plain(text, *way)))]


def _respelt(text: str, rules: list[tuple[str, str]]) -> str:
    for pattern, spelling in rules:
        text = _sub(pattern, spelling, text)
    return text


def _plain(text: str, grouped: str, between: str, decimal: str) -> str:
    text = _sub(grouped, lambda found: _sub(between, "", found[0]), text)
    return _sub(DECIMAL_COMMA, lambda found: found[0].replace(decimal, "."), text)


def _numbers(text: str) -> list[Number]:
    tokens = re.findall(TOKEN, text, re.ASCII)
    with suppress(ArithmeticError):
        found = [Number(_value(term), bool(sign)) for term, sign, _ in tokens if term]
        strays = any(stray for _, _, stray in tokens)
        if not strays and all(math.isfinite(number.value) for number in found):
            return found
    return []


def _value(term: str) -> float:
    value = 1.0
    for under, minus, base, power in re.findall(PARTS, term):
        factor = (math.pi if base == "π" else float(base)) ** float(power or 1)
        value = (value / factor if under else value * factor) * (-1 if minus else 1)
    return value
