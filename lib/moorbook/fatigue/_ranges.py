"""The long-term distribution of load ranges, and the life that an S-N curve gives it."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import gamma

from moorbook._arrays import checked, positive

YEAR = 365.25 * 24 * 3600


@dataclass(frozen=True)
class WeibullRanges:
    """Ranges from peak to trough, in the unit of `scale`, one every `period` seconds on average.

    An infinite `shape` makes every range equal to `scale`.
    """

    scale: float
    shape: float
    period: float

    def __post_init__(self) -> None:
        positive("scale", self.scale)
        checked("shape", min(self.shape, 1e300), lambda shape: shape >= 0.2, "at least 0.2")
        positive("period", self.period)

    @property
    def cycles_a_year(self) -> float:
        return YEAR / self.period

    def moment(self, exponent: float) -> float:
        """The mean of range ** exponent."""
        return float(self.scale**exponent * gamma(1 + exponent / self.shape))

    def largest(self, years: float) -> float:
        """The range that is exceeded once in `years`."""
        cycles = checked("the number of cycles", years * self.cycles_a_year, lambda n: n > 1, "> 1")
        return float(self.scale * np.log(cycles) ** (1 / self.shape))

    def times(self, factor: float) -> "WeibullRanges":
        """Every range multiplied by `factor`: from tension to stress, for one."""
        return replace(self, scale=self.scale * factor)


@dataclass(frozen=True)
class SNCurve:
    """A range S, in MPa, is endured `intercept` / S ** `exponent` times."""

    intercept: float
    exponent: float

    def __post_init__(self) -> None:
        positive("intercept", self.intercept)
        positive("exponent", self.exponent)

    def life(self, stress: WeibullRanges) -> float:
        """The years until Miner's sum reaches 1."""
        return self.intercept / stress.moment(self.exponent) / stress.cycles_a_year
