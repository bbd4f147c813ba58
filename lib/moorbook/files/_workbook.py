"""From an xlsx workbook to rows of text cells."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from moorbook._errors import InputError
from moorbook.files._encoding import normalised
from moorbook.files._split import Row, is_comment


def is_workbook(content: bytes) -> bool:
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an old or password-protected workbook. Save it as xlsx or CSV.")
    return content.startswith(b"PK\x03\x04")


def workbook_sheets(content: bytes, limit: int) -> dict[str, Iterator[Row]]:
    """Each sheet's non-empty rows, read as they are asked for."""
    import openpyxl

    with _reading():
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            check_unpacked(sum(part.file_size for part in archive.infolist()), len(content), limit)
        with warnings.catch_warnings(action="ignore"):  # About styles, which are not read.
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    # A file can place a few cells so far apart that the gaps alone would take hours.
    most = max(5_000_000, 2 * len(content))
    return {sheet.title: _sheet_rows(sheet, most) for sheet in book.worksheets}


def check_unpacked(size: int, packed: int, limit: int) -> None:
    if size > limit:
        raise InputError(f"unzipped, it is above the limit of {limit // 10**6} MB.")
    if size > max(20_000_000, 100 * packed):
        raise InputError("unzipped, it is above the limit of 100 times its own size.")


@contextmanager
def _reading() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception:  # A damaged workbook can fail anywhere in openpyxl, with any error.
        raise InputError("this is not a readable xlsx workbook. Save it as xlsx or CSV.") from None


def _sheet_rows(sheet: Any, most: int) -> Iterator[Row]:
    sheet.reset_dimensions()  # Some exporters state a wrong size, which would cut the table.
    cells = 0
    with _reading():
        for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
            if (cells := cells + len(values) + 1) > most:
                raise InputError(f"sheet {sheet.title!r} is above the limit of {most:,} cells.")
            texts = [_cell_text(value) for value in values]
            if first := next(filter(None, texts), ""):
                yield Row(number, texts, comment=is_comment(first))


def _cell_text(value: object) -> str:
    if isinstance(value, float):
        # The exponent keeps a stored 4.589 from looking like a thousands separator.
        return text if "e" in (text := repr(value)) else f"{text}e0"
    return "" if value is None else normalised(str(value)).strip()
