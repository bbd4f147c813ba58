"""Where collisions start: the cut-off current, and the design that keeps the risers clear."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize

from moorbook._arrays import Floats, Real, not_negative, positive
from moorbook._errors import InputError
from moorbook.riser._climate import Climate
from moorbook.riser._results import Impacts

ImpactsIn = Callable[[float, float], Impacts]  # Of a current in m/s and an amplitude in m.
Each = Callable[[Callable[..., Any], Iterable[Any]], Iterable[Any]]  # As the built-in map.

_CURRENT_RESOLUTION = 0.02  # m/s
_AMPLITUDES = 400  # Steps of an integral over the floater's amplitude,
_NEGLIGIBLE = 1e-12  # which ends where this share of the states is left.


@dataclass(frozen=True, eq=False)
class CutOff:
    """For each floater amplitude in m, the surface current in m/s up to which nothing collides.

    No current above `strongest` was tried, so a level equal to it means that none was found.
    """

    amplitudes: Floats
    currents: Floats
    strongest: float

    def at(self, amplitude: ArrayLike) -> Real:
        """Linear between the amplitudes, and level beyond them."""
        return np.interp(np.asarray(amplitude, dtype=float), self.amplitudes, self.currents)

    def storms_a_year(self, climate: Climate) -> float:
        """How many states a year have a current above the cut-off."""
        return float(self._storms(climate, 0.0)[1].sum())

    def governing_case(self, climate: Climate, storms_a_year: float) -> tuple[float, float]:
        """The current and amplitude in which a design must stay clear to collide this seldom.

        The cut-off is raised, keeping its shape, until it is passed `storms_a_year` times. The
        point on it that is passed most often comes back.
        """
        if positive("storms_a_year", storms_a_year) >= climate.states_a_year / 2:
            raise InputError(f"storms_a_year must be under {climate.states_a_year / 2:g}.")
        farthest = climate.current_once_in(10 / storms_a_year) + self.strongest
        rise = optimize.brentq(
            lambda rise: self._storms(climate, rise)[1].sum() - storms_a_year, -farthest, farthest
        )
        amplitudes, storms = self._storms(climate, rise)
        amplitude = float(amplitudes[storms.argmax()])
        return float(self.at(amplitude) + rise), amplitude

    def _storms(self, climate: Climate, rise: float) -> tuple[Floats, Floats]:
        edges = np.linspace(0, climate.amplitude.isf(_NEGLIGIBLE), _AMPLITUDES + 1)
        middles = (edges[1:] + edges[:-1]) / 2
        shares = -np.diff(climate.amplitude.sf(edges)) * climate.current.sf(self.at(middles) + rise)
        return middles, climate.states_a_year * shares


def cut_off_levels(
    impacts_in: ImpactsIn, amplitudes: ArrayLike, strongest: float, each: Each = map
) -> CutOff:
    """Find by bisection, to 0.02 m/s, the current at which collisions start at each amplitude.

    `impacts_in(current, amplitude)` simulates a load case, in m/s and m. One floater period is
    enough. `each` may be a parallel `map`.
    """
    sizes = not_negative("amplitudes", amplitudes)
    if sizes.ndim != 1 or len(sizes) < 2 or (np.diff(sizes) <= 0).any():
        raise InputError("amplitudes must hold two or more amplitudes, in rising order.")
    top = float(positive("strongest", strongest))

    def last_calm_current(amplitude: float) -> float:
        def collides(current: float) -> bool:
            return len(impacts_in(current, amplitude)) > 0

        return bisected(collides, 0.0, top, _CURRENT_RESOLUTION)[0] if collides(top) else top

    return CutOff(sizes, np.array(list(each(last_calm_current, sizes.tolist()))), top)


def least_to_clear(
    impacts_with: Callable[[float], Impacts], low: float, high: float, resolution: float
) -> float:
    """The least value of a design variable, such as spacing or tension, that gives no impact.

    `impacts_with(value)` simulates the design in `CutOff.governing_case`. The search is from `low`
    to `high`, and errs on the safe side by up to `resolution`. It gives NaN if `high` collides.
    """
    positive("resolution", resolution)
    if high < low:
        raise InputError(f"high ({high:g}) must not be below low ({low:g}).")

    def is_clear(value: float) -> bool:
        return len(impacts_with(value)) == 0

    if is_clear(low):
        return low
    return bisected(is_clear, low, high, resolution)[1] if is_clear(high) else math.nan


def bisected(
    holds: Callable[[float], bool], low: float, high: float, resolution: float
) -> tuple[float, float]:
    """Two close values, of which `holds` is true of the higher only."""
    while high - low > resolution:
        middle = (low + high) / 2
        low, high = (low, middle) if holds(middle) else (middle, high)
    return low, high
