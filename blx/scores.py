"""Summaries of a backtest: how large the errors are, and whether a lead is real."""

import math
import re
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.fft import dct, irfft, rfft
from scipy.special import stdtr, stdtrit

from . import _checks
from ._checks import Array, scaling
from ._forecasting.cleaning import clean
from ._timeline.timeline import timeline

__all__ = ["Comparison", "compare", "errors", "intervals", "verdict"]

LUCK = 0.05  # a p-value from here up could be luck; intervals hold the other 95%
AS_WELL = 0.98  # a rival that is beaten by under 2% did as well, for any practical end
SAME = 5e-4  # a smaller difference would be printed as 0.0%
SEASONAL = "seasonal-naive"
MEMORIES_PER_COSINE = 3  # with fewer, persistent errors raise too many false alarms


def errors(
    results: pd.DataFrame, series: pd.Series | ArrayLike, *, by_horizon: bool = False
) -> pd.DataFrame:
    """Return each method's MAE, RMSE and MASE from a :func:`blx.backtest` of a series.

    MASE divides each error by the series' mean absolute change from one value to
    the next, up to that forecast's origin.

    Examples
    --------
    >>> ramp = np.arange(30.0)
    >>> results = blx.backtest(ramp, 2, methods="last")
    >>> blx.scores.errors(results, ramp, by_horizon=True)["MASE"].tolist()
    [1.0, 2.0]
    """
    line = timeline(series, results.attrs.get("missing"), results.attrs.get("freq"))
    values = pd.Series(clean(line).measured[line.rows], line.row_labels)
    results, unit = _rescaled(results)
    own_unit = scaling.unit_of(values)
    means = (values / own_unit).dropna().diff().abs().expanding().mean()
    means = means[~means.index.duplicated()]  # the hour when clocks go back
    scale = means.reindex(results["origin"]).to_numpy()
    miss = (results["forecast"] - results["actual"]).abs()
    ratio = miss / np.where(scale > 0, scale, np.nan) * (unit / own_unit)
    table = results.assign(MAE=miss, RMSE=miss**2, MASE=ratio)
    groups = table.groupby(["method", "h"] if by_horizon else "method", sort=False)
    means = groups[["MAE", "RMSE", "MASE"]].mean()
    return means.assign(
        MAE=scaling.restore(means["MAE"], unit),
        RMSE=scaling.restore(np.sqrt(means["RMSE"]), unit),
    )


def intervals(results: pd.DataFrame, *, by_horizon: bool = False) -> pd.DataFrame:
    """Return how well each method's intervals held, in a backtest with ``levels``.

    ``below80`` and ``above80`` are the shares of outcomes on each side of the 80%
    interval, and should each be near 0.1. ``pinball`` is the mean, over the median and
    the intervals' ends, of max(p × error, (p − 1) × error), where p is the share of
    outcomes that should lie below that column. It is in the data's units, and the true
    quantiles make it least. A method with no intervals gets NaN.

    Examples
    --------
    >>> noise = np.random.default_rng(0).normal(size=400)
    >>> results = blx.backtest(noise, 5, methods="mean", step=5, levels=[80])
    >>> blx.scores.intervals(results).round(1).loc["mean"].to_dict()
    {'below80': 0.1, 'above80': 0.1, 'pinball': 0.3}
    """
    levels = [name[2:] for name in results if re.fullmatch(r"lo[\d.]+", str(name))]
    if not levels:
        raise ValueError("results has no intervals; give blx.backtest levels=(80, 95).")
    shares = {"forecast": 0.5}
    for level in levels:
        shares |= {f"lo{level}": 0.5 - float(level) / 200}
        shares |= {f"hi{level}": 0.5 + float(level) / 200}
    unit = scaling.unit_of(results[[*shares, "actual"]])
    misses = (results[list(shares)] / unit).rsub(results["actual"] / unit, axis=0)
    table = results[["method", "h"]].copy()
    for level in levels:
        table[f"below{level}"] = np.sign(-misses[f"lo{level}"]).clip(lower=0)
        table[f"above{level}"] = np.sign(misses[f"hi{level}"]).clip(lower=0)
    p = np.array(list(shares.values()))
    table["pinball"] = np.maximum(p * misses, (p - 1) * misses).mean(
        axis=1, skipna=False
    )
    means = table.groupby(
        ["method", "h"] if by_horizon else "method", sort=False
    ).mean()
    means = means.drop(columns="h", errors="ignore")
    return means.assign(pinball=scaling.restore(means["pinball"], unit))


def _rescaled(results: pd.DataFrame) -> tuple[pd.DataFrame, float]:
    """The results in a unit in which their errors can be squared, and that unit."""
    columns = {name: results[name].to_numpy(float) for name in ("forecast", "actual")}
    unit = scaling.unit_of(list(columns.values()))
    return results.assign(**{name: z / unit for name, z in columns.items()}), unit


class _Pair(NamedTuple):
    ratio: float
    p_value: float


class Comparison(_Pair):
    """One method against another, over the forecasts that both made.

    It unpacks as ``ratio, p_value``. The rest are read by name.

    Attributes
    ----------
    ratio
        The method's MAE over the baseline's: under 1 is better.
    p_value
        The chance of so large a difference, either way, between equally good methods.
    gap
        The difference: the method's MAE less the baseline's, in the data's units.
    interval
        The low and high ends of a 95% confidence interval for that difference. It
        leaves out zero exactly when the p-value is under 0.05.
    """

    gap: float = math.nan
    interval: tuple[float, float] = (-math.inf, math.inf)


def compare(
    results: pd.DataFrame, method: str, baseline: str, *, step: int = 1
) -> Comparison:
    """Test two methods' absolute errors against each other (Diebold–Mariano).

    Neighbouring forecasts share their luck, so the standard error of the mean
    difference is measured from the differences' lowest frequencies. Give the backtest's
    ``step``; the default assumes the most overlap.

    Examples
    --------
    >>> noise = np.random.default_rng(0).normal(size=500)
    >>> results = blx.backtest(noise, 3, methods=["mean", "last"])
    >>> ratio, p_value = test = blx.scores.compare(results, "mean", "last")
    >>> ratio < 0.8, p_value < 0.001
    (True, True)
    >>> low, high = test.interval
    >>> low < test.gap < high < 0
    True
    """
    results, unit = _rescaled(results)
    test = _test(_misses(results, method, baseline), method, baseline, step)
    gap, low, high = scaling.restore([test.gap, *test.interval], unit).tolist()
    test.gap, test.interval = gap, (low, high)
    return test


def verdict(results: pd.DataFrame, method: str = "bands", *, step: int = 1) -> str:
    """Say whether a method beats the last value, and whether that is worth much.

    ``results`` must include the method ``"last"``. A difference counts when its p-value
    from :func:`compare` is under 0.05, and its confidence interval is given as a share
    of the last value's error. The verdict also names any method in ``results`` that is
    better.

    A cycle is enough to beat the last value. So if ``results`` has the method
    ``"seasonal-naive"``, and that beats the last value, the forecast is judged against
    it as well.

    Pure noise is enough to beat the last value. So a lead is tested against a
    constant too: the plain mean, and then the median, of the values that were scored.
    One that comes within 2% is said to do as well. Hindsight favours them a little,
    which makes the verdict cautious.

    Examples
    --------
    >>> results = blx.backtest(np.full(40, 5.0), 3)
    >>> blx.scores.verdict(results)
    'The forecast was no better than the last value: their errors were the same.'
    >>> noise = np.random.default_rng(0).normal(size=500)
    >>> results = blx.backtest(noise, 1, methods=["climatology", "last"])
    >>> "the plain mean did as well" in blx.scores.verdict(results, "climatology")
    True
    """
    results, _ = _rescaled(results)
    misses = _misses(results, method, "last")
    test = _test(misses, method, "last", step)
    sentences = [_against("the last value", test)]
    won = test.ratio < 1 - SAME and test.p_value < LUCK
    if won or test.ratio < AS_WELL:
        sentences.append(_against_a_level(results, method, step, won))
    best, judged = misses.mean().idxmin(), [method, "last"]
    seasonal = method != SEASONAL and SEASONAL in misses
    if seasonal and _test(misses, SEASONAL, "last", step).ratio < AS_WELL:
        judged.append(SEASONAL)
        test = _test(misses, method, SEASONAL, step)
        sentences.append(_against("the seasonal naive", test))
    if best not in judged:
        ratio, p_value = _test(misses, best, method, step)
        if p_value < LUCK and ratio < 1:
            sentences.append(
                f"The method “{best}” was clearly better, by {1 - ratio:.1%}."
            )
    return " ".join(filter(None, sentences))


def _misses(results: pd.DataFrame, *needed: str) -> pd.DataFrame:
    """Absolute errors: a column for each method, a row for each origin and step."""
    actual = results["actual"].to_numpy(float)
    miss = np.abs(results["forecast"].to_numpy(float) - actual)
    miss[miss < 1e-12 * results["actual"].abs().max()] = 0  # rounding is no error
    labels = [results[name] for name in ("origin", "h", "method")]
    misses = pd.Series(miss, labels).unstack()
    for name in needed:
        if name not in misses:
            raise ValueError(
                f"results has no method {name!r}; choose from {', '.join(misses)}."
            )
    return misses


def _test(misses: pd.DataFrame, method: str, baseline: str, step: int) -> Comparison:
    step = _checks.whole("step", step)
    pair = np.array([misses[method], misses[baseline]])
    shared = ~np.isnan(pair).any(axis=0)
    if not shared.any():
        raise ValueError(
            f"{method!r} and {baseline!r} have no forecast in common; run them in one "
            "backtest."
        )
    pair, labels = pair[:, shared], misses.index[shared]
    ours, theirs = map(float, pair.mean(axis=1))
    gap = 0.0 if math.isclose(ours, theirs) else ours - theirs
    ratio = 1.0 if gap == 0 else ours / theirs if theirs else math.inf

    # An origin weighs as many forecasts as it has, as it does in the MAE.
    origin, _ = pd.factorize(labels.get_level_values("origin"))
    swings = np.bincount(origin, pair[0] - pair[1] - gap) / np.bincount(origin).mean()
    overlap = math.ceil(labels.get_level_values("h").max() / step)
    error, freedom = _standard_error(swings, overlap)
    statistic = abs(gap) / error if error else math.inf if gap else 0.0
    margin = error * float(stdtrit(freedom, 1 - LUCK / 2))

    result = Comparison(ratio, float(2 * stdtr(freedom, -statistic)))
    result.gap, result.interval = gap, (gap - margin, gap + margin)
    return result


def _standard_error(swings: Array, overlap: int) -> tuple[float, int]:
    """The standard error of a series' mean, and its degrees of freedom.

    The mean is the series' cosine of frequency zero, so it varies as much as the next
    few cosines do, provided that they are slow beside the series' memory. This and the
    rule 0.4 n^(2/3) are from Lazarus, Lewis, Stock and Watson (2018).
    """
    n = len(swings)
    if n < 2:
        return math.inf, 1
    memory = max(_memory(swings), overlap)
    most = min(0.4 * n ** (2 / 3), n / (MEMORIES_PER_COSINE * memory))
    # One cosine alone would miss even the plainest lead.
    cosines = dct(swings, norm="ortho")[1 : 1 + max(2, int(most))]
    return math.sqrt(np.mean(cosines**2) / n), len(cosines)


def _memory(swings: Array) -> float:
    """1 + 2ρ₁ + 2ρ₂ + …, until the correlations die: the values that count as one."""
    n = len(swings)
    covariances = irfft(np.abs(rfft(swings, 2 * n)) ** 2)[:n]
    alive = covariances[np.logical_and.accumulate(covariances > 0)]
    return float(2 * alive.sum() / alive[0] - 1) if len(alive) else 1.0


def _against(rival: str, test: Comparison) -> str:
    no_better = f"no better than {rival}"
    if math.isinf(test.ratio):
        return f"The forecast was {no_better}, which made no error at all."
    if abs(test.ratio - 1) < SAME:
        return f"The forecast was {no_better}: their errors were the same."
    gap = _in_words(test)
    if test.p_value >= LUCK:
        return (
            f"The test cannot tell the forecast from {rival}: {gap}. "
            f"That could be luck, so it may be {no_better}."
        )
    if test.ratio < 1:
        return f"The forecast beat {rival}: {gap}, which is unlikely to be luck."
    return f"The forecast was {no_better}, and in fact worse: {gap}."


def _against_a_level(results: pd.DataFrame, method: str, step: int, won: bool) -> str:
    """Name the first forecast of a mere level that the method does not clearly beat."""
    rows = results[results["method"] == method].assign(method="method")
    actual = rows["actual"]
    rivals = {}
    if actual.nunique() > 1:
        rivals["the plain mean"] = rows.assign(forecast=actual.mean())
        rivals["the median (though not the mean)"] = rows.assign(
            forecast=actual.median()
        )
    if method != "mean" and (recent := results["method"] == "mean").any():
        rivals["the recent mean (a moving average)"] = results[recent]
    for name, rival in rivals.items():
        both = pd.concat([rows, rival.assign(method=name)])
        test = compare(both, "method", name, step=step)
        if test.ratio > AS_WELL:
            return f"But {name} did as well, so it may have found only a level."
        if won and test.p_value >= LUCK:
            return f"But the test cannot tell it from {name}: {_in_words(test)}."
    return ""


def _in_words(test: Comparison) -> str:
    """The difference and its confidence interval, as shares of the baseline's error."""

    def share(gap: float) -> str:
        part = max(-1, gap * (test.ratio - 1) / test.gap)
        return f"{abs(part):.1%} {'lower' if part < 0 else 'higher'}"

    low, high = test.interval
    if math.isinf(high):
        return f"its error was {share(test.gap)}, from one origin only"
    return (
        f"its error was {share(test.gap)} "
        f"(95% confidence interval: {share(low)} to {share(high)})"
    )
