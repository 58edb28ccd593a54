"""``blx.fit``, and regressors."""

import re

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import blx
from blx._forecasting import whiteness

from .support import remarks, walk, weather

RNG = np.random.default_rng(0)
DAYS = pd.date_range("2021", periods=430)
CAUSES = pd.DataFrame(
    {"price": RNG.normal(5, 1, 430), "offer": RNG.random(430) < 0.1}, DAYS
)
DEMAND = 100 - 8 * CAUSES["price"] + 30 * CAUSES["offer"]
SALES = (DEMAND + RNG.normal(size=430))[:400]
HOURS = pd.date_range("2021", periods=24 * 50, freq="h")
TRAFFIC = pd.Series(
    RNG.lognormal(0, 0.3, len(HOURS)) * (1.05 + np.sin(HOURS.hour * np.pi / 12)), HOURS
)


def test_forecast_and_fill_are_its_one_line_uses():
    series = weather(400).mask(np.arange(400) % 50 == 7)
    model = blx.fit(series, upper=25)
    for ours, theirs in [
        (model.forecast(5, (50,)), blx.forecast(series, 5, levels=(50,), upper=25)),
        (model.fill(), blx.fill(series, upper=25)),
    ]:
        pd.testing.assert_frame_equal(ours, theirs)
        assert set(model.remarks) <= set(ours.attrs["remarks"])


@pytest.mark.parametrize("series", [weather(400), TRAFFIC], ids=["plain", "ranked"])
def test_a_longer_horizon_leaves_the_first_steps_alone(series):
    model = blx.fit(series)
    assert_allclose(model.forecast(40)[:3], model.forecast(3), rtol=1e-3)


@pytest.mark.parametrize("unit", [1, 1e40])
@pytest.mark.parametrize(
    "series",
    [
        weather().mask(np.arange(1500) == 9) + 30 * (np.arange(1500) > 900),
        pd.Series(np.arange(20.0)),
        pd.Series(RNG.lognormal(0, 1, 300) + 0.05),
        TRAFFIC,
    ],
)
def test_components_add_up_to_the_series_and_to_the_forecast(series, unit):
    model = blx.fit(series * unit, missing=[])
    parts, future = model.components, model.forecast_components(9)
    assert parts.attrs["transform"] == "" and parts.index.equals(series.index)
    assert_allclose(parts.sum(axis=1, skipna=False) / unit, series, 1e-9, 1e-9)
    assert list(future) == list(parts)
    pd.testing.assert_series_equal(
        future.sum(axis=1), model.forecast(9)["forecast"], check_names=False
    )


def test_each_cycle_and_the_trend_are_carried_into_the_forecast():
    hours = pd.date_range("2021", periods=24 * 77, freq="h")
    truth = pd.DataFrame(
        {
            "level": 50 + np.arange(len(hours)) / 100,
            "week": 3 * np.cos(np.arange(len(hours)) * np.pi / 84),
            "cycle": 5 * np.sin(hours.hour * np.pi / 12),
            "regressors": 4.0 * (RNG.random(len(hours)) < 0.2),
        },
        hours,
    )
    series = (truth.sum(axis=1) + RNG.normal(size=len(hours)))[:-168]
    model = blx.fit(series, regressors=truth["regressors"] / 4)
    parts = pd.concat([model.components, model.forecast_components(168)])
    assert list(parts) == [*truth, "bands"]
    assert (parts[list(truth)] - truth).abs().max(axis=None) < 0.6


def test_a_long_series_is_taken_apart_in_stretches():
    t = np.arange(30_000)
    cycle, days = np.cos(2 * np.pi * t / 7), pd.date_range("1900", periods=len(t))
    parts = blx.fit(pd.Series(cycle + RNG.normal(size=len(t)), days)).components
    assert_allclose(parts["cycle"], cycle, atol=0.2)


def test_each_component_holds_its_own_part():
    t = np.arange(1500)
    parts = blx.fit(weather() + 30 * (t >= 900)).components
    assert_allclose(parts["level"], 20 + 30 * (t >= 900), atol=0.7)
    assert_allclose(parts["year"], 7 * np.cos(2 * np.pi * t / 365.25), atol=0.7)
    cycle = blx.fit(TRAFFIC).components[["level", "cycle"]].sum(axis=1)
    assert np.abs(cycle - 1.05 - np.sin(HOURS.hour * np.pi / 12)).mean() < 0.15


def test_the_residuals_are_the_shocks_and_the_spectrum_is_theirs():
    shocks = np.random.default_rng(0).normal(scale=2, size=1500)  # as in weather()
    model = blx.fit(weather())
    assert np.corrcoef(model.residuals[1:], shocks[1:])[0, 1] > 0.98
    assert model.residuals.std() == pytest.approx(1, abs=0.05)
    low, high, power = model.spectrum.to_numpy().T
    covariance = blx.bands.covariance([0, 1], np.r_[low, high[-1]], power)
    assert_allclose(covariance, np.array([1, 0.6]) * 4 / 0.64, rtol=0.15)
    residuals = blx.fit(walk().mask(np.arange(600) == 9)).residuals
    assert list(np.flatnonzero(residuals.isna())) == [0, 9]


def test_it_says_when_the_latest_errors_do_not_fit():
    series = weather(800)
    series.iloc[-8:] += 15 * np.array([1, -1, -1, 1, -1, 1, 1, -1])
    result, calm = blx.forecast(series, 1), blx.forecast(weather(800), 1)
    assert f"From about {series.index[-8].date()}" in remarks(result)
    assert np.ptp(result.to_numpy()) > 3 * np.ptp(calm.to_numpy())


@pytest.mark.parametrize("earlier", [[], [100, 400, 700, 900]])
def test_a_surge_is_expected_to_pass_if_others_have(earlier):
    surges = np.add.outer([*earlier, len(HOURS) - 16], np.arange(30))
    result = blx.forecast(TRAFFIC + 20 * np.isin(np.arange(len(HOURS)), surges), 240)
    assert result["forecast"][:8].mean() > 15 and "level stepped up" in remarks(result)
    assert (result["forecast"][96:].mean() < 5) == bool(earlier)
    assert ("level is continued" in remarks(result)) != bool(earlier)


def test_the_test_of_whiteness():
    noise = RNG.normal(size=552)
    assert whiteness.worst_lag(noise, [52]) is None
    assert whiteness.worst_lag(noise[1:] + 0.5 * noise[:-1], []) == 1
    assert whiteness.worst_lag(noise[52:] - noise[:-52], [52]) == 52
    assert whiteness.worst_lag(noise[52:] - noise[:-52], []) is None


@pytest.mark.parametrize("count", [1, 3])
def test_a_few_values_after_a_very_long_gap(count):
    values = np.r_[walk(60), np.full(19_000, np.nan), walk(count)]
    assert blx.forecast(values, 2)["forecast"].between(90, 110).all()


def test_too_few_values_are_refused_at_once():
    with pytest.raises(ValueError, match="at least 10"):
        blx.fit(range(9))


@pytest.mark.parametrize(
    "causes",
    [
        CAUSES,
        CAUSES[::-1],
        CAUSES.to_numpy(float),
        CAUSES.set_axis(DAYS.strftime("%F")),
        CAUSES.assign(same=1.0, twice=2 * CAUSES["price"]),
        {name: CAUSES[name].to_numpy() for name in CAUSES},
    ],
)
def test_regressors_are_used(causes):
    result = blx.forecast(SALES.drop(DAYS[5:9]), 30, regressors=causes)
    assert np.abs(result["forecast"] - DEMAND[400:]).max() < 0.5
    assert (result["hi80"] - result["lo80"]).between(2.2, 3).all()


def test_their_effects_are_told_and_fill_gaps():
    causes = CAUSES.assign(luck=np.random.default_rng(1).normal(size=430))
    result = blx.fill(SALES.drop(DAYS[50:60]), regressors=causes[:400])
    assert_allclose(result["value"][50:60], DEMAND[50:60], atol=0.5)
    assert re.search(r"'offer' adds (29\.[6-9]|30)", remarks(result))
    assert "'luck' has no clear effect" in remarks(result)


def test_a_coefficients_uncertainty_reaches_the_intervals():
    price = CAUSES["price"].copy()
    price.iloc[401] = 500
    result = blx.forecast(SALES, 2, regressors=CAUSES.assign(price=price))
    near, far = result["hi95"] - result["lo95"]
    assert far / near == pytest.approx(np.hypot(1, 495 / np.sqrt(400)), rel=0.15)


def test_a_backtest_with_regressors_sees_no_later_value():
    options = {"methods": "bands", "start": 300, "step": 40, "regressors": CAUSES}
    results = blx.backtest(SALES, 3, **options)
    assert (results["forecast"] - results["actual"]).abs().mean() < 1.5
    first = blx.forecast(SALES[:300], 3, regressors=CAUSES[:303])["forecast"]
    assert_allclose(results["forecast"][:3], first)


@pytest.mark.parametrize(
    ("causes", "words"),
    [
        (CAUSES[:402], "cover the horizon: 'price' has no value at 2022-02-07"),
        (CAUSES[:400].to_numpy(float), "cover the horizon: 'regressor 1'"),
        (CAUSES[1:], "cover the series: 'price' has no value at 2021-01-01"),
        (CAUSES.reset_index(drop=True), "none of the series' labels"),
        (CAUSES.assign(day=DAYS), "only numbers"),
        (pd.concat([CAUSES, CAUSES[:1] + 1]), "2021-01-01 twice"),
        (CAUSES * np.inf, "infinite"),
        (np.ones((430, 2, 2)), "a row for each step"),
        (CAUSES[[]], "1 to 200 columns"),
    ],
)
def test_bad_regressors_are_named(causes, words):
    with pytest.raises(ValueError, match=words):
        blx.forecast(SALES, 5, regressors=causes)


def test_only_the_default_method_takes_regressors():
    with pytest.raises(ValueError, match="takes no regressors"):
        blx.forecast(SALES, 5, method="last", regressors=CAUSES)
    with pytest.raises(ValueError, match="add it to methods"):
        blx.backtest(SALES, 5, methods="last", regressors=CAUSES)


@pytest.mark.parametrize("shape", ["sun", "temperature"])
def test_the_sun_keeps_elapsed_time_when_the_clocks_change(shape):
    hours = pd.date_range("2023-01-15", "2023-03-30", freq="h", tz="Europe/Berlin")
    wave = np.sin(np.arange(len(hours)) * np.pi / 12)
    noise = np.random.default_rng(0).uniform(0.9, 1.1, len(hours))
    truth = pd.Series(np.maximum(wave, 0) if shape == "sun" else wave, hours)
    past = (truth * noise if shape == "sun" else truth + noise - 1)[:"2023-03-25"]
    result = blx.forecast(past, 90)
    assert (result["forecast"] - truth).abs().mean() < 0.04
