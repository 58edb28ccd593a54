"""Offer the parts, and let the data give each its power."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from .._checks import Array
from .kernels import WHITE, Band, Kernel, Part, broad_parts
from .likelihood import climb, exact, whittle
from .peaks import cycle_parts, measured_cycle_parts, peak_parts
from .periodogram import FLOOR, Periodogram

PRIOR_MEAN, PRIOR_SD = -3.0, 3.5  # of a log power, about the periodogram's own guess
WALK_PRICE, SHORT = 4, 60  # log likelihood, for each factor of e in length beyond this
RESOLVED = 8  # bins: a narrower band may be hiding a line
# These set only the effort. The exact likelihood matters less as the series grows.
SEARCHES, ROUNDS, EXACT_ROUNDS, EXACT_STEPS = 4, 10, 5, 4000


@dataclass(frozen=True)
class Mixture:
    """c(τ) = Σₖ pₖ bₖ(τ): the covariance of a series' changes."""

    parts: list[Part]
    powers: Array
    table: Array  # each part's bₖ(τ), at the lags that the series had
    floor: float

    def covariance(self, count: int, shares: np.ndarray | float = 1) -> Array:
        """At so many lags. ``shares`` can leave parts out."""
        powers = shares * self.powers
        if count <= self.table.shape[1]:
            c = powers @ self.table[:, :count]
        else:
            c = np.zeros(count)
            for power, part in zip(powers, self.parts, strict=True):
                c += power * part.of_changes(count)
        c[0] += self.floor
        return c


class Search:
    """The parts offered so far for x, whose mean square is 1, and their log powers."""

    def __init__(self, x: Array, trust: Array | float) -> None:
        self.periodogram = Periodogram(x, trust, per_bin=2)
        self.parts: list[Part] = []
        self.table = np.empty((0, len(x)))
        self.shapes = np.empty((0, len(self.periodogram.values)))
        self.prior = self.sd = self.logs = np.empty(0)

    def offer(self, parts: Iterable[Part], rounds: int = ROUNDS) -> bool:
        """Add any parts, and climb on. Say whether there were any."""
        measured, n = self.periodogram.values, self.periodogram.n
        if new := list(parts):
            table = np.array([part.of_changes(n) for part in new])
            shapes = self.periodogram.expected(table)
            # The prior's guess: the power that would fit if this part were alone.
            alone = np.minimum(
                shapes @ measured / np.sum(shapes**2, 1), 1 / table[:, 0]
            )
            beliefs = np.array([part.belief for part in new])
            prior = np.log(alone * beliefs**2) + PRIOR_MEAN + [p.log_odds for p in new]

            self.parts += new
            self.table, self.shapes = (
                np.r_[self.table, table],
                np.r_[self.shapes, shapes],
            )
            self.logs, self.prior = np.r_[self.logs, prior], np.r_[self.prior, prior]
            self.sd = np.r_[self.sd, PRIOR_SD * beliefs]
        slopes = whittle(measured, self.shapes, self.periodogram.weight)
        self.logs = climb(slopes, self.logs, self.prior, self.sd, rounds)
        return bool(new)

    def doubt(self) -> float:
        """How far to fall back on a plain random walk, which is hard to beat.

        That is wholly, unless the parts gain more log likelihood than a price, and not
        at all once they gain three times as much. A longer series is offered more
        parts, so its price is higher; a short one has none.
        """
        measured, n = self.periodogram.values, self.periodogram.n
        spectrum = np.exp(self.logs) @ self.shapes + FLOOR
        losses = np.log(spectrum / measured.mean()) + measured / spectrum - 1
        gain, price = (
            -self.periodogram.weight * losses.sum(),
            WALK_PRICE * np.log(n / SHORT),
        )
        return (
            float(np.interp(gain, [price, 3 * price], [min(price, 1), 0]))
            if n > SHORT
            else 0
        )

    def covariance(self, shares: list[float] | float = 1) -> Array:
        return (np.exp(self.logs) * shares) @ self.table


def fit_powers(
    changes: Array,
    trust: Array | float = 1,
    periods: Sequence[float] = (),
    kernels: Sequence[Kernel] = (),
    *,
    penalty: float = 0,
    searches: int = SEARCHES,
    polish: bool = True,
) -> Mixture:
    """The covariance of these changes, from the given kernels or the built-in bands.

    Peaks are sought ``searches`` times, and ``penalty`` adds to their price. Whittle's
    likelihood finds the powers. To ``polish`` them for a forecast, the exact one moves
    them on, and they fall back on a random walk if they gain too little.
    """
    n, unit = len(changes), float(np.mean(changes**2)) or 1.0
    x = changes / np.sqrt(unit)
    search = Search(x, trust)
    if kernels:
        search.offer(
            [Part("noise", WHITE), *(Part("given", k) for k in kernels)], 4 * ROUNDS
        )
    else:
        cycles = [part for p in periods for part in cycle_parts(n, p, periods)]
        search.offer([*broad_parts(n), *cycles], 2 * ROUNDS)

        fine = Periodogram(x, trust, per_bin=4)
        rest = search.covariance([part.name != "cycle" for part in search.parts])
        search.offer(
            part
            for p in periods
            for part in measured_cycle_parts(fine, rest, p, periods)
        )

        rest = search.covariance([resolved(part, n) for part in search.parts])
        found = True
        for _ in range(searches):
            # The climb goes on either way, or a peak of no belief would make a cliff.
            found = search.offer(peak_parts(fine, rest, penalty) if found else [])
            rest = search.covariance()

    rounds = min(EXACT_ROUNDS, EXACT_STEPS // n) if polish else 0
    logs = climb(exact(x, search.table), search.logs, search.prior, search.sd, rounds)
    powers = np.exp(logs)
    if polish and not kernels:
        walk = np.array([part.name == "random walk" for part in search.parts])
        powers += search.doubt() * (walk - powers)
    return Mixture(search.parts, unit * powers, search.table, unit * FLOOR)


def resolved(part: Part, n: int) -> float:
    """How far a part is background to a peak: a band of few bins hardly is."""
    if part.name not in ("swing", "slow") or not isinstance(part.kernel, Band):
        return 1
    bins = part.kernel.width * n / (2 * np.pi)
    return float(-np.expm1(-((bins / RESOLVED) ** 2)))
