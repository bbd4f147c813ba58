"""Tables whose columns are known by name."""

import re
from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING

from moorbook._errors import InputError
from moorbook.files._numbers import decimal_mark, is_missing, is_number, parse
from moorbook.files._source import FilePath, naming, read_sheets
from moorbook.files._split import Row

if TYPE_CHECKING:
    import pandas as pd


def read_table(path: FilePath, text: Collection[str] = ()) -> "pd.DataFrame":
    """The table in a text file, or on a workbook's first sheet, below any titles and comments.

    Column names come back in lower case. A column that is mostly numbers must be all numbers or
    gaps, unless it is named in `text`. Where 1,234 and 1.234 could be read either way, and no
    other cell settles it, the mark is taken as a decimal mark.
    """
    import pandas as pd

    with naming(path):
        names, body = named_rows(path)
        return pd.DataFrame(
            {
                name: [row.cell(i) for row in body] if name in text else _values(body, i, name)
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


def _values(body: list[Row], column: int, name: str) -> Sequence[str | float]:
    cells = [row.cell(column) for row in body]
    filled = [cell for cell in cells if not is_missing(cell)]
    if sum(map(is_number, filled)) <= len(filled) / 2:
        return cells
    mark = decimal_mark(filled)
    values = [float("nan") if is_missing(cell) else parse(cell, mark) for cell in cells]
    if None in values:
        row = body[values.index(None)]
        raise InputError(f"row {row.number}: {name} is {row.cell(column)!r}, which is no number.")
    numbers = [value for value in values if value is not None]
    whole = all(cell.lstrip("-").isdigit() for cell in cells)
    return [int(value) for value in numbers] if whole else numbers
