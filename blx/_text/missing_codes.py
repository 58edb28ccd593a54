"""Numbers that stand for "not measured": one rule, for files and for series."""

import re
from collections.abc import Iterable

import numpy as np

from .._checks import Array

Missing = float | str | Iterable[float | str] | None

_NINES = [10**whole - 10**-places for whole in range(1, 10) for places in range(4)]
_FILL_VALUE = 1e20  # From here up lie the codes of NetCDF and of climate models.
_MOST_FILL_VALUES = 3  # A file may have one of each sign, and a second convention.
_MOST_STATES = 10  # Among so few different values, any may stand apart by chance.
_CODES = np.round([*_NINES, 6999, 7777, 8888, 9998, 32767, 32768, _FILL_VALUE], 3)


def named_codes(missing: Missing) -> list[str]:
    """Turn the option, as given in Python or on the command line, into a list."""
    items = missing if isinstance(missing, Iterable) else [missing]
    text = missing if isinstance(missing, str) else ";".join(map(str, items))
    text = re.sub(r"(^|;)(-?\d+),(\d{1,2})(?=;|$)", r"\1\2.\3", text)  # -99,9 is one.
    codes = [code.strip() for code in re.split("[;,]", text)]
    return [code for code in codes if code.lower() not in ("", "none", "false")]


def blank_codes(values: Array, missing: Missing = None) -> tuple[Array, list[str]]:
    """Replace the codes by NaN: those named, or else those far outside the data."""
    codes = suspects = _far_codes(values)
    doubts = _doubts(values[np.isfinite(values) & ~np.isin(values, codes)])
    suspects += [code for code, sure in doubts.items() if sure]
    if missing is not None:
        number = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?", re.I)
        codes = [float(code) for code in named_codes(missing) if number.fullmatch(code)]
    remarks = [
        f"Kept {code:.10g} as a number, as missing= does not name it."
        for code in suspects
        if code not in codes
    ]
    remarks += [
        f"Kept {code:.10g} as a number; if it stands for a gap, pass "
        f"missing={code:.10g} (--missing {code:.10g})."
        for code, sure in doubts.items()
        if missing is None and not sure
    ]
    for code in codes:
        # The tolerance is for a code that was once stored in single precision.
        near = code % 1 > 0
        gaps = np.isclose(values, code, rtol=1e-7, atol=0) if near else values == code
        if gaps.any():
            values = np.where(gaps, np.nan, values)
            undo = "; missing=[] (--missing none) keeps it" if missing is None else ""
            remarks.append(f"Took {code:.10g} for a gap ({gaps.sum()} in all){undo}.")
    return values, remarks


def is_code(values: Array) -> np.ndarray:
    return np.isin(np.minimum(np.abs(values), _FILL_VALUE).round(3), _CODES)


def _doubts(values: Array) -> dict[float, bool]:
    """Extremes that look like codes but are not far out, and whether each surely is."""
    found: dict[float, bool] = {}
    low, high = float(values.min(initial=0)), float(values.max(initial=0))
    if low < 0 and high > 1 and low % 1 == 0 and (values[values < 0] == low).all():
        apart, recurs = _stands_out(values, 0)
        if apart or recurs:
            found[low] = apart and recurs and len(np.unique(values)) > _MOST_STATES
    coded = 99 <= high < _FILL_VALUE and is_code(np.array(high))
    if coded and all(_stands_out(values, -1)):
        found[high] = False
    return found


def _stands_out(values: Array, end: int) -> tuple[bool, bool]:
    """Whether the widest space between values sets off an extreme, and it recurs."""
    distinct, counts = np.unique(values, return_counts=True)
    steps = np.diff(distinct)
    apart = not len(steps) or steps[end] > np.delete(steps, end).max(initial=0)
    return bool(apart), bool(counts[end] > 1)


def _far_codes(values: Array) -> list[float]:
    values = values[np.isfinite(values)]
    if not is_code(np.array([values.min(initial=0), values.max(initial=0)])).any():
        return []
    coded = is_code(values)
    rest = values[~coded]
    low, high = (rest.min(), rest.max()) if len(rest) else (0, 0)
    # Many different huge values, with little else but zeros, are in a tiny unit.
    huge = np.unique(values[np.abs(values) >= _FILL_VALUE])
    if len(huge) > max(_MOST_FILL_VALUES, int(np.count_nonzero(rest))):
        return []

    def is_far(code: float, count: int) -> bool:
        if abs(code) >= _FILL_VALUE:
            return len(rest) > 0 and max(high, -low) < _FILL_VALUE / 1e5
        if not len(rest):
            return code <= -99
        if code < 0:  # Among amounts that are never negative, the sign gives it away.
            signed = low >= 0 and code < -9.9
            return signed or code < min(low - (high - low), 2 * low, -8)
        # A bearing's 999 is under 3 times 360, but one 99 may well be a storm.
        margin = 2.5 if code >= 999 or count > 1 else 10
        return code >= 99 and code > margin * max(high, -low)

    found = zip(*np.unique(values[coded], return_counts=True), strict=True)
    return [float(code) for code, count in found if is_far(code, count)]
