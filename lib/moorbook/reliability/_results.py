"""What the methods return."""

from dataclasses import dataclass

from scipy.special import ndtr, ndtri

from moorbook._arrays import Floats, Real


class ConvergenceError(RuntimeError):
    """A search ended without an answer that can be trusted."""


@dataclass(frozen=True)
class DesignPoint:
    """The most likely failure: `x` in the variables' units, `u` in standard normal space.

    `alpha` is the unit normal that points into failure there, so u = beta · alpha. `importance`
    is each variable's share of beta², and sums to 1. From `form_many`, every field but
    `evaluations` has a first axis over the problems.
    """

    beta: Real
    x: Floats
    u: Floats
    alpha: Floats
    importance: Floats
    evaluations: int

    @property
    def pf(self) -> Real:
        return ndtr(-self.beta)


@dataclass(frozen=True)
class SecondOrder:
    """`pf` by Hohenbichler and Rackwitz's formula, and the first-order result that it corrects.

    A positive curvature bends the surface into the failure side, and lowers `pf`.
    """

    pf: float
    curvatures: Floats
    form: DesignPoint

    @property
    def beta(self) -> float:
        return float(-ndtri(self.pf))


@dataclass(frozen=True)
class Estimate:
    """A sampled probability. The truth lies within two standard errors about 19 times in 20."""

    pf: float
    standard_error: float
    evaluations: int
    method: str

    @property
    def beta(self) -> float:
        return float(-ndtri(self.pf))

    @property
    def cov(self) -> float:
        """The standard error as a fraction of `pf`."""
        return self.standard_error / self.pf if self.pf else float("inf")
