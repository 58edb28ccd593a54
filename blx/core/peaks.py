"""The narrow bands: at the harmonics of a known cycle, and at the periodogram's peaks.

A peak is offered only if it gains more log likelihood than the price of searching for
it. Belief in it rises from 0 with that profit, so no forecast jumps as a peak appears.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from .._checks import Array
from .kernels import Band, Comb, Part
from .periodogram import FLOOR, Periodogram

LINE = 0.1  # bins: the width of a band that stands for a single frequency
PEAK_WIDTHS = (1, 2, 4, 8)  # in bins
MAX_PEAKS, MAX_HARMONICS = 60, 400  # these set only the effort


def belief_from(profit: float) -> float:
    return float(-np.expm1(-profit / 2))


def harmonics(period: float, periods: Sequence[float]) -> tuple[Array, Array]:
    """A cycle's frequencies, and 1 for each that no shorter cycle has, or else 0."""
    omega = 2 * np.pi * np.arange(1, min(period // 2, MAX_HARMONICS) + 1) / period
    shared = np.cos(np.outer([p for p in periods if p < period], omega)) > 1 - 1e-9
    return omega, np.where(shared.any(axis=0), 0.0, 1.0)


def cycle_parts(n: int, period: float, periods: Sequence[float]) -> Iterator[Part]:
    """Shapes that a known cycle may have. A rough one must be seen more often."""
    _, own = harmonics(period, periods)
    j, repeats = np.arange(1, len(own) + 1), n / period - 1

    def part(decay: int, bins: float, log_odds: float, needs: float) -> Part:
        comb = Comb(period, own / j**decay, 2 * np.pi * min(bins / n, 1 / period))
        return Part("cycle", comb, log_odds, min(1, repeats / needs))

    if repeats > 0 and own.any():
        yield part(6, LINE, 0, needs=0.25)  # smooth
        yield part(2, LINE, 0, needs=2)
        yield part(0, LINE, 0, needs=2)  # each step of the cycle has its own value
        yield part(2, 1.5, -1, needs=2)  # slowly changing
        yield part(1, 6, -2, needs=2)  # quickly changing


def measured_cycle_parts(
    periodogram: Periodogram, c: Array, period: float, periods: Sequence[float]
) -> Iterator[Part]:
    """The same, with each harmonic's share set by how far it stands above c."""
    omega, own = harmonics(period, periods)
    seen = np.interp(omega, periodogram.omega, periodogram.values)
    usual = np.interp(omega, periodogram.omega, periodogram.expected(c) + FLOOR)
    profits = own * np.maximum(seen / usual - 1 - np.log(len(omega)), 0)
    belief = belief_from(profits.sum()) * min(1, (periodogram.n / period - 1) / 2)
    gain = 4 * np.sin(omega / 2) ** 2  # what taking changes does to a power
    if belief > 0:
        for exponent, bins, log_odds in (1, LINE, 0), (0.5, 1.5, -1), (0.5, 6, -2):
            width = min(bins * periodogram.bin, 2 * np.pi / period)
            comb = Comb(period, usual * profits**exponent / gain, width)
            yield Part("cycle", comb, log_odds, belief)


def peak_parts(periodogram: Periodogram, c: Array, penalty: float) -> Iterator[Part]:
    """Bands wherever I stands too far above the S that c expects to be chance.

    Raising m independent values of S by their mean ratio r gains m (r − 1 − log r) in
    log likelihood. The price is the log of the number of places searched.
    """
    n, bins = periodogram.n, periodogram.omega / periodogram.bin
    ratio = periodogram.values / (periodogram.expected(c) + FLOOR)
    widths = [width for width in PEAK_WIDTHS if width == 1 or 12 * width < n]
    profits = np.empty((len(widths), len(bins)))
    for profit, width in zip(profits, widths, strict=True):
        reach = round((width - 1) / 2 / bins[1])
        box = np.ones(2 * reach + 1) / (2 * reach + 1)
        r = np.maximum(np.convolve(np.pad(ratio, reach, "reflect"), box, "valid"), 1)
        m = max(1, width / bins[1] * periodogram.weight)
        price = np.log(1 + n / 2 / width) + penalty
        profit[:] = (m * (r - 1 - np.log(r)) - price) * (bins > width / 2 + 1)

    for _ in range(MAX_PEAKS):
        row, at = np.unravel_index(profits.argmax(), profits.shape)
        if profits[row, at] <= 0:
            return
        belief, width = belief_from(profits[row, at]), widths[row]
        distance = np.abs(bins - bins[at])
        profits[:, distance < max(3, width)] = 0  # so near, it may be leakage
        tallest = np.argmax(periodogram.values * (distance < width / 2))
        centre = periodogram.summit(int(tallest))
        # A line and two wider bands, so that the likelihood can set the width.
        for each in (LINE, width, 3 * width):
            yield Part("peak", Band(centre, each * periodogram.bin), 0, belief)
