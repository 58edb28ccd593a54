"""``blx.fill``: the same conditioning as a forecast, with data on both sides."""

from collections.abc import Iterable

import pandas as pd

from .._text.missing_codes import Missing
from .._timeline.averaging import Frequency
from .._timeline.intake import Data
from ..core.arguments import Kernels
from .cleaning import Bounds
from .fit import unfitted
from .long_gaps import MaxGap


def fill(
    series: Data,
    *,
    levels: Iterable[float] = (80, 95),
    lower: float | None = None,
    upper: float | None = None,
    missing: Missing = None,
    freq: Frequency = None,
    regressors: Data | None = None,
    max_gap: MaxGap = None,
    kernel: Kernels = None,
) -> pd.DataFrame:
    """Fill the gaps in a series from the values on both sides, with intervals.

    Parameters
    ----------
    series
        As for :func:`blx.forecast`. A gap is a NaN or an absent row. The weekends,
        holidays and nights of a market's calendar are not gaps.
    levels, lower, upper, missing, freq, regressors, kernel
        As for :func:`blx.forecast`. The bounds hold for the filled values only.
    max_gap
        The longest gap to fill: a number of steps, or a time such as ``"6h"``. A
        longer gap is left wholly empty, with ``filled`` false.

    Returns
    -------
    pandas.DataFrame
        A row for every step, with columns ``value``, ``filled``, ``lo80``, ``hi80``,
        ``lo95``, ``hi95``. A measured value is unchanged, and is both ends of its
        own intervals. ``attrs["remarks"]`` lists what was chosen.

    Examples
    --------
    >>> wave = np.sin(np.arange(400) / 5)
    >>> holed = np.where(np.arange(400) // 10 == 20, np.nan, wave)
    >>> result = blx.fill(holed)
    >>> int(result["filled"].sum()), np.allclose(result["value"], wave, atol=0.05)
    (10, True)
    """
    fitted = unfitted(series, regressors, freq, Bounds(lower, upper), missing, kernel)
    return fitted.fill(levels, max_gap=max_gap)
