"""The powers pₖ at which Σₖ pₖ bₖ(τ) best explains a series.

For both likelihoods, the slope along pₖ is one positive sum less another: what the data
show of part k, less what the model expects them to show.
"""

from collections.abc import Callable

import numpy as np

from .._checks import Array
from .periodogram import FLOOR
from .toeplitz import Precision, whitening_filter

REACH = 2  # further than this, the prior pulls no harder, so a part can vanish
MOMENTUM = 0.7  # the share of each step that is carried into the next

Slopes = Callable[[Array], tuple[Array, Array]]  # from the powers to those two sums


def whittle(measured: Array, shapes: Array, weight: float) -> Slopes:
    """log L = −weight Σ (log S + I / S), where S = Σ pₖ Bₖ and Bₖ is a row of shapes.

    Its slope is weight × (Σ Bₖ I / S² − Σ Bₖ / S). It is quick, but approximate.
    """

    def slopes(powers: Array) -> tuple[Array, Array]:
        inverse = 1 / (powers @ shapes + FLOOR)
        return weight * (shapes @ (measured * inverse**2)), weight * (shapes @ inverse)

    return slopes


def exact(x: Array, covariances: Array) -> Slopes:
    """log L = −(log det C + xᵀΛx) / 2, where C = Σ pₖ Bₖ and Λ is its inverse.

    Its slope is (xᵀΛ Bₖ Λx − trace ΛBₖ) / 2. Each Bₖ holds bₖ(τ) on its diagonals ±τ,
    so both terms are sums over lags.
    """
    lag_zero = np.arange(len(x)) == 0

    def slopes(powers: Array) -> tuple[Array, Array]:
        c = powers @ covariances + FLOOR * lag_zero
        precision = Precision(whitening_filter(c), len(x))
        weights = np.fft.rfft(precision.times(x), precision.size)
        products = np.fft.irfft(np.abs(weights) ** 2)[: len(x)]
        by_lag = np.array([products, precision.diagonal_sums()]) / (1 + lag_zero)
        observed, expected = np.maximum(by_lag @ covariances.T, FLOOR)
        return observed, expected

    return slopes


def climb(slopes: Slopes, logs: Array, prior: Array, sd: Array, rounds: int) -> Array:
    """Move the log powers towards the top of the likelihood times a prior.

    The data alone would multiply each power by observed / expected. Each round weighs
    that against the prior, by their precisions.
    """
    step = np.zeros(len(logs))
    for _ in range(rounds):
        trial = logs + MOMENTUM * step
        observed, expected = slopes(np.exp(trial))
        evidence = np.exp(trial) * expected * sd**2
        to_prior = REACH * np.tanh((prior - trial) / REACH)
        pull = (evidence * np.log(observed / expected) + to_prior) / (evidence + 1)
        step = np.clip(MOMENTUM * step + pull, -2, 2)
        logs = logs + step
    return logs
