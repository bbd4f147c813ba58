"""Array types, and argument checks that name the argument."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from moorbook._errors import InputError

Floats = NDArray[np.float64]
Complexes = NDArray[np.complex128]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]
# Calls a function with each tuple of arguments, and gives the results in order.
Starmap = Callable[[Callable[..., Any], list[tuple[Any, ...]]], Iterable[Any]]
Real = Any  # A float for scalar arguments, an array of floats for array arguments.


def checked(name: str, values: ArrayLike, holds: Callable[[Floats], Any], must_be: str) -> Floats:
    """`values` as an array of floats, all finite and passing `holds`."""
    try:
        array = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be {must_be}, not {values!r:.60}.") from None
    good = np.isfinite(array) & holds(array)
    if not good.all():
        raise InputError(f"{name} must be {must_be}, not {array[~good].flat[0]:g}.")
    return array


def finite(name: str, values: ArrayLike) -> Floats:
    return checked(name, values, lambda _: True, "finite")


def positive(name: str, values: ArrayLike) -> Floats:
    return checked(name, values, lambda x: x > 0, "above 0")


def not_negative(name: str, values: ArrayLike) -> Floats:
    return checked(name, values, lambda x: x >= 0, "0 or above")


def probability(name: str, values: ArrayLike) -> Floats:
    return checked(name, values, lambda p: (p > 0) & (p < 1), "above 0 and below 1")


def count(name: str, value: int, least: int = 1) -> int:
    if isinstance(value, bool) or not isinstance(value, int | np.integer) or value < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {value!r}.")
    return int(value)


def between(grid: Floats, values: Floats) -> tuple[Indices, Floats]:
    """The index of the grid point below each value, and its share of the way to the next.

    A value beyond the grid counts as at its end.
    """
    place = np.interp(values, grid, np.arange(len(grid)))
    below = np.minimum(place.astype(np.intp), len(grid) - 2)
    return below, place - below


def interpolated(at: Floats, grid: Floats, table: Any) -> Any:
    """Linearly along a table's first axis, and constant beyond its ends."""
    below, share = between(grid, at)
    share = share.reshape(share.shape + (1,) * (table.ndim - 1))
    return (1 - share) * table.take(below, axis=0) + share * table.take(below + 1, axis=0)
