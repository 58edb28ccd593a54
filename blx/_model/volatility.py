"""The size of the next one-step error, from the sizes of those before it.

It is a weighted sum of guesses: the usual size, the means of the latest few, and the
size since it last changed. The weights are fitted as the core fits its powers.
"""

import numpy as np
from scipy.special import gammaln

from .._checks import Array
from ..core.likelihood import climb, whittle
from .profiles import TINY

MEMORIES = 2 ** np.arange(2, 11)  # in steps
CHANGES_EVERY = 2000  # steps, before the errors are seen
LASTS = 20  # times as long as it has so far: when a changed size is half forgotten
RECENT = 3000  # errors, which are plenty to fit the weights to


def recent_sizes(x: Array) -> tuple[Array, Array]:
    """For each memory and step: x's mean so far back, and the chance that it is new.

    Sizes are taken as exponential with a mean of 1. A new mean has a prior worth one
    size, so m sizes that total s have the odds m! eˢ / (1 + s)ᵐ⁺¹ of being new.
    """
    totals, t = np.r_[0, np.cumsum(x)], np.arange(len(x) + 1)
    m = np.minimum(t, MEMORIES[:, None])
    s = totals - totals[t - m]
    log_factorials = gammaln(1 + np.arange(MEMORIES[-1] + 1))
    log_odds = log_factorials[m] + s - (1 + m) * np.log1p(s)
    log_odds += np.log(np.maximum(m, 1) / CHANGES_EVERY)
    top = np.maximum(log_odds.max(axis=0), 0)
    odds = np.exp(log_odds - top)
    return (1 + s) / (1 + m), odds / (odds.sum(axis=0) + np.exp(-top))


def relative(errors: Array) -> Array:
    return np.abs(errors) / (np.abs(errors).mean() + TINY) + 1e-3


def expected(errors: Array, horizon: int) -> Array:
    """Each error's expected size before it came, and the next ones', over the usual."""
    x, ahead = relative(errors), np.arange(1, horizon + 1)
    means, chances = recent_sizes(x)
    change = chances * (means - 1)
    lasting = 1 / (1 + (ahead - 1) / (LASTS * MEMORIES[:, None]))
    since_change = 1 + np.r_[change.sum(axis=0)[:-1], change[:, -1] @ lasting]
    # The farther ahead, the longer the memory.
    reach = np.log(np.maximum(MEMORIES[:, None], ahead))
    running = np.c_[means[:, :-1], np.interp(reach, np.log(MEMORIES), means[:, -1])]

    guesses = np.vstack([since_change, np.ones(len(since_change)), running[::2]])
    prior = np.r_[0, -2.5, np.full(len(guesses) - 2, -3.0)]
    latest = slice(max(0, len(x) - RECENT), len(x))
    # A Gaussian's size says half as much again as an exponential's.
    slopes = whittle(x[latest], guesses[:, latest].copy(), weight=1.5)
    weights = np.exp(climb(slopes, prior, prior, np.full(len(prior), 2.0), rounds=15))
    return weights @ guesses / weights.sum()
