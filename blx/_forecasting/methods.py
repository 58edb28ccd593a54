"""The baselines by name."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import cache, wraps
from typing import Any

import numpy as np

from .._checks import Array, scaling
from .._timeline.timeline import Cycles
from . import baselines

Forecaster = Callable[[Array, int, Cycles], Array]

MAX_HORIZON = 2000


# Each with the fewest values it can work from.
BASELINES: dict[str, tuple[Forecaster, int]] = {
    "lifted": (baselines.lifted, 2),
    "overlapped": (baselines.overlapped, 2),
    "centred": (baselines.centred, 2),
    "last": (baselines.last, 1),
    "seasonal-naive": (baselines.seasonal_naive, 1),
    "mean": (baselines.mean, 1),
    "linear": (baselines.linear, 2),
    "spline": (baselines.spline, 5),
    "climatology": (baselines.climatology, 1),
    "harmonic-ar": (baselines.harmonic_ar, 5),
    "burg": (baselines.burg, 5),
    "burg-long": (baselines.burg_long, 5),
}
METHODS = ["bands", *BASELINES]


def named(name: object) -> tuple[Forecaster, int]:
    if not isinstance(name, str) or name not in BASELINES:
        raise ValueError(f"method must be one of {', '.join(METHODS)}; got {name!r}.")
    forecaster, least = BASELINES[name]
    return _at_any_scale(forecaster), least


def _at_any_scale(forecaster: Forecaster) -> Forecaster:
    @wraps(forecaster)
    def scaled(past: Array, horizon: int, cycles: Cycles) -> Array:
        unit = scaling.unit_of(past)
        return scaling.restore(forecaster(past / unit, horizon, cycles), unit)

    return scaled


def observed(values: Array) -> int:
    return int(np.count_nonzero(~np.isnan(values)))


def one_thread() -> AbstractContextManager[Any]:
    """On matrices this small, BLAS threads gain nothing and stall a busy machine."""
    return _blas().limit(limits=1)


@cache
def _blas() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")
