"""Which mark parts the cells of a text file, where commas and spaces can stand inside numbers."""

import re
from collections import Counter
from itertools import pairwise

from moorbook._errors import InputError
from moorbook.files._tables._numbers import counts_up, is_number, split_unit
from moorbook.files._tables._vocabulary import find_unit

ONE_COLUMN = "\x1f"  # No text holds it.
SPACES, WIDE_SPACES = r"\s+", r"\s{2,}"


def find_separator(lines: list[str]) -> str:
    bare = [re.sub(r'"[^"]*"', "0", line) for line in lines]
    data = [line for line in bare if re.search(r"\d", line)] or bare
    for separator in "\t;|":
        inner = [line.strip() if separator == "\t" else line for line in data]
        # A cell has at most two commas. With more, the other mark only stands in labels.
        parted = [x for x in inner if separator in x and x.count(",") <= 2 * x.count(separator) + 2]
        if len(parted) > len(data) / 2:
            return separator
    if sum(bool(re.search(r'",|, ?"', line)) for line in lines) > len(data) / 2:
        return ","
    numbers = [line.strip() for line in lines if is_number(split_unit(line.strip())[0])]
    header = next((a.strip() for a, b in pairwise(bare) if _starts_data(a, b)), "")
    if len(numbers) > len(data) / 2:
        return _separator_within(numbers, header)
    widths = Counter(line.count(",") for line in data)
    if data and 0 < _commas(header) == widths.most_common(1)[0][0]:
        return ","
    return max([",", WIDE_SPACES, SPACES], key=lambda s: _digits_in_numbers(data[-15:], s))


def _starts_data(line: str, next_line: str) -> bool:
    def holds_number(text: str) -> bool:
        return any(is_number(cell.strip()) for cell in re.split(r",|\s{2,}|^\S+ (?=\S+$)", text))

    return holds_number(next_line) and not holds_number(line)


def _commas(header: str) -> int:
    """The commas of a header that part its columns, rather than the words of one name."""
    names = re.sub(r"[(\[].*?[)\]]", "", header).split(",")
    return sum(not name.startswith(" ") and not find_unit(name) for name in names[1:])


def _separator_within(numbers: list[str], header: str) -> str:
    """Each line reads as one number, but '1,458' or '1 458' could also be a row number and 458."""
    for mark, separator in {",": ",", " ": SPACES}.items():
        heads = [line.split(mark)[0] for line in numbers if mark in line]
        if len(heads) == len(numbers) and heads[0] in ("0", "1") and counts_up(heads):
            return separator
    # A name that ends in its unit is whole, so below it '328.084,1' has no mark between thousands.
    if _commas(header) and re.search(r"[)\]],", header) and all("," in line for line in numbers):
        return ","
    if not all(re.fullmatch(r"-?\d+,[\d.]*", line) for line in numbers):
        return ONE_COLUMN
    if _commas(header):
        return ","
    named_once = header and ("," not in header or find_unit(header.rpartition(",")[2]))
    if named_once or not any(re.fullmatch(r"\d+,\d{4,}", line) for line in numbers):
        return ONE_COLUMN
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
