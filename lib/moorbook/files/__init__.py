"""The one way in for users' files, however they were saved."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from moorbook.files._hindcast import Hindcast, read_hindcast
from moorbook.files._maxima import Maxima, read_maxima
from moorbook.files._records import Records, read_records
from moorbook.files._series import TensionSeries, read_series
from moorbook.files._table import read_table
from moorbook.files._wake import read_wake_table

if TYPE_CHECKING:
    from moorbook.files._findings import Findings, read_findings
    from moorbook.files._hull import read_hull
    from moorbook.files._mooring import read_mooring, read_mooring_with_notes

__all__ = [
    "Findings",
    "Hindcast",
    "Maxima",
    "Records",
    "TensionSeries",
    "read_findings",
    "read_hindcast",
    "read_hull",
    "read_maxima",
    "read_mooring",
    "read_mooring_with_notes",
    "read_records",
    "read_series",
    "read_table",
    "read_wake_table",
]


def __getattr__(name: str) -> Any:
    """These readers need scipy and numba, which would add two seconds to every command."""
    for module in ("_findings", "_hull", "_mooring") if name in __all__ else ():
        if found := getattr(import_module(f"{__name__}.{module}"), name, None):
            return found
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
