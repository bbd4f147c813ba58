"""The kernel of line dynamics: point masses joined by springs that cannot push.

Everything lies in one flat array, a row of `WIDTH` for each quantity. With the rows at fixed
distances, the compiler can see that they do not overlap, and works on several nodes at once.
"""

import math

import numpy as np

from moorbook._arrays import Floats
from moorbook._compile import vector_kernel

MOST_ELEMENTS = 1000
WIDTH = 1064  # Not a power of two, or the rows would compete for the processor's cache.
ROWS = 21
# Of nodes: position, velocity, weight, 1/mass and drag across and along the line, and point drag.
X, Y, Z, U, V, W, WEIGHT, ACROSS, ALONG, DRAG, AXIAL_DRAG, POINT_DRAG = range(0, 12 * WIDTH, WIDTH)
# Of the element above each node: length, spring and damper, then its direction and its force.
LENGTH, SPRING, DAMPER, QX, QY, QZ, FX, FY, FZ = range(12 * WIDTH, 21 * WIDTH, WIDTH)


@vector_kernel
def _stretch(s: Floats, padded: int) -> None:
    for i in range(padded):
        dx, dy, dz = s[X + i + 1] - s[X + i], s[Y + i + 1] - s[Y + i], s[Z + i + 1] - s[Z + i]
        du, dv, dw = s[U + i + 1] - s[U + i], s[V + i + 1] - s[V + i], s[W + i + 1] - s[W + i]
        length = math.sqrt(dx * dx + dy * dy + dz * dz + 1e-20)
        inverse = 1 / length
        qx, qy, qz = dx * inverse, dy * inverse, dz * inverse
        pull = s[SPRING + i] * (length - s[LENGTH + i])
        pull += s[DAMPER + i] * (du * qx + dv * qy + dw * qz)
        pull = 0.0 if pull < 0 else pull
        s[QX + i], s[QY + i], s[QZ + i] = qx, qy, qz
        s[FX + i], s[FY + i], s[FZ + i] = pull * qx, pull * qy, pull * qz


@vector_kernel
def _move(s: Floats, padded: int, dt: float, keep: float, seabed: float, bodies: bool) -> None:
    """One semi-implicit Euler step of node i + 1. The seabed stops a node without a bounce."""
    for i in range(padded):
        n = i + 1
        tx, ty, tz = s[QX + i] + s[QX + n], s[QY + i] + s[QY + n], s[QZ + i] + s[QZ + n]
        # Neighbours are nearly in line, so one Newton step from 1/2 gives 1/|t| without a root.
        inverse = 0.75 - (tx * tx + ty * ty + tz * tz) / 16
        tx, ty, tz = tx * inverse, ty * inverse, tz * inverse
        u, v, w = s[U + n], s[V + n], s[W + n]
        axial, squared = u * tx + v * ty + w * tz, u * u + v * v + w * w
        sideways = s[DRAG + n] * math.sqrt(abs(squared - axial * axial))
        resist = sideways
        if bodies:
            resist += s[POINT_DRAG + n] * math.sqrt(squared)
        slide = (sideways - s[AXIAL_DRAG + n] * abs(axial)) * axial
        fx = s[FX + n] - s[FX + i] - resist * u + slide * tx
        fy = s[FY + n] - s[FY + i] - resist * v + slide * ty
        fz = s[FZ + n] - s[FZ + i] - resist * w + slide * tz - s[WEIGHT + n]
        across = s[ACROSS + n] * dt
        extra = (s[ALONG + n] * dt - across) * (fx * tx + fy * ty + fz * tz)
        u = keep * u + across * fx + extra * tx
        v = keep * v + across * fy + extra * ty
        w = keep * w + across * fz + extra * tz
        z = s[Z + n] + w * dt
        s[U + n], s[V + n], s[W + n] = u, v, (0.0 if z < seabed else w)
        s[X + n] += u * dt
        s[Y + n] += v * dt
        s[Z + n] = seabed if z < seabed else z


@vector_kernel
def run_line(
    s: Floats, top: int, seabed: float, step: float, time: Floats, path: Floats, settle: float
) -> Floats:
    """The direction and force of the top element at each time, as node `top` follows `path`.

    `path` (intervals, 3, 4) holds cubics in the time since each interval began. The line first
    comes to rest for `settle` seconds. If it diverges, the remaining rows stay NaN.
    """
    padded = (top + 7) // 8 * 8  # The spare nodes have no springs, and never move.
    bodies = s[POINT_DRAG : POINT_DRAG + top].max() > 0
    record = np.full((len(time), 6), np.nan)
    for k in range(len(time)):
        span = time[k] - time[k - 1] if k else settle
        steps = max(math.ceil(span / step - 1e-6), 1)
        dt = span / steps
        piece, keep = (k - 1, 1.0) if k else (0, 1 - 0.7 * dt)
        for j in range(steps):
            _move(s, padded, dt, keep, seabed, bodies)
            t = (j + 1) * dt if k else 0.0
            middle = t - dt / 2
            for axis in range(3):
                a, b, c = path[piece, axis, 0], path[piece, axis, 1], path[piece, axis, 2]
                s[X + axis * WIDTH + top] = ((a * t + b) * t + c) * t + path[piece, axis, 3]
                speed = (3 * a * middle + 2 * b) * middle + c
                s[U + axis * WIDTH + top] = speed if k else 0.0
            _stretch(s, padded)
        for column in range(6):
            record[k, column] = s[QX + column * WIDTH + top - 1]
        if not abs(record[k, 3]) + abs(record[k, 4]) + abs(record[k, 5]) < 1e300:
            break
    return record
