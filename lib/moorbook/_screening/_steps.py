"""The time that each row stands for, and the time that no row does."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from moorbook._arrays import Floats, Indices, Mask
from moorbook._constants import DAY, MINUTE, YEAR
from moorbook._errors import InputError
from moorbook._screening._runs import rolling, rough_quantiles, usual_interval
from moorbook._screening._words import counted, lapse, moment

_SAME_STEP = 1.25  # Intervals within this ratio differ by a clock's jitter only.
_STEADY_ROWS = 6  # Lost rows seldom make so many intervals alike by chance.
_LOSSY_ROWS = 32  # Of so many intervals, one has lost no row.
_LEAST_SHARE = 0.05  # Of the time. A coarser step that holds for less counts as gaps.
_LONGEST_STEP = DAY  # Sparser rows are gaps, unless the whole record is so.
_CROWDED = 0.7  # Of a step: under any jitter, and over 20 minutes among 30.

_GAP_STEPS = 4  # In a tension series. A solver's step varies by less from row to row.
_SHORTEST_GAP = 3.0  # Seconds. A shorter hole cannot hide a wave.
_SHORT_STRETCH = 60.0  # Seconds. Between shorter stretches the joins are a real part of the count.


@dataclass(frozen=True)
class EvenSteps:
    """The indices of the rows `kept`, each of which stands for `step` seconds."""

    kept: Indices
    step: float
    notes: tuple[str, ...]

    @property
    def years(self) -> float:
        return len(self.kept) * self.step / YEAR


@dataclass(frozen=True)
class Coverage:
    """The `duration` in s that the samples of a series cover."""

    duration: float
    notes: tuple[str, ...]


def even_steps(time: Any, hs: Floats | None = None) -> EvenSteps:
    """Thin the stretches that were logged more often, so that all rows weigh the same.

    `time` holds rising, distinct datetimes. With `hs`, the count starts from the highest state,
    which is thereby kept.
    """
    if len(time) < 2:
        raise InputError("A record needs sea states at two times or more.")
    intervals = intervals_of(time)
    if intervals.min() == intervals.max():
        return EvenSteps(np.arange(len(time)), float(intervals[0]), ())
    step = _step(intervals)
    gaps = _gaps(intervals, step)
    kept = _thinned(intervals, gaps, step, 0 if hs is None else int(np.argmax(hs)))

    notes = []
    if not kept.all():
        finer = np.median(intervals[~kept[1:] | ~kept[:-1]])
        notes.append(
            f"The step changes: from {moment(time[np.argmin(kept)])} there are rows about "
            f"{lapse(finer)} apart. So that each row counts for the same time, {kept.sum():,} of "
            f"the {len(time):,} rows were kept, at a step of {lapse(step)}."
        )
    elif np.mean((np.abs(intervals - step) > step / 4) & ~gaps) > _LEAST_SHARE:
        notes.append(f"The rows are unevenly spaced. Each was taken to last {lapse(step)}.")
    if gaps.any():
        longest = np.argmax(np.where(gaps, intervals, 0))
        notes.append(
            f"The record has {counted(gaps.sum(), 'gap')}, of "
            f"{lapse((intervals[gaps] - step).sum())} in all. The longest is "
            f"{lapse(intervals[longest] - step)}, after {moment(time[longest])}. "
            "Gaps count as no time."
        )
    return EvenSteps(np.flatnonzero(kept), step, tuple(notes))


def covered_time(time: Floats) -> Coverage:
    """How long a series with these times in s lasts without its gaps. Times may repeat.

    Count cycles straight across the gaps. The tension did pass from one side's value to the
    other's, so a join adds no damage that did not occur, and cutting there would lose slow cycles.
    """
    intervals = np.diff(time)
    if not (step := usual_interval(intervals)):
        return Coverage(0.0, ())
    gaps = intervals > max(_GAP_STEPS * step, _SHORTEST_GAP)
    span, lost = float(time[-1] - time[0]), float(intervals[gaps].sum())
    if not gaps.any():
        return Coverage(span, ())
    notes = [
        f"The record has {counted(gaps.sum(), 'gap')}, of {lost:,.0f} s in all, the first after "
        f"{time[np.argmax(gaps)]:g} s. Gaps count as no time, so it lasts {span - lost:,.0f} s."
    ]
    stretch = (span - lost) / (gaps.sum() + 1)
    if stretch < _SHORT_STRETCH:
        notes.append(
            f"The stretches between gaps last only {stretch:.3g} s on average, so a rate of load "
            "cycles from them is rough."
        )
    return Coverage(span - lost, tuple(notes))


def intervals_of(time: Any) -> Floats:
    """Seconds from each datetime to the next."""
    unit, multiple = np.datetime_data(time.dtype)
    tick = np.timedelta64(multiple, unit) / np.timedelta64(1, "s")  # type: ignore[call-overload]
    return np.asarray(np.diff(time.view(np.int64)) * tick, dtype=float)


def _step(intervals: Floats) -> float:
    """The coarsest step that holds for a fair share of the time, or else the commonest."""
    # Means of two intervals, since some buoys report in pairs, 10 and then 50 minutes apart.
    paired = (intervals[:-1] + intervals[1:]) / 2
    local = _local_steps(intervals, paired)
    time = np.where(intervals <= _LONGEST_STEP * _SAME_STEP, intervals, 0)
    wanted = _LEAST_SHARE * time.sum()
    for rough in np.unique(_candidates(local, time))[::-1]:
        if 0 < rough <= _LONGEST_STEP * _SAME_STEP and time[local >= rough].sum() >= wanted:
            return _centre(paired, rough) or _centre(intervals, rough) or float(rough)
    sample = rough_quantiles(intervals, np.linspace(0, 1, min(len(intervals), 500)))
    alike = np.searchsorted(sample, sample * _SAME_STEP, "right") - np.searchsorted(sample, sample)
    return _centre(intervals, sample[np.argmax(alike)])


def _local_steps(intervals: Floats, paired: Floats) -> Floats:
    """The step at which the logger ran from each interval on, or 0 where that does not show."""
    local = np.zeros(len(intervals))
    least, most = (rolling(extreme, paired, _STEADY_ROWS) for extreme in (np.minimum, np.maximum))
    local[: len(least)] = np.where(most <= _SAME_STEP * least, least, 0)
    shortest = rolling(np.minimum, intervals, _LOSSY_ROWS)  # A lost row only lengthens an interval.
    local[: len(shortest)] = np.maximum(local[: len(shortest)], shortest)
    return local


def _candidates(local: Floats, time: Floats) -> Floats:
    """The local steps at evenly spread moments. Any that holds for long enough is among them."""
    elapsed = np.cumsum(time)
    return local[np.searchsorted(elapsed, np.linspace(0, elapsed[-1], 200))]


def _centre(intervals: Floats, rough: float) -> float:
    """The middle of the cluster of intervals round `rough`, or 0 if there is none."""
    for _ in range(2):  # Jitter puts `rough` at the cluster's edge, so the first window is askew.
        near = intervals[(intervals >= rough / _SAME_STEP) & (intervals <= rough * _SAME_STEP)]
        if not len(near):
            return 0.0
        rough = float(rough_quantiles(near, 0.5))
    if rough > 5 * MINUTE and np.mean(near == rough) < 0.5:
        return float(round(rough / MINUTE) * MINUTE)
    return rough


def _thinned(intervals: Floats, gaps: Mask, step: float, anchor: int) -> Mask:
    """Keep a row whenever the time that the rows stand for adds up to another step."""
    # A row stands for half of each interval beside it. A gap or an end tells nothing, so the next
    # interval but one on the other side takes its place.
    padded, unknown = np.pad(intervals, 2, mode="edge"), np.pad(gaps, 1, constant_values=True)
    before = np.where(unknown[:-1], padded[3:], padded[1:-2])
    after = np.where(unknown[1:], padded[:-3], padded[2:-1])
    stands_for = np.minimum((before + after) / 2, step)
    crowded = stands_for < _CROWDED * step
    if not crowded.any():
        return np.ones(len(stands_for), dtype=bool)
    near_crowd = rolling(np.maximum, np.pad(crowded, 1), 3)
    elapsed = np.concatenate([[0], np.cumsum(np.where(near_crowd, stands_for, step))])
    whole_steps = np.floor((elapsed - elapsed[anchor + 1]) / step + 1e-6)  # Against round-off.
    return np.asarray(np.diff(whole_steps) > 0)


def _gaps(intervals: Floats, step: float) -> Mask:
    """Intervals that lack a row, and that no short neighbour makes up for."""
    padded = np.concatenate([[step], intervals, [step]])
    neighbour = np.minimum(padded[:-2], padded[2:])
    return np.asarray((intervals > 1.5 * step) & (intervals + neighbour > 2.5 * step))
