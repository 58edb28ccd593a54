"""Fit the model. Rough passes find the warp, the terms and values for the gaps, each of
which helps to see the others. Then the core measures what they leave."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from .._checks import Array, scaling
from ..core.conditioning import of_values, trust_in_bridges
from ..core.kernels import Kernel
from ..core.powers import Mixture, fit_powers
from ..core.toeplitz import whitening_filter
from . import gaps, profiles, scale, summer_time
from .candidates import Stretch
from .clock import Clock
from .model import HISTORY, Model, distance_to
from .profiles import Profile
from .scale import Warp
from .selection import Selection, select
from .terms import Design

# These set only the effort.
ROUGH_HISTORY, ROUGH_ORDER = 2500, 750
FEW_GAPS = 0.01  # of the series
NEARLY_STRAIGHT = 0.3  # a smaller warp will hardly show more terms
DOUBTFUL = 50  # steps from any value, at which a made-up one counts for half


def fit(
    values: Array, clock: Clock, regressors: Array, kernels: Sequence[Kernel] = ()
) -> Model:
    """``regressors`` has a row for each, which may run past the values.

    ``kernels`` describe the values as they are, so the calendar, the scale and the
    jumps are then left out.
    """
    unit, steps = scaling.unit_of(values), window(values)
    values, known = values / unit, ~np.isnan(values[steps])
    seen, clock = steps[known], Clock() if kernels else clock
    summer = summer_time.fit(values[seen], seen, clock)
    y = values[steps] - summer.at(steps)
    ranges = np.ptp(regressors[:, seen], axis=1) if len(regressors) else np.empty(0)
    regressors = _standardised(regressors, seen, ranges)

    warp = Warp(float(np.nanmin(y)), float(np.nanmax(y) - np.nanmin(y)))
    u, search = warp.forward(y), Search(steps, clock, regressors, kernels)
    found = search.run(u, gaps.first_draw(u), np.zeros(len(u)), trust_in_bridges(u))
    trust = _trust(steps, seen)
    # With no terms and next to no gaps, another pass would only repeat the first.
    if again := bool(found.chosen.terms) or np.mean(~known) > FEW_GAPS:
        found = search.run(u, found.drawn, found.effects, trust)

    if not kernels:
        weights = known * found.chosen.free
        warp = replace(
            warp, k=scale.fit_warp(found.drawn, found.chosen.errors_of, weights)
        )
        curve = Warp(0, 1, warp.k).forward
        found = Found(found.chosen, curve(found.mean), curve(found.drawn))
    if again or abs(warp.k) > NEARLY_STRAIGHT:
        found = search.run(warp.forward(y), found.drawn, found.effects, trust)

    chosen, effects = found.chosen, found.effects
    rest, errors = (found.drawn - effects)[known], chosen.errors_of(found.drawn)[known]
    spread = scale.fit_spread(rest, errors, seen, clock.periods)
    mean, drawn = (
        spread.forward(x - effects, steps) for x in (found.mean, found.drawn)
    )
    return Model(
        values=values,
        unit=unit,
        steps=steps,
        summer_time=summer,
        warp=warp,
        design=chosen.stretch.design,
        ranges=ranges,
        terms=chosen.terms,
        sizes=chosen.sizes(found.drawn),
        size_covariance=chosen.covariance,
        spread=spread,
        mixture=fit_powers(np.diff(drawn), trust, clock.periods, kernels),
        rest=mean,
        drawn=drawn,
    )


@dataclass(frozen=True)
class Found:
    chosen: Selection
    mean: Array  # the series, with its gaps at their mean
    drawn: Array  # and with a random error added there

    @property
    def effects(self) -> Array:
        return self.chosen.sizes(self.drawn) @ self.chosen.X


@dataclass(frozen=True)
class Search:
    steps: np.ndarray
    clock: Clock
    regressors: Array
    kernels: Sequence[Kernel]

    def run(self, z: Array, drawn: Array, effects: Array, trust: Array) -> Found:
        """Fit z less the terms so far, fill its gaps, and seek the terms afresh."""
        clock, known, latest = self.clock, ~np.isnan(z), slice(-ROUGH_HISTORY, None)
        # A year's harmonics could pass for its special days, and draw them less well.
        periods = clock.short_periods if clock.days else clock.periods
        changes = np.diff(drawn - effects)[latest]
        mixture = fit_powers(
            changes, trust[latest], periods, self.kernels, searches=1, polish=False
        )
        a = whitening_filter(mixture.covariance(min(len(z) - 1, ROUGH_ORDER)))
        mean, rest = gaps.draw(z - effects, mixture, a)

        cycle = profiles.fit(rest[known], self.steps[known], clock.short_periods, 0.05)
        height = np.nanmean(z) - np.nanmin(z) or 1
        shapes = {period: shape / height for period, shape in cycle.shapes.items()}
        design = Design(clock, self.regressors, Profile(1.0, shapes))
        stretch = Stretch(self.steps, known, design, of_values(a, len(z)))
        chosen = select(
            rest + effects, rest, stretch, only_regressors=bool(self.kernels)
        )
        return Found(chosen, mean + effects, rest + effects)


def bands_alone(values: Array, penalty: float) -> Mixture:
    """The core's covariance, with no calendar, scale or terms.

    It is not polished, since that halves the power of a steady line.
    """
    steps = window(values)
    y = values[steps]
    drawn, trust = gaps.first_draw(y), trust_in_bridges(y)
    for _ in range(2 if np.isnan(y).any() else 0):
        rough = fit_powers(np.diff(drawn), trust, searches=1, polish=False)
        a = whitening_filter(rough.covariance(min(len(y) - 1, ROUGH_ORDER)))
        drawn = gaps.draw(y, rough, a)[1]
        trust = _trust(steps, steps[~np.isnan(y)])
    return fit_powers(np.diff(drawn), trust, penalty=penalty, polish=False)


def window(values: Array) -> np.ndarray:
    """The latest HISTORY steps that hold over half as many values as the fullest."""
    known = np.flatnonzero(~np.isnan(values))
    held = np.arange(1, len(known) + 1) - np.searchsorted(
        known, known - HISTORY, "right"
    )
    if held.max() < 2:
        raise ValueError(
            f"No two values are within {HISTORY:,} steps of each other; put the series "
            "on a longer step."
        )
    last = np.flatnonzero(held > held.max() / 2)[-1]
    return np.arange(known[last + 1 - held[last]], known[last] + 1)


def _trust(steps: np.ndarray, seen: np.ndarray) -> Array:
    return 1 / (1 + (distance_to(seen, steps[1:]) / DOUBTFUL) ** 2)


def _standardised(regressors: Array, seen: np.ndarray, ranges: Array) -> Array:
    """By their values in the history alone. A constant can show no effect."""
    if not len(regressors):
        return regressors
    centred = regressors - np.median(regressors[:, seen], axis=1, keepdims=True)
    return np.nan_to_num(centred / np.where(ranges > 0, ranges, np.inf)[:, None])
