"""The unknown values of a Gaussian series, given the rest. A forecast is a last gap."""

import numpy as np

from .._checks import Array
from .toeplitz import Precision

MAX_ORDER = 4096  # lags in a filter. Durbin's recursion costs this squared.
JITTER = 1e-13  # keeps rounding from making a precision indefinite


def of_values(a: Array, n: int) -> Precision:
    """Λ for n values whose changes the filter a whitens. It is blind to their level."""
    return Precision(np.convolve(a, [1, -1]), n)


def bridged(y: Array) -> Array:
    """With a straight line across each gap."""
    known = np.flatnonzero(~np.isnan(y))
    return np.interp(np.arange(len(y)), known, y[known])


def trust_in_bridges(y: Array) -> Array:
    """For each change in ``bridged(y)``, 1 over the number of steps that it shares."""
    known = np.flatnonzero(~np.isnan(y))
    spans = np.diff(known)
    return np.pad(np.repeat(1 / spans, spans), (known[0], len(y) - 1 - known[-1]))


def condition(y: Array, precision: Precision) -> tuple[Array, Array]:
    """The mean of the NaNs in y, and a lower triangle R whose RRᵀ is their covariance.

    The likeliest unknowns u minimise yᵀΛy. So from any first guess they move by
    −Λᵤᵤ⁻¹ (Λy)ᵤ, and their covariance is Λᵤᵤ⁻¹. Their errors are R times white noise.
    """
    unknown, guess = np.flatnonzero(np.isnan(y)), bridged(y)
    block = precision.block(unknown)
    block[np.diag_indices(len(block))] *= 1 + JITTER
    # Factored from the last row up, so that no error depends on later noise.
    R = np.linalg.inv(np.linalg.cholesky(block[::-1, ::-1]).T)[::-1, ::-1].copy()
    slope = precision.times(guess - guess[-1])[unknown]
    return guess[unknown] - R @ (R.T @ slope), R
