"""The methods to beat, and the paper's method made causal.

Each takes the past (NaN in its gaps), a horizon, and the calendar's cycles.
"""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .._checks import Array
from .._timeline.timeline import Cycles
from ..operators import extrapolate
from . import seasons

WINDOW = 91
MOST_ORDER = 1000  # of Burg's autoregression


def filled(past: Array) -> Array:
    """Bridge gaps with straight lines, and hold the last value across a final one."""
    seen = np.flatnonzero(~np.isnan(past))
    return np.interp(np.arange(seen[0], len(past)), seen, past[seen])


def _band_limited(window: Array, horizon: int) -> Array:
    return extrapolate(window[-WINDOW:], horizon, n=max(45, math.ceil(horizon / 4)))


def lifted(past: Array, horizon: int, cycles: Cycles) -> Array:
    """The bare fit to the last 91 values, plus the mean of the last five."""
    z = filled(past)
    return _band_limited(z, horizon) + z[-5:].mean()


def overlapped(past: Array, horizon: int, cycles: Cycles) -> Array:
    """The far half of a fit made one horizon ago, plus the mean of the last five."""
    z = filled(past)
    ago = min(horizon, len(z) - 2)
    return _band_limited(z[: len(z) - ago], ago + horizon)[ago:] + z[-5:].mean()


def centred(past: Array, horizon: int, cycles: Cycles) -> Array:
    """The bare fit with the mean of the last five subtracted first and added back."""
    z = filled(past)
    return _band_limited(z - z[-5:].mean(), horizon) + z[-5:].mean()


def last(past: Array, horizon: int, cycles: Cycles) -> Array:
    """The last value, repeated."""
    return np.full(horizon, past[~np.isnan(past)][-1])


def seasonal_naive(past: Array, horizon: int, cycles: Cycles) -> Array:
    """The last turn of the calendar's cycle, repeated; or the last value, with none."""
    z = filled(past)

    def error(period: int) -> float:
        return float(np.abs(z[period:] - z[:-period])[len(z) // 2 - period :].mean())

    # Of several cycles, the one that has repeated best in the later half.
    periods = [
        round(period) for period in cycles.values() if 2 * round(period) <= len(z)
    ]
    return np.resize(z[-min(periods, key=error, default=1) :], horizon)


def mean(past: Array, horizon: int, cycles: Cycles) -> Array:
    """The mean of the last 30 values."""
    return np.full(horizon, past[~np.isnan(past)][-30:].mean())


def linear(past: Array, horizon: int, cycles: Cycles) -> Array:
    """The line through the last value and the one 90 steps before it."""
    z = filled(past)[-WINDOW:]
    return z[-1] + (z[-1] - z[0]) / (len(z) - 1) * np.arange(1, horizon + 1)


def spline(past: Array, horizon: int, cycles: Cycles) -> Array:
    """A cubic smoothing spline on the last 91 values, continued along its tangent."""
    from scipy.interpolate import make_smoothing_spline  # slow to import

    z = filled(past)[-WINDOW:]
    # This stiffness averages over about a week either side.
    curve = make_smoothing_spline(np.arange(1.0 - len(z), 1), z, lam=1000.0)
    return curve(0) + curve(0, nu=1) * np.arange(1, horizon + 1)


def climatology(past: Array, horizon: int, cycles: Cycles) -> Array:
    """The past mean within a week of that date in any year, or else of all values."""
    times = np.flatnonzero(~np.isnan(past))
    seen = past[times]
    result = np.full(horizon, seen.mean())
    if year := cycles.get("yearly"):
        for h in range(horizon):
            apart = np.abs(((len(past) + h - times) / year + 0.5) % 1 - 0.5)
            if (near := apart < 7.5 / 365).any():
                result[h] = seen[near].mean()
    return result


def harmonic_ar(past: Array, horizon: int, cycles: Cycles) -> Array:
    """Three yearly harmonics, where the dates allow, plus AR(10) on what is left."""
    year = cycles.get("yearly")
    seasonal = year and seasons.covers(past, year)
    frequencies = seasons.harmonics(year) if year and seasonal else np.empty(0)
    columns = seasons.design_matrix(frequencies, len(past) + horizon)
    season = columns @ seasons.regress(columns, past)
    rest = filled(past - season[: len(past)])
    order = min(10, len(rest) // 4)
    rows = sliding_window_view(rest, order + 1)
    weights = np.linalg.lstsq(rows[:, :-1], rows[:, -1], rcond=None)[0]
    future = _continued(rest, np.asarray(weights, float), horizon)
    return np.asarray(season[len(past) :] + future)


def burg(past: Array, horizon: int, cycles: Cycles) -> Array:
    """Burg's autoregression about the mean, with the order that AICc prefers."""
    return _burg(past, horizon, by_aicc=True)


def burg_long(past: Array, horizon: int, cycles: Cycles) -> Array:
    """Burg's autoregression, with a weight for a quarter of the history, or 1,000."""
    return _burg(past, horizon, by_aicc=False)


def _burg(past: Array, horizon: int, by_aicc: bool) -> Array:
    z = filled(past)
    level, n = z.mean(), len(z)
    forward: Array = z - level
    backward = z = forward
    weights: Array = np.empty(0)
    best = weights
    unexplained, least = 1.0, np.inf  # a share of the variance
    for order in range(1, min(n // 4, MOST_ORDER) + 1):
        forward, backward = forward[1:], backward[:-1]
        energy = forward @ forward + backward @ backward
        if energy <= 1e-20 * (z @ z):  # nothing is left to explain
            break
        k = 2 * (forward @ backward) / energy
        forward, backward = forward - k * backward, backward - k * forward
        weights = np.append(weights - k * weights[::-1], k)
        unexplained *= max(1 - float(k) ** 2, 1e-30)
        cost = np.log(unexplained) + 2 * (order + 1) / (n - order - 2)
        if cost < least or not by_aicc:
            best, least = weights, cost
    return level + _continued(z, best[::-1], horizon)


def _continued(z: Array, weights: Array, horizon: int) -> Array:
    """Run an autoregression onwards. The last weight is for the newest value."""
    order = len(weights)
    path = np.r_[z[len(z) - order :], np.empty(horizon)]
    for h in range(horizon):
        path[order + h] = weights @ path[h : order + h]
    return path[order:]
