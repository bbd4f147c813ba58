"""The mean position of a floater that is spread moored, on a turret, or under heading control."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np
from scipy.optimize import brentq

from moorbook._arrays import Floats
from moorbook._errors import InputError
from moorbook.metocean import Weather
from moorbook.mooring._hull import Hull
from moorbook.mooring._loads import current_force, drift_coefficients, wind_force
from moorbook.mooring._statics import equilibrium
from moorbook.mooring._system import MooringSystem

STEP = 0.01
OMEGA = STEP * np.arange(15, 299)  # rad/s


def has_turret(system: MooringSystem) -> bool:
    """Whether all the fairleads lie on one vertical axis, about which the hull can turn."""
    return bool(np.ptp(system.fairleads[:, :2], axis=0).max() < 1e-6)


def steady_force(hull: Hull, weather: Weather, energy: Floats, yaw: float) -> Floats:
    """`mean_force`, for a wave spectrum that is at hand as `energy` at `OMEGA`."""
    drift = 2 * STEP * energy @ drift_coefficients(hull, weather, OMEGA, yaw)
    return np.array(drift + wind_force(hull, weather, yaw) + current_force(hull, weather, yaw))


def spread_position(
    system: MooringSystem, force_at: Callable[[float], Floats], tolerance: float
) -> Floats:
    """The equilibrium under a force that depends on the yaw, to `tolerance` rad."""
    offset = np.zeros(3)
    for _ in range(50):
        yaw, offset = offset[2], equilibrium(system, force_at(offset[2]))
        if abs(offset[2] - yaw) < tolerance:
            return offset
    raise InputError("The hull finds no steady heading: this needs a spread mooring, not a turret.")


def mean_position(
    system: MooringSystem, hull: Hull, weather: Weather, energy: Floats, heading_control: bool
) -> Floats:
    if not has_turret(system):
        if heading_control:
            raise InputError("Heading control needs a turret: all fairleads on one vertical axis.")
        return spread_position(system, partial(steady_force, hull, weather, energy), 1e-3)

    turret = complex(*system.fairleads[0, :2])

    @lru_cache
    def about_turret(yaw: float) -> tuple[float, float, float]:
        x, y, moment = steady_force(hull, weather, energy, yaw)
        arm = turret * np.exp(1j * yaw)
        return x, y, moment - arm.real * y + arm.imag * x

    yaw = np.radians(weather.heading) + np.pi  # The bow faces the waves.
    if not heading_control:
        if abs(about_turret(yaw)[2]) < 1:  # This balance may be unstable.
            yaw += 1e-3
        turning = about_turret(yaw)[2]
        # The hull swings with the moment until that changes sign, so the balance is a stable one.
        step = np.copysign(np.pi / 12, turning)
        for _ in range(24):
            if about_turret(yaw + step)[2] * turning <= 0:
                break
            yaw += step
        else:
            raise InputError("The hull finds no steady heading about its turret.")
        yaw = brentq(lambda angle: about_turret(angle)[2], yaw, yaw + step, xtol=1e-4)
    x, y, _ = equilibrium(_centred(system), (*about_turret(yaw)[:2], 0))
    origin = complex(x, y) + turret * (1 - np.exp(1j * yaw))
    return np.array([origin.real, origin.imag, yaw])


@lru_cache(maxsize=8)
def _centred(system: MooringSystem) -> MooringSystem:
    """The same lines, with the turret at the origin."""
    turret = system.fairleads[0] * [1, 1, 0]
    lines = [
        replace(line, anchor=tuple(line.anchor - turret), fairlead=tuple(line.fairlead - turret))
        for line in system.lines
    ]
    return replace(system, lines=tuple(lines))
