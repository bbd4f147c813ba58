"""From a path to rows of text cells: size limits, encodings and workbooks."""

import codecs
import io
import os
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from moorbook._errors import InputError
from moorbook.files._split import Row, is_comment, split_rows

FilePath = str | os.PathLike[str]

MAX_BYTES = 20_000_000  # Also the limit on a workbook once unzipped.
MAX_CELLS = 5_000_000
_MARKS = {  # UTF-32 comes first, because its mark begins with that of UTF-16.
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = ["cp1252", "mac_roman", "cp850", "cp1250", "cp1251", "cp932", "gb18030", "cp949"]


@contextmanager
def naming(path: FilePath) -> Iterator[None]:
    """Put the file's name in front of any input error."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{os.fspath(path)}: {error}") from None


def read_sheets(path: FilePath) -> dict[str, list[Row]]:
    """The non-empty rows of each sheet. A text file is one sheet, named ''."""
    content = read_bytes(path)
    if content.startswith(b"PK\x03\x04"):
        sheets = _workbook(content)
    elif content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an old or password-protected workbook. Save it as xlsx or CSV.")
    else:
        sheets = {"": split_rows(unicodedata.normalize("NFKC", decode(content)))}
    if not any(sheets.values()):
        raise InputError("the file is empty.")
    return {name: rows for name, rows in sheets.items() if rows}


def read_bytes(path: FilePath) -> bytes:
    file = Path(path).expanduser()
    try:
        if file.is_dir():
            raise InputError("this is a folder. Name a file in it.")
        with file.open("rb") as stream:
            content = stream.read(MAX_BYTES + 1)
    except FileNotFoundError:
        raise InputError("there is no such file. Check its name and folder.") from None
    except OSError as error:
        raise InputError(f"the file cannot be read: {error.strerror}.") from None
    if len(content) > MAX_BYTES:
        raise InputError(f"the file is above the limit of {MAX_BYTES // 10**6} MB.")
    return content


def decode(content: bytes) -> str:
    text = content.decode(_encoding(content), errors="replace").replace("\ufeff", "")
    # A terminal's colour codes, and the end-of-file padding of old programs.
    text = re.sub(r"\x1b\[[\d;]*m", "", text).rstrip("\x1a\0")
    if any(char < " " and char not in "\t\n\r\f\v" for char in set(text)):
        raise InputError("this is a binary file. Save the table as CSV, plain text or xlsx.")
    return text


def _encoding(content: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding
    for start, encoding in enumerate(["utf-16-be", "utf-16-le"]):
        if content[start::2].count(0) > len(content) / 4:
            return encoding
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        return _code_page(content)
    return "utf-8"


def _code_page(content: bytes) -> str:
    """The legacy encoding. Digits and units are ASCII in all of them, so a wrong guess can garble
    a name or refuse a number, but never change one."""
    from charset_normalizer import from_bytes

    # A few accents among digits give a detector too little to go on. The no-break space between
    # thousands is better evidence, and failing that, text that reads well as Windows Western.
    for space, encoding in {b"\xa0": "cp1252", b"\xca": "mac_roman", b"\xff": "cp850"}.items():
        if re.search(rb"\d" + space + rb"\d{3}", content):
            return encoding
    if not re.search(r"[^\0-\x7fÀ-ÿ\xa0°±²³µ–€]|[À-ÿ]{3}", content.decode("cp1252", "replace")):
        return "cp1252"
    best = from_bytes(content, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"


def _workbook(content: bytes) -> dict[str, list[Row]]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(part.file_size for part in archive.infolist()) > MAX_BYTES:
                raise InputError(f"unzipped, it is above the limit of {MAX_BYTES // 10**6} MB.")
        with warnings.catch_warnings(action="ignore"):  # About styles, which are not read.
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            return {sheet.title: _sheet_rows(sheet) for sheet in book.worksheets}
    except InputError:
        raise
    except Exception:  # A damaged workbook can fail anywhere in openpyxl, with any error.
        raise InputError("this is not a readable xlsx workbook. Save it as xlsx or CSV.") from None


def _sheet_rows(sheet: Any) -> list[Row]:
    sheet.reset_dimensions()  # Some exporters state a wrong size, which would cut the table.
    rows, cells = [], 0
    for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
        if (cells := cells + len(values) + 1) > MAX_CELLS:
            raise InputError(f"sheet {sheet.title!r} is above the limit of {MAX_CELLS:,} cells.")
        texts = [_cell_text(value) for value in values]
        if first := next(filter(None, texts), ""):
            rows.append(Row(number, texts, comment=is_comment(first)))
    return rows


def _cell_text(value: object) -> str:
    if isinstance(value, float):
        # The exponent keeps a stored 4.589 from looking like a thousands separator.
        return text if "e" in (text := repr(value)) else f"{text}e0"
    return "" if value is None else unicodedata.normalize("NFKC", str(value)).strip()
