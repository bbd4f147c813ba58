"""Tensions, restoring force, stiffness and equilibrium of a moored floater.

An `offset` is (surge in m, sway in m, yaw in rad), and a force is (x in N, y in N, moment in N m
about the floater's origin), both in the earth's axes. Arrays of shape (..., 3) hold many at once.

*Fairlead tension*, here and in line dynamics, is the size of the whole force that the line puts
on its fairlead.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from moorbook._arrays import Floats, checked, finite, not_negative
from moorbook._errors import InputError
from moorbook.mooring._catenary import linearise, solve_lines, trace_line
from moorbook.mooring._system import MooringSystem

AT_REST = (0.0, 0.0, 0.0)


@dataclass(frozen=True)
class LineProfile:
    """At unstretched `arc` lengths in m from the anchor: `position` (n, 3) in m, `tension` in N."""

    arc: Floats
    position: Floats
    tension: Floats


def triples(name: str, values: ArrayLike, single: bool = False) -> Floats:
    array = finite(name, values)
    if array.shape[-1:] != (3,) or (single and array.ndim > 1):
        raise InputError(f"{name} must have three components, not the shape {array.shape}.")
    return array


def fairlead_positions(system: MooringSystem, offset: ArrayLike = AT_REST) -> Floats:
    """Shape (..., lines, 3), in m."""
    moved = triples("offset", offset)[..., None, :]
    cos, sin = np.cos(moved[..., 2]), np.sin(moved[..., 2])
    x, y, z = system.fairleads.T
    turned = moved[..., 0] + cos * x - sin * y, moved[..., 1] + sin * x + cos * y, z + 0 * cos
    return np.stack(turned, axis=-1)


def catenary_forces(
    system: MooringSystem, line: int, span: ArrayLike, height: ArrayLike
) -> tuple[Floats, Floats]:
    """The horizontal and vertical tension in N at the fairlead of one line.

    The fairlead is `span` m from the anchor horizontally, and `height` m above the seabed.
    """
    system.line(line)
    span, height = np.broadcast_arrays(
        not_negative("span", span),
        not_negative("height", height),
    )
    parts, lines = system._packed
    columns = (values.reshape(-1, 1).copy() for values in (span, height))
    forces = solve_lines(parts, lines[line : line + 1], *columns)
    return forces[:, 0, 0].reshape(span.shape), forces[:, 0, 1].reshape(span.shape)


def fairlead_tensions(system: MooringSystem, offset: ArrayLike = AT_REST) -> Floats:
    """Shape (..., lines), in N. At rest, these are the pretensions."""
    position = fairlead_positions(system, offset)
    span = np.linalg.norm((system.anchors - position)[..., :2], axis=-1)
    cases = np.ascontiguousarray(span.reshape(-1, len(system.lines)))
    height = np.zeros_like(cases) + system.fairleads[:, 2] + system.depth
    forces = solve_lines(*system._packed, cases, height)
    return np.reshape(np.linalg.norm(forces, axis=-1), span.shape)


def restoring_force(system: MooringSystem, offset: ArrayLike = AT_REST) -> Floats:
    """The force of all the lines on the floater, shape (..., 3)."""
    moved = triples("offset", offset)
    forces = [_linearised(system, one.copy())[0] for one in moved.reshape(-1, 3)]
    return np.reshape(forces, moved.shape)


def mooring_stiffness(system: MooringSystem, offset: ArrayLike = AT_REST) -> Floats:
    """The 3 × 3 matrix −∂(restoring force)/∂(offset)."""
    return _linearised(system, triples("offset", offset, single=True).copy())[1]


def equilibrium(system: MooringSystem, force: ArrayLike = AT_REST) -> Floats:
    """The offset at which the lines balance a steady `force`, by Newton's method from rest."""
    load = triples("force", force, single=True)
    # With yaw as a length at the fairleads' radius, one step limit serves all three.
    scale = np.array([1, 1, 1 / max(np.hypot(*system.fairleads.T[:2]).max(), 1)])
    reach = 0.2 * max(line.length for line in system.lines)
    offset = np.zeros(3)
    restoring, stiffness, forces = _linearised(system, offset)
    for _ in range(200):
        residual = (load + restoring) * scale
        if np.abs(residual).max() <= 1e-7 * forces[:, 0].sum() + 1e-2:
            return offset
        sizes, modes = np.linalg.eigh(stiffness * np.outer(scale, scale))
        step = scale * (modes @ (residual @ modes / (np.abs(sizes) + 1e-3)))
        step /= max(1, np.hypot(*step[:2]) / reach, abs(step[2]) / 0.3)
        for _ in range(40):  # Lines that come taut can overshoot by far.
            restoring, stiffness, forces = _linearised(system, offset + step, forces)
            if (load + restoring) @ step > -0.5 * (residual / scale) @ step:
                break
            step /= 2
        offset = offset + step
    raise InputError(
        f"The lines find no equilibrium with a force of ({load[0]:.3g} N, {load[1]:.3g} N, "
        f"{load[2]:.3g} N m). Check its units, and that the fairleads can resist the moment."
    )


def line_profile(
    system: MooringSystem, line: int, offset: ArrayLike = AT_REST, arc: ArrayLike | None = None
) -> LineProfile:
    """The shape of one line and the tension along it, at `arc` or else at 101 even places.

    At an attachment the tension is that just above it. Surplus line lies gathered on the seabed.
    """
    length = system.line(line).length
    along = np.linspace(0, length, 101) if arc is None else np.atleast_1d(finite("arc", arc))
    checked("arc", along, lambda s: (s >= 0) & (s <= length * (1 + 1e-9)), f"from 0 to {length:g}")
    top = fairlead_positions(system, triples("offset", offset, single=True))[line]
    return profile_to(system, line, top, along.ravel())


def profile_to(system: MooringSystem, line: int, top: Floats, arc: Floats) -> LineProfile:
    """The profile of a line whose fairlead is at `top`."""
    away = system.anchors[line, :2] - top[:2]
    span = np.hypot(*away)
    h, v = catenary_forces(system, line, span, max(top[2] + system.depth, 0))
    parts, lines = system._packed
    own = parts[int(lines[line, 0]) : int(lines[line, 1])]
    run, rise, tension = trace_line(own, lines[line], float(h), float(v), np.r_[0.0, arc]).T
    plan = top[:2] + np.outer(run[1:] / max(run[0], 1e-300), away)
    return LineProfile(arc, np.c_[plan, top[2] - rise[1:]], tension[1:])


def _linearised(
    system: MooringSystem, offset: Floats, guesses: Floats | None = None
) -> tuple[Floats, Floats, Floats]:
    """The restoring force, the stiffness, and each line's (H, V) as guesses for the next call."""
    forces = np.zeros((len(system.lines), 2)) if guesses is None else guesses
    ends = system.anchors, system.fairleads, float(system.depth)
    force, stiffness = linearise(*system._packed, *ends, offset, forces)
    return force, stiffness, forces
