"""Kernels for an elastic line of several segments, in its own plane over a flat seabed.

`parts` has a row for each segment from the anchor up, and `lines` one for each line. The whole line
is taken to be under water; `_surfacing` solves one that is not.

Off the seabed the horizontal tension H is constant, and the vertical tension at arc length s is
W(s) − `carried`: the weight of all the line below s, less what the seabed and anchor carry. Such a
free curve touches down at its lowest point. That one rule covers slack, grounded and taut lines,
and makes the height rise steadily with the vertical tension, and the span with H. Two nested
searches, each in one variable, therefore always converge.
"""

import math

import numpy as np

from moorbook._arrays import Floats, Indices
from moorbook._compile import kernel

Search = tuple[float, float, float, float, float]  # Bracket, last point and its error, reach.
# The columns of `parts`: submerged weight per metre, EA, the load of an attachment at the upper
# end, and the buoyancy that the segment and that attachment lose in air.
LENGTH, WEIGHT, STIFFNESS, LOAD, BUOYANCY, LOAD_BUOYANCY = range(6)
# Of `lines`: its first part, one past its last, and its anchor's height over the seabed.
FIRST, END, RAISED, FRICTION = range(4)
# Of `pieces`, each of which is free or on the seabed between two arc lengths.
_START, _STOP, _H, _CARRIED = range(4)

_NUDGE = 1e-5  # Of the horizontal tension, for its slope against the span.
_CLOSE = 1e-12  # Of the line's length.


@kernel
def _advance(search: Search, x: float, error: float) -> tuple[Search, float]:
    """The next guess at the root of a rising function: a secant step, or else a safe one."""
    low, high, last, last_error, reach = search
    low, high = (low, x) if error > 0 else (x, high)
    guess = x - error * (x - last) / (error - last_error)
    if math.isinf(high - low):
        if not (low < guess < high and abs(guess - x) < reach):
            guess = x - math.copysign(reach, error)
        reach *= 4
    elif not low < guess < high or abs(error) > 0.7 * abs(last_error):
        guess = (low + high) / 2
    return (low, high, x, error, reach), guess


@kernel
def _rise(h: float, v: float, length: float, weight: float, stiffness: float) -> float:
    """The height gained along a free piece whose lower end has the vertical tension `v`."""
    top = v + weight * length
    tensions = math.sqrt(h * h + v * v) + math.sqrt(h * h + top * top)
    return length * (v + top) * (1 / tensions + 0.5 / stiffness)


@kernel
def _run(h: float, v: float, length: float, weight: float, stiffness: float) -> float:
    """The span of that piece, in a form that keeps its digits as the weight vanishes."""
    top = v + weight * length
    t, t_top = math.sqrt(h * h + v * v), math.sqrt(h * h + top * top)
    if v == top:
        return h * length * (1 / t + 1 / stiffness)
    if v * top > 0:
        turn = weight * length * (v + top) / (top * t + v * t_top)
    else:
        turn = (top * t - v * t_top) / (h * h)
    return h * (math.asinh(turn) / weight + length / stiffness)


@kernel
def _lowest(
    parts: Floats, raised: float, h: float, carried: float, start: float, end: float
) -> tuple[float, float, float]:
    """Follow the free curve from z = 0 at the anchor, where the seabed is `raised` lower.

    Returns its lowest z between two arc lengths, the arc length there, and z at the end.
    """
    low, where = (-raised if start == 0 else math.inf), 0.0
    s = z = total = 0.0
    for i in range(len(parts)):
        length = min(parts[i, LENGTH], end - s)
        weight, stiffness = parts[i, WEIGHT], parts[i, STIFFNESS]
        v = total - carried
        if s < start < s + length:
            low, where = z + _rise(h, v, start - s, weight, stiffness), start
        if weight > 0 and max(start - s, 0.0) * weight < -v < weight * length:
            dip = z + _rise(h, v, -v / weight, weight, stiffness)
            if dip < low:
                low, where = dip, s - v / weight
        z += _rise(h, v, length, weight, stiffness)
        s, total = s + parts[i, LENGTH], total + weight * length
        if s >= start and z < low:
            low, where = z, min(s, end)
        if s >= end:
            break
        total += parts[i, LOAD]
    return low, where, z


@kernel
def _walk(
    parts: Floats, h: float, carried: float, friction: float, start: float, end: float
) -> tuple[float, float, float, float]:
    """The span and rise between two arc lengths, and the horizontal and vertical tension at the
    lower one. A `carried` of NaN stands for a piece on the seabed, with tension `h` at its top."""
    x = z = v = top = total = 0.0
    for i in range(len(parts)):
        top += parts[i, LENGTH]
        total += parts[i, LENGTH] * parts[i, WEIGHT] + parts[i, LOAD]
    for i in range(len(parts) - 1, -1, -1):
        weight, stiffness, load = parts[i, WEIGHT], parts[i, STIFFNESS], parts[i, LOAD]
        bottom = top - parts[i, LENGTH] if i else 0.0
        total -= load + weight * parts[i, LENGTH]
        length = min(top, end) - max(bottom, start)
        if length > 0 and math.isnan(carried):
            grip = friction * max(weight, 0.0)
            h = max(h - friction * max(load, 0.0), 0.0) if top < end * (1 - _CLOSE) else h
            taut = min(length, h / grip) if grip > 0 else length
            x += length + taut * (h - grip * taut / 2) / stiffness
            h = max(h - grip * length, 0.0)
        elif length > 0:
            v = total + weight * max(start - bottom, 0.0) - carried
            x += _run(h, v, length, weight, stiffness)
            z += _rise(h, v, length, weight, stiffness)
        top = bottom
    return x, z, h, v


@kernel
def _sizes(parts: Floats) -> tuple[float, float, float]:
    """The length, the weight, and the sum of all loads whatever their sign."""
    length = weight = load = 0.0
    for i in range(len(parts)):
        length += parts[i, LENGTH]
        weight += parts[i, LENGTH] * parts[i, WEIGHT] + parts[i, LOAD]
        load += abs(parts[i, LENGTH] * parts[i, WEIGHT]) + abs(parts[i, LOAD])
    return length, weight, load + 1


@kernel
def _arch(
    parts: Floats, raised: float, h: float, crest: float, end: float
) -> tuple[float, float, float]:
    """The two feet and `carried` of the free curve that leaves the seabed round `crest`."""
    length, _, load = _sizes(parts)
    search, carried = (-math.inf, math.inf, math.nan, math.nan, load), 0.0
    for _ in range(200):
        left, start, _ = _lowest(parts, raised, h, carried, 0.0, crest)
        right, stop, _ = _lowest(parts, raised, h, carried, max(crest, _CLOSE * length), end)
        search, guess = _advance(search, carried, left - right)
        if abs(left - right) < _CLOSE * length or guess == carried:
            break
        carried = guess
    return start, stop, carried


@kernel
def _crest(parts: Floats, raised: float, end: float) -> float:
    """The last place below `end` that cannot lie on the seabed, or −1."""
    crest, s = (0.0 if raised > 0 else -1.0), 0.0
    for i in range(len(parts)):
        if parts[i, WEIGHT] < 0 and s < end:
            crest = s + min(parts[i, LENGTH], end - s) / 2
        s += parts[i, LENGTH]
        if parts[i, LOAD] < 0 and s < end:
            crest = s
    return crest


@kernel
def _set_piece(piece: Floats, start: float, stop: float, h: float, carried: float) -> None:
    piece[_START], piece[_STOP], piece[_H], piece[_CARRIED] = start, stop, h, carried


@kernel
def _lay_out(
    parts: Floats, raised: float, friction: float, h: float, v: float, pieces: Floats
) -> tuple[float, int]:
    """Fill `pieces` from the fairlead down, for a given tension at the fairlead.

    Returns the span and the number of pieces.
    """
    end, weight, _ = _sizes(parts)
    carried, least = weight - v, h * 1e-9
    start = _lowest(parts, raised, h, carried, 0.0, end)[1]
    span, n = 0.0, 0
    while True:
        _set_piece(pieces[n], start, end, h, carried)
        span += _walk(parts, h, carried, friction, start, end)[0]
        if start == 0:
            return span, n + 1
        end, crest = start, _crest(parts, raised, start)
        start, foot, h_arch = 0.0, 0.0, h
        if crest >= 0 and n + 4 < len(pieces):
            for _ in range(20 if friction > 0 else 1):  # Friction eases the arch, and moves it.
                start, foot, carried = _arch(parts, raised, h_arch, crest, end)
                h_arch = max(_walk(parts, h, math.nan, friction, foot, end)[2], least)
        _set_piece(pieces[n + 1], foot, end, h, math.nan)
        span += _walk(parts, h, math.nan, friction, foot, end)[0]
        if foot == 0:
            return span, n + 2
        end, h, n = foot, h_arch, n + 2


@kernel
def _vertical(parts: Floats, raised: float, h: float, height: float, v: float) -> float:
    """The vertical tension that lifts the fairlead to `height` over the seabed; `v` is a guess."""
    length, weight, load = _sizes(parts)
    height = max(height, 10 * _CLOSE * length)  # On the seabed itself, any downward pull would do.
    search = (-math.inf, math.inf, math.nan, math.nan, 0.02 * (abs(v) + h) + 1e-6 * load)
    for _ in range(300):
        low, _, top = _lowest(parts, raised, h, weight - v, 0.0, length)
        search, guess = _advance(search, v, top - low - height)
        if abs(top - low - height) < _CLOSE * length or guess == v:
            break
        v = guess
    return v


@kernel
def _solve(
    parts: Floats, line: Floats, span: float, height: float, h: float, v: float, pieces: Floats
) -> tuple[float, float]:
    """The fairlead's horizontal and vertical tension, from a guess at them or from h = 0."""
    length, _, load = _sizes(parts)
    raised, friction = line[RAISED], line[FRICTION]
    slack = math.log(1e-9 * load)
    if h <= 1e-6 * load:
        h, v = load / 3, load / 2
    search, log_h = (-math.inf, math.inf, math.nan, math.nan, 0.1), math.log(h)
    for _ in range(200):
        h = math.exp(log_h)
        v = _vertical(parts, raised, h, height, v)
        error = _lay_out(parts, raised, friction, h, v, pieces)[0] - span
        search, guess = _advance(search, log_h, error)
        if abs(error) < 10 * _CLOSE * length or max(guess, slack) == log_h:
            break
        log_h = max(guess, slack)
    return h, v


@kernel
def solve_lines(parts: Floats, lines: Floats, span: Floats, height: Floats) -> Floats:
    """(H, V) for each of (cases, lines). Each case starts from the one before."""
    forces = np.zeros((span.shape[0], span.shape[1], 2))
    pieces = np.empty((4 * len(parts) + 6, 4))
    for j in range(span.shape[1]):
        own, h, v = parts[int(lines[j, FIRST]) : int(lines[j, END])], 0.0, 0.0
        for i in range(span.shape[0]):
            h, v = _solve(own, lines[j], span[i, j], height[i, j], h, v, pieces)
            forces[i, j, 0], forces[i, j, 1] = h, v
    return forces


@kernel
def linearise(
    parts: Floats,
    lines: Floats,
    anchors: Floats,
    fairleads: Floats,
    depth: float,
    offset: Floats,
    forces: Floats,
) -> tuple[Floats, Floats]:
    """The restoring force and the stiffness at one offset. `forces` holds guesses, then (H, V)."""
    force, stiffness, pieces = np.zeros(3), np.zeros((3, 3)), np.empty((4 * len(parts) + 6, 4))
    cos, sin = math.cos(offset[2]), math.sin(offset[2])
    for j in range(len(lines)):
        own, height = parts[int(lines[j, FIRST]) : int(lines[j, END])], fairleads[j, 2] + depth
        x = cos * fairleads[j, 0] - sin * fairleads[j, 1]
        y = sin * fairleads[j, 0] + cos * fairleads[j, 1]
        dx, dy = anchors[j, 0] - offset[0] - x, anchors[j, 1] - offset[1] - y
        span = math.hypot(dx, dy)
        h, v = _solve(own, lines[j], span, height, forces[j, 0], forces[j, 1], pieces)
        forces[j, 0], forces[j, 1] = h, v
        raised, friction = lines[j, RAISED], lines[j, FRICTION]
        reached = _lay_out(own, raised, friction, h, v, pieces)[0]
        if reached > span + 1e-6 * depth:  # Slack.
            continue
        harder = h * (1 + _NUDGE)
        v = _vertical(own, raised, harder, height, v)
        slope = _NUDGE * h / (_lay_out(own, raised, friction, harder, v, pieces)[0] - reached)
        dx, dy = (dx / span, dy / span) if span > 0 else (1.0, 0.0)
        along, across = (dx, dy, x * dy - y * dx), (-dy, dx, x * dx + y * dy)
        stiffness[2, 2] += h * across[2]
        for m in range(3):
            force[m] += h * along[m]
            for n in range(3):
                stiffness[m, n] += slope * along[m] * along[n] + h / reached * across[m] * across[n]
    return force, stiffness


@kernel
def trace_line(parts: Floats, line: Floats, h: float, v: float, arc: Floats) -> Floats:
    """At each arc length: the span and rise from there to the fairlead, and the tension."""
    pieces = np.empty((4 * len(parts) + 6, 4))
    n = _lay_out(parts, line[RAISED], line[FRICTION], h, v, pieces)[1]
    points = np.zeros((len(arc), 3))
    for k in range(len(arc)):
        points[k, 2] = math.hypot(h, v)
        for i in range(n):
            start, end = max(pieces[i, _START], arc[k]), pieces[i, _STOP]
            if start < end:
                x, z, pull, lift = _walk(
                    parts, pieces[i, _H], pieces[i, _CARRIED], line[FRICTION], start, end
                )
                points[k, 0] += x
                points[k, 1] += z
                points[k, 2] = math.hypot(pull, lift)
    return points


@kernel
def highest_crests(parts: Floats, line: Floats, forces: Floats) -> Floats:
    """For each (H, V): how far the line's highest point lies above its fairlead."""
    pieces, heights = np.empty((4 * len(parts) + 6, 4)), np.zeros(len(forces))
    for k in range(len(forces)):
        h, v = forces[k, 0], forces[k, 1]
        n = _lay_out(parts, line[RAISED], line[FRICTION], h, v, pieces)[1]
        crests, s, total = [0.0], 0.0, 0.0
        for i in range(len(parts)):
            length, weight = parts[i, LENGTH], parts[i, WEIGHT]
            for carried in pieces[:n, _CARRIED]:
                if weight < 0 and 0 < (carried - total) / weight < length:
                    crests.append(s + (carried - total) / weight)
            s, total = s + length, total + weight * length + parts[i, LOAD]
            crests.append(s)
        heights[k] = -trace_line(parts, line, h, v, np.array(crests))[:, 1].min()
    return heights


@kernel
def trace_lines(
    parts: Floats, line: Floats, forces: Floats, starts: Indices, arc: Floats
) -> Floats:
    """`trace_line` for each (H, V), at the arc lengths from one of `starts` to the next."""
    points = np.empty((len(arc), 3))
    for case in range(len(forces)):
        first, end = starts[case], starts[case + 1]
        traced = trace_line(parts, line, forces[case, 0], forces[case, 1], arc[first:end])
        for k in range(end - first):
            for column in range(3):
                points[first + k, column] = traced[k, column]
    return points
