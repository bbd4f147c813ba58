"""The mooring seen from above: equilibrium and stiffness for many loads, from tables of the lines.

A fairlead keeps its height, so a line's horizontal tension depends on its span alone. A spline of
that is far quicker than the catenary.
"""

import math
from functools import lru_cache

import numpy as np
from scipy.interpolate import CubicSpline

from moorbook._arrays import Floats
from moorbook._compile import kernel
from moorbook.mooring._statics import catenary_forces, equilibrium, mooring_stiffness
from moorbook.mooring._system import MooringSystem

# A table's spans, in line lengths from the span at rest. They crowd there, where lines come taut.
_GRADING = 0.3 * np.sinh(np.linspace(-6, 6, 601)) / np.sinh(6)
_LONGEST_STEP, _WIDEST_TURN = 0.05, 0.3  # Of Newton's method: in line lengths, and in rad.


def balance(system: MooringSystem, forces: Floats, start: Floats) -> Floats:
    """`equilibrium` for each row of `forces`, sought from that row of `start`."""
    longest = _LONGEST_STEP * max(line.length for line in system.lines)
    offsets = _balance(*_tables(system), np.ascontiguousarray(forces), start.copy(), longest)
    for row in np.flatnonzero(np.isnan(offsets[:, 0])):
        offsets[row] = equilibrium(system, forces[row])
    return np.asarray(offsets)


def stiffnesses(system: MooringSystem, offsets: Floats) -> Floats:
    """`mooring_stiffness` at each row of `offsets`."""
    matrices = _stiffnesses(*_tables(system), np.ascontiguousarray(offsets))
    for row in np.flatnonzero(np.isnan(matrices[:, 0, 0])):
        matrices[row] = mooring_stiffness(system, offsets[row])
    return np.asarray(matrices)


@lru_cache(maxsize=32)
def _tables(system: MooringSystem) -> tuple[Floats, Floats, Floats, Floats]:
    """For each line: its spans, the cubics between them, its anchor and its fairlead."""
    kinds: dict[object, CubicSpline] = {}
    splines = []
    for index, line in enumerate(system.lines):
        at_rest = math.dist(line.anchor[:2], line.fairlead[:2])
        # Lines that are alike, and about as far from their anchors, share a table.
        distance = round(100 * at_rest / line.length)
        kind = line.segments, line.friction, line.anchor[2], line.fairlead[2], distance
        if kind not in kinds:
            spans = at_rest + line.length * _GRADING
            h, _ = catenary_forces(system, index, np.abs(spans), line.fairlead[2] + system.depth)
            kinds[kind] = CubicSpline(spans, h * np.sign(spans))
        splines.append(kinds[kind])
    spans, cubics = np.array([s.x for s in splines]), np.array([s.c.T for s in splines], order="C")
    return spans, cubics, system.anchors, system.fairleads


@kernel
def _pull(
    spans: Floats, cubics: Floats, anchors: Floats, fairleads: Floats, offset: Floats
) -> tuple[Floats, Floats]:
    """The restoring force and the stiffness, as in `_catenary.linearise`. NaN beyond the tables."""
    force, stiffness = np.zeros(3), np.zeros((3, 3))
    cos, sin = math.cos(offset[2]), math.sin(offset[2])
    for j in range(len(anchors)):
        x = cos * fairleads[j, 0] - sin * fairleads[j, 1]
        y = sin * fairleads[j, 0] + cos * fairleads[j, 1]
        dx, dy = anchors[j, 0] - offset[0] - x, anchors[j, 1] - offset[1] - y
        span = math.hypot(dx, dy)
        if not max(spans[j, 0], 0.0) < span < spans[j, -1]:
            return force * np.nan, stiffness * np.nan
        piece = np.searchsorted(spans[j], span) - 1
        c, t = cubics[j, piece], span - spans[j, piece]
        h = ((c[0] * t + c[1]) * t + c[2]) * t + c[3]
        slope = max((3 * c[0] * t + 2 * c[1]) * t + c[2], 0.0)
        dx, dy = dx / span, dy / span
        along, across = (dx, dy, x * dy - y * dx), (-dy, dx, x * dx + y * dy)
        stiffness[2, 2] += h * across[2]
        for m in range(3):
            force[m] += h * along[m]
            for n in range(3):
                stiffness[m, n] += slope * along[m] * along[n] + h / span * across[m] * across[n]
    return force, stiffness


@kernel
def _stiffnesses(
    spans: Floats, cubics: Floats, anchors: Floats, fairleads: Floats, offsets: Floats
) -> Floats:
    matrices = np.empty((len(offsets), 3, 3))
    for row in range(len(offsets)):
        stiffness = _pull(spans, cubics, anchors, fairleads, offsets[row])[1]
        for m in range(3):
            for n in range(3):
                matrices[row, m, n] = stiffness[m, n]
    return matrices


@kernel
def _newton_step(k: Floats, x: float, y: float, moment: float) -> tuple[float, float, float]:
    """The offset that balances a force at the stiffness `k`. NaN unless that is stable."""
    across = k[1, 1] - k[0, 1] ** 2 / k[0, 0]
    coupling = k[1, 2] - k[0, 1] * k[0, 2] / k[0, 0]
    turning = k[2, 2] - k[0, 2] ** 2 / k[0, 0] - coupling**2 / across + 1e-3  # A turret has none.
    if not (k[0, 0] > 0 and across > 0 and turning > 0):
        return np.nan, np.nan, np.nan
    y -= k[0, 1] / k[0, 0] * x
    yaw = (moment - k[0, 2] / k[0, 0] * x - coupling / across * y) / turning
    sway = (y - coupling * yaw) / across
    return (x - k[0, 1] * sway - k[0, 2] * yaw) / k[0, 0], sway, yaw


@kernel
def _balance(
    spans: Floats,
    cubics: Floats,
    anchors: Floats,
    fairleads: Floats,
    loads: Floats,
    offsets: Floats,
    longest: float,
) -> Floats:
    """Newton's method from each of `offsets`, in place. A row is NaN where it fails."""
    for row in range(len(loads)):
        offset, load, settled = offsets[row], loads[row], False
        for _ in range(60):
            force, stiffness = _pull(spans, cubics, anchors, fairleads, offset)
            x, y, yaw = _newton_step(
                stiffness, load[0] + force[0], load[1] + force[1], load[2] + force[2]
            )
            size = max(math.hypot(x, y) / longest, abs(yaw) / _WIDEST_TURN)
            if math.isnan(x):
                break
            offset[0] += x / max(size, 1.0)
            offset[1] += y / max(size, 1.0)
            offset[2] += yaw / max(size, 1.0)
            if size < 1e-8:
                settled = True
                break
        if not settled:
            offset[0] = np.nan
    return offsets
