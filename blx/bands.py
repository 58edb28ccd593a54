"""A signal's covariance as a sum of bands, and the bands that a series calls for.

A spectrum is a list of band ``edges`` from 0 to π and one power for each band.
"""

import numpy as np
from numpy.typing import ArrayLike

from . import _checks
from ._checks import MAX_MATRIX, Array, scaling
from ._model import fitting, staircase

__all__ = ["covariance", "estimate"]

CAUTION = 4.0  # as blx.forecast has it


def covariance(lags: ArrayLike, edges: ArrayLike, powers: ArrayLike) -> Array:
    """Return the covariance, at the given lags, of a signal with these bands.

    Examples
    --------
    Equal power at every frequency is white noise:

    >>> white = blx.bands.covariance([0, 1, 2], [0, 1, np.pi], [2, 2])
    >>> np.allclose(white, [2, 0, 0])
    True
    """
    lags = _checks.finite("lags", _checks.numbers("lags", lags))
    share = _checks.finite("edges", _checks.numbers("edges", edges)) / np.pi
    powers = _checks.finite("powers", _checks.numbers("powers", powers))
    if powers.ndim != 1 or share.shape != (len(powers) + 1,) or (powers < 0).any():
        raise ValueError("powers must be 0 or more, and one fewer than the edges.")
    if share[0] < 0 or share[-1] > 1 or (np.diff(share) <= 0).any():
        raise ValueError("edges must rise, and lie between 0 and pi.")
    _checks.fits("The kernel", lags.size * len(share), MAX_MATRIX, "use fewer lags")
    return np.diff(share * np.sinc(lags[..., None] * share)) @ powers


def estimate(values: ArrayLike, *, caution: float = 4.0) -> tuple[Array, Array]:
    """Return band edges and powers estimated from a series, about its mean.

    This is the estimator of :mod:`blx.core`, on the latest 9,000 values. The sum of its
    bands is returned as one staircase, which need not add up to the series' variance.
    ``caution`` sets the gain in log likelihood asked of each peak: higher values give
    flatter spectra. NaN marks a gap.

    Examples
    --------
    >>> noise = np.random.default_rng(0).normal(scale=3, size=5000)
    >>> edges, powers = blx.bands.estimate(noise)
    >>> blx.bands.covariance([0, 1, 2], edges, powers).round().astype(int).tolist()
    [9, 0, 0]
    """
    z = _checks.numbers("values", values)
    caution = _checks.non_negative("caution", caution)
    if z.ndim != 1 or np.count_nonzero(~np.isnan(z)) < 2 or np.isinf(z).any():
        raise ValueError("values must be one series of at least 2 finite numbers.")
    if np.nanmin(z) == np.nanmax(z):
        return np.array([0, np.pi]), np.zeros(1)
    unit = scaling.unit_of(z)
    mixture = fitting.bands_alone(z / unit, penalty=max(caution - CAUTION, -1))
    edges, powers = staircase.of(mixture)
    for _ in range(2):  # a power is a square, but the unit's square may be no float
        powers = scaling.restore(powers, unit, "values")
    if not powers.all():
        raise ValueError(
            "values vary so little that their powers vanish; rescale them."
        )
    return edges, powers
