"""blx on twenty tasks of GIFT-Eval and a transformer's four, beside the board.

It also writes the tables that the chapter on ranking reads.
"""

import json
import time
from importlib.metadata import version

import numpy as np
import pandas as pd
from scipy import stats
from threadpoolctl import threadpool_limits

import blx

from ..support import ROOT
from . import tasks
from .report import machine, publish

RECORD = ROOT / "blx" / "paper" / "recorded_gift.json"
SCORES = ["MASE", "CRPS"]
RIVALS = {
    "chronos-2": "Chronos-2",
    "TimesFM-2.5": "TimesFM 2.5",
    "Moirai2": "Moirai 2",
    "FLAIR": "FLAIR",
}
NAMES = RIVALS | {
    "PatchTST": "PatchTST",
    "auto_ets": "AutoETS",
    "auto_arima": "AutoARIMA",
}
SUBJECTS = {
    "m4_hourly": "M4",
    "m4_weekly": "M4",
    "hospital": "Patients",
    "car_parts": "Car parts",
    "us_births": "Births",
    "saugeen": "River",
    "bizitobs_l2c": "Orders",
    "m_dense": "Traffic",
    "ETTh1": "Transformer",
}
STEPS = {"5T": "× 5 min", "H": "hours", "D": "days", "W": "weeks", "M": "months"}
TIMED = 8  # forecasts of each task


def bands(history, horizon):
    result = blx.forecast(history, horizon, levels=tasks.LEVELS)
    return result[tasks.COLUMNS].to_numpy()


def flair(history, horizon, step):
    import flaircast

    paths = flaircast.forecast(history.to_numpy(), horizon, step, seed=0)
    return np.quantile(paths, tasks.QUANTILES, axis=0).T


def timed(work, *arguments):
    start = time.process_time()
    return work(*arguments), time.process_time() - start


def run(name, task):
    """Forecast every case. FLAIR is timed on a few, each straight after blx."""
    step, cases = name.split("/")[1], list(task.cases())
    sample = set(np.linspace(0, len(cases) - 1, TIMED).astype(int))
    sums, outcomes, times = [], [], []
    for number, (_, history, actual) in enumerate(cases):
        quantiles, seconds = timed(bands, history, task.horizon)
        if number in sample:
            times.append([seconds, timed(flair, history, task.horizon, step)[1]])
        if not np.isfinite(quantiles).all():
            raise AssertionError(f"{name}: forecast {number} is not finite.")
        sums.append(tasks.sums(history, actual, quantiles, task.season))
        outcomes.append((actual[:, None] - quantiles)[~np.isnan(actual)])
    errors = np.concatenate(outcomes)
    return {
        "sums": np.array(sums),
        "naive": np.array(tasks.naive_sums(task)),
        "used": np.array([task.used_in_design(position) for position, *_ in cases]),
        "facts": {
            "title": f"{SUBJECTS[source(name)]}, {task.horizon} {STEPS[step]}",
            "source": source(name),
            "series": len(task.series),
            "forecasts": len(cases),
            "below": (errors < 0).mean(axis=0).round(4).tolist(),
            "not above": (errors <= 0).mean(axis=0).round(4).tolist(),
            "in 80%": np.mean((errors[:, 0] >= 0) & (errors[:, -1] <= 0)),
            "seconds": np.mean(times, axis=0)[0],
            "FLAIR's seconds": np.mean(times, axis=0)[1],
        },
    }


def source(name):
    return name.split("/")[0]


def total(ratios):
    return np.exp(np.log(ratios).mean(axis=0))


def interval(ratios, groups):
    """A 95% interval for the total, by leaving out each group in turn (jackknife)."""
    logs, groups = np.log(np.asarray(ratios)), np.asarray(groups)
    without = [logs[groups != group].mean() for group in np.unique(groups)]
    freedom = len(without) - 1
    margin = stats.t.ppf(0.975, freedom) * np.sqrt(freedom * np.var(without))
    return np.exp(logs.mean() + np.array([-margin, margin]))


def over_own_naive(run, chosen=slice(None)):
    ours, naive = (tasks.scores(run[key][chosen]) for key in ("sums", "naive"))
    return np.divide(ours, naive)


def halves(twenty):
    """Totals on the series that the design used, and on those that it did not."""
    several = [run for run in twenty if run["used"].any()]
    groups = {
        "The twenty: all series": (twenty, [True, False]),
        "The twenty: series not used": (twenty, [False]),
        "Those with several series: used": (several, [True]),
        "Those with several series: not used": (several, [False]),
    }
    rows = {}
    for name, (runs, used) in groups.items():
        ratios = [over_own_naive(run, np.isin(run["used"], used)) for run in runs]
        rows[name] = [len(runs), *total(ratios)]
    return pd.DataFrame.from_dict(rows, "index", columns=["Tasks", *SCORES])


def ratios_to_naive(board, score):
    """A row for each task and a column for each model."""
    wide = board[score].unstack("model")
    return wide.div(wide["seasonal_naive"], axis=0)


def tables(twenty, four, board):
    """What may be kept: totals, and on each task a summary of the entries."""
    facts = pd.DataFrame({name: run["facts"] for name, run in twenty.items()}).T
    facts["worst forecast's share"] = [
        run["sums"][:, 0].max() / run["sums"][:, 0].sum() for run in twenty.values()
    ]
    totals = board.groupby("model")[["kind"]].first()
    totals.loc["blx", "kind"] = "statistical"
    made, leads = {"gift-tasks": facts.infer_objects()}, {}
    for i, score in enumerate(SCORES):
        entries = ratios_to_naive(board, score).loc[facts.index]
        ours = pd.Series({n: tasks.scores(run["sums"])[i] for n, run in twenty.items()})
        ours /= board.loc["seasonal_naive", score].loc[facts.index]
        totals[score] = total(entries.assign(blx=ours))
        summary = entries[list(NAMES)].rename(columns=NAMES).assign(blx=ours)
        for share in (0, 25, 50, 75):
            summary[f"{share}%"] = entries.quantile(share / 100, axis=1)
        summary["ahead"] = entries.lt(ours, axis=0).sum(axis=1)
        made[f"gift-{score.lower()}"] = summary
        for model, rival in {"seasonal_naive": "Seasonal naive", **RIVALS}.items():
            paired = ours / entries[model]
            leads[f"{score} ÷ {rival}"] = {
                "ratio": total(paired),
                "by task": interval(paired, facts.index).round(4).tolist(),
                "by source": interval(paired, facts["source"]).round(4).tolist(),
                "wins": int((paired < 1).sum()),
            }
    near = ratios_to_naive(board, "MASE").rename(lambda n: n.replace("ett1", "ETTh1"))
    transformer = near.loc[list(four), list(RIVALS)].rename(columns=RIVALS)
    transformer["blx"] = [over_own_naive(run)[0] for run in four.values()]
    transformer.index = [run["facts"]["title"] for run in four.values()]
    return made | {
        "gift-totals": totals.rename(NAMES).sort_values("MASE"),
        "gift-leads": pd.DataFrame.from_dict(leads, "index"),
        "gift-halves": halves(list(twenty.values())),
        "gift-transformer": transformer,
    }


def record(made):
    """One row to a line, so that a change is easy to read."""

    def lines(table):
        rows = json.loads(table.to_json(orient="index", double_precision=5))
        return ",\n".join(
            "  " + json.dumps({name: row}, ensure_ascii=False)[1:-1]
            for name, row in rows.items()
        )

    body = ",\n".join(f' "{name}": {{\n{lines(t)}\n }}' for name, t in made.items())
    RECORD.write_text(f"{{\n{body}\n}}\n", "utf-8")


def publish_totals(totals):
    others = totals.drop("blx")
    best = others["MASE"].idxmin()
    rows = [
        {
            "Entry": {"blx": "**blx**", best: f"The best, `{best}`"}.get(name, name),
            "Kind": row["kind"],
        }
        | {score: f"{row[score]:.3f}" for score in SCORES}
        | {
            f"Entries ahead on {score}": (others[score] < row[score]).sum()
            for score in SCORES
        }
        for name, row in totals.iterrows()
        if name in ("blx", best, *NAMES.values())
    ]
    publish("board totals", rows, f"There are {len(others)} published entries.")


def publish_leads(leads):
    rows = [
        {
            "blx's": name,
            "Ratio": f"{row['ratio']:.3f}",
            "95%, by task": "{:.2f}–{:.2f}".format(*row["by task"]),
            "95%, by source": "{:.2f}–{:.2f}".format(*row["by source"]),
            "Tasks won": row["wins"],
        }
        for name, row in leads.iterrows()
    ]
    publish("board leads", rows)


def publish_tasks(facts, mase, crps):
    rows = [
        {
            "Task": f"`{name}`",
            "Subject, horizon": row["title"],
            "MASE": f"{mase.loc[name, 'blx']:.2f}",
            "CRPS": f"{crps.loc[name, 'blx']:.2f}",
            "Entries ahead": f"{mase.loc[name, 'ahead']}, {crps.loc[name, 'ahead']}",
            "In 80%": f"{row['in 80%']:.0%}",
            "Time ÷ FLAIR's": f"{row['slower']:.1f}",
        }
        for name, row in facts.iterrows()
    ]
    last = mase["ahead"].idxmax()
    count, share = facts.loc[last, ["forecasts", "worst forecast's share"]]
    note = (
        f"Its lowest place on MASE is on `{last}`, where the worst of {count} "
        f"forecasts makes {share:.0%} of the score."
    )
    publish("board tasks", rows, note)


def publish_ratios(section, heading, table):
    rows = [
        {heading: name}
        | {key: x if isinstance(x, int) else f"{x:.3f}" for key, x in row.items()}
        for name, row in table.to_dict("index").items()
    ]
    publish(section, rows)


def report(made):
    facts, transformer = made["gift-tasks"], made["gift-transformer"].copy()
    facts = facts.assign(slower=facts["seconds"] / facts["FLAIR's seconds"])
    transformer.loc["**Total**"] = total(transformer)
    publish_totals(made["gift-totals"])
    publish_leads(made["gift-leads"])
    publish_tasks(facts, made["gift-mase"], made["gift-crps"])
    publish_ratios("board halves", "Series", made["gift-halves"])
    publish_ratios("board transformer", "Subject, horizon", transformer)
    publish(
        "board time",
        [
            {
                "Measure": "Processor time ÷ FLAIR's",
                "Result": f"{total(facts['slower']):.1f}",
            }
        ],
        f"{machine()}, flaircast {version('flaircast')}, on one thread. For scale, a "
        f"forecast by `blx` took from {facts['seconds'].min():.3f} to "
        f"{facts['seconds'].max():.3f} s, according to the task.",
    )


def warm_up():
    history = tasks.dated(np.random.default_rng(0).gamma(9, size=999), "2020", "h")[0]
    bands(history, 48)
    flair(history, 48, "H")


def main():
    try:
        board, twenty, four = tasks.published(), tasks.twenty(), tasks.transformer()
    except FileNotFoundError as missing:
        raise SystemExit(missing) from None
    tasks.check(twenty, board)
    warm_up()
    runs = ({n: run(n, task) for n, task in each.items()} for each in (twenty, four))
    made = tables(*runs, board)
    record(made)
    report(made)


if __name__ == "__main__":
    with threadpool_limits(1):
        main()
