"""A scale on which a series' errors are of one size, at every level and every phase."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .._checks import Array
from . import profiles
from .profiles import TINY, Profile

STRAIGHT = 1e-9  # a smaller k is 0, to rounding
RESOLUTION = 0.05  # of the usual move to and from a value
GRIDS = (1.2, 0.3)  # the spacing of the trials of k: first coarse, then fine


@dataclass(frozen=True)
class Warp:
    """z = log(1 + (eᵏ − 1) u) / k, where u runs from 0 to 1 over the values seen.

    So errors at the top are eᵏ times those at the bottom: k = 0 leaves the values as
    they are, and k = log(highest / lowest) takes logarithms. Beyond the values seen the
    curve goes on straight, so that no interval can explode.
    """

    low: float
    span: float
    k: float = 0

    def forward(self, y: Array) -> Array:
        u = (y - self.low) / (self.span or 1)
        if abs(self.k) < STRAIGHT:
            return u
        inside = u.clip(0, 1)
        z = np.log1p(np.expm1(self.k) * inside) / self.k
        return z + (u - inside) / self._stretch(z)

    def inverse(self, z: Array) -> Array:
        if abs(self.k) < STRAIGHT:
            return self.low + self.span * z
        inside = z.clip(0, 1)
        u = np.expm1(self.k * inside) / np.expm1(self.k)
        return self.low + self.span * (u + (z - inside) * self._stretch(inside))

    def _stretch(self, z: Array) -> Array:
        """du / dz."""
        return self.k * np.exp(self.k * z) / np.expm1(self.k)


def fit_warp(u: Array, errors_of: Callable[[Array], Array], weights: Array) -> float:
    """The mean of k, by its prior and the likelihood Σ log(dz / du) − n log(error)."""
    # A value that stands still says nothing about the size of a move.
    moves = np.convolve(np.abs(np.diff(u)), [1, 1])
    weights = weights * moves / (moves + 0.03 * moves.mean() + TINY)
    n = weights.sum() + TINY
    # A few large errors are fewer witnesses than n. For a Gaussian this is 3/4.
    plain = np.abs(errors_of(u))
    worth = 1.2 * (weights @ plain / n) ** 2 / (weights @ plain**2 / n + TINY)
    # A count stands for all that rounds to it, so a slope is taken across a little way.
    way = RESOLUTION * weights @ moves / n + 1e-6
    below, above = (u - way).clip(0, 1 - way), (u + way).clip(way, 1)

    def log_posterior(k: float) -> float:
        warp = Warp(0, 1, k)
        z = warp.forward(u)
        # An exact fit would otherwise be infinitely likely.
        error = weights @ np.abs(errors_of(z)) / n + 0.01 * np.abs(np.diff(z)).mean()
        slopes = (warp.forward(above) - warp.forward(below)) / (above - below)
        likelihood = weights @ np.log(slopes) - n * np.log(error + TINY)
        return float(worth * likelihood - abs(k) / 2 - (k / 3) ** 2)

    k = 0.0
    for spacing in GRIDS:
        trials = k + spacing * np.arange(-3, 4)
        logs = np.array([log_posterior(trial) for trial in trials])
        k = float(np.average(trials, weights=np.exp(logs - logs.max())))
    return k


@dataclass(frozen=True)
class Spread:
    """z = centre + (x − centre) / spread, where both belong to x's phase."""

    centre: Profile
    log_spread: Profile

    def at(self, steps: np.ndarray) -> Array:
        return np.exp(self.log_spread.at(steps))

    def forward(self, x: Array, steps: np.ndarray) -> Array:
        centre = self.centre.at(steps)
        return centre + (x - centre) / self.at(steps)

    def inverse(self, z: Array, steps: np.ndarray) -> Array:
        centre = self.centre.at(steps)
        return centre + (z - centre) * self.at(steps)


def fit_spread(
    x: Array, errors: Array, steps: np.ndarray, periods: list[float]
) -> Spread:
    """That of x about its centre, if the errors in predicting x vary by phase too.

    They do not if x only swings more at some phases in a way that can be foreseen.
    """
    # Hardly shrunk: where the spread is small, the centre must be exact.
    centre = profiles.fit(x, steps, periods, chance=0.4)
    swings = profiles.of_sizes(x - centre.at(steps), steps, periods)
    of_errors = profiles.of_sizes(errors, steps, periods)
    # The errors show a spread only dimly, as each depends on its neighbours too.
    share = min(1, 5 * of_errors.at(steps).std() / (swings.at(steps).std() + 1e-6))
    shapes = {period: share * shape for period, shape in swings.shapes.items()}
    return Spread(centre, Profile(0.0, shapes))
