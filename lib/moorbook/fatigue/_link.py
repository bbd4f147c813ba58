"""The random fatigue life of a link, and which of its variables the other links share."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from moorbook._arrays import Floats, checked, positive
from moorbook.fatigue._growth import CrackGrowth, GrowthCurve


class Parts(NamedTuple):
    shared: float
    local: float


@dataclass(frozen=True)
class Scatter:
    """Coefficients of variation of three normal factors, and the standard deviation of ln C.

    `shared` is the part of the variance of ln C and of the geometry factor that all links share.
    The limits are those within which `Segment` keeps its accuracy.
    """

    load: float
    log_rate: float
    geometry: float
    aspect: float
    shared: float = 0.5

    def __post_init__(self) -> None:
        limits = {"load": (0.02, 0.25), "log_rate": (0.2, 1.5), "geometry": (0.001, 0.1)}
        for name, ends in (limits | {"aspect": (0.001, 0.15), "shared": (0.1, 0.9)}).items():
            _within(name, getattr(self, name), *ends)

    def parts(self, deviation: float) -> Parts:
        """A standard deviation split into its shared and its local part."""
        return Parts(deviation * self.shared**0.5, deviation * (1 - self.shared) ** 0.5)


@dataclass(frozen=True)
class Link:
    """A link with one crack, whose initial depth is exponential with mean `mean_depth` in mm."""

    growth: CrackGrowth
    mean_depth: float
    aspect: float
    scatter: Scatter

    def __post_init__(self) -> None:
        positive("mean_depth", self.mean_depth)
        positive("aspect", self.aspect)

    @property
    def shared_variables(self) -> list[Any]:
        """The load factor, and the shared parts of the geometry factor and of ln C."""
        geometry, rate = map(self.scatter.parts, (self.scatter.geometry, self.scatter.log_rate))
        load = stats.norm(1, self.scatter.load)
        return [load, stats.norm(1, geometry.shared), stats.norm(0, rate.shared)]

    @property
    def local_variables(self) -> list[Any]:
        """The initial depth and aspect, and the local parts of the geometry factor and of ln C."""
        aspect = stats.norm(self.aspect, self.aspect * self.scatter.aspect)
        geometry, rate = map(self.scatter.parts, (self.scatter.geometry, self.scatter.log_rate))
        depth = stats.expon(scale=self.mean_depth)
        return [depth, aspect, stats.norm(1, geometry.local), stats.norm(0, rate.local)]

    def curve(self, shared: ArrayLike, local: ArrayLike) -> GrowthCurve:
        """The growth for values of the variables, which lie along each array's last axis."""
        load, geometry, log_rate = np.moveaxis(np.asarray(shared, dtype=float), -1, 0)
        depth, aspect, own_geometry, own_rate = np.moveaxis(np.asarray(local, dtype=float), -1, 0)
        # A normal factor can be negative, far out where it matters to no probability.
        factor = np.maximum(load, 1e-3) * np.maximum(geometry * own_geometry, 1e-3)
        curve = self.growth.curve(np.maximum(depth, 1e-9), np.maximum(aspect, 0.02), factor)
        years = curve.years * np.exp(-log_rate - own_rate)[..., None]
        return GrowthCurve(years, curve.depth, curve.half_length)

    def life(self, shared: ArrayLike, local: ArrayLike) -> Floats:
        return self.curve(shared, local).years[..., -1]


def _within(name: str, value: float, low: float, high: float) -> None:
    checked(name, value, lambda x: (x >= low) & (x <= high), f"{low} to {high}")
