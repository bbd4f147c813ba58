"""A pair of risers cut into elements, strips and contact points, and stepped through time."""

import math

import numpy as np

from moorbook._arrays import Floats
from moorbook._constants import WATER_DENSITY
from moorbook._errors import InputError
from moorbook.riser import _kernel
from moorbook.riser._beam import matrices, pinned_factors, shape_functions
from moorbook.riser._case import LoadCase, RiserPair, current_at
from moorbook.riser._kernel import FLOW_EVERY, PAD
from moorbook.riser._results import Impacts
from moorbook.riser._state import Beam, Contact, Flow, Motion
from moorbook.riser._wake import COEFFICIENTS

# One impact is all the touches that follow each other within REACH and PAUSE. If none of them
# is as fast as GRAZE, the pipes are leaning on each other, and it is not counted.
REACH = 10.0  # m
PAUSE = 0.2  # s
GRAZE = 0.05  # m/s
POINTS = 8  # Contact points to an element.
RAMP = 30.0  # s, over which the current and the floater start.
_CHUNK = 20_000  # Steps between chances to interrupt.


class Model:
    """It starts straight and at rest."""

    def __init__(
        self, pair: RiserPair, case: LoadCase, elements: int, step: float, seed: int
    ) -> None:
        self.pair, self.step, self.steps_taken = pair, step, 0
        self.element_length = pair.riser.length / elements
        self.beam = _beam(pair, elements, step)
        self.motion = _at_rest(pair, elements)
        self.flow = _flow(pair, case, elements, step, seed)
        self.contact = _contact(pair, elements, step)

    def run_to(self, step: int) -> None:
        while self.steps_taken < step:
            span = self.steps_taken, min(step, self.steps_taken + _CHUNK)
            parts = self.beam, self.flow, self.contact, self.motion
            self.steps_taken, status = _kernel.run(*parts, *span)
            when = f"{self.steps_taken * self.step:.1f} s after the start"
            if status == _kernel.FULL:
                longer = np.vstack([self.contact.impacts, np.zeros_like(self.contact.impacts)])
                self.contact = self.contact._replace(impacts=longer)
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
        return self.motion.position[:, PAD:-PAD:2].copy()

    def impacts(self, since: int) -> Impacts:
        rows = self.contact.impacts[: self.contact.total[0]]
        counted = (rows[:, 0] >= since) & (rows[:, 2] >= GRAZE)
        step, point, speed, slope_x, slope_y, impulse = rows[counted].T.copy()
        return Impacts(
            time=(step - since) * self.step,
            depth=(point + 0.5) * self.element_length / POINTS,
            speed=speed,
            angle=np.sqrt(slope_x * slope_x + slope_y * slope_y),
            impulse=impulse,
            stress=self.pair.stress_factor * self.pair.riser.stress_per_speed * speed,
        )


def _nodal(rows: int, elements: int) -> Floats:
    return np.zeros((rows, 2 * (elements + 1 + PAD)))


def _beam(pair: RiserPair, elements: int, step: float) -> Beam:
    mass, stiffness = matrices(pair.riser, elements)
    lag = pair.riser.damping / math.pi / step
    factors = pinned_factors(mass / (step * step) + (lag / 2 + 1 / 4) * stiffness)
    return Beam(stiffness, factors, lag, float(pair.riser.diameter), step)


def _at_rest(pair: RiserPair, elements: int) -> Motion:
    position, move, load = (_nodal(4, elements) for _ in range(3))
    widening = (pair.bottom_spacing - pair.top_spacing) / elements
    position[2, PAD:-PAD:2] = pair.top_spacing + widening * np.arange(elements + 1)
    position[2, PAD + 1 : -PAD : 2] = widening
    return Motion(position, move, load, _nodal(1, elements)[0], np.array([1.0, 0.0, 0.0]))


def _flow(pair: RiserPair, case: LoadCase, elements: int, step: float, seed: int) -> Flow:
    riser, wake, strips = pair.riser, pair.wake, 2 * elements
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
    phase = np.random.default_rng(seed).random((2, 4, strips)) - 0.5
    return Flow(
        x=wake.x.copy(),
        y=wake.y.copy(),
        table=np.stack([getattr(wake, name) for name in COEFFICIENTS], axis=-1).copy(),
        shape=shape_functions(gauss),
        scale=0.5 * WATER_DENSITY * riser.diameter * riser.length / strips,
        current=current,
        floater_amplitude=float(case.floater_amplitude),
        floater_turn=2 * math.pi * step / case.floater_period,
        ramp_steps=RAMP / step,
        cells=np.zeros((3, strips), dtype=np.int64),
        coefficients=np.zeros((2, len(COEFFICIENTS), strips)),
        velocity=np.zeros((4, strips)),
        slow=np.zeros((4, strips)),
        variance=np.zeros((4, strips)),
        phase=phase / np.sqrt(phase[0] * phase[0] + phase[1] * phase[1]),
        force=np.zeros((4, strips)),
        load=_nodal(4, elements),
    )


def _contact(pair: RiserPair, elements: int, step: float) -> Contact:
    if (longest := math.sqrt(pair.riser.mass / (2 * pair.contact_stiffness))) < step:
        raise InputError(
            f"A time_step of {step:g} s would diverge at the first impact. With this pipe and "
            f"contact_stiffness it must be under {longest:.2g} s."
        )
    h, points = pair.riser.length / elements, POINTS * elements
    s = (np.arange(POINTS) + 0.5) / POINTS
    r = 1 - s
    return Contact(
        shape=shape_functions(s),
        slope=np.column_stack([-6 * s * r, r * (1 - 3 * s), 6 * s * r, s * (1 - 3 * r)]) / h,
        spring=pair.contact_stiffness * h / POINTS,
        reach=max(round(REACH * POINTS / h), 1),
        pause=max(round(PAUSE / step), 1),
        gap=_nodal(2, elements),
        touched=np.full(points, -(2**62), dtype=np.int64),
        owner=np.zeros(points, dtype=np.int64),
        impacts=np.zeros((2 * points, 6)),
        total=np.zeros(1, dtype=np.int64),
    )
