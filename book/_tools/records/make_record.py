"""Write the reproduction record from the paper's own data. Run by ``make record``."""

import json
import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import record_origins

import blx
from blx import paper, plots
from blx.paper._listings import LISTINGS

BOOK = Path(__file__).resolve().parents[2]
TABLES = BOOK.parent / "blx" / "paper" / "recorded.json"
BACKTEST = TABLES.with_name("recorded_sampled_origins.json")

TABLE_3_1 = """0.7641 0.8382 0.9383 0.9655 0.9681 0.9843 0.9757 0.9621 0.9733 0.9656
0.9750 0.9685 0.9692 0.9727 0.9629 0.9562 0.9791 0.9710 0.9678 0.9717"""
METHODS = "lifted overlapped last mean linear spline climatology harmonic-ar bands"

ROLLING = ("asx_5day", "asx_2day", "bom_7day", "bom_2day")

# The horizon, the step between origins and the first history of each backtest.
SAMPLED = {"perth": (7, 13, 730), "cba": (5, 3, 120), "asx200": (5, 3, 120)}

WORDY = ("Match", "How it arises")

Table = dict[str, dict[str, str | float]]


def load(name: str, column: str | None = None, period: str = "paper") -> pd.Series:
    series = blx.datasets.load(name, column, period=period)
    if series.attrs["stand_in"]:
        raise SystemExit(
            "The record needs the paper's own data: run `make data` first."
        )
    return series


def experiments() -> dict[str, tuple[pd.Series, paper.Result]]:
    low, adjusted, perth = load("cba", "Low"), load("cba", "Adj Close"), load("perth")
    inputs = {"asx_20day": low, "asx_5day": low, "asx_2day": adjusted}
    inputs |= dict.fromkeys(["bom_14day", "bom_7day", "bom_2day"], perth)
    return {name: (z, getattr(paper, name)(z)) for name, z in inputs.items()}


def row(printed: str, ours: float | None, how: str = "") -> dict[str, str | float]:
    """Judge a match at the paper's own number of digits."""
    if ours is None:
        return {"Printed": printed, "Ours": "", "Match": "no", "How it arises": how}
    digits = len(printed.partition(".")[2])
    cut = np.trunc(ours * 10**digits) / 10**digits
    match = "no"
    if f"{ours:.{digits}f}" == printed:
        match = "yes"
    elif f"{cut:.{digits}f}" == printed:
        match = "truncated"
    shown = f"{ours:.{max(4, digits + (match != 'yes'))}f}"
    return {"Printed": printed, "Ours": shown, "Match": match, "How it arises": how}


def simulation() -> Table:
    errors = paper.monte_carlo()
    history, ahead = errors[:, :91].sum(axis=1), errors[:, 91:].sum(axis=1)
    samples = {
        f"h = {h}": (printed, errors[:, 90 + h])
        for h, printed in enumerate(TABLE_3_1.split(), 1)
    }
    samples |= {
        "History, total": ("61.8", history),
        "History, mean": ("0.6792", history / 91),
        "Forecast, total": ("19.03", ahead),
        "Forecast, mean": ("0.9514", ahead / 20),
    }
    table: Table = {}
    for label, (printed, trials) in samples.items():
        error = trials.std(ddof=1) / np.sqrt(len(trials))
        table[label] = {
            "Printed": printed,
            "Ours": f"{trials.mean():.4f}",
            "Standard error": f"{error:.4f}",
            "Gap": f"{(trials.mean() - float(printed)) / (error * np.sqrt(2)):+.1f}",
        }
    return table


def asx(runs: dict[str, tuple[pd.Series, paper.Result]]) -> Table:
    low, single = runs["asx_20day"]
    five, two = runs["asx_5day"][1], runs["asx_2day"][1]
    unfixed = np.abs(low.to_numpy()[:112] - single.unlifted)
    fixed = np.abs(low.to_numpy()[:112] - single.lifted)
    past, future, lifted = unfixed[:92].sum(), unfixed[92:101].sum(), fixed[:91].sum()
    return {
        "Unfixed history, total": row("2181.3", past, "days 1–92"),
        "Unfixed history, mean": row("23.9701", past / 91, "92 terms over 91"),
        "Unfixed forecast, total": row("643.5229", future, "days 93–101"),
        "Unfixed forecast, mean": row("80.440", future / 8, "9 terms over 8"),
        "Fixed history, total": row("216.95", lifted, "days 1–91"),
        "Fixed history, mean": row("2.3840", lifted / 91),
        "20-day total": row("103.2814", single.total, "days 92–112"),
        "20-day mean": row("5.1641", single.total / 20, "21 terms over 20"),
        "5-day total": row("254.1679", five.total, "days 92–253"),
        "5-day mean": row("1.5689", five.total / 162),
        "5-day linear total": row("280.7319", five.linear_total),
        "5-day linear mean": row("1.7329", five.linear_total / 162),
        "5-day lead, cents a day": row("16", (five.linear_total - five.total) / 1.62),
        "2-day total": row("147.8019", two.total, "days 106–253; tabled as 147.8"),
        "2-day mean": row("0.9987", two.total / 148),
        "2-day linear total": row("142.0342", two.linear_total, "tabled as 142.0"),
        "2-day linear mean": row("0.9597", two.linear_total / 148),
        "2-day deficit, cents a day": row("4", (two.total - two.linear_total) / 1.48),
    }


def bom(runs: dict[str, tuple[pd.Series, paper.Result]]) -> Table:
    single, seven, two = (runs[f"bom_{days}day"][1] for days in (14, 7, 2))
    return {
        "14-day total": row("35.3468", single.total, "days 91–105"),
        "14-day mean": row("2.525", single.total / 14, "15 terms over 14"),
        "7-day total": row("771.8907", seven.total, "days 92–358"),
        "7-day mean": row("2.7766", seven.total / 278, "267 terms over 278"),
        "7-day linear total": row("1019", seven.linear_total),
        "7-day linear mean": row("3.816", seven.linear_total / 267),
        "2-day total": row("492.2187", two.total, "days 92–346; listing amended"),
        "2-day mean": row("1.914", two.total / 255, "not reproduced; 255 terms"),
        "2-day linear total": row("852.4756", two.linear_total),
        "2-day linear mean": row("3.343", two.linear_total / 255),
    }


def asides(runs: dict[str, tuple[pd.Series, paper.Result]]) -> Table:
    printed = np.array(TABLE_3_1.split(), float)
    two, five = (1 - printed[:k].sum() / printed[k : 2 * k].sum() for k in (2, 5))
    curve = runs["bom_14day"][1].unlifted
    commented = "19.2264 16.3732 11.8949 6.6429 1.7988 -1.5683"
    low = runs["asx_5day"][0].to_numpy()
    listing = replace(LISTINGS["asx_5day"], line_slope=(4, 5))
    older = listing.run(low, np.pi / 4, 0.1).linear_total
    return {
        "Section 6, two steps (%)": row(
            "15.8", 100 * two, "from the printed Table 3.1"
        ),
        "Section 6, five steps (%)": row("7.95", 100 * five, "likewise"),
        "8.4, linear total": row("357.9508", older, "the slope of listing 8.3"),
        "8.4, linear mean": row("2.2096", older / 162),
        "8.5, linear mean": row(
            "0.9532", runs["asx_2day"][1].linear_total / 149, "148 terms over 149"
        ),
        **{
            f"8.6, day {day}": row(value, curve[day - 1], "the unlifted curve")
            for day, value in enumerate(commented.split(), 90)
        },
        "8.8, total": row("587.4170", None, "not reproduced"),
        "8.8, mean": row("2.1837", None, "that total over 269"),
    }


def quirks(runs: dict[str, tuple[pd.Series, paper.Result]]) -> Table:
    columns = {}
    for name in ROLLING:
        mae = paper.remove_quirks(name, runs[name][0])
        columns[name] = [f"{fit:.2f} / {line:.2f}" for fit, line in mae.to_numpy()]
    return pd.DataFrame(columns, mae.index).to_dict("index")


def leads(runs: dict[str, tuple[pd.Series, paper.Result]]) -> Table:
    """The paper's four contests as listed, each with an error bar."""
    table: Table = {}
    for name in ROLLING:
        result, step = runs[name][1], LISTINGS[name].step
        origin, h = np.divmod(np.arange(len(result.days)), step)
        rounds = pd.DataFrame({"origin": origin, "h": h + 1, "actual": result.actual})
        both = [
            rounds.assign(method="fit", forecast=result.forecast),
            rounds.assign(method="line", forecast=result.linear),
        ]
        test = blx.scores.compare(pd.concat(both), "fit", "line", step=step)
        numbers = np.round([test.gap, *test.interval], 3).tolist()
        table[name] = dict(zip(["Gap", "From", "To"], numbers, strict=True))
    return table


def backtest(names: Iterable[str] = SAMPLED) -> Table:
    columns = {}
    for name in names:
        horizon, step, start = SAMPLED[name]
        series = load(name, period="all")
        results = blx.backtest(
            series, horizon, methods=METHODS.split(), step=step, start=start
        )
        columns[series.name] = blx.scores.errors(results, series)["MAE"].round(3)
    return pd.DataFrame(columns).to_dict("index")


def paper_tables() -> dict[str, Table]:
    runs = experiments()
    return {
        "simulation": simulation(),
        "asx": asx(runs),
        "bom": bom(runs),
        "asides": asides(runs),
        "quirks": quirks(runs),
        "leads": leads(runs),
    }


def tables() -> dict[str, Table]:
    return paper_tables() | {"sampled-origins": backtest()} | record_origins.tables()


def markdown(table: Table) -> str:
    columns = list(next(iter(table.values())))
    lines = [
        # Released notebooks know the column as Gap, which here means missing values.
        ["", *("Difference" if c == "Gap" else c for c in columns)],
        ["---"] + [":--" if c in WORDY else "--:" for c in columns],
    ]
    for label, cells in table.items():
        texts = [f"{c:.3f}" if isinstance(c, float) else c for c in cells.values()]
        lines.append([label, *(re.sub(r"^-(?=\d)", "−", text) for text in texts)])
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def draw_figures() -> None:
    runs = experiments()
    z, t = blx.simulation.paths(1, seed=3)[0], np.arange(-90, 21)
    mean = paper.moving_mean(z)
    fit = np.r_[blx.smooth(mean[:91], v=0.05), blx.extrapolate(mean[:91], 20, v=0.05)]
    panels = {
        "3-1": plots.Panel("Time t (steps)", "z(t)", "One simulated run")
        .line(t, z, "data", "Data")
        .line(t[2:-3], mean[2:-3], "smoothed", "Moving average")
        .line(t, fit, "fit", "Band-limited")
        .origin(0),
        "4-1": plots.experiment(*runs["asx_20day"], lifted=False),
    }
    numbers = ["4-2", "4-3", "4-4", "5-1", "5-2", "5-3"]
    for number, run in zip(numbers, runs.values(), strict=True):
        panels[number] = plots.experiment(*run)
    for name, panel in panels.items():
        plots.save(panel, path=BOOK / "figures" / f"{name}.png")


def with_margin(gap: float, margin: float) -> str:
    """One unbreakable cell. A gap of over 50% needs no decimal."""
    digits = int(abs(gap) < 50)
    return f"{gap:+.{digits}f}\u00a0±\u00a0{margin:.{digits}f}"


def by_setting(results: dict[str, Table]) -> dict[str, Table]:
    """The tables of every origin, cut into widths that fit a page."""
    errors, gaps, margins = (
        pd.DataFrame(results[name]).T for name in ("origins", "gaps", "margins")
    )
    both = pd.DataFrame(np.vectorize(with_margin)(gaps, margins), *gaps.axes)
    parts = {
        "weather": errors.columns[:4],
        "prices_long": errors.columns[4::2],
        "prices_short": errors.columns[5::2],
    }
    return {
        f"{kind}_{part}": frame[columns].to_dict("index")
        for kind, frame in [("errors", errors), ("gaps", both)]
        for part, columns in parts.items()
    }


def page(results: dict[str, Table]) -> str:
    results = results | by_setting(results)
    template = Path(__file__).with_name("record_template.md").read_text("utf-8")
    return template.format(**{name: markdown(table) for name, table in results.items()})


def store(path: Path, results: dict[str, Table]) -> None:
    """Replace these tables, and keep any others, which released notebooks read."""
    stored = json.loads(path.read_text("utf-8")) if path.exists() else {}
    text = json.dumps(stored | results, indent=1, ensure_ascii=False)
    path.write_text(text + "\n", "utf-8")


if __name__ == "__main__":
    results = tables()
    current = {"sampled-origins": results["sampled-origins"]}
    store(BACKTEST, current)
    store(TABLES, {name: results[name] for name in results if name not in current})
    (BOOK / "record.md").write_text(page(results), "utf-8")
    draw_figures()
