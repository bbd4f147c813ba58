"""One chain in MoorPy and in moorbook, shaken alike, for the tests and the benchmark."""

import moorpy
import numpy as np

from moorbook.metocean import jonswap
from moorbook.mooring import Line, MooringSystem, Segment, linear_tension

DEPTH, SPAN, LENGTH, ELEMENTS = 263.0, 770.0, 840.0, 30
MASS, DIAMETER, STIFFNESS = 512.0, 0.2875, 2.15e9  # The chain of a Midgard line.
WEIGHT = 9.81 * (MASS - 1025 * np.pi / 4 * DIAMETER**2)
OMEGA = np.linspace(0.2, 1.4, 100)
SPECTRUM = jonswap(OMEGA, 12, 15)
RESPONSE = np.exp(-(OMEGA**2))[:, None] * [0.8, 0.6j]  # Away from the anchor and up, per m of wave.

CHAIN = Segment(LENGTH, WEIGHT, STIFFNESS, MASS, DIAMETER, 1.8, 0.025, 1.0, 0.5, divisions=ELEMENTS)
SYSTEM = MooringSystem([Line((-SPAN, 0, -DEPTH), (0, 0, -12), [CHAIN])], DEPTH)


def our_deviation():
    amplitude = np.sqrt(2 * SPECTRUM * (OMEGA[1] - OMEGA[0]))[:, None]
    return np.linalg.norm(linear_tension(SYSTEM, 0, OMEGA, amplitude * RESPONSE)) / np.sqrt(2)


def moorpy_line():
    system = moorpy.System(depth=DEPTH)
    sizes = {"d_vol": DIAMETER, "m": MASS, "w": WEIGHT, "EA": STIFFNESS}
    system.lineTypes["chain"] = sizes | {
        "name": "chain",
        "Cd": 1.8,
        "CdAx": 0.025,
        "Ca": 1,
        "CaAx": 0.5,
    }
    system.addPoint(1, np.array([-SPAN, 0, -DEPTH]))
    system.addPoint(1, np.array([0, 0, -12.0]))
    system.addLine(LENGTH, "chain", nSegs=ELEMENTS, pointA=1, pointB=2)
    system.initialize()
    return system.lineList[0]


def moorpy_deviation(line):
    """The waves are made tiny and the response huge, which leaves the water still."""
    response = 1e4 * np.insert(RESPONSE, 1, 0, axis=1)
    found = line.dynamicSolve(OMEGA, SPECTRUM / 1e8, 0, response, DEPTH, kbot=3e6, cbot=3e5)
    return found[2][-1]
