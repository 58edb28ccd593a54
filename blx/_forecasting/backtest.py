"""``blx.backtest``: forecast from many origins, handing each method only the past."""

import sys
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .. import _checks
from .._checks import MAX_MATRIX, Array
from .._text.missing_codes import Missing
from .._timeline.averaging import Frequency
from .._timeline.intake import Data
from .._timeline.tables import tables
from .._timeline.timeline import rising, timeline
from ..core import arguments
from ..core.arguments import MINIMUM, Kernels
from .cleaning import Cleaned, clean
from .fit import fit_model
from .forecast import of_baseline
from .methods import MAX_HORIZON, named, observed, one_thread
from .regressors import align
from .results import numbers, quantiles, with_options

Method = str | Callable[[Any, int], ArrayLike]

PROGRESS_DELAY = 2.0  # seconds


def backtest(
    series: Data,
    horizon: int,
    *,
    methods: Method | Iterable[Method] | Mapping[str, Method] = ("bands", "last"),
    step: int = 1,
    start: int | None = None,
    missing: Missing = None,
    freq: Frequency = None,
    regressors: Data | None = None,
    levels: Iterable[float] = (),
    kernel: Kernels = None,
) -> pd.DataFrame:
    """Forecast from one origin after another, and set each result beside the truth.

    A method receives a copy of the series up to the origin and nothing else, so its
    smoothing, gap filling and tuning cannot see the future. A named method's
    history is cleaned as :func:`blx.forecast` would have cleaned it at the time.

    Parameters
    ----------
    series
        As for :func:`blx.forecast`.
    horizon
        Steps forecast from each origin. The last origin leaves room for all of them.
    methods
        Names from :func:`blx.forecast`, or functions ``(history, horizon) -> array``.
        ``history`` is a Series if ``series`` is from pandas, and has NaN in its gaps.
        A dictionary's keys label its methods.
    step
        Rows from one origin to the next. A row with no value is passed over.
    start
        The length of the first history. By default it is half the series, but at
        least 10 rows and at most 730.
    missing, freq
        As for :func:`blx.forecast`. With ``freq``, the rows are those of the averages.
    regressors
        As for :func:`blx.forecast`, for the method ``"bands"`` alone. Their values over
        each horizon are taken as known at its origin.
    levels
        The coverage, in per cent, of intervals to record as well. A named method's are
        those of :func:`blx.forecast`. A function may return a table with the columns
        of :func:`blx.forecast`; if it returns only forecasts, its intervals are NaN.
    kernel
        As for :func:`blx.forecast`, for the method ``"bands"`` alone.

    Returns
    -------
    pandas.DataFrame
        Columns ``method``, ``origin`` (the label of the last observation used),
        ``h``, ``forecast`` and ``actual``, and then ``lo80``, ``hi80`` and so on for
        any ``levels``. Steps with no actual value have no row.

    Examples
    --------
    >>> blx.backtest([3.0, 1.0, 4.0, 1.0, 5.0], 2, methods="last", start=2)
      method  origin  h  forecast  actual
    0   last       1  1       1.0     4.0
    1   last       1  2       1.0     1.0
    2   last       2  1       4.0     1.0
    3   last       2  2       4.0     5.0
    """
    from tqdm import tqdm

    horizon = _checks.whole("horizon", horizon, most=MAX_HORIZON)
    step = _checks.whole("step", step)
    chosen, columns = _labelled(methods), quantiles(levels)
    line = timeline(series, missing, freq)
    values = clean(line).measured  # for scoring alone, since this has seen everything
    if start is None:
        start = int(np.clip(len(line.rows) // 2, MINIMUM, 730))
    rows = np.arange(_checks.whole("start", start) - 1, len(line.rows), step)
    rows = rows[line.rows[rows] + horizon < len(values)]
    rows = rows[~np.isnan(values[line.rows[rows]])]
    rows = rows[~line.row_labels.duplicated()[rows]]  # a repeated hour names no origin
    if not len(rows):
        raise ValueError(
            f"series has {len(line.rows)} rows, too few with values for start={start} "
            f"and horizon={horizon}; lower one of them, or give a longer series."
        )
    origins = line.rows[rows]
    size = len(chosen) * len(origins) * horizon * (1 + len(columns))
    _checks.fits("The backtest", size, MAX_MATRIX, "raise step or lower the horizon")
    first = observed(values[: origins[0] + 1])
    for method in chosen.values():
        if callable(method):
            continue
        # A baseline's intervals need some past errors, as many as blx.forecast asks.
        least = MINIMUM if method == "bands" else named(method)[1]
        least = MINIMUM if columns else least
        if first < least:
            raise ValueError(
                f"The first history has {first} values, but {method} needs {least}; "
                "raise start."
            )

    if "bands" not in chosen.values():
        for subject, given in ("regressors are", regressors), ("kernel is", kernel):
            if given is not None:
                raise ValueError(
                    f"{subject} for the method 'bands'; add it to methods."
                )
    kernels = arguments.kernels(kernel, len(values))
    codes = None if missing is None else line.missing
    causes = align(tables(regressors, line.given.labels, codes), line)
    scored = (origins[:, None] + np.arange(1, horizon + 1)).ravel()
    causes.cleaned().require(np.unique(scored), "the backtest")
    labels = line.labels()
    history_labels = rising(labels)

    def run_named(method: str, past: Cleaned) -> Array:
        end = len(past.values)
        if method != "bands":
            table = of_baseline(method, past.values, horizon, line.cycles, columns)
            return np.maximum(table, past.floor)
        steps, known = end + np.arange(horizon), causes.cleaned(end + horizon)
        known.require(steps, "the backtest")
        past = clean(line, end, events=True) if causes.names else past
        model, _ = fit_model(past, line, known, kernels)
        return np.maximum(numbers(model.predict(steps), horizon, columns), past.floor)

    def run(label: str, method: Method, past: Cleaned) -> Array:
        if not callable(method):
            with one_thread():
                return run_named(method, past)
        history = past.measured.copy()  # a view would still lead to the future
        origin = labels[len(history) - 1]
        if isinstance(series, pd.Series | pd.DataFrame):
            history = pd.Series(history, history_labels[: len(history)], name=line.name)
        result, table = method(history, horizon), np.full((horizon, len(names)), np.nan)
        if not isinstance(result, pd.DataFrame):
            table[:, 0] = _checked(result, horizon, label, origin)
        elif lacking := [name for name in names if name not in result]:
            raise ValueError(
                f"Method {label} returned a table with no column {lacking[0]!r}; give "
                "it the same levels, or return only the forecasts."
            )
        else:
            table.T[:] = [_checked(result[n], horizon, label, origin) for n in names]
        return table

    names = ["forecast", *columns]
    forecasts = np.empty((len(chosen), len(origins), horizon, len(names)))
    progress = tqdm(
        origins,
        "Backtest",
        unit="origin",
        delay=PROGRESS_DELAY,
        mininterval=1,
        leave=False,
        disable=_unattended(),
    )
    for i, origin in enumerate(progress):
        past = clean(line, origin + 1)
        for j, (label, method) in enumerate(chosen.items()):
            forecasts[j, i] = run(label, method, past)

    ahead = np.arange(1, horizon + 1)
    which, at, h = np.indices(forecasts.shape[:3]).reshape(3, -1)
    table = pd.DataFrame(
        {
            "method": np.array(list(chosen))[which],
            "origin": line.row_labels[rows][at],
            "h": ahead[h],
            "forecast": forecasts[..., 0].ravel(),
            "actual": values[origins[at] + ahead[h]],
            **{name: forecasts[..., n].ravel() for n, name in enumerate(columns, 1)},
        }
    )
    return with_options(table.dropna(subset="actual").reset_index(drop=True), line)


def _unattended() -> bool:
    """Whether a progress bar would go unwatched, into a log or a stored notebook."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if (kernel := getattr(shell, "kernel", None)) is None:
        return not (sys.stderr and sys.stderr.isatty())
    # Only a front end with a person at it offers to answer input().
    return not kernel.get_parent().get("content", {}).get("allow_stdin")


def _labelled(
    methods: Method | Iterable[Method] | Mapping[str, Method],
) -> dict[str, Method]:
    if isinstance(methods, Mapping):
        chosen = dict(methods)
    else:
        several = isinstance(methods, Iterable) and not isinstance(methods, str)
        chosen = {}
        for method in methods if several else [methods]:  # type: ignore[union-attr]
            name = getattr(method, "__name__", str(method))
            chosen[f"{name} {len(chosen) + 1}" if name in chosen else name] = method
    if not chosen:
        raise ValueError("methods is empty; name at least one, such as 'last'.")
    return chosen


def _checked(result: ArrayLike, horizon: int, label: str, origin: object) -> Array:
    forecast = _checks.numbers(f"The result of {label}", result)
    if forecast.shape != (horizon,):
        raise ValueError(
            f"Method {label} returned shape {forecast.shape}; it must return "
            f"{horizon} numbers, one for each step of the horizon."
        )
    if not np.isfinite(forecast).all():
        raise ValueError(
            f"Method {label} returned NaN or infinity at origin {origin}. If the "
            "history has gaps, fill or drop them inside the method."
        )
    return forecast
