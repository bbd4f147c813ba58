"""One fairlead's motion in many sea states, as arrays with a row for each."""

from collections.abc import Sequence
from dataclasses import fields

import numpy as np

from moorbook._arrays import Floats, finite
from moorbook._constants import THREE_HOURS
from moorbook._errors import InputError
from moorbook.mooring._recipe import DesignTensions, MovingFairlead
from moorbook.mooring._response import FrequencyResponse, fairlead_motion

__all__ = ["DesignTensions", "LineMotions"]

_AT_ONCE = 256  # Sea states: enough to share the overheads, and few enough for the cache.


class LineMotions:
    """What `FrequencyResponse.line(index)` gives, for each of the `responses`."""

    def __init__(self, responses: Sequence[FrequencyResponse], index: int) -> None:
        self._batches: list[tuple[list[int], MovingFairlead]] = []
        self.mean_shift, self.slow_deviation, self.slow_period = np.empty((3, len(responses)))
        self.tail, self.group_damping = np.empty((2, len(responses)))
        for rows in _batches(responses, index):
            fairlead, mean_shift, slow = fairlead_motion([responses[row] for row in rows], index)
            self._batches.append((rows, fairlead))
            self.mean_shift[rows] = mean_shift
            self.slow_deviation[rows], self.slow_period[rows] = slow.deviation, slow.period
            self.tail[rows], self.group_damping[rows] = slow.tail, slow.group_damping

    def mean_tension(self) -> Floats:
        """In N, at the mean shift and with the fairlead where a turbine's thrust tilts it."""
        tension = np.empty_like(self.mean_shift)
        for rows, fairlead in self._batches:
            tension[rows] = fairlead.shapes(self.mean_shift[rows]).tension
        return tension

    def wave_tension(self, shifts: Floats) -> tuple[Floats, Floats]:
        """The standard deviation in N and mean period in s about each of the `shifts` (seas, k)."""
        shifts, n_seas = finite("shifts", shifts), len(self.mean_shift)
        if shifts.ndim != 2 or len(shifts) != n_seas:
            raise InputError(f"shifts must have the shape ({n_seas}, k), not {shifts.shape}.")
        deviation, period = np.empty((2, *shifts.shape))
        for rows, fairlead in self._batches:
            for k, shift in enumerate(shifts[rows].T):
                deviation[rows, k], period[rows, k] = fairlead.wave_tension(shift)
        return deviation, period

    def design_tensions(self, duration: float = THREE_HOURS) -> DesignTensions:
        """By the recipe of `LineResponse.design_tension`."""
        table = np.empty((len(fields(DesignTensions)), len(self.mean_shift)))
        for rows, fairlead in self._batches:
            slow = self.mean_shift[rows], self.slow_deviation[rows], self.slow_period[rows]
            table[:, rows] = list(vars(fairlead.design_tensions(*slow, duration)).values())
        return DesignTensions(*table)


def _batches(responses: Sequence[FrequencyResponse], index: int) -> list[list[int]]:
    """Rows whose frequencies and line are alike, but for where the line's ends are in plan and
    how high its fairlead is."""
    kinds: dict[object, list[int]] = {}
    for row, response in enumerate(responses):
        system = response.system
        line = system.line(index)
        water = system.depth, system.water_density
        kind = line.segments, line.friction, line.anchor[2], water, len(response._omega)
        kinds.setdefault(kind, []).append(row)
    return [
        rows[first : first + _AT_ONCE]
        for rows in kinds.values()
        for first in range(0, len(rows), _AT_ONCE)
    ]
