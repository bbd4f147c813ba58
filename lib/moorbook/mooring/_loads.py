"""Steady forces of wind, current and waves on a hull, and the damping that they give.

Forces are (x in N, y in N, moment in N m about the hull's origin) in the earth's axes, for a hull
turned by `yaw` rad.
"""

import numpy as np
from numpy.typing import ArrayLike

from moorbook._arrays import Floats, Real, finite
from moorbook._constants import GRAVITY
from moorbook.metocean import Weather
from moorbook.mooring._axes import towards, turned
from moorbook.mooring._hull import Hull
from moorbook.mooring._own_loads import own_force

HIGHEST_FREQUENCY = 3.0  # rad/s. Shorter waves hold under 1 % of a storm's variance.
SPEED_STEP = 0.1  # m/s either way, over which the drift force's slope is taken.
# Of the EXWAVE formula: how fast the force fades in waves as short as a column is wide, and the
# metres of Hs that push as much as 1 m/s of current.
_DIFFRACTION, _HS_PER_FLOW = 1.25, 10
_OMEGA = np.linspace(0, HIGHEST_FREQUENCY, 601)


def wind_force(hull: Hull, weather: Weather, yaw: float = 0.0) -> Floats:
    """At the mean speed. A gust u adds 2 u × `hull.gust_factor` / speed of it."""
    return turned(hull.wind_at(weather.headings.wind - np.degrees(yaw)), yaw) * weather.wind**2


def current_force(hull: Hull, weather: Weather, yaw: float = 0.0) -> Floats:
    """On a hull at rest."""
    return (
        turned(hull.current_at(weather.headings.current - np.degrees(yaw)), yaw)
        * weather.current**2
    )


def drift_coefficients(hull: Hull, weather: Weather, omega: ArrayLike, yaw: float = 0.0) -> Floats:
    """Mean force per wave amplitude squared in this weather, shape (omega, 3).

    Current changes the potential part by Aranha's formula. Columns add the viscous term of the
    EXWAVE formula, k Σd exp(−1.25 (k d)²) (10 U + Hs) kN/m², with U the current along the waves.
    """
    return drift_at_speed(hull, weather, finite("omega", omega), yaw, 0.0)


def drift_force(hull: Hull, weather: Weather, yaw: float = 0.0) -> Floats:
    """The mean drift force, 2 ∫ S D dω."""
    return _mean(weather, drift_at_speed(hull, weather, _OMEGA, yaw, 0.0))


def mean_force(hull: Hull, weather: Weather, yaw: float = 0.0) -> Floats:
    """The steady force (x in N, y in N, moment in N m) in the earth's axes, at a `yaw` in rad.

    It is wind, current and drift together, with the hull's steady force and a turbine's thrust.
    """
    wind, heading = np.array([weather.wind]), np.array([weather.headings.wind])
    (own,) = own_force(hull, wind, heading, np.array([yaw]))
    by_weather = sum(f(hull, weather, yaw) for f in (wind_force, current_force, drift_force))
    return np.array(by_weather + own)


def slow_damping(hull: Hull, weather: Weather, yaw: float = 0.0) -> Floats:
    """The 3 × 3 linear damping of LF motion: the hull's own, and wave-drift damping.

    The second is the drift force lost by moving with the waves. Wind and current damp too, through
    the speed relative to the hull; that is not linear, and not included.
    """
    against, along = (
        drift_at_speed(hull, weather, _OMEGA, yaw, speed) for speed in (-SPEED_STEP, SPEED_STEP)
    )
    lost = _mean(weather, against - along) / (2 * SPEED_STEP)
    return np.array(own_damping(hull) + np.outer(lost, towards(weather.heading)))


def own_damping(hull: Hull) -> Floats:
    """The 3 × 3 damping of LF motion that the hull states, whatever the weather."""
    return np.diag(hull.linear_damping * np.array([1, 1, hull.mass[5] / hull.mass[0]]))


def drift_at_speed(hull: Hull, weather: Weather, omega: Floats, yaw: float, speed: float) -> Floats:
    """The drift coefficients of a hull that moves with the waves at `speed`."""
    waves, _, current = np.radians(weather.headings)
    flow = weather.current * np.cos(current - waves) - speed
    encounter, growth = aranha(omega, flow)
    potential = hull.drift_at(encounter, weather.heading - np.degrees(yaw)) * growth[..., None]
    viscous = viscous_drift(hull, omega, flow, weather.hs)[..., None]
    along = towards(weather.heading)
    return np.array(hull.drift_factor * (turned(potential, yaw) + viscous * along))


def aranha(omega: Floats, flow: Real) -> tuple[Floats, Floats]:
    """The frequency of encounter and the factor on potential drift, in a `flow` along the waves."""
    doppler = omega * flow / GRAVITY
    return omega * (1 + doppler), np.maximum(1 + 4 * doppler, 0)


def viscous_drift(hull: Hull, omega: Floats, flow: Real, hs: Real) -> Floats:
    """The columns' force along the waves, per wave amplitude squared, by the EXWAVE formula."""
    slenderness = omega**2 / GRAVITY * hull.column_width
    per_column = 1e3 * slenderness * np.exp(-_DIFFRACTION * slenderness**2)
    return np.asarray(hull.columns * per_column * (_HS_PER_FLOW * flow + hs))


def _mean(weather: Weather, drift: Floats) -> Floats:
    return np.array(2 * np.trapezoid(weather.wave_spectrum(_OMEGA) * drift.T, _OMEGA))
