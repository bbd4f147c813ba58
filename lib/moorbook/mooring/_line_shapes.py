"""One line's static shape for many places of its fairlead at once."""

import math

import numpy as np

from moorbook._arrays import Floats, Indices, finite
from moorbook.mooring._catenary import LENGTH, LOAD, WEIGHT, trace_lines
from moorbook.mooring._statics import kernel_rows, solve_line
from moorbook.mooring._surfacing import trace_surfacing
from moorbook.mooring._system import MooringSystem

TOUCHING = 1e-3  # Metres from the seabed or the surface.
_FIRST_BIT = 1e-6  # Of the line's length: its chord gives the direction at the anchor.


def rest_position(system: MooringSystem, line: int) -> tuple[float, float]:
    """The fairlead's span from the anchor and its height over the seabed, in m."""
    chosen = system.line(line)
    return math.dist(chosen.anchor[:2], chosen.fairlead[:2]), chosen.fairlead[2] + system.depth


class LineShapes:
    """With the fairlead at each `span` from the anchor and `height` over the seabed, in m.

    `forces` holds its horizontal and vertical tension in each of these cases, in N.
    """

    def __init__(self, system: MooringSystem, index: int, span: Floats, height: Floats) -> None:
        self.system, self.index, self.line = system, index, system.line(index)
        self.span, self.height = np.maximum(finite("shift", span), 0), height
        self.forces, self._reaches_air = solve_line(system, index, self.span[None], height[None])

    @property
    def tension(self) -> Floats:
        """At the fairlead, in N."""
        return np.array(np.hypot(*self.forces.T))

    def trace(self, starts: Indices, arc: Floats) -> Floats:
        """Rows of the span and rise from each `arc` length to the fairlead, and the tension there.

        A case has the arc lengths from its entry in `starts` to the next.
        """
        points: Floats = trace_lines(
            *kernel_rows(self.system, self.index), self.forces, starts, arc
        )
        for case in np.flatnonzero(self._reaches_air).tolist():
            own = slice(starts[case], starts[case + 1])
            points[own] = self._trace_in_air(case, arc[own])
        return points

    def at_anchor(self) -> tuple[Floats, Floats]:
        """The line's pull on the anchor in N, and its upward part, which is 0 if it pulls down."""
        n_cases = len(self.span)
        arc = np.tile([0, _FIRST_BIT * self.line.length], n_cases)
        points = self.trace(2 * np.arange(n_cases + 1), arc)
        run, rise, _ = (points[::2] - points[1::2]).T
        load = points[::2, 2]
        return load, load * np.maximum(np.sin(np.arctan2(rise, run)), 0)

    def grounded_length(self) -> Floats:
        """The length from the anchor whose weight the fairlead's vertical tension leaves."""
        parts = kernel_rows(self.system, self.index)[0]
        lengths, weights, loads = parts[:, LENGTH], parts[:, WEIGHT], parts[:, LOAD]
        left = lengths @ weights + loads.sum() - self.forces[:, 1]
        grounded, lying = np.zeros_like(left), np.ones(len(left), bool)
        for length, weight, load in zip(lengths, weights, loads, strict=True):
            lying &= left > 0
            lifts_here = lying & (left < length * weight)
            grounded[lifts_here] += left[lifts_here] / weight
            lying &= ~lifts_here
            grounded[lying] += length
            left = left - length * weight - load
        for case in np.flatnonzero(self._reaches_air).tolist():  # The surface changes the weight.
            arc = np.linspace(0, self.line.length, 2001)
            lifted = self.height[case] - self._trace_in_air(case, arc)[:, 1] > TOUCHING
            grounded[case] = arc[max(int(lifted.argmax()) - 1, 0)]
        return np.asarray(grounded)

    def _trace_in_air(self, case: int, arc: Floats) -> Floats:
        depth = float(self.system.depth)
        top, pull = self.height[case] - depth, self.forces[case, 0]
        return np.asarray(
            trace_surfacing(*kernel_rows(self.system, self.index), depth, top, pull, arc)
        )
