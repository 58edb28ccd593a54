"""Forecast and fill an array with a sum of bands, in NumPy alone.

The model: the series' changes are a Gaussian process, whose covariance is a sum of
parts. ``kernels`` and ``peaks`` offer the parts, ``powers`` lets the ``periodogram``
and the ``likelihood`` weigh them, and ``conditioning`` gives the unknown values.
:func:`blx.forecast` runs this same code, and adds dates, scales, jumps and intervals.
"""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from .._checks import Array, scaling
from . import arguments
from .arguments import Kernels
from .conditioning import MAX_ORDER, bridged, condition, of_values, trust_in_bridges
from .kernels import Kernel
from .powers import fit_powers
from .toeplitz import whitening_filter

__all__ = ["band", "fill", "forecast"]


def forecast(
    values: ArrayLike,
    horizon: int,
    *,
    periods: Iterable[float] = (),
    kernel: Kernels = None,
) -> tuple[Array, Array]:
    """Return the mean and standard deviation of each of the next ``horizon`` values.

    Parameters
    ----------
    values
        Evenly spaced, with NaN in any gaps: at least 10, and at most 20,000.
    horizon
        How many steps ahead. With the gaps, there may be 2,000 unknown values.
    periods
        The lengths, in steps, of any cycles that the series is known to follow.
    kernel
        A function from an array of lags to an autocovariance, or a list of them, in
        place of the built-in bands and cycles. Their powers and the noise are measured.

    Examples
    --------
    >>> mean, sd = blx.core.forecast(np.resize([3.0, 1, 4, 1, 5], 100), 4)
    >>> mean.round(2).tolist()
    [3.0, 1.0, 4.0, 1.0]
    """
    y = arguments.series(values)
    horizon = _checks.whole("horizon", horizon, most=arguments.MAX_UNKNOWNS)
    mean, sd = fill(np.r_[y, np.full(horizon, np.nan)], periods=periods, kernel=kernel)
    return mean[len(y) :], sd[len(y) :]


def fill(
    values: ArrayLike, *, periods: Iterable[float] = (), kernel: Kernels = None
) -> tuple[Array, Array]:
    """Return the values with each NaN filled, and their standard deviations.

    The arguments are as for :func:`blx.core.forecast`. A measured value is unchanged,
    and its standard deviation is 0.

    Examples
    --------
    >>> wave = np.sin(np.arange(200) / 3)
    >>> filled, sd = blx.core.fill(np.where(np.arange(200) // 10 == 9, np.nan, wave))
    >>> bool(np.abs(filled - wave).max() < 0.01)
    True
    """
    given = arguments.series(values)
    periods, kernels = arguments.periods(periods), arguments.kernels(kernel, len(given))
    unit = scaling.unit_of(given)
    y, unknown, sd = given / unit, np.isnan(given), np.zeros(len(given))
    if not unknown.any():
        return given.copy(), sd
    first, last = np.flatnonzero(~unknown)[[0, -1]]

    # Gaps make tall peaks leak, so measure, fill, and measure again.
    filled, trust = bridged(y), trust_in_bridges(y)[first:last]
    for _ in range(2 if unknown[first:last].any() else 1):
        mixture = fit_powers(np.diff(filled)[first:last], trust, periods, kernels)
        a = whitening_filter(mixture.covariance(min(len(y) - 1, MAX_ORDER)))
        filled[unknown], R = condition(y, of_values(a, len(y)))
        trust = np.ones(last - first)
    sd[unknown] = np.linalg.norm(R, axis=1) * (np.nanmin(y) < np.nanmax(y))
    return scaling.restore(filled, unit, "values"), scaling.restore(sd, unit, "values")


def band(low: float, high: float, *, rate: float | None = None) -> Kernel:
    """Return the kernel of a signal whose power is spread evenly from low to high.

    Those are in radians per step or, with a sampling ``rate``, in cycles per unit of
    time: hertz, for a rate in samples a second. The kernel is the book's
    (sin(high τ) − sin(low τ)) / ((high − low) τ).

    Examples
    --------
    >>> time = np.arange(400) / 8000
    >>> chord = np.sin(2 * np.pi * 1000 * time) + np.sin(2 * np.pi * 1250 * time)
    >>> kernel = blx.core.band(900, 1300, rate=8000)
    >>> mean, sd = blx.core.forecast(chord[:-8], 8, kernel=kernel)
    >>> bool(np.abs(mean - chord[-8:]).max() < 0.01)
    True
    """
    low, high = arguments.edges(low, high, rate)
    centre, width = (low + high) / 2, high - low
    return lambda lags: np.cos(centre * lags) * np.sinc(width * lags / (2 * np.pi))
