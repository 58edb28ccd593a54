"""What repeats with the calendar: a mean at each phase, shrunk by its noise."""

from dataclasses import dataclass

import numpy as np

from .._checks import Array

TURNS = 200  # of a cycle, and at least so many days of hours: customs change
LONGER_CHANCE = 0.003  # a longer cycle has many more harmonics, and fewer turns
TINY = 1e-300


@dataclass(frozen=True)
class Profile:
    mean: float
    shapes: dict[float, Array]  # for each period, what it adds at each phase

    def at(self, steps: np.ndarray) -> Array:
        total = np.full(len(steps), self.mean)
        for period, shape in self.shapes.items():
            total += shape[_slots(steps, period) % len(shape)]
        return total


def fit(x: Array, steps: np.ndarray, periods: list[float], chance: float) -> Profile:
    """Each harmonic is kept as far as it is steadier, from turn to turn, than chance.

    Its gain is 1 − F × noise / power, where noise alone passes F with this chance.
    """
    profile = Profile(float(x.mean()), {})
    for period in periods:
        recent = steps > steps.max() - TURNS * max(period, 24)
        freedom = np.count_nonzero(recent) / period - 1
        if freedom <= 1:
            break
        slots, phases = _slots(steps[recent], period), round(period)
        turns = (slots.max() - slots) // phases
        table = np.full((turns.max() + 1, phases), np.nan)
        table[turns, slots % phases] = (x - profile.at(steps))[recent]

        means = np.nansum(table, 0) / np.maximum(np.sum(~np.isnan(table), 0), 1)
        harmonics = np.fft.rfft(means)
        scatter = np.abs(np.fft.rfft(np.nan_to_num(table - means))) ** 2
        noise = scatter.sum(axis=0) / freedom / (freedom + 1)
        F, power = freedom * (chance ** (-1 / freedom) - 1), np.abs(harmonics) ** 2
        gains = np.maximum(power - F * noise, 0) / (power + TINY)
        gains[0] = not profile.shapes  # the shortest cycle has the latest mean
        shape = np.fft.irfft(gains * harmonics, phases)
        profile.shapes[period] = shape * min(1, freedom - 1)
        chance = min(chance, LONGER_CHANCE)
    return profile


def of_sizes(x: Array, steps: np.ndarray, periods: list[float]) -> Profile:
    """The logarithm of how much larger x is than usual, at each phase."""
    sizes = np.abs(x) / (np.abs(x).mean() + TINY)
    # The 0.02 keeps a size of 0 from counting as infinitely small.
    shapes = fit(np.log(sizes + 0.02), steps, periods, 0.01).shapes
    return Profile(0.0, {period: s - s.mean() for period, s in shapes.items()})


def _slots(steps: np.ndarray, period: float) -> np.ndarray:
    """Steps, stretched so that the period is a whole number of them."""
    return np.rint(steps * (round(period) / period)).astype(int)
