"""Reading and screening records of sea states, against pandas alone when it is told the format.

The rows on size set ten times the short file's cost beside the long file's, so that 1 is linear.
"""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from timing import Scaling, best_of, peak_of

from moorbook.files import read_hindcast

SHIPPED = Path(__file__).parents[2] / "data/midgard/nora10.csv.gz"
NORA10 = (
    "YEAR M D H MSLP T2m RH2m RR W10 W50 W80 W100 W150 D10 D100 D150 HS TP TM DIRP DIRM "
    "HS TP DIRP HS TP DIRP"
)
DATES = {"ISO dates": "%Y-%m-%d %H:%M", "day-first dates": "%d.%m.%Y %H:%M"}


def sea_states(n):
    """The shipped record, repeated until it has n rows."""
    shipped = pd.read_csv(SHIPPED, comment="#")
    rows = shipped.iloc[np.arange(n) % len(shipped)]
    return rows.assign(time=pd.date_range("1940", periods=n, freq="h"))


def write_nora10(path, states):
    time, others = states.time.dt, np.random.default_rng(0).uniform(1, 12, (len(states), 23))
    others[:, [12, 13, 4]] = states.iloc[:, 1:4]
    table = np.column_stack([time.year, time.month, time.day, time.hour, others])
    np.savetxt(path, table, ["%d"] * 4 + ["%4.1f"] * 23, header=NORA10, comments="")


def pandas_nora10(path):
    table = pd.read_csv(path, sep=r"\s+")
    parts = table[["YEAR", "M", "D", "H"]].set_axis(["year", "month", "day", "hour"], axis=1)
    return pd.to_datetime(parts), table.HS


def pandas_csv(path, spelling):
    table = pd.read_csv(path, parse_dates=["time"], date_format=spelling)
    return table.time, table["Hs [m]"]


def in_turn(first, second, rounds):
    """The best time of each, taken in turn so that both meet the same noise."""
    return np.min([(best_of(first, 1)[0], best_of(second, 1)[0]) for _ in range(rounds)], axis=0)


def against(path, peer):
    record, (time, hs) = read_hindcast(path), peer()
    np.testing.assert_array_equal(record.time, time)
    np.testing.assert_allclose(record.hs, hs)
    return in_turn(lambda: read_hindcast(path), peer, 15)


def measure():
    states = sea_states(64_000)
    with tempfile.TemporaryDirectory() as folder:
        short, long = Path(folder, "short.txt"), Path(folder, "long.txt")
        for name, spelling in DATES.items():
            states.to_csv(short, index=False, date_format=spelling)
            times = against(short, lambda spelling=spelling: pandas_csv(short, spelling))
            yield f"Reading 64,000 sea states with {name}, against pandas", *times, 0.5
        write_nora10(short, states)
        times = against(short, lambda: pandas_nora10(short))
        yield "The same in NORA10's 27 columns, against pandas", *times, 0.5
        # pandas shares a file of over 5 MB among the cores, but not the cleaned text that we pass.
        with pd.option_context("mode.max_threads", 1):
            times = against(short, lambda: pandas_nora10(short))
        yield "The same with pandas held to one thread", *times, None

        write_nora10(long, sea_states(640_000))
        small, large = (peak_of(lambda p=path: read_hindcast(p))[0] / 1e6 for path in (short, long))
        ten_short, one_long = in_turn(
            lambda: [read_hindcast(short) for _ in range(10)], lambda: read_hindcast(long), 3
        )
    yield Scaling("Ten times the sea states, against ten times the time", one_long, ten_short, 0.8)
    yield Scaling("The same, against ten times the memory", large, 10 * small, 0.8, "MB")
