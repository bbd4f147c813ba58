"""A probability of failure for a problem whose shape is unknown."""

import numpy as np
from numpy.typing import ArrayLike

from moorbook._arrays import count, probability
from moorbook.reliability._mixture import Mixture, covering
from moorbook.reliability._problem import LimitState, Problem
from moorbook.reliability._results import ConvergenceError, Estimate
from moorbook.reliability._sampling import BATCH, plain, weighted
from moorbook.reliability._subset import NO_FAILURE, Run, by_levels, by_spread, pooled
from moorbook.reliability._variables import Variables

_EXPLORERS = {"subset simulation": by_levels, "narrowing the spread": by_spread}
_POINTS = 3000


def failure_probability(
    g: LimitState,
    variables: Variables,
    seed: int = 0,
    correlation: ArrayLike | None = None,
    cov: float = 0.02,
    max_evaluations: int = 10_000_000,
) -> Estimate:
    """Sample until the standard error is the fraction `cov` of the answer. No gradient is used.

    A common failure is counted by Monte Carlo. For a rare one, two unlike searches find the
    failure regions, and importance sampling covers them. If it cannot, the better search is
    repeated instead. Once `max_evaluations` is passed, the estimate is returned with the error
    that it has; if that is above a quarter, `ConvergenceError` is raised.
    """
    probability("cov", cov)
    budget = count("max_evaluations", max_evaluations, BATCH)
    problem, rng = Problem(g, variables, correlation), np.random.default_rng(seed)
    if plain(problem, BATCH, rng).pf > 0.005:
        return plain(problem, budget, rng, cov)
    runs = _explore(problem, rng) + _explore(problem, rng)
    if not any(pf for pf, _ in runs):
        raise ConvergenceError(NO_FAILURE)
    estimate = _importance(problem, runs, cov, budget, rng) or _repeated(problem, cov, budget, rng)
    if estimate.cov > max(0.25, cov):
        raise ConvergenceError(
            f"After {problem.evaluations:,} evaluations the estimate is still too scattered to "
            "trust. Raise max_evaluations."
        )
    return estimate


def _explore(problem: Problem, rng: np.random.Generator) -> list[Run]:
    return [search(problem, _POINTS, rng) for search in _EXPLORERS.values()]


def _importance(
    problem: Problem, runs: list[Run], cov: float, budget: int, rng: np.random.Generator
) -> Estimate | None:
    """Importance sampling fitted to the runs, if fresh runs confirm that it covers them all."""
    tried: list[tuple[float, Mixture]] = []
    for most in (1, 4, 16, 64):  # Each cluster needs many points, so few are tried first.
        halves = runs[0::4] + runs[1::4], runs[2::4] + runs[3::4]
        first, second = (np.concatenate([u for _, u in half]) for half in halves)
        mixture = covering(first, second, most)
        runs = runs + _explore(problem, rng)
        tried.append((_points_needed(mixture, runs), mixture))
        if tried[-1][0] < 5 * BATCH:
            break
    needed, mixture = min(tried, key=lambda trial: trial[0])
    if needed > budget / 2:
        return None
    estimate = weighted(problem, mixture, max(budget // 4, int(needed)), rng, cov / 2, needed)
    return estimate if estimate.cov <= 2 * cov else None


def _points_needed(mixture: Mixture, runs: list[Run]) -> float:
    """How many draws would reach all but 1 % of the failure probability that any run found.

    A failure point of weight w stands for a region that the mixture enters once in w / pf draws.
    """
    found = [(pf, u) for pf, u in runs if pf]
    typical = np.median([pf for pf, _ in found])
    heavy = [np.quantile(mixture.weights(u), max(0, 1 - 0.01 * typical / pf)) for pf, u in found]
    return float(200 * max(heavy) / typical)


def _repeated(problem: Problem, cov: float, budget: int, rng: np.random.Generator) -> Estimate:
    """Independent runs of the better search, whose scatter gives the error."""

    def run(name: str) -> float:
        return _EXPLORERS[name](problem, _POINTS, rng)[0]

    first, second = (pooled([run(name) for _ in range(8)], problem, name) for name in _EXPLORERS)
    # Either search can miss a failure region, but neither can invent one.
    apart = abs(first.pf - second.pf) > 2.5 * np.hypot(first.standard_error, second.standard_error)
    name = max(first, second, key=lambda trial: trial.pf if apart else -trial.cov).method
    runs = [run(name) for _ in range(15)]  # Fresh, since the trials were chosen for their luck.
    while pooled(runs, problem, name).cov > cov and problem.evaluations < budget:
        runs.append(run(name))
    return pooled(runs, problem, name)
