"""Files of maximum line tensions, one for each test or simulation."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from moorbook._arrays import Floats
from moorbook._errors import InputError
from moorbook.files._columns import Column, choose_column, find_columns
from moorbook.files._numbers import decimal_marks, is_missing, is_number, parse
from moorbook.files._series import file_notes, read_series
from moorbook.files._source import Paths, expand, naming, read_sheets
from moorbook.files._split import Row
from moorbook.files._summary import is_summary_label, labelled_summaries, unlabelled_summaries
from moorbook.files._units import NEWTONS, force_units, other_unit, split_unit, unit_named

# Full-scale maxima in N. The range spans less than a factor 1000, so that at most one unit, and
# one reading of 4,589, can put a file inside it.
_USUAL = 1e5, 5e7
_HOW_TO_STATE = (
    "State it in the header, as in 'tension [kN]', or with --unit, or with maxima_unit in the "
    "notebook."
)


@dataclass(frozen=True)
class Maxima:
    """`tensions` in N, in the file's order, and `notes` on all that was left out or assumed."""

    tensions: Floats
    notes: tuple[str, ...]


def read_maxima(
    path: Paths, column: str | int | None = None, unit: str | None = None, start_up: float = 0.0
) -> Maxima:
    """Read maximum tensions from a text file or an xlsx workbook.

    `column` is a name, a position from 1, a sheet or 'sheet!name', and is needed only if several
    columns could hold tensions. `unit` is N, kN or MN, for a file that does not state one.

    A folder, a pattern with * or a list names time series instead. Each gives one maximum of the
    channel `column`, from `start_up` seconds on.
    """
    files = expand(path)
    return (
        _of_series(files, column, unit, start_up) if files[1:] else _listed(files[0], column, unit)
    )


def _of_series(
    files: list[Path], channel: str | int | None, unit: str | None, start_up: float
) -> Maxima:
    tensions, hours, notes = [], [], []
    for file in files:
        series = read_series(file, channel, start_up, unit)
        tensions.append(series.tension.max())
        hours.append(series.duration / 3600)
        notes += file_notes(file, series)
        if series.time[series.tension.argmax()] - series.time[0] < 0.01 * series.duration:
            notes.append(f"{file.name} peaks at its very start. Skip any start-up with start_up.")
    if not 2.7 < min(hours) <= max(hours) < 3.3:
        notes.append(
            f"The records last {min(hours):.3g} to {max(hours):.3g} h, and their maxima are not "
            "scaled to the 3 h that the method assumes."
        )
    with naming(files[0].parent):
        _check_sample(np.array(tensions))
    return Maxima(np.array(tensions), tuple(notes))


def _listed(path: Path, column: str | int | None, unit: str | None) -> Maxima:
    with naming(path):
        sheets = read_sheets(path)
        columns = [found for name, rows in sheets.items() for found in find_columns(name, rows)]
        chosen = choose_column(columns, column)
        notes = [f"Sheet {chosen.sheet!r} was read."] if len(sheets) > 1 else []
        rows = _data_rows(chosen, notes)
        cells = [split_unit(row.cell(chosen.index))[0] for row in rows]
        stated = _stated_unit(chosen, unit)
        newtons = NEWTONS[stated or "kN"]
        mark = _decimal_mark(rows, cells, newtons, notes)
        values = [_value(row, cell, mark) for row, cell in zip(rows, cells, strict=True)]
        roundings = [_rounding(cell, mark) for cell in cells]
        end, summary_notes = unlabelled_summaries(rows, chosen.index, values, roundings)
        tensions = np.array(values[:end]) * newtons
        _check_sample(tensions)
        return Maxima(tensions, (*notes, *summary_notes, *_doubts(tensions, rows, stated)))


def _data_rows(column: Column, notes: list[str]) -> list[Row]:
    summaries = labelled_summaries(column.body, column.index)
    width = max((i + 1 for i, name in enumerate(column.header) if name), default=0)
    last = max(r.number for r in column.body if is_number(split_unit(r.cell(column.index))[0]))
    rows, gaps = [], []
    for row in column.body:
        cell = row.cell(column.index)
        footer = row.number > last and cell == row.text and not re.match(r"[\W\d]", cell)
        if row.number in summaries or (cell == row.text and is_summary_label(cell)):
            notes.append(f"Row {row.number} was left out as a summary: {row.text!r:.60}.")
        elif is_missing(cell) or footer:
            gaps.append(str(row.number))
        elif width and is_number(row.cell(width)) and column.index == width - 1:
            raise InputError(
                f"row {row.number} has more numbers than the header has names. If the separator "
                "also stands inside numbers, quote them or save the file with semicolons."
            )
        else:
            rows.append(row)
    if gaps:
        listed = ", ".join(gaps[:10]) + f" and {len(gaps) - 10} more" * (len(gaps) > 10)
        notes.append(f"Rows without a tension were left out: {listed}.")
    return rows


def _stated_unit(column: Column, given: str | None) -> str:
    """The unit that the file or the user states, or ''."""
    if other := other_unit(column.name):
        raise InputError(f"column {column.label!r} is in {other}. Convert it to N, kN or MN.")
    asked = {unit_named(given)} if given is not None else set()
    stated = column.units
    if not stated and not asked:
        stated = {unit for row in column.titles for unit in force_units(row.text)}
    if len(stated) > 1:
        units = " and ".join(sorted(stated))
        raise InputError(f"the file names both {units}. Use one unit. {_HOW_TO_STATE}")
    if len(stated | asked) > 1:
        raise InputError(f"the file says {stated.pop()}, but {asked.pop()} was given. Remove one.")
    return "".join(stated | asked)


def _decimal_mark(rows: list[Row], cells: list[str], newtons: float, notes: list[str]) -> str:
    marks = decimal_marks(cells)
    both = [(parse(cell, "."), parse(cell, ",")) for cell in cells]
    at = next((i for i, (a, b) in enumerate(both) if a and b and a != b), None)
    if len(marks) == 1 or at is None:
        return marks[0]
    value = {mark: parse(cells[at], mark) or 0.0 for mark in marks}
    usual = [mark for mark in marks if _USUAL[0] <= value[mark] * newtons <= _USUAL[1]]
    # 145.123 N is a fair tension at model scale, so its point is never taken for thousands.
    if "." in cells[at] and (usual != [","] or newtons == 1):
        return "."
    if not usual or newtons == 1:
        raise InputError(
            f"row {rows[at].number}: {cells[at]!r} could be {value['.']:g} or {value[',']:g}. "
            "Write the numbers with a decimal point and no mark between thousands."
        )
    notes.append(
        f"{cells[at]!r} and its like were read as {value[usual[0]]:g}: the other reading is no "
        "full-scale tension. To settle it, give one value a further decimal."
    )
    return usual[0]


def _value(row: Row, cell: str, mark: str) -> float:
    value = parse(cell, mark)
    if value is None and is_number(cell):
        raise InputError(f"row {row.number}: {cell!r} has another decimal mark than the rest.")
    if value is None:
        raise InputError(f"row {row.number}: {cell!r:.40} is no number. Correct it or empty it.")
    if not 0 < value < 1e100:
        raise InputError(f"row {row.number}: {value:g} is no tension. Correct it or empty it.")
    return value


def _rounding(cell: str, mark: str) -> float:
    """Half a unit of the last digit written."""
    digits, _, exponent = cell.lower().replace("d", "e").partition("e")
    return 0.5 * 10.0 ** (int(exponent or 0) - len(digits.partition(mark)[2]))


def _check_sample(tensions: Floats) -> None:
    if len(tensions) < 3:
        raise InputError(f"too few maxima: it has {len(tensions)}, and a fit needs at least 3.")
    if np.ptp(tensions) == 0:
        raise InputError(f"all {len(tensions)} maxima are equal, so there is no scatter to fit.")


def _doubts(tensions: Floats, rows: list[Row], unit: str) -> list[str]:
    median = float(np.median(tensions))
    usual = _USUAL[0] <= median <= _USUAL[1]
    notes = []
    if not unit and not usual:
        raise InputError(f"the unit of values near {median / 1e3:g} is unclear. {_HOW_TO_STATE}")
    if not unit:
        notes.append(f"The file states no unit, so kN was assumed. {_HOW_TO_STATE}")
    elif not usual:
        notes.append(f"{median / 1e3:.4g} kN is unusual at full scale. Check the unit, {unit}.")
    odd = np.flatnonzero(np.abs(np.log(tensions / median)) > np.log(3))
    notes += [
        f"Row {rows[i].number} was kept, but is {tensions[i] / median:.3g} times the median."
        for i in odd[:5]
    ]
    return notes
