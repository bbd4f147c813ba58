"""The one way in for users' files, however they were saved."""

from moorbook.files._hull import read_hull
from moorbook.files._maxima import Maxima, read_maxima
from moorbook.files._mooring import read_mooring, read_mooring_with_notes
from moorbook.files._table import read_table

__all__ = [
    "Maxima",
    "read_hull",
    "read_maxima",
    "read_mooring",
    "read_mooring_with_notes",
    "read_table",
]
