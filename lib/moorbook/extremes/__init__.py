"""Distributions of maxima: Gumbel fits, their sampling error, and the annual distribution."""

from moorbook.extremes._annual import annual_distribution
from moorbook.extremes._fit import FIT_METHODS, bootstrap_gumbel, fit_gumbel, gumbel_paper
from moorbook.extremes._gumbel import Gumbel, reduced_variate
from moorbook.extremes._long_term import LongTermDistribution
from moorbook.extremes._surface import fit_gumbel_surface

__all__ = [
    "FIT_METHODS",
    "Gumbel",
    "LongTermDistribution",
    "annual_distribution",
    "bootstrap_gumbel",
    "fit_gumbel",
    "fit_gumbel_surface",
    "gumbel_paper",
    "reduced_variate",
]
