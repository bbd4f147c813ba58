"""The search for design points, for many problems in step.

It minimises |u|² on g = 0 by sequential quadratic programming. The first step is that of Hasofer,
Lind, Rackwitz and Fiessler; BFGS updates then learn the curvature, and a line search on a merit
function keeps the steps from cycling.
"""

from typing import Any

import numpy as np

from moorbook._arrays import Floats
from moorbook.reliability._problem import Problem
from moorbook.reliability._variables import FARTHEST

_LONGEST_STEP = 5.0
_ITERATIONS = 100
_START_RADII = (0.01, 0.5, 1.5, 3.0, 3.0, 3.0)


def design_points(
    problem: Problem, count: int, step: float = 1e-6, tolerance: float = 1e-4
) -> tuple[Floats, Floats]:
    """beta and alpha of each problem. beta is NaN where every start failed."""
    d = problem.size
    beta, alpha = np.full(count, np.nan), np.zeros((count, d))
    left = np.arange(count)
    origin = problem(np.zeros((count, d)), left)
    for attempt, radius in enumerate(_START_RADII, 1):
        # Off the origin and off every line of symmetry, where gradients vanish or saddles lie.
        direction = np.sin(attempt * np.arange(1, d + 1) ** 2 + attempt)
        start = np.tile(radius * direction / np.sqrt(direction @ direction), (len(left), 1))
        with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
            iterate(problem, start, left, step, tolerance, beta, alpha)
        found = left[~np.isnan(beta[left])]
        if len(found):
            beta[found[~_confirmed(problem, found, beta, alpha, origin)]] = np.nan
        if not len(left := np.flatnonzero(np.isnan(beta))):
            break
    return beta, alpha


def _confirmed(problem: Problem, found: Any, beta: Floats, alpha: Floats, origin: Floats) -> Any:
    """Whether g does change sign at the point, and on the side that faces the origin."""
    b, a = beta[found, None], alpha[found]
    values = problem(np.concatenate([(b - 1e-3) * a, (b + 1e-3) * a]), np.tile(found, 2))
    before, beyond = values.reshape(2, -1)
    facing = (np.sign(beta[found]) == np.sign(origin[found])) | (np.abs(beta[found]) < 1e-3)
    return (before >= 0) & (beyond < 0) & facing


def iterate(
    problem: Problem, u: Floats, which: Any, h: float, tolerance: float, beta: Floats, alpha: Floats
) -> None:
    """Fill in `beta` and `alpha` for the problems that converge from `u`."""
    g, gradient = problem.with_gradient(u, which, h)
    inverse = np.tile(np.eye(problem.size), (len(u), 1, 1))  # Of the Lagrangian's Hessian.
    for _ in range(_ITERATIONS):
        slope = np.sqrt(np.vecdot(gradient, gradient))
        normal, gap = gradient / slope[:, None], g / slope
        along, squared = np.vecdot(normal, u), np.vecdot(u, u)
        done = (np.abs(gap) < tolerance / 10) & (squared - along**2 < tolerance**2)
        going = ~done & np.isfinite(gap + slope) & (squared < FARTHEST**2)
        if not going.all():
            beta[which[done]], alpha[which[done]] = (gap - along)[done], -normal[done]
            if not going.any():
                return
            u, which, inverse = u[going], which[going], inverse[going]
            normal, gap, slope, squared = normal[going], gap[going], slope[going], squared[going]
        towards, across = _times(inverse, u), _times(inverse, normal)
        multiplier = (gap - np.vecdot(normal, towards)) / np.vecdot(normal, across)
        move = -towards - multiplier[:, None] * across
        move *= np.minimum(1, _LONGEST_STEP / np.sqrt(np.vecdot(move, move)))[:, None]

        penalty = 2 * np.maximum(np.abs(multiplier), np.sqrt(squared)) / slope
        merit = squared / 2 + penalty * slope * np.abs(gap)
        new = u + move
        g, gradient = problem.with_gradient(new, which, h)
        worse = ~(np.vecdot(new, new) / 2 + penalty * np.abs(g) < merit)
        if worse.any():
            # Bend the path back to the surface, or curvature alone would reject good steps.
            error = g / slope - gap - np.vecdot(normal, move)
            limit = np.sqrt(np.vecdot(move, move))
            bend = -np.clip(error, -limit, limit)[:, None] * normal
            path = [value[worse] for value in (which, u, move, bend, penalty, merit)]
            new[worse], stuck = _backtrack(problem, *path)
            g[worse], gradient[worse] = problem.with_gradient(new[worse], which[worse], h)
            g[np.flatnonzero(worse)[stuck]] = np.nan
        change = new - u + multiplier[:, None] * (gradient / slope[:, None] - normal)
        _update(inverse, new - u, change)
        u = new


def _backtrack(
    problem: Problem, which: Any, u: Floats, move: Floats, bend: Floats, penalty: Any, merit: Any
) -> tuple[Floats, Any]:
    """The first points u + t · move + t² · bend, as t halves, that lower the merit function."""
    new, left = u.copy(), np.arange(len(u))
    for t in 0.5 ** np.arange(16):
        trial = u[left] + t * move[left] + t * t * bend[left]
        g = problem(trial, which[left])
        better = np.vecdot(trial, trial) / 2 + penalty[left] * np.abs(g) < merit[left]
        new[left[better]] = trial[better]
        if not len(left := left[~better]):
            break
    return new, left


def _update(inverse: Floats, step: Floats, change: Floats) -> None:
    """BFGS, in place. A step along which the curvature is not clearly positive teaches nothing."""
    curvature = np.vecdot(step, change)
    useful = curvature > 0.02 * np.vecdot(step, step)
    change = np.where(useful[:, None], change, 0)
    rho = np.where(useful, 1 / curvature, 0)
    mapped = _times(inverse, change)
    half = rho[:, None] * ((1 + rho * np.vecdot(change, mapped))[:, None] / 2 * step - mapped)
    inverse += np.stack([step, half], axis=2) @ np.stack([half, step], axis=1)


def _times(matrices: Floats, vectors: Floats) -> Floats:
    return np.asarray(np.einsum("mij,mj->mi", matrices, vectors))
