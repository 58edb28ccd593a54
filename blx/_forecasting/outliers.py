"""Values that are no measurements: spikes, and the runs of a sensor that stuck."""

from collections.abc import Collection

import numpy as np

from .._checks import Array, scaling

ABSURD = 20  # times the largest ordinary change; a market's worst day is under 10
IMPOSSIBLE = 100  # times the largest ordinary value, which no crash or storm reaches
MIN_ORDINARY = 4  # changes; fewer cannot show what is ordinary
ZERO_SHARE = 0.05  # the share of exact zeros that shows zero to be a floor
MIN_BURSTS = 10  # to know how large a burst from that floor can be
PERIOD_TOLERANCE = 0.1  # allows for months of different lengths, and for Easter
STUCK = 8  # equal values running, in a series that seldom repeats one
SELDOM = 0.1  # so eight running would come by chance once in ten million steps
NEAR_A_LIMIT = 0.005  # of the range; a series may well rest there, as at night
MOST_STUCK = 0.25  # of the values; a series that rests more often does so by nature
MIN_RUNS = 50  # to know how seldom that is


def spikes(values: Array, periods: Collection[float]) -> tuple[np.ndarray, int | None]:
    """The steps of the spikes; and the last step, if it leaps but may be real."""
    steps = np.flatnonzero(~np.isnan(values))
    x = values[steps] / scaling.unit_of(values)
    ordinary = _largest_ordinary_change(x)
    if ordinary is None:
        return steps[:0], None
    leaps = _isolated_leaps(x, ordinary)
    rest = x[~leaps]
    if not len(rest):
        return steps[:0], None

    # A leap proves nothing where the series seldom moves, comes in bursts as rain
    # does, or has had no time to come back. There only the size can tell.
    bursts = rests_on_zero(rest)
    unproven = np.full(len(x), ordinary == 0) | (bursts & (x > 0))
    unproven[-1] = True
    size_is_known = np.count_nonzero(rest) >= (MIN_BURSTS if bursts else 1)
    impossible = size_is_known & (np.abs(x) > IMPOSSIBLE * np.abs(rest).max())
    is_spike = leaps & (~unproven | impossible)

    doubtful = leaps[-1] and not is_spike[-1] and not bursts and ordinary > 0
    found = steps[:0] if _periodic(steps[is_spike], periods) else steps[is_spike]
    return found, int(steps[-1]) if doubtful else None


def stuck(values: Array) -> np.ndarray:
    """The steps at which a series that never rests stood still, short of any limit."""
    steps = np.flatnonzero(~np.isnan(values))
    y = values[steps]
    starts = np.flatnonzero(np.r_[True, y[1:] != y[:-1]][: len(y)])
    lengths = np.diff(starts, append=len(y))
    short = lengths[lengths < STUCK]
    if len(short) < MIN_RUNS or 1 - len(short) / short.sum() > SELDOM:
        return steps[:0]
    margin = NEAR_A_LIMIT * y.max() - NEAR_A_LIMIT * y.min()
    inside = (y[starts] > y.min() + margin) & (y[starts] < y.max() - margin)
    found = steps[np.repeat((lengths >= STUCK) & inside, lengths)]
    return found if len(found) < MOST_STUCK * len(y) else steps[:0]


def rests_on_zero(values: Array) -> bool:
    """Whether the series is never negative, and often exactly zero."""
    zeros = np.count_nonzero(values == 0)
    often = zeros >= 2 and zeros >= ZERO_SHARE * np.count_nonzero(~np.isnan(values))
    return bool(often and not (values < 0).any())


def _largest_ordinary_change(x: Array) -> float | None:
    """The largest |Δx| but for 2∛n, or None if no change is absurd beside it."""
    # The ∛n wildest values, with two changes each, have no say in what is ordinary.
    count = len(x) - 1 - 2 * int(len(x) ** (1 / 3))
    if count < MIN_ORDINARY:
        return None
    changes = np.abs(np.diff(x))
    ordinary = float(np.partition(changes, count - 1)[count - 1])
    return ordinary if changes.max() > ABSURD * ordinary else None


def _isolated_leaps(x: Array, ordinary: float) -> np.ndarray:
    """Which values are absurdly far from both neighbours, while those two agree."""
    before, after = np.r_[x[1], x[:-1]], np.r_[x[1:], x[-2]]
    leap = np.minimum(np.abs(x - before), np.abs(x - after))
    # A crash stays down and a flood recedes slowly, so their neighbours differ.
    leaps = (leap > ABSURD * ordinary) & (np.abs(after - before) < leap / ABSURD)
    # A spike next to an end makes the end seem to leap as well.
    leaps[[0, -1]] &= ~leaps[[1, -2]]
    return np.asarray(leaps)


def _periodic(steps: np.ndarray, periods: Collection[float]) -> bool:
    """Whether the leaps keep time, as a yearly sale does."""
    intervals = np.diff(steps)
    if not len(intervals):
        return False
    candidates = [*periods, intervals[0]] if len(intervals) > 1 else periods
    return any((np.abs(intervals / p - 1) < PERIOD_TOLERANCE).all() for p in candidates)
