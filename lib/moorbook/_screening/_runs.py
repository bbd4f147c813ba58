"""Runs of rows, and runs of one value that are too long to be chance."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from moorbook._arrays import Floats, Indices, Mask

_SAMPLE = 4000  # Values enough for a quantile that only sets a scale.
_PEERS = 50  # The runs that a level needs before their mean length says anything.
_FEWEST_PEERS = 10
_LEVELS = 10
_SHORTEST_STUCK = 8  # Rows. Even finely written values repeat a few times.
# Rows more for each row by which the mean run exceeds one. Real records reach about 15.
_STUCK_PER_REPEAT = 40


@dataclass(frozen=True)
class Runs:
    """Adjacent stretches that cover a record: the `first` row and the `length` of each."""

    first: Indices
    length: Indices

    @classmethod
    def between(cls, cuts: Mask) -> "Runs":
        """`cuts[i]` parts row i from row i + 1."""
        edges = np.concatenate([[0], np.flatnonzero(cuts) + 1, [len(cuts) + 1]])
        return cls(edges[:-1], np.diff(edges))

    @classmethod
    def of_equal(cls, values: Any) -> "Runs":
        return cls.between(values[1:] != values[:-1])

    def rows(self, chosen: Mask) -> Mask:
        """Which rows lie in the `chosen` runs."""
        if not chosen.any():
            return np.zeros(self.first[-1] + self.length[-1], dtype=bool)
        return np.repeat(chosen, self.length)


def rough_quantiles(values: Floats, levels: Any) -> Floats:
    """Quantiles of a sample of the values, taken at no fixed stride that a pattern could match."""
    if len(values) > _SAMPLE:
        golden = (np.sqrt(5) - 1) / 2
        turns = np.arange(_SAMPLE) * golden
        values = values[((turns - np.floor(turns)) * len(values)).astype(int)]
    return np.asarray(np.sort(values)[np.rint(np.multiply(levels, len(values) - 1)).astype(int)])


def usual_interval(intervals: Floats) -> float:
    """About the median of those above 0, or 0 if the time never moves."""
    moving = intervals[intervals > 0]
    return float(rough_quantiles(moving, 0.5)) if len(moving) else 0.0


def rolling(extreme: np.ufunc, values: Any, width: int) -> Any:
    """np.minimum or np.maximum over every `width` adjacent values."""
    covered = 1
    while covered < width:
        shift = min(covered, width - covered)
        values = extreme(values[:-shift], values[shift:])
        covered += shift
    return values


def stuck_runs(levels: Floats, lengths: Indices, shortest: float) -> Mask:
    """Which runs of one value last `shortest` rows or more, and far longer than is usual.

    Rounding repeats small values more than large ones, so each run is held against the other runs
    at about its own level. Runs of no length take no part.
    """
    stuck = np.zeros(len(levels), dtype=bool)
    suspects = np.flatnonzero(lengths >= max(shortest, _SHORTEST_STUCK))
    present = lengths > 0
    n_peers = np.count_nonzero(present) - 1
    if not len(suspects) or n_peers < _FEWEST_PEERS:
        return stuck
    if not present.all():
        stuck[present] = stuck_runs(levels[present], lengths[present], shortest)
        return stuck

    # The cap keeps one stuck stretch from excusing another.
    capped = np.minimum(lengths, 10 * rough_quantiles(lengths.astype(float), 0.5))
    n_levels = int(np.clip(n_peers // _PEERS, 1, _LEVELS))
    bounds = rough_quantiles(levels, np.linspace(0, 1, n_levels + 1))
    bounds[[0, -1]] = -np.inf, np.inf
    level_of = np.searchsorted(bounds, levels[suspects]) - 1
    for level in np.unique(level_of):
        peers = (levels >= bounds[level]) & (levels <= bounds[level + 1])
        here = suspects[level_of == level]
        usual = ((capped * peers).sum() - capped[here]) / max(np.count_nonzero(peers) - 1, 1)
        stuck[here] = lengths[here] >= _SHORTEST_STUCK + _STUCK_PER_REPEAT * (usual - 1)
    return stuck
