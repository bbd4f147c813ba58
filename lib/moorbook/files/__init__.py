"""The one way in for users' files, however they were saved."""

from moorbook.files._maxima import Maxima, read_maxima
from moorbook.files._table import read_table
from moorbook.files._wake import read_wake_table

__all__ = ["Maxima", "read_maxima", "read_table", "read_wake_table"]
