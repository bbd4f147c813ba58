"""Extremes of one variable, and inverse-FORM contours of two."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.stats import norm

from moorbook._arrays import Floats, Real, checked, count, positive
from moorbook._constants import YEAR
from moorbook.metocean._joint import SeaStateModel
from moorbook.reliability import from_standard_normal

_CALMEST = 1e-12  # Round-off must not bring a sea to 0.


def return_level(
    distribution: Any, return_period: ArrayLike, duration: float, share: ArrayLike = 1.0
) -> Real:
    """The level exceeded once in `return_period` years on average, in the distribution's unit.

    `distribution` is frozen, and describes states that last `duration` seconds. For one direction
    sector, `share` is the fraction of all states that fall in it.

    Examples
    --------
    >>> from scipy import stats
    >>> hs = stats.weibull_min(1.4, scale=2.5)  # m
    >>> return_level(hs, [1, 100], duration=3 * 3600).round(1).tolist()
    [11.0, 15.3]
    """
    return distribution.isf(_state_exceedance(return_period, duration, share))


def environmental_contour(
    model: SeaStateModel, return_period: float, n_points: int = 361
) -> tuple[Floats, Floats]:
    """The closed environmental contour for `return_period` years: Hs in m and the period in s.

    A circle in standard normal space is mapped to sea states (Winterstein et al., "Environmental
    parameters for extreme response: inverse FORM with omission factors"). The first point has the
    highest Hs, and the longer periods come next.

    Examples
    --------
    >>> from scipy import stats
    >>> from moorbook.metocean import LognormalPeriod, SeaStateModel
    >>> period = LognormalPeriod(a1=1.8, a2=0.33, a3=0.45, b1=0.005, b2=0.1, b3=0.3)
    >>> sea = SeaStateModel(stats.weibull_min(1.4, scale=2.5), period)
    >>> hs, tp = environmental_contour(sea, 100)
    >>> print(f"Hs {hs[0]:.1f} m, Tp {tp[0]:.1f} s")
    Hs 15.3 m, Tp 18.6 s
    """
    radius = norm.isf(_state_exceedance(return_period, model.duration, 1.0))
    angle = np.linspace(0, 2 * np.pi, count("n_points", n_points, 4))
    u = radius * np.column_stack([np.cos(angle), np.sin(angle)])
    variables = [model.hs, lambda x: model.period(x[:, 0].clip(min=_CALMEST))]
    hs, period = from_standard_normal(u, variables).clip(min=_CALMEST).T
    return hs, period


def _state_exceedance(return_period: ArrayLike, duration: float, share: ArrayLike) -> Floats:
    share = checked("share", share, lambda s: (s > 0) & (s <= 1), "above 0 and at most 1")
    states = positive("return_period", return_period) * YEAR / positive("duration", duration)
    name = "The number of states in the return period"
    return 1 / checked(name, states * share, lambda n: n > 2, "above 2")
