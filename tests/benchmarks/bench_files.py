"""Reading a NORA10-like text file of 27 columns, and one ten times as long.

The first row sets our time beside one second. The others set ten times the short file's cost
beside the long file's, so that a ratio of 1 is linear.
"""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from timing import best_of, peak_of

from moorbook.files import read_hindcast

NAMES = (
    "YEAR M D H MSLP T2m RH2m RR W10 W50 W80 W100 W150 D10 D100 D150 HS TP TM DIRP DIRM "
    "HS TP DIRP HS TP DIRP"
)


def write_and_weigh(path, n):
    """Write n sea states, and give the peak memory of reading them, in MB."""
    time = pd.date_range("1940", periods=n, freq="h")
    values = np.random.default_rng(0).uniform(1, 12, (n, 23))
    table = np.column_stack([time.year, time.month, time.day, time.hour, values])
    np.savetxt(path, table, ["%d"] * 4 + ["%4.1f"] * 23, header=NAMES, comments="")
    peak, record = peak_of(lambda: read_hindcast(path))
    np.testing.assert_allclose(record.hs, values[:, 12], atol=0.051)
    return peak / 1e6


def seconds(paths):
    return best_of(lambda: [read_hindcast(path) for path in paths], 1)[0]


def measure():
    with tempfile.TemporaryDirectory() as folder:
        short, long = Path(folder, "short.txt"), Path(folder, "long.txt")
        small, large = write_and_weigh(short, 64_000), write_and_weigh(long, 640_000)
        # Equal work on both sides, taken in turn, so that both meet the same noise.
        rounds = [(seconds([short] * 10), seconds([long])) for _ in range(5)]
    ten_short, one_long = np.min(rounds, axis=0)
    yield "Reading 64,000 sea states, against one second", ten_short / 10, 1.0, 1
    yield "Ten times as many, against ten times the time", one_long, ten_short, 0.8
    yield "Ten times as many, against ten times the memory", large, 10 * small, 0.8, "MB"
