"""The cycles that are clear enough to name. No forecast depends on this."""

import numpy as np

from .._checks import Array
from .._model.model import Model
from ..core.kernels import Comb
from ..core.periodogram import FLOOR, Periodogram

EVIDENCE = 6  # log likelihood beyond the price of searching: one false alarm in 400
MINOR = 0.01  # of the strongest cycle's variance: not worth naming
AROUND = 12  # bins on each side, whose median a peak must stand above too
APART = 2  # bins; nearer peaks are one cycle
NEAR = 0.4  # bins, from a harmonic of the calendar's
HARMONICS, MOST = 12, 12
BACKGROUND = ("noise", "random walk", "drift", "slow", "slope")


def found(model: Model) -> list[float]:
    """Their periods, strongest first. Several harmonics are named by their cycle."""
    changes = np.diff(model.drawn)
    if not (unit := np.mean(changes**2)):
        return []
    periodogram = Periodogram(changes / np.sqrt(unit), 1, per_bin=2)
    n, bins = periodogram.n, periodogram.omega / periodogram.bin
    mixture = model.mixture

    def expected(kept: list[bool]) -> Array:
        return (
            periodogram.expected(mixture.covariance(n, np.array(kept)) / unit) + FLOOR
        )

    usual = expected([part.name in BACKGROUND for part in mixture.parts])
    # In a short series the calendar's harmonics crowd together, but are no misfit.
    steady = [
        isinstance(part.kernel, Comb) and part.kernel.width < periodogram.bin
        for part in mixture.parts
    ]
    misfit = periodogram.values / (usual + expected(steady))
    usual *= np.maximum(_median_around(misfit, bins) / np.log(2), 1)

    # The bin of each harmonic of the calendar's cycles; a shorter cycle's comes first.
    calendar = [
        (period, j, j * n / period)
        for period in model.design.clock.periods
        for j in range(1, min(int(period / 2), HARMONICS) + 1)
        if 1.2 * period < n
    ]
    price = np.where(bins > 2, np.log(n) + EVIDENCE, np.inf)
    for _, _, place in calendar:
        price[np.abs(bins - place) <= NEAR] = np.log(len(calendar)) + EVIDENCE
    variances = periodogram.values / np.sin(np.maximum(bins, 1) * np.pi / n) ** 2

    lines: list[tuple[float, float | None]] = []  # each with its calendar cycle, if any
    least = 0.0
    for _ in range(MOST):
        clear = variances * (periodogram.values > price * usual)
        at = int(clear.argmax())
        if clear[at] <= least:
            break
        least = least or MINOR * clear[at]
        omega = periodogram.summit(at)
        leakage = periodogram.expected(np.cos(omega * np.arange(n)))
        usual = usual + leakage * periodogram.values[at] / leakage[at]
        price[np.abs(bins - bins[at]) < APART] = np.inf
        near = [
            (period / j, period)
            for period, j, place in calendar
            if abs(omega / periodogram.bin - place) < NEAR
        ]
        lines.append(near[0] if near else (2 * np.pi / omega, None))

    cycles = [cycle for _, cycle in lines]
    periods = [c if c and cycles.count(c) > 1 else period for period, c in lines]
    return list(dict.fromkeys(periods))


def _median_around(x: Array, bins: Array) -> Array:
    reach = min(round(AROUND / bins[1]), len(x) - 1)
    padded = np.pad(x, reach, "reflect")
    windows = np.lib.stride_tricks.sliding_window_view(padded, 2 * reach + 1)[::reach]
    return np.interp(bins, bins[::reach], np.median(windows, axis=1))
