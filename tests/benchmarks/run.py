"""`make bench`: each speed ratio beside its target, with both sides timed in this run.

Every `bench_*.py` here has a `measure()` that yields (what, ours, theirs, target), with times in
seconds for equal work. A fifth item names another unit, and a target of None only reports the
ratio. Names on the command line choose among the files.
"""

import os
import runpy
import sys
from pathlib import Path


def amount(value, unit="s"):
    if unit == "s" and value < 1:
        value, unit = (value * 1e3, "ms") if value >= 1e-3 else (value * 1e6, "µs")
    return f"{value:8.{3 if value < 1000 else 5}g} {unit:2}"


if __name__ == "__main__":
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS"):
        os.environ[variable] = "1"
    print(f"{'':62}{'moorbook':>11}{'peer':>11}{'ratio':>10}{'target':>8}")
    missed = False
    for path in sorted(Path(__file__).parent.glob("bench_*.py")):
        if sys.argv[1:] and path.stem.removeprefix("bench_") not in sys.argv:
            continue
        for what, ours, theirs, target, *unit in runpy.run_path(str(path))["measure"]():
            met = theirs / ours >= (target or 0)
            missed |= not met
            verdict = f"{target:8g}  {'met' if met else 'MISSED'}" if target else ""
            both = amount(ours, *unit) + amount(theirs, *unit)
            print(f"{what:62}{both}{theirs / ours:10.2f}{verdict}", flush=True)
    sys.exit(missed)
