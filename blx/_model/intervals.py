"""Quantiles from the model's own past errors, drawn towards Student's when few."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri, stdtrit

from .._checks import Array

Quantiles = Callable[[float], Array]  # from a probability to a value at each step

COMPARED = (0.05, 0.15, 0.3, 0.5, 0.7, 0.85, 0.95)  # to see how Gaussian errors are
DEPARTURE = 0.12  # standard deviations: how far any series' quantiles may be from that
FITTED = 6  # powers fitted to the past flatter it, as if by so many parameters


@dataclass(frozen=True)
class StudentT:
    centre: Array
    spread: Array
    freedom: float | Array

    def __call__(self, p: float) -> Array:
        return np.asarray(self.centre + stdtrit(self.freedom, p) * self.spread)


def of_errors(sd: Array, past: Array, independent: Array, n: int) -> Quantiles:
    """The quantiles of errors that the model gives these standard deviations.

    ``past`` has a column of like errors for each, or one for all, in standard
    deviations. They are worth ``independent`` separate errors, and their quantiles get
    the weight real / (real + chance), by what is real in their departure from a
    Gaussian's and what chance would give.
    """
    ordered, freedom = np.sort(past, axis=0), max(3, n / 2)
    places = np.arange(1, len(past) + 1) / (len(past) + 1)

    def measured(p: float) -> Array:
        """Beyond the most extreme of them, Student's tail is joined on."""
        inside = np.clip(p, places[0], places[-1])
        row, share = divmod(np.interp(inside, places, np.arange(len(past))), 1)
        low, high = ordered.take([int(row), int(row) + 1], axis=0, mode="clip")
        tail = stdtrit(freedom, p) - stdtrit(freedom, inside)
        return np.asarray(low + share * (high - low) + tail)

    chance = 2 / independent  # about the variance of a quantile
    departure = np.mean([(measured(p) - ndtri(p)) ** 2 for p in COMPARED], axis=0)
    real = DEPARTURE**2 + np.maximum(departure - chance, 0)
    weight, sd = real / (real + chance), sd * np.sqrt(1 + FITTED / n)
    # The median moves the forecast itself, so it must be clear of chance to count.
    median, slope = measured(0.5), (measured(0.6) - measured(0.4)) / 0.2
    score = np.abs(median) / (slope / 2 / np.sqrt(independent) + 1e-9)
    unproven = median * np.interp(score, [2.5, 4], [1, 0])
    return lambda p: (
        sd * (weight * (measured(p) - unproven) + (1 - weight) * stdtrit(freedom, p))
    )
