"""Fill values, stuck stretches, spikes, dropouts and a blown-up end in a series of tension."""

from dataclasses import dataclass

import numpy as np

from moorbook._arrays import Floats, Indices, Mask
from moorbook._screening._runs import Runs, rolling, rough_quantiles, stuck_runs, usual_interval
from moorbook._screening._words import counted, extent

_FEWEST_VALUES = 20  # Fewer do not show what is ordinary.
_CODES = (999, 999.9, 999.99, 9999, 9999.9, 9999.99, 99_999, 99_999.9, 999_999, 32_767, 32_768)
_FILLS = np.unique(np.outer(_CODES, [1, 1e3, 1e6]))  # As written in N, kN or MN.
_SINGLE_PRECISION = 1e-7
_BEYOND_ANY_LINE = 1e12  # N.
_SHORTEST_STUCK = 10.0  # Seconds: about a wave.
_JUMP_STEPS = 6  # Times the change that 19 steps in 20 stay under.
_SHEER = 0.8  # The share of its height that a spike gains in one step, and loses in one.
_GROSS = 3.0  # Times the ordinary peak.
_HIGHEST_SNAP = 30.0  # Times the ordinary peak.
_SLACK = 0.25  # Of the median tension.
_SLACK_BEFORE_SNAP = 5.0  # Seconds: half a wave.
_LONGEST_SLACK = 300.0  # Seconds: longer than a slow-drift cycle.
_QUIET = 30.0  # Seconds of ordinary tension, which show that a blow-up has not yet begun.
_LAST_ROWS = 3  # A diverging solution may swing through 0 in its very last row.


@dataclass(frozen=True)
class TensionFaults:
    """`faulty` is True in each row to leave out."""

    faulty: Mask
    notes: tuple[str, ...]


@dataclass(frozen=True)
class _Ordinary:
    """All but 2 % of the tensions are above `low`, and as many below `high`."""

    low: float
    median: float
    high: float
    change: float  # 19 in 20 changes from one value to the next are smaller.

    @classmethod
    def of(cls, tension: Floats) -> "_Ordinary | None":
        """Zeros are left out and a repeated value counts once, so that no long fault is usual."""
        possible = (tension != 0) & (np.abs(tension) < _BEYOND_ANY_LINE)
        values = tension[possible & np.append(True, tension[1:] != tension[:-1])]
        if len(values) < _FEWEST_VALUES:
            return None
        tail = max(0.02, 3 / len(values))  # Even a short series may have three bad rows.
        low, median, high = rough_quantiles(values, [tail, 0.5, 1 - tail])
        return cls(
            low, median, high, float(rough_quantiles(np.abs(np.diff(values)), 1 - 2.5 * tail))
        )

    @property
    def peak(self) -> float:
        return max(abs(self.low), abs(self.high))

    @property
    def jump(self) -> float:
        return max(_JUMP_STEPS * self.change, self.high - self.low)

    def side(self, tension: Floats) -> Indices:
        """1 well above the ordinary range, −1 well below it, and else 0."""
        margin = (self.high - self.low) / 2
        return np.subtract(tension > self.high + margin, tension < self.low - margin, dtype=np.int8)

    def slack(self, tension: Floats) -> Mask:
        if self.low < -self.high / 2:  # The mean was removed, so 0 is no slack.
            return np.zeros(len(tension), dtype=bool)
        return np.abs(tension) < max(_SLACK * self.median, self.high / 10)


def screen_tension(time: Floats, tension: Floats, rows: Indices | None = None) -> TensionFaults:
    """Find the faulty samples of a tension in N, at times in s that do not fall.

    A NaN is no fault. Notes name the file's `rows`, if they are given, beside the time.
    """

    def place(index: int) -> str:
        return f"{time[index]:g} s" if rows is None else f"{time[index]:g} s (row {rows[index]})"

    faulty, notes = np.zeros(len(time), dtype=bool), []
    sound = np.flatnonzero(~np.isnan(tension))
    if len(sound) < 2:
        return TensionFaults(faulty, ())
    step = usual_interval(np.diff(time)) or 1.0
    values = tension[sound]
    for find, fault in (
        (_fills, "is a fill value"),
        (_blow_up, "blows up at the end"),
        (_overflows, "is beyond any line's"),
        (_excursions, "spikes or drops out"),
        (_stuck, "is stuck"),
    ):
        if len(sound) and (found := find(values, step)).any():
            notes.append(
                f"Left out: {counted(found.sum(), 'row')} where the tension {fault} "
                f"({extent(values[found] / 1e3, 'kN')}), first at {place(sound[found][0])}."
            )
            faulty[sound[found]] = True
            sound, values = sound[~found], values[~found]
    if (peak := _doubtful_peak(values)) is not None:
        notes.append(
            f"Kept, but check it: the largest tension, {values[peak] / 1e3:.5g} kN at "
            f"{place(sound[peak])}, comes abruptly. It may be a snap load, or a fault."
        )
    return TensionFaults(faulty, tuple(notes))


def _fills(tension: Floats, step: float) -> Mask:
    """A logger's codes. A tension that merely passes through 999 kN is none."""
    size = np.abs(tension)
    coded = np.zeros(len(tension), dtype=bool)
    least, most = _FILLS * (1 - _SINGLE_PRECISION), _FILLS * (1 + _SINGLE_PRECISION)
    for fill in np.flatnonzero((most >= size.min()) & (least <= size.max())):
        coded |= (size > least[fill]) & (size < most[fill])
    if not coded.any():
        return coded
    sound = np.flatnonzero(~coded & (size < _BEYOND_ANY_LINE))
    if not len(sound):
        return coded
    margin = float(np.ptp(tension[sound])) / 2
    if ordinary := _Ordinary.of(tension[sound]):
        margin = min(margin, ordinary.jump)
    expected = np.interp(np.flatnonzero(coded), sound, tension[sound])
    coded[coded] = np.abs(tension[coded] - expected) > margin
    return coded


def _overflows(tension: Floats, step: float) -> Mask:
    return np.abs(tension) >= _BEYOND_ANY_LINE


def _blow_up(tension: Floats, step: float) -> Mask:
    """If the series ends far beyond its first half, all since it was last quiet."""
    found = np.zeros(len(tension), dtype=bool)
    half = len(tension) // 2
    ordinary = _Ordinary.of(tension[: max(half, 1)])
    if ordinary is None or np.abs(tension[-_LAST_ROWS:]).max() <= _GROSS * ordinary.peak:
        return found
    if np.abs(tension[-_LAST_ROWS:]).max() <= np.sort(np.abs(tension[:half]))[-_LAST_ROWS]:
        return found  # One snap load of many.
    outside = (tension < ordinary.low) | (tension > ordinary.high)
    width = int(np.clip(_QUIET / step, _LAST_ROWS + 1, len(tension) // 10))
    quiet = np.flatnonzero(~rolling(np.maximum, outside[half:], width))
    found[half + (quiet[-1] + width if len(quiet) else 0) :] = True
    return found


def _excursions(tension: Floats, step: float) -> Mask:
    """Stretches outside the ordinary range that begin and end in one step, unlike any load."""
    ordinary = _Ordinary.of(tension)
    if ordinary is None or not (sides := ordinary.side(tension)).any():
        return np.zeros(len(tension), dtype=bool)
    runs = Runs.of_equal(sides)
    side, after = sides[runs.first], runs.first + runs.length
    changes = np.pad(np.abs(np.diff(tension)), 1, constant_values=np.inf)
    edge = np.minimum(changes[runs.first], changes[after])
    height = np.maximum.reduceat(np.abs(tension - ordinary.median), runs.first)
    size = np.maximum.reduceat(np.abs(tension), runs.first)

    sheer = (edge > ordinary.jump) & (edge > _SHEER * height)
    gross = edge > max(ordinary.jump, (_GROSS - 1) * ordinary.peak)
    dead = (size == 0) & (edge > 2 * ordinary.change) & (edge > ordinary.low / 2)

    # A line that goes slack and then snaps taut does all this for real.
    slack = ordinary.slack(tension)
    slack_so_far = np.append(0, np.cumsum(slack))
    lately = np.maximum(runs.first - max(round(_SLACK_BEFORE_SNAP / step), 2), 0)
    snap = (side > 0) & (slack_so_far[runs.first] > slack_so_far[lately])
    snap &= size < _HIGHEST_SNAP * ordinary.peak
    before_snap = np.append(snap[1:], False) & slack[runs.first]
    return runs.rows((side != 0) & (sheer | gross | dead) & ~snap & ~before_snap)


def _stuck(tension: Floats, step: float) -> Mask:
    runs = Runs.of_equal(tension)
    levels = tension[runs.first]
    stuck = stuck_runs(levels, runs.length, _SHORTEST_STUCK / step)
    if stuck.any() and (ordinary := _Ordinary.of(tension)):
        # A slack line rests at one tension, but not for many waves on end.
        stuck &= ~ordinary.slack(levels) | (runs.length * step > _LONGEST_SLACK)
    return runs.rows(stuck)


def _doubtful_peak(tension: Floats) -> int | None:
    """The index of the largest tension, if it is far out and comes by a jump or at the very end."""
    ordinary = _Ordinary.of(tension) if len(tension) else None
    if ordinary is None:
        return None
    peak = int(np.argmax(tension))
    if tension[peak] <= ordinary.high + ordinary.jump:
        return None
    change = np.abs(np.diff(tension[max(peak - _LAST_ROWS, 0) : peak + _LAST_ROWS + 1])).max()
    return peak if change > ordinary.jump or peak >= len(tension) - _LAST_ROWS else None
