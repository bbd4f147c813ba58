"""Joint models fitted to a record of sea states."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import optimize, stats
from scipy.special import log_ndtr, ndtr, ndtri

from moorbook._arrays import Floats, not_negative
from moorbook._errors import InputError, suggestion
from moorbook.metocean._joint import LognormalPeriod, WeibullWind, lognormal_weibull

HEIGHT_MODELS = ("exponentiated_weibull", "lognormal_weibull")
FEWEST_STATES = 500  # That a fit needs.
POWERS = 0.01, 1.0  # Of Hs in a conditional mean: from a logarithm to a straight line.
DECAYS = 0.02, 3.0  # Of a conditional spread, per m of Hs.
LEAST_VARIANCE = 1e-3  # Of ln T.
FULL_CLASS = 100  # States. No class of Hs weighs more, lest ordinary weather drown out the storms.
EXPONENTS = 0.1, 300.0  # Of the exponentiated Weibull.
SHIFTS = -1.0, 4.0  # Where the Weibull joins the lognormal, as a standard normal quantile.
_LEAST_COV = 0.05  # Of the wind at one Hs.
_N_CLASSES, _TOP_FRACTILE = 16, 0.999  # So many classes of Hs reach up to this. More may follow.
_LEAST_IN_CLASS = 10  # States, for a mean and a deviation.
_FEWEST_CLASSES = 4  # One more than a curve has parameters.


def fit_heights(hs: ArrayLike, model: str = "exponentiated_weibull") -> Any:
    """A frozen distribution of Hs in m, fitted to a record `hs` in m.

    `model` is one of `HEIGHT_MODELS`. The fit is by least squares on the quantiles, with weights
    Hs².

    That weighting of the tail, and the exponentiated Weibull, follow Haselsteiner and Thoben,
    "Predicting wave heights for marine design by prioritizing extreme events in a global model".
    The lognormal–Weibull takes its lognormal from the moments, and fits where the Weibull joins.

    Examples
    --------
    >>> import numpy as np
    >>> hs = 2.5 * np.random.default_rng(0).weibull(1.4, 20_000)
    >>> round(float(fit_heights(hs).median()), 1)
    1.9
    """
    check_model(model)
    heights = not_negative("hs", hs)
    heights = np.sort(heights[heights > 0])
    if len(heights) < FEWEST_STATES or len(np.unique(heights)) < 10:
        raise InputError(
            f"A fit needs {FEWEST_STATES} sea states that vary, and there are {len(heights)}."
        )
    # Neighbours in the crowded body are pooled. The highest states each keep their own point.
    n = len(heights)
    ranks = np.geomspace(1, n, 1500).astype(int)
    edges = np.unique([0, *ranks[::5], *(n - ranks), n])
    sizes = np.diff(edges)
    x, p = np.add.reduceat(heights, edges[:-1]) / sizes, (edges[:-1] + sizes / 2) / n
    weights = sizes * x**2 / (sizes @ x**2)
    if model == "exponentiated_weibull":
        return _exponentiated_weibull(x, p, weights)
    return _lognormal_weibull(x, p, weights, np.log(heights).mean(), np.log(heights).std())


def check_model(model: str) -> None:
    if model not in HEIGHT_MODELS:
        raise InputError(f"There is no model {model!r}. {suggestion(model, HEIGHT_MODELS)}")


def fit_period(hs: ArrayLike, period: ArrayLike) -> LognormalPeriod:
    """The `LognormalPeriod` that fits a record of `hs` in m and `period` in s.

    It follows the mean and variance of ln T in classes of Hs. Pairs with a NaN or 0 are left out.
    The median period may rise with Hs or, where low seas are long swell, fall.
    """
    h, t = _pairs(hs, period, "period")
    return period_through(*_classes(h, np.log(t)))


def period_through(
    centres: Floats, means: Floats, deviations: Floats, weights: Floats
) -> LognormalPeriod:
    """The curves through the mean and deviation of ln T in classes of Hs with these `centres`."""
    mean = _fit_curve(lambda a3: centres**a3, POWERS, means, weights, -np.inf, may_fall=True)
    variance = _fit_curve(
        lambda b3: np.exp(-b3 * centres), DECAYS, deviations**2, weights, LEAST_VARIANCE
    )
    return LognormalPeriod(*mean, *variance)


def fit_wind(hs: ArrayLike, wind: ArrayLike) -> WeibullWind:
    """The `WeibullWind` that fits a record of `hs` in m and `wind` in m/s.

    It follows the mean and CoV of the wind in classes of Hs. Pairs with a NaN or 0 are left out.
    """
    centres, means, deviations, weights = _classes(*_pairs(hs, wind, "wind"))
    mean = _fit_curve(lambda a3: centres**a3, POWERS, means, weights, -np.inf)
    cov = _fit_curve(
        lambda b3: np.exp(-b3 * centres), DECAYS, deviations / means, weights, _LEAST_COV
    )
    return WeibullWind(*mean, *cov)


def _exponentiated_weibull(x: Floats, p: Floats, weights: Floats) -> Any:
    def line(log_power: float) -> tuple[float, float, Floats]:
        reduced = np.log(-np.log1p(-(p ** np.exp(-log_power))))
        slope, intercept = np.polyfit(reduced, np.log(x), 1, w=np.sqrt(weights))
        return slope, intercept, np.exp(intercept + slope * reduced)

    best = _least(lambda log_power: weights @ (line(log_power)[2] - x) ** 2, np.log(EXPONENTS))
    slope, intercept, _ = line(best)
    return stats.exponweib(float(np.exp(best)), float(1 / slope), scale=float(np.exp(intercept)))


def joined(mean: float, deviation: float, u: float) -> tuple[float, float, float]:
    """A lognormal's quantile at the standard normal u, and the scale and shape of the Weibull
    that has the same F and f there."""
    shift, hazard = np.exp(mean + deviation * u), -log_ndtr(-u)
    shape = np.exp(-(u**2) / 2) / np.sqrt(2 * np.pi) / (deviation * ndtr(-u) * hazard)
    return float(shift), float(shift / hazard ** (1 / shape)), float(shape)


def _lognormal_weibull(x: Floats, p: Floats, weights: Floats, mean: float, deviation: float) -> Any:
    body, hazards = np.exp(mean + deviation * ndtri(p)), -np.log1p(-p)

    def error(u: float) -> float:
        shift, scale, shape = joined(mean, deviation, u)
        return float(
            weights @ (np.where(body < shift, body, scale * hazards ** (1 / shape)) - x) ** 2
        )

    return lognormal_weibull(mean, deviation, *joined(mean, deviation, _least(error, SHIFTS)))


def _least(function: Callable[[float], Any], ends: Any) -> float:
    """Where `function` is least: on a coarse grid first, since it may have several dips."""
    grid = np.linspace(ends[0], ends[1], 12)
    at = int(np.argmin([function(x) for x in grid]))
    bounds = grid[max(at - 1, 0)], grid[min(at + 1, len(grid) - 1)]
    return float(optimize.minimize_scalar(function, bounds=bounds, method="bounded").x)


def _pairs(hs: ArrayLike, other: ArrayLike, name: str) -> tuple[Floats, Floats]:
    h, y = np.asarray(hs, dtype=float), np.asarray(other, dtype=float)
    if h.shape != y.shape:
        raise InputError(f"hs and {name} must have the same length.")
    if (kept := (h > 0) & (y > 0) & np.isfinite(h + y)).sum() < FEWEST_STATES:
        raise InputError(
            f"A fit needs {FEWEST_STATES} sea states with a {name}, and there are {kept.sum()}."
        )
    return h[kept], y[kept]


def _classes(h: Floats, y: Floats) -> tuple[Floats, Floats, Floats, Floats]:
    """Mean Hs, the mean and deviation of y, and a weight, for each class with enough states."""
    which = (h / (np.quantile(h, _TOP_FRACTILE) / _N_CLASSES)).astype(int)
    sizes = np.bincount(which)
    if (full := sizes >= _LEAST_IN_CLASS).sum() < _FEWEST_CLASSES:
        raise InputError("The wave heights vary too little for a joint model.")
    centres, means, squares = (np.bincount(which, v)[full] / sizes[full] for v in (h, y, y**2))
    deviations = np.sqrt(np.maximum(squares - means**2, 0) * sizes[full] / (sizes[full] - 1))
    return centres, means, deviations, np.sqrt(np.minimum(sizes[full], FULL_CLASS))


def _fit_curve(
    basis: Callable[[float], Floats],
    ends: Any,
    y: Floats,
    weights: Floats,
    floor: float,
    may_fall: bool = False,
) -> tuple[float, float, float]:
    """c1 + c2 · basis(c3), with c1 at least `floor` and, unless it `may_fall`, c2 at least 0, so
    that no extrapolation turns a variance negative. With a floor, errors count in proportion to y.
    """
    least = [floor, -np.inf if may_fall else 0]
    scaled = weights / np.maximum(y, floor) if floor > 0 else weights

    def solve(c3: float) -> Any:
        design = np.column_stack([scaled, scaled * basis(c3)])
        return optimize.lsq_linear(design, scaled * y, (least, np.inf), method="bvls")

    c3 = _least(lambda c3: solve(c3).cost, ends)
    c1, c2 = solve(c3).x.tolist()
    return c1, c2, c3
