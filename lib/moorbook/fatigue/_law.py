"""How fast a crack grows at a given range of stress intensity."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gamma, gammainc, gammaincc

from moorbook._arrays import Real, not_negative, positive
from moorbook._errors import InputError


@dataclass(frozen=True)
class ParisLaw:
    """da/dN = `coefficient` · ΔK ** `exponent` above `threshold`, and nothing below it.

    `upper` is the coefficient and smaller exponent of a second stage, which takes over where its
    rate is the lower, as in BS 7910.
    """

    coefficient: float
    exponent: float
    threshold: float = 0.0
    upper: tuple[float, float] | None = None

    def __post_init__(self) -> None:
        positive("coefficient", self.coefficient)
        positive("exponent", self.exponent)
        not_negative("threshold", self.threshold)
        if self.upper and not positive("upper", self.upper)[1] < self.exponent:
            raise InputError("The second stage must have a smaller exponent than the first.")

    def rate(self, delta_k: ArrayLike) -> Real:
        k = not_negative("delta_k", delta_k)
        lines = [coefficient * k**exponent for coefficient, exponent in self._stages]
        return np.min(lines, axis=0) * (k > self.threshold)

    def mean_rate(self, scale: ArrayLike, shape: float) -> Real:
        """The mean growth in a cycle, when ΔK is Weibull with this scale and shape."""
        k = positive("scale", scale)
        if shape == np.inf:
            return self.rate(k)
        limits = [self.threshold, np.inf]
        if self.upper:
            knee = (self.upper[0] / self.coefficient) ** (1 / (self.exponent - self.upper[1]))
            limits.insert(1, max(knee, self.threshold))
        total = np.zeros_like(k)
        for (coefficient, exponent), ends in zip(self._stages, pairwise(limits), strict=True):
            order, (low, high) = 1 + exponent / shape, ((end / k) ** shape for end in ends)
            share = np.where(  # From whichever tail keeps the digits.
                low > order,
                gammaincc(order, low) - gammaincc(order, high),
                gammainc(order, high) - gammainc(order, low),
            )
            total = total + coefficient * k**exponent * gamma(order) * share
        return total

    @property
    def _stages(self) -> list[tuple[float, float]]:
        return [(self.coefficient, self.exponent), *([self.upper] if self.upper else [])]
