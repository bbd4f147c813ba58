"""The long-term distribution of load ranges, and the life that an S-N curve gives it."""

from dataclasses import dataclass, replace

import numpy as np
import rainflow
from numpy.typing import ArrayLike
from scipy.optimize import brentq
from scipy.special import gamma, gammaln

from moorbook._arrays import Floats, checked, finite, positive
from moorbook._errors import InputError

YEAR = 365.25 * 24 * 3600
_LEAST_SHAPE, _MOST_SHAPE = 0.3, 20.0  # Of a fit: from a very long tail to nearly equal ranges.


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


def rainflow_ranges(series: ArrayLike) -> tuple[Floats, Floats]:
    """The ranges in a time series by ASTM E1049, and their counts: 1 for a cycle, 0.5 for half."""
    values = finite("series", series)
    if values.ndim != 1:
        raise InputError(f"series must be one row of values, not of shape {values.shape}.")
    cycles = [(size, n) for size, _, n, *_ in rainflow.extract_cycles(values.tolist()) if size]
    ranges, counts = np.array(cycles).reshape(-1, 2).T
    return ranges, counts


def fit_ranges(ranges: ArrayLike, rates: ArrayLike) -> WeibullRanges:
    """The Weibull distribution for `ranges` that each occur `rates` times a second.

    It has their number, their mean and their mean cube, and so the same damage by a cubic law.
    A likelihood fit would follow the many small ranges, which do no damage.
    """
    sizes, weights = positive("ranges", ranges), positive("rates", rates)
    if sizes.size < 10 or sizes.shape != weights.shape:
        raise InputError(f"A fit needs at least 10 load cycles with a rate each, not {sizes.size}.")
    mean, cube = (np.average(sizes**m, weights=weights) for m in (1, 3))

    def excess(shape: float) -> float:
        return float(gammaln(1 + 3 / shape) - 3 * gammaln(1 + 1 / shape) - np.log(cube / mean**3))

    # At the ends of its range, the shape gives up the mean and keeps the damage.
    if excess(_LEAST_SHAPE) < 0:
        shape = _LEAST_SHAPE
    elif excess(_MOST_SHAPE) > 0:
        shape = _MOST_SHAPE
    else:
        shape = brentq(excess, _LEAST_SHAPE, _MOST_SHAPE)
    return WeibullRanges(float(cube / gamma(1 + 3 / shape)) ** (1 / 3), shape, 1 / weights.sum())
