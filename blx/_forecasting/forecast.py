"""``blx.forecast``: a method's prediction with dates and intervals."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from .._checks import Array, scaling
from .._model.intervals import Quantiles, StudentT
from .._text.missing_codes import Missing
from .._timeline.averaging import Frequency
from .._timeline.intake import Data
from .._timeline.steps import Cycles
from .._timeline.timeline import timeline
from ..core.arguments import Kernels
from . import results
from .cleaning import Bounds, clean
from .fit import unfitted
from .methods import named, one_thread

PAST_ORIGINS = 100


def forecast(
    series: Data,
    horizon: int,
    *,
    method: str = "bands",
    levels: Iterable[float] = (80, 95),
    lower: float | None = None,
    upper: float | None = None,
    missing: Missing = None,
    freq: Frequency = None,
    regressors: Data | None = None,
    kernel: Kernels = None,
) -> pd.DataFrame:
    """Forecast the next ``horizon`` steps of a series, with prediction intervals.

    Parameters
    ----------
    series
        At least 10 values: a pandas Series, best with dates; a DataFrame with one
        measurement; their like from xarray or polars; or a 1-D array. NaN marks a
        gap. The step (an hour, day, trading day, month, …) comes from the index. Rows
        with only row numbers stay in the order given. An absurd, isolated spike is
        left out.
    horizon
        How many steps after the last row, at most 2,000.
    method
        ``"bands"``, a sum of bands measured from the series, needs no tuning. The
        others are ``"lifted"``, ``"overlapped"``, ``"centred"``, ``"last"``,
        ``"seasonal-naive"``, ``"mean"``, ``"linear"``, ``"spline"``, ``"climatology"``,
        ``"harmonic-ar"``, ``"burg"`` and ``"burg-long"``; their intervals come from
        their own errors at up to 100 past origins.
    levels
        The intervals' coverage, in per cent.
    lower, upper
        Bounds that the forecast and its intervals keep within. A series that is never
        negative and often zero gets ``lower=0`` unless another is given.
    missing
        The codes that stand for a missing value, as for :func:`blx.read_series`.
    freq
        A step on which to average uneven readings first, such as ``"15min"``,
        ``"1D"`` or ``"MS"`` (months), or a number if the index holds numbers.
    regressors
        Known causes, such as prices or moving holidays: a series or frame labelled as
        the series is, or an array with a row for each step. They are sorted, averaged
        and cleaned as the series is, and must cover the horizon too.
        Only ``"bands"`` takes them.
    kernel
        Your own model, for ``"bands"``: a function from an array of lags, in steps, to
        an autocovariance, such as :func:`blx.core.band` makes, or a list of them. It
        replaces the built-in bands, cycles, scale and jumps. Each one's power is
        measured, and so are the noise and the level.

    Returns
    -------
    pandas.DataFrame
        Indexed by the future dates or steps, with columns ``forecast`` (the median),
        ``lo80``, ``hi80``, ``lo95``, ``hi95``. ``attrs["remarks"]`` lists what was
        chosen, and anything that did not fit.

    Examples
    --------
    >>> months = pd.date_range("2020-01-01", periods=24, freq="MS")
    >>> result = blx.forecast(pd.Series(np.arange(24.0), months), 2)
    >>> result["forecast"].round(6).tolist(), str(result.index[0].date())
    ([24.0, 25.0], '2022-01-01')
    >>> result.attrs["remarks"][0]
    'Method bands, from 24 values, one per month.'
    """
    if method != "bands":
        named(method)
        for name, given in ("regressors", regressors), ("kernel", kernel):
            if given is not None:
                raise ValueError(
                    f"method {method!r} takes no {name}; leave method out."
                )
    bounds = Bounds(lower, upper)
    if method == "bands":
        fitted = unfitted(series, regressors, freq, bounds, missing, kernel)
        return fitted.forecast(horizon, levels)

    line = timeline(series, missing, freq)
    history, columns = clean(line), results.quantiles(levels)
    future = results.future(line, history, horizon)
    with one_thread():
        numbers = of_baseline(method, history.values, len(future), line.cycles, columns)
    said = [named(method)[0].__doc__ or "", "Its intervals come from its past errors."]
    numbers, limits = bounds.apply(numbers, history)
    remarks = results.describe(line, history, method) + limits + said * bool(columns)
    table = pd.DataFrame(numbers, future, ["forecast", *columns])
    return results.annotated(table, line, method, remarks)


def of_baseline(
    method: str, past: Array, horizon: int, cycles: Cycles, columns: dict[str, float]
) -> Array:
    """A row for each step: the forecast, and then each quantile."""
    results.require_room(horizon, columns)
    # A final gap is forecast too, so the horizon is that much further from the data.
    values = past[: np.flatnonzero(~np.isnan(past))[-1] + 1]
    reach = len(past) - len(values) + horizon
    if not columns:  # judging a method takes a hundred forecasts
        return named(method)[0](values, reach, cycles)[-horizon:, None]
    prediction = _judged_by_past_errors(method, values, reach, cycles)
    return results.numbers(prediction, reach, columns)[-horizon:]


def _judged_by_past_errors(
    method: str, values: Array, horizon: int, cycles: Cycles
) -> Quantiles:
    forecaster, least = named(method)
    unit = scaling.unit_of(values)
    values = values / unit
    seen = np.flatnonzero(~np.isnan(values))
    # Origins span the latest half of the series, or its last 730 values.
    usable = seen[max(least, len(seen) // 2, len(seen) - 730) - 1 : -1]
    squares, counts = np.zeros(horizon), np.zeros(horizon)
    for origin in usable[:: -(-len(usable) // PAST_ORIGINS)]:
        actual = values[origin + 1 :][:horizon]
        guess = forecaster(values[: origin + 1], horizon, cycles)
        error = actual - guess[: len(actual)]
        squares[: len(error)] += np.nan_to_num(error**2)
        counts[: len(error)] += ~np.isnan(error)
    steps = np.arange(1, horizon + 1)
    known = counts >= max(1, min(5, counts.max()))
    if not known.any():
        raise ValueError(
            f"series has too many gaps to judge the errors of {method}; "
            "use the default method, or a longer horizon."
        )
    variance = np.interp(steps, steps[known], squares[known] / counts[known])
    # Beyond the errors seen, let them grow as a random walk's do.
    variance *= np.maximum(1, steps / steps[known][-1])
    centre = forecaster(values, horizon, cycles)
    errors = StudentT(centre, np.sqrt(variance), np.maximum(counts, 3))
    return lambda p: scaling.restore(errors(p), unit)
