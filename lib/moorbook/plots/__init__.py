"""Figures in one style, named for what they show.

Each function returns a matplotlib Figure: end a cell with it to show it. Arguments are in the
units that the axes state, which are the papers' units.
"""

from moorbook.plots._collisions import (
    collision_chart,
    collisions_by_tension,
    failure_surfaces,
    load_case_shares,
    stress_by_return_period,
)
from moorbook.plots._failure import (
    annual_exceedance,
    bootstrap_spread,
    failure_probability,
    precision_by_tests,
    required_factor,
    rule_break_even,
)
from moorbook.plots._maxima import gumbel_fits, maxima_by_line, maxima_by_test, refitted_samples
from moorbook.plots._riser_animation import riser_animation
from moorbook.plots._risers import (
    damage_by_depth,
    impact_speeds,
    riser_shapes,
    stress_densities,
    stress_histories,
    wake_coefficients,
)
from moorbook.plots._sea import directional_extremes, sea_state_contours
from moorbook.plots._style import use_style

__all__ = [
    "annual_exceedance",
    "bootstrap_spread",
    "collision_chart",
    "collisions_by_tension",
    "damage_by_depth",
    "directional_extremes",
    "failure_probability",
    "failure_surfaces",
    "gumbel_fits",
    "impact_speeds",
    "load_case_shares",
    "maxima_by_line",
    "maxima_by_test",
    "precision_by_tests",
    "refitted_samples",
    "required_factor",
    "riser_animation",
    "riser_shapes",
    "rule_break_even",
    "sea_state_contours",
    "stress_by_return_period",
    "stress_densities",
    "stress_histories",
    "use_style",
    "wake_coefficients",
]
