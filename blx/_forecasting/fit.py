"""``blx.fit``: the default method as a model that can be examined."""

from collections.abc import Iterable, Sequence
from functools import cached_property

import numpy as np
import pandas as pd

import blx

from .._checks import scaling
from .._model import components, fitting, staircase
from .._model.clock import Clock
from .._model.model import Model
from .._text.missing_codes import Missing
from .._timeline.averaging import Frequency
from .._timeline.intake import Data, codes_of, one_series
from .._timeline.tables import tables
from .._timeline.timeline import Timeline, of_readings
from ..core import arguments
from ..core.arguments import Kernels
from ..core.kernels import Kernel
from . import results, saved
from .cleaning import Bounds, Cleaned, clean
from .findings import findings
from .long_gaps import MaxGap, to_fill
from .methods import MAX_HORIZON, one_thread
from .regressors import Regressors, align
from .saved import Inputs


def fit(
    series: Data,
    *,
    regressors: Data | None = None,
    freq: Frequency = None,
    lower: float | None = None,
    upper: float | None = None,
    missing: Missing = None,
    kernel: Kernels = None,
) -> "Fit":
    """Fit the model behind :func:`blx.forecast` and :func:`blx.fill`, to look inside.

    The arguments are as for :func:`blx.forecast`.

    Examples
    --------
    >>> noise = np.random.default_rng(0).normal(size=300)
    >>> model = blx.fit(50 + noise + 20 * (np.arange(300) >= 290))
    >>> model.remarks[-1]
    'Its level stepped up at step 290. The latest level is continued.'
    >>> model.forecast(2)["forecast"].round().tolist()
    [70.0, 70.0]
    >>> round(float(model.residuals.std()), 1)
    1.0
    """
    fitted = unfitted(series, regressors, freq, Bounds(lower, upper), missing, kernel)
    results.require_enough(fitted._history, "fit a model")
    fitted.remarks  # noqa: B018 (so that any fault is found now)
    return fitted


def unfitted(
    series: Data,
    regressors: Data | None,
    freq: Frequency,
    bounds: Bounds,
    missing: Missing,
    kernel: Kernels,
) -> "Fit":
    """A ``Fit`` that does its work when it is first asked for something."""
    given, codes = one_series(series, timed=freq is not None), codes_of(series, missing)
    causes = tables(regressors, given.labels, None if missing is None else codes)
    kernels = arguments.kernels(kernel, len(given.values))
    return Fit(Inputs(given, causes, codes, freq, bounds, kernels))


def fit_model(
    history: Cleaned,
    line: Timeline,
    regressors: Regressors,
    kernels: Sequence[Kernel] = (),
) -> tuple[Model, list[str]]:
    """The model of these first steps of a timeline, and remarks on its regressors."""
    values = history.values.copy()
    values[history.stuck] = np.nan
    unusable, remarks = regressors.unusable(np.flatnonzero(~np.isnan(values)))
    values[unusable] = np.nan
    clock = Clock(line.cycles, line.days, line.wall_steps)
    with one_thread():
        model = fitting.fit(values, clock, regressors.rows, kernels)
    return model, regressors.remarks + remarks


class Fit:
    """A model of one series, as :func:`blx.fit` returns it.

    On a suitable scale, the series is the sum of some terms (regressors, special days
    and jumps) and a Gaussian process, whose spectrum is a sum of bands.

    It can be pickled. What is stored is the series and the options, so any later
    release opens it, and fits it again with that release's estimator.
    """

    def __init__(self, inputs: Inputs, holes: bool = False) -> None:
        self._inputs, self._bounds = inputs, inputs.bounds
        self._line = of_readings(
            inputs.series, inputs.missing, inputs.freq, holes=holes
        )
        self._history: Cleaned = clean(self._line, events=bool(inputs.regressors))

    def __repr__(self) -> str:
        return "\n".join(self.remarks)

    def __reduce__(self) -> tuple[object, tuple[saved.Plain]]:
        # No use of a kernel reaches further than this.
        lags = 3 * len(self._for_filling._line.values) + MAX_HORIZON + 100
        return blx._open_fit, (saved.pack(self._inputs, lags),)

    @cached_property
    def _regressors(self) -> Regressors:
        return align(self._inputs.regressors, self._line).cleaned()

    @cached_property
    def _fitted(self) -> tuple[Model, list[str]]:
        return fit_model(
            self._history, self._line, self._regressors, self._inputs.kernels
        )

    @property
    def _model(self) -> Model:
        return self._fitted[0]

    @cached_property
    def _for_filling(self) -> "Fit":
        """To a forecast a skipped row number is nothing, but to a fill it is a gap."""
        if self._line.keys is None:
            return self
        other = Fit(self._inputs, holes=True)
        return self if len(other._line.values) == len(self._line.values) else other

    @cached_property
    def _findings(self) -> list[str]:
        model, remarks = self._fitted
        with one_thread():
            remarks = remarks + findings(model, self._line, self._regressors.names)
        if len(stuck := self._history.stuck):
            latest = stuck[np.flatnonzero(np.diff(stuck, prepend=-2) > 1)[-1]]
            remarks.append(
                f"Left out of the fit {len(stuck):,} values that stand still, as if a "
                "sensor had stuck; the latest run began at "
                f"{self._line.name_of(latest)}."
            )
        return remarks

    @property
    def remarks(self) -> list[str]:
        """What the series was taken to be, what was found, and what does not fit."""
        return results.describe(self._line, self._history, "bands") + self._findings

    def forecast(
        self, horizon: int, levels: Iterable[float] = (80, 95)
    ) -> pd.DataFrame:
        """Return the table of :func:`blx.forecast`."""
        line, history, columns = self._line, self._history, results.quantiles(levels)
        future = results.future(line, history, horizon)
        steps = len(line.values) + np.arange(len(future))
        self._regressors.require(steps, "the horizon")
        with one_thread():
            numbers = results.numbers(self._model.predict(steps), len(steps), columns)
        numbers, limits = self._bounds.apply(numbers, history)
        remarks = results.describe(line, history, "bands") + limits + self._findings
        remarks += self._regressors.unprecedented(self._model.known, steps)
        table = pd.DataFrame(numbers, future, ["forecast", *columns])
        return results.annotated(table, line, "bands", remarks)

    def fill(
        self, levels: Iterable[float] = (80, 95), *, max_gap: MaxGap = None
    ) -> pd.DataFrame:
        """Return the table of :func:`blx.fill`."""
        return self._for_filling._fill(levels, max_gap)

    def _fill(self, levels: Iterable[float], max_gap: MaxGap) -> pd.DataFrame:
        line, history, columns = self._line, self._history, results.quantiles(levels)
        gaps, unfilled = to_fill(np.isnan(history.measured), max_gap, line)
        regressors = self._regressors  # refused, if bad, even with nothing to fill
        results.require_room(len(gaps), columns)
        numbers = np.tile(history.measured[:, None], 1 + len(columns))
        if gaps.any():
            results.require_enough(history, "fill its gaps")
            steps = np.flatnonzero(gaps)
            regressors.require(steps, "the gaps")
            with one_thread():
                filled = results.numbers(
                    self._model.predict(steps), len(steps), columns
                )
            numbers[gaps], limits = self._bounds.apply(filled, history)
            remarks = results.describe(line, history, "bands") + limits + self._findings
        else:
            remarks = ["The series has no gaps to fill."] * (
                not unfilled
            ) + line.remarks
        remarks += unfilled
        if line.calendar.duration is None and line.cycles:
            remarks.append(
                "A day with no row is taken as closed; to fill one, give it an empty "
                "row."
            )
        table = pd.DataFrame(numbers, line.labels(), ["value", *columns])
        table.insert(1, "filled", gaps)
        return results.annotated(table, line, "bands", remarks)

    @property
    def components(self) -> pd.DataFrame:
        """A row for each step, and columns that add up to the series.

        ``level`` is the trend, with any jumps. ``bands`` is what the other columns
        leave, and is NaN where the fit had no value. The calendar's shortest cycle is
        ``cycle``, or ``year`` for a year of days, and longer ones are ``week`` and
        ``year``. ``special days`` and ``regressors`` are there if the model has them.
        All are in the series' own units, so ``attrs["transform"]`` is empty.
        """
        return self._components(self._line.labels(), 0)

    def forecast_components(self, horizon: int) -> pd.DataFrame:
        """Return ``components`` carried on, so that they add up to the forecast.

        That is the forecast before any bound is applied.
        """
        future = results.future(self._line, self._history, horizon)
        steps = len(self._line.values) + np.arange(len(future))
        self._regressors.require(steps, "the horizon")
        return self._components(future, len(future))

    def _components(self, labels: pd.Index, horizon: int) -> pd.DataFrame:
        with one_thread():
            parts = components.of(self._model, horizon)
        table = pd.DataFrame({n: z[-len(labels) :] for n, z in parts.items()}, labels)
        table.attrs["transform"] = ""
        return table

    @property
    def residuals(self) -> pd.Series:
        """The innovations (one-step errors) over their usual standard deviation.

        If the model is right, they are white noise of variance 1. They are NaN at gaps,
        at the first value, and before the last 9,000 steps.
        """
        errors = np.full(len(self._line.values), np.nan)
        errors[self._model.error_steps] = self._model.errors
        return pd.Series(errors, self._line.labels(), name="residual")

    @property
    def spectrum(self) -> pd.DataFrame:
        """The bands, all but a ``year``'s: columns ``low``, ``high`` and ``power``.

        The edges are in radians per step, as in :func:`blx.bands.covariance`. The
        powers are in the series' own units, at its median.
        """
        model = self._model
        kept = [components.group_of(p, model) != "year" for p in model.mixture.parts]
        edges, powers = staircase.of(model.mixture, np.array(kept))
        powers = scaling.restore(powers * model.gain**2, model.unit)
        powers = scaling.restore(powers, model.unit)
        return pd.DataFrame({"low": edges[:-1], "high": edges[1:], "power": powers})
