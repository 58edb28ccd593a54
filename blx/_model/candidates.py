"""The terms that a series might hold, and the price of having searched for each."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.ndimage import percentile_filter

from .._checks import Array
from ..core.conditioning import bridged
from ..core.toeplitz import Precision
from . import profiles
from .terms import Design, Term

# Prices are squared standard errors: about twice the log of the number of candidates.
JUMP_PRICE, DAY_PRICE, SCALING_PRICE = 25, 16, 8
LASTING_CAUTION = 2  # a false step or bend would spoil every later forecast
OLD_BEND_CAUTION = 0.3  # few old bends differ enough to count as separate candidates
JUMP_LENGTHS = (1, 2, 3, 4, 5, 6, 8, math.inf)
NEIGHBOURS = 16  # on each side, to judge the noise around a jump
CHANGES_PERCENTILE = 1.8  # about the 75th, for changes in errors of variance 1
LEAST_NOISE = 0.1  # of what the model expects, which jumps can make far too much
BEND_AGE = 5  # steps; a younger bend looks like a step
BEND_START = 0.1  # of the series; an earlier one looks like the drift


class Candidates(NamedTuple):
    overlaps: Callable[[Array], Array]  # from w to each one's xᵀw
    norms: Array  # each one's xᵀΛx, or nearly
    prices: Array
    term: Callable[[int], Term]
    caution: Array | float = 1  # times its price that each must score, to be taken


@dataclass(frozen=True)
class Stretch:
    """The steps that are searched, and what is known there."""

    steps: np.ndarray
    known: np.ndarray
    design: Design
    precision: Precision

    def bridge(self, x: Array) -> Array:
        return x if self.known.all() else bridged(np.where(self.known, x, np.nan))


def offered(
    rest: Array, stretch: Stretch, keys: np.ndarray, only_regressors: bool
) -> list[Candidates]:
    """``rest`` is the series less the terms found before, and shows the noise."""
    usual, noise = _noise(rest, stretch)
    others = (
        []
        if only_regressors
        else [*_jumps(stretch, noise), *_days(stretch, keys, noise)]
    )
    return [*_regressors(stretch, usual), *others]


def _noise(rest: Array, stretch: Stretch) -> tuple[float, Array]:
    """The variance of a score: as a rule, and at each step if it is noisier there."""
    precision, known = stretch.precision, stretch.known
    # Each value's error, given all the others. A Gaussian's mean size is 0.8.
    errors = (precision.times(rest) / np.sqrt(precision.diagonal()))[known]
    usual = max(float(np.abs(errors).mean()) / 0.8, LEAST_NOISE)
    # A jump must not count as noise. It adds only one large change to the errors, and
    # a percentile ignores that.
    changes = np.abs(np.diff(errors, prepend=errors[1]))
    near = percentile_filter(changes, 75, 2 * NEIGHBOURS + 1) / CHANGES_PERCENTILE
    seen = stretch.steps[known]
    by_phase = profiles.of_sizes(errors, seen, stretch.design.clock.periods).at(seen)
    noise = np.ones(len(rest))
    noise[known] = np.maximum(near, usual * np.exp(by_phase.clip(min=0))) ** 2
    return usual**2, noise


def _regressors(stretch: Stretch, noise: float) -> Iterator[Candidates]:
    design, count = stretch.design, len(stretch.design.regressors)
    terms = [
        Term("regressor", n, scales=s) for s in (False, True) for n in range(count)
    ]
    X = design.matrix(terms, stretch.steps)
    for x in X:
        x[:] = stretch.bridge(x)
    norms = np.array([x @ stretch.precision.times(x) for x in X])
    prices = 1 + 3 * np.log(count or 1) + np.repeat([0, SCALING_PRICE], count)
    yield Candidates(X.dot, norms, noise * prices, terms.__getitem__)


def _jumps(stretch: Stretch, noise: Array) -> Iterator[Candidates]:
    """A jump of each length, and a bend in the trend, from each step.

    A and B commute with a delay, so the norms from every start are running sums.
    """
    n = len(stretch.steps)
    t, ramp = np.arange(n), np.cumsum(stretch.precision.filters, axis=1)

    def from_here(w: Array) -> Array:
        return np.cumsum(w[::-1])[::-1]

    def norms(response: Array) -> Array:
        return np.cumsum(response[0] ** 2 - response[1] ** 2)[::-1]

    def of_lengths(w: Array) -> Array:
        sums = np.r_[from_here(w), np.zeros(n)]
        return np.concatenate([sums[:n] - sums[end : end + n] for end in ends])

    def jump(index: int) -> Term:
        return Term("jump", int(stretch.steps[index % n]), JUMP_LENGTHS[index // n])

    ends = [int(min(length, n)) for length in JUMP_LENGTHS]
    late = np.pad(ramp, ((0, 0), (n, 0)))
    # Each edge of a jump lies between two steps, and the noisiest of them counts.
    edge = np.maximum(noise, np.roll(noise, 1))
    edge[0] = np.inf  # a jump from the first step is only a later one, upside down
    price, ending = (
        np.where(stretch.known, edge, np.inf),
        np.r_[edge, np.full(n, np.inf)],
    )
    prices = [
        (JUMP_PRICE + 2 * np.log(end)) * np.maximum(price, ending[end : end + n])
        for end in ends[:-1]
    ]
    prices.append(JUMP_PRICE * price)
    sizes = [norms(ramp - late[:, n - end : 2 * n - end]) for end in ends]
    caution = np.repeat(np.where(np.isinf(JUMP_LENGTHS), LASTING_CAUTION, 1.0), n)
    yield Candidates(
        of_lengths, np.concatenate(sizes), np.concatenate(prices), jump, caution
    )
    near_an_end = np.maximum(BEND_START * n / (t + 0.1), BEND_AGE / (n - t))
    yield Candidates(
        lambda w: from_here(from_here(w)),
        norms(np.cumsum(ramp, axis=1)),
        JUMP_PRICE * price * (1 + near_an_end**8),
        lambda index: Term("bend", int(stretch.steps[index])),
        OLD_BEND_CAUTION + LASTING_CAUTION * np.exp((t - n) / (BEND_START * n)),
    )


def _days(stretch: Stretch, keys: np.ndarray, noise: Array) -> Iterator[Candidates]:
    """Each named day that has come more than once, as an addition and as a scaling."""
    if not len(keys):
        return
    names, rows = np.unique(keys.ravel(), return_inverse=True)
    height, diagonal = (
        stretch.design.height.at(stretch.steps),
        stretch.precision.diagonal(),
    )

    def sums(w: Array) -> Array:
        return np.bincount(rows, np.tile(w * stretch.known, len(keys))).astype(float)

    counts = sums(np.ones(len(height)))
    price = DAY_PRICE * sums(noise) / np.maximum(counts, 1)
    price[(counts < 2) | (names == 0)] = np.inf
    yield Candidates(
        lambda w: np.r_[sums(w), sums(w * height)],
        np.r_[sums(diagonal), sums(diagonal * height**2)],
        np.r_[price, 1.05 * price],  # so that a tie goes to the simpler
        lambda i: Term("day", int(names[i % len(names)]), scales=i >= len(names)),
    )
