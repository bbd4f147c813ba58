"""Gumbel surfaces and the long-term integral, against known parents and brute force."""

import numpy as np
import pytest
from scipy import stats

from moorbook import InputError
from moorbook.extremes import Gumbel, LongTermDistribution, fit_gumbel_surface

X, Y = (grid.ravel() for grid in np.meshgrid(np.linspace(1, 20, 30), np.linspace(-3, 3, 30)))
TWO_STATES = Gumbel(np.array([1.0, 2]), 1)


def parent(x, y):
    scale = 50 * np.exp(0.12 * x - 0.1 * y)
    return Gumbel(3000 * np.exp(0.002 * x**2 - 0.002 * x * y) - np.euler_gamma * scale, scale)


def drawn(runs):
    truth = parent(X, Y)
    return np.random.default_rng(0).gumbel(truth.location, truth.scale, (runs, len(X))).T


@pytest.mark.parametrize(("runs", "tolerance"), [(2, 0.12), (50, 0.03)])
def test_a_surface_recovers_its_parent_even_from_pairs(runs, tolerance):
    surface = fit_gumbel_surface(X, Y, drawn(runs), degree=2)
    x, y = np.array([[4], [10], [17]]), np.array([-2, 0, 2])
    np.testing.assert_allclose(surface(x, y).location, parent(x, y).location, rtol=tolerance / 8)
    np.testing.assert_allclose(surface(x, y).scale, parent(x, y).scale, rtol=tolerance)


def test_a_surface_keeps_its_edge_values_outside():
    surface = fit_gumbel_surface(X, Y, drawn(5))
    assert surface(1e3, -50) == surface(20, -3)
    assert np.shape(surface(5, 0).scale) == ()


def test_a_normal_location_adds_half_its_variance_far_out():
    u = np.linspace(-10, 10, 201)
    annual = LongTermDistribution(Gumbel(100 + 4 * u, 2), stats.norm.pdf(u), 2920)
    exact = Gumbel(100 + 4**2 / (2 * 2) + 2 * np.log(2920), 2)
    levels = np.array([160, 200, 1200])
    np.testing.assert_allclose(annual.exceedance(levels), exact.exceedance(levels), rtol=1e-6)
    assert annual.contributions(1e6) @ u == pytest.approx(4 / 2)


def test_against_years_drawn_state_by_state():
    rng = np.random.default_rng(1)
    states, counts = Gumbel(np.array([10.0, 14, 20]), np.array([1, 2, 3.0])), np.array([900, 95, 5])
    which = rng.choice(3, (100_000, 50), p=counts / 1000)
    maxima = rng.gumbel(states.location[which], states.scale[which])
    annual = LongTermDistribution(states, counts, 50)
    for p in (0.9, 0.5, 0.02):
        assert (maxima.max(axis=1) > annual.exceeded_with(p)).mean() == pytest.approx(p, rel=0.06)
    above = which[maxima > 22]
    np.testing.assert_allclose(annual.contributions(22), np.bincount(above) / len(above), atol=0.01)


def test_levels_and_probabilities_invert_each_other():
    rng = np.random.default_rng(2)
    for n in (1, 2, 40):
        states = Gumbel(rng.normal(0, 50, n), rng.uniform(0.1, 9, n))
        annual = LongTermDistribution(states, np.r_[1, rng.integers(0, 3, n - 1)])
        p = np.array([0.999, 1e-2, 1e-12, 1e-200])
        np.testing.assert_allclose(annual.exceedance(annual.exceeded_with(p)), p, rtol=1e-7)
        assert annual.exceedance(-1e6) == 1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fit_gumbel_surface(X, Y, drawn(1)), "two or more runs"),
        (lambda: fit_gumbel_surface(X[1:], Y[1:], drawn(3)), "for each x and y"),
        (lambda: fit_gumbel_surface(X, 0 * Y, drawn(3)), "cannot fix a surface of degree 4"),
        (lambda: fit_gumbel_surface(X, Y, np.ones((900, 3))), "all equal"),
        (lambda: LongTermDistribution(TWO_STATES, [1, 2, 3]), "shape"),
        (lambda: LongTermDistribution(TWO_STATES, [1, -1]), "weights must be 0 or above"),
        (lambda: LongTermDistribution(TWO_STATES, [0, 0]), "no state ever occurs"),
    ],
)
def test_mistakes_are_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
