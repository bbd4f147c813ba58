"""Lists of tension records, each with the share of a line's life that it stands for."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from moorbook._arrays import Floats, positive
from moorbook._errors import InputError
from moorbook.files._numbers import is_missing, readings
from moorbook.files._series import TensionSeries, file_notes, read_series
from moorbook.files._source import FilePath, naming
from moorbook.files._table import find_column, named_rows

COLUMNS = {
    "file": r"^(file|fil\b|path|record)",
    "share": r"share|probab|fraction|weight|andel",
    "channel": r"channel|column|kanal",
    "start_up": r"start|skip",
    "unit": r"^(unit|enhet)",
}


@dataclass(frozen=True)
class Records:
    """`shares` are fractions of all time, one for each of `series`. Any rest is calm."""

    series: tuple[TensionSeries, ...]
    shares: Floats
    notes: tuple[str, ...]


def read_records(source: FilePath | Sequence[Any]) -> Records:
    """Read a table with the columns file and share, and optionally channel, start_up and unit.

    Its files are found from the table's own folder. In place of a table, give a list with a
    dictionary of those keys, or a list in that order, for each record.
    """
    if isinstance(source, str | os.PathLike):
        with naming(source):
            return _records(_listed(source))
    rows = [r if isinstance(r, dict | str) else dict(zip(COLUMNS, r, strict=False)) for r in source]
    if any(
        not isinstance(r, dict) or not {"file", "share"} <= set(r) <= set(COLUMNS) for r in rows
    ):
        raise InputError("Each record needs a file and a share; then channel, start_up or unit.")
    return _records([{key: str(value) for key, value in dict(row).items()} for row in rows])  # type: ignore[arg-type]


def _listed(path: FilePath) -> list[dict[str, str]]:
    names, body = named_rows(path)
    at = {key: i for key in COLUMNS if (i := find_column(names, COLUMNS[key])) is not None}
    if not {"file", "share"} <= set(at):
        raise InputError("a list of records needs the columns file and share, one record a row.")
    rows = [{key: row.cell(i) for key, i in at.items()} for row in body]
    for row in rows:
        row["file"] = str(Path(path).parent / Path(row["file"].replace("\\", "/")).expanduser())
        row["share"] += "%" * ("%" in names[at["share"]])
    return rows


def _records(rows: list[dict[str, str]]) -> Records:
    if not rows:
        raise InputError("no record is listed.")
    shares = positive("each share", [_number(row, "share") for row in rows])
    if abs(shares.sum() - 100) < 2:
        shares = shares / 100
    if shares.sum() > 1.02:
        raise InputError(f"the shares add up to {shares.sum():.3g}. Give fractions, or write %.")
    notes = []
    if shares.sum() < 0.98:
        notes.append(f"The shares cover {100 * shares.sum():.3g} % of the time. The rest is calm.")
    series = []
    for row in rows:
        channel, unit = (
            None if is_missing(row.get(k, "")) else row[k] for k in ("channel", "unit")
        )
        start_up = 0 if is_missing(row.get("start_up", "")) else _number(row, "start_up")
        series.append(read_series(row["file"], channel, start_up, unit))
        notes += file_notes(Path(row["file"]), series[-1])
    return Records(tuple(series), shares, tuple(notes))


def _number(row: dict[str, str], key: str) -> float:
    if not (values := readings(row[key].rstrip("% ")).values()):
        raise InputError(f"the {key} of {Path(row['file']).name} is {row[key]!r}, not a number.")
    return min(values) / (100 if row[key].endswith("%") else 1)
