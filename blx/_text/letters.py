"""A letter after a number: a scale, as in 1.2M shares, or a flag, as in 3.96M."""

import numpy as np
import pandas as pd

from .._checks import Array
from .column import cite, each
from .errors import ReadError
from .missing_codes import is_code

_POWERS = {"k": 1, "K": 1, "M": 2, "B": 3, "G": 3, "T": 4}  # Of a thousand.
_USUAL = {"k", "K", "M", "B"}  # These need no other evidence, if all numbers have one.
_NEAR = 0.5  # In powers of a thousand: nearer to the same scale than to the next.
_SELDOM = 5  # K is seldom a flag, so as a scale it may make leaps this much longer.


def apply_letters(
    values: Array, letters: np.ndarray, column: pd.Series, remarks: list[str]
) -> Array:
    """Scale the values by their letters, if the column bears that out."""
    if not len(lettered := np.flatnonzero(letters != "")):
        return values
    powers = each(letters, lambda letter: _POWERS.get(letter.strip(), 0))
    n = int(np.argmax(powers > 0) if powers.any() else lettered[0])
    scales = _are_scales(values, letters, powers)
    if scales is None:
        size = f"{1000 ** int(powers[n]):,}"
        raise ReadError(
            f"{cite(column, n)} has a letter that may stand for a flag or for {size} "
            "times the number; remove such letters, or write the numbers in full"
        )
    how = "Read letters as scales" if scales else "Ignored letters as flags"
    found = ", ".join(sorted({letter.strip() for letter in set(letters[lettered])}))
    with np.errstate(over="ignore"):  # The caller reports an infinite value.
        values = values * 1000.0 ** (powers * scales)
    remarks.append(f"{how} ({found}), as on {cite(column, n)} ({values[n]:,.15g}).")
    return values


def _are_scales(values: Array, letters: np.ndarray, powers: np.ndarray) -> bool | None:
    """Which reading joins each number to its neighbours, or None if that is unclear."""
    flagged = bool(((letters != "") & (powers == 0)).any())
    if set(letters[powers > 0]) <= {"G", " G"}:  # Alone, it stands for good.
        return False
    # A code for a gap says nothing of the scale, though 99M may be a true amount.
    codes = is_code(values) & ((powers == 0) | (values <= -99) | (values >= 9999))
    telling = np.isfinite(values) & (values != 0) & ~codes
    usual = set(letters[powers > 0]) <= _USUAL and not flagged
    values, powers = values[telling], powers[telling]
    sizes, changes = np.log10(np.abs(values)) / 3, np.diff(powers) != 0
    if not changes.any():
        return False if flagged or not powers.any() else usual or None
    as_flags, as_scales = (
        np.abs(np.diff(reading))[changes].mean() for reading in (sizes, sizes + powers)
    )
    if as_scales < min(as_flags, _NEAR):
        return True
    # Shortening a whole number gives it decimals. A flag leaves its form alone.
    fractions = values % 1 != 0
    shortened = fractions[powers > 0].any() and not fractions[powers == 0].any()
    if not flagged and {1, 2} <= set(powers):
        return True
    # Counts do leap to thousands, but hardly to millions with no thousands between.
    leaps = 1 in powers and as_scales < _SELDOM * as_flags
    if usual and (powers.all() or leaps or (shortened and as_flags >= _NEAR)):
        return True
    if as_flags < _NEAR and (flagged or not (shortened or 1 in powers)):
        return False
    return None
