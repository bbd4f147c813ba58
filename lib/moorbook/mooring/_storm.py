"""A moored floater in a storm, in the time domain."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft
from scipy.interpolate import CubicSpline

from moorbook._arrays import Floats, checked, count
from moorbook._errors import InputError
from moorbook.metocean import Weather, npd_wind
from moorbook.mooring._dynamics import drive_line
from moorbook.mooring._heading import spread_position
from moorbook.mooring._hull import Complexes, Hull
from moorbook.mooring._loads import HIGHEST_FREQUENCY, drift_coefficients, mean_force, slow_damping
from moorbook.mooring._slow import DONE, TOO_FAR, run_floater, tension_tables
from moorbook.mooring._statics import mooring_stiffness, triples
from moorbook.mooring._system import MooringSystem

THREE_HOURS = 3 * 3600.0
_WARM_UP = 600.0  # Seconds before the record begins, for the slow motion to build up.


@dataclass(frozen=True, eq=False)
class Storm:
    """Records at each `time` in s: wave `elevation` in m, and the `wind` felt, in m/s.

    `slow` (n, 3) is the low-frequency offset, and `motion` (n, 6) the whole motion, in m and rad.
    `tension` (n, lines) is the quasi-static fairlead tension in N.
    """

    system: MooringSystem
    time: Floats
    elevation: Floats
    wind: Floats
    slow: Floats
    motion: Floats
    tension: Floats

    def displacement(self, line: int) -> Floats:
        """Of one fairlead from its position at rest, shape (n, 3), in m."""
        x, y, z = fairlead = self.system.line(line).fairlead
        roll, pitch, yaw = self.motion[:, 3:].T
        plan = (x + pitch * z + 1j * (y - roll * z)) * np.exp(1j * yaw)
        turned = np.c_[plan.real, plan.imag, z + roll * y - pitch * x]
        return np.array(self.motion[:, :3] + turned - fairlead)

    def dynamic_tension(self, line: int, refine: int = 1) -> tuple[Floats, Floats]:
        """Times, twice as dense as `time`, and `drive_line`'s tension in N on this motion."""
        moved, lead = self.displacement(line), min(80, len(self.time) - 1)
        # The motion's mirror image, faded in, leads up to the start without a jolt.
        fade = np.sin(np.linspace(0, np.pi / 2, lead))[:, None] ** 2
        before = moved[0] - fade * (moved[lead:0:-1] - moved[0])
        time = np.r_[-self.time[lead:0:-1], self.time]
        dense = np.linspace(time[0], time[-1], 2 * len(time) - 1)
        path = CubicSpline(time, np.r_[before, moved])(dense)
        tension = drive_line(self.system, line, dense, path, refine=refine)
        return dense[2 * lead :], tension[2 * lead :]


def simulate_storm(
    system: MooringSystem,
    hull: Hull,
    weather: Weather,
    seed: int = 0,
    duration: float = THREE_HOURS,
    released_from: ArrayLike | None = None,
) -> Storm:
    """One realisation of `weather`, which the `seed` alone decides.

    Waves and gusts are sums of cosines with random phases, and do not repeat. Gusts, slow drift
    (Newman's approximation) and the current drive slow surge, sway and yaw against the lines. The
    hull's first-order motion is added to that. Waves meet the hull at its mean heading.

    For a decay test, the floater starts at rest at the offset `released_from`.
    """
    checked("duration", duration, lambda t: (t >= 1) & (t <= 1e6), "from 1 to 1,000,000 s")
    plan = _plan(system, hull, weather, float(duration))
    start, skip = plan.mean, round(_WARM_UP / plan.step)
    if released_from is not None:
        start, skip = triples("released_from", released_from, single=True).copy(), 0
    n = skip + round(duration / plan.step) + 1
    elevation, wind, first_order, loads = _realise(plan, weather, count("seed", seed, 0), n)
    slow, tension = np.empty((n, 3)), np.empty((n, len(system.lines)))
    wide = tall = 1
    while wide <= 16 and tall <= 16:
        motion = first_order.copy()
        floater = hull.inertia, plan.damping, plan.flows, loads, start, plan.step
        status = run_floater(*tension_tables(system, wide, tall), *floater, slow, motion, tension)
        if status == DONE:
            records = (x[skip:] for x in (elevation, wind, slow, motion, tension))
            return Storm(system, np.linspace(0, (n - skip - 1) * plan.step, n - skip), *records)
        wide, tall = (2 * wide, tall) if status == TOO_FAR else (wide, 2 * tall)
    raise InputError(
        "The simulation diverged: the floater moved by several times the depth. Check that the "
        "lines can hold it in this weather, and the units of the hull."
    )


def storm_statistics(
    system: MooringSystem, hull: Hull, weather: Weather, seed: int, dynamic: Sequence[int] = ()
) -> dict[str, Floats]:
    """What a three-hour storm comes to, without its records.

    `mean`, `deviation`, `lowest`, `highest` and the mean upcrossing `period` are of the six
    motions. `quasi_static` is every line's largest tension, and `dynamic` that of the lines whose
    indices are given, with line dynamics.
    """
    storm = simulate_storm(system, hull, weather, seed)
    motion = np.ascontiguousarray(storm.motion.T)
    above = motion > motion.mean(axis=1, keepdims=True)
    return {
        "mean": motion.mean(axis=1),
        "deviation": motion.std(axis=1),
        "lowest": motion.min(axis=1),
        "highest": motion.max(axis=1),
        "period": THREE_HOURS / np.maximum((above[:, 1:] > above[:, :-1]).sum(axis=1), 1),
        "quasi_static": np.array([column.max() for column in storm.tension.T]),
        "dynamic": np.array([storm.dynamic_tension(line)[1].max() for line in dynamic]),
    }


def mean_offset(system: MooringSystem, hull: Hull, weather: Weather) -> Floats:
    """The offset at which the lines balance the steady forces, which turn with the hull."""
    return spread_position(system, partial(mean_force, hull, weather), 1e-4)


def natural_periods(system: MooringSystem, hull: Hull, offset: ArrayLike = (0, 0, 0)) -> Floats:
    """Of slow surge, sway and yaw about an offset, each on its own, in s."""
    stiffness = np.maximum(np.diag(mooring_stiffness(system, offset)), 1e-9)
    return np.array(2 * np.pi * np.sqrt(hull.inertia / stiffness))


@dataclass(frozen=True, eq=False)
class _Plan:
    """What all seeds of one storm share. Amplitudes are on the grid of an FFT of `size`."""

    mean: Floats
    damping: Floats
    flows: Floats
    step: float
    size: int
    waves: Complexes  # Of the elevation and the six motions.
    gusts: Floats
    drift: Floats  # Wave amplitude squared × drift coefficient.


@lru_cache(maxsize=4)
def _plan(system: MooringSystem, hull: Hull, weather: Weather, duration: float) -> _Plan:
    mean = mean_offset(system, hull, weather)
    damping = slow_damping(hull, weather, mean[2])
    quickest = min(natural_periods(system, hull, mean).min() / 20, 0.5)
    quickest /= max(1, 10 * quickest * np.max(np.diag(damping) / hull.inertia))
    if quickest < 0.01:
        raise InputError("The hull is too light for these lines to move slowly. Check its mass.")
    step = 0.5 / math.ceil(0.5 / quickest)
    size = 2 * fft.next_fast_len(math.ceil((duration + _WARM_UP) / step / 2) + 2, real=True)
    spacing = 2 * np.pi / (size * step)
    omega = spacing * np.arange(1, int(HIGHEST_FREQUENCY / spacing))
    amplitude = np.sqrt(2 * spacing * weather.wave_spectrum(omega))
    response = hull.motion_at(omega, weather.heading - np.degrees(mean[2]))
    degrees = np.arange(-180, 181)
    return _Plan(
        mean,
        damping,
        np.array([hull.wind_at(degrees), hull.current_at(degrees)]),
        step,
        size,
        waves=np.ascontiguousarray(amplitude * np.c_[np.ones_like(omega), response].T),
        gusts=hull.gust_factor * np.sqrt(2 * spacing * npd_wind(omega, weather.wind)),
        drift=np.ascontiguousarray(
            amplitude**2 * drift_coefficients(hull, weather, omega, mean[2]).T
        ),
    )


def _realise(
    plan: _Plan, weather: Weather, seed: int, n: int
) -> tuple[Floats, Floats, Floats, Floats]:
    """Elevation, wind speed, first-order motion and the kernel's loads, at `n` times."""
    turns = np.random.default_rng(seed).random((len(plan.gusts), 2))
    wave_phase, gust_phase = np.exp(2j * np.pi * turns.T)
    amplitudes = np.zeros((8, plan.size // 2 + 1), complex)
    amplitudes[:, 1 : len(turns) + 1] = np.r_[plan.waves * wave_phase, [plan.gusts * gust_phase]]
    series = fft.irfft(amplitudes / 2, plan.size, norm="forward")[:, :n]
    wind, loads = weather.wind + series[7], np.zeros((n, 7))
    # Newman: the force is the squared envelope of the waves, each weighted by the root of its
    # drift coefficient. Coefficients below zero make an envelope of their own, which is subtracted.
    for axis, drift in enumerate(plan.drift):
        for sign in (1, -1):
            if (sign * drift).max() > 1e-6:
                weighted = np.r_[0, np.sqrt(np.maximum(sign * drift, 0)) * wave_phase]
                envelope = fft.ifft(weighted, plan.size, norm="forward")[:n]
                loads[:, axis] += sign * (envelope.real**2 + envelope.imag**2)
    _, wind_heading, current_heading = np.radians(weather.headings)
    loads[:, 3], loads[:, 4] = wind * np.cos(wind_heading), wind * np.sin(wind_heading)
    loads[:, 5:] = weather.current * np.array([np.cos(current_heading), np.sin(current_heading)])
    return series[0], wind, np.ascontiguousarray(series[1:7].T), loads
