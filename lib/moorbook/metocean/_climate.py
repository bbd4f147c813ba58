"""What a record or a scatter diagram says of its own waves, before it becomes a `Site`."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from moorbook._arrays import Floats, Real, count, positive
from moorbook._constants import THREE_HOURS
from moorbook._errors import InputError
from moorbook.metocean._contours import environmental_contour, return_level
from moorbook.metocean._fit import FEWEST_STATES, fit_heights, fit_period
from moorbook.metocean._fit_scatter import fit_scatter
from moorbook.metocean._fit_site import TO_PEAK, Record, notes_on_length
from moorbook.metocean._joint import SeaStateModel
from moorbook.metocean._record import block_resamples, storm_peaks
from moorbook.metocean._scatter import ScatterDiagram

_HIGHEST_SEA = 25  # m. No Hs near this has been observed.
_YEARS_FOR_BLOCKS, _SHORT_BLOCKS = 8, 24  # A record of fewer years is cut finer than by the year.
_N_POINTS = 121
_LOWER_BY, _N_LOWERINGS = 0.8, 13  # Below 1 m a threshold falls by a fifth at a time, to 5 cm.


@dataclass(frozen=True, eq=False)
class WaveClimate:
    """Fits to the states as they are given, each of `duration` s and with its own kind of period.

    - `hs` is the frozen distribution of Hs in m, and `waves` its joint model with the period.
      That is None if there are too few periods.
    - `to_peak` turns the period into Tp, as for a JONSWAP spectrum. It is None for an unknown kind.
    - `states` holds Hs and the period of each state, or of each occupied class's lower corner.
    - `storms` indexes the peak of each storm above `threshold` m. A diagram has none.
    - `wind_100` is the 100-year wind in m/s, or None if there are too few winds.
    """

    hs: Any
    duration: float
    waves: SeaStateModel | None
    to_peak: float | None
    states: tuple[Floats, Floats]
    n_states: float | None
    storms: Any
    threshold: float
    wind_100: float | None
    notes: tuple[str, ...]

    def hs_level(self, return_period: ArrayLike) -> Real:
        """The Hs in m that is exceeded once in `return_period` years."""
        return return_level(self.hs, return_period, self.duration)


def wave_climate(
    record: Record | ScatterDiagram,
    model: str = "exponentiated_weibull",
    *,
    threshold: float = 10.0,
    n_storms: int = 20,
) -> WaveClimate:
    """Fit what `moorbook.files.read_site` returned, whatever it lacks, and find its storms.

    `model` is that of `fit_heights`. If the `threshold` in m leaves fewer than `n_storms`, it comes
    down a metre at a time, and below 1 m by a fifth at a time.
    """
    waves, wind_100, storms = None, None, np.empty(0, int)
    n_states: float | None
    if isinstance(record, ScatterDiagram):
        waves = fit_scatter(record, model)
        hs, duration, n_states = waves.hs, float(THREE_HOURS), record.n_states
        rows, columns = np.nonzero(record.shares)
        states = record.hs_edges[rows], record.period_edges[columns]
        notes = [record.tail_note(THREE_HOURS)]
    else:
        notes = notes_on_length(record)
        hs, duration, n_states = fit_heights(record.hs, model), record.step, len(record.hs)
        states = record.hs, record.period
        if np.sum(record.period > 0) >= FEWEST_STATES:
            waves = SeaStateModel(hs, fit_period(record.hs, record.period), duration)
        if np.sum(record.wind > 0) >= FEWEST_STATES:
            speeds = fit_heights(record.wind[record.wind > 0])  # That fit suits speeds too.
            wind_100 = float(return_level(speeds, 100, duration))
        storms, threshold = _enough_storms(record, threshold, count("n_storms", n_storms))
    if return_level(hs, 100, duration) > _HIGHEST_SEA:
        notes.append(
            "The fitted 100-year Hs is beyond any sea observed. A few storms rule the record."
        )
    to_peak = TO_PEAK.get(record.period_kind)
    return WaveClimate(
        hs, duration, waves, to_peak, states, n_states, storms, threshold, wind_100, tuple(notes)
    )


def refitted_contours(
    record: Record,
    return_periods: Sequence[float],
    model: str = "exponentiated_weibull",
    *,
    draws: int = 200,
    seed: int = 0,
) -> Floats:
    """Contours of new records, each put together from whole years drawn at random.

    The shape is (return periods, draws, 2, 121): Hs in m and the period in s, at 121 points.
    `contour_band` makes a band of them. They show the sampling uncertainty, and not the model's.
    """
    if np.sum(record.period > 0) < FEWEST_STATES:
        raise InputError(f"Contours need {FEWEST_STATES} or more sea states with a period.")
    blocks = round(record.years) if record.years >= _YEARS_FOR_BLOCKS else _SHORT_BLOCKS
    contours = []
    for drawn in block_resamples(len(record.hs), blocks, draws, seed):
        hs, period = record.hs[drawn], record.period[drawn]
        waves = SeaStateModel(fit_heights(hs, model), fit_period(hs, period), record.step)
        contours.append([environmental_contour(waves, tau, _N_POINTS) for tau in return_periods])
    return np.array(contours).swapaxes(0, 1)


def _enough_storms(record: Record, threshold: float, n_storms: int) -> tuple[Any, float]:
    whole_metres = np.arange(float(positive("threshold", threshold)), 0, -1.0)
    fractions = whole_metres[-1] * _LOWER_BY ** np.arange(1, _N_LOWERINGS + 1)
    for level in [*whole_metres, *fractions.round(2)]:
        peaks = storm_peaks(record.time, record.hs, level)
        if len(peaks) >= n_storms:
            break
    return peaks, float(level)
