"""Record chapter 10's scores, the tides' pictures and the welcome picture.

Run by ``make record``. The scores take minutes, and the tide gauges' values are not
ours to publish, so the chapter shows what this leaves behind.
"""

import json
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.signal import periodogram

import blx
from blx.plots import Panel, fan, save
from tests.benchmarks.series import record, signals, tide
from tests.benchmarks.specialists import BURG_RULES, SPECIALISTS

ROOT = Path(__file__).resolve().parents[3]
FIGURES = ROOT / "book" / "figures"
TABLES = ROOT / "blx" / "paper" / "recorded_signal_errors.json"

SCORED = (
    "The Earth's pole",
    "Length of the day",
    "Electricity demand",
    "Monthly sunspots",
    "Honolulu tide",
    "Halifax tide",
    "Vlissingen tide",
)
DENSER = 3  # times the benchmark's origins, for narrower error bars
# The bands' error is put over a rival's. Any other method's is put over the bands'.
RIVALS = (*BURG_RULES, "Specialist")
SHORTENED = {"A quarter": 4, "A sixteenth": 16}

Row = dict[str, float]


def score(
    name: str, series: pd.Series, horizon: int, start: int, step: int
) -> dict[str, Row]:
    """One signal's row of each table."""
    made = []

    def bands(history: pd.Series, horizon: int) -> pd.Series:
        made.append(blx.forecast(history, horizon))
        return made[-1]["forecast"]

    methods = {"bands": bands, "One band": "centred", **BURG_RULES}
    if name in SPECIALISTS:
        methods["Specialist"] = SPECIALISTS[name]
    for label, parts in SHORTENED.items():
        methods[label] = lambda history, horizon, parts=parts: blx.forecast(
            history.iloc[-len(history) // parts :], horizon
        )["forecast"]
    results = blx.backtest(series, horizon, methods=methods, start=start, step=step)

    errors = blx.scores.errors(results, series)["MAE"]
    ratios, margins = {}, {}
    for other in list(methods)[1:]:
        pair = ("bands", other) if other in RIVALS else (other, "bands")
        test = blx.scores.compare(results, *pair, step=step)
        ratios[other] = test.ratio
        margins[other] = (test.interval[1] - test.gap) / errors[pair[1]]
    rule = errors[list(BURG_RULES)].idxmin()
    ratios["Burg"], margins["Burg"] = ratios[rule], margins[rule]
    promised = pd.concat(made)
    promised = promised.assign(actual=series[promised.index].to_numpy()).dropna()
    totals = {
        "Steps ahead": horizon,
        "Origins": len(made),
        "MAE": errors["bands"],
        "Long Burg is better": rule == "long",
        "In the 80%": promised.eval("lo80 <= actual <= hi80").mean(),
        "In the 95%": promised.eval("lo95 <= actual <= hi95").mean(),
    }
    return {
        "signal-errors": totals,
        "signal-leads": ratios,
        "signal-lead-margins": margins,
    }


def tables() -> dict[str, dict[str, Row]]:
    result: dict[str, dict[str, Row]] = {}
    trials = signals()
    for name in SCORED:
        series, horizon, start, step = trials[name]
        for table, row in score(name, series, horizon, start, step // DENSER).items():
            rounded = {column: round(float(x), 4) for column, x in row.items()}
            result.setdefault(table, {})[name] = rounded
    return result


def tide_fan(level: pd.Series, origin: str, hours: int, title: str) -> Panel:
    history, future = level[:origin], level[origin:].iloc[1 : hours + 1]
    forecast = blx.forecast(history, hours, levels=(95,))
    panel = fan(history.rename(title), forecast, shown=48, ylabel="Sea level (m)")
    return panel.line(future.index, future, "future", "What happened")


def tide_spectrum(history: pd.Series) -> Panel:
    cycles, power = periodogram(history, window="hann")
    edges, powers = blx.bands.estimate(history)
    panel = Panel(
        "Cycles a day",
        "Power (m²)",
        "Honolulu, January to November 2010",
        xlim=(0, 4.5),
        ylim=(1e-6, 1e4),
        log=True,
    )
    # SciPy folds the negative frequencies onto the positive ones, which doubles them.
    panel.line(24 * cycles[1:], power[1:] / 2, "faint", "Periodogram")
    steps = (24 * edges / (2 * np.pi)).repeat(2)[1:-1], powers.repeat(2)
    return panel.line(*steps, "bands")


def drop_off() -> Panel:
    perth = record("perth")
    history, future = perth[:"2017-11-30"], perth["2017-12-01":"2017-12-14"]
    title = "The paper's bare fit, on Perth's daily maximum"
    return (
        Panel("Date", perth.attrs["unit"], title, height=0.8)
        .line(history.index[-21:], history.iloc[-21:], "data", "History")
        .line(future.index, future, "future", "What happened")
        .line(future.index, blx.extrapolate(history[-91:], 14), "fit", "One band")
        .origin(history.index[-1])
    )


def draw_figures() -> None:
    honolulu, origin = tide("Honolulu") / 1000, "2010-12-01 00:00"
    win = tide_fan(honolulu, origin, 96, "A sum of bands, on Honolulu's tide")
    storm = tide_fan(tide("Halifax"), "2003-09-28 00:00", 48, "Halifax (times in UTC)")
    save(drop_off(), win, path=FIGURES / "welcome.png")
    save(tide_spectrum(honolulu[:origin]), win, path=FIGURES / "tides.png")
    save(storm, path=FIGURES / "storm.png")


if __name__ == "__main__":
    draw_figures()
    TABLES.write_text(json.dumps(tables(), indent=1) + "\n", "utf-8")
