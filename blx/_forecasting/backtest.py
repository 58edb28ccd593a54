"""``blx.backtest``: forecast from many origins, handing each method only the past."""

import sys
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from .. import _checks
from .._checks import MAX_MATRIX, Array
from .._model.model import MINIMUM
from .._text.missing_codes import Missing
from .._timeline.averaging import Frequency
from .._timeline.intake import Data
from .._timeline.tables import tables
from .._timeline.timeline import rising, timeline
from .cleaning import Cleaned, clean
from .fit import fit_model
from .methods import MAX_HORIZON, named, observed, one_thread
from .regressors import align
from .results import with_options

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

    Returns
    -------
    pandas.DataFrame
        Columns ``method``, ``origin`` (the label of the last observation used),
        ``h``, ``forecast`` and ``actual``. Steps with no actual value have no row.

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
    chosen = _labelled(methods)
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
    size = len(chosen) * len(origins) * horizon
    _checks.fits("The backtest", size, MAX_MATRIX, "raise step or lower the horizon")
    first = observed(values[: origins[0] + 1])
    for method in chosen.values():
        least = (
            0
            if callable(method)
            else MINIMUM
            if method == "bands"
            else named(method)[1]
        )
        if first < least:
            raise ValueError(
                f"The first history has {first} values, but {method} needs {least}; "
                "raise start."
            )

    if regressors is not None and "bands" not in chosen.values():
        raise ValueError("regressors are for the method 'bands'; add it to methods.")
    codes = None if missing is None else line.missing
    causes = align(tables(regressors, line.given.labels, codes), line)
    scored = (origins[:, None] + np.arange(1, horizon + 1)).ravel()
    causes.cleaned().require(np.unique(scored), "the backtest")
    labels = line.labels()
    history_labels = rising(labels)

    def run(method: Method, past: Cleaned) -> ArrayLike:
        if not callable(method):
            with one_thread():
                if method == "bands":
                    steps = len(past.values) + np.arange(horizon)
                    known = causes.cleaned(steps[-1] + 1)
                    known.require(steps, "the backtest")
                    guess = fit_model(past, line, known)[0].predict(steps)(0.5)
                else:
                    guess = named(method)[0](past.values, horizon, line.cycles)
            return np.maximum(guess, past.floor)
        history = past.measured.copy()  # a view would still lead to the future
        if isinstance(series, pd.Series | pd.DataFrame):
            history = pd.Series(history, history_labels[: len(history)], name=line.name)
        return method(history, horizon)

    forecasts = np.empty((len(chosen), len(origins), horizon))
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
            forecasts[j, i] = _checked(
                run(method, past), horizon, label, labels[origin]
            )

    ahead = np.arange(1, horizon + 1)
    which, at, h = np.indices(forecasts.shape).reshape(3, -1)
    table = pd.DataFrame(
        {
            "method": np.array(list(chosen))[which],
            "origin": line.row_labels[rows][at],
            "h": ahead[h],
            "forecast": forecasts.ravel(),
            "actual": values[origins[at] + ahead[h]],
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
