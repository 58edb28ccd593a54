"""Series that are no stationary Gaussian process. A simple method meets each bound."""

import numpy as np
import pandas as pd
import pytest

import blx

ROUTINE = np.array(
    [2, 2, 2, 2, 2, 3, 7, 12, 9, 6, 5, 5, 6, 5, 5, 5, 7, 11, 14, 12, 9, 6, 4, 3.0]
)


def rng(seed=0):
    return np.random.default_rng(seed)


def dated(values, freq="D"):
    return pd.Series(
        values, pd.date_range("2021-01-01", periods=len(values), freq=freq), float
    )


def mae(guess, truth):
    return np.abs(np.asarray(guess) - np.asarray(truth)).mean()


def missed(result, truth):
    return np.mean(
        (np.asarray(truth) < result["lo95"]) | (np.asarray(truth) > result["hi95"])
    )


def said(result):
    return " ".join(result.attrs["remarks"])


def hours(index):
    return np.asarray((index - index[0]) / pd.Timedelta("1h"))


def tide(index, seed=0):
    waves, draw = (
        [(12.4206, 1), (12, 0.3), (12.6583, 0.2), (23.9345, 0.3), (25.8193, 0.2)],
        rng(seed),
    )
    level = sum(
        height * np.cos(2 * np.pi * hours(index) / period + draw.uniform(0, 6))
        for period, height in waves
    )
    return pd.Series(3 + level + draw.normal(0, 0.03, len(index)), index)


def sunshine(days):
    sun = np.maximum(0, np.sin(2 * np.pi * (np.arange(24 * days) - 6) / 24)).round(9)
    return dated(1000 * sun * np.repeat(rng().uniform(0.2, 1, days), 24), "h")


def test_recent_level_shift():
    """Two weeks at 70 after two years at 50."""
    series = dated(50 + rng().normal(0, 1, 760) + 20 * (np.arange(760) >= 716))
    assert mae(blx.forecast(series[:730], 30)["forecast"], series[730:]) < 3


def test_sales_stopped():
    assert (
        blx.forecast(dated(np.r_[rng().poisson(40, 716), np.zeros(14)]), 1)[
            "lo95"
        ].iloc[0]
        < 1
    )


def test_outbreak():
    series = dated(rng().poisson(20 + 5 * np.exp((np.arange(731) - 700) / 7)))
    assert (
        abs(blx.forecast(series[:-1], 1)["forecast"].iloc[0] / series.iloc[-1] - 1)
        < 0.3
    )


def test_noise_grew():
    series = dated(50 + rng().normal(0, 1, 760) * np.where(np.arange(760) > 700, 10, 1))
    assert missed(blx.forecast(series[:730], 30), series[730:]) < 0.4


def test_fill_near_either_end():
    values = 50 + rng().normal(0, 1, 730) + 20 * (np.arange(730) >= 716)
    values[722:724] = np.nan
    for way in (1, -1):
        assert mae(blx.fill(dated(values[::way])).query("filled")["value"], 70) < 3


def test_old_level_shift():
    t = np.arange(730)
    result = blx.forecast(
        dated(
            50
            + 8 * np.sin(2 * np.pi * t / 7)
            + rng().normal(0, 1, 730)
            + 100 * (t >= 365)
        ),
        30,
    )
    assert (result["hi80"] - result["lo80"]).mean() < 10


def test_one_episode_is_not_a_season():
    """A plant ran hard for two months last spring."""
    t = np.arange(670)
    series = dated(
        100
        + np.convolve(rng().normal(0, 1, 674), np.ones(5), "valid")
        + 80 * ((t > 275) & (t < 335))
    )
    assert mae(blx.forecast(series[:640], 30)["forecast"], series[640:]) < 8


def test_a_few_slow_cycles():
    sunspots = blx.datasets.signal("sunspots")
    for years in (25, 50):
        for origin in (1933, 1954, 1975):
            past, truth = (
                sunspots[str(origin - years) : str(origin - 1)],
                sunspots[str(origin) :].iloc[:264],
            )
            result = blx.forecast(past, 264)
            assert (
                mae(result["forecast"], truth) < 1.15 * mae(past.mean(), truth)
                and result["hi95"].max() < 10 * past.max()
            )


def test_a_month_of_tide():
    """Too short to part its lines, so the intervals must widen."""
    for seed in range(4):
        series = tide(pd.date_range("2021", periods=24 * 61, freq="h"), seed)
        assert missed(blx.forecast(series[:744], 720), series[744:]) < 0.15


def test_step_changed():
    """Hourly for 85 days, then every 10 minutes."""
    series = tide(pd.date_range("2021", periods=144 * 91, freq="10min"))
    past = series[:-144]
    result = blx.forecast(
        past[(past.index.minute == 0) | (past.index >= past.index[144 * 85])], 24
    )
    assert (
        mae(
            result["forecast"],
            tide(pd.date_range("2021", periods=144 * 92, freq="10min"))[result.index],
        )
        < 0.08
    )


def test_solar_at_night():
    assert (
        blx.forecast(sunshine(120), 72)["hi95"].between_time("22:00", "03:00").mean()
        < 20
    )


def test_solar_with_a_sensor_offset():
    series = sunshine(120)
    assert (
        blx.forecast(
            series - 0.1 * (series == 0) * (rng(1).random(len(series)) < 0.01), 72
        )["lo95"].min()
        > -10
    )


def test_stuck_sensor():
    """Frozen for its last 72 hours. Pass over the run, or say when it began."""
    series = dated(
        100 * np.resize(ROUTINE, 24 * 62) + rng().normal(0, 30, 24 * 62), "h"
    )
    past = series[:-48].copy()
    past.iloc[-72:] = past.iloc[-72]
    result = blx.forecast(past, 48)
    assert mae(result["forecast"], series[-48:]) < 60 or str(
        past.index[-72].date()
    ) in said(result)


def test_routine_keeps_the_local_clock():
    """A tide must still keep elapsed time."""
    index = pd.date_range(
        "2023-01-15", "2023-03-30 23:00", freq="h", tz="Europe/Berlin"
    )
    for series, bound in (
        (pd.Series(ROUTINE[index.hour] + rng().normal(0, 0.3, len(index)), index), 0.5),
        (tide(index), 0.1),
    ):
        past = series[:"2023-03-25"]
        assert (
            mae(
                blx.forecast(past, len(series) - len(past))["forecast"],
                series[len(past) :],
            )
            < bound
        )


def test_first_of_the_month():
    index = pd.date_range("2021", "2023-12-31")
    result = blx.forecast(
        pd.Series(100 + 500 * (index.day == 1) + rng().normal(0, 3, len(index)), index),
        182,
    )
    assert mae(result["forecast"][result.index.day == 1], 600) < 30


def test_closed_every_christmas():
    index = pd.date_range("2017", "2021-12-09")
    trade = (200 + 20 * (index.day_of_week > 4) + rng().normal(0, 5, len(index))) * (
        index.strftime("%m%d") != "1225"
    )
    assert blx.forecast(pd.Series(trade, index), 21).loc["2021-12-25", "lo95"] < 50


def test_harmonics_are_named_by_their_cycle():
    season = np.resize([0.7, 0.7, 0.9, 1, 1, 1.1, 1.1, 1, 0.9, 1, 1.2, 1.8], 36)
    assert "yearly" in said(
        blx.forecast(
            dated((100 + np.arange(36)) * season + rng().normal(0, 3, 36), "MS"), 12
        )
    )


def test_a_dip_that_has_always_ended_is_expected_to():
    x = 100 + 3 * rng().normal(size=414)
    for start in (30, 111, 170, 260, 333, 398):
        x[start : start + 2] -= 60
    result = blx.forecast(dated(x[:400]), 14)
    assert missed(result, x[400:]) < 0.3 and mae(result["forecast"], 100) < 5


def test_a_running_total_after_zeros():
    x = np.r_[np.zeros(60), rng().poisson(20, 74).cumsum()]
    assert mae(blx.forecast(dated(x[:-14]), 14)["forecast"], x[-14:]) < 100


def test_sales_on_one_day_in_ten_are_not_ruled_out():
    draw = rng(1)
    x = (draw.random(1000) < 0.09) * draw.gamma(2, 5, 1000)
    assert (blx.forecast(dated(x), 12)["hi95"] > 1).all()


def test_a_rate_that_has_changed_seven_times_may_change_again():
    rates = [1, 1.25, 1.5, 1.25, 1, 0.75, 1, 1.5]
    result = blx.forecast(dated(np.repeat(rates, [30, 40, 20, 50, 25, 35, 45, 60])), 60)
    widths = result["hi95"] - result["lo95"]
    assert widths.iloc[-1] > 0.1 and (widths > 0).all()


def test_fifteen_waiting_times_give_skewed_intervals_that_never_explode():
    samples = [rng(seed).exponential(size=15) for seed in range(40)]
    results = [blx.forecast(x, 12) / x.max() for x in samples]
    assert max(result["hi95"].max() for result in results) < 100
    mean = sum(results).mean()
    assert mean["hi80"] - mean["forecast"] > 1.2 * (mean["forecast"] - mean["lo80"])


@pytest.mark.slow
def test_no_cliff_at_200_values():
    results = [blx.forecast(rng().normal(size=230)[-n:], 100) for n in range(170, 231)]
    widths = [result["hi95"].iloc[-1] - result["lo95"].iloc[-1] for result in results]
    assert np.abs(np.diff(np.log(widths))).max() < 0.3 and max(widths) < 7


def test_a_year_of_wandering_is_no_yearly_cycle():
    paths = [dated(1000 + rng(100 + n).normal(size=430).cumsum()) for n in range(15)]
    pairs = [(blx.forecast(path[:370], 60), path) for path in paths]
    assert np.mean([missed(result, path[370:]) for result, path in pairs]) < 0.15
    ours = sum(mae(result["forecast"], path[370:]) for result, path in pairs)
    assert ours < 1.2 * sum(mae(path.iloc[369], path[370:]) for path in paths)
    assert not any("cycle" in said(result) for result, _ in pairs)


def test_more_regressors_than_values():
    series = dated(100 + rng().normal(size=48), "MS")
    causes = pd.DataFrame(rng(10).normal(size=(48, 40)), series.index)
    assert missed(blx.forecast(series[:36], 12, regressors=causes), series[36:]) < 0.3


def test_a_nearly_constant_regressor():
    """One week at a cent less, then a cut of two dollars."""
    price = dated(np.r_[np.full(100, 9.99), np.full(14, 7.99)]).rename("price")
    price.iloc[30:37] = 9.98
    result = blx.forecast(dated(100 + rng().normal(0, 5, 100)), 14, regressors=price)
    assert mae(result["forecast"], 100) < 30 and "far beyond" in said(result)


def test_a_straight_history_keeps_its_regressor():
    cause = np.r_[np.arange(20.0), 0, 0]
    assert blx.forecast(3 * cause[:20], 2, regressors=cause)["lo95"].max() < 10


def test_spikes_that_a_regressor_explains_are_kept():
    days = pd.date_range("2022-01-01", "2023-12-24")
    sales = pd.to_datetime(["2022-03-07", "2022-08-19", "2023-05-02", "2023-12-24"])
    sale = pd.Series(days.isin(sales), days, name="sale")
    x = 100 + 3 * rng().normal(size=len(days)) + 500 * sale
    x["2023-01-10"] = 50_000  # and one that it does not explain does no harm
    assert mae(blx.forecast(x[:-1], 1, regressors=sale)["forecast"], x[-1:]) < 50


def test_a_holiday_scales_the_days_shape():
    index = pd.date_range("2024-01-01", periods=24 * 100, freq="h")
    holiday = pd.Series(
        1.0 * index.day_of_year.isin([1, 15, 26, 50, 72, 89, 100]), index
    )
    load = 100 + 10 * ROUTINE[index.hour] * (1 - 0.6 * holiday)
    load += rng().normal(0, 2, len(index))
    result = blx.forecast(load[:-24], 24, regressors=holiday)
    assert mae(result["forecast"], load[-24:]) < 7


def test_a_holiday_that_sometimes_falls_on_a_closed_day():
    days = pd.date_range("2016", "2023-12-20")
    shut = (days.day_of_week > 4) | (days.strftime("%m%d") == "1225")
    trade = pd.Series(np.where(shut, 0, 100 + rng().normal(0, 5, len(days))), days)
    assert blx.forecast(trade, 10).loc["2023-12-25", "lo95"] < 30


def test_day_30_in_a_month_of_30_days():
    days = pd.date_range("2022-01-01", "2023-11-30")
    x = pd.Series(100 + 3 * rng().normal(size=len(days)) + 40 * (days.day == 30), days)
    assert not missed(blx.forecast(x[:-1], 1), x[-1:])


def test_a_day_that_is_always_zero_is_not_forecast_below_it():
    days = pd.date_range("2019-01-01", "2023-12-24")
    x = 100 + 3 * rng().normal(size=len(days)) + 10 * (days.day_of_week > 4)
    x = pd.Series(x * (days.strftime("%m%d") != "1225"), days)
    assert -1 < blx.forecast(x, 1)["forecast"].iloc[0] < 5


def test_a_holiday_that_keeps_its_weekday():
    days = pd.date_range("2017", "2023-11-23")
    feast = (days.month == 11) & (days.day_of_week == 3) & ((days.day - 1) // 7 == 3)
    x = pd.Series(100 + 3 * rng().normal(size=len(days)) - 40 * feast, days)
    result = blx.forecast(x[:-1], 1)
    assert mae(result["forecast"], 60) < 5
    assert "the fourth Thursday of November" in said(result)


def test_twin_regressors():
    air = dated(rng(1).normal(15, 5, 200))
    twins = pd.DataFrame({"C": air, "F": (1.8 * air + 32).round(1)})
    model = blx.fit(100 + 3 * air + rng().normal(0, 1, 200), regressors=twins)
    assert " ".join(model.remarks).count("no clear effect") < 2


def test_what_is_left_at_a_seasonal_lag_is_told():
    """Weekly changes on the year before."""
    model = blx.fit(dated(100 + rng(2).normal(size=312), "W").diff(52).dropna())
    assert abs(model.residuals.autocorr(52)) < 0.25 or "lag 52" in str(model)


def test_a_rising_seasonal_series_has_a_rising_level():
    t = np.arange(96)
    trend, season = 100.0 + t, 10 * np.sin(2 * np.pi * t / 12)
    parts = blx.fit(dated(trend + season + rng().normal(size=96), "MS")).components
    assert mae(parts["level"], trend) < 1 and mae(parts["cycle"], season) < 1


def test_independent_days_of_sunshine_have_no_weekly_cycle():
    sun = np.maximum(0, np.sin((np.arange(720) - 6) * np.pi / 12))
    days = [np.repeat(rng(seed).uniform(0.3, 1, 30), 24) for seed in range(8)]
    fits = [blx.fit(dated(sun * clear, "h")) for clear in days]
    assert sum("It has a weekly cycle." in fit.remarks for fit in fits) <= 1


@pytest.mark.slow
def test_white_noise_draws_no_remark_but_that_it_returns():
    lengths = np.geomspace(10, 1500, 100).astype(int)
    fits = [blx.fit(dated(rng(n).normal(size=size))) for n, size in enumerate(lengths)]
    others = [set(fit.remarks[1:]) - {"The series returns to a level."} for fit in fits]
    assert sum(map(bool, others)) <= 4, list(filter(None, others))
    assert not any("wanders" in str(fit) for fit in fits)
