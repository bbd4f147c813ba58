"""A moored floater in a storm, in the frequency domain."""

from dataclasses import dataclass

import numpy as np

from moorbook._arrays import Floats, finite, positive
from moorbook.metocean import Weather
from moorbook.mooring._heading import OMEGA, STEP, mean_position
from moorbook.mooring._hull import Complexes, Hull
from moorbook.mooring._linear_line import grounded_length, linear_tension, rest_position
from moorbook.mooring._slow_spectra import SlowMotion, slow_motion
from moorbook.mooring._statics import catenary_forces, fairlead_positions, profile_to
from moorbook.mooring._system import MooringSystem

_WAVES = OMEGA.reshape(-1, 2).mean(axis=1)  # Wave-frequency motion needs half the detail.


@dataclass(frozen=True)
class DesignTension:
    """The most probable extremes of one line in a storm, by the recipe of API RP 2SK.

    Tensions are in N: at the `mean` offset, and the extremes without and with line dynamics. The
    rest belongs to the quasi-static extreme: the fairlead's `shift` and the `suspended_length` in
    m, and the `anchor_load` in N.
    """

    mean: float
    quasi_static: float
    dynamic: float
    shift: float
    suspended_length: float
    anchor_load: float


@dataclass(frozen=True, eq=False)
class LineResponse:
    """How one fairlead moves. A *shift* is its distance from the anchor less that at rest, in m.

    The slow shift has a `slow_deviation`, a mean `slow_period` in s, and the `tail` of `slow_peak`.
    `motion` holds the wave-frequency amplitudes at `omega`, as `linear_tension` takes them.
    """

    system: MooringSystem
    line: int
    mean_shift: float
    slow_deviation: float
    slow_period: float
    tail: float
    omega: Floats
    motion: Complexes

    def wave_tension(self, shift: float) -> tuple[float, float]:
        """The standard deviation in N and mean period in s of the dynamic tension about a shift."""
        tension = linear_tension(self.system, self.line, self.omega, self.motion, shift)
        return _moments(self.omega, tension)

    def design_tension(self, duration: float = 3 * 3600) -> DesignTension:
        """The larger of two sums: the slow motion's maximum in `duration` s with the waves'
        significant value (2σ), or the reverse. Both are taken as Gaussian."""
        positive("duration", duration)

        def maximum(deviation: float, period: float) -> float:
            return deviation * float(np.sqrt(max(2 * np.log(duration / period), 4)))

        span, height = rest_position(self.system, self.line)

        def static(shift: float, rise: float = 0.0) -> tuple[float, float]:
            h, v = catenary_forces(self.system, self.line, max(span + shift, 0), height + rise)
            return float(np.hypot(h, v)), float(v)

        slow = maximum(self.slow_deviation, self.slow_period), 2 * self.slow_deviation
        dynamic, shifts = [], []
        for shift, waves_peak in zip(self.mean_shift + np.array(slow), (False, True), strict=True):
            tension = static(shift)[0]
            # Heave counts as the shift that would change the tension as much.
            slope, lift = static(shift + 0.1)[0] - tension, static(shift, 0.1)[0] - tension
            equivalent = self.motion @ [1, lift / slope if slope > 1e-6 * tension else 0]
            load, move = self.wave_tension(shift), _moments(self.omega, equivalent)
            dynamic.append(tension + (maximum(*load) if waves_peak else 2 * load[0]))
            shifts.append(shift + (maximum(*move) if waves_peak else 2 * move[0]))
        extreme = float(max(shifts))
        tension, vertical = static(extreme)
        line = self.system.lines[self.line]
        top = np.array([line.anchor[0] + max(span + extreme, 0), line.anchor[1], line.fairlead[2]])
        return DesignTension(
            mean=static(self.mean_shift)[0],
            quasi_static=tension,
            dynamic=max(dynamic),
            shift=extreme,
            suspended_length=line.length - grounded_length(self.system, self.line, vertical),
            anchor_load=float(profile_to(self.system, self.line, top, np.zeros(1)).tension[0]),
        )


@dataclass(frozen=True, eq=False)
class FrequencyResponse:
    """The `mean` offset (surge, sway, yaw) in m and rad, and the motion about it."""

    system: MooringSystem
    mean: Floats
    _slow: SlowMotion
    _omega: Floats
    _motion: Complexes  # (omega, 6), in the hull's axes.

    @property
    def slow_deviation(self) -> Floats:
        """The standard deviations of slow surge, sway and yaw, in the earth's axes."""
        return np.array(np.sqrt(np.abs(np.diag(self._slow.offset))))

    @property
    def wave_deviation(self) -> Floats:
        """The standard deviations of the six wave-frequency motions, in the hull's axes."""
        return np.array(np.linalg.norm(self._motion, axis=0) / np.sqrt(2))

    def line(self, index: int) -> LineResponse:
        """The motion of the fairlead of the line at `index`, counted from 0."""
        x, y, z = self.system.line(index).fairlead
        top = fairlead_positions(self.system, self.mean)[index]
        away = complex(*(top - self.system.anchors[index])[:2])
        direction = np.exp(1j * np.angle(away))
        own = direction * np.exp(-1j * self.mean[2])  # In the hull's axes.
        a, b = own.real, own.imag
        levers = np.array([[a, b, 0, -b * z, a * z, b * x - a * y], [0, 0, 1, y, -x, 0]])
        return LineResponse(
            self.system,
            index,
            abs(away) - rest_position(self.system, index)[0],
            *self._slow.along(np.array([direction.real, direction.imag, levers[0, 5]])),
            self._omega,
            self._motion @ levers.T,
        )


def frequency_response(
    system: MooringSystem, hull: Hull, weather: Weather, *, heading_control: bool = False
) -> FrequencyResponse:
    """The mean offset, the slow motion from gusts and drift, and the wave-frequency motion.

    If all the fairleads lie on one vertical axis, that is a turret, and the hull weathervanes about
    it. With `heading_control`, a pure moment holds the bow to the waves instead. The loads are
    those of `simulate_storm`, with the lines and the drag linearised about the mean offset.
    """
    energy = weather.wave_spectrum(OMEGA)
    mean = mean_position(system, hull, weather, energy, heading_control)
    slow = slow_motion(system, hull, weather, energy, mean, heading_control)
    finite("The slow motion", slow.offset)
    used = hull.omega[-1] >= _WAVES
    amplitude = np.sqrt(2 * STEP * energy.reshape(-1, 2).sum(axis=1))[used, None]
    motion = hull.motion_at(_WAVES[used], weather.heading - np.degrees(mean[2]))
    return FrequencyResponse(system, mean, slow, _WAVES[used], amplitude * motion)


def _moments(omega: Floats, amplitudes: Complexes) -> tuple[float, float]:
    """The standard deviation and the mean upcrossing period of a sum of harmonics."""
    parts = np.abs(amplitudes) ** 2 / 2 + 1e-300
    return float(np.sqrt(parts.sum())), float(2 * np.pi * np.sqrt(parts.sum() / (parts @ omega**2)))
