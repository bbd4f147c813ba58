"""Tables too long to handle cell by cell: the top is studied, and the rest is read in columns."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice

import numpy as np

from moorbook._arrays import Floats
from moorbook._errors import InputError
from moorbook.files._header import Header, find_header
from moorbook.files._numbers import decimal_mark, is_missing, parse
from moorbook.files._source import MAX_RECORD_BYTES, FilePath, plain_text, read_bytes
from moorbook.files._split import SPACES, WIDE_SPACES, Row, is_comment, lines_of, split_lines
from moorbook.files._workbook import is_workbook, workbook_sheets

_TOP, _CHUNK = 400, 500  # Rows.
Rows = Iterator[tuple[int, list[str]]]


@dataclass
class Columns:
    """Some columns of a table, by position, with each row's number in the file."""

    rows: Floats
    numbers: dict[int, Floats]
    texts: dict[int, list[str]]
    notes: list[str]


@dataclass
class LongTable:
    sheet: str
    header: Header
    body: Rows  # Can be read once.
    spaced: bool = False  # Then a missing cell shifts the rest of its row.
    _skipped: dict[str, list[int]] = field(default_factory=dict)

    def read(self, numeric: Sequence[int], text: Sequence[int], key: int) -> Columns:
        """Rows with no digit in the column `key` are no data: a repeated header, or a summary."""
        sample = self.header.sample
        cells = {row.cell(i) for row in sample for i in numeric}
        mark = decimal_mark(list(cells.union(*(row.cells for row in sample[:10]))))
        kept, rows = self._data_rows(key), []
        numbers: dict[int, list[Floats]] = {i: [] for i in numeric}
        texts: dict[int, list[str]] = {i: [] for i in text}
        while chunk := list(islice(kept, _CHUNK)):
            rows.append(np.array([number for number, _ in chunk]))
            for i in numbers:
                numbers[i].append(self._floats([cells[i] for _, cells in chunk], mark, rows[-1], i))
            for i in texts:
                texts[i] += [cells[i] for _, cells in chunk]
        total = sum(map(len, rows))
        if not total or len(self._skipped.get("are cut short", [])) > total / 10 + 1:
            raise InputError("the rows have fewer values than the header has names.")
        notes = [f"Sheet {self.sheet!r} was read."] * bool(self.sheet) + [
            f"Left out: {len(lost):,} rows that {why}, first row {lost[0]}."
            for why, lost in self._skipped.items()
        ]
        joined = {i: np.concatenate(parts) for i, parts in numbers.items()}
        return Columns(np.concatenate(rows), joined, texts, notes)

    def _data_rows(self, key: int) -> Rows:
        names, held = self.header.names, None
        width, digit = len(names), re.compile(r"\s*[^#%/]*\d").match
        # Buoy files gain their last column, the tide, in the middle of a year.
        least = width - (names[-1].casefold() == "tide") if self.spaced else 0
        for number, cells in self.body:
            if len(cells) <= key or not digit(cells[key]) or (key and is_comment(cells[0])):
                self._not_data(number, cells)
                continue
            if held:
                yield held
                held = None
            if len(cells) == width:
                yield number, cells
            elif any(cell.strip() for cell in cells[width:]):
                raise InputError(
                    f"row {number} has {len(cells)} values, but the header has {width} names. If "
                    "the separator also stands inside values, save the file with semicolons."
                )
            elif len(cells) < least:
                self._skipped.setdefault("are cut short", []).append(number)
            elif len(cells) > width or self.spaced or self.sheet:
                yield number, cells + [""] * (width - len(cells))
            else:  # Empty cells at the end may go unwritten, but so does the end of a cut file.
                held = number, cells + [""] * (width - len(cells))
        if held and len(self.header.sample[-1].cells) >= width:
            self._skipped.setdefault("are cut short", []).append(held[0])
        elif held:
            yield held

    def _not_data(self, number: int, cells: list[str]) -> None:
        words = [cell.strip("# ").casefold() for cell in cells if cell.strip("# ")]
        names = [name.casefold() for name in self.header.cells if name]
        if len(set(words) & set(names)) > max(1, len(names) / 2) and words != names:
            raise InputError(f"row {number} starts another table. Give each its own file.")
        if words and not is_comment(cells[0]):
            self._skipped.setdefault("have no time", []).append(number)

    def _floats(self, cells: list[str], mark: str, rows: Floats, column: int) -> Floats:
        try:
            if mark == ".":
                return np.array(cells, dtype=float)
            if "." not in (joined := "\0".join(cells)):
                return np.array(joined.replace(",", ".").split("\0"), dtype=float)
        except ValueError:
            pass
        values = {
            c: np.nan if is_missing(c.strip()) else parse(c.strip(), mark) for c in set(cells)
        }
        if None in values.values():
            at = next(i for i, cell in enumerate(cells) if values[cell] is None)
            raise InputError(
                f"row {rows[at]}: {self.header.label(column)} is {cells[at]!r:.40}, which is no "
                f"number with the decimal mark {mark!r}. Correct it or empty it."
            )
        return np.array([values[cell] for cell in cells])


def long_tables(path: FilePath) -> list[LongTable]:
    """The table on each sheet that has rows of numbers."""
    content = read_bytes(path, MAX_RECORD_BYTES)
    if not is_workbook(content):
        return _text_table(lines_of(plain_text(content)))
    tables = []
    for name, rows in workbook_sheets(content, MAX_RECORD_BYTES).items():
        if header := find_header(top := list(islice(rows, _TOP))):
            below = (row for row in chain(top, rows) if row.number >= header.sample[0].number)
            tables.append(LongTable(name, header, ((row.number, row.cells) for row in below)))
    return tables


def _text_table(lines: list[str]) -> list[LongTable]:
    filled = (n for n, line in enumerate(lines, 1) if line.strip() and not is_comment(line))
    if not (end := max(islice(filled, _TOP), default=0)):
        raise InputError("the file is empty.")
    if max(map(len, lines)) > 100_000:
        raise InputError("a row is far too long. Give one time or one test a row.")
    top, separator = split_lines(lines[:end])
    spaced = separator in (SPACES, WIDE_SPACES)
    if spaced:
        split = _space_splitter(lines[end // 2 : end], separator)
        top = [Row(r.number, split(_bare(lines[r.number - 1])), r.comment) for r in top]
    if not (header := find_header(top, lines if spaced else None)):
        return []
    first = header.sample[0].number
    below = islice(lines, first - 1, None)
    rows = enumerate(map(split, below), first) if spaced else _delimited(below, separator, first)
    return [LongTable("", header, rows, spaced)]


def _space_splitter(lines: list[str], separator: str) -> Callable[[str], list[str]]:
    """Any spaces part values, unless single ones stand inside times or numbers."""
    if any(re.search(r'"|\d[ ,]+\d\d?:\d\d', line) for line in lines):
        value = re.compile(r'"([^"]*)"|(\S+(?: +\d\d?:\d\d\S*(?: [AaPp][Mm])?)?)')
        return lambda line: [quoted or bare for quoted, bare in value.findall(line)]
    if separator == WIDE_SPACES and any(re.search(r"\d \d{3}\b", line) for line in lines):
        return lambda line: re.split(WIDE_SPACES, line.strip())
    return str.split


def _bare(line: str) -> str:
    return line.lstrip("#%/ ") if is_comment(line) else line


def _delimited(lines: Iterable[str], separator: str, first: int) -> Rows:
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    number = first
    try:
        for number, cells in enumerate(reader, first):
            if reader.line_num != number - first + 1:
                raise csv.Error
            yield number, cells
    except csv.Error:
        raise InputError(f"there is an unclosed quote at or just after row {number}.") from None
