"""Tables whose columns are known by name."""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import TYPE_CHECKING

from moorbook._errors import InputError
from moorbook.files._numbers import decimal_marks, is_missing, is_number, parse, readings
from moorbook.files._source import FilePath, naming, read_sheets
from moorbook.files._split import Row
from moorbook.files._units import is_unit

if TYPE_CHECKING:
    import pandas as pd


def read_table(
    path: FilePath, text: Collection[str] = (), units: Mapping[str, str] | None = None
) -> "pd.DataFrame":
    """The table in a text file, or on a workbook's first sheet, below any titles and comments.

    Column names come back in lower case, with '_' for spaces. A column that is mostly numbers must
    be all numbers or gaps, unless it is named in `text`. Whether 1,234 is above or below ten is
    settled by its column or the rest of the table, and is otherwise an error.

    With `units`, the file may state units, in brackets after the names or in a row below them.
    They must be those given here, for the columns that are listed.
    """
    import pandas as pd

    with naming(path):
        names, body = named_rows(path)
        if units is not None:
            names, body = _without_units(names, body, units)
        if not body:
            raise InputError("there are no rows below the header.")
        names = {i: "_".join(name.split()) for i, name in names.items()}
        if len(set(names.values())) < len(names):
            raise InputError("two columns have the same name. Rename one.")
        cells = {row.cell(i) for row in body for i, name in names.items() if name not in text}
        marks = decimal_marks(list(cells))
        return pd.DataFrame(
            {
                name: [row.cell(i) for row in body]
                if name in text
                else _values(body, i, name, marks)
                for i, name in names.items()
            }
        )


def named_rows(path: FilePath) -> tuple[dict[int, str], list[Row]]:
    """The lower-case name of each used column, by its position, and the rows below the header."""
    rows = [row for row in next(iter(read_sheets(path).values())) if not row.comment]
    rows = [row for row in rows if not re.fullmatch(r"(:?-{2,}:? ?)+", row.text)]  # A ruled line.
    used = sorted({i for row in rows for i, cell in enumerate(row.cells) if cell})
    # pandas leaves the name of its row numbers empty.
    for columns in (used, used[1:]):
        start = next((n for n, row in enumerate(rows) if all(map(row.cell, columns))), None)
        if start is not None and not any(map(is_number, rows[start].cells)):
            break
    else:
        raise InputError("no row names every column. Add a header, or remove stray cells.")
    names = {i: rows[start].cell(i).casefold() for i in columns}
    if len(set(names.values())) < len(names):
        raise InputError(f"row {rows[start].number} names a column twice. Rename one.")
    return names, rows[start + 1 :]


def find_column(names: dict[int, str], pattern: str) -> int | None:
    """The position of the one column whose name matches, taking '_' as a space."""
    found = [i for i, name in names.items() if re.search(pattern, name.replace("_", " "))]
    if len(found) > 1:
        raise InputError(f"{names[found[0]]!r} and {names[found[1]]!r} say the same. Rename one.")
    return found[0] if found else None


def _without_units(
    names: dict[int, str], body: list[Row], units: Mapping[str, str]
) -> tuple[dict[int, str], list[Row]]:
    below = body[0] if body and _states_units(body[0], units.values()) else Row(0, [])
    bare = {}
    for i, name in names.items():
        match = re.fullmatch(r"(.+?)[ _]*[(\[](.*)[)\]]", name)
        bare[i] = match[1] if match else name
        wanted = units.get("_".join(bare[i].split()))
        for stated in (match[2] if match else "", below.cell(i).strip("()[] ")):
            if wanted and not is_missing(stated) and stated.casefold() != wanted.casefold():
                raise InputError(f"{bare[i]} must be in {wanted}, not {stated!r:.40}. Convert it.")
    return bare, body[bool(below.cells) :]


def _states_units(row: Row, known: Collection[str]) -> bool:
    cells = [cell for cell in row.cells if not is_missing(cell)]
    stated = [cell for cell in cells if is_unit(cell) or cell in known or cell[0] in "(["]
    return 2 * len(stated) >= len(cells) and not any(map(is_number, cells))


def _values(body: list[Row], column: int, name: str, usual: list[str]) -> Sequence[str | float]:
    cells = [row.cell(column) for row in body]
    filled = [cell for cell in cells if not is_missing(cell)]
    if sum(map(is_number, filled)) <= len(filled) / 2:
        return cells
    mark = _mark(filled, usual, name)
    values = [float("nan") if is_missing(cell) else parse(cell, mark) for cell in cells]
    if None in values:
        row = body[values.index(None)]
        raise InputError(f"row {row.number}: {name} is {row.cell(column)!r}, which is no number.")
    numbers = [value for value in values if value is not None]
    whole = all(cell.lstrip("-").isdigit() for cell in cells)
    return [int(value) for value in numbers] if whole else numbers


def _mark(cells: list[str], usual: list[str], name: str) -> str:
    """The column's decimal mark. `usual` holds the one or two that the whole table allows."""
    marks = own if len(own := decimal_marks(cells)) == 1 else usual
    doubtful = [cell for cell in cells if len(set(readings(cell).values())) > 1]
    # 1.125 among its like is plain. 1,125, or 2.000 beside 350, is not.
    if len(marks) > 1 and doubtful and ("," in doubtful[0] or any(map(str.isdigit, cells))):
        low, high = sorted(readings(doubtful[0]).values())
        raise InputError(
            f"{name} has {doubtful[0]!r}, which could be {low:g} or {high:g}. Write the numbers "
            "with no mark between thousands, or give this one a further decimal."
        )
    return marks[0]
