"""Series of sea states, from hindcasts and buoys."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from moorbook._arrays import Floats
from moorbook._errors import InputError
from moorbook.files import _quantities as quantities
from moorbook.files._clock import find_clock
from moorbook.files._dates import DAY, ORDERS
from moorbook.files._long import LongTable, long_tables
from moorbook.files._source import Paths, expand, naming

# No sea or wind reaches these, so anything above is a code for a missing value, as is a negative.
_HIGHEST = {"hs": 30.0, "period": 40.0, "wind": 90.0, "direction": 360.0}


@dataclass(frozen=True)
class Hindcast:
    """Sea states in order of `time`, each with a valid `hs` in m. Other values may be NaN.

    `period` in s is of the `period_kind` Tp, Tz, Tm, Te or unknown; '' if there is none. `wind` is
    in m/s, and directions are degrees from north that waves and wind come from. `step` is the usual
    seconds between states, and `years` the time covered, without gaps.
    """

    time: Any  # numpy datetimes.
    hs: Floats
    period: Floats
    period_kind: str
    wind: Floats
    wave_direction: Floats
    wind_direction: Floats
    step: float
    years: float
    notes: tuple[str, ...]


def read_hindcast(
    paths: Paths, column: str | int | None = None, date_order: str | None = None
) -> Hindcast:
    """Read a file, or as one record a folder, a pattern with * or a list of files.

    `column` is that of Hs and `date_order` is dmy, mdy or ymd, for files that leave them open.
    """
    if date_order not in (None, *ORDERS):
        raise InputError(f"The date order must be dmy, mdy or ymd, not {date_order!r}.")
    files, parts, notes = expand(paths), [], []
    for file in files:
        with naming(file):
            part, own = sea_states(long_tables(file), column, date_order)
        parts.append(part)
        notes += [f"{file.name}: {note}" if len(files) > 1 else note for note in own]
    return as_record(parts, notes)


def sea_states(
    tables: list[LongTable], column: str | int | None, date_order: str | None
) -> tuple[dict[str, Floats], list[str]]:
    """The rows of one file that have a valid Hs, by quantity, and notes."""
    holding = [table for table in tables if quantities.height_columns(table.header)] or tables
    if len(holding) != 1:
        sheets = ", ".join(repr(table.sheet) for table in holding)
        problem = (
            f"the sheets {sheets} each hold a table" if holding else "it has no rows of numbers"
        )
        raise InputError(f"{problem}. Give one table of times and wave heights a file.")
    header, notes = holding[0].header, list[str]()
    hs = quantities.height(header, column, notes)
    if not (clock := find_clock(header)):
        raise InputError("no column gives the time. Name one 'time', or year, month, day and hour.")
    winds = quantities.wind(header, notes)
    wanted = {"hs": hs, **quantities.periods(header, hs.column, notes)}
    wanted |= dict(zip(("wind",) if len(winds) == 1 else ("east", "north"), winds, strict=False))
    for of in ("waves", "wind"):
        if found := quantities.direction(header, of, notes):
            wanted[f"{of} direction"] = found
    numeric = [quantity.column for quantity in wanted.values()] + clock.numeric
    columns = holding[0].read(numeric, clock.text, clock.key)
    values = {"time": np.round(clock.seconds(columns, date_order) / 10) * 10}
    for name, quantity in wanted.items():
        values[name] = _screened(name, columns.numbers[quantity.column], quantity.factor)
        values[name] = (values[name] + quantity.turn) % 360 if quantity.turn else values[name]
    if "east" in values:
        east, north = values.pop("east"), values.pop("north")
        values["wind"] = np.hypot(east, north)
        values["wind direction"] = np.degrees(np.arctan2(-east, -north)) % 360
    valid, written = np.isfinite(values["hs"]), columns.numbers[hs.column]
    if len(np.unique(written[written * hs.factor > _HIGHEST["hs"]])) > 8:
        raise InputError(f"{header.label(hs.column)!r} is too high for metres. State its unit.")
    if not valid.any():
        raise InputError(f"{header.label(hs.column)!r} holds no valid wave height.")
    if not valid.all():
        codes = ", ".join(
            f"{code:g}" for code in np.unique(written[~valid & ~np.isnan(written)])[:5]
        )
        notes.append(f"Left out: {(~valid).sum():,} rows without Hs{f' ({codes})' * bool(codes)}.")
    return {name: column[valid] for name, column in values.items()}, columns.notes + notes


def as_record(parts: list[dict[str, Floats]], notes: list[str]) -> Hindcast:
    def joined(name: str) -> Floats:
        return np.concatenate([part.get(name, np.full(len(part["hs"]), np.nan)) for part in parts])

    written, heights = joined("time"), joined("hs")
    time, kept, which = np.unique(written, return_index=True, return_inverse=True)
    if len(time) < 2:
        raise InputError("A record needs sea states at two times or more.")
    if any((np.diff(part["time"]) < 0).any() for part in parts):
        notes.append("The rows were not in order of time, and were sorted.")
    if repeats := len(written) - len(time):
        differing = int((heights != heights[kept][which]).sum())
        if differing > len(written) / 4:
            raise InputError(
                f"{differing:,} rows repeat a time with another Hs. Give one site's record, with "
                "the time of day on each row."
            )
        notes.append(
            f"Left out: {repeats:,} rows that repeat a time, {differing:,} with another Hs."
        )
    counts = {kind: int(np.isfinite(joined(kind)).sum()) for kind in quantities.PERIODS}
    kind = next((k for k, n in counts.items() if n and 3 * n >= max(counts.values())), "")
    step, years = _coverage(time, notes)
    hs, period, wind = heights[kept], joined(kind)[kept], joined("wind")[kept]
    notes += _remarks(time.astype("datetime64[s]"), hs, period, kind, wind)
    directions = joined("waves direction")[kept], joined("wind direction")[kept]
    when = time.astype("datetime64[s]")
    return Hindcast(when, hs, period, kind, wind, *directions, step, years, tuple(notes))


def _screened(name: str, written: Floats, factor: float) -> Floats:
    kind = "period" if name in quantities.PERIODS else name.split()[-1]
    values = written * factor
    if kind in ("east", "north"):
        return np.where(np.abs(values) < _HIGHEST["wind"], values, np.nan)
    low = values > 0 if kind == "period" else values >= 0
    codes = [999, 9999, 99.9, 999.9] + [99] * (factor > 0.1 and kind != "direction")
    return np.where(low & (values <= _HIGHEST[kind]) & ~np.isin(written, codes), values, np.nan)


def _coverage(time: Floats, notes: list[str]) -> tuple[float, float]:
    """The usual step in seconds, and the years covered. An interval that is common is no gap."""
    intervals = np.diff(time)
    lengths, counts = np.unique(intervals, return_counts=True)
    common = lengths[counts >= min(0.2 * len(intervals), counts.max())]
    gaps = intervals > 1.1 * max(common.max(), np.median(intervals))
    step = float(lengths[counts.argmax()])
    if counts.max() < 0.6 * (~gaps).sum():
        step = float(intervals[~gaps].mean())
    if len(common) > 1 or counts.max() < 0.6 * len(intervals):
        notes.append(f"The rows are unevenly spaced. Each was taken to last {step / 3600:.3g} h.")
    if gaps.any():
        notes.append(
            f"Gaps: {gaps.sum():,}, of {(intervals[gaps] - step).sum() / DAY:.1f} days in all and "
            f"{(intervals.max() - step) / DAY:.1f} at most. They count as no time."
        )
    return step, float(intervals[~gaps].sum() + step * (gaps.sum() + 1)) / (365 * DAY)


def _remarks(time: Any, hs: Floats, period: Floats, kind: str, wind: Floats) -> list[str]:
    notes = [f"{(hs == 0).sum():,} rows have Hs = 0. They are kept, but no fit uses them."]
    notes *= bool((hs == 0).any())
    if kind == "unknown":
        notes.append("The kind of period is not stated. Name its column Tp or Tz.")
    elif kind != "Tp":
        notes.append(f"The period is {kind}, not Tp." if kind else "There is no wave period.")
    for name, values in (("period", period), ("wind", wind)):
        if 0 < (missing := np.isnan(values).sum()) < len(values):
            notes.append(f"{missing:,} rows have no {name}.")
    neighbours = np.maximum(np.roll(hs, 1), np.roll(hs, -1))
    for i in np.flatnonzero((hs > 3 * neighbours) & (hs > np.quantile(hs, 0.99)) & (hs > 3))[:3]:
        notes.append(f"Hs = {hs[i]:g} m at {time[i]} was kept, but looks like a spike. Check it.")
    return notes
