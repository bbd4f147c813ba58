"""The mean position of a floater that is spread moored, on a turret, or under heading control."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

import numpy as np

from moorbook._arrays import Complexes, Floats
from moorbook._errors import InputError
from moorbook.mooring._axes import turned
from moorbook.mooring._hull import PLANE
from moorbook.mooring._on_lines import line_load, plane_stiffness
from moorbook.mooring._plan_view import balance
from moorbook.mooring._seas import SeaLoads
from moorbook.mooring._statics import equilibrium
from moorbook.mooring._system import MooringSystem

_NEEDS_SPREAD = "The hull finds no steady heading: this needs a spread mooring, not a turret."
_MOST_TURNS = 50
_STEADY_YAW, _STEADY_PLACE = 1e-4, 1e-3  # rad and m
_LONGEST_STEP = 0.02  # Of Newton's method, in line lengths.
# A hull on a turret is followed round in so many steps of so many degrees, each search within the
# last step of the one before.
_SEARCHES = (24, 15.0), (15, 1.0), (10, 0.1)


def has_turret(system: MooringSystem) -> bool:
    """Whether all the fairleads lie on one vertical axis, about which the hull can turn."""
    return bool(np.ptp(system.fairleads[:, :2], axis=0).max() < 1e-6)


def spread_position(
    system: MooringSystem, force_at: Callable[[float], Floats], tolerance: float
) -> Floats:
    """The equilibrium under a force that depends on the yaw, to `tolerance` rad."""
    offset = np.zeros(3)
    for _ in range(_MOST_TURNS):
        yaw, offset = offset[2], equilibrium(system, force_at(offset[2]))
        if abs(offset[2] - yaw) < tolerance:
            return offset
    raise InputError(_NEEDS_SPREAD)


def mean_positions(system: MooringSystem, loads: SeaLoads, heading_control: bool) -> Floats:
    """The mean offset in each sea state."""
    if not has_turret(system):
        if heading_control:
            raise InputError("Heading control needs a turret: all fairleads on one vertical axis.")
        return _spread_positions(system, loads)

    turret = complex(*system.fairleads[0, :2])
    yaw = np.radians(loads.seas.heading) + np.pi  # The bow faces the waves.
    if not heading_control:
        yaw = _weathervane(loads, turret, yaw)
    force = loads.steady(yaw) * [1, 1, 0]
    x, y, _ = balance(_centred(system), force, np.zeros_like(force)).T
    origin = x + 1j * y + turret * (1 - np.exp(1j * yaw))
    return np.column_stack([origin.real, origin.imag, yaw])


def tilted_positions(
    system: MooringSystem,
    fairleads: Floats,
    loads: SeaLoads,
    upright: Floats,
    heading_control: bool,
) -> Floats:
    """The mean offsets with each sea state's own `fairleads`, by Newton's method from `upright`."""
    offsets, n_free = upright.copy(), 3
    if has_turret(system):
        turret, n_free = fairleads[..., :2].mean(axis=1) @ np.array([1, 1j]), 2
        if not heading_control:
            offsets[:, 2] = _weathervane(loads, turret, np.radians(loads.seas.heading) + np.pi)
        # The turret starts where it was.
        offsets[:, :2] += turned(
            np.broadcast_to(system.fairleads[0], upright.shape), upright[:, 2]
        )[:, :2]
        offsets[:, :2] -= turned(fairleads.mean(axis=1), offsets[:, 2])[:, :2]
    longest = _LONGEST_STEP * max(line.length for line in system.lines)
    moving, still = np.arange(len(offsets)), np.zeros((1, 6))
    for _ in range(_MOST_TURNS):
        at, tops = offsets[moving], fairleads[moving]
        left = turned(line_load(system, at, still, tops)[:, 0, PLANE], at[:, 2])
        left += loads.steady(offsets[:, 2])[moving]
        flexibility = np.linalg.pinv(plane_stiffness(system, at, tops)[:, :n_free, :n_free])
        step = np.zeros_like(at)
        step[:, :n_free] = (flexibility @ left[:, :n_free, None])[..., 0]
        distance = np.hypot(step[:, 0], step[:, 1])
        offsets[moving] += step / np.maximum(distance / longest, 1)[:, None]
        moving = moving[(distance >= _STEADY_PLACE) | (np.abs(step[:, 2]) >= _STEADY_YAW)]
        if not moving.size:
            return offsets
    raise InputError(
        "The floater finds no mean position once the thrust tilts it. Check the thrust's units, "
        "and that the fairleads can resist the moment."
    )


def _spread_positions(system: MooringSystem, loads: SeaLoads) -> Floats:
    offsets = np.zeros((len(loads.seas.hs), 3))
    turning = np.arange(len(offsets))
    for _ in range(_MOST_TURNS):
        before = offsets[turning]
        offsets[turning] = balance(system, loads.steady(offsets[:, 2])[turning], before)
        turning = turning[np.abs(offsets[turning, 2] - before[:, 2]) >= _STEADY_YAW]
        if not turning.size:
            return offsets
    raise InputError(_NEEDS_SPREAD)


def _weathervane(loads: SeaLoads, turret: complex | Complexes, start: Floats) -> Floats:
    """The hull swings with the moment until that changes sign, so the balance is a stable one."""

    def moment(yaw: Floats) -> Floats:
        force, arm = loads.steady(yaw), turret * np.exp(1j * yaw)
        return np.array(force[..., 2] - arm.real * force[..., 1] + arm.imag * force[..., 0])

    yaw = start + np.where(np.abs(moment(start)) < 1, 1e-3, 0)  # A balance here may be unstable.
    sense, sea = np.sign(moment(yaw)), np.arange(len(yaw))
    for n_steps, degrees in _SEARCHES:
        # One step more allows for a balance that rounding moves past the last.
        tried = yaw + sense * np.radians(degrees) * np.arange(n_steps + 2)[:, None]
        driving = sense * moment(tried)
        stopped = driving[1:] <= 0
        if not stopped.any(axis=0).all():
            raise InputError("The hull finds no steady heading about its turret.")
        last = stopped.argmax(axis=0)
        yaw, before, after = tried[last, sea], driving[last, sea], driving[last + 1, sea]
    share = np.divide(before, before - after, out=np.zeros_like(yaw), where=before > after)
    return np.array(yaw + sense * np.radians(degrees) * share)


@lru_cache(maxsize=8)
def _centred(system: MooringSystem) -> MooringSystem:
    """The same lines, with the turret at the origin."""
    turret = system.fairleads[0] * [1, 1, 0]
    lines = [
        replace(line, anchor=tuple(line.anchor - turret), fairlead=tuple(line.fairlead - turret))
        for line in system.lines
    ]
    return replace(system, lines=tuple(lines))
