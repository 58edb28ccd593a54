"""The core's conditioning, for a series of any length with any number of gaps."""

from collections.abc import Iterator

import numpy as np

from .. import _checks
from .._checks import Array
from ..core.conditioning import bridged, condition, of_values
from ..core.powers import Mixture
from ..core.toeplitz import fft_size, whitening_filter

# These set only the effort.
MAX_EXACT = 1300  # unknowns in one solve; with more, each gap sees only its neighbours
TILE, MARGIN = 9000, 2000  # known values in one solve, and on each side of them
BATCH = 5000  # unknowns at a time
MAX_UNKNOWNS = 5_000_000


def krige(
    rows: Array, wanted: np.ndarray, mixture: Mixture, a: Array, neighbours: int
) -> tuple[Array, Array]:
    """Each row's mean at these gaps of the first row, and the variance there.

    ``a`` is the mixture's whitening filter, as long as the rows allow or effort does.
    """
    mend = "split the series at its longest gaps, or put it on a longer step"
    _checks.fits("The gaps", len(wanted), MAX_UNKNOWNS, mend)
    gaps, results = np.isnan(rows[0]), []
    for part, near in _pieces(wanted, np.flatnonzero(~gaps), TILE, MARGIN):
        start, stop = min(part[0], near[0]), max(part[-1], near[-1]) + 1
        if stop - start - len(near) <= MAX_EXACT:
            lags = stop - start - 1
            fits = a if len(a) <= lags else whitening_filter(mixture.covariance(lags))
            results.append(_exactly(rows[:, start:stop], part - start, fits))
        else:
            c = mixture.covariance(stop - start)
            # Half the variance of the change over each lag.
            variogram = np.r_[0, np.cumsum(np.cumsum(c) - c[0] / 2)] / c[0]
            for piece, known in _pieces(part, near, neighbours, neighbours):
                for batch in np.split(piece, range(BATCH, len(piece), BATCH)):
                    weights, variance = _from_neighbours(known, batch, variogram)
                    results.append((rows[:, known] @ weights, variance * c[0]))
    means, variances = zip(*results, strict=True)
    return np.hstack(means), np.hstack(variances)


def _pieces(
    wanted: np.ndarray, known: np.ndarray, size: int, margin: int
) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """The wanted steps among each ``size`` known ones, and the known ones near them."""
    number = np.minimum(np.searchsorted(known, wanted), len(known) - 1) // size
    firsts = np.flatnonzero(np.diff(number, prepend=-1))
    for n, part in zip(number[firsts], np.split(wanted, firsts[1:]), strict=True):
        yield part, known[max(0, n * size - margin) : (n + 1) * size + margin]


def _exactly(rows: Array, wanted: np.ndarray, a: Array) -> tuple[Array, Array]:
    gaps, precision = np.isnan(rows[0]), of_values(a, rows.shape[1])
    mean, R = condition(rows[0], precision)
    others = [x[gaps] - R @ (R.T @ precision.times(x)[gaps]) for x in rows[1:]]
    at = np.searchsorted(np.flatnonzero(gaps), wanted)
    return np.array([mean, *others])[:, at], np.sum(R[at] ** 2, axis=1)


def _from_neighbours(
    known: np.ndarray, wanted: np.ndarray, variogram: Array
) -> tuple[Array, Array]:
    """Ordinary kriging: the weights that sum to 1 and leave the least variance."""
    system, right = (
        np.ones((len(known) + 1, n)) for n in (len(known) + 1, len(wanted))
    )
    system[:-1, :-1], system[-1, -1] = variogram[np.abs(known[:, None] - known)], 0
    right[:-1] = variogram[np.abs(known[:, None] - wanted)]
    weights = np.linalg.solve(system, right)
    return np.asarray(weights[:-1], float), np.maximum(
        np.sum(weights * right, axis=0), 0
    )


def first_draw(x: Array) -> Array:
    """x with a random walk across each gap."""
    known = np.flatnonzero(~np.isnan(x))
    spans, changes = np.diff(known), np.diff(x[known])
    changes -= spans * changes.sum() / spans.sum()
    walk = np.sqrt(np.mean(changes**2 / spans)) * np.cumsum(_noise(len(x), x))
    return np.where(np.isnan(x), bridged(x - walk) + walk, x)


def draw(x: Array, mixture: Mixture, a: Array) -> tuple[Array, Array]:
    """x with its gaps at their mean, and with a random error added there.

    A fit to the means would find the series smoother than it is. The error is that of
    filling the same gaps in a made-up series from the same model, whose filter is a.
    """
    gaps, mean, drawn = np.isnan(x), x.copy(), x.copy()
    if gaps.any():
        size = fft_size(len(x) + len(a))
        changes = np.fft.irfft(np.fft.rfft(_noise(size, x)) / np.fft.rfft(a, size))
        made_up = np.cumsum(changes[: len(x)])
        rows, wanted = np.array([x, made_up]), np.flatnonzero(gaps)
        (mean[gaps], guessed), _ = krige(rows, wanted, mixture, a, neighbours=100)
        drawn[gaps] = mean[gaps] + made_up[gaps] - guessed
    return mean, drawn


def _noise(count: int, x: Array) -> Array:
    """The same every time, but upside down if x is, so that forecasts turn with it."""
    known = x[~np.isnan(x)]
    moved = known[known != known[0]]
    sign = np.sign(moved[0] - known[0]) if len(moved) else 0
    return sign * np.random.default_rng(0).normal(size=count)
