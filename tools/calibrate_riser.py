"""Print the two calibrated inputs of notebook 04, `shear_depth` and `stress_factor`.

Run it after a change to the simulator, and copy them to the notebook and data/riser/inputs.csv.
"""

import numpy as np

from moorbook.riser import Impacts, LoadCase, Riser, RiserPair, simulate


def impacts(tension_ratio: float, current: float, shear_depth: float, seed: int = 0) -> Impacts:
    pair = RiserPair(Riser.steel_pipe(900, 0.3, 0.015, tension_ratio), 15 * 0.3, 40 * 0.3)
    case = LoadCase(current, 10, profile=((0, 1), (shear_depth, 0.2)))
    return simulate(pair, case, 1200, seed=seed).impacts


def first_to_collide(tension_ratio: float) -> float:
    """The shallowest shear, in m, at which the pipes collide in 1.3 m/s."""
    low, high = 200.0, 840.0
    while high - low > 5:
        middle = (low + high) / 2
        low, high = (low, middle) if impacts(tension_ratio, 1.3, middle) else (middle, high)
    return high


if __name__ == "__main__":
    limits = first_to_collide(1.8), first_to_collide(2.2)
    shear_depth = round(sum(limits) / 2, -1)
    print(f"shear_depth {shear_depth:g}, the middle of {limits[0]:g} to {limits[1]:g} m")
    peak = np.mean([impacts(1.8, 1.7, shear_depth, seed).stress.max() for seed in range(1, 9)])
    print(f"stress_factor {120e6 / peak:.1f}, from a mean peak of {peak / 1e6:.1f} MPa")
