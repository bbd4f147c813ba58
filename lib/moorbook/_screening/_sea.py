"""Fill values, stuck values and spikes in a record of sea states."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from moorbook._arrays import Floats, Mask
from moorbook._constants import DAY, HOUR
from moorbook._screening._runs import Runs, rough_quantiles, stuck_runs
from moorbook._screening._steps import EvenSteps, even_steps, intervals_of
from moorbook._screening._words import counted, extent, lapse, moment

_FEWEST_ROWS = 12  # A shorter record does not show what is usual.
_SPIKE_ROWS = 8
_ROUGHNESS = 7  # Times the change that nine steps in ten stay under. Independent draws reach 6.
_HS_OFFSET = 2.0  # m. A lake, which never has so much, takes its own 99th percentile.
_HS_MOST = 7.0  # m.
_WHOLE_STORM = 12 * HOUR  # A sea can grow from calm to its peak in this time.
_GAP_STEPS = 3
_SHORTEST_STUCK = 6 * HOUR
_LONGEST_CALM = 7 * DAY  # No weather holds one value for so long.
_FILL_EXCESS = 5  # How much more often a fill value occurs than the values next to it.
_MOST_FILLS = 5  # Values tried as fills, the most frequent first.


@dataclass(frozen=True)
class SeaStateFaults:
    """True in each row where that quantity is faulty. Drop the rows of `hs`; blank the others."""

    hs: Mask
    period: Mask
    wind: Mask
    notes: tuple[str, ...]


@dataclass(frozen=True)
class _Quantity:
    """`reach(record, levels, seconds)` is the most that nature adds to `levels` in that time."""

    name: str
    unit: str
    reach: Callable[[Floats, Floats, Any], Any]


def _hs_reach(record: Floats, levels: Floats, seconds: Any) -> Any:
    """In three hours, buoys in squalls and a hurricane change by less than Hs + 2 m, or 7 m."""
    offset = min(_HS_OFFSET, float(rough_quantiles(record, 0.99)))
    soon = np.minimum(levels + offset, _HS_MOST)
    return soon * np.clip(seconds / (3 * HOUR), 1, _WHOLE_STORM / (3 * HOUR))


_HS = _Quantity("Hs", "m", _hs_reach)
_PERIOD = _Quantity("the period", "s", lambda *_: 18.0)  # The peak hops from wind sea to swell.
_WIND = _Quantity("the wind", "m/s", lambda *_: 20.0)  # A squall passes between two rows.


def screen_sea_states(
    time: Any,
    hs: Floats,
    period: Floats | None = None,
    wind: Floats | None = None,
    steps: EvenSteps | None = None,
) -> SeaStateFaults:
    """Find the faults of each quantity, at rising and distinct datetimes.

    A NaN or a 0 is never a fault, nor a neighbour to judge by. Give the `steps` of `time` if
    they are at hand.
    """
    faults = {quantity: np.zeros(len(time), dtype=bool) for quantity in (_HS, _PERIOD, _WIND)}
    notes: list[str] = []
    if len(time) >= _FEWEST_ROWS:
        steps = steps or even_steps(time)
        counts = np.zeros(len(time), dtype=bool)
        counts[steps.kept] = True
        for quantity, values in ((_HS, hs), (_PERIOD, period), (_WIND, wind)):
            if values is not None:
                series = _Series(quantity, time, values, counts, steps.step)
                faults[quantity] = _screen(series, notes)
    return SeaStateFaults(faults[_HS], faults[_PERIOD], faults[_WIND], tuple(notes))


class _Series:
    """Rows of one quantity. Those that `count` stand for a `step` each, the rest for nothing."""

    def __init__(
        self, quantity: _Quantity, time: Any, values: Floats, counts: Mask, step: float
    ) -> None:
        self.quantity, self.step = quantity, step
        self.time, self.values, self.counts = time, values, counts

    def only(self, kept: Mask) -> "_Series":
        if kept.all():
            return self
        time, values, counts = self.time[kept], self.values[kept], self.counts[kept]
        return _Series(self.quantity, time, values, counts, self.step)

    @cached_property
    def runs(self) -> Runs:
        return Runs.of_equal(self.values)

    @cached_property
    def intervals(self) -> Floats:
        return intervals_of(self.time)

    @cached_property
    def changes(self) -> Floats:
        return np.abs(np.diff(self.values))

    @cached_property
    def gaps(self) -> Mask:
        return self.intervals > _GAP_STEPS * self.step

    @cached_property
    def reach(self) -> Any:
        lower = np.minimum(self.values[:-1], self.values[1:])
        return self.quantity.reach(self.values, lower, self.intervals)

    @cached_property
    def allowed(self) -> Floats:
        """The change above which two rows are parted by a jump: more if the record is rough."""
        usual = _ROUGHNESS * rough_quantiles(self.changes, 0.9)
        return np.broadcast_to(np.maximum(self.reach, usual), self.changes.shape)

    @cached_property
    def jumps(self) -> Mask:
        return (self.changes > self.allowed) & ~self.gaps


def _screen(series: _Series, notes: list[str]) -> Mask:
    given = series.values > 0
    sound, series = given.copy(), series.only(given)
    for find, fault in ((_fills, "a fill value"), (_stuck, "stuck"), (_spikes, "a spike")):
        if len(series.values) < _FEWEST_ROWS:
            return given & ~sound
        if (found := find(series)).any():
            notes.append(
                f"Left out: {series.quantity.name} in {counted(found.sum(), 'row')} where it is "
                f"{fault} ({extent(series.values[found], series.quantity.unit)}), first at "
                f"{moment(series.time[np.argmax(found)])}."
            )
            sound[sound] = ~found
            series = series.only(~found)
    notes += _doubts(series)
    return given & ~sound


def _fills(series: _Series) -> Mask:
    """Values that are mostly reached by a leap, and are far commoner than those next to them."""
    values = series.values
    found = np.zeros(len(values), dtype=bool)
    leaps = np.flatnonzero(series.changes > series.reach / 2)
    ends, n_leaps = np.unique(values[np.concatenate([leaps, leaps + 1])], return_counts=True)
    for suspect in np.argsort(-n_leaps)[:_MOST_FILLS]:
        if n_leaps[suspect] < _FILL_EXCESS:
            break
        rows = values == ends[suspect]
        if n_leaps[suspect] <= np.count_nonzero(rows[1:] != rows[:-1]) / 2:
            continue
        levels, n_runs = np.unique(values[series.runs.first], return_counts=True)
        at = int(np.searchsorted(levels, ends[suspect]))
        beside = np.concatenate([n_runs[max(at - 2, 0) : at], n_runs[at + 1 : at + 3]])
        # One more than is seen beside it, since rare values coincide by chance.
        if len(levels) >= _FEWEST_ROWS and n_runs[at] >= _FILL_EXCESS * (beside.max() + 1):
            found |= rows
    return found


def _stuck(series: _Series) -> Mask:
    runs = series.runs
    levels, lengths = series.values[runs.first], runs.length
    if not series.counts.all():
        lengths = np.add.reduceat(series.counts, runs.first, dtype=np.intp)
    stuck = stuck_runs(levels, lengths, _SHORTEST_STUCK / series.step)
    if stuck.any():  # A calm, or ice, holds a record at its least value for any time.
        stuck &= levels > levels.min()
    return runs.rows(stuck)


def _spikes(series: _Series) -> Mask:
    """A few rows between two jumps, or a jump and a gap, that stand far above their setting."""
    values, jumps = series.values, series.jumps
    found = np.zeros(len(values), dtype=bool)
    if not jumps.any():
        return found
    pieces = Runs.between(jumps | series.gaps)
    limit = np.pad(np.where(jumps, series.allowed, np.inf), 1, constant_values=np.inf)
    limit = np.minimum(limit[pieces.first], limit[pieces.first + pieces.length])
    brief = pieces.rows((pieces.length <= _SPIKE_ROWS) & np.isfinite(limit))
    if brief.all():
        return found
    # The setting skips every brief piece, so that a row between two dropouts is no spike.
    rows = np.flatnonzero(brief)
    setting = np.interp(rows, np.flatnonzero(~brief), values[~brief])
    reach = series.quantity.reach(values, setting, series.step)
    found[rows] = values[rows] - setting > np.maximum(np.repeat(limit, pieces.length)[rows], reach)
    return found


def _doubts(series: _Series) -> list[str]:
    """Notes on what looks wrong, but cannot be pinned on certain rows."""
    name, unit, values = series.quantity.name, series.quantity.unit, series.values
    if len(values) < _FEWEST_ROWS:
        return []
    if series.jumps.any():
        at = int(np.argmax(series.changes * series.jumps))
        return [
            f"Kept, but check it: {name} makes {counted(series.jumps.sum(), 'jump')} that weather "
            f"hardly does, the largest from {values[at]:.4g} to {values[at + 1]:.4g} {unit} at "
            f"{moment(series.time[at + 1])}."
        ]
    span = series.counts.sum() * series.step
    if len(series.runs.first) == 1 and span >= _LONGEST_CALM:
        return [f"Kept, but check it: {name} is {values[0]:.4g} {unit} for all {lapse(span)}."]
    return []
