"""A pair of risers cut into elements, strips and contact points, and stepped through time."""

import math

import numpy as np

from moorbook._arrays import Floats
from moorbook._constants import WATER_DENSITY
from moorbook._errors import InputError
from moorbook.riser import _kernel, _state
from moorbook.riser._beam import Riser, element_stiffness, matrices, pinned_factors, shape_functions
from moorbook.riser._case import LoadCase, RiserPair, current_at, drag_grows
from moorbook.riser._flow import FLOW_EVERY
from moorbook.riser._results import Impacts
from moorbook.riser._state import GROUPS, POINTS, Axis, Beam, Contact, Flow, Records, zeros
from moorbook.riser._wake import WakeTable, drag_amplification

# One impact is all the touches that follow each other within REACH and PAUSE. If none of them
# is as fast as GRAZE, the pipes are leaning on each other, and it is not counted.
REACH = 10.0  # m
PAUSE = 0.2  # s
GRAZE = 0.05  # m/s
RAMP = 30.0  # s, over which the current and the floater start.
# Diameters, root mean square, at which the drag's growth is tabulated. It is level beyond: vortex
# shedding does not shake a pipe that far.
_VIBRATIONS = np.arange(301, dtype=np.float64) * 0.005
_MOST_BINS = 10_000  # On an axis of the wake table. Fewer make the search for an interval longer.
_CHUNK = 20_000  # Steps between chances to interrupt.


class Model:
    """It starts straight and at rest."""

    def __init__(
        self, pair: RiserPair, case: LoadCase, elements: int, step: float, seed: int
    ) -> None:
        self.pair, self.step, self.steps_taken = pair, step, 0
        self.element_length = pair.riser.length / elements
        self.beam = _beam(pair, case, elements, step)
        self.flow = _flow(pair, case, elements, step, seed)
        self.contact = _contact(pair, elements, step)
        # A second list, in which only contact that is unbroken in place and time is one entry.
        self.singly = _contact(pair, elements, step)._replace(
            reach=1, pause=1, near=self.contact.near
        )

    def run_to(self, step: int) -> None:
        while self.steps_taken < step:
            span = self.steps_taken, min(step, self.steps_taken + _CHUNK)
            parts = self.beam, self.flow, self.contact, self.singly
            self.steps_taken, status = _kernel.run(*parts, *span)
            when = f"{self.steps_taken * self.step:.1f} s after the start"
            if status == _kernel.FULL:
                self.contact, self.singly = _with_room(self.contact), _with_room(self.singly)
            elif status == _kernel.DIVERGED:
                raise InputError(
                    f"The run diverged {when}: a pipe moved a quarter of its diameter in one "
                    "step. Shorten time_step, or check the load and the wake table."
                )
            elif status == _kernel.CRUSHED:
                raise InputError(
                    f"The run diverged {when}: the pipes overlapped by half a diameter. Raise "
                    "contact_stiffness, or check the load and the wake table."
                )

    def nodes(self) -> Floats:
        """A row each for x and y of the first riser, then of the second."""
        return np.array(self.beam.nodes["position"].T)

    def impacts(self, since: int) -> Impacts:
        return self._listed(self.contact, since)

    def touches(self, since: int) -> Impacts:
        return self._listed(self.singly, since)

    def _listed(self, contact: Contact, since: int) -> Impacts:
        listed, touches = contact.impacts.copy(), contact.touches
        np.add.at(listed["impulse"], touches["impact"], touches["impulse"])
        listed = listed[: contact.total[0]]
        counted = listed[(listed["first_step"] >= since) & (listed["speed"] >= GRAZE)]
        slope_x, slope_y = counted["slope_x"], counted["slope_y"]
        return Impacts(
            time=(counted["first_step"] - since) * self.step,
            depth=(counted["point"] + 0.5) * self.element_length / POINTS,
            speed=counted["speed"].copy(),
            angle=np.sqrt(slope_x * slope_x + slope_y * slope_y),
            impulse=counted["impulse"].copy(),
            stress=self.pair.stress_factor * self.pair.riser.stress_per_speed * counted["speed"],
        )


def _with_room(contact: Contact) -> Contact:
    return contact._replace(impacts=np.hstack([contact.impacts, np.zeros_like(contact.impacts)]))


def _beam(pair: RiserPair, case: LoadCase, elements: int, step: float) -> Beam:
    mass, stiffness = matrices(pair.riser, elements)
    lag = pair.riser.damping / math.pi / step
    inertia = mass / (step * step) + (lag / 2 + 1 / 4) * stiffness
    factors = zeros(elements + 1, _state.FACTORS)
    factors["lower"], factors["inverse"], factors["upper"] = pinned_factors(inertia)

    nodes = zeros(elements + 1, _state.NODE)
    widening = (pair.bottom_spacing - pair.top_spacing) / elements
    nodes["position"][:, 2] = pair.top_spacing + widening * np.arange(elements + 1)
    nodes["slope"][:, 2] = widening

    floater = zeros(1, _state.FLOATER)
    floater["amplitude"], floater["cosine"] = case.floater_amplitude, 1.0
    floater["turn"] = 2 * math.pi * step / case.floater_period
    return Beam(
        nodes=nodes,
        stiffness=_stiffness(pair.riser, elements),
        factors=factors,
        lag=lag,
        diameter=float(pair.riser.diameter),
        step=step,
        floater=floater,
        ramp_steps=RAMP / step,
    )


def _stiffness(riser: Riser, elements: int) -> Records:
    """An element that only shifts has no stress, so the top's position needs no row of its own."""
    records, entries = zeros(elements + 1, _state.STIFFNESS), element_stiffness(riser, elements)
    real, top, sway, bottom = records[:-1], 1, 2, 3
    real["sway"], real["sway_top"] = entries[:, sway, sway], entries[:, sway, top]
    real["top"], real["top_bottom"] = entries[:, top, top], entries[:, top, bottom]
    real["bottom"], real["sway_bottom"] = entries[:, bottom, bottom], entries[:, sway, bottom]
    return records


def _flow(pair: RiserPair, case: LoadCase, elements: int, step: float, seed: int) -> Flow:
    riser, wake = pair.riser, pair.wake
    gauss = 0.5 + np.array([-0.5, 0.5]) / math.sqrt(3)
    current = current_at(
        case, np.add.outer(range(elements), gauss).ravel() * riser.length / elements
    )
    fastest = np.abs(current).max() + 2 * math.pi * case.floater_amplitude / case.floater_period
    frequency = fastest / riser.diameter * max(wake.drag_frequency.max(), wake.lift_frequency.max())
    if (updates := 6 * FLOW_EVERY * max(frequency, 1 / case.floater_period)) * step > 1:
        raise InputError(
            f"A time_step of {step:g} s is too long to follow the forces in this load case. "
            f"It must be under {1 / updates:.2g} s."
        )
    strips = zeros(len(current), _state.STRIP)
    strips["current"] = np.outer(current, [1, 0, 1, 0])
    cosine, sine = np.random.default_rng(seed).random((2, 4, len(strips))) - 0.5
    length = np.sqrt(cosine * cosine + sine * sine)
    strips["cosine"], strips["sine"] = (cosine / length).T, (sine / length).T
    # Rounding removes the last digits of the power, which vary with the processor.
    growth = drag_amplification(_VIBRATIONS).round(6) if drag_grows(pair) else np.empty(0)
    return Flow(
        strips=strips.reshape(elements, 2),
        points=_points(gauss, riser.length / elements),
        wakes=zeros(elements, _state.WAKE),
        loads=zeros(elements + 1, _state.LOAD),
        x=_axis(wake.x),
        y=_axis(wake.y),
        table=_table(wake),
        lone_drag=float(wake.drag[0, -1]),
        scale=0.5 * WATER_DENSITY * riser.diameter * riser.length / len(strips),
        growth=growth,
        growth_step=float(_VIBRATIONS[1] * riser.diameter),
    )


def _points(s: Floats, element_length: float) -> Records:
    """At the fractions `s` of the way down an element."""
    points, r = zeros(len(s), _state.POINT), 1 - s
    points["weights"] = shape_functions(s)
    slopes = np.column_stack([-6 * s * r, r * (1 - 3 * s), 6 * s * r, s * (1 - 3 * r)])
    points["slope_weights"] = slopes / element_length
    return points


def _axis(knots: Floats) -> Axis:
    intervals = zeros(len(knots) - 1, _state.INTERVAL)
    intervals["start"], intervals["end"] = knots[:-1], knots[1:]
    intervals["per_width"] = 1 / np.diff(knots)
    start, end = float(knots[0]), float(knots[-1])
    per_diameter = min(intervals["per_width"].max(), _MOST_BINS / (end - start))
    edges = start + np.arange(int((end - start) * per_diameter) + 1) / per_diameter
    bins = np.searchsorted(knots[1:-1], edges).astype(np.uint32)
    return Axis(start, end, intervals, bins, float(per_diameter))


def _table(wake: WakeTable) -> Records:
    table = zeros((len(wake.x), len(wake.y)), _state.ENTRY)
    table["mean"][..., :2] = np.dstack([wake.drag, wake.lift])
    table["shedding"] = np.dstack(
        [wake.drag_amplitude, wake.lift_amplitude, wake.drag_frequency, wake.lift_frequency]
    )
    return table


def _contact(pair: RiserPair, elements: int, step: float) -> Contact:
    if (longest := math.sqrt(pair.riser.mass / (2 * pair.contact_stiffness))) < step:
        raise InputError(
            f"A time_step of {step:g} s would diverge at the first impact. With this pipe and "
            f"contact_stiffness it must be under {longest:.2g} s."
        )
    h = pair.riser.length / elements
    points = _points((np.arange(POINTS) + 0.5) / POINTS, h)
    groups = zeros(GROUPS, _state.GROUP)
    cubics = ("top", "top_slope", "bottom", "bottom_slope")
    for name, weights in zip(cubics, points["weights"].T.reshape(4, GROUPS, 4), strict=True):
        groups["even"][name], groups["odd"][name] = (
            weights[:, [0, 0, 2, 2]],
            weights[:, [1, 1, 3, 3]],
        )
    touches = zeros(GROUPS * elements, _state.TOUCHES)
    touches["step"] = -np.inf  # Never.
    return Contact(
        points=points,
        groups=groups,
        near=np.zeros(elements, dtype=np.uint32),
        spring=pair.contact_stiffness * h / POINTS,
        reach=max(round(REACH * POINTS / h), 1),
        pause=max(round(PAUSE / step), 1),
        touches=touches,
        impacts=zeros(2 * POINTS * elements, _state.IMPACT),
        total=np.zeros(1, dtype=np.int64),
    )
