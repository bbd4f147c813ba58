"""From a path to rows of text cells: size limits, compression and several files as one."""

import glob
import gzip
import os
import re
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from io import BufferedIOBase
from pathlib import Path

from moorbook._errors import InputError
from moorbook.files._encoding import decode, normalised
from moorbook.files._split import Row, split_rows
from moorbook.files._workbook import check_unpacked, is_workbook, workbook_sheets

FilePath = str | os.PathLike[str]
Paths = FilePath | Iterable[FilePath]

MAX_BYTES = 20_000_000
MAX_RECORD_BYTES = 500_000_000  # For series in time. 100 years of hourly NORA10 rows are 120 MB.
_NOT_DATA = re.compile(r"^[.~]|^(readme|licen[cs]e|thumbs\.db|desktop\.ini)|\.(md|pdf|png)$", re.I)


@contextmanager
def naming(path: FilePath) -> Iterator[None]:
    """Put the file's name in front of any input error."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{os.fspath(path)}: {error}") from None


def expand(paths: Paths) -> list[Path]:
    """The files that a path, a folder, a pattern with * or a list of these stands for."""
    if not isinstance(paths, str | os.PathLike):
        if not (files := list(dict.fromkeys(file for path in paths for file in expand(path)))):
            raise InputError("The list of files is empty.")
        return files
    path = Path(paths).expanduser()
    if os.path.isdir(path):  # noqa: PTH112  (Path.is_dir fails on a name that is too long.)
        files = [file for file in path.iterdir() if not _NOT_DATA.search(file.name)]
    elif "*" in str(path) and not os.path.exists(path):  # noqa: PTH110
        files = list(map(Path, glob.glob(str(path))))  # noqa: PTH207
    else:
        return [path]
    if not (files := sorted(file for file in files if file.is_file())):
        raise InputError(f"{os.fspath(paths)}: there are no files to read here.")
    return files


def read_sheets(path: FilePath) -> dict[str, list[Row]]:
    """The non-empty rows of each sheet. A text file is one sheet, named ''."""
    content = read_bytes(path)
    if is_workbook(content):
        sheets = {name: list(rows) for name, rows in workbook_sheets(content, MAX_BYTES).items()}
    else:
        sheets = {"": split_rows(plain_text(content))}
    if not any(sheets.values()):
        raise InputError("the file is empty.")
    return {name: rows for name, rows in sheets.items() if rows}


def plain_text(content: bytes) -> str:
    return normalised(decode(content))


def read_bytes(path: FilePath, limit: int = MAX_BYTES) -> bytes:
    """The file's content, unpacked if it is gzip."""
    file = Path(path).expanduser()
    try:
        if file.is_dir():
            raise InputError("this is a folder. Name a file in it.")
        _check_size(size := file.stat().st_size, limit)
        with file.open("rb") as stream:
            if stream.peek(2)[:2] != b"\x1f\x8b":
                return _read_all(stream, limit)
            with gzip.GzipFile(fileobj=stream) as unpacked:
                return _read_all(unpacked, limit, size)
    except FileNotFoundError:
        raise InputError("there is no such file. Check its name and folder.") from None
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise InputError("this gzip file is damaged or cut short. Fetch it again.") from None
    except OSError as error:
        raise InputError(f"the file cannot be read: {error.strerror}.") from None


def _read_all(stream: BufferedIOBase, limit: int, packed: int = 0) -> bytes:
    parts, size = [], 0
    while part := stream.read(2**22):
        parts.append(part)
        size += len(part)
        if packed:
            check_unpacked(size, packed, limit)
        _check_size(size, limit)
    return b"".join(parts)


def _check_size(size: int, limit: int) -> None:
    if size > limit:
        raise InputError(f"the file is above the limit of {limit // 10**6} MB.")
