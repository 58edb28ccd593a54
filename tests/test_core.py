"""``blx.core``: its fast formulas against dense matrices, and its public functions."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.linalg import toeplitz

import blx
from blx import core
from blx._model import gaps
from blx.core import conditioning, likelihood, periodogram
from blx.core.kernels import WHITE, Band, Comb, Part
from blx.core.powers import Mixture
from blx.core.toeplitz import fft_size, innovations, whitening_filter

PARTS = [
    Part("noise", WHITE),
    Part("walk", WHITE, integrated=True),
    Part("slow", Band(0, 0.3)),
    Part("line", Band(0.5, 0.02)),
    Part("cycle", Comb(7, np.array([1, 0.5, 0.2]), 0.01)),
]
MIXTURE = Mixture(PARTS, np.array([0.3, 0.1, 2, 5, 1]), np.empty((5, 0)), 0)
NOISE = np.random.default_rng(0).normal(size=400)


def dense(order, n=80):
    """Λ for n values, with the covariance continued as an autoregression."""
    c = list(MIXTURE.covariance(order))
    weights = np.linalg.solve(toeplitz(c)[1:, 1:], c[1:])
    while len(c) < n - 1:
        c.append(weights @ c[: -len(weights) - 1 : -1])
    changes = np.diff(np.eye(n), axis=0)
    return changes.T @ np.linalg.inv(toeplitz(c)) @ changes


def filter_of(order):
    return whitening_filter(MIXTURE.covariance(order))


def quick(order, n=80):
    return conditioning.of_values(filter_of(order), n)


def holed(length):
    z = NOISE[:length].copy()
    z[[0, 1, 5, 6, 7, 30, -20, -3, -2, -1]] = np.nan
    return z, np.isnan(z)


def solved(z, precision):
    u = np.isnan(z)
    covariance = np.linalg.inv(precision[u][:, u])
    return -covariance @ precision[u][:, ~u] @ z[~u], covariance


@pytest.mark.parametrize("period", [2, 7, 24, 52.18])
def test_a_comb_is_its_sum_of_bands(period):
    shares, lags = 1 / np.arange(1, period // 2 + 1) ** 2, np.arange(300.0)
    bands = [Band(2 * np.pi * (j + 1) / period, 0.01)(lags) for j in range(len(shares))]
    assert_allclose(Comb(period, shares, 0.01)(lags), shares @ bands, atol=1e-3)


@pytest.mark.parametrize("part", PARTS[2:], ids=lambda part: part.name)
def test_the_covariance_of_changes(part):
    changes = np.diff(np.eye(31), axis=0)
    expected = changes @ toeplitz(part.kernel(np.arange(31.0))) @ changes.T
    assert_allclose(toeplitz(part.of_changes(30)), expected, atol=1e-12)


def test_an_fft_has_room_and_an_even_length():
    assert all(n <= fft_size(n) and not fft_size(n) % 2 for n in range(1, 5000))


@pytest.mark.parametrize("order", [2, 17, 79])
def test_the_precision_is_the_dense_inverse(order):
    full, precision, at = dense(order), quick(order), np.array([3, 4, 40, 79])
    assert_allclose(precision.times(NOISE[:80]), full @ NOISE[:80], atol=1e-9)
    assert_allclose(precision.block(at), full[at][:, at], atol=1e-9)
    assert_allclose(precision.diagonal(), full.diagonal(), atol=1e-9)
    sums = [full.trace(lag) for lag in range(80)]
    assert_allclose(precision.diagonal_sums(), sums, atol=1e-9)
    errors, _ = innovations(MIXTURE.covariance(order), np.diff(NOISE[:80]))
    assert_allclose(errors @ errors, NOISE[:80] @ full @ NOISE[:80])


@pytest.mark.parametrize("order", [4, 17, 79])
def test_conditioning_is_the_dense_solve(order):
    z, _ = holed(80)
    mean, R = conditioning.condition(z, quick(order))
    expected, covariance = solved(z, dense(order))
    assert_allclose(mean, expected, atol=1e-8)
    assert_allclose(R @ R.T, covariance, atol=1e-8)
    assert_allclose(np.triu(R, 1), 0, atol=1e-12)


@pytest.mark.parametrize("most_exact", [0, 100])
def test_kriging_from_neighbours_is_the_same_solve(most_exact, monkeypatch):
    monkeypatch.setattr(gaps, "MAX_EXACT", most_exact)
    z, u = holed(80)
    rows = np.array([z, NOISE[80:160]])
    means, variance = gaps.krige(
        rows, np.flatnonzero(u), MIXTURE, filter_of(79), neighbours=80
    )
    for mean, row in zip(means, rows, strict=True):
        expected, covariance = solved(np.where(u, np.nan, row), dense(79))
        assert_allclose(mean, expected, atol=1e-8)
    assert_allclose(variance, covariance.diagonal(), rtol=1e-7)


def test_a_draw_has_the_conditional_variance():
    z = np.where(np.arange(6000) % 6 == 3, np.nan, np.resize(NOISE, 6000))
    mean, drawn = gaps.draw(z, MIXTURE, filter_of(200))
    _, variance = gaps.krige(
        z[None], np.flatnonzero(np.isnan(z)), MIXTURE, filter_of(200), 100
    )
    assert np.std((drawn - mean)[np.isnan(z)] / variance**0.5) == pytest.approx(1, 0.1)


def test_a_gap_too_long_for_one_solve_is_still_a_bridge():
    walk = Mixture(PARTS[1:2], np.ones(1), np.empty((1, 0)), 0)
    z, t = np.r_[0, np.full(11_999, np.nan), 3], np.arange(1, 12_000)
    (mean,), variance = gaps.krige(z[None], t, walk, np.ones(1), 100)
    assert_allclose(mean, t / 4000, atol=1e-6)
    assert_allclose(variance, t * (12_000 - t) / 12_000, rtol=1e-6)


def test_the_exact_slopes_are_those_of_the_gaussian_likelihood():
    x, table = NOISE[:40], np.array([part.of_changes(40) for part in PARTS])

    def log_likelihood(powers):
        C = toeplitz(powers @ table)
        return -(np.linalg.slogdet(C)[1] + x @ np.linalg.solve(C, x)) / 2

    p, nudges = MIXTURE.powers, 1e-6 * np.eye(len(PARTS))
    slopes = [(log_likelihood(p + n) - log_likelihood(p - n)) / 2e-6 for n in nudges]
    observed, expected = likelihood.exact(x, table)(p)
    assert_allclose(observed - expected, slopes, rtol=1e-4, atol=1e-5)


def test_the_expected_periodogram_is_the_mean_of_the_periodogram():
    c, trust = MIXTURE.covariance(50), 1.0 * (np.arange(50) % 7 > 0)
    # The columns of a square root of C are series whose periodograms sum to the mean.
    columns = np.linalg.cholesky(toeplitz(c)).T
    each = [periodogram.Periodogram(x, trust, per_bin=2) for x in columns]
    assert_allclose(each[0].expected(c), sum(p.values for p in each), atol=1e-6)


def test_the_standard_deviations_are_honest():
    scores = []
    for seed in range(30):
        rng = np.random.default_rng(seed)
        z = np.sin(np.arange(205) / 2) + rng.normal(0, 0.2, 205).cumsum()
        mean, sd = core.forecast(z[:200], 5)
        scores.append((z[200:] - mean) / sd)
    assert 0.8 < np.std(scores) < 1.3


def test_a_forecast_is_a_last_gap():
    z, u = holed(200)
    filled, sd = core.fill(z, periods=[7])
    assert np.array_equal(filled[~u], z[~u]) and not sd[~u].any() and sd[u].all()
    assert_allclose(core.forecast(z[:-3], 3, periods=7), (filled[-3:], sd[-3:]))


@pytest.mark.parametrize("scale", [-3, 1e-200, 1e200])
def test_shifting_and_scaling_carry_through(scale):
    z = np.sin(np.arange(150)) + holed(150)[0]
    (mean, sd), (moved, spread) = (core.forecast(y, 4) for y in (z, scale * (z + 50)))
    assert_allclose([moved / scale - 50, spread / abs(scale)], [mean, sd], atol=1e-6)


def test_a_constant_is_continued_exactly():
    assert np.array_equal(core.forecast([2.5] * 10, 2), [[2.5, 2.5], [0, 0]])


def test_a_known_period_helps_a_short_series():
    errors = []
    for seed in range(10):
        rng = np.random.default_rng(seed)
        z = np.resize(rng.normal(size=12), 48) + rng.normal(0, 0.3, 48)
        guesses = (core.forecast(z[:36], 12, periods=p)[0] for p in ([12], []))
        errors.append([np.abs(guess - z[36:]).mean() for guess in guesses])
    told, untold = np.mean(errors, axis=0)
    assert told < 0.7 * untold


def test_a_band_is_the_staircases_step():
    lags, expected = np.arange(50.0), blx.bands.covariance(range(50), [0.5, 1], [1])
    hertz = core.band(0.5 * 4000 / np.pi, 4000 / np.pi, rate=8000)
    for kernel in (core.band(0.5, 1), hertz):
        assert_allclose(kernel(lags), expected / expected[0], atol=1e-12)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: core.forecast(NOISE[:9], 1), "9 numbers; give at least 10"),
        (lambda: core.forecast(NOISE, 0), "horizon must be"),
        (lambda: core.forecast(NOISE.reshape(20, 20), 1), "one series"),
        (lambda: core.fill([*NOISE, np.inf]), "finite"),
        (lambda: core.fill(["a"] * 20), "real numbers"),
        (lambda: core.fill(np.r_[NOISE, [np.nan] * 2001]), "blx.fill"),
        (lambda: core.forecast(np.ones(20_001), 1), "shorter stretch"),
        (lambda: core.forecast(NOISE, 1, periods=[1]), "2 steps or more"),
        (lambda: core.band(900, 1300), "for hertz, give rate="),
        (lambda: core.band(900, 1300, rate=2000), "half of the rate"),
        (lambda: core.band(2, 1), "low < high"),
    ],
)
def test_bad_arguments_are_named(call, words):
    with pytest.raises(ValueError, match=words):
        call()
