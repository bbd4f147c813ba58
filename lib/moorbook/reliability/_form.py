"""The first-order reliability method: the failure surface taken as flat at its nearest point."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats
from scipy.special import log_ndtr, ndtri_exp

from moorbook._arrays import Floats, count, finite
from moorbook._errors import InputError
from moorbook.reliability._problem import LimitState, Problem
from moorbook.reliability._results import ConvergenceError, DesignPoint
from moorbook.reliability._search import design_points
from moorbook.reliability._variables import Variables


def form(g: LimitState, variables: Variables, correlation: ArrayLike | None = None) -> DesignPoint:
    """FORM for one problem. The search is local: of several design points, it finds one."""
    return solve_one(Problem(g, variables, correlation))


def form_many(
    g: LimitState, variables: Variables, parameters: ArrayLike, correlation: ArrayLike | None = None
) -> DesignPoint:
    """FORM for each entry (or row) of `parameters`, all in the same calls of `g`.

    `g(x, p)` gets in `p` the parameters that belong to each row of `x`.
    """
    members = np.atleast_1d(finite("parameters", parameters))
    if not len(members):
        raise InputError("parameters is empty.")
    problem = Problem(g, variables, correlation, members)
    return design_point(problem, *_solve(problem, len(members)))


def nested_form(g: LimitState, shared: Variables, local: Variables, n: int = 1) -> DesignPoint:
    """FORM for the weakest of `n` like components, in two layers (Wen and Chen).

    `g(x_shared, x_local)` is one component's limit state. Given the shared variables, an inner
    FORM over the local ones gives p, and the system fails with 1 − (1 − p)^n. An outer FORM
    integrates that over the shared variables. The result has these, and last a standard normal
    variable that stands for all the local ones.
    """
    components = count("n", n)
    inner = Problem(lambda x_local, x_shared: g(x_shared, x_local), local)

    def outer(x: Floats) -> Floats:
        inner.parameters = x[:, :-1]
        beta, _ = _solve(inner, len(x))
        return np.asarray(ndtri_exp(components * log_ndtr(beta)) - x[:, -1])

    problem = Problem(outer, [*shared, stats.norm()])
    # Longer differences and a looser tolerance, since the inner answers carry their own error.
    beta, alpha = _solve(problem, 1, step=1e-4, tolerance=2e-3)
    problem.evaluations = inner.evaluations
    return design_point(problem, beta[0], alpha[0])


def solve_one(problem: Problem) -> DesignPoint:
    beta, alpha = _solve(problem, 1)
    return design_point(problem, beta[0], alpha[0])


def _solve(problem: Problem, members: int, **options: float) -> tuple[Floats, Floats]:
    beta, alpha = design_points(problem, members, **options)
    if np.isnan(beta.min()):
        lost, which = np.flatnonzero(np.isnan(beta)), ""
        if problem.parameters is not None:
            which = (
                f" for {len(lost)} of {members} problems, first at {problem.parameters[lost[0]]}"
            )
        raise ConvergenceError(
            f"FORM found no design point{which}. Either g never changes sign, or it has a corner, "
            "a step or noise near its most likely failure. Try failure_probability."
        )
    return beta, alpha


def design_point(problem: Problem, beta: Floats, alpha: Floats) -> DesignPoint:
    u = beta[..., None] * alpha
    x = problem.transform(np.atleast_2d(u)).reshape(u.shape)
    return DesignPoint(beta, x, u, alpha, problem.transform.importance(alpha), problem.evaluations)
