"""The yearly cycle, by harmonic regression: a few sine waves and least squares."""

import math

import numpy as np

from .._checks import Array

LONG_YEAR = 300  # steps; a year of days or less has more
NEARLY_WHOLE = 0.99  # of a year, so that 365 days count as one
MONTHS = 12  # parts of a cycle, each of which must hold a value
HARMONICS = 3  # enough to draw a smooth year
RANK_TOLERANCE = 1e-10  # a harmonic at the Nyquist frequency has no sine


def covers(values: Array, period: float) -> bool:
    """Whether there is a year of days, or else two cycles, with no part unknown."""
    known = np.flatnonzero(~np.isnan(values))
    repeats = NEARLY_WHOLE if period > LONG_YEAR else 2
    if not len(known) or np.ptp(known) + 1 < period * repeats:
        return False
    parts = min(MONTHS, int(period))
    nudge = 1e-9  # keeps a step on a boundary from rounding into the part before
    part = (known * parts / period + nudge).astype(int) % parts
    return bool(np.bincount(part, minlength=parts).all())


def harmonics(period: float) -> Array:
    """The frequencies k / period to fit, in cycles per step."""
    return np.arange(1, min(HARMONICS, int(period / 2)) + 1) / period


def design_matrix(frequencies: Array, length: int) -> Array:
    """Columns: a constant, then the cosines, then the sines, at cycles per step."""
    coarse, fine = _phasors(frequencies, length)
    waves = coarse[:, :, None] * fine[:, None, :]
    waves = waves.reshape(-1, fine.shape[1] ** 2)[:, :length]
    return np.vstack([np.ones(length), waves.real, waves.imag]).T


def _phasors(frequencies: Array, length: int) -> tuple[np.ndarray, np.ndarray]:
    """exp(iωs) and exp(iωt), for about √length coarse steps s and fine steps t.

    Their products give exp(iω(s + t)) at every step, so few exponentials are needed.
    """
    block = math.isqrt(length) + 1
    phases = 2j * np.pi * np.outer(frequencies, np.arange(block))
    return np.exp(phases * block), np.exp(phases)


def regress(design: Array, values: Array) -> Array:
    """Least squares, (XᵀX)⁻¹ Xᵀy, over the rows that have a value."""
    known = ~np.isnan(values)
    x, y = design[: len(values)] * known[:, None], np.where(known, values, 0)
    # These columns are nearly orthogonal, so the normal equations are safe.
    return np.asarray(np.linalg.lstsq(x.T @ x, x.T @ y, RANK_TOLERANCE)[0], float)
