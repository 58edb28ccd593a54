"""The picture of a fit, in Python, on the command line and in the workbench."""

from unittest import mock

import numpy as np
import pandas as pd
import pytest

import blx
from blx import plots
from blx._app import cli
from blx._display import thinning
from blx._display.panel import marks
from blx._model import fitting
from blx.workbench import _Workbench

from .support import weather

NOISE = np.random.default_rng(0).normal(size=400)
HOURS = pd.date_range("2021-10-25", periods=400, freq="h", tz="Europe/London")


def curves(panel):
    return [mark for _, mark in marks([panel]) if mark.kind == "line"]


def test_it_draws_the_fit_s_own_numbers():
    cause = np.random.default_rng(1).normal(size=400)
    series = NOISE + 3 * cause + 20 * (np.arange(400) >= 300)
    fit = blx.fit(series, regressors=cause)
    whole, effect, bands, spectrum, residuals, _ = map(curves, plots.diagnostics(fit))
    np.testing.assert_allclose(whole[0].y, series)
    assert np.diff(whole[1].y).argmax() == 299
    np.testing.assert_allclose(whole[1].y + effect[0].y + bands[0].y, series)
    assert set(spectrum[0].y) == set(fit.spectrum.query("high > 0.0157")["power"])
    np.testing.assert_array_equal(residuals[0].y, fit.residuals.dropna())


def test_a_cycle_peaks_at_its_period():
    wave = 5 * np.sin(2 * np.pi * np.arange(400) / 17)
    (staircase,) = curves(plots.diagnostics(blx.fit(wave + NOISE))[-3])
    assert staircase.x[staircase.y.argmax()] == pytest.approx(17, rel=0.05)


def test_components_are_drawn_into_the_forecast():
    fit = blx.fit(weather(400))
    whole, *others = map(curves, plots.components(fit, 10, shown=30))
    np.testing.assert_allclose(whole[0].y, weather(400)[-30:])
    np.testing.assert_allclose(whole[2].y, fit.forecast(10)["forecast"])
    future = whole[1].y[30:] + sum(part[1].y for part in others)
    np.testing.assert_allclose(future, whole[2].y)


def test_gaps_do_not_shift_the_lags():
    errors = pd.Series(np.tile([1, np.nan, -1, np.nan], 100))
    with mock.patch.object(blx.Fit, "residuals", errors):
        (r,) = curves(plots.diagnostics(blx.fit(NOISE))[-1])
    np.testing.assert_allclose(r.y[:4], [0, -1, 0, 1], atol=0.02)


@pytest.mark.slow
@pytest.mark.parametrize(
    "series",
    {
        "line": np.arange(50.0),
        "constant": np.ones(50),
        "ten": NOISE[:10],
        "periods": pd.Series(NOISE, pd.period_range("1990", periods=400, freq="M")),
        "durations": pd.Series(NOISE, pd.to_timedelta(np.arange(400), unit="min")),
        "unordered": pd.Series(NOISE).sample(frac=1, random_state=0),
        "clock change": pd.Series(NOISE, HOURS),
        "every other": np.where(np.arange(400) % 2, np.nan, NOISE),
        "huge": 1e140 * NOISE,
        "tiny": 1e-200 * NOISE,
    }.items(),
    ids=lambda case: case[0],
)
def test_any_series_is_drawn_from_left_to_right(series, tmp_path):
    panels = plots.diagnostics(blx.fit(series[1]))
    plots.save(*panels, path=tmp_path / "fit.svg")
    for curve in (curve for panel in panels for curve in curves(panel)):
        assert np.isfinite(curve.y).any() and (np.diff(curve.x) >= 0).all()


def test_a_long_series_keeps_its_extremes_in_as_many_points_as_pixels():
    series = np.random.default_rng(0).normal(size=500_000)
    panels = plots.diagnostics(blx.fit(series))
    assert max(len(mark.x) for _, mark in marks(panels)) <= 2 * thinning.COLUMNS
    assert curves(panels[0])[0].y.max() == pytest.approx(series.max())


def test_a_forecast_is_not_a_fit():
    with pytest.raises(ValueError, match=r"blx\.fit\(series\); got a DataFrame"):
        plots.diagnostics(blx.forecast(NOISE, 2))


@pytest.fixture(params=["dates", "some rows of a table with no dates"])
def arguments(request, tmp_path):
    series, path = weather(80), tmp_path / "x.csv"
    series.iloc[40:43] = np.nan
    if request.param == "dates":
        series.to_csv(path, index_label="Date")
        return [str(path)]
    table = pd.DataFrame({"shop": ["north", "south"] * 40, "sales": series})
    table.to_csv(path, index=False)
    return [str(path), "--where", "shop=north"]


@pytest.mark.slow
@pytest.mark.parametrize("command", ["forecast", "fill"])
def test_the_flag_adds_a_picture_and_no_second_fit(
    command, arguments, tmp_path, capsys
):
    assert cli.main([command, *arguments]) == 0
    plain, picture = capsys.readouterr(), tmp_path / "fit.png"
    with mock.patch.object(fitting, "fit", wraps=fitting.fit) as fits:
        assert cli.main([command, *arguments, "--diagnostics", str(picture)]) == 0
    assert capsys.readouterr() == plain and fits.call_count == 1
    assert picture.read_bytes().startswith(b"\x89PNG")


def test_another_method_has_no_diagnostics(capsys):
    assert (
        cli.main(["forecast", "x.csv", "--method", "last", "--diagnostics", "x.png"])
        == 1
    )
    assert "leave out --method or --diagnostics" in capsys.readouterr().err


def test_the_workbench_checks_a_fit_and_saves_its_components(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    series = weather(80)
    series.to_csv("x.csv", index_label="Date")
    bench = _Workbench()
    bench.task.value = "Check the fit"
    bench.path.value = "x.csv"
    assert "<img" in bench.table.value and "Method bands" in bench.message.value
    bench.saver.click()
    saved = pd.read_csv("components-1.csv", index_col="date")
    np.testing.assert_allclose(saved.pop("residual"), blx.fit(series).residuals)
    np.testing.assert_allclose(saved.sum(axis=1), series)
