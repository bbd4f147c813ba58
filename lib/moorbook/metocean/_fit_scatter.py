"""The joint model fitted to a scatter diagram, by the likelihood of its classes."""

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy import optimize, stats
from scipy.special import ndtr

from moorbook._arrays import Floats
from moorbook._constants import THREE_HOURS
from moorbook._errors import InputError
from moorbook.metocean._fit import (
    DECAYS,
    EXPONENTS,
    FEWEST_STATES,
    FULL_CLASS,
    LEAST_VARIANCE,
    POWERS,
    SHIFTS,
    check_model,
    joined,
    period_through,
)
from moorbook.metocean._joint import LognormalPeriod, SeaStateModel, lognormal_weibull
from moorbook.metocean._scatter import ScatterDiagram

_FEWEST_HEIGHTS = 4  # Classes: the three edges between them fix three parameters.
_FEWEST_PERIODS = 3  # Classes: two edges fix a median and a spread.
_WITHIN_CLASS = np.array([0.1, 0.3, 0.5, 0.7, 0.9])  # Quantiles of Hs that stand for its class.
_TINY = 1e-300  # No class is impossible, so that every trial has a finite likelihood.


def fit_scatter(
    diagram: ScatterDiagram, model: str = "exponentiated_weibull", duration: float = THREE_HOURS
) -> SeaStateModel:
    """The `SeaStateModel` of Hs in m and the diagram's period in s, for states of `duration` s.

    `model` is that of Hs, as in `fit_heights`, and the period is lognormal, as in `fit_period`. The
    outermost classes are taken as open. Show `diagram.tail_note(duration)` with any extreme.

    Examples
    --------
    >>> import numpy as np
    >>> counts = [[900, 500, 90], [300, 800, 200], [20, 250, 150], [0, 30, 50], [0, 2, 8]]
    >>> diagram = ScatterDiagram([0, 1, 2, 3, 4, np.inf], [4, 6, 8, 10], counts, n_states=3300)
    >>> round(float(fit_scatter(diagram).hs.median()), 1)
    1.1
    """
    check_model(model)
    heights, periods = (np.count_nonzero(diagram.shares.sum(axis=axis)) for axis in (1, 0))
    if heights < _FEWEST_HEIGHTS or periods < _FEWEST_PERIODS:
        raise InputError(
            f"A fit needs sea states in {_FEWEST_HEIGHTS} classes of Hs and {_FEWEST_PERIODS} of "
            f"period, and the diagram has {heights} and {periods}. Give one with finer classes."
        )
    if diagram.n_states is not None and diagram.n_states < FEWEST_STATES:
        raise InputError(
            f"A fit needs {FEWEST_STATES} sea states, and the diagram has {diagram.n_states}."
        )
    hs = _fit_heights(diagram, model)
    return SeaStateModel(hs, _fit_period(diagram, hs), duration)


def _fit_heights(diagram: ScatterDiagram, model: str) -> Any:
    """Each edge splits the states in two, and has a binomial likelihood. Their sum is maximised
    with weights Hs² F(Hs), which favour the tail as `fit_heights` does. Without them, the calm
    classes rule: the shipped record's 100-year Hs is then 18 to 21 m, for 14.6."""
    by_height = diagram.shares.sum(axis=1)
    occupied = np.flatnonzero(by_height)
    inner = slice(occupied[0] + 1, occupied[-1] + 1)
    edges, above = diagram.hs_edges[inner], np.cumsum(by_height[::-1])[::-1][inner]
    weights = edges**2 * (1 - above)
    weights /= weights @ above

    def misfit(exceedance: Floats) -> float:
        p = np.clip(exceedance, _TINY, 1 - 1e-15)
        return float(-weights @ (above * np.log(p) + (1 - above) * np.log1p(-p)))

    typical = float(np.log(edges[np.argmin(np.abs(above - 0.5))]))
    if model == "exponentiated_weibull":
        return _exponentiated_weibull(edges, misfit, typical)
    return _lognormal_weibull(edges, misfit, typical)


def _exponentiated_weibull(edges: Floats, misfit: Callable[[Floats], float], typical: float) -> Any:
    def cost(logs: Floats) -> float:
        exponent, shape, scale = np.exp(logs)
        weibull = np.minimum(np.exp(-((edges / scale) ** shape)), 1 - 1e-16)
        return misfit(-np.expm1(exponent * np.log1p(-weibull)))

    bounds = [np.log(EXPONENTS), np.log([0.1, 20]), (typical - 25, typical + 3)]
    starts = [(0, 0.4, typical), (2, -0.2, typical - 1)]
    exponent, shape, scale = np.exp(_lowest(cost, starts, bounds)).tolist()
    return stats.exponweib(exponent, shape, scale=scale)


def _lognormal_weibull(edges: Floats, misfit: Callable[[Floats], float], typical: float) -> Any:
    def cost(parameters: Floats) -> float:
        mean, deviation, _ = parameters
        shift, scale, shape = joined(*parameters)
        body = ndtr((mean - np.log(edges)) / deviation)
        return misfit(np.where(edges <= shift, body, np.exp(-((edges / scale) ** shape))))

    bounds = [(typical - 5, typical + 2), (0.05, 3), SHIFTS]
    mean, deviation, u = _lowest(cost, [(typical, 0.6, u) for u in (-0.5, 1, 2.5)], bounds).tolist()
    return lognormal_weibull(mean, deviation, *joined(mean, deviation, u))


def _lowest(cost: Callable[[Floats], float], starts: list[Any], bounds: list[Any]) -> Floats:
    """The best of several searches, since the likelihood may have more than one peak."""
    searches = []
    for start in starts:
        simplex = start + 0.3 * np.vstack([np.zeros(3), np.eye(3)])
        options = {"initial_simplex": simplex, "fatol": 1e-12, "xatol": 1e-5, "maxfev": 3000}
        searches.append(
            optimize.minimize(cost, start, method="Nelder-Mead", bounds=bounds, options=options)
        )
    return np.asarray(min(searches, key=lambda search: search.fun).x)


def _fit_period(diagram: ScatterDiagram, hs: Any) -> LognormalPeriod:
    """Each class of Hs has a multinomial likelihood over the classes of period."""
    occupied = np.flatnonzero(diagram.shares.sum(axis=1))
    shares = diagram.shares[occupied]
    by_height = shares.sum(axis=1)
    given_height = shares / by_height[:, None]
    # Without a count, the smallest share is taken for one state.
    n_states = diagram.n_states or max(1 / shares[shares > 0].min(), FEWEST_STATES)
    weights = np.minimum(n_states * by_height, FULL_CLASS)
    # A rounded 0 hides up to half the smallest share. Taken for a true 0, it narrows the spread.
    rounding = 0 if diagram.n_states else shares[shares > 0].min() / 2
    hidden = np.where(shares == 0, rounding / by_height[:, None], 0)
    heights = _within_classes(diagram.hs_edges, occupied, hs)
    log_edges = np.concatenate([[-np.inf], np.log(diagram.period_edges[1:-1]), [np.inf]])

    def cost(parameters: Floats) -> float:
        """The mean is written by its value and slope at 1 m, which hardly depend on the power."""
        level, slope, a3, b1, b2, b3 = parameters
        mean = level + slope * (heights**a3 - 1) / a3
        deviation = np.sqrt(b1 + b2 * np.exp(-b3 * heights))
        z = (log_edges - mean[..., None]) / deviation[..., None]
        # Each side of the median from its own tail, where the digits are.
        p = np.where(z[..., :-1] > 0, -np.diff(ndtr(-z)), np.diff(ndtr(z))).mean(axis=1)
        shown = np.maximum(p - np.minimum(p, hidden), _TINY)
        shown /= shown.sum(axis=1, keepdims=True)
        return float(-weights @ (given_height * np.log(shown)).sum(axis=1))

    guess = _from_moments(diagram, heights, given_height, weights)
    start = [guess.a1 + guess.a2, guess.a2 * guess.a3, guess.a3, guess.b1, guess.b2, guess.b3]
    free, variance = (None, None), (LEAST_VARIANCE, None)
    bounds = [free, free, POWERS, variance, (0, None), DECAYS]
    found = optimize.minimize(cost, start, bounds=bounds, options={"ftol": 1e-12})
    level, slope, a3, b1, b2, b3 = found.x.tolist()
    return LognormalPeriod(level - slope / a3, slope / a3, a3, b1, b2, b3)


def _within_classes(edges: Floats, occupied: Any, hs: Any) -> Floats:
    """For each occupied class, heights that are equally likely within it."""
    low, high = edges[occupied, None], edges[occupied + 1, None]
    exceedance = hs.sf(low) + _WITHIN_CLASS * (hs.sf(high) - hs.sf(low))
    heights = hs.isf(np.clip(exceedance, 1e-12, 1 - 1e-9))
    return np.asarray(np.clip(heights, np.maximum(low, 1e-6), high))


def _from_moments(
    diagram: ScatterDiagram, heights: Floats, given_height: Floats, weights: Floats
) -> LognormalPeriod:
    """A start for the search, with each period at the middle of its class."""
    edges = diagram.period_edges
    top = min(edges[-1], 2 * edges[-2] - edges[-3])  # An open class is as wide as the one before.
    logs = np.log((edges[:-1] + np.append(edges[1:-1], top)) / 2)
    means = given_height @ logs
    variances = np.maximum(given_height @ logs**2 - means**2, 10 * LEAST_VARIANCE)
    return period_through(heights.mean(axis=1), means, np.sqrt(variances), np.sqrt(weights))
