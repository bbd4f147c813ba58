"""SORM for a limit state with several design points."""

from contextlib import suppress

import numpy as np
from numpy.typing import ArrayLike

from moorbook._arrays import finite
from moorbook._errors import InputError
from moorbook.reliability._form import design_point
from moorbook.reliability._problem import LimitState, Problem
from moorbook.reliability._results import ConvergenceError, SecondOrder
from moorbook.reliability._search import iterate
from moorbook.reliability._sorm import second_order
from moorbook.reliability._variables import Variables

_APART = 1.0  # Design points nearer than this in standard normal space are one way to fail.


def failure_modes(g: LimitState, variables: Variables, starts: ArrayLike) -> list[SecondOrder]:
    """SORM at each distinct design point that is reached from `starts`, the nearest first.

    `starts` (k, d) are points in standard normal space, such as failures from `sample_tail`. The
    sum of the modes' `pf` estimates the whole, if failure is rare.
    """
    problem, u = Problem(g, variables), np.atleast_2d(finite("starts", starts)).copy()
    if u.ndim != 2 or u.shape[1] != problem.size or not len(u):
        raise InputError(f"starts must have shape (k, {problem.size}), not {u.shape}.")
    beta, alpha = np.full(len(u), np.nan), np.zeros_like(u)
    with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
        iterate(problem, u, np.arange(len(u)), 1e-5, 1e-3, beta, alpha)
    modes: list[SecondOrder] = []
    for i in np.argsort(beta)[: np.isfinite(beta).sum()]:
        if all(np.linalg.norm(beta[i] * alpha[i] - mode.form.u) > _APART for mode in modes):
            with suppress(ConvergenceError):  # A saddle between two design points.
                modes.append(second_order(problem, design_point(problem, beta[i], alpha[i])))
    if not modes:
        raise ConvergenceError("No design point was found from these starts. Try sampling.")
    return modes
