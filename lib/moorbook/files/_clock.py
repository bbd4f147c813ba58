"""Which columns of a table give the date and time, and the instants that they spell."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from moorbook._arrays import Floats
from moorbook._errors import InputError
from moorbook.files._dates import DAY, STAMP, day_number, seconds_since_1970, time_of_day
from moorbook.files._header import Header
from moorbook.files._long import Columns
from moorbook.files._numbers import is_number, readings

_PARTS = {
    "year": r"y|yy|yyyy|yr|year|år|aar",
    "month": r"m|mm|mo|mon|month|mnd|måned",
    "day": r"d|dd|dy|day|dag",
    "hour": r"h|hh|hr|hour|hours|time|tid|kl|klokke|klokkeslett|hh ?mm|utc",
    "minute": r"m|mm|mn|min|minute|minutes",
}
_STAMP_NAME = r".*\b(time|date|dato|datum|tid|datetime|timestamp|tidspunkt|yyyymmdd\w*)\b.*"
_SINCE = re.compile(r"(second|minute|hour|day)s since (.*)")


@dataclass(frozen=True)
class Clock:
    """`numeric` are the columns of year, month and day, or of a count of time. `text` are those of
    a written date, and then of the time of day."""

    header: Header
    numeric: list[int]
    text: list[int]

    @property
    def key(self) -> int:
        return (self.numeric + self.text)[0]

    def seconds(self, columns: Columns, order: str | None) -> Floats:
        """Since 1970, for each row."""
        texts = [columns.texts[i] for i in self.text]
        numbers = [columns.numbers[i] for i in self.numeric]
        if len(numbers) == 3:
            dates = np.array(numbers)
            new = np.diff(dates, prepend=np.nan).any(axis=0)
            days = np.array([day_number(*date) for date in dates.T[new].tolist()])
            seconds = DAY * days[np.cumsum(new) - 1]
            if dates[0].max() < 100:
                columns.notes.append("Two-digit years were taken as 1940 to 2039.")
        elif numbers:
            seconds = self._counted(numbers[0], columns.notes)
        else:
            stated = re.sub(r"[^dmy]|(.)(?=\1)", "", self._pattern())
            seconds = seconds_since_1970(texts.pop(0), order or stated or None, columns.notes)
        for cells, unit in zip(texts, (3600, 60), strict=False):
            known = {cell: _part_of_day(cell.strip(), unit) for cell in set(cells)}
            seconds = seconds + np.array([known[cell] for cell in cells])
        if len(bad := np.flatnonzero(np.isnan(seconds))):
            cells = [f"{n[bad[0]]:.12g}" for n in numbers] + [
                columns.texts[i][bad[0]] for i in self.text
            ]
            raise InputError(f"row {columns.rows[bad[0]]}: {' '.join(cells)!r:.60} is no time.")
        return np.asarray(seconds)

    def _pattern(self) -> str:
        """A spelling such as dd/mm/yyyy, if the header states one."""
        written = f"{self.header.cells[self.key]} {self.header.units[self.key]}".casefold()
        match = re.search(r"(dd\W?mm\W?y{2,4}|mm\W?dd\W?y{2,4}|y{2,4}\W?mm\W?dd)", written)
        return match[0] if match else ""

    def _counted(self, count: Floats, notes: list[str]) -> Floats:
        written = f"{self.header.units[self.key]} {self.header.cells[self.key]}".casefold()
        if since := _SINCE.search(self.header.units[self.key].casefold()):
            unit = {"second": 1, "minute": 60, "hour": 3600, "day": DAY}[since[1]]
            return np.asarray(seconds_since_1970([since[2]], "ymd", notes) + unit * count)
        middle = np.nanmedian(count)
        if 10_000 < middle < 80_000 and not re.search(r"\b(s|sec|h|hours?)\b", written):
            notes.append("The times were taken as a spreadsheet's day numbers.")
            return np.asarray((count - 25569) * DAY)
        if 1e8 < abs(middle) < 4e9:
            notes.append("The times were taken as seconds since 1970.")
            return count
        raise InputError(
            f"{self.header.label(self.key)!r} holds no dates. Give dates, or a unit such as "
            "'time (hours since 2000-01-01)'."
        )


def find_clock(header: Header) -> Clock | None:
    def first(part: str, used: list[int]) -> list[int]:
        return [i for i in header.matching(_PARTS[part]) if i not in used][:1]

    def mostly(column: int, holds: Callable[[str], object]) -> bool:
        cells = [row.cell(column) for row in header.sample[:50]]
        return sum(bool(holds(cell)) for cell in cells) > len(cells) / 2

    date: list[int] = []
    for part in ("year", "month", "day"):
        date += [i for i in first(part, date) if mostly(i, is_number)]
    every, named = range(len(header.names)), header.matching(_STAMP_NAME)
    stamps = [
        i for i in header.matching("valid time") + named + list(every) if mostly(i, _is_stamp)
    ]
    stamps = [i for i in stamps if i in named or not mostly(i, is_number)]
    if stamps and (len(date) < 3 or mostly(stamps[0], _has_clock)):
        if mostly(stamps[0], _has_clock):
            return Clock(header, [], stamps[:1])
        clocks = [i for i in every if mostly(i, re.compile(r"\d\d?:\d\d").match)]
        hour = first("hour", stamps[:1]) or clocks[:1]
        return Clock(header, [], stamps[:1] + hour + first("minute", []) * bool(hour))
    if len(date) == 3:
        hour = first("hour", date)
        return Clock(header, date, hour + first("minute", date) * bool(hour))
    counts = [i for i in named if mostly(i, is_number)]
    return Clock(header, counts[:1], []) if counts else None


def _is_stamp(cell: str) -> bool:
    match = STAMP.match(cell)
    compact = re.match(r"(1[89]|2[01])\d\d(0[1-9]|1[0-2])[0-3]\d([0-2]\d|\D|$)", cell)
    return bool(match and (compact or not match[1].isdigit()))


def _has_clock(cell: str) -> bool:
    """A spreadsheet gives a bare date the time 00:00:00."""
    match = STAMP.match(cell)
    return bool(match and time_of_day(match[2].strip()))


def _part_of_day(cell: str, unit: int) -> float:
    values = readings(cell).values()
    if values and (len(cell) < 3 or not cell.isdigit()):
        return min(values) * unit if 0 <= min(values) * unit <= 60 * unit else np.nan
    return time_of_day(cell.zfill(4) if values else cell) if cell else np.nan
