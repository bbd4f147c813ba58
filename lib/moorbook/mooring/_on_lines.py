"""A floater on its lines in all six freedoms: their stiffness, and the tilt of a turbine.

A `mean` offset has the shape (3,) or (seas, 3). Where each sea state tilts the hull in its own way,
`fairleads` (seas, lines, 3) stand in for those of the system.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.spatial.transform import Rotation

from moorbook._arrays import Floats
from moorbook._errors import InputError
from moorbook.metocean import Weather
from moorbook.mooring._axes import turned
from moorbook.mooring._hull import PLANE, Hull
from moorbook.mooring._rigid_body import RigidBody
from moorbook.mooring._statics import solve_line
from moorbook.mooring._system import MooringSystem

_NUDGE = np.array([1e-2] * 3 + [2e-4] * 3)  # m and rad, for the lines' stiffness.
_MOST_TILT = np.radians(20)


def line_load(
    system: MooringSystem, mean: Floats, moves: Floats, fairleads: Floats | None = None
) -> Floats:
    """The lines' loads (..., n, 6) after each of the small `moves` (n, 6) from the `mean` offset.

    Moves and loads are in the axes that the hull has at the mean offset.
    """
    offsets = np.atleast_2d(mean)
    shape = len(offsets), len(system.lines), 3
    fairleads = np.broadcast_to(system.fairleads if fairleads is None else fairleads, shape)
    turns = Rotation.from_rotvec(moves[:, 3:]).as_matrix()
    loads = np.zeros((len(moves), len(offsets), 6))
    for index, anchor in enumerate(system.anchors):
        arm = np.einsum("nij,sj->nsi", turns, fairleads[:, index])
        top = moves[:, None, :3] + arm
        away = (turned(anchor - offsets, -offsets[:, 2]) - top)[..., :2]
        span = np.maximum(np.linalg.norm(away, axis=-1), 1e-9)
        forces = solve_line(system, index, span, np.maximum(top[..., 2] + system.depth, 0))[0]
        pull, weight = forces.T.reshape(2, *span.shape, 1)
        force = np.concatenate([away * pull / span[..., None], -weight], axis=-1)
        loads += np.concatenate([force, np.cross(arm, force)], axis=-1)
    return loads.swapaxes(0, 1).reshape(*mean.shape[:-1], len(moves), 6)


def line_stiffness(system: MooringSystem, mean: Floats, fairleads: Floats | None = None) -> Floats:
    """(..., 6, 6) at the `mean` offset, in the hull's axes."""
    return _stiffness(system, mean, fairleads, list(range(6)))


def plane_stiffness(system: MooringSystem, mean: Floats, fairleads: Floats) -> Floats:
    """(seas, 3, 3) in surge, sway and yaw, in the earth's axes."""
    in_hull, yaw = _stiffness(system, mean, fairleads, PLANE), mean[:, 2:]
    return turned(turned(in_hull, yaw).mT, yaw).mT.copy()


def _stiffness(
    system: MooringSystem, mean: Floats, fairleads: Floats | None, freedoms: list[int]
) -> Floats:
    nudges = np.diag(_NUDGE)[freedoms]
    loads = line_load(system, mean, np.r_[-nudges, nudges], fairleads)[..., freedoms]
    back, forth = np.split(loads, 2, axis=-2)
    return np.array((back - forth).mT / (2 * _NUDGE[freedoms]))


def whole_stiffness(
    system: MooringSystem, body: RigidBody, mean: Floats, fairleads: Floats | None = None
) -> Floats:
    """Of buoyancy, weight and the lines."""
    stiffness = body.stiffness + line_stiffness(system, mean, fairleads)
    if (stiffness.diagonal(0, -2, -1)[..., 2:5] <= 0).any():
        raise InputError(
            "The floater is unstable in heave, roll or pitch, even on its lines. Check its "
            "centre_of_gravity and gravity_in_hydrostatics."
        )
    return stiffness


def steady_tilts(
    system: MooringSystem, hull: Hull, weathers: Sequence[Weather], means: Floats
) -> Floats:
    """The heave, roll and pitch that a running turbine causes, as (seas, 6) in the hull's axes.

    The thrust overturns, and so do the lines, which hold the hull from below. Buoyancy and the
    lines' stiffness resist. The other steady loads are taken to act at the waterline.
    """
    tilts = np.zeros((len(weathers), 6))
    if not (hull.thrust and hull.body):
        return tilts
    thrust = np.array([hull.thrust.steady(weather.wind) for weather in weathers])
    if not (running := thrust > 0).any():
        return tilts
    mean, moment = means[running], hull.thrust.height * thrust[running]
    angle = np.radians([weather.headings.wind for weather in weathers])[running] - mean[:, 2]
    still = np.zeros((1, 6))
    load = (line_load(system, mean, still) - line_load(system, mean * [0, 0, 1], still))[:, 0]
    load[:, :2] = 0  # The mean offset has balanced these.
    load[:, 3] -= moment * np.sin(angle)
    load[:, 4] += moment * np.cos(angle)
    flexibility = np.linalg.pinv(whole_stiffness(system, hull.body, mean)[:, :5, :5])
    tilts[running, 2:5] = (flexibility @ load[:, :5, None])[:, 2:, 0]
    if (steepest := np.hypot(tilts[:, 3], tilts[:, 4]).max()) > _MOST_TILT:
        raise InputError(
            f"The thrust tilts the floater by {np.degrees(steepest):.0f}°, which is "
            "beyond linear hydrostatics. Check the thrust's units and the centre of gravity."
        )
    return tilts


def tilted_fairleads(system: MooringSystem, tilt: Floats) -> Floats:
    """Where each small steady motion (..., 6) puts them, shape (..., lines, 3)."""
    move, turn = tilt[..., None, :3], tilt[..., None, 3:]
    return np.array(system.fairleads + move + np.cross(turn, system.fairleads))


def tilted(system: MooringSystem, tilt: Floats) -> MooringSystem:
    """The lines with their fairleads where this small steady motion puts them."""
    return with_fairleads(system, tilted_fairleads(system, tilt))


def with_fairleads(system: MooringSystem, moved: Floats) -> MooringSystem:
    """The same lines, led to these places (lines, 3)."""
    if (moved == system.fairleads).all():
        return system
    lines = [
        replace(line, fairlead=tuple(at)) for line, at in zip(system.lines, moved, strict=True)
    ]
    return replace(system, lines=tuple(lines))
