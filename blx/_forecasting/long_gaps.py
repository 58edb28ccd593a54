"""``max_gap=``: which gaps are short enough to fill."""

import contextlib
import datetime
import re
from typing import TypeAlias

import numpy as np
import pandas as pd

from .. import _checks
from .._timeline.averaging import length_of
from .._timeline.timeline import Timeline

MaxGap: TypeAlias = int | str | datetime.timedelta | pd.DateOffset | None
_TIMES = (str, datetime.timedelta, np.timedelta64, pd.offsets.BaseOffset)


def to_fill(
    gaps: np.ndarray, max_gap: MaxGap, line: Timeline
) -> tuple[np.ndarray, list[str]]:
    """The steps to fill, and a remark on any gaps that are left."""
    edges = np.flatnonzero(np.diff(np.r_[False, gaps, False]))
    lengths = edges[1::2] - edges[::2]
    wanted, long = gaps.copy(), lengths > _in_steps(max_gap, line)
    wanted[gaps] = np.repeat(~long, lengths)
    count = f"{long.sum():,} gap{'s' * int(long.sum() > 1)}"
    steps = f"{lengths[long].sum():,} steps in all"
    remark = f"Left {count} unfilled, as longer than max_gap ({steps})."
    return wanted, [remark] * bool(long.any())


def _in_steps(max_gap: MaxGap, line: Timeline) -> float:
    if max_gap is None:
        return np.inf
    if not isinstance(max_gap, _TIMES):
        return _checks.whole("max_gap", max_gap, least=0)
    if re.fullmatch(r"\s*\d+\s*", str(max_gap)):  # as the command line gives it
        return int(str(max_gap))
    if (step := line.calendar.duration) is None:
        raise ValueError(
            f"max_gap must be a whole number of steps, as this series' steps have no "
            f"one length; got {max_gap!r}."
        )
    with contextlib.suppress(ValueError):
        # A drifting clock's step may be a little longer than its name.
        return 1.001 * (length_of(max_gap) / step)
    raise ValueError(
        "max_gap must be a whole number of steps, or a time such as '6h' or '3D'; "
        f"got {max_gap!r}."
    )
