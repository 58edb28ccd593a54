import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.signal import lfilter

import blx
from blx import scores

from .support import walk


def contest(ours, theirs):
    """A backtest's table from two methods' errors, a row for each origin."""
    errors = np.reshape([ours, theirs], (2, len(ours), -1))
    which, origin, h = np.indices(errors.shape).reshape(3, -1)
    return pd.DataFrame(
        {
            "method": np.array(["bands", "last"])[which],
            "origin": origin,
            "h": h + 1,
            "forecast": errors.ravel(),
            "actual": 0.0,
        }
    )


def noise(shape, persistence=0.0, seed=0):
    *rows, n = shape
    white = np.random.default_rng(seed).normal(size=(*rows, n + 200))
    return lfilter([1], [1, -persistence], white)[..., 200:]


def alarms(pairs):
    tests = [scores.compare(contest(*pair), "bands", "last") for pair in pairs]
    for test in tests:
        low, high = test.interval
        assert (low <= 0 <= high) == (test.p_value >= 0.05)
    return np.mean([test.p_value < 0.05 for test in tests])


@pytest.mark.slow
@pytest.mark.parametrize(("persistence", "most"), [(0.9, 0.08), (0.97, 0.12)])
def test_persistent_errors_raise_few_false_alarms(persistence, most):
    assert 0.02 < alarms(noise((500, 2, 300), persistence)) <= most


@pytest.mark.slow
@pytest.mark.parametrize("origins", [40, 250])
def test_false_alarms_stay_near_one_in_twenty_despite_overlap(origins):
    daily = noise((300, 2, origins + 6))
    weeks = np.lib.stride_tricks.sliding_window_view(daily, 7, axis=-1)
    assert 0.02 < alarms(weeks) < 0.1


def test_a_gap_of_a_quarter_is_found_and_its_interval_holds():
    pairs = noise((300, 2, 300)) * [[1.25], [1]]
    tests = [scores.compare(contest(*pair), "bands", "last") for pair in pairs]
    low, high = np.transpose([test.interval for test in tests])
    truth = 0.25 * np.sqrt(2 / np.pi)
    assert np.mean([test.p_value < 0.05 for test in tests]) >= 0.85
    assert 0.92 < np.mean((low < truth) & (truth < high)) < 0.98


def test_a_comparison_is_a_pair_that_also_holds_the_gap():
    test = scores.compare(contest([1, -2, 3, 2], [2, 4, 4, -6]), "bands", "last")
    ratio, p_value = test
    assert test == scores.Comparison(0.5, p_value) and ratio == test.ratio
    assert list(pd.DataFrame([test])) == ["ratio", "p_value"]
    assert test.gap == -2 and np.mean(test.interval) == pytest.approx(-2)
    assert pickle.loads(pickle.dumps(test)).interval == test.interval


def test_the_gap_is_that_between_the_maes_when_days_are_missing():
    series = walk(200)
    series.iloc[120:190:6] = np.nan
    results = blx.backtest(series, 4, methods=["mean", "last"])
    mae = scores.errors(results, series)["MAE"]
    test = scores.compare(results, "mean", "last")
    assert_allclose([test.gap, np.mean(test.interval)], mae["mean"] - mae["last"])


def test_one_origin_proves_nothing():
    results = contest([1.0], [9.0])
    test = scores.compare(results, "bands", "last")
    assert test.p_value == 1 and test.interval == (-np.inf, np.inf)
    assert "from one origin only" in scores.verdict(results)


def test_methods_that_cannot_be_compared_are_refused():
    results = contest([1.0, 2.0], [2.0, 3.0])
    with pytest.raises(ValueError, match="choose from bands, last"):
        scores.compare(results, "mean", "last")
    with pytest.raises(ValueError, match="no forecast in common"):
        scores.compare(results.iloc[[0, 3]], "bands", "last")


@pytest.mark.parametrize(
    ("size", "origins", "phrases"),
    [
        (0.6, 300, ["beat the last value", "95% confidence interval"]),
        (0.9, 40, ["cannot tell", "lower to", "no better than the last value"]),
        (1.6, 300, ["no better than the last value, and in fact worse"]),
    ],
)
def test_verdicts(size, origins, phrases):
    ours, theirs = noise((2, origins), seed=1)
    said = scores.verdict(contest(size * ours, theirs))
    assert all(phrase in said for phrase in phrases), said
    assert ("beat" in said) != ("no better" in said)


def test_the_verdict_names_a_better_rival():
    results = contest(*noise((2, 300)) * [[0.6], [1]])
    oracle = results[results["method"] == "last"].assign(method="oracle", forecast=0.01)
    assert "“oracle” was clearly better" in scores.verdict(pd.concat([results, oracle]))


@pytest.mark.slow
@pytest.mark.parametrize("series", [noise((400,)), noise((400,), seed=1) + 50])
def test_noise_does_not_pass_for_a_win_in_a_default_backtest(series):
    said = scores.verdict(blx.backtest(series, 3, step=2), step=2)
    assert "beat the last value" in said and "the plain mean did as well" in said


def test_nor_does_skewed_noise_on_which_the_median_beats_the_mean():
    def median(history, horizon):
        return np.full(horizon, np.median(history))

    results = blx.backtest(np.exp(noise((1500,))), 1, methods=[median, "last"])
    said = scores.verdict(results, "median")
    assert "the median (though not the mean) did as well" in said


def test_nor_does_a_wandering_level_that_the_recent_mean_follows():
    series = 0.1 * noise((1500,), 0.999) + noise((1500,), seed=1)
    results = blx.backtest(series, 1, methods=["harmonic-ar", "mean", "last"])
    assert "the recent mean (a moving average) did as well" in scores.verdict(
        results, "harmonic-ar"
    )


def test_a_real_pattern_wins_without_a_but():
    series = np.sin(np.arange(300.0)) + 0.2 * noise((300,))
    said = scores.verdict(blx.backtest(series, 2, methods=["burg", "last"]), "burg")
    assert "beat the last value" in said and "But" not in said


def test_the_scale_of_mase_ignores_a_code_for_missing():
    gappy = walk(60)
    gappy.iloc[10] = np.nan
    results = blx.backtest(gappy, 1, methods="last")
    coded = scores.errors(results, gappy.fillna(-9999))
    assert_allclose(coded, scores.errors(results, gappy))


def test_errors_cross_the_hour_when_clocks_go_back():
    hours = pd.date_range("2021-10-29", periods=72, freq="h", tz="Europe/Berlin")
    ramp = pd.Series(np.arange(72.0), hours.tz_localize(None))
    results = blx.backtest(ramp, 1, methods="last")
    assert scores.errors(results, ramp).loc["last", "MAE"] == pytest.approx(1, abs=0.1)


def test_a_score_and_a_picture_read_the_series_with_the_forecasts_codes():
    from blx._display.panel import marks
    from blx.plots import fan

    gaps = np.where(
        np.arange(200) % 10, np.random.default_rng(0).normal(50, 1, 200), np.nan
    )
    coded = np.nan_to_num(gaps)
    told = blx.scores.errors(blx.backtest(coded, 1, methods="last", missing=0), coded)
    assert told.equals(blx.scores.errors(blx.backtest(gaps, 1, methods="last"), gaps))
    panel = fan(coded, blx.forecast(coded, 1, missing=0))
    assert all(
        np.nanmin(mark.y) > 40 for _, mark in marks([panel]) if mark.role == "data"
    )


def test_coverage_and_the_pinball_loss_by_hand():
    results = pd.DataFrame(
        {"method": "m", "h": [1, 1, 2, 2], "forecast": 0.0, "lo80": -1.0, "hi80": 1.0}
    ).assign(actual=[-3, 0, 1, -2])
    held = scores.intervals(results).loc["m"]
    assert (held["below80"], held["above80"]) == (0.5, 0)
    losses = [1.8 + 1.5 + 0.4, 0.1 + 0.1, 0.2 + 0.5, 0.9 + 1 + 0.3]
    assert held["pinball"] == pytest.approx(np.mean(losses) / 3)
    assert scores.intervals(results, by_horizon=True).index[1] == ("m", 2)
    with pytest.raises(ValueError, match="no intervals; give"):
        scores.intervals(results.drop(columns=["lo80", "hi80"]))


def test_on_seasonal_data_the_verdict_asks_for_more_than_the_season():
    days, rng = pd.date_range("2024", periods=300), np.random.default_rng(0)
    methods = ["mean", "last", "seasonal-naive"]
    weekly = pd.Series(10.0 * days.day_of_week + rng.normal(size=300), days)
    said = scores.verdict(blx.backtest(weekly, 3, methods=methods), "mean")
    assert "beat the last value" in said
    assert "no better than the seasonal naive, and in fact worse" in said
    wandering = pd.Series(rng.normal(size=300).cumsum(), days)
    assert "seasonal" not in scores.verdict(
        blx.backtest(wandering, 3, methods=methods), "mean"
    )
