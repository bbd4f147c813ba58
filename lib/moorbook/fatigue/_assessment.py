"""Whether a cracked bar breaks: the level 2A failure assessment diagram of BS 7910."""

import numpy as np
from numpy.typing import ArrayLike

from moorbook._arrays import Floats, Real, not_negative, positive
from moorbook.fatigue._geometry import RoundBar


def charpy_toughness(energy: ArrayLike) -> Real:
    """Toughness in N/mm^1.5 from Charpy energy in J, by the upper-shelf relation 0.54 Cv + 55."""
    return (0.54 * positive("energy", energy) + 55) * np.sqrt(1000)


def level_2a(load_ratio: ArrayLike, yield_strength: float, tensile_strength: float) -> Real:
    """The largest fracture ratio Kr that is safe at the load ratio Lr. It is 0 past collapse."""
    lr = not_negative("load_ratio", load_ratio)
    ratio = positive("tensile_strength", tensile_strength) / positive("yield", yield_strength)
    return (1 - 0.14 * lr**2) * (0.3 + 0.7 * np.exp(-0.65 * lr**6)) * (lr <= (1 + ratio) / 2)


def assessment_point(
    bar: RoundBar,
    depth: ArrayLike,
    half_length: ArrayLike,
    stress: float,
    toughness: float,
    yield_strength: float,
) -> tuple[Floats, Floats]:
    """Lr and Kr of a crack under the nominal `stress`, at whichever point has the larger K.

    The reference stress combines membrane and bending stress on the net section, with the crack's
    front taken as straight. It stands in for the standard's own formula for a bar.
    """
    a, nominal = positive("depth", depth), positive("stress", stress)
    k = np.maximum(*bar(a, half_length)) * nominal * np.sqrt(np.pi * a)
    angle = 2 * np.arccos(1 - 2 * a / bar.diameter)
    left = 1 - (angle - np.sin(angle)) / (2 * np.pi)
    membrane, bending = bar.membrane / left, abs(bar.bending) / left**1.5
    reference = nominal * (bending + np.hypot(bending, 3 * membrane)) / 3
    return reference / positive("yield", yield_strength), k / positive("toughness", toughness)
