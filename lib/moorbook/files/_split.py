"""From text to rows of cells, by whichever separator the text uses."""

import csv
import io
import re
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

from moorbook._errors import InputError
from moorbook.files._numbers import counts_up, is_number
from moorbook.files._units import is_unit, split_unit

_ONE_COLUMN, SPACES, WIDE_SPACES = "\0", r"\s+(?![\s(\[])", r"\s{2,}(?!\s)"
_COMMENT = re.compile(
    r'"?\s*(#(?!\s*[,;\t"]|$|N/A|NUM!|REF!|DIV/|VALUE!|NAME\?|\d+\s*[,;\t])|%|//)'
)


@dataclass(frozen=True)
class Row:
    number: int  # As an editor or a spreadsheet shows it.
    cells: list[str]
    comment: bool = False

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def text(self) -> str:
        return " ".join(filter(None, self.cells))


def is_comment(line: str) -> bool:
    return bool(_COMMENT.match(line))


def split_rows(text: str) -> list[Row]:
    return split_lines(lines_of(text))[0]


def lines_of(text: str) -> list[str]:
    return text.replace("\r\n", "\n").replace("\r", "\n").split("\n")


def split_lines(lines: list[str]) -> tuple[list[Row], str]:
    """The non-empty rows, and the separator that they were split at."""
    declared = re.fullmatch(r'"?sep=([^"\w])"?[,;\s]*', lines[0], re.IGNORECASE)
    lines = ["" if line.startswith("```") else line for line in lines]
    if declared:
        lines[0] = ""
    comments = {number: line for number, line in enumerate(lines, 1) if is_comment(line)}
    lines = ["" if number in comments else line for number, line in enumerate(lines, 1)]
    separator = declared[1] if declared else _separator([line for line in lines if line.strip()])
    rows = _rows(lines, separator)
    for number, line in comments.items():  # Split too, since numpy writes its header as a comment.
        bare = line.replace('"', "").lstrip("#%/ ")
        rows += [Row(number, row.cells, comment=True) for row in _rows([bare], separator)]
    return sorted(rows, key=lambda row: row.number), separator


def _rows(lines: list[str], separator: str) -> list[Row]:
    if separator in (SPACES, WIDE_SPACES):
        split = [
            (number, [cell.strip('"') for cell in re.split(separator, line.strip())])
            for number, line in enumerate(lines, 1)
        ]
    else:
        split = _delimited(lines, separator)
    return [Row(number, cells) for number, cells in split if any(cells)]


def _delimited(lines: list[str], separator: str) -> list[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO("\n".join(lines)), delimiter=separator, skipinitialspace=True)
    split, start = [], 1
    try:
        for cells in reader:
            # A stray quote would otherwise swallow the rows below it without a word.
            inner = lines[start : reader.line_num - 1]
            if reader.line_num > start and (
                '"' not in lines[reader.line_num - 1]
                or any(is_number(cell.strip()) for line in inner for cell in line.split(separator))
            ):
                raise csv.Error
            split.append((start, [" ".join(cell.split()) for cell in cells]))
            start = reader.line_num + 1
    except csv.Error:
        raise InputError(f"row {start} has an unclosed quote, or is far too long.") from None
    return split


def _separator(lines: list[str]) -> str:
    bare = [re.sub(r'"[^"]*"', "0", line) for line in lines[:2000]]
    data = [line for line in bare if re.search(r"\d", line)] or bare
    for separator in "\t;|":
        inner = [line.strip() if separator == "\t" else line for line in data]
        if sum(separator in line for line in inner) > len(data) / 2:
            return separator
    if sum(bool(re.search(r'",|, ?"', line)) for line in lines[:2000]) > len(data) / 2:
        return ","
    numbers = [line.strip() for line in lines if is_number(split_unit(line.strip())[0])]
    header = next((a.strip() for a, b in pairwise(bare) if _starts_data(a, b)), "")
    if len(numbers) > len(data) / 2:
        return _separator_within(numbers, header)
    widths = Counter(line.count(",") for line in data)
    if data and 0 < _commas(header) == widths.most_common(1)[0][0]:
        return ","
    return max([",", WIDE_SPACES, SPACES], key=lambda s: _digits_in_numbers(data, s))


def _starts_data(line: str, next_line: str) -> bool:
    def holds_number(text: str) -> bool:
        return any(is_number(cell.strip()) for cell in re.split(r",|\s{2,}|^\S+ (?=\S+$)", text))

    return holds_number(next_line) and not holds_number(line)


def _commas(header: str) -> int:
    """The commas of a header that part its columns, rather than the words of one name."""
    names = re.sub(r"[(\[].*?[)\]]", "", header).split(",")
    return sum(not name.startswith(" ") and not is_unit(name) for name in names[1:])


def _separator_within(numbers: list[str], header: str) -> str:
    """Each line reads as one number, but '1,458' or '1 458' could also be a row number and 458."""
    for mark, separator in {",": ",", " ": SPACES}.items():
        heads = [line.split(mark)[0] for line in numbers if mark in line]
        if len(heads) == len(numbers) and heads[0] in ("0", "1") and counts_up(heads):
            return separator
    if not all(re.fullmatch(r"\d+,[\d.]*", line) for line in numbers):
        return _ONE_COLUMN
    if _commas(header):
        return ","
    named_once = header and ("," not in header or is_unit(header.rpartition(",")[2]))
    if named_once or not any(re.fullmatch(r"\d+,\d{4,}", line) for line in numbers):
        return _ONE_COLUMN
    if header:
        return ","
    raise InputError(
        f"{numbers[0]!r} could be one number with a decimal comma, or two columns. "
        "Add a first row that names each column, such as 'tension [kN]' or 'test,tension [kN]'."
    )


def _digits_in_numbers(lines: list[str], separator: str) -> int:
    cells = [cell for line in lines for cell in re.split(separator, line.strip())]
    numbers = [cell for cell in cells if is_number(split_unit(cell.strip())[0])]
    return sum(char.isdigit() for cell in numbers for char in cell)
