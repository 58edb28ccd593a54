"""A regressor is matched with its series rightly, or refused with the cause."""

import tracemalloc

import numpy as np
import pandas as pd
import pytest

import blx
from blx._timeline.tables import MOST_NUMBERS

from .support import remarks

DAYS = pd.date_range("2023-01-01", periods=134, name="day").as_unit("ns")
PAST, AHEAD = 120, 14


def rng(seed=0):
    return np.random.default_rng(seed)


def shop(labels=DAYS):
    """Sales that follow the price, so that any wrong match is out by about 15."""
    price = pd.Series(rng(1).normal(15, 5, len(labels)), labels, name="price")
    return (100 + 3 * price + rng().normal(0, 1, len(labels))).rename("sales"), price


SALES, PRICE = shop()
TABLE = pd.concat([SALES, PRICE], axis=1).reset_index()


def assert_matched(series, causes, truth=SALES[PAST:], **options):
    result = blx.forecast(series, len(truth), regressors=causes, **options)
    assert np.abs(result["forecast"].to_numpy() - np.asarray(truth)).mean() < 1.5
    return remarks(result)


def polars_frame(frame):
    import polars

    return polars.DataFrame({name: frame[name].tolist() for name in frame})


FORMS = {
    "dates in a column": lambda: TABLE[["day", "price"]],
    "dates as text": lambda: TABLE[["price"]].assign(when=DAYS.strftime("%d/%m/%Y")),
    "dates in three columns": lambda: TABLE[["price"]].assign(
        year=DAYS.year, month=DAYS.month, day=DAYS.day
    ),
    "shuffled": lambda: TABLE[["day", "price"]].sample(frac=1, random_state=0),
    "a copied row": lambda: pd.concat([PRICE, PRICE[50:52]]),
    "levels": lambda: pd.concat({"north": PRICE}, names=["shop"]),
    "polars": lambda: polars_frame(TABLE[["day", "price"]][::-1]),
    "lazy polars": lambda: polars_frame(TABLE[["day", "price"]]).lazy(),
    "xarray": lambda: PRICE.to_xarray(),
    "xarray's dataset": lambda: PRICE.to_frame().to_xarray(),
    "xarray's table": lambda: (
        PRICE.to_frame().assign(luck=rng(2).random(134)).to_xarray().to_dataarray()
    ),
    "xarray by row": lambda: TABLE.to_xarray().set_coords("day")["price"],
    "entries": lambda: {"price": PRICE.to_xarray(), "luck": (PRICE[10:] * 0 + 1)},
    "an array beside a series": lambda: {"one": PRICE * 0, "price": list(PRICE)},
    "entries with dates": lambda: {"day": DAYS, "price": PRICE.to_numpy()},
}


@pytest.mark.parametrize("form", FORMS)
def test_labelled_regressors_that_start_earlier_are_matched_by_time(form):
    assert "'price' adds" in assert_matched(SALES[30:PAST], FORMS[form]())


def test_unlabelled_frames_have_a_row_for_each_step():
    rows = TABLE[["price"]].assign(year=DAYS.year, month=DAYS.month)[30:]
    assert_matched(SALES[30:PAST], polars_frame(rows))
    assert_matched(TABLE["sales"][30:PAST], {"price": rows["price"].to_numpy()})
    assert_matched(TABLE["sales"][30:PAST], {"price": TABLE["price"]})
    said = assert_matched(SALES.to_numpy()[:PAST], PRICE.to_xarray())
    assert "by position" in said


@pytest.mark.parametrize(
    "labels",
    [
        pd.period_range("2001-01", periods=134, freq="M"),
        pd.Index(range(1880, 2014)),
        pd.Index(np.arange(134) * 0.1),
        pd.to_timedelta(np.arange(134), unit="h"),
        pd.Index([f"batch {n}" for n in rng().permutation(134)]),
        pd.bdate_range("2023", periods=134),
        DAYS + pd.to_timedelta(rng().integers(0, 60, 134), unit="s"),
        pd.Timestamp("2023")
        + pd.to_timedelta(600 * np.arange(134) + rng().random(134) * 40, "s"),
    ],
    ids=[
        "periods",
        "years",
        "decimals",
        "durations",
        "names",
        "weekdays",
        "late",
        "jitter",
    ],
)
def test_any_kind_of_label_is_matched(labels):
    sales, price = shop(labels)
    assert_matched(sales.iloc[10:PAST], price, sales.iloc[PAST:])


def test_years_in_a_column_label_the_rows():
    sales, price = shop(pd.Index(range(1880, 2014), name="year"))
    assert_matched(sales.iloc[10:PAST], price.reset_index(), sales.iloc[PAST:])


def test_a_markets_closed_days_are_passed_over():
    sales = SALES[DAYS.day_of_week < 5]
    assert "finer" not in assert_matched(sales[:-5], PRICE, sales[-5:])


ORDERS = {
    "newest first": TABLE[::-1].reset_index(drop=True).sort_values("day"),
    "shuffled": TABLE.sample(frac=1, random_state=0, ignore_index=True).sort_values(
        "day"
    ),
    "filtered": TABLE[DAYS.day_of_week < 5],
    "in pieces": pd.concat([TABLE[:70], TABLE[70:].reset_index(drop=True)]),
}


@pytest.mark.parametrize("order", ORDERS)
def test_the_future_is_the_rows_that_follow_in_the_same_table(order):
    table = ORDERS[order]
    assert_matched(table["sales"][:-AHEAD], table["price"], table["sales"][-AHEAD:])


@pytest.mark.parametrize("order", ["newest first", "shuffled"])
def test_a_table_sorted_for_only_one_of_them_is_refused(order):
    table = ORDERS[order]
    sales, price = table["sales"][:PAST], table["price"]
    for series, causes in (
        (sales, price.sort_index()),
        (sales, price.reset_index(drop=True)),
        (sales.to_numpy(), price),
    ):
        with pytest.raises(ValueError, match="reset_index"):
            blx.forecast(series, AHEAD, regressors=causes)


def test_an_array_that_follows_the_rows_and_not_the_steps_is_refused():
    holed = TABLE.drop([20, 21, 22]).set_index("day")
    with pytest.raises(ValueError, match="117 rows as they were given"):
        blx.forecast(holed["sales"][:-AHEAD], 7, regressors=holed["price"].to_numpy())
    with pytest.raises(ValueError, match="as they were given"):
        blx.forecast(SALES[:PAST][::-1], 7, regressors=PRICE[::-1].to_numpy())
    for series in (holed["sales"][:-AHEAD], SALES[:PAST][::-1]):
        assert "has no labels" in assert_matched(series, PRICE.to_numpy())


HOURS = pd.date_range(DAYS[0], periods=24 * 134, freq="h")
HOURLY, HOURLY_PRICE = shop(HOURS)


def test_an_array_with_a_row_for_each_reading_is_not_taken_for_the_averages():
    with pytest.raises(ValueError, match="as they were given"):
        blx.forecast(
            HOURLY[: 24 * PAST], 3, regressors=HOURLY_PRICE.to_numpy(), freq="1D"
        )


@pytest.mark.parametrize("freq", ["1D", "W-SAT", "ME"])
def test_a_finer_regressor_is_refused_where_its_other_rows_matter(freq):
    hours = pd.date_range("2015", "2020", freq="h" if freq == "1D" else "D")[:3000]
    sales, price = shop(hours)
    totals = sales.resample(freq).mean()[1:-1]
    with pytest.raises(ValueError, match=r"finer steps.*freq="):
        blx.forecast(totals[:-3], 3, regressors=price)
    assert_matched(totals[:-3], price, totals[-3:], freq=freq)


def test_a_finer_regressor_serves_a_series_of_spot_readings():
    sales = HOURLY[::24]
    assert "finer steps" in assert_matched(sales[:PAST], HOURLY_PRICE, sales[PAST:])


@pytest.mark.parametrize("freq", ["7h", "2D"])
def test_regressors_are_averaged_on_the_series_own_steps(freq):
    sales, price = HOURLY[24:].tz_localize("Asia/Tokyo"), HOURLY_PRICE * 9
    sales += price.to_numpy()[24:] * 3
    means = sales.resample(freq).mean()[:-1]
    past = sales[sales.index < means.index[-5]]
    price = price.tz_localize("Asia/Tokyo").tz_convert("UTC")
    assert_matched(past, price, means[-5:], freq=freq)


def test_each_pass_of_the_repeated_hour_has_its_own_row():
    hours = pd.date_range("2022-10-26", periods=134, freq="h", tz="Europe/Berlin")
    sales, price = shop(hours.tz_localize(None))
    for way in (1, -1):
        model = blx.fit(sales[:PAST], regressors=price[::way])
        assert model.components["bands"].abs().max() < 4


@pytest.mark.parametrize(
    ("value", "options"),
    [
        (-9999, {}),
        (-1, {"missing": -1}),
        (np.nan, {}),
        (350_000, {}),
        (-9999, {"freq": "1D"}),
    ],
)
def test_a_code_or_a_spike_in_a_regressor_leaves_that_step_out(value, options):
    price = (PRICE + 5).mask(DAYS.isin(DAYS[[50, 90]]), value)
    said = assert_matched(SALES[:PAST], price, **options)
    assert "Left 2 of the series' values out" in said and "2023-02-20" in said


def test_the_series_code_is_not_taken_from_a_flag():
    for off in (0, -1):
        flag = (PRICE > 12).astype(int).replace(0, off)
        sales = 100 + 20 * flag + rng().normal(size=134)
        said = assert_matched(sales[:PAST], flag, sales[PAST:], missing=off)
        assert "gap" not in said and "Left" not in said


def test_a_backtest_cleans_regressors_by_what_was_known_at_the_time():
    price = (PRICE + 5).mask(DAYS.isin(DAYS[[30, 31]]), 99)
    options = {"methods": "bands", "start": 100, "step": 99}
    first = blx.backtest(SALES, 3, regressors=price, **options)
    price.iloc[-1] = 80  # so that 99 is no longer far from the rest
    assert first.equals(blx.backtest(SALES, 3, regressors=price, **options))


def test_categories_are_flags_and_not_numbers():
    import polars

    kind = pd.Series(rng(3).integers(1, 4, 134), DAYS, "category", "kind")
    sales = 50 + 20 * (kind == 2) + rng().normal(size=134)
    named = polars.Series("kind", list(map(str, kind))).cast(polars.Categorical)
    for causes in (kind, named):
        assert "'kind = 2' adds" in assert_matched(sales[:PAST], causes, sales[PAST:])


@pytest.mark.parametrize(
    ("causes", "words"),
    [
        (
            PRICE.mask(DAYS[125] == DAYS, -9999),
            "horizon: 'price' has no value at 2023-05-06",
        ),
        (PRICE.mask((PRICE < 18) & (DAYS[PAST] > DAYS)), "cover the series"),
        (PRICE[::7], "'price' has no value at 2023-05-01"),
        (PRICE.tz_localize("UTC"), "of regressors have a time zone"),
        (PRICE.shift(30, "min").resample("30min").ffill()[::2], "finer steps"),
        (PRICE.to_period("D"), "none of the series' labels"),
        (PRICE.set_axis(["01/02/2023"] * 134), "could not be read as dates"),
        (pd.concat([PRICE, PRICE[:1] + 1]), "2023-01-01 twice, with different values"),
        (
            pd.concat({"a": PRICE, "b": PRICE}, names=["shop"]),
            "regressors holds several",
        ),
        (TABLE[["day", "price"]].assign(note="x"), "'note' does not"),
        ({"a": [1, 2], "b": [1]}, "one length"),
        (PRICE[:0], "no rows"),
    ],
)
def test_an_unclear_match_is_refused_with_its_cause(causes, words):
    with pytest.raises(ValueError, match=words):
        blx.forecast(SALES[:PAST], AHEAD, regressors=causes)


def test_too_many_steps_times_regressors_are_refused_before_they_are_copied():
    steps = MOST_NUMBERS // 200 + 1
    series, causes = rng().normal(size=steps), np.broadcast_to(1.0, (steps + 1, 200))
    tracemalloc.start()
    with pytest.raises(ValueError, match=r"regressors.*limit of 20,000,000"):
        blx.forecast(series, 1, regressors=causes)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < causes.size * 8 / 4


def test_the_steps_of_a_gap_count_towards_that_limit():
    series = pd.Series(rng().normal(size=200), np.arange(200) * 1000.0)
    causes = pd.DataFrame(np.ones((200, 200)), series.index)
    with pytest.raises(ValueError, match="steps times its regressors"):
        blx.fit(series, regressors=causes, freq=1)
