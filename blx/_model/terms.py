"""Things of a known shape x and an unknown size: regressors, special days and jumps."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from .._checks import Array
from .clock import Clock
from .profiles import Profile

Kind = Literal["regressor", "day", "jump", "bend"]


@dataclass(frozen=True)
class Term:
    kind: Kind
    which: int  # the regressor's row, the day's key, or the first step
    length: float = math.inf  # of a jump; an endless one is a step in the level
    scales: bool = False  # its effect is in proportion to the cycle's height


@dataclass(frozen=True)
class Design:
    """All that is needed to draw any term at any step."""

    clock: Clock
    regressors: Array  # a row each, of unit range, for as many steps as are known
    height: Profile  # of the usual cycle over the lowest value, with a mean of 1

    def shape(self, term: Term, steps: np.ndarray, keys: np.ndarray) -> Array:
        if term.kind == "regressor":
            x = self.regressors[term.which].take(steps, mode="clip")
        elif term.kind == "day":
            x = (keys == term.which).any(axis=0)
        elif term.kind == "jump":
            x = (term.which <= steps) & (steps < term.which + term.length)
        else:
            x = np.maximum(steps - term.which + 1, 0)
        return x * (self.height.at(steps) if term.scales else 1.0)

    def matrix(self, terms: Sequence[Term], steps: np.ndarray) -> Array:
        """X, with a row for each term."""
        any_days = any(term.kind == "day" for term in terms)
        keys = self.clock.day_keys(steps) if any_days else np.empty(0)
        rows = [self.shape(term, steps, keys) for term in terms]
        return np.reshape(rows, (len(terms), len(steps)))
