"""Whether a record of sea states holds the whole year."""

from typing import Any

import numpy as np

from moorbook._arrays import Floats, Mask
from moorbook._errors import InputError
from moorbook._screening._words import listed

_MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)
_DAYS = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
_SEASON = 3  # Months.
_THIN = 0.45  # Of a full month's rows. A year and a half has 0.5 in half its months, and passes.
_LACKING = 0.25


def season_notes(time: Any) -> tuple[str, ...]:
    """Name the calendar months that are missing or thin. `time` rises, at an even step."""
    cover = _cover(time)
    notes = []
    if (missing := cover == 0).any():
        notes.append(
            f"The record has no sea states in {_named(missing)}, so a fit to it does not stand "
            "for the whole year."
        )
    if (thin := (cover > 0) & (cover < _THIN)).any():
        notes.append(
            f"The record is thin in {_named(thin)}, with as little as "
            f"{100 * cover[thin].min():.2g} % of the rows of a full month. A fit gives that "
            "time of year too little weight."
        )
    return tuple(notes)


def require_seasons(time: Any) -> None:
    """Refuse a record that lacks a season's worth of months, before it feeds a fit."""
    cover = _cover(time)
    lacking = cover < _LACKING
    if lacking.sum() < _SEASON:
        return
    faults = []
    if (missing := cover == 0).any():
        faults.append(f"no sea states in {_named(missing)}")
    if (few := lacking & ~missing).any():
        faults.append(f"few sea states in {_named(few)}")
    raise InputError(
        f"The record has {', and '.join(faults)}. A fit needs all seasons, or its extremes are "
        "wrong. Give a record of whole years."
    )


def _cover(time: Any) -> Floats:
    """Rows a day in each calendar month, as a share of those in a full one: the third fullest."""
    first, last = time[[0, -1]].astype("datetime64[M]")
    months = np.arange(first, last + np.timedelta64(2, "M"))
    rows = np.diff(np.searchsorted(time, months.astype("datetime64[D]").astype(time.dtype)))
    daily = np.bincount(months[:-1].astype(int) % 12, rows, minlength=12) / _DAYS
    return np.asarray(daily / np.sort(daily[daily > 0])[-_SEASON:][0])


def _named(chosen: Mask) -> str:
    return listed([_MONTHS[month] for month in np.flatnonzero(chosen)])
