"""Turn a prediction into columns of numbers, and into remarks."""

from collections.abc import Iterable
from numbers import Real

import numpy as np
import pandas as pd

from .. import _checks
from .._checks import MAX_BATCH, Array
from .._model.intervals import Quantiles
from .._timeline.timeline import Timeline
from ..core.arguments import MINIMUM
from .cleaning import Cleaned
from .methods import MAX_HORIZON, observed


def quantiles(levels: Iterable[float]) -> dict[str, float]:
    """The probability below each column that the levels call for."""
    percents = list(levels) if isinstance(levels, Iterable) else [levels]
    if not all(isinstance(p, Real) and 1 <= float(p) < 100 for p in percents):
        raise ValueError(
            f"levels must be percentages, at least 1 and under 100, such as (80, 95); "
            f"got {levels!r}."
        )
    return {
        f"{side}{level:g}": 0.5 + sign * level / 200
        for level in percents
        for side, sign in (("lo", -1), ("hi", 1))
    }


def require_enough(history: Cleaned, purpose: str) -> None:
    if (count := observed(history.measured)) < MINIMUM:
        raise ValueError(
            f"series has {count} values, too few to {purpose}; give at least {MINIMUM}."
        )


def require_room(rows: int, columns: dict[str, float]) -> None:
    size = rows * (1 + len(columns))
    _checks.fits("The result", size, MAX_BATCH, "ask for fewer levels")


def future(line: Timeline, history: Cleaned, horizon: int) -> pd.Index:
    """The labels of a forecast, if one can be made."""
    horizon = _checks.whole("horizon", horizon, most=MAX_HORIZON)
    require_enough(history, "forecast")
    if observed(history.values[-MAX_HORIZON:]) == 0:
        raise ValueError(
            f"series ends with over {MAX_HORIZON:,} missing values; drop those rows."
        )
    return line.future(horizon)


def numbers(prediction: Quantiles, rows: int, columns: dict[str, float]) -> Array:
    """A row for each unknown: the median, and then each quantile."""
    require_room(rows, columns)
    return np.column_stack([prediction(p) for p in (0.5, *columns.values())])


def describe(line: Timeline, history: Cleaned, method: str) -> list[str]:
    """Say what the series was taken to be."""
    count, unit = observed(history.measured), line.calendar.unit
    gaps = len(line.values) - count
    summary = f"Method {method}, from {count:,} values"
    summary += "" if unit == "step" else f", one per {unit}"
    summary += f", with {gaps:,} missing." if gaps else "."
    return [summary, *line.remarks, *history.remarks]


def annotated(
    table: pd.DataFrame, line: Timeline, method: str, remarks: list[str]
) -> pd.DataFrame:
    table.attrs.update(method=method, remarks=remarks)
    return with_options(table, line)


def with_options(table: pd.DataFrame, line: Timeline) -> pd.DataFrame:
    """Note how the series was read, so that a picture or a score can read it alike."""
    options = {"freq": line.freq, "missing": line.missing}
    table.attrs.update({k: v for k, v in options.items() if v is not None})
    return table
