"""The record's comparisons over every origin, on the records and the stand-ins."""

import sys
from collections.abc import Callable, Iterable
from unittest import mock

import numpy as np
import pandas as pd

import blx

Table = dict[str, dict[str, float]]

# Each series: its name, whether to take the stand-in, and its longer horizon.
SERIES = {
    "Perth": ("perth", False, 7),
    "Melbourne": ("perth", True, 7),
    "CBA": ("cba", False, 5),
    "ASX 200": ("asx200", False, 5),
    "S&P 2013–18": ("cba", True, 5),
    "S&P 2008–13": ("asx200", True, 5),
}
SHORT = 2  # the paper's shorter horizon, on weather and prices alike
FIRST_HISTORY = {"perth": 730, "cba": 120, "asx200": 120}

BASELINES = ["last", "mean", "linear", "spline", "climatology", "harmonic-ar"]
PAIRS = [
    ("overlapped", "linear"),
    ("skipping", "linear"),
    ("lift-alone", "linear"),
    ("overlapped", "lift-alone"),
    ("skipping", "lift-alone"),
    ("overlapped", "spline"),
    ("overlapped", "last"),
    ("overlapped", "mean"),
    ("overlapped", "climatology"),
    ("overlapped", "harmonic-ar"),
    ("centred", "overlapped"),
    ("centred", "linear"),
    ("centred-last", "linear"),
    ("centred-last", "last"),
    ("linear", "last"),
    ("harmonic-ar", "last"),
]


def window(history: pd.Series) -> np.ndarray:
    """The last 91 values, with gaps bridged as the named methods bridge them."""
    z = history.to_numpy()
    seen = np.flatnonzero(~np.isnan(z))
    return np.interp(np.arange(len(z) - 91, len(z)), seen, z[seen])


def lift_alone(history: pd.Series, horizon: int) -> np.ndarray:
    return np.full(horizon, window(history)[-5:].mean())


def skipping(history: pd.Series, horizon: int) -> np.ndarray:
    z = window(history)
    return blx.extrapolate(z, horizon + 2)[2:] + z[-5:].mean()


def centred_last(history: pd.Series, horizon: int) -> np.ndarray:
    z = window(history)
    return blx.extrapolate(z - z[-1], horizon) + z[-1]


METHODS: dict[str, str | Callable[[pd.Series, int], np.ndarray]] = {
    "lifted": "lifted",
    "overlapped": "overlapped",
    "skipping": skipping,
    "lift-alone": lift_alone,
    "centred": "centred",
    "centred-last": centred_last,
} | {
    name: name
    for name in ["last", "mean", "linear", "spline", "climatology", "harmonic-ar"]
}


def load(name: str, stand_in: bool) -> pd.Series:
    if not stand_in:
        return blx.datasets.load(name)
    with mock.patch("blx.datasets._files.find", return_value=None):
        return blx.datasets.load(name)


def backtests(series: pd.Series, horizon: int, start: int) -> dict[int, pd.DataFrame]:
    """Both horizons, from the same origins."""
    long = blx.backtest(series, horizon, methods=METHODS, start=start)
    # Only the overlap's first steps depend on how many more are asked for.
    overlapped = blx.backtest(series, SHORT, methods="overlapped", start=start)
    short = [
        overlapped[overlapped["origin"] <= long["origin"].max()],
        long[(long["h"] <= SHORT) & (long["method"] != "overlapped")],
    ]
    return {horizon: long, SHORT: pd.concat(short)}


def tables(titles: Iterable[str] = SERIES) -> dict[str, Table]:
    """Each method's MAE; and each pair's gap and margin, in per cent of the rival's."""
    errors, gaps, margins = {}, {}, {}
    for title in titles:
        name, stand_in, longer = SERIES[title]
        print(f"Backtesting {title} from every origin", file=sys.stderr)
        series = load(name, stand_in)
        for horizon, results in backtests(series, longer, FIRST_HISTORY[name]).items():
            setting = f"{title}, {horizon} days"
            mae = errors[setting] = blx.scores.errors(results, series)["MAE"]
            gaps[setting], margins[setting] = {}, {}
            for method, rival in PAIRS:
                pair = results[results["method"].isin([method, rival])]
                test = blx.scores.compare(pair, method, rival)
                label, percent = f"{method} v {rival}", 100 / mae[rival]
                gaps[setting][label] = test.gap * percent
                margins[setting][label] = (test.interval[1] - test.gap) * percent
    return {
        "origins": pd.DataFrame(errors).loc[list(METHODS)].round(3).to_dict("index"),
        "gaps": pd.DataFrame(gaps).round(2).to_dict("index"),
        "margins": pd.DataFrame(margins).round(2).to_dict("index"),
    }
