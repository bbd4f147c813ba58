"""The one way in for users' files, however they were saved."""

from moorbook.files._findings import Findings, read_findings
from moorbook.files._hindcast import Hindcast, read_hindcast
from moorbook.files._maxima import Maxima, read_maxima
from moorbook.files._records import Records, read_records
from moorbook.files._series import TensionSeries, read_series
from moorbook.files._table import read_table
from moorbook.files._wake import read_wake_table

__all__ = [
    "Findings",
    "Hindcast",
    "Maxima",
    "Records",
    "TensionSeries",
    "read_findings",
    "read_hindcast",
    "read_maxima",
    "read_records",
    "read_series",
    "read_table",
    "read_wake_table",
]
