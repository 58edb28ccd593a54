"""``blx.bands``: a spectrum as a staircase."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.signal import lfilter

import blx


def test_the_estimated_bands_follow_a_known_spectrum():
    z = lfilter([1], [1, -0.7], np.random.default_rng(0).normal(size=20_000))
    edges, powers = blx.bands.estimate(z)
    middles = (edges[1:] + edges[:-1]) / 2
    misfit = np.abs(np.log(powers * np.abs(1 - 0.7 * np.exp(1j * middles)) ** 2))
    # By width, since the narrowest bands hold only a few noisy frequencies.
    assert np.average(misfit, weights=np.diff(edges)) < 0.05
    assert_allclose(
        blx.bands.covariance(range(4), edges, powers),
        0.7 ** np.arange(4) / 0.51,
        rtol=0.06,
    )


def test_the_estimate_resolves_a_line_that_a_smooth_spectrum_would_blur():
    z = np.sin(0.7 * np.arange(4000)) + np.random.default_rng(0).normal(size=4000)
    edges, powers = blx.bands.estimate(z)
    near = np.abs(edges[1:] + edges[:-1] - 1.4) < 0.004
    variances = powers * np.diff(edges) / np.pi
    assert variances[near].sum() == pytest.approx(0.5, rel=0.25)
    assert variances[~near].sum() == pytest.approx(1, rel=0.1)


@pytest.mark.parametrize(
    "values", [[1, 2], [1, 1, 1], [0, np.nan, 1], np.arange(300.0), np.arange(9) % 2]
)
def test_any_two_values_give_a_spectrum(values):
    assert blx.bands.covariance(0, *blx.bands.estimate(values)) >= 0


def test_caution_flattens_a_weak_line():
    z = 0.3 * np.sin(0.7 * np.arange(1000)) + np.random.default_rng(0).normal(size=1000)
    spectra = (blx.bands.estimate(z, caution=c) for c in (4, 40))
    bold, wary = (powers[np.searchsorted(edges, 0.7) - 1] for edges, powers in spectra)
    assert bold > 5 and wary < 2
