"""``blx.fit``: the default method as a model that can be examined."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np
import pandas as pd

import blx

from .._model import model
from .._model.clock import Clock
from .._model.process import Process
from .._text.missing_codes import Missing
from .._timeline.averaging import Frequency
from .._timeline.intake import Data, codes_of, one_series
from .._timeline.tables import tables
from .._timeline.timeline import Timeline, of_readings
from . import results, saved
from .cleaning import Bounds, Cleaned, clean
from .findings import findings
from .long_gaps import MaxGap, to_fill
from .methods import one_thread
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
    fitted = unfitted(series, regressors, freq, Bounds(lower, upper), missing)
    results.require_enough(fitted._history, "fit a model")
    fitted.remarks  # noqa: B018 (so that any fault is found now)
    return fitted


def unfitted(
    series: Data,
    regressors: Data | None,
    freq: Frequency,
    bounds: Bounds,
    missing: Missing,
) -> "Fit":
    """A ``Fit`` that does its work when it is first asked for something."""
    given, codes = one_series(series, timed=freq is not None), codes_of(series, missing)
    causes = tables(regressors, given.labels, None if missing is None else codes)
    return Fit(Inputs(given, causes, codes, freq, bounds))


def fit_model(
    history: Cleaned, line: Timeline, regressors: Regressors
) -> tuple[model.Model, list[str]]:
    """The model of these first steps of a timeline, and remarks on its regressors."""
    values = history.values.copy()
    values[history.stuck] = np.nan
    unusable, remarks = regressors.unusable(np.flatnonzero(~np.isnan(values)))
    values[unusable] = np.nan
    clock = Clock(line.cycles, line.days, line.wall_steps)
    with one_thread():
        return model.fit(values, clock, regressors.rows), regressors.remarks + remarks


class Fit:
    """A model of one series, as :func:`blx.fit` returns it.

    A transform of the series is the sum of a mean and a Gaussian process, whose
    spectrum is a sum of bands. Where two transforms are averaged, ``components``,
    ``residuals`` and ``spectrum`` are those of the first, which uses no ranks.

    It can be pickled. What is stored is the series and the options, so any later
    release opens it, and fits it again with that release's estimator.
    """

    def __init__(self, inputs: Inputs, holes: bool = False) -> None:
        self._inputs, self._bounds = inputs, inputs.bounds
        self._line = of_readings(
            inputs.series, inputs.missing, inputs.freq, holes=holes
        )
        self._history: Cleaned = clean(self._line)

    def __repr__(self) -> str:
        return "\n".join(self.remarks)

    def __reduce__(self) -> tuple[object, tuple[saved.Plain]]:
        return blx._open_fit, (saved.pack(self._inputs),)

    @cached_property
    def _regressors(self) -> Regressors:
        return align(self._inputs.regressors, self._line).cleaned()

    @cached_property
    def _fitted(self) -> tuple[model.Model, list[str]]:
        return fit_model(self._history, self._line, self._regressors)

    @property
    def _model(self) -> model.Model:
        return self._fitted[0]

    @cached_property
    def _for_filling(self) -> "Fit":
        """To a forecast a skipped row number is nothing, but to a fill it is a gap."""
        if self._line.keys is None:
            return self
        other = Fit(self._inputs, holes=True)
        return self if len(other._line.values) == len(self._line.values) else other

    @property
    def _process(self) -> Process | None:
        return next(iter(self._model.processes), None)

    @cached_property
    def _findings(self) -> list[str]:
        model, remarks = self._fitted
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
        """A row for each step, and columns that add up to the transformed series.

        ``level`` (with any steps) and ``bands`` are always there. ``year``, ``cycle``,
        ``special days`` and ``regressors`` are there if the model has them.
        ``attrs["transform"]`` names the transform, or is empty. ``bands`` is NaN where
        the fit had no value.
        """
        table = pd.DataFrame(self._model.components(), self._line.labels())
        table.attrs["transform"] = self._process.transform.name if self._process else ""
        return table

    @property
    def residuals(self) -> pd.Series:
        """The innovations (one-step errors) over their usual standard deviation.

        If the model is right, they are white noise of variance 1. They are NaN at gaps,
        before the last 18,000 steps, and at the first value if changes are modelled.
        """
        errors = np.where(np.isnan(self._model.values), np.nan, 0.0)
        if process := self._process:
            errors[:] = np.nan
            errors[process.error_steps] = process.errors
        return pd.Series(errors, self._line.labels(), name="residual")

    @property
    def spectrum(self) -> pd.DataFrame:
        """The ``bands`` component's bands: columns ``low``, ``high`` and ``power``.

        The edges are in radians per step, as in :func:`blx.bands.covariance`.
        """
        edges, powers = self._model.spectrum()
        return pd.DataFrame({"low": edges[:-1], "high": edges[1:], "power": powers})
