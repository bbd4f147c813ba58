"""Storms in a record of sea states, and how far a record can be trusted."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from moorbook._arrays import Floats, count, finite, positive, probability
from moorbook._errors import InputError


def storm_peaks(time: ArrayLike, hs: ArrayLike, threshold: float, apart: float = 48 * 3600) -> Any:
    """The index of each storm's highest state. A storm has Hs above `threshold`, and ends when
    more than `apart` seconds pass without. `time` rises, as datetimes or in seconds."""
    seconds, heights = _seconds(time), finite("hs", hs)
    above = np.flatnonzero(heights > threshold)
    storms = np.split(above, np.flatnonzero(np.diff(seconds[above]) > positive("apart", apart)) + 1)
    return np.array([storm[heights[storm].argmax()] for storm in storms if len(storm)], dtype=int)


def largest_within(time: ArrayLike, values: ArrayLike, window: float) -> Floats:
    """At each time, the largest value up to `window` seconds before or after, ignoring NaN."""
    seconds, reach = _seconds(time), positive("window", window)
    first = np.searchsorted(seconds, seconds - reach)
    last = np.searchsorted(seconds, seconds + reach, side="right")
    padded = np.append(np.asarray(values, dtype=float), np.nan)
    return np.asarray(np.fmax.reduceat(padded, np.column_stack([first, last]).ravel())[::2])


def block_resamples(n: int, blocks: int, draws: int, seed: int = 0) -> Iterator[Any]:
    """Indices of `draws` new records, each put together from `blocks` stretches of the `n` states.

    Neighbouring states are alike, so drawing single ones would make any fit look too certain.
    """
    parts = np.array_split(np.arange(count("n", n)), count("blocks", blocks, 2))
    for chosen in np.random.default_rng(seed).integers(
        blocks, size=(count("draws", draws), blocks)
    ):
        yield np.concatenate([parts[i] for i in chosen])


def contour_band(
    contour: ArrayLike, refitted: ArrayLike, level: float = 0.9
) -> tuple[Floats, Floats]:
    """The inner and outer edge of a pointwise band, from the contours of resampled records.

    Each point moves along its ray from the contour's centre, in logarithms so as to stay positive.
    """
    base, drawn = np.log(positive("contour", contour)), np.log(positive("refitted", refitted))
    centre, size = base.mean(axis=1, keepdims=True), np.ptp(base, axis=1, keepdims=True)
    ray = (base - centre) / size
    reach = ((drawn - centre) / size * ray).sum(axis=1) / (ray**2).sum(axis=0)
    tail = (1 - probability("level", level)) / 2
    inner, outer = (
        np.exp(centre + np.quantile(reach, q, axis=0) * ray * size) for q in (tail, 1 - tail)
    )
    return inner, outer


def _seconds(time: ArrayLike) -> Floats:
    given = np.asarray(time)
    seconds = finite(
        "time", given.astype("datetime64[s]").astype(int) if given.dtype.kind == "M" else given
    )
    if (np.diff(seconds) <= 0).any():
        raise InputError("time must rise from each state to the next.")
    return seconds
