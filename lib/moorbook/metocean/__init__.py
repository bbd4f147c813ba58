"""Long-term models of the sea, and the extremes and contours that follow from them."""

from moorbook.metocean._contours import environmental_contour, return_level
from moorbook.metocean._joint import LognormalPeriod, SeaStateModel, lognormal_weibull

__all__ = [
    "LognormalPeriod",
    "SeaStateModel",
    "environmental_contour",
    "lognormal_weibull",
    "return_level",
]
