"""The record of a model's past errors, and the errors to expect from it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._checks import Array
from . import intervals, profiles, volatility
from .intervals import Quantiles
from .scale import Spread

ORIGINS = 1500  # past ones that are replayed; this sets only the effort
LEAST_VARIANCE = 1e-18  # so that a perfect record can be divided by


@dataclass(frozen=True)
class Record:
    steps: np.ndarray
    errors: Array  # one-step, in the model's standard deviations
    deviation: float  # the standard deviation of one
    blips: Array  # the jumps that ended, at each step that they lasted
    shifts: Array  # the jumps that did not, at their first steps
    spread: Spread
    periods: list[float]

    @cached_property
    def _log_size(self) -> profiles.Profile:
        return profiles.of_sizes(self.errors, self.steps, self.periods)

    @cached_property
    def _even_blips(self) -> Array:
        """As they would be where the spread is 1."""
        weights = np.abs(self.blips) + profiles.TINY
        return self.blips / np.average(self.spread.at(self.steps), weights=weights)

    def _season(self, steps: np.ndarray) -> Array:
        return np.exp(self._log_size.at(steps))

    def ahead(self, R: Array, doubt: Array, ahead: np.ndarray) -> Quantiles:
        """Replay what followed each past origin, at the size that errors have now.

        R turns the next one-step errors into the forecast's, and ``doubt`` is any
        further variance, by the model.
        """
        n, h = len(self.errors), len(ahead)
        size = self._season(np.r_[self.steps, ahead])
        size *= volatility.expected(self.errors / size[:n], h)
        shocks, R = self.errors / size[:n], R * size[n:]
        usual = np.mean(shocks**2) + LEAST_VARIANCE

        origins = np.linspace(0, n - 1, min(n, ORIGINS)).astype(int)
        following = (origins[:, None] + np.arange(h)) % n
        blips = self._even_blips[following] * self.spread.at(ahead)
        shifts = np.cumsum(self.shifts[following], axis=1)
        past = (shocks - shocks.mean())[following] @ R.T + blips + shifts
        smooth, shifted = np.sum(R**2, axis=1), np.mean(shifts**2, axis=0)
        variance = usual * smooth + shifted + np.mean(blips**2, axis=0)

        # Errors from neighbouring origins share their shocks, and so count for less.
        overlap = np.sum(np.abs(R), axis=1) ** 2 / smooth
        overlap += shifted / variance * np.maximum(np.arange(1, h + 1) / 2 - overlap, 0)
        sd = np.sqrt(variance + usual * size[n:] ** 2 * doubt)
        sd *= np.sqrt(1 + 1.5 * overlap / n)  # the powers too were judged from so few
        return intervals.of_errors(sd, past / np.sqrt(variance), n / overlap, n)

    def between(
        self, variance: Array, extra: Array, wanted: np.ndarray, distance: np.ndarray
    ) -> Quantiles:
        """In gaps: the model's variance, at the size of the errors on both sides."""
        even = self.errors / self._season(self.steps)
        near = (
            volatility.expected(even, 0) + volatility.expected(even[::-1], 0)[::-1]
        ) / 2
        size = np.interp(wanted, self.steps, near, left=1) * self._season(wanted)
        shocks, spread = even / near, self.spread.at(wanted)
        usual, blips = np.mean(shocks**2) + LEAST_VARIANCE, self._even_blips
        blipped, shifted = np.mean(blips**2), np.mean(self.shifts**2)

        past = (shocks - shocks.mean()) * self.deviation + blips + self.shifts
        past /= np.sqrt(usual * self.deviation**2 + blipped + shifted)
        # The more one-step errors that a gap's error sums, the less it is like one.
        summed = np.maximum(variance / (spread * self.deviation) ** 2, 1)
        variance = usual * size**2 * variance + blipped * spread**2
        sd = np.sqrt(variance + shifted * distance / 2 + extra)
        return intervals.of_errors(sd, past[:, None], len(past) / summed**2, len(past))
