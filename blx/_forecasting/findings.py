"""Say in words what the default method found, and where it does not fit.

The thresholds here decide only what is said.
"""

import numpy as np

from .._model import jumps, volatility
from .._model.clock import day_name
from .._model.model import Model
from .._timeline.timeline import Timeline
from . import cycles, whiteness

MOST_NAMED = 4  # cycles, days or steps in one remark
# Standard errors, for a term to be named. Many days were tried, and more steps.
CLEAR = {"regressor": 2, "day": 5.5, "jump": 7, "bend": 7}
CURVED = 1.1  # a warp's k: errors at one end three times those at the other
UNEVEN = 3  # times as large at one phase as at another
WANDERS, RETURNS = 2.5, 1.3  # how a change's variance grows over four times the lag
SURPRISING = 2.5  # times the errors' usual size
UNMEASURED = 0.25  # of a cycle; a smaller part can be inferred from the rest
LEAST_TURNS = 2  # cycles' worth of values; fewer may leave that part out by chance


def findings(model: Model, line: Timeline, regressors: list[str]) -> list[str]:
    if model.is_straight:
        shape = "a straight line" if model.warp.span else "constant"
        return [f"The series is {shape}, and is continued exactly."]
    errors = np.sqrt(np.maximum(model.size_covariance.diagonal(), 0))
    clear = np.abs(model.sizes) > errors * [CLEAR[term.kind] for term in model.terms]
    return [
        *_cycles(model, line),
        *_scale(model),
        *_level(model),
        *_regressors(model, clear, regressors),
        *_days(model, clear),
        *_jumps(model, clear, line),
        *_unmeasured(model, line),
        *_checks(model, line),
    ]


def _cycles(model: Model, line: Timeline) -> list[str]:
    found = cycles.found(model)
    if not (spans := list(dict.fromkeys(map(line.span, found)))[:MOST_NAMED]):
        return []
    subject = "cycle lasts" if len(spans) == 1 else "cycles last"
    return [f"Its strongest {subject} {_listed(spans)}."] + [
        f"It has a {name} cycle." for name, p in line.cycles.items() if p in found
    ]


def _scale(model: Model) -> list[str]:
    k, remarks = model.warp.k, []
    if k > CURVED:
        remarks.append(
            "Its swings grow with its level, so it is modelled on a curved scale, such "
            "as square roots or logarithms give."
        )
    if k < -CURVED:
        remarks.append(
            "Its swings shrink as its level rises, so it is modelled on a curved scale."
        )
    if np.ptp(model.spread.log_spread.at(model.steps)) > np.log(UNEVEN):
        remarks.append("Its swings are much larger at some points of its cycle.")
    if model.summer_time.chance > 0.5:
        remarks.append("Its cycle is taken to keep the local clock when that changes.")
    return remarks


def _level(model: Model) -> list[str]:
    """Over four times the lag, a walk's changes have four times the variance."""
    names = [part.name for part in model.mixture.parts]
    if "given" in names:
        kernels = ["kernel", "kernels"][names.count("given") > 1]
        share = model.mixture.covariance(1, np.array(names) == "given")[0]
        share /= model.mixture.covariance(1)[0]
        return [
            f"The given {kernels} can explain {share:.0%} of the variance of its "
            "changes; the rest is taken as noise."
        ]
    if not (lag := len(model.steps) // 24):
        return []

    def variance_over(lag: int, *kept: str) -> float:
        c = model.mixture.covariance(lag, np.isin(names, kept))
        return float(2 * np.arange(lag, 0, -1) @ c - lag * c[0])

    near = variance_over(lag, "noise", "random walk", "slow", "slope", "swing")
    far = variance_over(4 * lag, "noise", "random walk", "slow", "slope", "swing")
    if far > WANDERS * near and lag > 1:
        return ["The series wanders: it does not return to a level."]
    moved = any(t.kind in ("jump", "bend") and t.length == np.inf for t in model.terms)
    if far + variance_over(4 * lag, "drift") < RETURNS * near and not moved:
        return ["The series returns to a level."]
    return []


def _regressors(model: Model, clear: np.ndarray, names: list[str]) -> list[str]:
    remarks = []
    for n, name in enumerate(names):
        own = model.of_kind("regressor") & np.equal([t.which for t in model.terms], n)
        if not (own & clear).any():
            remarks.append(f"The regressor {name!r} has no clear effect of its own.")
            continue
        effect = model.sizes[own].sum() * model.gain / model.ranges[n] * model.unit
        scales = any(t.scales for t, o in zip(model.terms, own, strict=True) if o)
        varies = scales or abs(model.warp.k) > CURVED
        remarks.append(
            f"Each unit of {name!r} adds {effect:.3g}{' as a rule' * varies}."
        )
    return remarks


def _days(model: Model, clear: np.ndarray) -> list[str]:
    keys = [model.terms[n].which for n in np.flatnonzero(clear & model.of_kind("day"))]
    names = list(dict.fromkeys(map(day_name, keys)))
    return [f"It differs on {_listed(names)}."] if names else []


def _jumps(model: Model, clear: np.ndarray, line: Timeline) -> list[str]:
    steps: dict[int, str] = {}
    remarks: list[str] = []
    for n in np.flatnonzero(clear):
        term, way = model.terms[n], "up" if model.sizes[n] > 0 else "down"
        if term.kind == "jump" and term.length == np.inf:
            steps[term.which] = f"{way} at {line.name_of(term.which)}"
        elif term.kind == "bend" and not remarks:
            remarks.append(
                f"Its trend turned {way} at about {line.name_of(term.which)}."
            )
    if not steps:
        return remarks
    level = (model.sizes * model.of_kind("jump")) @ model.matrix(model.steps)
    sizes, chances = jumps.passing(level, len(level))
    latest = np.diff(level)[max(steps) - model.steps[1]]
    outlook = "The latest level is continued."
    if sizes @ chances[:, -1] * np.sign(latest) > abs(latest) / 2:
        outlook = "Such jumps have passed before, so the latest is expected to."
    named = [steps[step] for step in sorted(steps, reverse=True)]
    return [*remarks, f"Its level stepped {_listed(named)}. {outlook}"]


def _unmeasured(model: Model, line: Timeline) -> list[str]:
    """No residual can show an error in a part of a cycle that is always missing."""
    for name, period in sorted(line.cycles.items(), key=lambda cycle: cycle[1]):
        if period % 1 or len(model.known) < LEAST_TURNS * period:
            continue
        seen = np.count_nonzero(np.bincount(model.known % int(period)))
        if seen <= (1 - UNMEASURED) * period:
            return [
                f"Only {seen:,} of the {period:,.0f} steps of the {name} cycle were "
                "ever measured. At the others, the intervals may be too narrow."
            ]
    return []


def _checks(model: Model, line: Timeline) -> list[str]:
    remarks, steps = [], model.error_steps
    means, chances = volatility.recent_sizes(volatility.relative(model.errors))
    likeliest = chances[:, -1].argmax()
    length, size = volatility.MEMORIES[likeliest], means[likeliest, -1]
    if chances[:, -1].sum() > 0.9 and size > SURPRISING and length < len(steps):
        remarks.append(
            f"From about {line.name_of(steps[-length])}, its innovations (one-step "
            f"errors) are {size:,.0f} times their usual size, so the intervals are "
            "widened."
        )
    errors = np.full(len(model.steps), np.nan)
    errors[steps - model.steps[0]] = model.errors
    # Beside exact terms, what is left is only rounding.
    audible = np.abs(np.diff(model.drawn)).mean() > 1e-4
    if audible and (lag := whiteness.worst_lag(errors, line.cycles.values())):
        remarks.append(
            "Its residuals are not white noise: the model has missed some "
            f"autocorrelation, most at lag {lag}. Look at them before trusting the "
            "intervals."
        )
    return remarks


def _listed(items: list[str]) -> str:
    if len(items) > MOST_NAMED:
        items = [*items[:MOST_NAMED], f"{len(items) - MOST_NAMED} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), items[-1]]))
