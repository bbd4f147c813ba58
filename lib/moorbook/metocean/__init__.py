"""Long-term models of the sea, and the extremes and contours that follow from them."""

from moorbook.metocean._contours import environmental_contour, return_level
from moorbook.metocean._joint import LognormalPeriod, SeaStateModel, lognormal_weibull
from moorbook.metocean._spectra import jonswap, npd_wind, torsethaugen
from moorbook.metocean._weather import Weather

__all__ = [
    "LognormalPeriod",
    "SeaStateModel",
    "Weather",
    "environmental_contour",
    "jonswap",
    "lognormal_weibull",
    "npd_wind",
    "return_level",
    "torsethaugen",
]
