import numpy as np
import pytest
from scipy import integrate, stats

from moorbook import InputError, metocean

HS = metocean.lognormal_weibull(0.806, 0.557, 4.65, 2.472, 1.356)
SEA = metocean.SeaStateModel(HS, metocean.LognormalPeriod(1.776, 0.329, 0.45, 0.005, 0.104, 0.3))


def test_joint_density_integrates_to_one():
    hs, tp = np.linspace(0.01, 25, 1500), np.linspace(0.1, 50, 600)
    density = SEA.density(hs[:, None], tp)
    assert integrate.trapezoid(integrate.trapezoid(density, tp), hs) == pytest.approx(1, abs=1e-3)


def test_quantiles_invert_the_distribution_on_both_sides_of_the_shift():
    hs = np.array([0.3, 2, 4.6, 4.7, 10, 20])
    assert HS.isf(HS.sf(hs)) == pytest.approx(hs)
    assert HS.ppf(HS.cdf(hs)) == pytest.approx(hs)


@pytest.mark.parametrize(("years", "top"), [(1, 11.43), (10, 13.79), (100, 16.00), (1e4, 20.14)])
def test_a_contour_is_a_circle_in_normal_space(years, top):
    hs, tp = metocean.environmental_contour(SEA, years)
    lognormal = (np.log(hs) - 0.806) / 0.557
    u1 = np.where(hs <= 4.65, lognormal, stats.norm.isf(np.exp(-((hs / 2.472) ** 1.356))))
    u2 = (np.log(tp) - 1.776 - 0.329 * hs**0.45) / np.sqrt(0.005 + 0.104 * np.exp(-0.3 * hs))
    assert np.hypot(u1, u2) == pytest.approx(stats.norm.isf(1 / (2920 * years)), rel=1e-3)
    assert hs[0] == hs.max() == pytest.approx(top, abs=0.005)


def test_a_sectors_return_level_is_passed_that_often_in_a_simulation():
    rng, years = np.random.default_rng(0), 400
    wind = stats.weibull_min(2, scale=10)
    in_sector = wind.rvs(rng.binomial(8760 * years, 0.12), random_state=rng)
    level = metocean.return_level(wind, 1, duration=3600, share=0.12)
    assert (in_sector > level).sum() == pytest.approx(years, abs=3 * years**0.5)


def test_impossible_models_are_refused():
    with pytest.raises(InputError, match="where they should meet"):
        metocean.lognormal_weibull(0.557, 0.806, 4.65, 1.356, 2.472)
    with pytest.raises(InputError, match="number of states"):
        metocean.environmental_contour(SEA, 1e-4)
