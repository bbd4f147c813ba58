"""The top of a long table: its titles, the names and units of its columns, and its first rows."""

import re
from dataclasses import dataclass

from moorbook._errors import InputError, suggestion
from moorbook.files._numbers import is_missing, is_number
from moorbook.files._split import SPACES, WIDE_SPACES, Row
from moorbook.files._units import is_unit

_BRACKETS = re.compile(r"\s*[(\[]([^()\[\]]*)[)\]]")
_SUFFIX = re.compile(r"[ _,/]+(m[/_]?s|m|cm|ft|s|sec|deg|kn|mn|n|kts?|knots)$", re.IGNORECASE)
_DATE = re.compile(r"\d[-/.:]\d+[-/.:]\d|\d:\d\d|\d[- .]+[^\W\d]{3,9}[- .]+\d|\d, \d{4}|\d{8}[T ]")


@dataclass(frozen=True)
class Header:
    """`cells` as written, and the same parted into `names` and `units`. All are '' if unstated."""

    cells: list[str]
    names: list[str]
    units: list[str]
    titles: list[str]
    sample: list[Row]

    def label(self, column: int) -> str:
        return self.names[column] or f"column {column + 1}"

    def key(self, column: int) -> str:
        """The name in lower case, with single spaces in place of any punctuation."""
        return _plain(self.names[column])

    def matching(self, pattern: str) -> list[int]:
        return [i for i in range(len(self.names)) if re.fullmatch(pattern, self.key(i))]

    def named(self, wanted: str | int) -> int:
        """The column of this name, with or without its unit, or at this position from 1."""
        every, key = range(len(self.names)), _plain(str(wanted))
        found = [i for i in every if key in (self.key(i), _plain(self.cells[i]))] or [
            i for i in every if key in (f"{i + 1}", f"column {i + 1}")
        ]
        if len(found) > 1:
            places = " or ".join(str(i + 1) for i in found)
            raise InputError(f"several columns are called {wanted!r}. Give a position: {places}.")
        if not found:
            hint = suggestion(wanted, map(self.label, every))
            raise InputError(f"no column is called {wanted!r}. {hint}")
        return found[0]


def find_header(rows: list[Row], spaced_lines: list[str] | None = None) -> Header | None:
    """None if there are no rows of numbers. With spaces as separator, give the file's lines."""
    content = [row for row in rows if not row.comment and row.text.strip("-=:+| ")]
    runs = (n for n in range(len(content)) if all(map(_is_data, content[n : n + 2])))
    if (start := next(runs, None)) is None:
        return None
    sample = [row for row in content[start : start + 200] if _is_data(row)]
    width = max(_width(row) for row in sample[:20])
    above = [row for row in rows if row.number < sample[0].number and row.text.strip("-=:+| ")]
    fitting = [_resplit(row, spaced_lines, width) for row in above]
    fitting = [row for row in fitting if _width(row) > 1 and not _is_data(row)]
    written = [row for row in fitting if not row.comment and not _is_units(row)]
    commented = [row for row in fitting[-2:] if _width(row) >= width and not _is_units(row)]
    named = next(reversed([r for r in written if _width(r) >= width] or commented or written), None)
    if named is None:
        return Header([""] * width, [""] * width, [""] * width, [r.text for r in above], sample)
    below = [row for row in fitting if row.number > named.number and _is_units(row)]
    cells = named.cells[: _width(named)]
    parts = [_name_and_unit(c, below[0].cell(i) if below else "") for i, c in enumerate(cells)]
    titles = [row.text for row in above if row.number != named.number]
    return Header(cells, [name for name, _ in parts], [unit for _, unit in parts], titles, sample)


def _plain(text: str) -> str:
    return re.sub(r"[\W_]+", " ", text).strip().casefold()


def _width(row: Row) -> int:
    return max((i + 1 for i, cell in enumerate(row.cells) if cell), default=0)


def _is_data(row: Row) -> bool:
    cells = [cell for cell in row.cells if not is_missing(cell)]
    values = sum(is_number(cell) or bool(_DATE.search(cell) and len(cell) < 40) for cell in cells)
    return len(row.cells) > 1 and values >= max(1, len(cells) / 2) and not row.comment


def _is_units(row: Row) -> bool:
    cells = [cell for cell in row.cells if cell]
    units = sum(is_unit(cell) or bool(_BRACKETS.fullmatch(cell)) for cell in cells)
    return units > len(cells) / 2 or row.text.casefold().startswith("yr mo dy hr mn deg")


def _resplit(row: Row, lines: list[str] | None, width: int) -> Row:
    """Names may hold spaces that values do not, so try other ways to part them."""
    if lines is None or len(row.cells) == width:
        return row
    line = lines[row.number - 1].lstrip("#%/ ").strip()
    ways = [re.split(separator, line) for separator in (SPACES, WIDE_SPACES, r"\t+", r'"\s+"?')]
    cells = next((way for way in ways if len(way) == width), row.cells)
    return Row(row.number, [cell.strip('"') for cell in cells], row.comment)


def _name_and_unit(cell: str, below: str) -> tuple[str, str]:
    unit = "" if is_missing(below.strip("()[]")) else below.strip("()[] ")
    brackets = list(_BRACKETS.finditer(cell))
    last = [match for match in brackets if match.end() == len(cell)]
    if match := next(iter([m for m in brackets if is_unit(m[1])] or last), None):
        return (cell[: match.start()] + cell[match.end() :]).strip("# "), unit or match[1].strip()
    # 'wind speed 10 m' names a height, and 'H_s' no unit.
    match = _SUFFIX.search(cell)
    if match and not unit and match.start() > 1 and not re.search(r"[ _]\d+[ _]m$", cell):
        return cell[: match.start()], match[1]
    return cell.strip("# "), unit
