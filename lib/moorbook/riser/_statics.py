"""The gap between two risers in a steady current, with each as a string that does not vibrate."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy.integrate import cumulative_trapezoid

from moorbook._arrays import Floats, checked, not_negative
from moorbook._constants import WATER_DENSITY
from moorbook.riser._beam import Riser
from moorbook.riser._case import LoadCase, RiserPair, current_at, drag_grows
from moorbook.riser._cut_off import bisected
from moorbook.riser._wake import drag_amplification

_VIBRATION = 0.4  # Diameters, root mean square: what a lone pipe does in the simulator.
_POINTS = 181  # Along the riser.
_SETTLED = 1e-5  # Diameters by which the gap may still change in a pass.
_MOST_PASSES = 1000  # Only a current within a hair of the closing one needs so many.
_FASTEST = 10.0  # m/s, above any ocean current.
_RESOLUTION = 0.002  # m/s


def static_gap(
    pair: RiserPair,
    current: float,
    depths: ArrayLike,
    profile: Sequence[tuple[float, float]] = ((0.0, 1.0),),
) -> Floats:
    """The distance between the risers' centres at `depths`, in m, in a steady `current` in m/s.

    `profile` is as in `LoadCase`. The second riser lies in the middle of the first's wake, and so
    bows less. Where the pair's drag grows with vibration, it is that at 0.4 diameters. If the
    pipes meet, there is no such balance, and every distance is NaN.

    Examples
    --------
    >>> pair = RiserPair(Riser.steel_pipe(900, 0.3, 0.015, 1.8), 4.5, 12)
    >>> static_gap(pair, 0.4, [0, 450, 900]).round(1).tolist()
    [4.5, 4.5, 12.0]
    """
    riser, wake = pair.riser, pair.wake
    within = f"between 0 and the risers' length, {riser.length:g} m"
    wanted = checked("depths", depths, lambda z: (z >= 0) & (z <= riser.length), within)
    depth = np.linspace(0, riser.length, _POINTS)
    speed = current_at(LoadCase(float(not_negative("current", current)), profile=profile), depth)
    growth = drag_amplification(np.array(_VIBRATION)) if drag_grows(pair) else 1.0
    per_coefficient = 0.5 * WATER_DENSITY * riser.diameter * growth * speed * np.abs(speed)

    def drag(downstream: Floats) -> Floats:
        alone = wake.drag[0, -1]
        on_centreline = np.interp(downstream, wake.x, wake.drag[:, 0], left=alone, right=alone)
        return np.asarray(per_coefficient * on_centreline)

    # A heavy string does not hang straight between its ends: it leans most where it is slackest.
    lean = _integral(1 / _tension(riser, depth), depth)
    at_rest = pair.top_spacing + (pair.bottom_spacing - pair.top_spacing) * lean / lean[-1]
    gap = at_rest
    for _ in range(_MOST_PASSES):
        diameters = gap / riser.diameter
        before, gap = gap, at_rest - _bow(riser, depth, drag(-diameters) - drag(diameters))
        if gap.min() <= riser.diameter:
            return np.full(wanted.shape, np.nan)
        if np.abs(gap - before).max() < _SETTLED * riser.diameter:
            break
    return np.asarray(np.interp(wanted, depth, gap))


def closing_current(
    pair: RiserPair, profile: Sequence[tuple[float, float]] = ((0.0, 1.0),)
) -> float:
    """The weakest steady surface current that closes `static_gap`, in m/s.

    It is infinite if the gap is still open at 10 m/s.

    Examples
    --------
    >>> pair = RiserPair(Riser.steel_pipe(900, 0.3, 0.015, 1.8), 4.5, 12)
    >>> round(closing_current(pair), 2)
    0.51
    """

    def closes(current: float) -> bool:
        return bool(np.isnan(static_gap(pair, current, 0.0, profile)))

    if not closes(_FASTEST):
        return math.inf
    low, high = bisected(closes, 0.0, _FASTEST, _RESOLUTION)
    return (low + high) / 2


def _tension(riser: Riser, depth: Floats) -> Floats:
    return riser.top_tension - riser.weight * depth


def _integral(values: Floats, depth: Floats) -> Floats:
    return np.asarray(cumulative_trapezoid(values, depth, initial=0))


def _bow(riser: Riser, depth: Floats, load: Floats) -> Floats:
    """The solution of (T w')' = −load that is 0 at both ends."""
    tension = _tension(riser, depth)
    lean = _integral(1 / tension, depth)
    free = _integral(_integral(load, depth) / tension, depth)
    return np.asarray(free[-1] * lean / lean[-1] - free)
