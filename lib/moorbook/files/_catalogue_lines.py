"""Moorings of chain and wire, built from a catalogue of materials and a pattern of lines."""

from dataclasses import dataclass

import numpy as np

from moorbook._constants import GRAVITY, STEEL_DENSITY, WATER_DENSITY
from moorbook.mooring import Attachment, MooringSystem, Segment, anchored_line

_BUOY_DRAG_AREA = 10.0  # m²


@dataclass(frozen=True)
class Catalogue:
    """One material's formulas, for a diameter d in mm.

    The breaking load is `strength` d² (1 − `taper` d) kN, the `mass` that × d² kg/m, and EA
    `stiffness` d² kN. `proof` is a share of the breaking load, and a component is `pitch` d long.
    """

    strength: float
    taper: float
    proof: float
    mass: float
    stiffness: float
    drag: float
    axial_drag: float
    axial_added_mass: float
    pitch: float

    def breaking_load(self, diameter: float) -> float:
        """In N."""
        return 1e3 * self.strength * diameter**2 * (1 - self.taper * diameter)

    def segment(self, diameter: float, length: float, lift: float = 0.0) -> Segment:
        """Of `length` m, with a buoy of `lift` N at its top."""
        mass = self.mass * diameter**2
        solid = float(np.sqrt(4 / np.pi * mass / STEEL_DENSITY))  # Of a bar of that mass.
        buoy = Attachment(-lift, mass=lift / GRAVITY, drag_area=_BUOY_DRAG_AREA) if lift else None
        return Segment(
            length,
            weight=mass * GRAVITY * (1 - WATER_DENSITY / STEEL_DENSITY),
            stiffness=1e3 * self.stiffness * diameter**2,
            mass=mass,
            diameter=solid,
            drag=self.drag * diameter / 1e3 / solid,
            axial_drag=self.axial_drag * diameter / 1e3 / (np.pi * solid),
            axial_added_mass=self.axial_added_mass,
            attachment=buoy,
        )


@dataclass(frozen=True)
class Pattern:
    """Evenly spread `groups` of lines, the first at `bearing` degrees, with `fan` between lines.

    Fairleads are `radius` m from a point `forward` of midships, and `draught` m down.
    """

    groups: int
    lines_per_group: int
    bearing: float
    fan: float
    forward: float
    radius: float
    draught: float

    def lay(self, segments: list[Segment], depth: float, pretension: float) -> MooringSystem:
        """Each anchor gives the `pretension` in N. Line 0 is at the middle of its group."""
        fan = self.fan * (np.arange(self.lines_per_group) - (self.lines_per_group - 1) / 2)
        lines = []
        for bearing in self.bearing + np.arange(self.groups) * 360 / self.groups:
            corner = self.forward + self.radius * np.exp(1j * np.radians(bearing))
            fairlead = corner.real, corner.imag, -self.draught
            for turn in sorted(fan, key=abs):
                lines.append(anchored_line(segments, fairlead, bearing + turn, depth, pretension))
        return MooringSystem(tuple(lines), depth)
