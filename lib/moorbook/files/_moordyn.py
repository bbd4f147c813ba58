"""The sections of a MoorDyn input file, as rows of named cells."""

import math
import re
import unicodedata
from dataclasses import dataclass

from moorbook._errors import InputError

_HEADINGS = {
    "types": r"line (types|dictionary)",
    "points": r"points?( properties| list)?|(connection|node) properties|connect(ion)?s",
    "lines": r"lines|line (properties|list)",
    "options": r"(solver )?options",
    "bodies": r"bodies|body (list|properties)",
    "rods": r"rods|rod (list|properties)",
    "line failures": r"failures?( conditions)?",
    "external loads": r"external loads",
    "other": r"outputs?( list)?|control|rod (types|dictionary)|need this line",
}
# MoorDyn knows a column by its place, whatever the header calls it. Version 1, then version 2.
_COLUMNS = {
    "types": (
        "name diameter mass ea ba ca caax cd cdax",
        "name diameter mass ea ba ei cd ca cdax caax",
    ),
    "points": ("name kind x y z mass volume fx fy fz cda ca", "name kind x y z mass volume cda ca"),
    "lines": ("name type length divisions a b", "name type a b length divisions"),
}
_NUMBER = r"[-+]?(\d+\.?\d*|\.\d+)([ed][-+]?\d+)?"
Words = tuple[int, list[str]]  # A row's number, and its words in lower case.


@dataclass(frozen=True)
class Entry:
    row: int
    cells: dict[str, str]

    def text(self, name: str) -> str:
        return self.cells[name]

    def number(self, name: str, least: float = -math.inf, above: float = -math.inf) -> float:
        cell = self.cells[name]
        value = float(cell.replace("d", "e")) if re.fullmatch(_NUMBER, cell) else math.nan
        if not abs(value) < 1e30:
            raise self.error(f"{name} is {cell!r:.40}, which is no usable number.")
        if value < least or value <= above:
            limit = f"above {above:g}" if value <= above else f"at least {least:g}"
            raise self.error(f"{name} must be {limit}, not {cell}.")
        return value

    def error(self, problem: str) -> InputError:
        return InputError(f"row {self.row}: {problem}")


@dataclass(frozen=True)
class Sections:
    types: list[Entry]
    points: list[Entry]
    lines: list[Entry]
    options: dict[str, Entry]

    def text(self, name: str) -> str:
        return self.options[name].text(name) if name in self.options else ""

    def option(self, *names: str, default: float) -> float:
        """The value of the option that goes by any of these names."""
        given = (name for name in names if self.text(name) not in ("", "default"))
        return next((self.options[name].number(name) for name in given), default)


def is_moordyn(text: str) -> bool:
    return any(_heading(line) in _COLUMNS for line in text.splitlines() if "---" in line)


def split_sections(text: str) -> Sections:
    found: dict[str, list[Words]] = {}
    current: list[Words] = []
    for number, line in enumerate(unicodedata.normalize("NFKC", text).splitlines(), 1):
        content = re.split(r"(?<!\()[#!]", line)[0].casefold()
        if heading := _heading(content):
            if heading in found and heading in _COLUMNS:
                raise InputError(f"row {number}: the section of {heading} comes twice.")
            current = found.setdefault(heading, [])
        elif content.lstrip().startswith("---"):
            current = [] if re.search(r"\w", content) else current
        elif words := re.sub(r",(?=\s|$)", " ", content).replace('"', " ").split():
            current.append((number, words))
    for name in ("bodies", "rods", "line failures", "external loads"):
        if rows := _data(found.get(name, [])):
            raise InputError(f"row {rows[0][0]}: {name} are not supported. Remove that section.")
    for name, title in zip(_COLUMNS, ("LINE TYPES", "POINTS", "LINES"), strict=True):
        if not _data(found.get(name, [])):
            raise InputError(f"there is no {title} section with rows, as a MoorDyn file has.")
    options = {
        words[1]: Entry(number, {words[1]: words[0]})
        for number, words in found.get("options", [])
        if len(words) > 1
    }
    if "seafloorfile" in options:
        raise options["seafloorfile"].error("an uneven seabed is not supported. Give a depth.")
    return Sections(**{name: _entries(name, found[name]) for name in _COLUMNS}, options=options)


def _heading(line: str) -> str:
    title = " ".join(re.sub(r"\(.*?\)|-", " ", line).casefold().split()) if "---" in line else ""
    return next((name for name, words in _HEADINGS.items() if re.fullmatch(words, title)), "")


def _is_count(words: list[str]) -> bool:
    return len(words) > 1 and bool(re.fullmatch(r"n(types|conn\w*|lines|points|nodes)", words[1]))


def _data(rows: list[Words]) -> list[Words]:
    """The rows below the count, the column names and the units."""

    def is_header(words: list[str]) -> bool:
        return _is_count(words) or not any(re.fullmatch(_NUMBER, word) for word in words)

    start = next((i for i, (_, words) in enumerate(rows) if not is_header(words)), len(rows))
    return [row for row in rows[start:] if row[1] != ["end"]]


def _entries(section: str, rows: list[Words]) -> list[Entry]:
    data = _data(rows)
    header = [words for number, words in rows if number < data[0][0]]
    for words in filter(_is_count, header):
        if words[0] != str(len(data)):
            raise InputError(f"{words[0]} {section} are announced, but {len(data)} are listed.")
    names = _COLUMNS[section][_version(section, header, data[0]) - 1].split()
    for number, words in data:
        if len(words) < len(names):
            raise InputError(f"row {number} has {len(words)} values, but needs {len(names)}.")
    return [Entry(number, dict(zip(names, words, strict=False))) for number, words in data]


def _version(section: str, header: list[list[str]], first: Words) -> int:
    """Each table is judged alone, since files from between the versions mix the two layouts."""
    names = next((words for words in header if not _is_count(words)), [])
    if len(names) < 6:
        raise InputError(f"row {first[0]}: the {section} need a row of column names above them.")
    if section == "types":
        return 2 if names[5].startswith("ei") else 1
    if section == "points":
        return 1 if "fx" in names else 2
    return 1 if "len" in names[2] else 2
