"""Columns of a table that nobody has described: where it starts, and which holds the tensions."""

import re
from dataclasses import dataclass
from itertools import groupby, pairwise

from moorbook._errors import InputError, suggestion
from moorbook.files._numbers import counts_up, is_missing, is_number, parse, readings
from moorbook.files._split import Row
from moorbook.files._units import force_units, is_unit, other_unit, split_unit

_TENSION = re.compile(r"tension|strekk|load|last\b|force|kraft|ma(x|ks)|peak|spannung", re.I)
_ID = re.compile(r"(?<![^\W\d_])(id|nr|no|num|number|test|run|seed|index|fors.k|case|n)\b|#", re.I)
HOW_TO_CHOOSE = "Choose one with --column NAME, or with column_100 or column_10000 in the notebook."


@dataclass(frozen=True)
class Column:
    sheet: str
    index: int
    name: str  # '' when the table has no header.
    body: list[Row]
    header: list[str]
    titles: list[Row]

    @property
    def label(self) -> str:
        return self.name or f"column {self.index + 1}"

    @property
    def numbers(self) -> list[str]:
        cells = (split_unit(row.cell(self.index))[0] for row in self.body)
        return [cell for cell in cells if is_number(cell)]

    @property
    def units(self) -> set[str]:
        """The units of force stated in the header, in the cells, or in the next column."""
        stated = force_units(self.name)
        for row in self.body:
            number, unit = split_unit(row.cell(self.index))
            beside = row.cell(self.index + 1)
            if is_number(number) and (unit or is_unit(beside)):
                stated |= {unit} if unit else force_units(f"[{beside}]")
        return stated


def find_columns(sheet: str, rows: list[Row]) -> list[Column]:
    """The columns of the one table on a sheet."""
    content = [row for row in rows if not row.comment and row.text.strip("-=:()[] ")]
    head, start = _header(content)
    body = content[start:]
    if not body:
        return []
    width = max(len(row.cells) for row in head + body)
    above = [row for row in rows if row.number < body[0].number]
    if not head and above and above[-1].comment and _heads(above[-1], body):
        head = above[-1:]
    names = [_name(head, index) for index in range(width)]
    titles = [row for row in above if row not in head]
    return [Column(sheet, index, name, body, names, titles) for index, name in enumerate(names)]


def choose_column(columns: list[Column], wanted: str | int | None) -> Column:
    """The column that the user named, or else the only one that can hold tensions."""
    numeric = [column for column in columns if column.numbers]
    if not numeric:
        raise InputError("no numbers were found. Give one maximum tension a row.")
    several_sheets = len({column.sheet for column in numeric}) > 1

    def label(column: Column) -> str:
        return f"{column.sheet}!{column.label}" if several_sheets else column.label

    if wanted is None:
        _refuse_time_series(numeric)
        found = _tensions(columns)
    elif not (found := _named(numeric, str(wanted))):
        hint = suggestion(wanted, map(label, numeric))
        raise InputError(f"no column of numbers is called {wanted!r}. {hint}")
    if len(found) == 1 and found[0].numbers:
        return found[0]
    if len(found) == 1:
        raise InputError(f"column {label(found[0])!r} holds no numbers.")
    options = found or numeric
    listed = ", ".join(repr(label(column)) for column in options[:16]) + ", …" * (len(options) > 16)
    if len(options) > 2 and all(len(column.numbers) == 1 for column in options):
        raise InputError("the numbers stand side by side in one row. Give one maximum a row.")
    if not found:
        raise InputError(f"no column looks like tensions in N, kN or MN: {listed}. {HOW_TO_CHOOSE}")
    raise InputError(f"more than one column could hold the tensions: {listed}. {HOW_TO_CHOOSE}")


def _has_number(row: Row) -> bool:
    return any(is_number(split_unit(cell)[0]) for cell in row.cells)


def _header(rows: list[Row]) -> tuple[list[Row], int]:
    """The header rows, and the index of the first row below them."""
    runs = [list(run) for _, run in groupby(rows, _has_number)]
    tables = []
    for words, data in pairwise(runs):
        if _has_number(data[0]):
            words = [row for row in words if not _is_gap(row)] or words
            head = words[-2:] if _is_units(words[-1]) else words[-1:]
            if any(_heads(row, data) for row in head):
                tables.append((head, data))
    named = [(head, data) for head, data in tables if _names_tension(head)]
    if len(long := [table for table in named if len(table[1]) > 2]) > 1:
        raise InputError(
            f"one table starts in row {long[0][0][0].number} and another in row "
            f"{long[1][0][0].number}. Give each its own file or sheet."
        )
    first = next((n for n, row in enumerate(rows) if _has_number(row)), len(rows))
    if not named and (not tables or rows[first] is not tables[0][1][0]):
        return [], first
    head, _ = (named or tables)[0]
    return head, rows.index(head[-1]) + 1


def _is_gap(row: Row) -> bool:
    """Whether the row is a test without a result."""
    return any(cell and is_missing(cell) for cell in row.cells[1:]) and not _is_units(row)


def _is_units(row: Row) -> bool:
    return all(is_unit(cell) or is_missing(cell.strip("()[]")) for cell in row.cells)


def _names_tension(head: list[Row]) -> bool:
    return any(force_units(cell) or _TENSION.search(cell) for row in head for cell in row.cells)


def _heads(row: Row, data: list[Row]) -> bool:
    """Whether the row has a name for each column of numbers."""
    sample = data[:50]
    width = max(len(below.cells) for below in sample)
    numeric = [
        i
        for i in range(width)
        if 2 * sum(is_number(split_unit(r.cell(i))[0]) for r in sample) >= len(sample)
    ]
    # pandas leaves the name of its first column empty.
    complete = all(row.cell(i) for i in numeric[len(numeric) > 1 :])
    # A header that is merely short is kept, so that the surplus numbers are reported.
    short = len(row.cells) > 1 and all(row.cells) and bool(force_units(row.cells[-1]))
    return not _has_number(row) and (complete or short)


def _name(head: list[Row], index: int) -> str:
    cells = [row.cell(index) for row in head]
    words = cells[:1] + [f"[{unit.strip('()[] ')}]" for unit in cells[1:]]
    return " ".join(word for word in words if not is_missing(word.strip("()[]")))


def _named(columns: list[Column], wanted: str) -> list[Column]:
    """Columns by name, by name without the unit, by sheet, or by position."""

    def plain(text: str) -> str:
        return re.sub(r"[\s_]+", " ", text).strip().casefold()

    def short(column: Column) -> str:
        return re.sub(r"[(\[].*[)\]]$|[ _][kM]?N$", "", column.name)

    for key in (
        lambda c: c.label,
        short,
        lambda c: f"column {c.index + 1}",
        lambda c: f"{c.index + 1}",
    ):
        names = [{plain(key(c)), plain(f"{c.sheet}!{key(c)}")} for c in columns]
        if found := [c for c, name in zip(columns, names, strict=True) if plain(wanted) in name]:
            return found
    return _tensions([column for column in columns if plain(column.sheet) == plain(wanted)])


def _tensions(columns: list[Column]) -> list[Column]:
    forces = [column for column in columns if not other_unit(column.name)]
    stated = [c for c in forces if c.units or (_TENSION.search(c.name) and not _is_id(c))]
    rest = [c for c in forces if 2 * len(c.numbers) > len(c.body) and not _is_id(c)]
    # An unnamed column of as many numbers on another sheet is as likely as a named one.
    sheets = {column.sheet for column in stated}
    rivals = [c for c in rest if c.sheet not in sheets and len(c.numbers) > 2]
    return ([c for c in stated if c.numbers] + rivals or stated) if stated else rest


def _is_id(column: Column) -> bool:
    if (
        column.name
        and not _TENSION.search(column.name)
        and _ID.search(column.name.replace("_", " "))
    ):
        return True
    if re.search(r"\b(id|nr|no|case|line)\W*$", column.name.replace("_", " "), re.IGNORECASE):
        return True
    values = [parse(cell, ".") or 0.0 for cell in column.numbers]
    rising = all(a < b and b % 1 == 0 for a, b in pairwise(values))
    first_of_several = column.index == 0 and len(column.header) > 1 and not column.name
    return counts_up(column.numbers) or (rising and first_of_several)


def _refuse_time_series(columns: list[Column]) -> None:
    for column in columns:
        if re.match(r"(time|tid|t)\b", column.name.replace("_", " "), re.IGNORECASE):
            times = [min(readings(cell).values()) for cell in column.numbers]
            if len(times) > 5 and all(0 < b - a <= 10 for a, b in pairwise(times)):
                raise InputError(
                    f"column {column.label!r} makes this a time series, not a list of maxima. "
                    "Give a folder with one such file for each test, or list their maxima."
                )
