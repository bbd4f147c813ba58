"""Mooring systems and the rules that they are designed to."""

from moorbook.mooring._dynamics import drive_line
from moorbook.mooring._hull import Hull
from moorbook.mooring._loads import (
    current_force,
    drift_coefficients,
    drift_force,
    mean_force,
    slow_damping,
    wind_force,
)
from moorbook.mooring._rules import DesignRule, find_rule
from moorbook.mooring._statics import (
    LineProfile,
    catenary_forces,
    equilibrium,
    fairlead_positions,
    fairlead_tensions,
    line_profile,
    mooring_stiffness,
    restoring_force,
)
from moorbook.mooring._storm import (
    Storm,
    mean_offset,
    natural_periods,
    simulate_storm,
    storm_statistics,
)
from moorbook.mooring._system import Attachment, Line, MooringSystem, Segment

__all__ = [
    "Attachment",
    "DesignRule",
    "Hull",
    "Line",
    "LineProfile",
    "MooringSystem",
    "Segment",
    "Storm",
    "catenary_forces",
    "current_force",
    "drift_coefficients",
    "drift_force",
    "drive_line",
    "equilibrium",
    "fairlead_positions",
    "fairlead_tensions",
    "find_rule",
    "line_profile",
    "mean_force",
    "mean_offset",
    "mooring_stiffness",
    "natural_periods",
    "restoring_force",
    "simulate_storm",
    "slow_damping",
    "storm_statistics",
    "wind_force",
]
