"""The arrays that the time loop works on.

Four rows are x and y of the first riser, then x and y of the second. Nodal arrays have two entries
for each node, between paddings of zeros.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from moorbook._arrays import Floats

Integers = NDArray[np.int64]


class Beam(NamedTuple):
    stiffness: Floats  # By diagonals.
    factors: Floats  # Of the matrix that turns a load into a change of `move`.
    lag: float  # Damping over stiffness, in steps.
    diameter: float
    step: float


class Motion(NamedTuple):
    position: Floats
    move: Floats  # Over the last step.
    load: Floats
    scratch: Floats
    floater: Floats


class Flow(NamedTuple):
    """Two strips to an element, at its Gauss points."""

    x: Floats
    y: Floats
    table: Floats  # By x, y and coefficient.
    shape: Floats
    scale: float  # Half the water's density, times a strip's diameter and length.
    current: Floats
    floater_amplitude: float
    floater_turn: float  # Radians a step.
    ramp_steps: float
    cells: Integers  # Where each strip last was in the table: either pipe's x, and y.
    coefficients: Floats  # By pipe, coefficient and strip.
    velocity: Floats
    slow: Floats  # The running mean of the velocity,
    variance: Floats  # and the running variance about it.
    phase: Floats  # The cosine and sine of each shedding force.
    force: Floats  # On the strips, over `scale`.
    load: Floats  # On the nodes.


class Contact(NamedTuple):
    """Points spaced evenly along the risers, where contact is sought."""

    shape: Floats
    slope: Floats
    spring: float  # N/m at each point.
    reach: int  # Points, and
    pause: int  # steps, within which touches are one impact.
    gap: Floats  # The second riser's position less the first's.
    touched: Integers  # The last step at which each point was in contact,
    owner: Integers  # and the impact that this belonged to.
    impacts: Floats  # First step; point, speed and x and y slopes of the fastest touch; impulse.
    total: Integers
