"""The library under the moorbook notebooks. Import the subpackage that you need."""

from moorbook._errors import InputError

__all__ = ["InputError"]
__version__ = "0.1.0"
