"""The time loop. It uses only +, −, ×, ÷ and √, in a fixed order, which IEEE 754 defines to the
bit: collisions are chaotic, and a run must still be the same on every processor."""

import math
from functools import partial

from moorbook._arrays import Floats
from moorbook._compile import kernel
from moorbook.riser._state import Beam, Contact, Flow, Motion

DONE, FULL, DIVERGED, CRUSHED = range(4)
FLOW_EVERY = 4  # Steps for which the forces of the flow are held.
PAD = 3  # Zeros before and after each row of the motion, for the band to run into.
MEMORY = 5.0  # s. Slower motion changes the flow past a pipe; faster motion is vibration.
LOCK_IN = 0.3  # The share by which shedding can shift its frequency to follow the pipe.

inlined = partial(kernel, inline="always")


@inlined
def _at(values: Floats, row: int, i: int, shape: Floats, point: int) -> float:
    """A row's value at a point of the element whose first entry is `i`."""
    upper = shape[point, 0] * values[row, i] + shape[point, 1] * values[row, i + 1]
    lower = shape[point, 2] * values[row, i + 2] + shape[point, 3] * values[row, i + 3]
    return upper + lower  # type: ignore[no-any-return]


@inlined
def _spread(load: Floats, row: int, i: int, shape: Floats, point: int, force: float) -> None:
    for k in range(4):
        load[row, i + k] += force * shape[point, k]


@inlined
def _turned(cosine: float, sine: float, angle: float) -> tuple[float, float]:
    """A unit vector turned by a small angle, through the tangent of half of it."""
    t = angle * (0.5 + angle * angle * (1 / 24))
    scale = 2 / (1 + t * t)
    c, s = scale - 1, scale * t
    return cosine * c - sine * s, sine * c + cosine * s


@inlined
def _cell(axis: Floats, value: float, cell: int) -> int:
    """The interval of `axis` that holds `value`, sought from the last one."""
    while value < axis[cell]:
        cell -= 1
    while value > axis[cell + 1]:
        cell += 1
    return cell


@kernel
def _look_up(flow: Flow, position: Floats, diameter: float, ramp: float) -> None:
    """Each strip's coefficients, from where it lies in the flow that passes the other pipe."""
    xs, ys, table, found, cells = flow.x, flow.y, flow.table, flow.coefficients, flow.cells
    shape, current, slow = flow.shape, flow.current, flow.slow
    for strip in range(len(current)):
        i, point = PAD + strip // 2 * 2, strip % 2
        dx = (_at(position, 2, i, shape, point) - _at(position, 0, i, shape, point)) / diameter
        dy = (_at(position, 3, i, shape, point) - _at(position, 1, i, shape, point)) / diameter
        y = abs(dy)
        for pipe in range(2):
            side = 2.0 * pipe - 1
            x = side * dx if ramp * current[strip] >= slow[2 - 2 * pipe, strip] else -side * dx
            if xs[0] <= x <= xs[-1] and y <= ys[-1]:
                a = cells[pipe, strip] = _cell(xs, x, cells[pipe, strip])
                b = cells[2, strip] = _cell(ys, y, cells[2, strip])
                p, q = (x - xs[a]) / (xs[a + 1] - xs[a]), (y - ys[b]) / (ys[b + 1] - ys[b])
                for k in range(6):
                    near = table[a, b, k] + q * (table[a, b + 1, k] - table[a, b, k])
                    far = table[a + 1, b, k] + q * (table[a + 1, b + 1, k] - table[a + 1, b, k])
                    found[pipe, k, strip] = near + p * (far - near)
                found[pipe, 1, strip] *= side if dy > 0 else -side if dy < 0 else 0.0
            else:
                for k in range(6):
                    found[pipe, k, strip] = table[0, -1, k]
                found[pipe, 1, strip] = 0.0


@kernel
def _shed(flow: Flow, row: int, diameter: float, ramp: float, interval: float) -> None:
    """Set one row of forces to that of vortex shedding, whose phase is drawn towards the phase
    of the pipe's own vibration."""
    pipe, across = row // 2, row % 2
    amplitude, frequency = flow.coefficients[pipe, 2 + across], flow.coefficients[pipe, 4 + across]
    velocity, slow, variance = flow.velocity[row], flow.slow[row], flow.variance[row]
    cosine, sine, force = flow.phase[0, row], flow.phase[1, row], flow.force[row]
    current, drift = flow.current, flow.slow[2 * pipe]
    fading, cycle = interval / MEMORY, 2 * math.pi * interval / diameter
    for strip in range(len(current)):
        stream = abs(ramp * current[strip] - drift[strip])
        vibration = velocity[strip] - slow[strip]
        variance[strip] += fading * (vibration * vibration - variance[strip])
        # Over a cycle this averages to the sine of the angle by which the vibration leads.
        lead = -sine[strip] * vibration / math.sqrt(0.5 * variance[strip] + 1e-8)
        angle = cycle * frequency[strip] * stream * (1 + LOCK_IN * max(-3.0, min(lead, 3.0)))
        cosine[strip], sine[strip] = _turned(cosine[strip], sine[strip], angle)
        force[strip] = stream * stream * amplitude[strip] * cosine[strip]


@kernel
def _drag_and_lift(flow: Flow, pipe: int, ramp: float) -> None:
    """Add the mean forces. Drag acts on the pipe's velocity through the slowed flow, and so also
    damps it. A pipe at rest has exactly the table's coefficients."""
    x, y, alone, current = 2 * pipe, 2 * pipe + 1, flow.table[0, -1, 0], flow.current
    drag, lift = flow.coefficients[pipe, 0], flow.coefficients[pipe, 1]
    vx, vy, fx, fy = flow.velocity[x], flow.velocity[y], flow.force[x], flow.force[y]
    drift, others = flow.slow[x], flow.slow[2 - x]
    for strip in range(len(current)):
        water = ramp * current[strip]
        lost = 1 - math.copysign(math.sqrt(abs(drag[strip]) / alone), drag[strip])
        wx, wy = water - lost * (water - others[strip]) - vx[strip], -vy[strip]
        resistance, stream = alone * math.sqrt(wx * wx + wy * wy), water - drift[strip]
        fx[strip] += resistance * wx
        fy[strip] += resistance * wy + lift[strip] * stream * stream


@kernel
def _flow_load(beam: Beam, flow: Flow, motion: Motion, ramp: float) -> bool:
    """Renew the load of the flow on the nodes. False if the motion has run away."""
    shape, velocity, slow, force, load = flow.shape, flow.velocity, flow.slow, flow.force, flow.load
    move, interval, rate, sane = motion.move, FLOW_EVERY * beam.step, 1 / beam.step, True
    fading, fastest, scale = interval / MEMORY, beam.diameter / 4 * rate, flow.scale
    for row in range(4):
        for element in range(velocity.shape[1] // 2):
            for point in range(2):
                strip = 2 * element + point
                speed = velocity[row, strip] = rate * _at(
                    move, row, PAD + 2 * element, shape, point
                )
                slow[row, strip] += fading * (speed - slow[row, strip])
                sane &= abs(speed) < fastest
    if not sane:
        return False
    _look_up(flow, motion.position, beam.diameter, ramp)
    for row in range(4):
        _shed(flow, row, beam.diameter, ramp, interval)
    for pipe in range(2):
        _drag_and_lift(flow, pipe, ramp)
    load.fill(0.0)
    for row in range(4):
        for element in range(velocity.shape[1] // 2):
            for point in range(2):
                strength = scale * force[row, 2 * element + point]
                _spread(load, row, PAD + 2 * element, shape, point, strength)
    return True


@inlined
def _clear(gap: Floats, row: int, i: int, diameter: float) -> bool:
    """The coarse search: a cubic lies between the least and the greatest of its Bézier points."""
    a, d = gap[row, i], gap[row, i + 2]
    b, c = a + gap[row, i + 1] * (1 / 3), d - gap[row, i + 3] * (1 / 3)
    return bool(min(a, b, c, d) >= diameter or max(a, b, c, d) <= -diameter)


@inlined
def _cuts(x0: float, y0: float, x1: float, y1: float, radius: float) -> bool:
    """Whether the line between two points comes within `radius` of the origin."""
    dx, dy = x1 - x0, y1 - y0
    along = max(0.0, min(-(x0 * dx + y0 * dy) / (dx * dx + dy * dy + 1e-30), 1.0))
    x, y = x0 + along * dx, y0 + along * dy
    return x * x + y * y < radius * radius


@kernel
def _impact_of(contact: Contact, point: int, step: int, diameter: float) -> int:
    """The impact that a new touch belongs to: that of the latest touch nearby, or a new one."""
    touched, gap, shape = contact.touched, contact.gap, contact.shape
    if point > 0 and touched[point - 1] == step:
        return int(contact.owner[point - 1])
    end, latest = point + 1, point
    while end < len(touched):  # All that overlaps below is the same touch, however long it is.
        i, k = PAD + 2 * (end // len(shape)), end % len(shape)
        x, y = _at(gap, 0, i, shape, k), _at(gap, 1, i, shape, k)
        if x * x + y * y >= diameter * diameter:
            break
        end += 1
    for near in range(max(point - contact.reach, 0), min(end + contact.reach, len(touched))):
        if touched[near] > touched[latest]:
            latest = near
    if touched[latest] >= step - contact.pause:
        return int(contact.owner[latest])
    new = int(contact.total[0])
    contact.impacts[new, 0] = step
    contact.total[0] += 1
    return new


@kernel
def _contact_load(beam: Beam, contact: Contact, motion: Motion, step: int) -> int:
    """Add the contact forces to the load, and keep the list of impacts."""
    position, move, load, gap, shape = *motion[:3], contact.gap, contact.shape
    touched, owner, impacts = contact.touched, contact.owner, contact.impacts
    diameter, points, status = beam.diameter, len(shape), DONE
    for row in range(2):
        for i in range(gap.shape[1]):
            gap[row, i] = position[row + 2, i] - position[row, i]
    for element in range(len(touched) // points):
        i = PAD + 2 * element
        if _clear(gap, 0, i, diameter) or _clear(gap, 1, i, diameter):
            continue
        x, y = gap[0, i], gap[1, i]
        for point in range(points):  # The fine search.
            above = x, y
            x, y = _at(gap, 0, i, shape, point), _at(gap, 1, i, shape, point)
            if _cuts(above[0], above[1], x, y, diameter / 2):
                status = CRUSHED
            if x * x + y * y >= diameter * diameter:
                continue
            distance, here = math.sqrt(x * x + y * y), element * points + point
            nx, ny, force = x / distance, y / distance, contact.spring * (diameter - distance)
            if touched[here] < step - 1:
                impact = _impact_of(contact, here, step, diameter)
                owner[here] = impact
                vx = _at(move, 0, i, shape, point) - _at(move, 2, i, shape, point)
                vy = _at(move, 1, i, shape, point) - _at(move, 3, i, shape, point)
                speed = (vx * nx + vy * ny) / beam.step
                if speed > impacts[impact, 2]:
                    impacts[impact, 1], impacts[impact, 2] = here, speed
                    impacts[impact, 3] = _at(gap, 0, i, contact.slope, point)
                    impacts[impact, 4] = _at(gap, 1, i, contact.slope, point)
            touched[here] = step
            impacts[owner[here], 5] += force * beam.step
            for row, push in enumerate((-force * nx, -force * ny, force * nx, force * ny)):
                _spread(load, row, i, shape, point, push)
        if _cuts(x, y, gap[0, i + 2], gap[1, i + 2], diameter / 2):
            status = CRUSHED
    return status


@kernel
def _free_load(beam: Beam, flow: Flow, motion: Motion) -> None:
    """Set the load to that of the flow, less the beam's own stiffness and damping forces."""
    k, u, lag = beam.stiffness, motion.scratch, beam.lag
    for row in range(4):
        position, move = motion.position[row], motion.move[row]
        load, fluid = motion.load[row], flow.load[row]
        for i in range(len(u)):
            u[i] = position[i] + lag * move[i]
        for i in range(k.shape[1]):
            before = k[0, i] * u[i] + k[1, i] * u[i + 1] + k[2, i] * u[i + 2]
            after = k[4, i] * u[i + 4] + k[5, i] * u[i + 5] + k[6, i] * u[i + 6]
            load[i + PAD] = fluid[i + PAD] - (before + k[3, i] * u[i + 3] + after)


@kernel
def _advance(beam: Beam, motion: Motion, surge: float) -> None:
    """One step of Newmark's average acceleration, with the tops moved by `surge`."""
    position, move, change, lu = *motion[:3], beam.factors
    size = lu.shape[1]
    for row in range(4):
        change[row, PAD] = (0.0 if row % 2 else surge) - move[row, PAD]
        change[row, PAD + size - 2] = 0.0
    for i in range(size):
        a, b, c = lu[0, i], lu[1, i], lu[2, i]
        for row in range(4):
            known = change[row, i + 3] - a * change[row, i] - b * change[row, i + 1]
            change[row, i + 3] = known - c * change[row, i + 2]
    for back in range(size):
        i = max(size - 1 - back, 0)  # The bound lets the compiler drop checks for negative indices.
        pivot, a, b, c = lu[3, i], lu[4, i], lu[5, i], lu[6, i]
        for row in range(4):
            known = change[row, i + 3] - c * change[row, i + 6] - b * change[row, i + 5]
            change[row, i + 3] = (known - a * change[row, i + 4]) * pivot
    for row in range(4):
        for i in range(position.shape[1]):
            move[row, i] += change[row, i]
            position[row, i] += move[row, i]


@kernel
def run(
    beam: Beam, flow: Flow, contact: Contact, motion: Motion, first: int, last: int
) -> tuple[int, int]:
    """Take the steps from `first` up to `last`. Returns the step reached, and why it stopped."""
    floater = motion.floater  # The cosine and sine of its phase, and its offset.
    for step in range(first, last):
        if contact.total[0] + len(contact.touched) > len(contact.impacts):
            return step, FULL
        ramp = min((step + 1) / flow.ramp_steps, 1.0)
        ramp *= ramp * (3 - 2 * ramp)
        if step % FLOW_EVERY == 0 and not _flow_load(beam, flow, motion, ramp):
            return step, DIVERGED
        _free_load(beam, flow, motion)
        if _contact_load(beam, contact, motion, step) == CRUSHED:
            return step, CRUSHED
        floater[0], floater[1] = _turned(floater[0], floater[1], flow.floater_turn)
        offset = ramp * flow.floater_amplitude * floater[1]
        _advance(beam, motion, offset - floater[2])
        floater[2] = offset
    return last, DONE
