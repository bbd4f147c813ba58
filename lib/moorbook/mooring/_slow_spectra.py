"""Slow surge, sway and yaw in the frequency domain, and the distribution of their peaks."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from moorbook._arrays import Floats, Real, checked, not_negative
from moorbook._errors import InputError
from moorbook.metocean import Weather, npd_wind
from moorbook.mooring._heading import OMEGA, STEP, has_turret, steady_force
from moorbook.mooring._hull import Complexes, Hull
from moorbook.mooring._loads import drift_coefficients, slow_damping
from moorbook.mooring._statics import mooring_stiffness
from moorbook.mooring._system import MooringSystem

_SLOW = np.geomspace(2e-4, 0.6, 200)  # rad/s
_WIDTHS = np.gradient(_SLOW) + np.r_[_SLOW[0], np.zeros(len(_SLOW) - 1)]
_LAGS = 62
_LONGEST_SWING = 2000.0  # s
_POINTS, _SHARES = np.polynomial.hermite_e.hermegauss(3)
_GRID = np.column_stack([np.repeat(_POINTS, 3), np.tile(_POINTS, 3)])
_WEIGHTS = np.outer(_SHARES, _SHARES).ravel() / (2 * np.pi)


def slow_peak(rayleigh: ArrayLike, tail: ArrayLike) -> Real:
    """A peak of the slow motion in standard deviations, for that of a Gaussian motion.

    It is (1 − tail) r + tail r²/2. Peaks are Rayleigh distributed if `tail` is 0, and exponential
    if it is 1. This stands in for Stansberg's model.
    """
    r = not_negative("rayleigh", rayleigh)
    share = checked("tail", tail, lambda w: (w >= 0) & (w <= 1), "from 0 to 1")
    return (1 - share) * r + share * r**2 / 2


@dataclass(frozen=True, eq=False)
class SlowMotion:
    """The covariances of offset and velocity, and what the skewness needs: the impulse response to
    the drift force as Σ residues × exp(poles × t), and that force's third cumulant per second."""

    offset: Floats
    velocity: Floats
    drift: Floats  # The part of `offset` that the waves cause.
    poles: Complexes
    residues: Complexes
    burstiness: float  # Third cumulant over the second to the power 1.5, in √s.

    def along(self, lever: Floats) -> tuple[float, float, float]:
        """The standard deviation, mean period and tail of the motion `lever` · offset."""
        variance, speed, drift = (
            float(lever @ c @ lever) for c in (self.offset, self.velocity, self.drift)
        )
        if variance <= 0:
            return 0.0, 2 * np.pi / _SLOW[0], 0.0
        r, p = lever @ self.residues, self.poles
        pairs, rates = np.outer(r, r), p[:, None] + p
        square = -(pairs / rates).sum().real
        cube = -(pairs[..., None] * r / (rates[..., None] + p)).sum().real
        share = max(drift, 0) / variance
        skewness = self.burstiness * cube * (share / square) ** 1.5 if square > 1e-40 else 0.0
        tail = float(np.tanh(1.2 * max(skewness, 0)))
        return float(np.sqrt(variance)), float(2 * np.pi * np.sqrt(variance / speed)), tail


def slow_motion(
    system: MooringSystem, hull: Hull, weather: Weather, energy: Floats, mean: Floats, held: bool
) -> SlowMotion:
    """About the `mean` offset. With `held`, there is no yaw."""
    yaw, free = mean[2], slice(2 if held else 3)
    turn = np.array([[np.cos(yaw), -np.sin(yaw), 0], [np.sin(yaw), np.cos(yaw), 0], [0, 0, 1]])
    mass = (turn * hull.inertia) @ turn.T
    stiffness = mooring_stiffness(system, mean)

    def flow_damping(table: str, speed: float, heading: float, spread: Floats) -> Floats:
        """A flow's force, regressed on a Gaussian hull velocity with this covariance."""
        factor = np.linalg.cholesky(spread[:2, :2] + 1e-4 * np.eye(2))
        flow = speed * np.exp(1j * np.radians(heading)) - _GRID @ factor.T @ [1, 1j]
        force = getattr(hull, table)(np.degrees(np.angle(flow) - yaw)) * np.abs(flow[:, None]) ** 2
        damping = np.zeros((3, 3))
        damping[:, :2] = -turn @ (force.T * _WEIGHTS) @ _GRID @ np.linalg.inv(factor)
        return damping

    _, wind_heading, current_heading = weather.headings
    fixed = slow_damping(hull, weather, yaw)
    fixed += flow_damping("wind_at", weather.wind, wind_heading, np.zeros((2, 2)))
    current = partial(flow_damping, "current_at", weather.current, current_heading)
    drag = current(np.zeros((2, 2)))
    if has_turret(system) and not held:  # Then only the weather resists yaw.
        left, right = (steady_force(hull, weather, energy, yaw + d) for d in (-0.13, 0.13))
        stiffness[:, 2] += (left - right) / 0.26
        fixed[2, 2] += _steady_swing(mass, fixed + drag, stiffness, turn @ system.fairleads[0])
    drift = drift_coefficients(hull, weather, OMEGA, yaw)
    density, waves = energy[:, None] * drift, _drift_spectrum(energy, drift)
    gust = 2 * hull.gust_factor * weather.wind * turn @ hull.wind_at(wind_heading - np.degrees(yaw))
    forces = waves + npd_wind(_SLOW, weather.wind)[:, None, None] * np.outer(gust, gust)

    def covariance(transfer: Complexes, spectrum: Floats, weights: Floats) -> Floats:
        weighted = transfer @ (spectrum[:, free, free] * weights[:, None, None])
        found = np.zeros((3, 3))
        found[free, free] = np.tensordot(weighted, transfer.conj(), ([0, 2], [0, 2])).real
        return found

    w, velocity = _SLOW[:, None, None], np.zeros((3, 3))
    for again in range(3):
        damping = fixed + (current(velocity) if again else drag)
        transfer = np.linalg.inv((stiffness + 1j * w * damping - w**2 * mass)[:, free, free])
        velocity = covariance(transfer, forces, _WIDTHS * _SLOW**2)

    # The drift force is taken to keep its mean direction, and to be white beside the motion.
    push = density.sum(axis=0)
    size = max(np.hypot(*push[:2]), 1e-30)
    impulses = 4 * np.pi * density[:, :2] @ push[:2] / size
    second, third = (
        factor * (impulses**n).sum() * STEP / (2 * np.pi) for n, factor in [(2, 1), (3, 2)]
    )
    square = free, free
    poles, residues = _modes(mass[square], damping[square], stiffness[square], push[free] / size)
    return SlowMotion(
        covariance(transfer, forces, _WIDTHS),
        velocity,
        covariance(transfer, waves, _WIDTHS),
        poles,
        residues,
        third / second**1.5 if second else 0.0,
    )


def _steady_swing(mass: Floats, damping: Floats, stiffness: Floats, turret: Floats) -> float:
    """The yaw damping that is critical for the swing, or more if the hull would still fishtail.

    Fishtailing is a limit cycle, which no linear analysis can describe. A swing that the weather
    hardly resists is stiffened, in place.
    """
    swing = np.array([turret[1], -turret[0], 1])
    inertia, resistance = swing @ mass @ swing, swing @ stiffness @ swing
    least = inertia * (2 * np.pi / _LONGEST_SWING) ** 2
    stiffness[2, 2] += max(least - resistance, 0)
    critical = 2 * np.sqrt(inertia * max(resistance, least))
    for added in critical * 1.25 ** np.arange(30):
        poles = np.linalg.eigvals(_state(mass, damping + np.diag([0, 0, added]), stiffness))
        if (poles.real < -0.03 * np.abs(poles)).all():
            return float(added)
    raise InputError("The hull is unstable on its turret. Give it linear damping, or hold it.")


def _state(mass: Floats, damping: Floats, stiffness: Floats) -> Floats:
    matrix = np.eye(2 * len(mass), k=len(mass))
    matrix[len(mass) :] = -np.linalg.solve(mass, np.hstack([stiffness, damping]))
    return matrix


def _drift_spectrum(energy: Floats, drift: Floats) -> Floats:
    """8 ∫ S(ω) S(ω + μ) Q Qᵀ dω at each slow frequency μ, with Newman's Q = (D(ω) + D(ω + μ))/2."""
    density = energy[:, None] * drift
    squared = (density[:, :, None] * drift[:, None]).reshape(-1, 9)

    def later(values: Floats) -> Floats:
        padded = np.vstack([values, np.zeros((_LAGS, values.shape[1]))])
        return sliding_window_view(padded, len(values), axis=0)

    crossed = later(density) @ density
    plain = later(squared) @ energy + later(energy[:, None])[:, 0] @ squared
    lagged = 2 * STEP * (plain.reshape(-1, 3, 3) + crossed + crossed.transpose(0, 2, 1))
    below, share = (_SLOW / STEP).astype(int), (_SLOW / STEP % 1)[:, None, None]
    return np.array((1 - share) * lagged[below] + share * lagged[below + 1])


def _modes(
    mass: Floats, damping: Floats, stiffness: Floats, force: Floats
) -> tuple[Complexes, Complexes]:
    n, kick = len(mass), np.linalg.solve(mass, force)
    poles, shapes = np.linalg.eig(_state(mass, damping, stiffness))
    residues = np.zeros((3, 2 * n), complex)
    residues[:n] = shapes[:n] * np.linalg.lstsq(shapes, np.r_[np.zeros(n), kick])[0]
    return poles + 0j, residues
