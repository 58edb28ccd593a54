"""A model's parts, in the series' own units: each group of kernels' conditional mean.

If z is a sum of independent parts, the mean of the one with covariance B is BΛz.
"""

import numpy as np

from .._checks import Array, scaling
from ..core.conditioning import of_values
from ..core.kernels import Band, Comb, Part
from ..core.toeplitz import fft_size, whitening_filter
from .model import HISTORY, Model

LONG_YEAR = 300  # steps: a year of days has more
NAMES = {"yearly": "year", "monthly": "month", "weekly": "week", "daily": "day"}
NEAR, HARMONICS = 0.3, 24  # a line within so many bins of one of these is the cycle's


def cycle_names(model: Model) -> dict[float, str]:
    """By period. The shortest is plain "cycle", unless it is a year of days."""
    cycles = sorted(model.design.clock.cycles.items(), key=lambda cycle: cycle[1])
    names = {p: NAMES[name] for name, p in cycles if p < len(model.steps) - 1}
    for period, name in list(names.items())[:1]:
        names[period] = name if name == "year" and period > LONG_YEAR else "cycle"
    return names


def group_of(part: Part, model: Model) -> str:
    names, kernel = cycle_names(model), part.kernel
    if isinstance(kernel, Comb):
        return names[kernel.period]
    if isinstance(kernel, Band) and part.name == "peak":
        bin_ = 2 * np.pi / len(model.steps)
        for period, name in names.items():
            harmonics = 2 * np.pi * np.arange(1, HARMONICS + 1) / period
            near = np.abs(harmonics - kernel.centre).min() < NEAR * bin_
            if near and kernel.width < 1.5 * bin_:
                return name
    return "level" if part.integrated else "bands"


def of(model: Model, horizon: int = 0) -> dict[str, Array]:
    """At every step, and so many more, where they add up to the forecast."""
    steps = np.arange(len(model.values) + horizon)
    X = model.matrix(steps)
    rest = model.rest_at(steps, X)
    if horizon:
        ahead = steps[-horizon:]
        median = model.forecast(ahead)(0.5)
        rest[ahead] = model.spread.forward(median - model.sizes @ X[:, ahead], ahead)

    def effect(*kinds: str) -> Array:
        return (model.sizes * [term.kind in kinds for term in model.terms]) @ X

    rest = model.completed(rest, steps)
    means = _stationary_means(model, rest)
    parts = {"level": rest - sum(means.values()) + effect("jump", "bend")}
    parts |= {name: means[name] for name in reversed(cycle_names(model).values())}
    if model.of_kind("day").any():
        parts["special days"] = effect("day")
    if len(model.design.regressors):
        parts["regressors"] = effect("regressor")
    if len(means) > 1:  # the spread by phase belongs to the shortest cycle
        smooth, shortest = (
            rest - means["bands"],
            next(iter(cycle_names(model).values())),
        )
        parts[shortest] += model.spread.inverse(smooth, steps) - smooth

    # The warp is curved, so each part is what it adds to those before it.
    totals = [model.warp.inverse(w) for w in np.cumsum(list(parts.values()), axis=0)]
    added = dict(zip(parts, np.diff(totals, axis=0, prepend=0), strict=True))
    if "cycle" in added:
        added["cycle"] += model.summer_time.at(steps)
    y = model.values
    if horizon:
        y = np.r_[y, model.in_own_units(median, ahead) / model.unit]
    added["bands"] = y - sum(added.values())
    return {name: scaling.restore(part, model.unit) for name, part in added.items()}


def _stationary_means(model: Model, rest: Array) -> dict[str, Array]:
    """A long series is taken in stretches that overlap, from the latest."""
    n, mixture = min(len(rest), HISTORY + 2000), model.mixture
    precision = of_values(whitening_filter(mixture.covariance(n - 1)), n)
    kernels = {name: np.zeros(n) for name in ("bands", *cycle_names(model).values())}
    for part, power in zip(mixture.parts, mixture.powers, strict=True):
        if not part.integrated:
            kernels[group_of(part, model)] += power * part.kernel(
                np.arange(n, dtype=float)
            )

    size, means = fft_size(2 * n), {name: np.empty(len(rest)) for name in kernels}
    spectra = {
        name: 2 * np.fft.rfft(b, size).real - b[0] for name, b in kernels.items()
    }
    unfilled = len(rest)
    while unfilled:
        start = max(0, min(unfilled + n // 4, len(rest)) - n)
        stretch, first = rest[start : start + n], start and start + n // 4
        weights = np.fft.rfft(precision.times(stretch - stretch[-1]), size)
        for name, spectrum in spectra.items():
            mean = np.fft.irfft(spectrum * weights)
            means[name][first:unfilled] = mean[first - start : unfilled - start]
        unfilled = first
    return means
