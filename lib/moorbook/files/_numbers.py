"""Numbers as people write them: decimal commas, and spaces or marks between thousands."""

import re

_DASHES = str.maketrans("−–", "--")
_MISSING = {"", "-", "--", "—", "–", "?", "na", "n/a", "n.a.", "nan", "null", "none", "#n/a"}
_MISSING |= {"mm", "-nan", "_", "missing", "#i/t", "#nv"}


def _spelling(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?P<mark>[ '’{thousands}])\d{{3}}(?:(?P=mark)\d{{3}})*"
    return re.compile(
        rf"[+-]?(?:{grouped}(?:[{decimal}]\d*)?"
        rf"|(?:\d+(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eEdD][+-]?\d{{1,3}})?)",
        re.ASCII,
    )


_SPELLINGS = {".": _spelling(".", ","), ",": _spelling(",", ".")}


def parse(cell: str, decimal: str) -> float | None:
    """The cell's value if it is a number written with this decimal mark."""
    text = cell.translate(_DASHES)
    if not (match := _SPELLINGS[decimal].fullmatch(text)):
        return None
    if match["mark"]:
        text = text.replace(match["mark"], "")
    return float(text.lower().replace(decimal, ".").replace("d", "e"))


def readings(cell: str) -> dict[str, float]:
    """The cell's value under each decimal mark that it can be read with. 4,589 has two."""
    return {mark: value for mark in _SPELLINGS if (value := parse(cell, mark)) is not None}


def is_number(cell: str) -> bool:
    text = cell.translate(_DASHES)
    return any(spelling.fullmatch(text) for spelling in _SPELLINGS.values())


def is_missing(cell: str) -> bool:
    return cell.casefold() in _MISSING or not cell.strip("*")


def decimal_marks(cells: list[str]) -> list[str]:
    """The decimal marks that read the most cells: one if the cells settle it, else both."""
    read = {mark: sum(parse(cell, mark) is not None for cell in cells) for mark in _SPELLINGS}
    return [mark for mark in read if read[mark] == max(read.values())]


def decimal_mark(cells: list[str]) -> str:
    """Where the cells do not settle it, a mark that they hold is taken as the decimal one."""
    marks, numbers = decimal_marks(cells), [cell for cell in cells if is_number(cell)]
    return "," if "," in marks and not any("." in cell for cell in numbers) else marks[0]


def counts_up(cells: list[str]) -> bool:
    """Whether the cells are whole numbers that rise by one, as row numbers do."""
    values = [parse(cell, ".") for cell in cells]
    first = values[0] if len(values) > 2 else None
    return first is not None and first % 1 == 0 and values == [first + i for i in range(len(cells))]
