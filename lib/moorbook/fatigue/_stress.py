"""Stress across the sections of a studless link, from Winkler's theory of curved beams."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import cumulative_trapezoid, trapezoid

from moorbook._arrays import Floats, checked, finite
from moorbook._errors import InputError, suggestion

# The centre line in bar diameters, for the common link, which is 6 long and 3.35 wide.
_RADIUS = (3.35 - 1) / 2
_HALF_STRAIGHT = (6 - 1) / 2 - _RADIUS
_SECTIONS = ("weld", "bend", "crown")


def studless_link_stress(section: str, depth: ArrayLike, contact: float = 35.0) -> Floats:
    """Stress over nominal stress in the section 'weld', 'bend' or 'crown'.

    `depth` is in diameters from the face in most tension: the inner one, but the outer at the
    crown. The next link presses evenly over `contact` degrees to each side of the crown.
    """
    if section not in _SECTIONS:
        raise InputError(f"There is no section {section!r}. {suggestion(section, _SECTIONS)}")
    x = checked("depth", depth, lambda x: (x >= 0) & (x <= 1), "0 to 1")
    degrees = checked("contact", contact, lambda angle: (angle >= 1) & (angle <= 90), "1 to 90")
    force, moment = _section_forces(float(np.radians(degrees)))
    if section == "weld":
        return np.asarray(1 + 8 * moment[0] * (1 - 2 * x))
    at, radius = (0, _RADIUS - 0.5 + x) if section == "bend" else (-1, _RADIUS + 0.5 - x)
    neutral = _neutral_radius()
    return np.asarray(force[at] + moment[at] * (neutral / radius - 1) / (_RADIUS - neutral))


def linearise(depth: ArrayLike, stress: ArrayLike) -> tuple[float, float]:
    """The membrane and bending stress with the same force and moment on a round section.

    `depth` rises from 0 to 1 across the diameter. Positive bending adds tension at depth 0.
    """
    x, s = finite("depth", depth), finite("stress", stress)
    if x.ndim != 1 or x.shape != s.shape or x[0] != 0 or x[-1] != 1 or (np.diff(x) <= 0).any():
        raise InputError("depth must rise from 0 to 1, with one stress for each depth.")
    angle = np.linspace(0, np.pi, 2001)
    lever, strip = np.cos(angle), np.sin(angle) ** 2 * 2 / np.pi
    load = np.interp((1 - lever) / 2, x, s) * strip
    return float(trapezoid(load, angle)), float(4 * trapezoid(load * lever, angle))


def _neutral_radius() -> float:
    return float(_RADIUS + np.sqrt(_RADIUS**2 - 0.25)) / 2


def _section_forces(contact: float) -> tuple[Floats, Floats]:
    """Axial force and moment round a quarter link, from the leg to the crown, per unit leg force.

    A positive moment stretches the inner face. Symmetry lets neither end of the quarter turn,
    which settles the one unknown, the moment in the leg.
    """
    angle = np.linspace(0, np.pi / 2, 2001)
    pressed = np.maximum(angle - (np.pi / 2 - contact), 0)
    force = np.cos(angle) + (1 - np.cos(pressed)) / np.sin(contact)
    moment = _RADIUS * (force - 1)
    # Turning, times E·A: M / e − N for each radian of the bend, and M·A / I along the leg.
    eccentricity = _RADIUS - _neutral_radius()
    turn = cumulative_trapezoid(moment / eccentricity - force, angle)[-1]
    flexibility = np.pi / 2 / eccentricity + 16 * _HALF_STRAIGHT
    return force, moment - turn / flexibility
