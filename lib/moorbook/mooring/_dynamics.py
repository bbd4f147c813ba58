"""The tension in a line whose fairlead moves: lumped masses in still water."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import CubicSpline
from scipy.linalg import eigvalsh_tridiagonal
from scipy.optimize import brentq

from moorbook._arrays import Floats, count, finite, positive
from moorbook._errors import InputError
from moorbook.mooring import _lumped as rows
from moorbook.mooring._statics import profile_to
from moorbook.mooring._system import Line, MooringSystem, in_water

INTERNAL_DAMPING = 0.3  # Of critical, in the shortest wave that the elements can carry.
_SETTLE = 40.0  # Seconds for the chords to find the rest that the catenary nearly gives them.
_LONGEST_STEP, _MOST_STEPS = 0.05, 1e9


def drive_line(
    system: MooringSystem,
    line: int,
    time: ArrayLike,
    displacement: ArrayLike,
    *,
    refine: int = 1,
    step: float | None = None,
) -> Floats:
    """The fairlead tension in N at each `time` in s, with drag, added mass and seabed contact.

    `line` counts from 0. `displacement` (n, 3) moves its fairlead from the position at rest, in m,
    and a cubic spline joins the samples. The line starts at rest below the first position, so a
    motion that starts at speed gives it a jolt.

    `refine` multiplies the number of elements. The time step is chosen to be stable, unless `step`
    asks for a shorter one.
    """
    chosen = system.line(line)
    times, path = _path(system, chosen, time, displacement)
    state, arc = _lump(chosen, system.water_density, count("refine", refine))
    top = len(arc) - 1
    state[:3, : top + 1] = profile_to(system, line, path(times[0]), arc).position.T
    state[:3, 0] = chosen.anchor
    velocity = path(times, 1)
    limit = _stable_step(state, top, speed=5 + 2 * np.abs(velocity).max())
    if step is not None and positive("step", step) > limit:
        raise InputError(f"A step of {step:g} s would diverge. Keep it below {limit:.3g} s.")
    step = float(step or limit)
    if (np.ptp(times) + _SETTLE) / step > _MOST_STEPS:
        raise InputError(
            f"Steps of {step:.2g} s are too many for this duration. Look for a very short, light "
            "or stiff segment, and check that time is in seconds."
        )

    end = state[:, top].copy()
    _row(state, rows.ACROSS)[top] = _row(state, rows.ALONG)[top] = 0  # The path moves this node.
    cubics = np.ascontiguousarray(path.c.transpose(1, 2, 0))
    record = rows.run_line(state.ravel(), top, -float(system.depth), step, times, cubics, _SETTLE)
    # No line survives being stretched to twice its length.
    sound = np.abs(record[:, 3:]).max(axis=1) < max(s.stiffness for s in chosen.segments)
    if not sound.all():
        raise InputError(
            f"The dynamics of line {line} diverged at {times[np.argmin(sound)]:g} s. "
            "Check the displacement, which must be in metres, and the line's properties."
        )
    acceleration = path(times, 2)
    velocity[0] = acceleration[0] = 0
    return _fairlead_tension(end, record, velocity, acceleration)


def _path(
    system: MooringSystem, line: Line, time: ArrayLike, displacement: ArrayLike
) -> tuple[Floats, CubicSpline]:
    times, moved = finite("time", time).copy(), finite("displacement", displacement)
    if times.ndim != 1 or len(times) < 2 or (np.diff(times) <= 0).any():
        raise InputError("time must be two or more rising values in s.")
    if moved.shape != (len(times), 3):
        raise InputError(f"displacement must have the shape ({len(times)}, 3), not {moved.shape}.")
    if line.fairlead[2] + moved[:, 2].min() < -system.depth - 1e-6:
        raise InputError("displacement takes the fairlead below the seabed. It must be in metres.")
    return times, CubicSpline(times, moved + line.fairlead)


def _row(state: Floats, start: int) -> Floats:
    return state[start // rows.WIDTH]  # type: ignore[no-any-return]


def _lump(line: Line, density: float, refine: int) -> tuple[Floats, Floats]:
    """The kernel's array for this line, and the arc length at each node."""
    counts = [
        refine * (part.divisions or math.ceil(40 * part.length / line.length - 1e-9))
        for part in line.segments
    ]
    if (top := sum(counts)) > rows.MOST_ELEMENTS:
        raise InputError(f"The line has {top} elements, above the limit of {rows.MOST_ELEMENTS}.")
    state = np.zeros((rows.ROWS, rows.WIDTH))
    first = 0
    for part, n in zip(line.segments, counts, strict=True):
        length = part.length / n
        kinds = rows.WEIGHT, rows.ALONG, rows.ACROSS, rows.AXIAL_DRAG, rows.DRAG
        shares = length * np.r_[0.5, np.ones(n - 1), 0.5]
        for row, value in zip(kinds, (part.weight, *in_water(part, density)), strict=True):
            _row(state, row)[first : first + n + 1] += value * shares
        damper = INTERNAL_DAMPING * math.sqrt(part.stiffness * part.mass)
        elements = {rows.LENGTH: length, rows.SPRING: part.stiffness / length, rows.DAMPER: damper}
        for row, value in elements.items():
            _row(state, row)[first : first + n] = value
        first += n
        if body := part.attachment:
            added = {rows.WEIGHT: body.weight, rows.ACROSS: body.mass, rows.ALONG: body.mass}
            for row, value in (added | {rows.POINT_DRAG: density / 2 * body.drag_area}).items():
                _row(state, row)[first] += value
    for row in (rows.ACROSS, rows.ALONG):
        _row(state, row)[: top + 1] **= -1
    return state, np.r_[0, np.cumsum(_row(state, rows.LENGTH)[:top])]


def _stable_step(state: Floats, top: int, speed: float) -> float:
    """Just under the step at which the largest eigenvalue of M⁻¹ (K dt² + 2 C dt) reaches 4.

    That is the scheme's limit with the line pulled straight, and dragged along at `speed` m/s.
    """
    free = state[:, 1:top]
    mobility = np.maximum(_row(free, rows.ACROSS), _row(free, rows.ALONG))
    drag = np.maximum(_row(free, rows.DRAG), _row(free, rows.AXIAL_DRAG))
    drag = 2 * speed * (drag + _row(free, rows.POINT_DRAG))

    def excess(dt: float) -> float:
        links = (dt**2 * _row(state, rows.SPRING) + 2 * dt * _row(state, rows.DAMPER))[:top]
        diagonal = (links[1:] + links[:-1] + 2 * dt * drag) * mobility
        beside = links[1:-1] * np.sqrt(mobility[1:] * mobility[:-1])
        return float(eigvalsh_tridiagonal(diagonal, beside, "i", (top - 2, top - 2))[0] - 4)

    if top < 2 or excess(_LONGEST_STEP) < 0:
        return 0.95 * _LONGEST_STEP
    return 0.95 * float(brentq(excess, 0, _LONGEST_STEP, rtol=1e-4))


def _fairlead_tension(
    end: Floats, record: Floats, velocity: Floats, acceleration: Floats
) -> Floats:
    """The top element's pull, with the weight, drag and inertia of its upper half."""
    tangent = record[:, :3]

    def split(vector: Floats) -> tuple[Floats, Floats]:
        along = np.vecdot(vector, tangent)[:, None] * tangent
        return vector - along, along

    force = record[:, 3:] + [0, 0, _row(end, rows.WEIGHT)]
    for part, row in zip(split(velocity), (rows.DRAG, rows.AXIAL_DRAG), strict=True):
        force += _row(end, row) * np.sqrt(np.vecdot(part, part))[:, None] * part
    for part, row in zip(split(acceleration), (rows.ACROSS, rows.ALONG), strict=True):
        force += part / _row(end, row)
    return np.array(np.sqrt(np.vecdot(force, force)))
