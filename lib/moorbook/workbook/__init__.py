"""What a notebook needs to check its parameters, show its steps and record its answer."""

from moorbook.workbook import accepts
from moorbook.workbook._display import say, show, sliders
from moorbook.workbook._parameters import check_parameters
from moorbook.workbook._study import Study

__all__ = ["Study", "accepts", "check_parameters", "say", "show", "sliders"]
