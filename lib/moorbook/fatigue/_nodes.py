"""Quadrature nodes for a segment: shared variables, a link's own, and its time of failure."""

import numpy as np
from numpy.polynomial.hermite_e import hermegauss
from scipy import stats
from scipy.special import log_ndtr

from moorbook._arrays import Floats
from moorbook.fatigue._link import Link

# Nodes of ln C to a standard deviation of its local part, which sets how sharply Pf changes with
# it, and of its shared part. Grids reach further on the harmful side, where failures come from.
_NODES_PER_LOCAL, _NODES_PER_SHARED = 2.5, 1.2
_LEAST_STRESS = 0.02  # A normal factor can be negative, far out where it matters to nothing.
_CELLS_PER_AGE = 30  # A cell of the time of failure is about this fraction of the age,
_CELLS_A_YEAR = 2, 8  # within these limits.
_STEPS_BEYOND = 0.02 * 1.2 ** np.arange(24)  # In ln(time) past the design life, to 2500 lives.


def shared_nodes(link: Link) -> tuple[Floats, Floats, Floats]:
    """Stress factors (S), values of ln C (R), and their weights (S, R).

    Under a plain power law a stress factor acts as a change of C, so one factor serves.
    """
    law, scatter = link.growth.law, link.scatter
    shared, local = scatter.parts(scatter.log_rate)
    step = min(local / _NODES_PER_LOCAL, shared / _NODES_PER_SHARED)
    u, weights = _gauss(5)
    geometry = 1 + scatter.parts(scatter.geometry).shared * u
    if law.threshold or law.upper:
        spread = np.hypot(scatter.load, scatter.parts(scatter.geometry).shared)
        stress = 1 + spread * np.arange(-4, 7, min(0.7, 0.25 * scatter.log_rate / scatter.load))
        stress = stress[stress > _LEAST_STRESS]
        density = stats.norm.pdf(stress[:, None], geometry, scatter.load * geometry) @ weights
        rate = np.arange(-4.5 * shared, 7 * shared, step)
        mass = np.outer(density, stats.norm.pdf(rate, 0, shared))
        return stress, rate, mass / mass.sum()
    v = np.arange(-5, 9, 0.05)
    stress = np.maximum(np.outer(1 + scatter.load * v, geometry), _LEAST_STRESS)
    shift = law.exponent * np.log(stress).ravel()
    spread = np.hypot(shared, law.exponent * scatter.load)
    rate = np.arange(-7 * spread, 7.5 * spread, step)
    mass = (
        stats.norm.pdf(rate[:, None], shift, shared) @ np.outer(stats.norm.pdf(v), weights).ravel()
    )
    return np.ones(1), rate, mass[None] / mass.sum()


def local_nodes(link: Link) -> tuple[Floats, Floats, Floats, Floats]:
    """Initial depths, aspects, geometry factors, and the weight of each such triple."""
    scatter = link.scatter
    slope = max(link.growth.law.exponent / 2 - 1, 0.5)  # Of ln(life) against ln(depth).
    u = np.arange(-3.5, 6.5, min(0.6, 0.75 * scatter.parts(scatter.log_rate).local / slope))
    (v, v_weights), (w, w_weights) = _gauss(2), _gauss(3)
    depth, aspect, geometry = np.meshgrid(
        -link.mean_depth * log_ndtr(-u),
        link.aspect * (1 + scatter.aspect * v),
        1 + scatter.parts(scatter.geometry).local * w,
        indexing="ij",
    )
    mass = np.einsum("i,j,k", stats.norm.pdf(u), v_weights, w_weights).ravel()
    return depth.ravel(), aspect.ravel(), geometry.ravel(), mass / mass.sum()


def life_cells(years: int) -> Floats:
    """Edges in the time of failure. Every whole year is one, and the last is as good as never."""
    parts = [
        int(np.clip(np.ceil(_CELLS_PER_AGE / year), *_CELLS_A_YEAR)) for year in range(1, years + 1)
    ]
    within = [year + np.arange(n) / n for year, n in enumerate(parts)]
    beyond = years * np.exp(np.cumsum(_STEPS_BEYOND))
    return np.concatenate([*within, [years], beyond, [1e300]])


def _gauss(n: int) -> tuple[Floats, Floats]:
    nodes, weights = hermegauss(n)
    return nodes, weights / weights.sum()
