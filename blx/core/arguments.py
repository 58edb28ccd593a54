"""Checks of the core's arguments. The method itself is in the other files."""

from collections.abc import Iterable
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .. import _checks
from .._checks import Array
from .kernels import Kernel
from .toeplitz import predictors

Kernels: TypeAlias = Kernel | Iterable[Kernel] | None

MINIMUM = 10  # values; fewer say almost nothing about a spectrum
MAX_VALUES, MAX_UNKNOWNS, MAX_KERNELS = 20_000, 2000, 200
CHECKED_LAGS = 500  # at which a kernel must be a covariance


def series(values: ArrayLike) -> Array:
    y = _checks.numbers("values", values)
    if y.ndim != 1 or np.isinf(y).any():
        raise ValueError("values must be one series of finite numbers, or NaN in gaps.")
    known = int(np.sum(~np.isnan(y)))
    if known < MINIMUM:
        raise ValueError(f"values has {known} numbers; give at least {MINIMUM}.")
    mend = "take a shorter stretch, or use blx.forecast or blx.fill"
    _checks.fits("The known values", known, MAX_VALUES, mend)
    _checks.fits("The gaps and the horizon", len(y) - known, MAX_UNKNOWNS, mend)
    return y


def periods(given: Iterable[float] | float) -> list[float]:
    several = list(given) if isinstance(given, Iterable) else [given]
    lengths = _checks.numbers("periods", several)
    if lengths.ndim != 1 or not ((lengths >= 2) & np.isfinite(lengths)).all():
        raise ValueError(f"periods must each be 2 steps or more; got {several!r}.")
    return np.unique(lengths).tolist()


def edges(low: float, high: float, rate: float | None) -> tuple[float, float]:
    """In radians per step."""
    low, high = _checks.non_negative("low", low), _checks.non_negative("high", high)
    top = np.pi if rate is None else _checks.non_negative("rate", rate) / 2
    if not low < high <= top:
        limit = "pi; for hertz, give rate=" if rate is None else "half of the rate"
        raise ValueError(
            f"The band must have low < high <= {top:g}, which is {limit}. "
            f"Got {low:g} and {high:g}."
        )
    return np.pi * low / top, np.pi * high / top


def kernels(given: Kernels, count: int) -> list[Kernel]:
    """Each checked at ``count`` lags, and scaled to a variance of 1."""
    if given is None:
        return []
    each = list(given) if isinstance(given, Iterable) else [given]
    if not 1 <= len(each) <= MAX_KERNELS or not all(map(callable, each)):
        raise ValueError(
            "kernel must be a function from lags to an autocovariance, such as "
            f"blx.core.band(0, np.pi / 4), or a list of 1 to {MAX_KERNELS} of them."
        )
    return [_checked(kernel, count) for kernel in each]


def _checked(kernel: Kernel, count: int) -> Kernel:
    def values(lags: Array) -> Array:
        with np.errstate(all="ignore"):  # as at sin(0) / 0, which is named below
            c = _checks.numbers("The result of kernel", kernel(lags.copy()))
        if c.shape != lags.shape:
            raise ValueError("kernel must return one number for each lag in an array.")
        if (bad := ~np.isfinite(c)).any():
            raise ValueError(f"kernel is NaN or infinite at lag {lags[bad][0]:g}.")
        return c

    c = values(np.arange(max(count, 2), dtype=float))
    jittered = np.r_[c[0] * (1 + 1e-6), c[1:CHECKED_LAGS]]
    if c[0] <= 0 or sum(1 for _ in predictors(jittered / c[0])) < len(jittered):
        raise ValueError(
            "kernel is not an autocovariance: its spectrum must be nowhere negative, "
            "and so it must be largest at lag 0."
        )
    if c[1] >= c[0]:
        raise ValueError("kernel is constant. The level needs none; leave it out.")
    return lambda lags: values(lags) / c[0]
