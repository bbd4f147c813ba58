"""MoorPy and MoorDyn on the Midgard lines, for the tests and the benchmark."""

import contextlib
import io
import os
import re
import time
from pathlib import Path

import moordyn
import moorpy
import numpy as np

MIDGARD = Path(__file__).parents[2] / "data/midgard/mooring.dat"


def moorpy_floater(force):
    """The 14 lines at rest on a body that is free in surge, sway and yaw, with `force` on it."""
    with contextlib.redirect_stdout(io.StringIO()):
        system = moorpy.System(file=str(MIDGARD))
        system.initialize()
        system.solveEquilibrium(tol=1e-4)
        system.addBody(0, np.zeros(6), f6Ext=[*force[:2], 0, 0, 0, force[2]], DOFs=[0, 1, 5])
        for point in system.pointList[:14]:
            point.type = 1
            system.bodyList[0].attachPoint(point.number, point.r.copy())
        system.initialize()
    return system


def write_line_5(folder, step=0.001):
    """A MoorDyn file of Midgard's line 5 alone, with the time step in s."""
    head, rest = MIDGARD.read_text().split("(m^2)  (-)\n")
    points, rest = rest.split("--------------------- LINES")
    kept = [points.splitlines()[i].split()[1:] for i in (4, 18, 32)]
    rows = "".join(f"{n} {' '.join(words)}\n" for n, words in enumerate(kept, 1))
    lines = "1 top 3 1 28.125 2 -\n2 chain 2 3 811.7 30 -\n"
    rest = re.sub(r"(?m)(^\d+ +(top|chain) .*\n)+", lines, rest)
    options = f"{step} dtM\n3e5 kBot\n3e4 cBot\n1e-4 threshIC\n1 disableOutput\n1 disableOutTime\n"
    rest = rest.replace("263    WtrDpth", f"{options}263    WtrDpth")
    path = Path(folder, "line_5.dat")
    path.write_text(f"{head}(m^2)  (-)\n{rows}--------------------- LINES{rest}")
    return path


def storm_like(times):
    """A fairlead displacement that drifts 30 m off, and orbits as in a 100-year sea."""
    fade = np.sin(np.pi / 2 * np.minimum(times / 40, 1))[:, None] ** 2
    swell = 0.42 * times
    surge = 30 + 5 * np.sin(swell) + 1.5 * np.sin(0.61 * times)
    return fade * np.c_[surge, np.sin(0.3 * times), 4.5 * np.cos(swell)]


def moordyn_tension(path, times, positions):
    """The force on the fairlead in N, and the seconds that the steps took, without start-up."""
    speeds = np.diff(positions, axis=0) / np.diff(times)[:, None]
    steps = list(zip(positions.tolist(), speeds.tolist(), times, np.diff(times), strict=False))
    with _silenced():
        system = moordyn.Create(str(path))
        moordyn.Init(system, positions[0].tolist(), [0, 0, 0])
        start = time.perf_counter()
        try:
            forces = [moordyn.Step(system, *step) for step in steps]
        except RuntimeError:  # It diverged.
            forces = np.full((len(steps), 3), np.nan)
        seconds = time.perf_counter() - start
        moordyn.Close(system)
    return np.linalg.norm(forces, axis=1), seconds


@contextlib.contextmanager
def _silenced():
    saved = {stream: os.dup(stream) for stream in (1, 2)}
    with Path(os.devnull).open("w") as nowhere:
        try:
            for stream in saved:
                os.dup2(nowhere.fileno(), stream)
            yield
        finally:
            for stream, copy in saved.items():
                os.dup2(copy, stream)
                os.close(copy)
