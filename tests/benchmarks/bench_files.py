"""Reading a NORA10-like text file of 27 columns, and one ten times as long.

The first row sets our time beside one second. The others set ten times the short file's cost
beside the long file's, so that a ratio of 1 is linear.
"""

import tempfile
import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd
from timing import best_of

from moorbook.files import read_hindcast

NAMES = (
    "YEAR M D H MSLP T2m RH2m RR W10 W50 W80 W100 W150 D10 D100 D150 HS TP TM DIRP DIRM "
    "HS TP DIRP HS TP DIRP"
)


def cost(path, n):
    time = pd.date_range("1940", periods=n, freq="h")
    values = np.random.default_rng(0).uniform(1, 12, (n, 23))
    table = np.column_stack([time.year, time.month, time.day, time.hour, values])
    np.savetxt(path, table, ["%d"] * 4 + ["%4.1f"] * 23, header=NAMES, comments="")
    reads = 640_000 // n  # Equal work on both sides, so that both meet the same noise.
    seconds, records = best_of(lambda: [read_hindcast(path) for _ in range(reads)])
    record = records[0]
    np.testing.assert_allclose(record.hs, values[:, 12], atol=0.051)
    tracemalloc.start()
    read_hindcast(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds / reads, peak


def measure():
    with tempfile.TemporaryDirectory() as folder:
        short, long = (cost(Path(folder, "sea.txt"), n) for n in (64_000, 640_000))
    yield "Reading 64,000 sea states, against one second", short[0], 1.0, 1
    yield "Ten times as many, against ten times the time", long[0], 10 * short[0], 0.8
    yield (
        "Ten times as many, against ten times the memory",
        long[1] / 1e6,
        10 * short[1] / 1e6,
        0.8,
        "MB",
    )
