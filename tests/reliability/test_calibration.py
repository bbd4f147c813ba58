"""Calibration, response surfaces, tail sampling and failure modes, against closed forms."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

from moorbook import InputError
from moorbook.reliability import (
    OBJECTIVES,
    ConvergenceError,
    FailureCurves,
    ResponseSurface,
    calibrate,
    failure_modes,
    sample_tail,
)

NORMAL = stats.norm()


def lognormal_curves(needed, scatter, target):
    """Lognormal loads that pass `needed` with the target probability."""
    beta = np.linspace(1, 7, 5)
    strengths = needed[:, None] * np.exp(np.outer(scatter, beta - NORMAL.isf(target)))
    return FailureCurves(strengths, np.tile(NORMAL.sf(beta), (len(needed), 1)))


@settings(max_examples=15)
@given(
    st.lists(st.floats(0.8, 2.5), min_size=1, max_size=3),
    st.sampled_from(OBJECTIVES),
    st.sampled_from([1e-3, 1e-4, 1e-5]),
)
def test_known_factors_are_recovered(factors, objective, target):
    rng = np.random.default_rng(0)
    loads = rng.uniform(500, 5000, (12, len(factors)))
    curves = lognormal_curves(loads @ factors, rng.uniform(0.1, 0.3, 12), target)
    found = calibrate(lambda f: curves.pf(loads @ f), [1.5] * len(factors), target, objective)
    np.testing.assert_allclose(found.factors, factors, rtol=1e-3)
    np.testing.assert_allclose(found.pf, target, rtol=0.01)


def test_each_objective_finds_its_own_best_for_cases_that_disagree():
    needed = np.array([1.2, 1.4, 2.0])
    curves = lognormal_curves(needed, np.full(3, 0.2), 1e-4)

    def best(objective):
        return calibrate(lambda f: curves.pf(f[0]), 5.0, 1e-4, objective).factors[0]

    grid = np.linspace(1, 3, 2001)
    squares = [((curves.pf(factor) - 1e-4) ** 2).sum() for factor in grid]
    assert best("pf") == pytest.approx(grid[np.argmin(squares)], abs=1e-3)
    assert best("beta") == pytest.approx(stats.gmean(needed), rel=1e-4)
    assert best(lambda pf, target: np.log(pf.max() / target) ** 2) == pytest.approx(2, rel=1e-4)


def test_curves_are_exact_for_lognormal_loads_beyond_their_levels_too():
    curves = lognormal_curves(np.array([10.0, 20]), np.array([0.1, 0.3]), 1e-4)
    for pf in (0.4, 1e-4, 1e-14):
        expected = [10, 20] * np.exp(np.array([0.1, 0.3]) * (NORMAL.isf(pf) - NORMAL.isf(1e-4)))
        np.testing.assert_allclose(curves.strength(pf), expected)
        np.testing.assert_allclose(curves.pf(expected), pf, rtol=1e-9)


def test_a_surface_is_exact_for_a_quadratic_close_otherwise_and_knows_its_range():
    def both(x):
        return np.c_[1 + x[:, 0] * x[:, 1] - x[:, 2] ** 2, np.sin(x[:, 0]) * np.exp(x[:, 1] / 200)]

    rng, size = np.random.default_rng(0), [2, 100, 1]
    points, others = rng.uniform(-1, 1, (300, 3)) * size, rng.uniform(-0.8, 0.8, (50, 3)) * size
    surface = ResponseSurface(points, both(points))
    assert (np.abs(surface(others) - both(others)).max(axis=0) < [1e-8, 0.02]).all()
    assert surface.outside([0, 101, 0]).tolist() == [[False, True, False]]


@pytest.mark.parametrize("seed", range(3))
def test_one_sample_gives_the_whole_tail_of_a_load_from_any_heading(seed):
    def load(x):
        return x[:, :9].sum(axis=1) / 3 + 4 * np.cos(x[:, 9])

    tail = sample_tail(load, [NORMAL] * 9 + [stats.uniform(-np.pi, 2 * np.pi)], 1e-11, 4000, seed)
    for level in (4, 6, 8, 10):
        exact = (
            integrate.quad(lambda a, z=level: NORMAL.sf(z - 4 * np.cos(a)), 0, np.pi, epsabs=0)[0]
            / np.pi
        )
        assert abs(tail.exceedance(level) - exact) < 3.5 * tail.standard_error(level) < 0.3 * exact
        assert tail.exceeded_with(exact) == pytest.approx(level, abs=0.05)
    drawn = tail.draw(8, 20)
    assert (load(np.c_[drawn[:, :9], 2 * np.pi * NORMAL.cdf(drawn[:, 9]) - np.pi]) > 8).all()


def test_two_ways_to_fail_are_found_once_each_and_add_up():
    def load(x):
        return np.maximum(x[:, 0] - 0.1 * x[:, 2] ** 2, x[:, 1] - 0.2)

    tail = sample_tail(load, [NORMAL] * 3, 1e-5)
    modes = failure_modes(lambda x: 4 - load(x), [NORMAL] * 3, tail.draw(4, 12))
    assert [mode.form.beta for mode in modes] == pytest.approx([4, 4.2], abs=1e-3)
    exact = NORMAL.expect(lambda x: NORMAL.sf(4 + 0.1 * x * x), epsabs=1e-12) + NORMAL.sf(4.2)
    assert sum(mode.pf for mode in modes) == pytest.approx(exact, rel=0.02)
    assert tail.exceedance(4) == pytest.approx(exact, rel=0.15)


def test_mistakes_are_named():
    mistakes = {
        "no objective 'logpf'. Did you mean": lambda: calibrate(lambda f: [0.1], 1, 1e-4, "logpf"),
        "must return a probability": lambda: calibrate(lambda f: [np.nan], 1, 1e-4),
        "target must be": lambda: calibrate(lambda f: [0.1], 1, 2),
        "Row 0 does not": lambda: FailureCurves([1, 2], [1e-4, 1e-3]),
        "more than 6 points": lambda: ResponseSurface(np.eye(2), [1, 2]),
        "starts must have shape": lambda: failure_modes(np.sum, [NORMAL] * 2, [1, 2, 3]),
    }
    for message, mistake in mistakes.items():
        with pytest.raises(InputError, match=message):
            mistake()
    with pytest.raises(ConvergenceError):
        sample_tail(lambda x: 0 * x[:, 0], [NORMAL] * 2, 1e-9, n=200)
    with pytest.raises(ConvergenceError):
        failure_modes(lambda x: 1 + x[:, 0] ** 2, [NORMAL] * 2, [1, 1])
