"""`make bench`: each speed ratio beside its target, with both sides timed in this run.

Every `bench_*.py` here has a `measure()` that yields (what, ours, theirs, target), with times in
seconds for equal work. Names on the command line choose among the files.
"""

import os
import runpy
import sys
from pathlib import Path

if __name__ == "__main__":
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "NUMBA_NUM_THREADS"):
        os.environ[variable] = "1"
    print(f"{'':62}{'moorbook':>11}{'peer':>11}{'ratio':>9}{'target':>8}")
    missed = False
    for path in sorted(Path(__file__).parent.glob("bench_*.py")):
        if sys.argv[1:] and path.stem.removeprefix("bench_") not in sys.argv:
            continue
        for what, ours, theirs, target in runpy.run_path(str(path))["measure"]():
            met = theirs / ours >= target
            missed |= not met
            times = f"{ours * 1e3:8.3g} ms{theirs * 1e3:8.4g} ms"
            print(f"{what:62}{times}{theirs / ours:9.1f}{target:8g}  {'met' if met else 'MISSED'}")
    sys.exit(missed)
