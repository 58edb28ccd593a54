"""The inverse of a covariance matrix C whose entries are c(|i − j|), never formed."""

import math
from collections import deque
from collections.abc import Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .._checks import Array


def fft_size(least: int) -> int:
    """The next length at which the FFT is quick."""
    return min(odd * 2 ** math.ceil(math.log2(least / odd + 2)) for odd in (1, 3, 5, 9))


def predictors(c: Array) -> Iterator[tuple[Array, float]]:
    """Durbin's recursion: the best prediction from 0, 1, 2, … earlier values.

    Each is a filter a, whose output Σ aₖ x(t − k) is the error, and its variance.
    """
    a, variance, backwards = np.zeros(len(c)), float(c[0]), c[::-1].copy()
    a[0] = 1
    yield a[:1], variance
    for t in range(1, len(c)):
        reflection = -float(a[:t].dot(backwards[-t - 1 : -1])) / variance
        if abs(reflection) >= 1:  # only rounding can do this
            return
        a[1 : t + 1] += reflection * a[t - 1 :: -1]
        variance *= 1 - reflection**2
        yield a[: t + 1], variance


def whitening_filter(c: Array) -> Array:
    """The last of the predictors, scaled so that its errors have a variance of 1."""
    a, variance = deque(predictors(c), maxlen=1)[0]
    return a / np.sqrt(variance)


def innovations(c: Array, x: Array) -> tuple[Array, Array]:
    """Each x's error in standard deviations, given those before it; and the filter."""
    errors, newest_first = np.empty(len(x)), x[::-1].copy()
    for t, (a, variance) in enumerate(predictors(c)):
        if t < len(x):
            errors[t] = a.dot(newest_first[-t - 1 :]) / variance**0.5
    a = a / variance**0.5
    # Past the last lag of c, the same filter serves every step.
    errors[len(a) :] = Precision(a, max(len(a), len(x))).halves(x)[0, len(a) :]
    return errors, a


class Precision:
    """Λ = C⁻¹ = AᵀA − BᵀB, for n values that the filter a whitens.

    A convolves with (a₀, a₁, …, aₙ₋₁), and B with (0, aₙ₋₁, …, a₁). This is Gohberg and
    Semencul's formula.
    """

    def __init__(self, a: Array, n: int) -> None:
        self.n, self.size = n, fft_size(2 * n)
        self.filters = np.zeros((2, n))
        self.filters[0, : len(a)] = a
        self.filters[1, 1:] = self.filters[0, :0:-1]
        self.spectra = np.fft.rfft(self.filters, self.size)

    def halves(self, x: Array) -> Array:
        """Ax and Bx."""
        return np.fft.irfft(self.spectra * np.fft.rfft(x, self.size))[:, : self.n]

    def times(self, x: Array) -> Array:
        """Λx."""
        first, second = self.spectra.conj() * np.fft.rfft(self.halves(x), self.size)
        return np.fft.irfft(first - second)[: self.n]

    def block(self, at: np.ndarray) -> Array:
        """Λ's rows and columns at these rising steps."""
        rows = self.n - at[0]  # above these, both matrices are 0 in those columns
        delayed = sliding_window_view(
            np.pad(self.filters, ((0, 0), (rows, 0))), rows, 1
        )
        A, B = delayed[:, self.n - at]  # transposed
        return A @ A.T - B @ B.T

    def diagonal(self) -> Array:
        """Λ(t, t), for each t."""
        return np.cumsum(self.filters[0] ** 2 - self.filters[1] ** 2)[::-1]

    def diagonal_sums(self) -> Array:
        """Σₜ Λ(t, t + τ), for each τ."""
        counted = np.fft.rfft(self.filters * np.arange(self.n, 0, -1), self.size)
        first, second = self.spectra.conj() * counted
        return np.fft.irfft(first - second)[: self.n]
