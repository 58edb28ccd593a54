"""Values near the ends of the floats give the right numbers, or a clear error."""

import io

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import blx
from blx._app.cli import main
from blx._display.canvas import Canvas
from blx._forecasting.methods import METHODS
from blx.plots import Panel
from blx.workbench import Trial

pytestmark = pytest.mark.slow

T = np.arange(60)
NOISE = np.random.default_rng(0).normal(size=60)
SHAPES = {
    "mixed signs": np.sin(T) + NOISE / 5,
    "growing": np.exp(T / 20 - 3) * (1 + np.sin(T * np.pi / 3) / 3 + NOISE / 100),
    "often zero": np.maximum(NOISE, 0) / 2,
    "spiked": np.where(T == 30, 1.0, NOISE / 1000),
}
SCALES = [1e307, 1e200, 1e160, 1e-160, 1e-200, 1e-310]
TOO_LARGE = "so large .* rescale it"
scales = pytest.mark.parametrize("scale", SCALES)


def holed(values):
    return np.where(T % 17 == 5, np.nan, values)


def assert_scaled(result, ordinary, scale):
    # NumPy 1.26 can flag an overflow in the unused lanes of a vector division.
    with np.errstate(over="ignore"):
        restored = np.asarray(result) / scale
    assert_allclose(restored, ordinary, rtol=1e-6, atol=1e-8)


@scales
@pytest.mark.parametrize("shape", SHAPES)
def test_the_default_method_does_not_depend_on_the_unit(shape, scale):
    z = holed(SHAPES[shape])
    assert_scaled(blx.forecast(z * scale, 3), blx.forecast(z, 3), scale)
    filled, ordinary = (blx.fill(v).drop(columns="filled") for v in (z * scale, z))
    assert_scaled(filled, ordinary, scale)


@scales
def test_no_method_in_a_backtest_depends_on_the_unit(scale):
    z = holed(SHAPES["mixed signs"])
    result, ordinary = (
        blx.backtest(v, 2, methods=list(METHODS), step=15) for v in (z * scale, z)
    )
    assert_scaled(result["forecast"], ordinary["forecast"], scale)


@pytest.mark.parametrize("method", ["bands", "linear"])
def test_a_forecast_past_the_largest_float_is_refused(method):
    with pytest.raises(ValueError, match=TOO_LARGE):
        blx.forecast(np.linspace(0, 1.7e308, 20), 5, method=method, levels=[])


def test_an_interval_past_the_largest_float_is_refused():
    z = 1.79e308 - 1e307 * np.abs(NOISE)
    assert np.isfinite(blx.forecast(z, 2, levels=[])["forecast"]).all()
    with pytest.raises(ValueError, match=TOO_LARGE):
        blx.forecast(z, 2, levels=[99.99])


def test_burg_continues_a_constant_whose_mean_is_rounded():
    result = blx.forecast(np.full(30, 1.79e308), 2, method="burg", levels=[])
    assert_allclose(result["forecast"], 1.79e308)


def test_huge_codes_of_both_signs_are_gaps():
    z = np.r_[NOISE, 1.7e308, -1.7e308, NOISE]
    assert np.flatnonzero(blx.fill(z)["filled"]).tolist() == [60, 61]


@pytest.mark.parametrize("scale", [1e150, 1e-150])
def test_powers_go_as_the_square_of_the_unit(scale):
    powers = blx.bands.estimate(NOISE * scale)[1]
    assert_scaled(powers, blx.bands.estimate(NOISE)[1], scale**2)


@pytest.mark.parametrize("scale", [1e307, 1e160, 1e-200, 1e-320])
def test_powers_that_no_float_holds_are_refused(scale):
    with pytest.raises(ValueError, match=r"values .* rescale"):
        blx.bands.estimate(NOISE * scale)


@pytest.mark.parametrize(
    "call",
    [
        blx.paper.moving_mean,
        blx.paper.asx_5day,
        lambda z: blx.smooth(z[:91] * np.sign(np.arange(91) - 45.5), v=1e-8),
        lambda z: blx.simulation.paths(5, sigma=z[0]),
    ],
)
def test_the_papers_sums_refuse_to_overflow(call):
    with pytest.raises(ValueError, match="rescale it"):
        call(np.full(260, 1.79e308))


@pytest.mark.parametrize("command", ["forecast", "fill"])
@pytest.mark.parametrize("scale", [1e308, 1e-200, 1e-320])
def test_the_command_prints_and_draws_them(command, scale, tmp_path, capsys):
    days = pd.date_range("2020-01-01", periods=60, name="date")
    z = pd.Series(holed(SHAPES["mixed signs"] / 2), days, name="z")
    (z * scale).to_csv(file := tmp_path / "z.csv")
    assert main([command, str(file), "--plot", str(tmp_path / "z.svg")]) == 0
    cells = pd.read_csv(io.StringIO(capsys.readouterr().out), dtype=str)
    ordinary = blx.fill(z) if command == "fill" else blx.forecast(z, 7)
    printed = np.array([float(cell) for cell in cells["hi95"]])
    assert_allclose(printed / scale, ordinary["hi95"], atol=0.02)


@pytest.mark.parametrize(("scale", "power"), [(1e308, "10³⁰⁸"), (1e-320, "10⁻³²⁰")])
def test_an_axis_counts_in_a_power_of_ten_where_it_must(scale, power):
    panel = Panel("t", "z").line([0, 1], [-1.5 * scale, 1.5 * scale], "data")
    axes = Canvas([panel]).axes[0]
    assert axes.get_ylabel() == f"z (×{power})"
    assert_allclose(axes.lines[0].get_ydata(), [-1.5, 1.5])


@scales
@pytest.mark.parametrize("method", ["last", "spline", "burg"])
def test_intervals_from_past_errors_do_not_depend_on_the_unit(method, scale):
    z = SHAPES["mixed signs"][:24]
    result, ordinary = (blx.forecast(v, 2, method=method) for v in (z * scale, z))
    assert_scaled(result, ordinary, scale)


@scales
def test_scores_do_not_depend_on_the_unit(scale):
    def scored(z, unit):
        results = blx.backtest(z, 2, methods=["mean", "last"])
        errors = blx.scores.errors(results, z) / [unit, unit, 1]
        test = blx.scores.compare(results, "mean", "last")
        numbers = np.r_[errors.to_numpy().ravel(), test, np.divide(test.interval, unit)]
        return numbers, blx.scores.verdict(results, "mean")

    numbers, verdict = scored(NOISE * scale, scale)
    ordinary_numbers, ordinary_verdict = scored(NOISE, 1)
    assert_allclose(numbers, ordinary_numbers, rtol=1e-6)
    assert verdict == ordinary_verdict


@pytest.mark.parametrize("scale", [5e307, 1e-320])
def test_a_trial_draws_them(scale):
    *panels, _ = Trial(pd.Series(SHAPES["mixed signs"][:24] * scale)).picture(2)
    for axes in Canvas(panels).axes:
        assert "×10" in axes.get_ylabel()
        assert 0.5 < np.ptp(axes.get_ylim()) < 20
