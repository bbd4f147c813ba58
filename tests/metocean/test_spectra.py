"""Spectra against their variances, and against the formulas as standards print them."""

import numpy as np
import pytest

from moorbook import InputError
from moorbook.metocean import Weather, jonswap, npd_wind, torsethaugen

OMEGA = np.geomspace(0.02, 200, 20_000)


@pytest.mark.parametrize("spectrum", [jonswap, torsethaugen])
def test_any_sea_has_its_height(spectrum):
    for hs, tp in np.random.default_rng(0).uniform([0.1, 2], [30, 35], (100, 2)):
        variance = np.trapezoid(spectrum(OMEGA, hs, tp), OMEGA)
        assert 4 * np.sqrt(variance) == pytest.approx(hs, rel=1e-4)


@pytest.mark.parametrize(("tp", "gamma"), [(10, 5), (13, np.exp(5.75 - 1.15 * 13 / 3)), (16, 1)])
def test_jonswap_is_the_usual_approximation(tp, gamma):
    x = np.linspace(0.6, 3, 50)
    bump = np.exp(-((x - 1) ** 2) / (2 * np.where(x < 1, 0.07, 0.09) ** 2))
    per_hertz = 5 / 16 * 81 * tp * (1 - 0.287 * np.log(gamma)) * gamma**bump
    per_hertz *= x**-5 * np.exp(-1.25 * x**-4)
    np.testing.assert_allclose(2 * np.pi * jonswap(2 * np.pi * x / tp, 9, tp), per_hertz, rtol=0.01)


@pytest.mark.parametrize(
    ("hs", "tp", "h1", "gamma", "h2", "t2"),
    [(6, 9, 5.083, 2.227, 3.188, 13.993), (4, 15, 2.945, 4.009, 2.707, 9.199)],
)
def test_torsethaugen_has_its_two_peaks(hs, tp, h1, gamma, h2, t2):
    f = np.linspace(0.05, 0.4, 80)

    def peak(height, period, gamma):
        x = f * period
        bump = np.exp(-((x - 1) ** 2) / (2 * np.where(x < 1, 0.07, 0.09) ** 2))
        area = (1 + 1.1 * np.log(gamma) ** 1.19) / gamma
        return height**2 * period / 16 * 3.26 * x**-4 * np.exp(-(x**-4)) * area * gamma**bump

    ours = 2 * np.pi * torsethaugen(2 * np.pi * f, hs, tp)
    np.testing.assert_allclose(ours, peak(h1, tp, gamma) + peak(h2, t2, 1), rtol=0.04)


def test_gusts_have_the_standards_turbulence():
    """NORSOK N-003 gives the intensity over an hour by a formula apart from the spectrum."""
    omega = 2 * np.pi * np.geomspace(1 / 3600, 0.5, 2000)
    for speed, height in [(20, 10), (36, 10), (36, 40)]:
        deviation = np.sqrt(np.trapezoid(npd_wind(omega, speed, height), omega))
        mean = speed * (1 + 0.0573 * np.sqrt(1 + 0.15 * speed) * np.log(height / 10))
        intensity = 0.06 * (1 + 0.043 * speed) * (height / 10) ** -0.22
        assert deviation / mean == pytest.approx(intensity, rel=0.1)
    assert 2 * np.pi * npd_wind(2 * np.pi / 172, 10) == pytest.approx(320 / 2 ** (5 / 1.404))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: jonswap(1, 5, 10, peakedness=0.5), "peakedness must be 1 or above"),
        (lambda: torsethaugen(-1, 5, 10), "omega must be 0 or above"),
        (lambda: Weather(hs=-1), "hs must be 0 or above"),
        (lambda: Weather(wind_heading=np.nan), "heading must be finite"),
        (lambda: Weather(spectrum="jonswop"), "Did you mean 'jonswap'"),
    ],
)
def test_mistakes_are_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
