"""A mixture's spectrum as flat bands, such as `blx.bands.covariance` takes."""

import numpy as np

from .._checks import Array
from ..core.powers import Mixture
from ..core.toeplitz import fft_size

RISER = 0.1  # in log power: neighbouring bands differ by about this or more


def of(mixture: Mixture, shares: Array | float = 1) -> tuple[Array, Array]:
    """Edges and powers for the values, level below two turns in the series."""
    n = max(mixture.table.shape[1], 32)
    # Bohman's window blurs a line to about a bin, and leaves no power negative.
    x = np.arange(3 * n) / (3 * n)
    window = (1 - x) * np.cos(np.pi * x) + np.sin(np.pi * x) / np.pi
    size = fft_size(6 * n)
    omega = np.linspace(0, np.pi, size // 2 + 1)

    def density(c: Array) -> Array:
        return np.maximum(2 * np.fft.rfft(c * window, size).real - c[0], 0)

    of_values, of_changes = np.zeros((2, len(x)))
    for part, power in zip(mixture.parts, shares * mixture.powers, strict=True):
        total = of_changes if part.integrated else of_values
        total += power * (part.name != "drift") * part.kernel(np.arange(3.0 * n))
    gain = 4 * np.sin(np.maximum(omega, 4 * np.pi / n) / 2) ** 2
    powers = density(of_values) + (density(of_changes) + mixture.floor) / gain

    # A new band starts wherever the power has moved by a riser since the last began.
    starts, logs = [0], np.log(powers).tolist()
    for at, log in enumerate(logs):
        if abs(log - logs[starts[-1]]) > RISER:
            starts.append(at)
    means = np.add.reduceat(powers, starts) / np.diff(starts, append=len(powers))
    return np.r_[0, omega[starts[1:]] - omega[1] / 2, np.pi], means
