"""Which terms a series calls for. Each adds a covariance v xxᵀ to the core's.

A term's least-squares size is xᵀΛz / xᵀΛx, and its score is (xᵀΛz)² / xᵀΛx. Every term
has a price for having been searched for. Its v rises from 0 as its score passes that
price, so nothing jumps when a term comes in.
"""

from dataclasses import dataclass

import numpy as np

from .._checks import Array
from .candidates import Candidates, Stretch, offered
from .terms import Term

ALIKE, NEAR_TIE = 0.3, 0.6  # a squared correlation, and a share of the price
MAX_TERMS = 40  # beyond the regressors; this sets only the effort


@dataclass(frozen=True)
class Selection:
    stretch: Stretch
    terms: list[Term]
    X: Array  # a row for each, with straight lines across the gaps
    weighted: Array  # XΛ
    covariance: Array  # of their sizes: (XΛXᵀ + diag(1 / v))⁻¹
    free: Array  # the share of each value's precision that the terms leave

    def sizes(self, z: Array) -> Array:
        return self.covariance @ (self.weighted @ z)

    def errors_of(self, z: Array) -> Array:
        """Each value's error, given all the others and the terms."""
        precision = self.stretch.precision
        return (
            precision.times(z) - self.sizes(z) @ self.weighted
        ) / precision.diagonal()


class Remaining:
    """Every candidate's pull xᵀΛz and norm xᵀΛx, as terms join the covariance."""

    def __init__(self, z: Array, stretch: Stretch, families: list[Candidates]) -> None:
        self.z, self.stretch, self.families = z, stretch, families
        self.pulls = self.overlaps(stretch.precision.times(z))
        self.norms = np.concatenate([family.norms for family in families])
        self.least = 1e-9 * np.abs(self.norms) + 1e-12  # what rounding may leave of one
        self.taken = np.empty((0, len(z)))  # Λ has become Λ − takenᵀ taken
        self.terms: list[Term] = []
        self.rows: list[tuple[Array, Array]] = []  # each one's x, and Λx as it began
        self.variances: list[float] = []

    def overlaps(self, w: Array) -> Array:
        return np.concatenate([family.overlaps(w) for family in self.families])

    def term(self, index: int) -> Term:
        for family in self.families:
            if index < len(family.norms):
                break
            index -= len(family.norms)
        return family.term(index)

    def add(self, term: Term, x: Array, variance: float) -> Array:
        """Sherman and Morrison's update. It returns each candidate's overlap with x."""
        plain = self.stretch.precision.times(x)
        w = plain - (self.taken @ x) @ self.taken
        gain, shared = (
            variance / (1 + variance * max(float(x @ w), 0)),
            self.overlaps(w),
        )
        self.pulls -= gain * (self.z @ w) * shared
        self.norms -= gain * shared**2
        self.taken = np.vstack([self.taken, np.sqrt(gain) * w])
        self.terms.append(term)
        self.rows.append((x, plain))
        self.variances.append(variance)
        return shared

    def selection(self) -> Selection:
        X, XL = np.reshape(self.rows, (-1, 2, len(self.z))).transpose(1, 0, 2).copy()
        sds = np.outer(np.sqrt(self.variances), np.sqrt(self.variances))
        covariance = sds * np.linalg.inv(sds * (X @ XL.T) + np.eye(len(X)))
        free = 1 - np.sum(self.taken**2, axis=0) / self.stretch.precision.diagonal()
        return Selection(self.stretch, self.terms, X, XL, covariance, free.clip(0, 1))


def select(z: Array, rest: Array, stretch: Stretch, only_regressors: bool) -> Selection:
    """Take the most profitable term, add its covariance, and look again."""
    steps, design = stretch.steps, stretch.design
    keys = design.clock.day_keys(steps)
    families = offered(rest, stretch, keys, only_regressors)
    prices = np.concatenate([family.prices for family in families])
    asked = np.concatenate([family.prices * family.caution for family in families])
    remaining = Remaining(z, stretch, families)

    def take(index: int, belief: float) -> Array:
        """It gets the share 1 − (asked / score)³ of its least-squares size."""
        term, odds = remaining.term(index), (scores[index] / asked[index]) ** 3 - 1
        x = stretch.bridge(design.shape(term, steps, keys))
        return remaining.add(term, x, belief * min(odds, 1e9) / norms[index])

    while len(remaining.terms) < MAX_TERMS + 2 * len(design.regressors):
        norms = np.maximum(remaining.norms, remaining.least)
        scores = remaining.pulls**2 / norms
        profits = np.where(scores > asked, scores - prices, -np.inf)
        if not np.isfinite(profits).any():
            break
        best = int(profits.argmax())
        shared = take(best, 1)
        asked[best] = np.inf

        # A like jump that was nearly as good comes too, or a near tie would be a cliff.
        rivals = (shared**2 > ALIKE * norms * norms[best]) & (scores > asked)
        rival = int(np.argmax(np.where(rivals, profits, -np.inf)))
        closeness = 1 - (profits[best] - profits[rival]) / prices[best] / NEAR_TIE
        both = {remaining.term(index).kind for index in (best, rival)}
        if rivals[rival] and closeness > 0 and both <= {"jump", "bend"}:
            take(rival, closeness**6)
    return remaining.selection()
