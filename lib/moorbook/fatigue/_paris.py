"""The compiled integration of the Paris equations, in x = ln(depth) and q = ln(a/c).

Cracks advance in blocks, one short loop for each stage of the work, so that the processor takes
several cracks at once in all but the table look-ups.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from moorbook._arrays import Floats
from moorbook._compile import vector_kernel


class Axis(NamedTuple):
    """Of a table."""

    first: float
    spacing: float
    size: int


STEPS = 48
X_AXIS = Axis(-10.0, 0.025, 401)  # x less its critical value.
Q_AXIS = Axis(-4.0, 0.0125, 381)
K_AXIS = Axis(-10.0, 0.002, 12001)  # ln ΔK.
_BLOCK = 128
_RUNGE_KUTTA = ((0.0, 1 / 6), (0.5, 1 / 3), (0.5, 1 / 3), (1.0, 1 / 6))  # Lead and weight.
_TAYLOR = tuple(1 / math.factorial(k) for k in range(11, -1, -1))


@vector_kernel
def grow(x0: Floats, q0: Floats, load: Floats, top: float, y: Any, rate: Any, kept: int) -> Floats:
    """The cycles, x and q of each crack, at the last `kept` points on its way to x = `top`.

    The steps are classical Runge–Kutta, and start short because the shape changes fastest there.
    """
    out = np.empty((3, len(x0), kept))
    for first in range(0, len(x0), _BLOCK):
        block = slice(first, first + _BLOCK)
        _grow_block(x0[block], q0[block], load[block], top, y.ravel(), rate, out[:, block])
    return out


@vector_kernel
def _grow_block(
    x0: Floats, q0: Floats, load: Floats, top: float, y: Any, rate: Any, out: Floats
) -> None:
    size, skipped = len(x0), STEPS + 1 - out.shape[2]
    cycles, x, q, next_q = np.zeros(size), x0.copy(), q0.copy(), q0.copy()
    trial_x, trial_q, q_slope = np.empty(size), np.empty(size), np.zeros(size)
    deepest, surface = np.empty(size), np.empty(size)  # First ln ΔK, and then ln(da/dN).
    cell, u, v = np.empty(size, np.uint32), np.empty(size), np.empty(size)
    for step in range(STEPS + 1):
        if step >= skipped:
            column = step - skipped
            for n in range(size):
                out[0, n, column], out[1, n, column], out[2, n, column] = cycles[n], x[n], q[n]
        if step == STEPS:
            return
        share = (0.25 + 1.5 * (step + 0.5) / STEPS) / STEPS
        for lead, weight in _RUNGE_KUTTA:
            for n in range(size):
                h = lead * share * (top - x0[n])
                trial_x[n], trial_q[n] = x[n] + h, q[n] + h * q_slope[n]
            for n in range(size):
                i, u[n] = _locate(trial_x[n] - top, X_AXIS)
                j, v[n] = _locate(trial_q[n], Q_AXIS)
                cell[n] = i * Q_AXIS.size + j
            for n in range(size):
                rest = trial_x[n] / 2 + load[n]
                at_deepest = _bilinear(y, cell[n], 0, u[n], v[n])
                at_surface = _bilinear(y, cell[n], 1, u[n], v[n])
                deepest[n], surface[n] = at_deepest + rest, at_surface + rest
            _to_log_rate(deepest, rate, cell, u)
            _to_log_rate(surface, rate, cell, u)
            for n in range(size):
                h = weight * share * (top - x0[n])
                cycles[n] += h * _exp(trial_x[n] - deepest[n])
                # Near a threshold one point can outrun the other without limit. The cap keeps
                # steps stable.
                q_slope[n] = 1 - _exp(min(trial_q[n] + surface[n] - deepest[n], 2.0))
                next_q[n] += h * q_slope[n]
        for n in range(size):
            x[n] += share * (top - x0[n])
            q[n] = next_q[n]


@vector_kernel
def _to_log_rate(values: Floats, rate: Floats, cell: Any, share: Floats) -> None:
    """From ln ΔK, in place. `cell` and `share` are room to work in.

    A table that is a straight line comes as its two ends, and needs no look-up.
    """
    if len(rate) == 2:
        first, span = K_AXIS.first, K_AXIS.spacing * (K_AXIS.size - 1)
        lowest, highest = rate[0], rate[1]
        for n in range(len(values)):
            values[n] = _between(lowest, highest, _clip((values[n] - first) / span, 0.0, 1.0))
        return
    for n in range(len(values)):
        cell[n], share[n] = _locate(values[n], K_AXIS)
    for n in range(len(values)):
        values[n] = _between(rate[cell[n]], rate[cell[n] + 1], share[n])


@vector_kernel
def _bilinear(y: Floats, cell: int, point: int, u: float, v: float) -> Any:
    """`y` is the flattened table, with axes x, q and the two points of the crack's front."""
    near = 2 * cell + point
    far = near + 2 * Q_AXIS.size
    return _between(_between(y[near], y[near + 2], v), _between(y[far], y[far + 2], v), u)


@vector_kernel
def _between(low: float, high: float, share: float) -> float:
    return low + share * (high - low)


@vector_kernel
def _locate(value: float, axis: Axis) -> tuple[Any, Any]:
    """The entry below `value`, and the share of the way to the next. Never outside the table."""
    position = _clip((value - axis.first) * (1 / axis.spacing), 0.0, axis.size - 1.0)
    index = _clip(np.floor(position), 0.0, axis.size - 2.0)
    return np.int32(index), position - index


@vector_kernel
def _clip(value: float, low: float, high: float) -> float:
    """NaN gives `low`. Written so, each comparison is one instruction."""
    value = value if value > low else low
    return value if value < high else high


@vector_kernel
def _exp(value: float) -> Any:
    """exp to 1e-14, as a power of two times a series. numba's own takes one number at a time."""
    value = _clip(value, -700.0, 700.0)
    twos = np.floor(value * (1 / math.log(2)) + 0.5)
    rest, series = value - twos * math.log(2), 0.0
    for coefficient in _TAYLOR:
        series = series * rest + coefficient
    bias, mantissa_bits = 1023, 52  # Of a float64.
    return series * np.int64((np.int64(np.int32(twos)) + bias) << mantissa_bits).view(np.float64)
