"""A pickled Fit is stored data: it must open in every later release."""

import pickle
import pickletools

import numpy as np
import pandas as pd
import pytest

import blx

from .support import ROOT

COUNT = 60
DAYS = pd.date_range("2023-03-01", periods=COUNT + 3, name="Date")
PRICE = np.random.default_rng(1).normal(15, 5, COUNT + 3)
SALES = 100 + 3 * PRICE + np.random.default_rng(0).normal(size=COUNT + 3)


def model_days():
    import xarray as xr

    return xr.date_range(
        "2004-01-01", periods=COUNT + 3, calendar="360_day", use_cftime=True
    )


LABELS = {
    "days": lambda: DAYS,
    "zone": lambda: pd.date_range(
        "2023-03-25", periods=63, freq="h", tz="Europe/Berlin"
    ),
    "offset": lambda: DAYS.tz_localize("+05:30"),
    "periods": lambda: pd.period_range("2001", periods=63, freq="Q"),
    "durations": lambda: DAYS - DAYS[0],
    "decimals": lambda: np.arange(63) / 4,
    "sorted rows": lambda: np.arange(63)[::-1],
    "names": lambda: [f"batch {n}" for n in range(63)],
    "model days": model_days,
}


def fitted(labels, **options):
    series = pd.Series(SALES, labels, name="Sales").iloc[:COUNT]
    series.iloc[20] = -1
    causes = pd.DataFrame({"price": PRICE}, labels)
    return blx.fit(series, regressors=causes, missing=-1, **options)


@pytest.mark.parametrize("kind", LABELS)
def test_it_opens_with_the_same_results(kind):
    model = fitted(LABELS[kind](), upper=np.float64(150))
    again = pickle.loads(pickle.dumps(model))
    assert isinstance(again, blx.Fit) and again.remarks == model.remarks
    assert again.forecast(3).equals(model.forecast(3))
    assert again.fill().equals(model.fill())
    assert again.components.equals(model.components)


def test_it_names_no_class_of_ours_or_of_a_library():
    stored = pickle.dumps(
        fitted(DAYS.tz_localize("Europe/Berlin"), freq=pd.offsets.Day(2)), 2
    )
    named = {what for op, what, _ in pickletools.genops(stored) if op.name == "GLOBAL"}
    ours = {
        name for name in named if name.startswith(("blx", "numpy", "pandas", "pytz"))
    }
    assert ours == {"blx _open_fit"}


def test_later_changes_to_the_series_do_not_reach_it():
    values = SALES.copy()
    model = blx.fit(values)
    values[:] = 0
    assert pickle.loads(pickle.dumps(model)).forecast(1).equals(model.forecast(1))


def test_one_saved_in_format_1_opens():
    """Made by ``fitted(DAYS.tz_localize("Europe/Berlin"), freq="1D", upper=150)``."""
    model = pickle.loads((ROOT / "tests/releases/fit-1.pickle").read_bytes())
    result = model.forecast(3)
    assert list(result.index) == list(DAYS.tz_localize("Europe/Berlin")[COUNT:])
    np.testing.assert_allclose(result["forecast"], SALES[COUNT:].clip(max=150), atol=3)
    assert list(np.flatnonzero(model.fill()["filled"])) == [20]


def test_a_later_format_is_refused_with_the_mend():
    function, (state,) = blx.fit(SALES).__reduce__()
    with pytest.raises(ValueError, match=r"format 3.*upgrade"):
        function(state | {"format": 3})
