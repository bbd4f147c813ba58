"""Results of slow functions, kept on disk between runs."""

import hashlib
import os
import pickle
import shutil
import time
import uuid
from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from pathlib import Path
from typing import ParamSpec, TypeVar

import platformdirs

from moorbook.workbook._fingerprint import fingerprint, library_digest

P = ParamSpec("P")
T = TypeVar("T")

_LIBRARY = library_digest(without="plots")  # Now, while the files are those that were imported.
_KEPT_FOR = 30 * 24 * 3600  # Seconds that another version's entries outlive their last use.


def cached(function: Callable[P, T]) -> Callable[P, T]:
    """`function`, computed once for the same code, arguments, variables read and library.

    It must depend on nothing else: give it a seed, and a file as a `Path` or as its content.
    """

    @wraps(function)
    def recalled(*args: P.args, **kwargs: P.kwargs) -> T:
        key = fingerprint((function, args, sorted(kwargs.items())))
        return recall("results", _LIBRARY, key, lambda: function(*args, **kwargs))

    return recalled


def recall(kind: str, version: str, key: str, compute: Callable[[], T]) -> T:
    root = os.environ.get("MOORBOOK_CACHE") or platformdirs.user_cache_dir("moorbook")
    entry = Path(root, f"{kind}-{version}", key)
    with suppress(OSError):
        stored = entry.read_bytes()
        if stored[:32] == hashlib.sha256(stored[32:]).digest():
            with suppress(OSError):
                os.utime(entry.parent)
            return pickle.loads(stored[32:])  # type: ignore[no-any-return]
    result = compute()
    with suppress(OSError):  # A full or read-only disk costs time, and no result.
        _store(entry, kind, pickle.dumps(result))
    return result


def _store(entry: Path, kind: str, content: bytes) -> None:
    if not entry.parent.is_dir():
        entry.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        for folder in entry.parent.parent.glob(f"{kind}-" + "[0-9a-f]" * 16):
            if time.time() - folder.stat().st_mtime > _KEPT_FOR:
                shutil.rmtree(folder, ignore_errors=True)
    draft = entry.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        draft.write_bytes(hashlib.sha256(content).digest() + content)
        draft.replace(entry)
    finally:
        draft.unlink(missing_ok=True)
