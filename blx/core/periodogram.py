"""How much power a series shows at each frequency, and how much a model expects."""

import numpy as np

from .._checks import Array
from .toeplitz import fft_size

TAPERED = 0.2  # the share of the series that is faded in or out
FLOOR = 1e-8  # the least power at any frequency, for a series of mean square 1


class Periodogram:
    """I(ω) = |Σ hₜ xₜ exp(−iωt)|², at ``per_bin`` frequencies or so in each bin.

    The taper h fades out both ends, and any stretch in which ``trust`` is low.
    """

    def __init__(self, x: Array, trust: Array | float, per_bin: int) -> None:
        self.n = n = len(x)
        from_end = np.minimum(np.arange(n), np.arange(n)[::-1]) + 0.5
        fade = np.minimum(from_end / (n * TAPERED / 2), 1)
        taper = trust * np.sin(np.pi / 2 * fade) ** 2
        taper /= np.linalg.norm(taper)

        self.size, self.bin = fft_size(per_bin * n), 2 * np.pi / n
        self.values = np.abs(np.fft.rfft(taper * x, self.size)) ** 2 + FLOOR
        self.omega = np.linspace(0, np.pi, len(self.values))
        self.lag_window = np.fft.irfft(np.abs(np.fft.rfft(taper, self.size)) ** 2)[:n]
        # Neighbouring frequencies are not independent, so each counts for less than 1.
        self.weight = 1 / (self.size * np.sum(taper**4))

    def expected(self, c: Array) -> Array:
        """E I(ω) = Σ c(τ) w(τ) exp(−iωτ), for each row of c. The leakage is in w."""
        one_side = np.fft.rfft(c * self.lag_window, self.size).real
        return np.maximum(2 * one_side - c[..., :1], 0)

    def summit(self, at: int) -> float:
        """The frequency at the top of a parabola through three values of log I."""
        beside = abs(at - 1), at, min(at + 1, self.size - at - 1)
        left, middle, right = np.log(self.values.take(beside))
        offset = (right - left) / (2 * max(2 * middle - left - right, FLOOR))
        return float((at + np.clip(offset, -0.5, 0.5)) * self.omega[1])
