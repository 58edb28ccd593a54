"""Causal band-limited extrapolation: the helper package of the blx book.

Each name is loaded when it is first used. ``smooth``, ``extrapolate``, ``operators``,
``core``, ``simulation``, the listings in ``paper`` and ``blx.problems`` need only
NumPy. ``blx.plots``, ``blx.sliders``, ``blx.problems`` and ``blx.workbench`` show
things, and are imported by name.
"""

import sys

# `python -m blx` looks in the working folder first, where a student's random.py
# would pass for the library's.
if (
    sys.argv[:1] == ["-m"]
    and sys.orig_argv[-len(sys.argv)] == __name__
    and not sys.flags.safe_path
):
    del sys.path[0]

from importlib import import_module
from typing import TYPE_CHECKING

__all__ = [
    "Fit",
    "backtest",
    "bands",
    "core",
    "datasets",
    "extrapolate",
    "fill",
    "fit",
    "forecast",
    "operators",
    "paper",
    "read_series",
    "scores",
    "simulation",
    "smooth",
]
__version__ = "0.4.0"

# The module that defines each name. The other names are modules themselves.
_HOMES = {
    "Fit": "_forecasting.fit",
    "backtest": "_forecasting.backtest",
    "extrapolate": "operators",
    "fill": "_forecasting.fill",
    "fit": "_forecasting.fit",
    "forecast": "_forecasting.forecast",
    "read_series": "_files",
    "smooth": "operators",
}

if TYPE_CHECKING:
    from . import bands, core, datasets, operators, paper, scores, simulation
    from ._files import read_series
    from ._forecasting.backtest import backtest
    from ._forecasting.fill import fill
    from ._forecasting.fit import Fit, fit
    from ._forecasting.forecast import forecast
    from .operators import extrapolate, smooth
else:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'blx' has no attribute {name!r}")
        try:
            module = import_module(f"blx.{_HOMES.get(name, name)}")
        except ModuleNotFoundError as error:
            return _Unavailable(name, error)
        globals()[name] = getattr(module, name) if name in _HOMES else module
        return globals()[name]


def _open_fit(state: dict[str, object]) -> "Fit":
    """Every pickled Fit names this function, so it must stay here, with this name."""
    from ._forecasting import fit, saved

    return fit.Fit(saved.unpack(state))


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


class _Unavailable:
    """A name whose library is absent. It fails when used, so that help can list it."""

    def __init__(self, name: str, cause: ModuleNotFoundError) -> None:
        self._cause = cause
        self._library = (cause.name or "another library").partition(".")[0]
        self.__doc__ = f"blx.{name} needs {self._library}, which is not installed."

    def __repr__(self) -> str:
        return f"<{self.__doc__}>"

    def __call__(self, *arguments: object, **options: object) -> object:
        raise ModuleNotFoundError(self.__doc__, name=self._library) from self._cause

    def __getattr__(self, name: str) -> object:
        if name.startswith("_"):  # help and completion probe for these
            raise AttributeError(name)
        return self()
