"""Are the one-step errors uncorrelated, as they are if the model is right?"""

from collections.abc import Iterable

import numpy as np
from scipy import fft
from scipy.special import chdtrc

from .._checks import Array

SHORT_LAGS = 10
UNLIKELY = 0.001  # a p-value; a long series fails any gentler test
NOTICEABLE = 0.2  # a smaller autocorrelation costs a forecast under 2%


def autocorrelation(errors: Array, lags: int) -> Array:
    """r(1), …, r(lags), about the mean."""
    size = fft.next_fast_len(len(errors) + lags + 1, real=True)
    sums = fft.irfft(np.abs(fft.rfft(errors - errors.mean(), size)) ** 2, size)
    return np.asarray(sums[1 : lags + 1] / max(sums[0], np.finfo(float).tiny))


def worst_lag(errors: Array, periods: Iterable[float]) -> int | None:
    """The lag of the largest autocorrelation, if the errors are not white.

    Ljung and Box's n (n + 2) Σ r(k)² / (n − k) is χ² for white noise. The first few
    lags are tested together, and each cycle's lag by itself. NaN marks a gap.
    """
    known = errors[~np.isnan(errors)]
    n, clipped = len(known), errors.clip(*np.quantile(known, [0.02, 0.98]))
    groups = [np.arange(1, min(SHORT_LAGS, n // 5) + 1)]
    groups += [np.array([round(period)]) for period in periods if 2 * period < n]
    for lags in filter(len, groups):
        # A gap that holds the mean adds nothing to the sums, and keeps the lags true.
        filled = np.nan_to_num(clipped, nan=np.nanmean(clipped))
        r = autocorrelation(filled, lags[-1])[lags - 1]
        statistic = n * (n + 2) * np.sum(r**2 / (n - lags))
        if chdtrc(len(lags), statistic) < UNLIKELY and np.abs(r).max() > NOTICEABLE:
            return int(lags[np.abs(r).argmax()])
    return None
