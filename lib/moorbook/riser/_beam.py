"""One riser: a tensioned beam of cubic elements, pinned at both ends.

Each node has a displacement, and a slope times the element's length. What feeds a simulation is
built from +, −, × and ÷ alone, in a fixed order, so that every processor gives the same bits.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy import linalg

from moorbook._arrays import Floats, checked, count, finite, not_negative, positive
from moorbook._constants import GRAVITY, STEEL_DENSITY, WATER_DENSITY
from moorbook._errors import InputError

BAND = 3  # Diagonals on each side of the main one.

_MASS = np.array([[156, 22, 54, -13], [22, 4, 13, -3], [54, 13, 156, -22], [-13, -3, -22, 4]]) / 420
_BENDING = np.array([[12, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])
# The stiffness from a unit tension at an element's upper end that falls to nothing at its lower
# end, and the reverse.
_UPPER = np.array([[36, 0, -36, 6], [0, 6, 0, -1], [-36, 0, 36, -6], [6, -1, -6, 2]]) / 60
_LOWER = np.array([[36, 6, -36, 0], [6, 2, -6, -1], [-36, -6, 36, 0], [0, -1, 0, 6]]) / 60


@dataclass(frozen=True)
class Riser:
    """A uniform riser. `Riser.steel_pipe` works these properties out from its dimensions."""

    length: float  # m
    diameter: float  # m, outer
    mass: float  # kg/m, with contents and added mass
    weight: float  # N/m, submerged, with contents
    bending_stiffness: float  # N m²
    top_tension: float  # N, effective
    youngs_modulus: float = 2.07e11  # Pa
    damping: float = 0.005  # Share of critical at 1 Hz. It grows in proportion to frequency.

    def __post_init__(self) -> None:
        for name in ("length", "diameter", "mass", "bending_stiffness", "youngs_modulus"):
            positive(name, getattr(self, name))
        not_negative("damping", self.damping)
        hanging = float(finite("weight", self.weight)) * self.length
        if finite("top_tension", self.top_tension) <= max(hanging, 0):
            raise InputError(
                f"The riser is in compression: its top tension of {self.top_tension / 1e3:.0f} kN "
                f"must exceed its submerged weight of {hanging / 1e3:.0f} kN. Use a "
                "top_tension_ratio above 1."
            )

    @classmethod
    def steel_pipe(
        cls,
        length: float,
        diameter: float,
        wall: float,
        top_tension_ratio: float,
        contents_density: float = 800.0,
        added_mass_coefficient: float = 1.0,
    ) -> "Riser":
        """A pipe whose top tension is `top_tension_ratio` times its submerged weight."""
        positive("diameter", diameter)
        checked("wall", wall, lambda t: (t > 0) & (2 * t <= diameter), "between 0 and the radius")
        not_negative("contents_density", contents_density)
        not_negative("added_mass_coefficient", added_mass_coefficient)
        finite("top_tension_ratio", top_tension_ratio)
        bore = diameter - 2 * wall
        outer, inner = math.pi / 4 * diameter * diameter, math.pi / 4 * bore * bore
        dry = STEEL_DENSITY * (outer - inner) + contents_density * inner
        weight = GRAVITY * (dry - WATER_DENSITY * outer)
        if weight <= 0:
            raise InputError(
                "The pipe floats, so a top tension ratio means nothing. Thicken its wall."
            )
        second_moment = (outer * outer - inner * inner) / (4 * math.pi)
        return cls(
            length,
            diameter,
            mass=dry + added_mass_coefficient * WATER_DENSITY * outer,
            weight=weight,
            bending_stiffness=cls.youngs_modulus * second_moment,
            top_tension=top_tension_ratio * weight * length,
        )

    @property
    def stress_per_speed(self) -> float:
        """Bending stress, in Pa for each m/s, where two such pipes meet at a point.

        The point on each changes speed by v/2 at once. In a long beam that gives a curvature of
        (v/2) √(m/EI) there, whatever the force that it takes.
        """
        curvature = math.sqrt(self.mass / self.bending_stiffness) / 2
        return self.youngs_modulus * curvature * self.diameter / 2


def natural_periods(riser: Riser, modes: int = 5, element_length: float = 10.0) -> Floats:
    """The longest periods of the finite-element model in still water, in s."""
    elements = element_count(riser, element_length)
    if count("modes", modes) > elements:
        raise InputError(f"{elements} elements cannot give {modes} modes. Shorten element_length.")
    free = np.delete(np.arange(2 * elements + 2), [0, 2 * elements])
    mass, stiffness = (_dense(bands)[np.ix_(free, free)] for bands in matrices(riser, elements))
    squares = linalg.eigh(stiffness, mass, eigvals_only=True, subset_by_index=(0, modes - 1))
    return np.asarray(2 * np.pi / np.sqrt(squares))


def element_count(riser: Riser, element_length: float) -> int:
    elements = round(riser.length / float(positive("element_length", element_length)))
    if not 4 <= elements <= 5000:
        raise InputError(
            f"An element_length of {element_length:g} m gives {elements} elements. "
            "There must be between 4 and 5000."
        )
    return elements


def element_stiffness(riser: Riser, elements: int) -> Floats:
    """A 4 × 4 matrix for each element."""
    h = riser.length / elements
    tension = (riser.top_tension - riser.weight * h * np.arange(elements + 1))[:, None, None]
    bending = riser.bending_stiffness / (h * h * h) * _BENDING
    return np.asarray(bending + (tension[:-1] * _UPPER + tension[1:] * _LOWER) / h)


def matrices(riser: Riser, elements: int) -> tuple[Floats, Floats]:
    """Mass and stiffness by diagonals: entry (i, j) is at [BAND + j − i, i]."""
    h, entries = riser.length / elements, element_stiffness(riser, elements)
    mass, stiffness = np.zeros((2, 2 * BAND + 1, 2 * elements + 2))
    for i, j in np.ndindex(4, 4):
        place = BAND + j - i, slice(i, i + 2 * elements, 2)
        mass[place] += riser.mass * h * _MASS[i, j]
        stiffness[place] += entries[:, i, j]
    return mass, stiffness


def _pinned_blocks(bands: Floats) -> Floats:
    """Each node's two rows, as the 2 × 2 blocks for the node above, itself and the node below.

    The two end displacements are prescribed.
    """
    pinned, ends = bands.copy(), [0, bands.shape[1] - 2]
    pinned[:, ends] = 0
    pinned[BAND, ends] = 1
    blocks = np.zeros((3, bands.shape[1] // 2, 2, 2))
    for neighbour, i, j in np.ndindex(3, 2, 2):
        blocks[neighbour, :, i, j] = pinned[BAND + 2 * (neighbour - 1) + j - i, i::2]
    return blocks


def pinned_factors(bands: Floats) -> tuple[Floats, Floats, Floats]:
    """The blocks `lower`, `inverse` and `upper` that solve for x under a load f in two sweeps.

    Down the riser y = f − lower @ y above, and up again x = inverse @ y − upper @ x below. The
    top's f is its prescribed x, and the foot stays. LAPACK's last digits vary with the processor.
    """

    def times(a: Floats, b: Floats) -> Floats:
        return np.asarray(a[:, :1] * b[0] + a[:, 1:] * b[1])

    above, own, below = _pinned_blocks(bands)
    lower, inverse, upper = np.zeros((3, *own.shape))
    for n in range(len(own)):  # At the top, the block for the node above is zero.
        lower[n] = times(above[n], inverse[n - 1])
        (a, b), (c, d) = own[n] - times(above[n], upper[n - 1])
        inverse[n] = np.array([[d, -b], [-c, a]]) / (a * d - b * c)
        upper[n] = times(inverse[n], below[n])
    inverse[-1, :, 0] = 0  # The seabed takes the force on the foot.
    return lower, inverse, upper


def shape_functions(s: Floats) -> Floats:
    """Hermite's four cubics, a row for each fraction `s` of the way down an element."""
    r = 1 - s
    return np.column_stack([r * r * (1 + 2 * s), s * r * r, s * s * (1 + 2 * r), -s * s * r])


def _dense(bands: Floats) -> Floats:
    size = bands.shape[1]
    return np.asarray(
        sum(
            np.diag(bands[BAND + k, max(-k, 0) : size - max(k, 0)], k)
            for k in range(-BAND, BAND + 1)
        )
    )
