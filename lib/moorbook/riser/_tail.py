"""The distribution of impact stresses, continued beyond the largest that a run gave."""

import numpy as np
from numpy.typing import ArrayLike

from moorbook._arrays import Floats, positive

_FEWEST = 10  # Stresses in the tail, for a line through them to mean anything.


def stress_exceedance(stresses: ArrayLike, levels: ArrayLike) -> Floats:
    """The share of impacts that exceed each level, in the unit of `stresses`.

    The highest fifth is replaced by a straight line on Weibull paper. With fewer than 50 stresses
    nothing is extrapolated, and with none every share is 0.
    """
    sample, level = np.sort(positive("stresses", stresses).ravel()), positive("levels", levels)
    size, tail = len(sample), len(sample) // 5
    counted = np.asarray((size - np.searchsorted(sample, level, side="right")) / max(size, 1))
    if tail < _FEWEST or sample[-tail] == sample[-1]:
        return counted
    hazard = -np.log((np.arange(tail, 0, -1) - 0.5) / size)
    slope, intercept = np.polyfit(np.log(hazard), np.log(sample[-tail:]), 1)
    fitted = np.exp(-np.exp(np.minimum((np.log(level) - intercept) / slope, 700)))
    return np.where(level < sample[-tail], counted, np.minimum(fitted, tail / size))
