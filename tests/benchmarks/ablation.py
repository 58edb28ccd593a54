"""What each part of the default method earns: the loss without it, over the loss."""

from functools import partial
from unittest import mock

import numpy as np
from scipy.stats import gmean
from threadpoolctl import threadpool_limits

from blx._model import candidates, intervals, jumps, scale, volatility
from blx._model.profiles import Profile
from blx.core import powers

from . import trials, worlds
from .report import publish

EVERY = 2  # of the cases


def nothing(*_):
    return []


def no_spread(*_):
    return scale.Spread(Profile(0.0, {}), Profile(0.0, {}))


def always_lasts(level, horizon):
    return np.zeros(0), np.zeros((0, horizon))


def steady(errors, horizon):
    return np.ones(len(errors) + horizon)


def student(sd, past, independent, n):
    return intervals.StudentT(0 * sd, sd * np.sqrt(1 + intervals.FITTED / n), n / 2)


without = mock.patch.object
PARTS = {
    "The search for peaks": partial(without, powers, "peak_parts", nothing),
    "The calendar's cycles": partial(
        mock.patch.multiple, powers, cycle_parts=nothing, measured_cycle_parts=nothing
    ),
    "The exact likelihood": partial(without, powers, "EXACT_ROUNDS", 0),
    "The warp": partial(without, scale, "fit_warp", lambda *_: 0.0),
    "The spread by phase": partial(without, scale, "fit_spread", no_spread),
    "Jumps and bends": partial(without, candidates, "_jumps", nothing),
    "The chance that a jump passes": partial(without, jumps, "passing", always_lasts),
    "Special days": partial(without, candidates, "_days", nothing),
    "Volatility": partial(without, volatility, "expected", steady),
    "Quantiles of past errors": partial(without, intervals, "of_errors", student),
}


def losses(cases):
    return np.array(
        [
            sum(trials.score(*case)[0] for case in each[::EVERY])
            for each in cases.values()
        ]
    )


def main():
    sets = {"Worlds": worlds.cases(seed=2), "Design series": trials.cases("design")}
    whole, rows = {name: losses(cases) for name, cases in sets.items()}, []
    for part, patch in PARTS.items():
        with patch():
            ratios = {name: losses(cases) / whole[name] for name, cases in sets.items()}
        every = np.concatenate(list(ratios.values()))
        most = [name for cases in sets.values() for name in cases][every.argmax()]
        rows.append(
            {"Part": part}
            | {name: f"{gmean(ratio):.3f}" for name, ratio in ratios.items()}
            | {"Where it earns most": f"{every.max():.2f} (`{most}`)"}
        )
    publish("ablation", rows)


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
