"""Time series of line tension, as simulators and basins export them."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from moorbook._arrays import Floats, not_negative
from moorbook._errors import InputError
from moorbook.files._clock import find_clock
from moorbook.files._header import Header
from moorbook.files._long import LongTable, long_tables
from moorbook.files._numbers import is_missing, is_number, readings
from moorbook.files._source import FilePath, naming
from moorbook.files._units import NEWTONS, force_units, unit_named

_SECONDS = {"": 1, "s": 1, "sec": 1, "seconds": 1, "ms": 1e-3, "min": 60, "h": 3600, "hours": 3600}


@dataclass(frozen=True)
class TensionSeries:
    """One `channel` of a file: `time` in s and `tension` in N."""

    time: Floats
    tension: Floats
    channel: str
    notes: tuple[str, ...]

    @property
    def duration(self) -> float:
        return float(self.time[-1] - self.time[0])


def read_series(
    path: FilePath, channel: str | int | None = None, start_up: float = 0.0, unit: str | None = None
) -> TensionSeries:
    """Read one channel, by name or position from 1, without its first `start_up` seconds.

    `channel` is needed only if several hold forces, and `unit` only if the file states none.
    """
    skipped = float(not_negative("start_up", start_up))
    with naming(path):
        table = series_table(long_tables(path))
        column = _channel(table.header, channel)
        name, newtons = table.header.label(column), force_unit(table.header, column, unit)
        if not newtons:
            stated = table.header.units[column]
            raise InputError(
                f"{name!r} is in {stated}, not in N, kN or MN."
                if stated
                else f"{name!r} has no unit. State N, kN or MN in the header, or give the unit."
            )
        time, values, notes = read_channels(table, [column])
        late = time >= time[0] + skipped
        if (good := late & np.isfinite(values[column])).sum() < 3:
            span = time[-1] - time[0]
            raise InputError(f"{name!r} has no values after {skipped:g} s. It lasts {span:g} s.")
        if lost := late.sum() - good.sum():
            notes.append(f"Left out: {lost:,} rows without a value of {name!r}.")
        if (tension := values[column][good] * newtons).max() <= 0:
            raise InputError(f"{name!r} is never above 0, so it is no tension.")
        return TensionSeries(time[good], tension, name, tuple(notes))


def series_table(tables: list[LongTable]) -> LongTable:
    found = [table for table in tables if is_series(table.header)]
    if len(found) > 1:
        raise InputError("several sheets hold time series. Give each its own file.")
    if not found:
        raise InputError("this is no time series. Give it a first column 'time [s]' that rises.")
    return found[0]


def is_series(header: Header) -> bool:
    """Whether a column of time moves in steps of seconds. Row numbers are no time."""
    if (column := _time_column(header)) is None:
        return False
    cells = [row.cell(column) for row in header.sample]
    if _is_stamped(header, column):
        seconds = [re.search(r":\d\d:(\d\d[.,\d]*)", cell) for cell in cells]
        return len({match[1] for match in seconds if match}) > 5
    steps = np.abs(np.diff([min(readings(cell).values()) for cell in cells if is_number(cell)]))
    steps *= _SECONDS.get(header.units[column].casefold(), 1)
    if len(steps) < 5 or np.mean((steps > 0) & (steps <= 10)) < 0.45 or np.median(steps) > 10:
        return False
    even = np.ptp(np.quantile(steps, [0.1, 0.9])) < 0.2 * np.median(steps)
    return bool(header.names[column] or (even and np.median(steps) % 1 and len(steps) > 15))


def channels(header: Header) -> list[int]:
    """The columns of numbers, apart from the time."""

    def numeric(column: int) -> bool:
        cells = [row.cell(column) for row in header.sample if not is_missing(row.cell(column))]
        return 2 * sum(map(is_number, cells[:20])) > len(cells[:20])

    unnamed = not any(header.names)
    every = [i for i, name in enumerate(header.names) if name or unnamed]
    return [i for i in every if i != _time_column(header) and numeric(i)]


def force_unit(header: Header, column: int, given: str | None) -> float | None:
    """Newtons for each of the column's units, or None if it holds no force or does not say."""
    stated = force_units(f"[{header.units[column]}]") or force_units(header.names[column])
    asked = {unit_named(given)} if given and (stated or not header.units[column]) else set()
    if len(stated | asked) > 1:
        raise InputError(f"the file says {stated.pop()}, but {given} was given. Remove one.")
    return NEWTONS[(stated | asked).pop()] if stated | asked else None


def read_channels(
    table: LongTable, wanted: list[int]
) -> tuple[Floats, dict[int, Floats], list[str]]:
    """Rising times in s, the values of each column at them, and notes."""
    header, key = table.header, _time_column(table.header) or 0
    clock = find_clock(header) if _is_stamped(header, key) else None
    columns = table.read(wanted + [key] * (not clock), clock.text if clock else [], key)
    if not clock and (unit := header.units[key].casefold()) not in _SECONDS:
        raise InputError(f"the time is in {unit!r}. Convert it to seconds.")
    written = clock.seconds(columns, None) if clock else columns.numbers[key] * _SECONDS[unit]
    time, kept = np.unique(written, return_index=True)
    back = np.flatnonzero(np.diff(written) < 0)
    if len(back) and (np.diff(written) > 0).any() and len(time) < len(written):
        raise InputError(
            f"the time starts again in row {columns.rows[back[0] + 1]}. Split the file."
        )
    notes = columns.notes + ["The rows were sorted by time."] * bool(len(back))
    if repeats := len(written) - len(time):
        notes.append(f"{repeats:,} rows repeat a time. They were kept, in the file's order.")
        kept = np.argsort(written, kind="stable")
    if len(time) > 2 and (longest := np.diff(time).max()) > max(20 * np.median(np.diff(time)), 5):
        notes.append(f"The record has a gap of {longest:g} s.")
    finite = {i: np.where(np.isfinite(v), v, np.nan) for i, v in columns.numbers.items()}
    return written[kept], {i: finite[i][kept] for i in wanted}, notes


def file_notes(path: Path, series: TensionSeries) -> list[str]:
    return [f"{path.name}: {note}" for note in series.notes]


def _is_stamped(header: Header, column: int) -> bool:
    """Whether the time is a date and time of day, and no count of seconds."""
    return sum(is_number(row.cell(column)) for row in header.sample[:20]) < 3


def _time_column(header: Header) -> int | None:
    named = header.matching(r"(simulation |elapsed )?(time|tid|t|zeit)( s)?|(date ?)?time(stamp)?")
    return named[0] if named else None if any(header.names) else 0


def _channel(header: Header, wanted: str | int | None) -> int:
    if wanted is not None:
        return header.named(wanted)
    every = channels(header)
    found = [i for i in every if force_unit(header, i, None)] or every
    if len(found) != 1:
        listed = ", ".join(repr(header.label(i)) for i in found[:16]) + ", …" * (len(found) > 16)
        raise InputError(
            f"the tension could be any of {listed}. Name its channel: with --column, with "
            "column_100 and column_10000, or in the list of records."
            if found
            else "no column holds numbers beside the time."
        )
    return found[0]
