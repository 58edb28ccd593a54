"""Set aside values that cannot be measurements, and note the bounds on the rest.

Each rule sees only the values that it is given, so a backtest can apply it to the past.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from numbers import Real

import numpy as np

from .._checks import Array
from .._text.missing_codes import blank_codes
from .._timeline.timeline import Timeline
from . import outliers

MOST_NAMED = 5  # dates in one remark


@dataclass(frozen=True)
class Cleaned:
    measured: Array  # NaN at gaps and at codes for missing
    values: Array  # NaN at spikes too
    floor: float  # zero if the series rests on it, or else minus infinity
    remarks: list[str]

    @cached_property
    def stuck(self) -> np.ndarray:
        """The steps at which the values stood still. The bands leave these out too."""
        return outliers.stuck(self.values)


def clean(line: Timeline, end: int | None = None, *, events: bool = False) -> Cleaned:
    """Clean a copy of the first ``end`` steps, or of them all.

    With ``events``, spikes stay, as a regressor may explain them. If none does, the
    model takes each for a jump that passed.
    """
    measured, remarks = blank_codes(line.values[:end], line.missing)
    values = measured.copy()
    spikes, doubtful = outliers.spikes(values, line.cycles.values())
    if len(spikes) and not events:
        values[spikes] = np.nan
        named = [f"{measured[s]:g} at {line.name_of(s)}" for s in spikes[:MOST_NAMED]]
        more = f" and {len(spikes) - MOST_NAMED} more" * (len(spikes) > MOST_NAMED)
        remarks = [
            *remarks,
            f"Left out of the fit as absurd and isolated: {', '.join(named)}{more}.",
        ]
    if doubtful is not None:
        remarks = [
            *remarks,
            f"The last value, {measured[doubtful]:g} at {line.name_of(doubtful)}, is "
            "far from those before it. It is kept; if it is an error, blank it.",
        ]
    floor = 0.0 if outliers.rests_on_zero(values) else -math.inf
    return Cleaned(measured, values, floor, remarks)


@dataclass(frozen=True)
class Bounds:
    """What the caller knows that the series cannot pass. None leaves it to the data."""

    lower: float | None = None
    upper: float | None = None

    def __post_init__(self) -> None:
        for name, bound in (("lower", self.lower), ("upper", self.upper)):
            if bound is not None and (not isinstance(bound, Real) or math.isnan(bound)):
                raise ValueError(f"{name} must be a number or None; got {bound!r}.")
        low = -math.inf if self.lower is None else self.lower
        if low >= (high := math.inf if self.upper is None else self.upper):
            raise ValueError(f"lower must be under upper; got {low:g} and {high:g}.")

    def apply(self, numbers: Array, history: Cleaned) -> tuple[Array, list[str]]:
        """Move any numbers beyond a bound onto it, and say what was done.

        This keeps each quantile a quantile: the chance of passing a bound becomes
        the chance of resting on it.
        """
        lower, values, remarks = self.lower, history.values, []
        if lower is None and history.floor == 0:
            lower = history.floor
            remarks.append(
                "The series is never negative and often zero, so zero is its floor; "
                "lower= (--lower) sets another."
            )
        elif lower is None and (numbers < 0).any() and not (values < 0).any():
            remarks.append(
                "The series is never negative, but the result reaches below zero; "
                "if it cannot, pass lower=0 (--lower 0)."
            )
        low = -math.inf if lower is None else lower
        high = math.inf if self.upper is None else self.upper
        if outside := np.count_nonzero((values < low) | (values > high)):
            remarks.append(f"{outside:,} of the measured values lie beyond the bounds.")
        return np.clip(numbers, low, high), remarks
