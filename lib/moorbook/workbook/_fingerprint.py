"""Digests that change whenever a result could: with the library, a function or its inputs."""

import dataclasses
import dis
import hashlib
import io
import os
import pickle
import sys
from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

PACKAGE = Path(__file__).resolve().parents[1]
_NUMERICAL = ("numba", "numpy", "pandas", "scipy")
_KNOWN_BY_NAME = {"moorbook", *_NUMERICAL, *sys.stdlib_module_names}
# What Python 3.13 and 3.14 add to a class. It changes no result, and some cannot be pickled.
_BOOKKEEPING = {"__firstlineno__", "__annotate__", "__annotate_func__"}


def library_digest(without: str = "") -> str:
    """Of moorbook's source as it is on disk, less one package, and of what it computes with."""
    digest = hashlib.sha256(repr([sys.version_info[:2], *map(version, _NUMERICAL)]).encode())
    digest.update((os.environ.get("NUMBA_CPU_NAME", "") + source_digest(without)).encode())
    return digest.hexdigest()[:16]


def source_digest(without: str = "") -> str:
    digest = hashlib.sha256()
    for path in sorted(PACKAGE.rglob("*.py")):
        if (name := path.relative_to(PACKAGE)).parts[0] != without:
            digest.update(name.as_posix().encode() + path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]


def fingerprint(value: Any) -> str:
    """A notebook's function counts with its code and every variable that it reads, and a path
    with its file's content."""
    stream = io.BytesIO()
    pickler = _ByContent(stream, protocol=5)
    pickler.fast = True  # Equal values must give equal bytes, whether or not they are one object.
    pickler.seen = []
    pickler.dump(value)
    return hashlib.sha256(stream.getbuffer()).hexdigest()[:32]


class _ByContent(pickle.Pickler):
    seen: list[Any]

    def persistent_id(self, value: Any) -> Any:
        if isinstance(value, FunctionType | type) and not _known_by_name(value):
            if value in self.seen:
                return self.seen.index(value)
            self.seen.append(value)
            return _function(value) if isinstance(value, FunctionType) else _class(value)
        if isinstance(value, CodeType):
            return [value.co_code, value.co_consts, value.co_names, value.co_varnames]
        if isinstance(value, ModuleType):
            source = getattr(value, "__file__", None)
            known = value.__name__.partition(".")[0] in _KNOWN_BY_NAME
            return [value.__name__, None if known or not source else Path(source)]
        if isinstance(value, Path):
            return ["file", value.read_bytes() if value.is_file() else str(value)]
        if type(value) is np.ndarray and value.dtype.kind in "biufc":  # However it is laid out.
            return ["array", value.dtype.str, value.shape, value.tobytes()]
        if isinstance(value, set | frozenset):
            return ["set", *sorted(map(fingerprint, value))]
        if dataclasses.is_dataclass(value) and not isinstance(value, type):
            return [type(value), *(getattr(value, f.name) for f in dataclasses.fields(value))]
        if type(value).__name__ == "rv_continuous_frozen":  # It carries a random generator.
            return [type(value.dist), value.args, value.kwds]
        return None


def _known_by_name(value: Any) -> bool:
    return value.__module__.partition(".")[0] in _KNOWN_BY_NAME and "<" not in value.__qualname__


def _function(function: FunctionType) -> list[Any]:
    scope = function.__globals__
    return [
        function.__code__,
        function.__defaults__,
        function.__kwdefaults__,
        [cell.cell_contents for cell in function.__closure__ or ()],
        {name: scope[name] for name in _globals_read(function.__code__) if name in scope},
    ]


def _class(kind: type) -> list[Any]:
    members = {
        name: getattr(member, "fget", getattr(member, "func", getattr(member, "__func__", member)))
        for name, member in vars(kind).items()
        if name not in _BOOKKEEPING
    }
    kept = (FunctionType, int, float, str, tuple, list)
    return [
        kind.__bases__,
        {k: member for k, member in members.items() if isinstance(member, kept)},
    ]


def _globals_read(code: CodeType) -> Iterator[str]:
    for step in dis.get_instructions(code):
        if step.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
            yield step.argval
        elif isinstance(step.argval, CodeType):
            yield from _globals_read(step.argval)
