"""The harness for GIFT-Eval: its tasks, its scores and its error bars."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import blx

from .benchmarks import board, tasks
from .support import ROOT


@pytest.fixture(scope="module")
def rebuilt():
    try:
        return tasks.twenty(), tasks.published()
    except FileNotFoundError as missing:
        pytest.skip(f"needs GIFT-Eval's sources: {missing}")


@pytest.mark.slow
def test_the_seasonal_naive_gets_its_published_scores(rebuilt):
    twenty, published = rebuilt
    assert len(twenty) == 20
    tasks.check(twenty, published)


@pytest.mark.slow
def test_the_check_notices_a_window_too_few(rebuilt):
    twenty, published = rebuilt
    name = "saugeen/W/short"
    with pytest.raises(AssertionError, match=name):
        tasks.check({name: replace(twenty[name], windows=19)}, published)


@pytest.mark.slow
def test_the_recorded_totals_are_the_published_ones(rebuilt):
    twenty, published = rebuilt
    recorded = blx.paper.recorded("gift-totals").drop("blx")
    for score in board.SCORES:
        ratios = board.ratios_to_naive(published, score).loc[list(twenty)]
        expected = board.total(ratios).rename(board.NAMES)
        assert recorded[score].to_dict() == pytest.approx(expected.to_dict(), abs=1e-5)


def test_each_history_ends_where_its_window_begins():
    task = tasks.task(pd.Series(np.arange(100.0)), horizon=4, season=1)
    cases = [(len(history), list(actual)) for _, history, actual in task.cases()]
    assert cases == [(end, list(range(end, end + 4))) for end in (88, 92, 96)]


@pytest.mark.parametrize(
    ("count", "used"), [(1, []), (4, [0, 2]), (7, [1, 3, 5])], ids=str
)
def test_which_series_the_design_used(count, used):
    task = tasks.task(pd.DataFrame(np.zeros((20, count))), horizon=2, season=1)
    assert [i for i in range(count) if task.used_in_design(i)] == used


def test_the_scores_of_a_forecast_worked_by_hand():
    history, actual = pd.Series([0.0, 2, 4]), np.array([8, np.nan])
    quantiles = np.tile(np.arange(1.0, 10), (2, 1))
    losses = [0.7, 1.2, 1.5, 1.6, 1.5, 1.2, 0.7, 0, 0.1]
    assert tasks.scores([tasks.sums(history, actual, quantiles, 1)]) == pytest.approx(
        (3 / 2, 2 * np.mean(losses) / 8)
    )


def test_the_interval_is_students_and_a_copy_of_a_task_does_not_narrow_it():
    logs = np.random.default_rng(0).normal(size=8)
    expected = np.exp(stats.ttest_1samp(logs, 0).confidence_interval())
    ratios, groups = np.exp(logs), np.arange(8)
    assert board.interval(ratios, groups) == pytest.approx(expected)
    assert board.interval(ratios.repeat(3), groups.repeat(3)) == pytest.approx(expected)


@pytest.mark.parametrize("score", board.SCORES)
def test_the_recorded_tasks_give_the_recorded_totals(score):
    by_task = blx.paper.recorded(f"gift-{score.lower()}")
    totals = blx.paper.recorded("gift-totals")[score]
    for name in ("blx", *board.NAMES.values()):
        assert board.total(by_task[name]) == pytest.approx(totals[name], abs=1e-4)


@pytest.mark.parametrize("page", ["README.md", "book/conclusions.md"])
def test_the_headline_is_the_recorded_one(page):
    text = " ".join((ROOT / page).read_text("utf-8").split())
    leads, totals = map(blx.paper.recorded, ("gift-leads", "gift-totals"))
    for rival in ("FLAIR", "Chronos-2"):
        ratio, (low, high) = leads.loc[f"MASE ÷ {rival}", ["ratio", "by source"]]
        assert re.search(f"{ratio:.2f} times [^.]*{rival}.*?{low:.2f}–{high:.2f}", text)
    ahead = (totals["MASE"] < totals.loc["blx", "MASE"]).sum()
    assert re.search(f"{ahead} (of {len(totals) - 1} published|are ahead)", text)
