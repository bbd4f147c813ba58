"""Distributions of maxima: Gumbel fits, their sampling error, and the annual distribution."""

from moorbook.extremes._annual import annual_distribution
from moorbook.extremes._fit import FIT_METHODS, bootstrap_gumbel, fit_gumbel, gumbel_paper
from moorbook.extremes._gumbel import Gumbel, reduced_variate

__all__ = [
    "FIT_METHODS",
    "Gumbel",
    "annual_distribution",
    "bootstrap_gumbel",
    "fit_gumbel",
    "gumbel_paper",
    "reduced_variate",
]
