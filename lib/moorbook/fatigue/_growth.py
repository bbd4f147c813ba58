"""A surface crack growing in depth and in length under random load ranges.

The Paris equations are integrated in x = ln(depth), where they are nearly linear, for the cycles N
and the shape q = ln(depth / half length). The geometry function and the mean rate are tabulated
once, so the compiled loop serves any geometry and any law.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from moorbook._arrays import Floats, Real, positive
from moorbook._compile import kernel
from moorbook._errors import InputError
from moorbook.fatigue._law import ParisLaw
from moorbook.fatigue._ranges import WeibullRanges

_STEPS = 48
# Each table's first entry, spacing and length: x less its critical value, q, and ln ΔK.
_X, _Q, _K = (-10.0, 0.025, 401), (-4.0, 0.0125, 381), (-10.0, 0.002, 12001)
_STILL = -200.0  # The logarithm of a rate that stands for no growth.


@dataclass(frozen=True)
class GrowthCurve:
    """The `years` at which cracks reach each `depth` and `half_length`, along the last axis."""

    years: Floats
    depth: Floats
    half_length: Floats

    def depth_after(self, years: ArrayLike) -> Floats:
        """The depth of each crack at its times, which lie along a last axis.

        Past the end of its curve, a crack stays at the critical depth.
        """
        times = np.atleast_1d(np.asarray(years, dtype=float))
        times = np.broadcast_to(times, (*self.years.shape[:-1], times.shape[-1]))
        rows = (a.reshape(-1, a.shape[-1]).copy() for a in (times, self.years, self.depth))
        return np.asarray(_interpolate_rows(*rows)).reshape(times.shape)


@dataclass(frozen=True)
class CrackGrowth:
    """Growth by `law` under the nominal `stress` ranges in MPa, up to `critical_depth` in mm.

    `geometry(a, c)` gives Y at the deepest point and at the surface, as `RoundBar` does. It is
    sampled for a/c from 0.02 to 2, and down to 1/20,000 of the critical depth.
    """

    law: ParisLaw
    geometry: Callable[[Floats, Floats], tuple[ArrayLike, ArrayLike]]
    stress: WeibullRanges
    critical_depth: float

    def __post_init__(self) -> None:
        positive("critical_depth", self.critical_depth)

    def curve(self, depth: ArrayLike, aspect: ArrayLike, load: ArrayLike = 1.0) -> GrowthCurve:
        """From an initial `depth` and `aspect` a/c, with every stress multiplied by `load`.

        The arguments broadcast against each other, one crack for each element.
        """
        start = np.minimum(positive("depth", depth), self.critical_depth * (1 - 1e-12))
        logs = np.log(
            np.broadcast_arrays(start, positive("aspect", aspect), positive("load", load))
        )
        top = np.log(self.critical_depth)
        cycles, x, q = _grow(*logs.reshape(3, -1), top, *self._tables).reshape(
            3, *logs.shape[1:], _STEPS + 1
        )
        return GrowthCurve(cycles / self.stress.cycles_a_year, np.exp(x), np.exp(x - q))

    def life(self, depth: ArrayLike, aspect: ArrayLike, load: ArrayLike = 1.0) -> Real:
        """The years to the critical depth. A crack that never grows gets more than 1e50."""
        return self.curve(depth, aspect, load).years[..., -1][()]

    def initial_depth(self, life: float, aspect: float) -> float:
        """The depth from which a crack takes `life` years to become critical."""
        wanted = np.log(positive("life", life))

        def excess(x: float) -> float:
            return float(np.log(self.life(self.critical_depth * np.exp(x), aspect)) - wanted)

        if not excess(-20) > 0 > excess(-1e-6):
            raise InputError(f"No initial crack gives a life of {life:.4g} years with this law.")
        return float(self.critical_depth * np.exp(brentq(excess, -20, -1e-6, xtol=1e-10)))

    @cached_property
    def _tables(self) -> tuple[Floats, Floats]:
        x, q, k = (first + step * np.arange(n) for first, step, n in (_X, _Q, _K))
        a = self.critical_depth * np.exp(x)[:, None] * np.ones(len(q))
        factors = [np.broadcast_to(y, a.shape) for y in self.geometry(a, a / np.exp(q))]
        y = positive("the geometry function", np.stack(factors, axis=-1))
        with np.errstate(divide="ignore", over="ignore"):
            rate = np.log(self.law.mean_rate(np.exp(k), self.stress.shape))
        return np.log(y * self.stress.scale * np.sqrt(np.pi)), np.maximum(rate, _STILL)


@kernel
def _locate(value: float, axis: tuple[float, float, int]) -> tuple[int, float]:
    position = min(max((value - axis[0]) * (1 / axis[1]), 0.0), axis[2] - 1.0)
    index = min(int(position), axis[2] - 2)
    return index, position - index


@kernel
def _slopes(x: Floats, q: Floats, load: Floats, top: float, y: Any, rate: Any, out: Floats) -> None:
    """dN/dx and dq/dx of each crack, into the two rows of `out`."""
    for n in range(len(x)):
        (i, u), (j, v) = _locate(x[n] - top, _X), _locate(q[n], _Q)
        for point in range(2):
            near = (1 - v) * y[i, j, point] + v * y[i, j + 1, point]
            far = (1 - v) * y[i + 1, j, point] + v * y[i + 1, j + 1, point]
            k, w = _locate((1 - u) * near + u * far + x[n] / 2 + load[n], _K)
            out[point, n] = (1 - w) * rate[k] + w * rate[k + 1]
    for n in range(len(x)):
        # Near a threshold one point can outrun the other without limit. The cap keeps steps stable.
        out[1, n] = 1 - np.exp(min(q[n] + out[1, n] - out[0, n], 2.0))
        out[0, n] = np.exp(x[n] - out[0, n])


@kernel
def _grow(x0: Floats, q0: Floats, load: Floats, top: float, y: Any, rate: Any) -> Floats:
    """Classical Runge–Kutta steps, which start short because the shape changes fastest there.

    Cracks advance in blocks, so that one's table look-ups overlap with the next one's.
    """
    out = np.zeros((3, len(x0), _STEPS + 1))
    out[1, :, 0], out[2, :, 0] = x0, q0
    for first in range(0, len(x0), 64):
        block, own = out[:, first : first + 64], load[first : first + 64]
        x, q, slopes = np.empty(len(own)), np.empty(len(own)), np.zeros((2, len(own)))
        for step in range(_STEPS):
            share = (0.25 + 1.5 * (step + 0.5) / _STEPS) / _STEPS
            for n in range(len(own)):
                for row in range(3):
                    block[row, n, step + 1] = block[row, n, step]
            for ahead, weight in ((0.0, 1 / 6), (0.5, 1 / 3), (0.5, 1 / 3), (1.0, 1 / 6)):
                for n in range(len(own)):
                    h = ahead * share * (top - block[1, n, 0])
                    x[n], q[n] = block[1, n, step] + h, block[2, n, step] + h * slopes[1, n]
                _slopes(x, q, own, top, y, rate, slopes)
                for n in range(len(own)):
                    h = weight * share * (top - block[1, n, 0])
                    block[0, n, step + 1] += h * slopes[0, n]
                    block[1, n, step + 1] += h
                    block[2, n, step + 1] += h * slopes[1, n]
    return out


@kernel
def _interpolate_rows(times: Floats, years: Floats, depth: Floats) -> Floats:
    """Linear in 1 / √depth, which is exact for a cubic law and a constant geometry."""
    out = np.empty(times.shape)
    for n in range(len(times)):
        for j in range(times.shape[1]):
            k = min(max(np.searchsorted(years[n], times[n, j]), 1), years.shape[1] - 1)
            span = max(years[n, k] - years[n, k - 1], 1e-300)
            w = min(max((times[n, j] - years[n, k - 1]) / span, 0.0), 1.0)
            out[n, j] = ((1 - w) / np.sqrt(depth[n, k - 1]) + w / np.sqrt(depth[n, k])) ** -2
    return out
