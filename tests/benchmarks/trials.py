"""Whole distributions, on made-up and real series, against Chronos-2's stored losses.

The sealed series are run only by `python -m tests.benchmarks.trials sealed`, which is
for a finished design.
"""

import gzip
import json
import sys
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.stats import gmean
from threadpoolctl import threadpool_limits

import blx
from blx.datasets import _files

from . import worlds
from .report import publish

PROBABILITIES = np.array([0.025, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.975])
LEVELS = (20, 40, 60, 80, 95)
COLUMNS = [*(f"lo{p}" for p in LEVELS[::-1]), "forecast", *(f"hi{p}" for p in LEVELS)]
ORIGINS = 8
BLUNDER = 3  # times the rival's loss, both on that case and on average for its series
TITLES = {
    "worlds": "Made-up worlds",
    "design": "Design series",
    "sealed": "Sealed series",
}


def cases(part):
    """For each world or series, a list of pasts and their futures."""
    if part == "worlds":
        return worlds.cases()
    path = (_files.chosen_folder() or _files.cache_folder()).parent / "trials"
    path /= f"{part}.json.gz"
    if not path.is_file():
        raise SystemExit(f"{path} is missing; book/benchmarks.md says what it holds.")
    found = {}
    for name, entry in json.loads(gzip.decompress(path.read_bytes())).items():
        values, horizon = np.array(entry["values"], float), entry["horizon"]
        series, n = pd.Series(values), len(values)
        if entry["step"]:
            series.index = pd.date_range(entry["start"], periods=n, freq=entry["step"])
        origins = np.linspace(max(12, 0.4 * n), n - horizon, ORIGINS).astype(int)
        pairs = [(series.iloc[:end], values[end : end + horizon]) for end in origins]
        found[name] = [pair for pair in pairs if not np.isnan(pair[1]).all()]
    return found


def score(past, future):
    """The mean pinball loss, and the shares below and above the 80% interval."""
    quantiles = blx.forecast(past, len(future), levels=LEVELS)[COLUMNS].to_numpy()
    miss = (future[:, None] - quantiles)[~np.isnan(future)]
    loss = np.maximum(PROBABILITIES * miss, (PROBABILITIES - 1) * miss).mean()
    return loss, np.mean(miss[:, 1] < -1e-9), np.mean(miss[:, -2] > 1e-9)


def compared(part):
    stored = json.loads((Path(__file__).parent / "rivals" / f"{part}.json").read_text())
    rows = {}
    for name, each in cases(part).items():
        loss, below, above = np.transpose([score(*case) for case in each])
        rival = np.transpose(stored["Chronos-2"][name])[0]
        blunders = np.mean(loss > BLUNDER * np.maximum(rival, rival.mean()))
        rows[name] = loss.sum() / rival.sum(), blunders, below.mean(), above.mean()
    return pd.DataFrame(rows, ["ratio", "blunders", "below", "above"]).T


def main(parts):
    rows = []
    for part in parts:
        table = compared(part)
        print(table.round(2).to_string())
        rows.append(
            {
                "Set": f"{TITLES[part]}, {len(table)}",
                "Loss ÷ Chronos-2's": f"{gmean(table['ratio']):.3f}",
                "Worst": f"{table['ratio'].max():.2f} (`{table['ratio'].idxmax()}`)",
                "Blunders": f"{table['blunders'].mean():.1%}",
                "Below the 80%": f"{table['below'].mean():.1%}",
                "Above it": f"{table['above'].mean():.1%}",
            }
        )
    publish("trials", rows)


if __name__ == "__main__":
    with threadpool_limits(1):
        main(["worlds", "design", *sys.argv[1:]])
