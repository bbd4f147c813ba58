"""The one way in for users' files, however they were saved."""

from moorbook.files._findings import Findings, read_findings
from moorbook.files._hindcast import Hindcast, read_hindcast
from moorbook.files._hull import read_hull
from moorbook.files._maxima import Maxima, read_maxima
from moorbook.files._mooring import read_mooring, read_mooring_with_notes
from moorbook.files._records import Records, read_records
from moorbook.files._series import TensionSeries, read_series
from moorbook.files._table import read_table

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
]
