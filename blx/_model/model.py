"""A fitted model, and what it says of the values that it has not seen."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from .._checks import Array, scaling
from ..core.conditioning import MAX_ORDER, bridged, condition, of_values
from ..core.powers import Mixture
from ..core.toeplitz import innovations, whitening_filter
from . import gaps, jumps
from .intervals import Quantiles
from .profiles import TINY
from .record import Record
from .scale import Spread, Warp
from .summer_time import SummerTime
from .terms import Design, Kind, Term

ROUNDING = 1e-10  # of the series' range
BEND_LIFE = 100  # a bend of age a, in n steps, fades over this × a³ / n² steps
# These set only the effort.
HISTORY = 9000  # steps that are fitted: a year of hours
EXACT_GAPS = 200  # before a forecast; older gaps are taken at their mean
NEIGHBOURS = 250  # on each side of a gap, if there are too many gaps to use all values


def distance_to(known: np.ndarray, steps: np.ndarray) -> np.ndarray:
    after = np.searchsorted(known, steps)
    return np.abs(steps - known.take([after - 1, after], mode="clip")).min(axis=0)


@dataclass(frozen=True)
class Model:
    """warp(values − summer time) = sizes × terms + the rest, spread by phase"""

    values: Array  # over ``unit``
    unit: float
    steps: np.ndarray  # those that were fitted
    summer_time: SummerTime
    warp: Warp
    design: Design
    ranges: Array  # what each regressor was divided by
    terms: list[Term]
    sizes: Array
    size_covariance: Array
    spread: Spread
    mixture: Mixture  # the covariance of the rest's changes
    rest: Array  # at ``steps``, with the gaps at their mean
    drawn: Array  # the same, with a random error added in the gaps

    @cached_property
    def known(self) -> np.ndarray:
        return np.flatnonzero(~np.isnan(self.values))

    @cached_property
    def error_steps(self) -> np.ndarray:
        """The known steps with a one-step error. The first has nothing before it."""
        return self.steps[1:][~np.isnan(self.values[self.steps[1:]])]

    @cached_property
    def _whitened(self) -> tuple[Array, Array]:
        c = self.mixture.covariance(min(len(self.steps) - 1, MAX_ORDER))
        return innovations(c, np.diff(self.drawn))

    @property
    def errors(self) -> Array:
        """At ``error_steps``, in the model's standard deviations."""
        return self._whitened[0][self.error_steps - self.steps[1]]

    @cached_property
    def gain(self) -> float:
        """What a step of 1 on the model's scale adds to ``values``, at their median."""
        warp = self.warp
        z = warp.forward(np.nanmedian(self.values[self.steps], keepdims=True))
        return float(np.diff(warp.inverse(z + np.array([-1e-4, 1e-4])))[0] / 2e-4)

    @cached_property
    def is_straight(self) -> bool:
        y = self.values[self.known]
        bend = np.abs(y - self._line_through_ends(self.known)).max()
        return bool(bend <= ROUNDING * np.ptp(y)) and not len(self.ranges)

    def _line_through_ends(self, steps: np.ndarray) -> Array:
        first, last = self.known[[0, -1]]
        slope = (self.values[last] - self.values[first]) / (last - first)
        return np.asarray(self.values[last] + slope * (steps - last))

    def _filter(self, count: int) -> Array:
        """The one that whitens the changes in so many values."""
        order, a = min(count - 1, MAX_ORDER), self._whitened[1]
        return (
            a if order == len(a) else whitening_filter(self.mixture.covariance(order))
        )

    def of_kind(self, kind: Kind) -> np.ndarray:
        return np.array([term.kind == kind for term in self.terms], bool)

    @cached_property
    def _fading(self) -> tuple[float, float]:
        """The rate at which the bends fade, and how far they may yet prove wrong."""
        bends = self.of_kind("bend")
        ages = self.design.matrix(self.terms, self.known[-1:])[bends, 0]
        rates, weights = (
            len(self.steps) ** 2 / (BEND_LIFE * ages**3),
            abs(self.sizes[bends]) + TINY,
        )
        youth = np.minimum(rates * ages, 1) ** 2
        return float(np.average(rates, weights=weights)), float(
            np.average(youth, weights=weights)
        )

    def matrix(self, steps: np.ndarray) -> Array:
        """The terms at these steps. After the last value, the bends fade together."""
        X, bends = self.design.matrix(self.terms, steps), self.of_kind("bend")
        if bends.any():
            ahead = np.maximum(steps - self.known[-1], 0)
            rate = self._fading[0]
            X[bends] += -np.expm1(-rate * ahead) / rate - ahead
        return X

    def rest_at(self, steps: np.ndarray, X: Array) -> Array:
        """NaN where there is no value."""
        y = np.where(
            steps < len(self.values), self.values.take(steps, mode="clip"), np.nan
        )
        w = self.warp.forward(y - self.summer_time.at(steps))
        return self.spread.forward(w - self.sizes @ X, steps)

    def completed(self, rest: Array, steps: np.ndarray) -> Array:
        """With its gaps at their mean, or bridged if they were not fitted."""
        fitted = np.interp(steps, self.steps, self.rest, np.nan, np.nan)
        return bridged(np.where(np.isnan(rest), fitted, rest))

    def in_own_units(self, w: Array, steps: np.ndarray) -> Array:
        return scaling.restore(
            self.warp.inverse(w) + self.summer_time.at(steps), self.unit
        )

    def predict(self, wanted: np.ndarray) -> Quantiles:
        """At rising steps: gaps, or else steps after the last."""
        if self.is_straight:  # the bands would agree, but for rounding
            return lambda p: scaling.restore(self._line_through_ends(wanted), self.unit)
        w = self.forecast(wanted) if wanted[0] > self.known[-1] else self._fill(wanted)
        return lambda p: self.in_own_units(w(p), wanted)

    def forecast(self, wanted: np.ndarray) -> Quantiles:
        """On the warped scale."""
        last = self.known[-1]
        steps = np.arange(self.known[self.known > last - HISTORY][0], wanted[-1] + 1)
        h, X = wanted[-1] - last, self.matrix(steps)
        rest = self.rest_at(steps, X)
        older = np.flatnonzero(np.isnan(rest[:-h]))[:-EXACT_GAPS]
        rest[older] = self.completed(rest, steps)[older]

        precision = of_values(self._filter(len(steps)), len(steps))
        mean, R = condition(rest, precision)
        centre = self.spread.inverse(mean[-h:], steps[-h:]) + self.sizes @ X[:, -h:]

        # The terms add the variance of whatever in them the core could not foresee.
        pulls = [precision.times(x)[np.isnan(rest)] for x in X]
        unforeseen = np.reshape(pulls, (len(X), len(R))) @ R @ R[-h:].T
        doubt = np.sum(unforeseen * (self.size_covariance @ unforeseen), axis=0)
        if (bends := self.of_kind("bend")).any():  # a young one may bend again
            carried = self.sizes[bends] @ (X[bends, -h:] - X[bends, -h - 1 : -h])
            doubt += 2 * (self._fading[1] * carried) ** 2
        R = R[-h:] * self.spread.at(steps[-h:])[:, None]
        doubt += np.sum(R[:, :-h] ** 2, axis=1)  # and so do the gaps
        errors = self._record.ahead(R[:, -h:], doubt, steps[-h:])

        level = (self.sizes * self.of_kind("jump")) @ X[:, :-h]
        departures, chances = jumps.passing(level, h)
        at = wanted - last - 1
        return lambda p: (centre + errors(p) + jumps.shift(departures, chances, p))[at]

    def _fill(self, wanted: np.ndarray) -> Quantiles:
        steps = np.arange(len(self.values))
        X, gap = self.matrix(steps), np.isnan(self.values)
        rows, a = np.vstack([self.rest_at(steps, X), X]), self._filter(len(steps))
        means, variance = gaps.krige(rows, wanted, self.mixture, a, NEIGHBOURS)
        spread = self.spread.at(wanted)
        variance *= spread**2
        unforeseen = (X[:, wanted] - means[1:]) * ~self.of_kind("jump")[:, None]
        variance += np.sum(unforeseen * (self.size_covariance @ unforeseen), axis=0)

        # A jump inside a gap may have come at any step of it.
        level = np.where(gap, np.nan, (self.sizes * self.of_kind("jump")) @ X)
        after = np.searchsorted(self.known, wanted)
        sides = level[self.known.take([after - 1, after], mode="clip")]
        level = bridged(level)[wanted]
        others = (self.sizes * ~self.of_kind("jump")) @ X[:, wanted]

        timing = np.abs(np.prod(sides - level, axis=0))
        distance = distance_to(self.known, wanted)
        error = self._record.between(variance, timing, wanted, distance)
        centre = self.spread.inverse(means[0], wanted) + level + others
        return lambda p: centre + error(p)

    @cached_property
    def _record(self) -> Record:
        # The first error is left out, as it is mostly the unknown drift.
        kept = slice(1 if len(self.errors) > 1 else 0, None)
        steps, X = self.error_steps[kept], self.matrix(self.steps)
        at, sizes = steps - self.steps[0], self.sizes * self.of_kind("jump")
        lasts = np.isinf([term.length for term in self.terms])
        limit = jumps.recurring_size(sizes @ X)
        return Record(
            steps=steps,
            errors=self.errors[kept],
            deviation=1 / self._whitened[1][0],
            blips=((sizes * ~lasts) @ X[:, at]).clip(-limit, limit),
            shifts=((sizes * lasts) @ (X[:, at] - X[:, at - 1])).clip(-limit, limit),
            spread=self.spread,
            periods=self.design.clock.periods,
        )
