"""Each thing that a series may hold is a covariance: a function of the lag τ.

Frequencies are in radians per step. In a series of n values, a *bin* is 2π/n: the least
difference in frequency that the series can show.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from .._checks import Array

Kernel = Callable[[Array], Array]  # from lags to an autocovariance

CUTOFF_RATIO = 2.5  # each slow band is this much narrower than the last
CENTRE_RATIO = 1.4  # between neighbouring swings: two to the octave
SWING_WIDTH = 0.3  # of its centre, so that neighbours overlap
LEAST_SWINGS = 2.5  # in the series; a slower one is left to the slow bands


@dataclass(frozen=True)
class Band:
    """b(τ) = cos(centre τ) sinc²(width τ / 2): a triangle of power about the centre."""

    centre: float
    width: float

    def __call__(self, lags: Array) -> Array:
        envelope = np.sinc(self.width / (2 * np.pi) * lags) ** 2
        return np.cos(self.centre * lags) * envelope if self.centre else envelope


WHITE = Band(0, 2 * np.pi)  # 1 at lag 0, and 0 at every other
CONSTANT = Band(0, 0)  # 1 at every lag


@dataclass(frozen=True)
class Comb:
    """Σⱼ shareⱼ Band(2πj / period, width): a band at each harmonic of a cycle."""

    period: float
    shares: Array
    width: float

    def __call__(self, lags: Array) -> Array:
        # The cosines repeat, so their sum is worked out for one turn, and looked up.
        points = 16 * round(self.period)
        turn = np.fft.irfft(np.r_[0, self.shares], points) * points / 2
        turns = lags / self.period
        place = (turns - np.floor(turns)) * points
        cosines = np.interp(place, np.arange(points + 1), np.r_[turn, turn[0]])
        return cosines * Band(0, self.width)(lags)


@dataclass(frozen=True)
class Part:
    """One thing that a series may hold, and how much of it to expect."""

    name: str
    kernel: Kernel
    log_odds: float = 0  # added to the prior's guess at its log power
    belief: float = 1  # from 0 to 1, so that a doubtful part comes in gradually
    integrated: bool = False  # the kernel is that of its changes, not of its values

    def of_changes(self, count: int) -> Array:
        """The covariance of its changes: 2b(τ) − b(τ − 1) − b(τ + 1), for τ < count."""
        b = self.kernel(np.arange(count + 1.0))
        if self.integrated:
            return b[:-1]
        return 2 * b[:-1] - np.concatenate([b[1:2], b[:-2]]) - b[1:]


def broad_parts(n: int) -> Iterator[Part]:
    """What any series of n values may hold."""
    yield Part("noise", WHITE)
    yield Part("random walk", WHITE, 0.5, integrated=True)
    yield Part("drift", CONSTANT, 0.5, integrated=True)

    rungs = np.log(2 * n) / np.log(CUTOFF_RATIO)
    for k in np.arange(1, rungs):
        slow, belief = Band(0, 2 * np.pi / CUTOFF_RATIO**k), min(1, rungs - k)
        yield Part("slow", slow, 0, belief)  # a level that moves, and returns
        yield Part("slope", slow, -1.5, belief, integrated=True)  # a slope that moves

    rungs = np.log(n / 2 / LEAST_SWINGS) / np.log(CENTRE_RATIO)
    for k in np.arange(rungs):
        centre, belief = np.pi / CENTRE_RATIO**k, min(1, rungs - k)
        yield Part("swing", Band(centre, SWING_WIDTH * centre), -3, belief)
