"""One riser against closed forms."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, special

from moorbook import InputError
from moorbook.riser import LoadCase, Riser, RiserPair, analytic_wake, natural_periods, simulate
from moorbook.riser._beam import _dense, matrices

PIPE = Riser.steel_pipe(900, 0.3, 0.015, 1.8)
UNIFORM = replace(PIPE, weight=0.0, top_tension=2e5)  # Slack enough for bending to count.
STRING = replace(PIPE, bending_stiffness=1.0)
MODES = np.arange(1, 6)


def settled(riser, case):
    """The depths and the upstream riser's shape, under mean forces alone."""
    pair = RiserPair(riser, 900, 900, analytic_wake(1.2, 0, 0))
    run = simulate(pair, case, 1, lead_in=1500, time_step=0.01, element_length=30, shapes_at=[1])
    return run.depth, run.x[0, 0]


def test_the_pipe_has_the_properties_worked_by_hand():
    assert (PIPE.mass, PIPE.weight) == pytest.approx((223.7, 772.8), rel=1e-3)
    assert PIPE.bending_stiffness == pytest.approx(2.07e11 * np.pi / 64 * (0.3**4 - 0.27**4))
    assert PIPE.top_tension == pytest.approx(1.8 * 900 * PIPE.weight)


def test_periods_of_a_beam_in_uniform_tension():
    k = MODES * np.pi / 900
    omega = np.sqrt((2e5 * k**2 + PIPE.bending_stiffness * k**4) / PIPE.mass)
    np.testing.assert_allclose(natural_periods(UNIFORM), 2 * np.pi / omega, rtol=1e-5)


def test_periods_of_a_heavy_string():
    def determinant(omega):
        tensions = PIPE.top_tension - PIPE.weight * np.array([0, 900])
        a, b = 2 * omega * np.sqrt(PIPE.mass * tensions) / PIPE.weight
        return special.j0(a) * special.y0(b) - special.j0(b) * special.y0(a)

    omega = [optimize.brentq(determinant, 0.217 * (n - 0.4), 0.217 * (n + 0.4)) for n in MODES]
    np.testing.assert_allclose(natural_periods(STRING), 2 * np.pi / np.array(omega), rtol=1e-5)


def test_deflection_of_a_beam_in_uniform_tension():
    z, x = settled(UNIFORM, LoadCase(0.4))
    q, k = 0.5 * 1025 * 0.3 * 1.2 * 0.4**2, np.sqrt(2e5 / PIPE.bending_stiffness)
    bending = (1 - np.cosh(k * (z - 450)) / np.cosh(k * 450)) / k**2
    np.testing.assert_allclose(x, q / 2e5 * (z * (900 - z) / 2 - bending), rtol=1e-4, atol=1e-9)


def test_deflection_of_a_heavy_string():
    z, x = settled(STRING, LoadCase(1.0))
    q, logs = 0.5 * 1025 * 0.3 * 1.2, np.log(1 - PIPE.weight * z / PIPE.top_tension)
    np.testing.assert_allclose(x, q / PIPE.weight * (z - 900 * logs / logs[-1]), 1e-4, 1e-9)


def test_deflection_of_a_string_in_a_sheared_current():
    string = replace(STRING, weight=0.0)
    z, x = settled(string, LoadCase(1.0, profile=((0, 1), (900, 0))))
    s, q = 1 - z / 900, 0.5 * 1025 * 0.3 * 1.2
    np.testing.assert_allclose(x, q * 900**2 / string.top_tension * (s - s**4) / 12, 1e-3, 1e-9)


def test_the_stress_formula_is_the_bending_of_a_beam_that_is_struck():
    """Each pipe's middle moves off at half the closing speed of 1 m/s."""
    h, dt, middle = 0.5, 2e-4, 160
    beam = replace(PIPE, length=80.0, weight=0.0, top_tension=1.0)
    mass, stiffness = map(_dense, matrices(beam, 160))
    system = mass / dt**2 + stiffness / 2  # Heavy damping of the shortest waves.
    system[middle] = np.eye(len(system))[middle]
    inverse, (u, move) = np.linalg.inv(system), np.zeros((2, len(system)))
    for _ in range(150):
        load = -stiffness @ (u + move / 2)
        load[middle] = 0.5 * dt - move[middle]
        move += inverse @ load
        u += move
    curvature = np.array([-6, -4, 6, -2]) @ u[middle : middle + 4] / h**2
    assert abs(curvature) * 2.07e11 * 0.15 == pytest.approx(PIPE.stress_per_speed, rel=0.02)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((900, 0.3, 0.015, 1.0), "in compression"),
        ((900, 0.3, 0.015, -2), "in compression"),
        ((900, 0.3, 0.002, 1.8), "floats"),
        ((900, 0.3, 0.2, 1.8), "wall must be"),
        ((0, 0.3, 0.015, 1.8), "length must be"),
        ((900, 0.3, 0.015, np.nan), "top_tension_ratio must be"),
    ],
)
def test_an_impossible_pipe_is_refused(arguments, words):
    with pytest.raises(InputError, match=words):
        Riser.steel_pipe(*arguments)
