"""Record the spectra and backtests that the last chapter sets side by side.

Run by ``make record``. The backtests take minutes, and readers may not have the tide
gauges' values. The chapter applies its formula to the spectra that this leaves behind.
"""

import json
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

import blx
from tests.benchmarks.series import GAUGES, dated, melbourne, record, tide

ROOT = Path(__file__).resolve().parents[3]
TABLES = ROOT / "blx" / "paper" / "recorded_error_limits.json"
HORIZON = 48
ORIGINS = 200  # or more: enough to measure an error to about a tenth
STEPS = (
    1,
    5,
    11,
    13,
    17,
    19,
    23,
)  # between origins; none keeps time with a day or week
BLOCKS = 10  # runs of origins, each long enough to have its own luck

Values = NDArray[np.float64]


def anomalies(maxima: pd.Series) -> Values:
    """Less a level and three yearly waves, fitted before the first origin."""
    z, half = maxima.ffill().to_numpy(), len(maxima) // 2
    angles = 2 * np.pi * np.outer(range(len(z)), range(4)) / 365.25
    waves = np.c_[np.cos(angles), np.sin(angles[:, 1:])]
    return z - waves @ np.linalg.lstsq(waves[:half], z[:half], rcond=None)[0]


def changes(prices: pd.Series) -> Values:
    return np.diff(np.log(prices.dropna().to_numpy()))


def everything() -> dict[str, Values]:
    signal = blx.datasets.signal
    sp500 = dated("openintro", "sp500_1950_2018", "Date")["Close"]
    return {
        **{f"{name} tide": tide(name).to_numpy() for name in GAUGES},
        "Electricity": signal("electricity").to_numpy(),
        "The pole": signal("pole").to_numpy(),
        "Length of day": signal("day").to_numpy(),
        "Sunspots": signal("sunspots").to_numpy(),
        "Perth weather": anomalies(record("perth")),
        "Melbourne weather": anomalies(melbourne()),
        "CBA changes": changes(record("cba")),
        "S&P 500 changes": changes(sp500["2013-12-08":]),
    }


def rounded(values: ArrayLike, digits: int = 4) -> list[float]:
    return [float(f"{value:.{digits}g}") for value in np.ravel(values)]


def measure(values: Values) -> dict[str, float | list[float]]:
    """The first half's spectrum, and ``blx.forecast``'s errors over the second half.

    The unit is the standard deviation of the first half.
    """
    half = len(values) // 2
    z = values / np.nanstd(values[:half])
    edges, powers = blx.bands.estimate(z[:half])

    step = max(each for each in STEPS if half // each >= ORIGINS)
    results = blx.backtest(z, HORIZON, methods="bands", start=half, step=step)
    squares = (results["forecast"] - results["actual"]) ** 2
    errors = np.sqrt(squares.groupby(results["h"]).mean())
    block = pd.qcut(results["origin"], BLOCKS, labels=False)
    doubt = squares.groupby([results["h"], block]).mean().groupby("h").sem()
    return {
        "edges": rounded(edges, 8),  # a line's band is very narrow
        "powers": rounded(powers),
        "errors": rounded(errors),
        "standard errors": rounded(doubt / (2 * errors), 2),
        "later spread": round(float(np.nanstd(z[half:])), 3),
        "origins": results["origin"].nunique(),
    }


def main() -> None:
    rows = {name: measure(values) for name, values in everything().items()}
    lines = [f"{json.dumps(name)}: {json.dumps(row)}" for name, row in rows.items()]
    TABLES.write_text('{"error-limits": {\n' + ",\n".join(lines) + "\n}}\n", "utf-8")


if __name__ == "__main__":
    main()
