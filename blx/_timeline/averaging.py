"""``freq=``: average uneven readings onto a step, or say why that is needed."""

import contextlib
import datetime
import math
import re
import warnings
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from .. import _checks
from .._checks import Array, scaling
from . import grid, zones
from .durations import DAY, HOUR, SECOND, WEEK, YEAR, plain, step_name, tick_of

Frequency: TypeAlias = str | float | datetime.timedelta | pd.DateOffset | None

MOST_STEPS = 10_000_000
FEWEST_STEPS = 10  # that a forecast needs
NEIGHBOURS = 20  # steps, that show how much of a step the readings usually cover
SLIGHT = 0.05  # of a step; a day that lacks one hour has much the same mean
# Spellings that some versions of pandas lack, or that would mean something else.
_SPELLINGS = {
    "H": "h", "T": "min", "m": "min", "S": "s", "d": "D", "w": "W",
    "M": "MS", "Q": "QS", "Y": "YS", "A": "YS", "y": "YS",
    "day": "D", "days": "D", "week": "W", "weeks": "W", "month": "MS", "months": "MS",
    "year": "YS", "years": "YS", "quarter": "QS", "quarters": "QS",
    "hourly": "h", "daily": "D", "weekly": "W", "monthly": "MS", "quarterly": "QS",
    "yearly": "YS",
}  # fmt: skip
_LEAP_CYCLE = pd.date_range("1999", periods=48, freq="MS")
_SUGGESTIONS = {
    **{
        name: pd.Timedelta(name)
        for name in re.findall(
            r"\S+", "1ms 10ms 100ms 1s 5s 10s 30s 1min 5min 10min 15min 30min 1h 3h 6h"
        )
    },
    **{"1D": DAY, "W": WEEK, "MS": YEAR / 12, "QS": YEAR / 4, "YS": YEAR},
}


def average(series: pd.Series, freq: Frequency) -> tuple[pd.Series, list[str]]:
    """The mean of the readings in each step, and NaN in a step that has none."""
    shown = series.index
    if shown.dtype.kind in "iuf":
        times, labels = shown, _numbered_steps(shown, freq)
    else:
        times = _steady(shown := as_instants(shown), freq)
        labels = _timed_steps(times, freq)
    if len(labels) < 2:
        raise ValueError(f"freq={freq!r} leaves only one step; give a shorter one.")
    means, unfinished = onto(series.set_axis(times), labels, freq)
    step = getattr(labels, "freqstr", freq)
    if not times.equals(shown):
        # Name each step as the clock of the reading that begins it would.
        lags = pd.Series(times - shown, times).sort_index()
        after = lags.index.searchsorted(labels).clip(max=len(lags) - 1)
        labels = labels - lags.to_numpy()[after]
    remarks = [f"Averaged {series.count():,} readings onto steps of {step}."]
    outcome = "it is kept, as the series is so short"
    if np.count_nonzero(~np.isnan(means)) - len(unfinished) >= FEWEST_STEPS:
        means[unfinished], outcome = np.nan, "it is taken as a gap"
    remarks += [
        f"The readings cover only part of the step at {plain(labels[n])}; {outcome}."
        for n in unfinished
    ]
    return pd.Series(means, labels), remarks


def onto(
    series: pd.Series, labels: pd.Index, freq: Frequency
) -> tuple[Array, list[int]]:
    """The mean in each of these steps, and those at the ends that are unfinished."""
    series = series.dropna().sort_index(kind="stable")
    places = places_of(series.index, labels, freq)
    inside = (places >= 0) & (places < len(labels))
    places, steps = places[inside], places[inside].astype(np.int64)
    unit = scaling.unit_of(series)  # a sum may overflow where its mean would not
    means = (series[inside] / unit).groupby(steps).mean().reindex(range(len(labels)))
    return means.to_numpy() * unit, _unfinished(places)


def places_of(times: pd.Index, labels: pd.Index, freq: Any) -> Array:
    """How many steps after the start of the first each time is, as in 2.5."""
    if labels.dtype.kind in "iuf":
        return _in_steps(times, float(freq)) - np.rint(labels[0] / float(freq))
    offset = _offset(freq)
    if isinstance(labels, pd.DatetimeIndex) and _keeps_the_date(offset):
        times, labels = times.tz_localize(None), labels.tz_localize(None)
    if pd.Grouper(freq=offset).closed == "right":  # a week is named by its last day
        edges = labels.insert(0, labels[0] - offset) + DAY
    else:
        step = length_of(freq) if isinstance(labels, pd.TimedeltaIndex) else offset
        edges = labels.append(labels[-1:] + step)
    unit = min(times.unit, edges.unit, key=lambda unit: pd.Timedelta(1, unit))
    ticks, edges = times.as_unit(unit).asi8, edges.as_unit(unit).asi8
    steps = np.searchsorted(edges, ticks, "right") - 1
    within = steps.clip(0, len(labels) - 1)
    shares = (ticks - edges[within]) / np.diff(edges)[within]
    return np.asarray(steps + shares.clip(0, 1 - 1e-6))  # lest the sum round up


def _unfinished(places: Array) -> list[int]:
    """The first and last steps, if they are far less covered than those beside them.

    The comparison allows for steps that are never covered, as a market's day is not.
    """
    if not len(places):
        return []
    steps, firsts, counts = np.unique(places // 1, True, return_counts=True)
    late, early = places[firsts] % 1, 1 - places[firsts + counts - 1] % 1
    found = []
    for way, bare in ((1, late), (-1, early)):
        shares, sizes = bare[::way][:NEIGHBOURS], counts[::way][:NEIGHBOURS]
        if len(shares) > 2 and sizes[0] < np.median(sizes[1:]):
            low, high = np.quantile(shares[1:], [0.25, 0.75])
            if shares[0] > high + 3 * (high - low) + SLIGHT:  # Tukey's far fence
                found.append(int(steps[::way][0]))
    return found


def as_instants(times: pd.Index) -> pd.Index:
    return times.to_timestamp() if isinstance(times, pd.PeriodIndex) else times


def _steady(times: pd.Index, freq: Frequency) -> pd.Index:
    """Without this, the hour that the clocks skip would be a step with no reading."""
    if not isinstance(times, pd.DatetimeIndex) or times.tz or length_of(freq) > HOUR:
        return times
    way = -1 if times[0] > times[-1] else 1
    if grid.median(np.abs(np.diff(times.asi8))) > HOUR / tick_of(times):
        return times
    return zones.without_summer_time(times[::way])[0][::way]


def _timed_steps(times: pd.Index, freq: Frequency) -> pd.Index:
    length = length_of(freq)
    span = np.ptp(times.asi8.astype(float)) * (tick_of(times) / SECOND)
    _check_size(span / (length / SECOND), freq)
    if length < SECOND and times.unit in ("s", "ms"):
        times = times.as_unit("us")
    ends = pd.Series(0, times[[times.argmin(), times.argmax()]])
    return ends.resample(_offset(freq)).size().index


def _keeps_the_date(offset: pd.DateOffset) -> bool:
    """Whether its steps are days or longer, and so end at midnight in any season."""
    return isinstance(offset, pd.offsets.Day) or not isinstance(offset, pd.offsets.Tick)


def length_of(freq: Any) -> pd.Timedelta:
    """How long such a step can be: two months are as long as July and August."""
    offset = _offset(freq)
    try:
        starts = (month + offset for month in _LEAP_CYCLE)
        return max((start + offset) - start for start in starts)
    except (OverflowError, ValueError, NotImplementedError):
        raise ValueError(f"freq={freq!r} is too long; give a shorter one.") from None


def _numbered_steps(numbers: pd.Index, freq: Any) -> pd.Index:
    try:
        size = float(freq)
    except (TypeError, ValueError):
        size = math.nan
    if not 0 < size < math.inf:
        raise ValueError(
            f"series is indexed by numbers, so freq must be a positive number in their "
            f"unit; got {freq!r}."
        )
    places = np.floor(_in_steps(numbers, size))
    _check_size(np.ptp(places), freq)
    steps = np.arange(places.min(), places.max() + 1)
    labels = steps.astype(np.int64) * int(size) if size % 1 == 0 else steps * size
    return pd.Index(labels.round(max(0, 6 - int(np.log10(size)))), name="step")


def _in_steps(numbers: pd.Index, size: float) -> Array:
    # The nudge keeps 0.3 / 0.1 from falling just short of 3.
    return np.asarray(numbers.to_numpy(float) / size + 1e-9)


def spelling(freq: Any) -> str | float | None:
    """The step as plain data, which means the same to every version of pandas."""
    if freq is None or isinstance(freq, str):
        return freq
    return float(freq) if isinstance(freq, Real) else str(_offset(freq).freqstr)


def _in_calendar_units(freq: Any) -> Any:
    """Whole days are dates and not 24 hours, in every version of pandas."""
    if type(freq) is pd.DateOffset:
        sizes = {name: freq.n * size for name, size in freq.kwds.items()}
        if sizes and sizes.keys() <= {"years", "months"}:
            years, months = sizes.get("years", 0), sizes.get("months", 0)
            return f"{12 * years + months}MS" if months else f"{years}YS"
        with contextlib.suppress(TypeError, ValueError):
            freq = pd.Timedelta(**sizes) if sizes else freq.n * DAY
    if isinstance(freq, datetime.timedelta | np.timedelta64):
        length = pd.Timedelta(freq)
        return length if length % DAY else f"{length.days}D"
    return freq


def _offset(freq: Any) -> pd.DateOffset:
    spelt = _in_calendar_units(freq)
    if isinstance(freq, str) and (parts := re.fullmatch(r"([\d.]*) ?(\w+)", freq)):
        spelt = parts[1] + _SPELLINGS.get(parts[2], parts[2])
    for convert in (lambda text: text, pd.Timedelta):  # the second reads "2 hours"
        try:
            with warnings.catch_warnings(action="ignore"):
                offset = pd.tseries.frequencies.to_offset(convert(spelt))
        except (TypeError, ValueError, OverflowError):
            continue
        bare_number = re.fullmatch(r"[\d. ]*", str(freq))
        if offset.n > 0 and not bare_number:
            return offset
    raise ValueError(
        "freq must be a length of time, such as '15min', '1h', '1D', 'W' or 'MS' "
        f"(months); got {freq!r}."
    )


def _check_size(steps: float, freq: object) -> None:
    mend = "give a longer freq, or a shorter stretch of the series"
    count = int(min(steps, 1e18))
    _checks.fits(f"At freq={freq!r} the series", count, MOST_STEPS, mend)


def refusal(times: pd.DatetimeIndex) -> ValueError:
    """Why rising times fit no even step, and a ``freq`` that would suit them."""
    gaps, tick = np.diff(times.asi8), tick_of(times)
    # Nine gaps in ten should fit in a step, and the steps should not be mostly empty.
    least = max(0.9 * np.quantile(gaps, 0.9), gaps.mean() / 4)
    freq = next((k for k, size in _SUGGESTIONS.items() if size / tick >= least), "YS")
    return ValueError(
        f"The dates are too uneven for one step: {_cause(times, gaps)}. To average the "
        f"readings onto a step, pass freq={freq!r} (--freq {freq})."
    )


def _cause(times: pd.DatetimeIndex, gaps: np.ndarray) -> str:
    def length(ticks: float) -> pd.Timedelta:
        return ticks * tick_of(times)

    usual, longest = grid.median(gaps), int(gaps.argmax())
    if gaps[longest] > gaps.sum(dtype=float) / 2:
        return (
            f"there is no row from {plain(times[longest])} to "
            f"{plain(times[longest + 1])}, which is most of the record. Correct those "
            "dates, or keep only the rows on one side of them"
        )
    early, late = gaps[: len(gaps) // 4 + 1], gaps[-1 - len(gaps) // 4 :]
    before, after = grid.median(early), grid.median(late)
    regular = min(
        grid.is_whole(early, before).mean(), grid.is_whole(late, after).mean()
    )
    if regular >= grid.MOSTLY and abs(after / before - 1) > grid.MOST_JITTER:
        change = np.cumsum(
            np.where(np.abs(gaps - before) < np.abs(gaps - after), 1, -1)
        )
        return (
            f"the step changes from {plain(length(before))} to {plain(length(after))} "
            f"at {plain(times[change.argmax() + 1])}"
        )
    whole = grid.is_whole(gaps, usual)
    pairs = np.abs(gaps[:-1] + gaps[1:] - usual)  # near 0 around an extra row
    if whole.mean() >= grid.MOSTLY and pairs.min() < grid.MOST_JITTER * usual:
        return (
            f"there is a row every {step_name(length(usual))}, but the one at "
            f"{plain(times[pairs.argmin() + 1])} falls between two steps"
        )
    low, high = (plain(length(gap)) for gap in np.quantile(gaps, [0.1, 0.9]))
    if whole.all():
        return f"under a fifth of the steps of {plain(length(usual))} have a row"
    return f"the gaps between rows vary, mostly from {low} to {high}"
