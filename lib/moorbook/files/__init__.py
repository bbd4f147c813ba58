"""The one way in for users' files, however they were saved."""

from moorbook.files._maxima import Maxima, read_maxima
from moorbook.files._table import read_table

__all__ = ["Maxima", "read_maxima", "read_table"]
