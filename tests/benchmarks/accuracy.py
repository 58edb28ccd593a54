"""The default method's errors and coverage, beside baselines and statsforecast."""

import warnings

import numpy as np
import pandas as pd
from statsforecast.models import AutoARIMA, AutoETS, AutoTheta
from threadpoolctl import threadpool_limits

import blx

from . import series
from .report import publish
from .scoring import scored

HORIZON = 7
STEP = 19


def against(baseline, data, start):
    results, cover = scored(data, HORIZON, {baseline: baseline}, start, STEP)
    return *blx.scores.compare(results, "blx", baseline, step=STEP), *cover


def league(section, baseline, entries):
    def row(name, ratio, p_value, cover80, cover95):
        return {
            "Series": name,
            "MAE ratio": f"{ratio:.4f}",
            "p-value": "" if p_value is None else f"{p_value:.3f}",
            "In 80%": f"{cover80:.1%}",
            "In 95%": f"{cover95:.1%}",
        }

    rows = []
    for kept_back, label in ((True, "kept back"), (False, "used in design")):
        scores = {
            name: against(baseline, data, start)
            for name, data, start, kept in entries
            if kept == kept_back
        }
        rows += [row(name, *score) for name, score in scores.items()]
        ratio, _, *cover = np.mean(list(scores.values()), axis=0)
        rows.append(row(f"**Mean of the above, {label}**", ratio, None, *cover))
    publish(section, rows)


def on_window(model):
    def method(history, horizon):
        window = history.interpolate().to_numpy()[-91:]
        return model().forecast(window, horizon)["mean"]

    return method


def on_everything(model, seasonal):
    """Harmonics fitted to the whole past, and the model on two years of the rest."""

    def method(history, horizon):
        past = history.interpolate().to_numpy()
        days = np.arange(len(past) + horizon)
        angles = 2 * np.pi * np.outer(days, [1, 2, 3] if seasonal else []) / 365.25
        waves = np.column_stack([np.ones(len(days)), np.cos(angles), np.sin(angles)])
        season = waves @ np.linalg.lstsq(waves[: len(past)], past, rcond=None)[0]
        rest = (past - season[: len(past)])[-730:]
        return season[len(past) :] + model().forecast(rest, horizon)["mean"]

    return method


def rivals():
    perth = series.record("perth")
    entries = [
        ("Perth, 2019–2026", perth, len(perth[:"2018"]), True),
        ("Melbourne, 1983–1990", series.melbourne(), 730, True),
        ("CBA, 2015–2020", series.record("cba"), 120, False),
    ]
    models = (AutoETS, AutoTheta, AutoARIMA)
    columns = {}
    for name, data, start, seasonal in entries:
        methods = {
            "Last value": "last",
            "91 points: blx": lambda past, h: blx.forecast(past.iloc[-91:], h)[
                "forecast"
            ],
            **{f"91 points: {m.__name__}": on_window(m) for m in models},
            "Long history: blx": "bands",
            "Long history: harmonics + AR(10)": "harmonic-ar",
            **{
                f"Long history: {m.__name__}": on_everything(m, seasonal)
                for m in models
            },
        }
        results = blx.backtest(data, HORIZON, methods=methods, step=13, start=start)
        mae = blx.scores.errors(results, data)["MAE"]
        best = mae.groupby(mae.index.str[:4]).transform("min")
        wins = (mae == best) & (mae.index != "Last value")
        columns[name] = mae.map("{:.3f}".format).mask(
            wins, mae.map("**{:.3f}**".format)
        )
    table = pd.DataFrame(columns).rename_axis("Method").reset_index()
    publish("rivals", table.to_dict("records"))


if __name__ == "__main__":
    warnings.filterwarnings("ignore", module="statsforecast")
    with threadpool_limits(1):
        league("temperatures", "harmonic-ar", series.temperatures())
        league("prices", "last", series.prices())
        rivals()
