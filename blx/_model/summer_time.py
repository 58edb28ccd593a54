"""People keep the wall clock when it changes, but the sun and the tides do not."""

from dataclasses import dataclass

import numpy as np

from .._checks import Array
from . import profiles
from .clock import Clock, OfSteps
from .profiles import TINY, Profile

SOLAR_HARMONICS = 2  # a day of sunshine or temperature has little above these
ROUTINE = 0.05  # with this share of its power above them, a day is as likely a routine


@dataclass(frozen=True)
class SummerTime:
    """What keeping the wall clock adds at each step, times the chance that it is."""

    chance: float = 0
    routine: Profile | None = None
    wall: OfSteps = np.asarray

    def at(self, steps: np.ndarray) -> Array:
        if not self.routine:
            return np.zeros(len(steps))
        return self.chance * (
            self.routine.at(self.wall(steps)) - self.routine.at(steps)
        )


def fit(y: Array, steps: np.ndarray, clock: Clock) -> SummerTime:
    """The chance starts from the day's shape, and follows the clock that fits best."""
    if not (local := clock.local):
        return SummerTime()
    offset = local(steps[-1:]) - steps[-1]

    def wall(at: np.ndarray) -> np.ndarray:
        return local(at) - offset

    def judged(at: np.ndarray) -> tuple[Profile, float]:
        profile = profiles.fit(y, at, clock.periods, chance=0.05)
        return profile, np.abs(np.diff(y - profile.at(at))).mean() + TINY

    (routine, by_wall), (_, by_sun) = judged(wall(steps)), judged(steps)
    if (day := routine.shapes.get(clock.cycles.get("daily", 0))) is None:
        return SummerTime()
    powers = np.abs(np.fft.rfft(day / (np.ptp(day) or 1))[1:]) ** 2
    sharp = powers[SOLAR_HARMONICS:].sum() / (powers.sum() + TINY)
    log_odds = 3 * np.log(sharp / ROUTINE + 1e-3) + len(y) * np.log(by_sun / by_wall)
    return SummerTime(float(1 + np.tanh(log_odds / 2)) / 2, routine, wall)
