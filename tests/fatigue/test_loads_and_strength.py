import numpy as np
import pytest
from scipy import stats

from moorbook import fatigue as f

X = np.linspace(0, 1, 401)


def test_miners_sum_over_a_sample_gives_the_life():
    stress = f.WeibullRanges(3, 1.3, 10)
    ranges = stats.weibull_min.ppf((np.arange(10**6) + 0.5) / 1e6, 1.3, scale=3)
    damage_a_year = (ranges**3 / 6e10).mean() * 365.25 * 86400 / 10
    assert f.SNCurve(6e10, 3).life(stress) == pytest.approx(1 / damage_a_year, rel=1e-3)


def test_rainflow_counts_the_example_of_astm_e1049():
    ranges, counts = f.rainflow_ranges([-2, 1, -3, 5, -1, 3, -4, 4, -2])
    assert list(np.bincount(ranges.astype(int), counts)) == [0, 0, 0, 0.5, 1.5, 0, 0.5, 0, 1, 0.5]


def test_the_fit_recovers_a_weibull_and_keeps_the_damage_of_a_mixture():
    rng = np.random.default_rng(0)
    found = f.fit_ranges(50 * rng.weibull(1.2, 200_000), np.full(200_000, 0.1 / 200_000))
    assert (found.scale, found.shape, found.period) == pytest.approx((50, 1.2, 10), rel=0.01)
    ranges, rates = np.append(rng.rayleigh(5, 99), 400), np.append(np.full(99, 1e-3), 1e-6)
    mixed = f.fit_ranges(ranges, rates)
    assert mixed.moment(3) / mixed.period == pytest.approx(rates @ ranges**3)


def test_linearising_returns_a_linear_stress_and_balances_a_curved_one():
    assert f.linearise(X, 2 + 3 * (1 - 2 * X)) == pytest.approx((2, 3), abs=1e-6)
    weld, bend = (f.linearise(X, f.studless_link_stress(s, X)) for s in ("weld", "bend"))
    assert weld == pytest.approx(bend, abs=1e-3)
    assert weld[0] == pytest.approx(1)


def test_a_point_load_gives_the_moments_of_a_link_in_equilibrium():
    """The two moments add up to the leg's force times the bend's radius, 1.175 diameters."""
    leg, crown = (f.linearise(X, f.studless_link_stress(s, X, 1))[1] for s in ("weld", "crown"))
    assert (leg + crown) / 8 == pytest.approx(1.175, rel=0.01)
    # Thin-beam theory, which leaves out the curvature's effect, is near.
    thin = 1.175**2 * (np.pi / 2 - 1) / (1.175 * np.pi / 2 + 1.325)
    assert leg / 8 == pytest.approx(thin, rel=0.1)


def test_the_assessment_diagram_has_its_known_points():
    np.testing.assert_allclose(f.level_2a([0, 1, 1.3], 580, 860), [1, 0.5723, 0], atol=1e-4)
    lr, kr = f.assessment_point(f.RoundBar(100), 0.01, 0.01, 290, 3000, 580)
    assert lr == pytest.approx(0.5, rel=1e-4)
    assert kr == pytest.approx(0.729 * 290 * np.sqrt(np.pi * 0.01) / 3000, rel=2e-3)
    half_gone, _ = f.assessment_point(f.RoundBar(100), 50, 80, 290, 3000, 580)
    assert half_gone == pytest.approx(1)
