"""Whole segments, simulated link by link, as a check on the integration."""

import numpy as np
from scipy.special import logsumexp

from moorbook._arrays import Floats, count
from moorbook.fatigue._inspection import History, Inspections, histories, in_order, likelihood
from moorbook.fatigue._segment import Segment
from moorbook.reliability import ConvergenceError, from_standard_normal

_BATCH = 5000  # Links at a time.
_LOG_RATE = 3  # The place of ln C among a link's local variables.
_TRIES = 40  # Draws for each link with a find, since few would have cracked.
# How far towards harm a draw may be moved, in standard deviations.
_SHARED_SHIFTS, _LINK_SHIFTS, _FIND_SHIFTS = (0.0, 1.0, 2.0, 3.0), (0.0, 3.5), (0.0, 1.5, 3.0, 4.5)


def simulate_segments(
    segment: Segment, inspections: Inspections = (), n: int = 3000, seed: int = 0
) -> tuple[Floats, Floats]:
    """`segment.failure_probability(inspections)` from `n` random segments, and its standard error.

    Every link's crack is grown from its own random values. Harsh shared variables and a weak link
    are drawn more often than they occur. Each segment is weighted back for that, and weighted by
    how well it fits the inspection record.
    """
    rng, size = np.random.default_rng(seed), count("n", n, 2)
    done = in_order(inspections, segment.n_links, segment.years)
    now, link = done[-1].year if done else 0, segment.link
    exponent, (load, geometry, rate) = link.growth.law.exponent, link.shared_variables
    harm = [exponent * load.std(), exponent * geometry.std(), rate.std()]
    u, log_weight = _shifted((size, 1), harm, _SHARED_SHIFTS, rng)
    shared = from_standard_normal(u[:, 0], link.shared_variables)

    whole = np.ones((size, segment.years + 1))
    for history, links in histories(done, segment.n_links).items():
        tries = _TRIES if any(found for _, found in history) else 1
        for rows in np.array_split(np.arange(size), min(size, 1 + size * links * tries // _BATCH)):
            fit, failure = _follow(segment, shared[rows], history, (len(rows), links, tries), rng)
            lasting = failure[..., None] > np.maximum(np.arange(segment.years + 1), now)
            alive = (fit[..., None] * lasting).mean(axis=2) + 1e-300
            log_weight[rows] += np.log(alive[..., 0]).sum(axis=1)
            whole[rows] *= (alive / alive[..., :1]).prod(axis=1)
    weight = np.exp(log_weight - logsumexp(log_weight))
    if weight @ weight > 0.2 and size >= 100:
        raise ConvergenceError(f"Too few of {size} simulated segments fit the inspection record.")
    pf = weight @ (1 - whole)
    return pf, np.sqrt(weight**2 @ (1 - whole - pf) ** 2)


def _shifted(
    shape: tuple[int, ...], harm: list[float], shifts: tuple[float, ...], rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """Standard normal points in groups along the last axis of `shape`. The first of each group is
    moved along `harm` by one of `shifts`. With them, the log-weight that undoes it for a group."""
    towards, moves = np.array(harm) / np.linalg.norm(harm), np.array(shifts)
    u = rng.standard_normal((*shape, len(harm)))
    u[..., 0, :] += rng.choice(moves, shape[:-1])[..., None] * towards
    ratios = (u @ towards)[..., None] * moves - moves**2 / 2
    return u, np.log(shape[-1] * len(moves)) - logsumexp(ratios, axis=(-2, -1))


def _follow(
    segment: Segment,
    shared: Floats,
    history: History,
    shape: tuple[int, int, int],
    rng: np.random.Generator,
) -> tuple[Floats, Floats]:
    """For (segments, links, tries) new links: a weight times the likelihood of `history`, and the
    year of failure."""
    link = segment.link

    def values(u: Floats) -> Floats:
        return from_standard_normal(u.reshape(-1, 4), link.local_variables).reshape(*shape, 4)

    exponent, (_, _, geometry, rate) = link.growth.law.exponent, link.local_variables
    harm = [0.7 * max(exponent / 2 - 1, 0), 0, exponent * geometry.std(), rate.std()]
    if shape[2] > 1:
        u, log_weight = _shifted((*shape, 1), harm, _FIND_SHIFTS, rng)
        fit = np.exp(log_weight)
    else:  # Links with one history are alike, so the moved one may as well be the first.
        u, log_weight = _shifted(shape[:2], harm, _LINK_SHIFTS, rng)
        fit = np.ones(shape) * np.exp(log_weight / shape[1])[:, None, None]
    start, local = 0, values(u)
    curve = link.curve(shared[:, None, None], local)
    for year, found in history:
        fit *= likelihood(segment.detection, curve.depth_after(year - start)[..., 0], found)
        if found:
            fit *= curve.years[..., -1] > year - start
            start, steel = year, local[..., _LOG_RATE]
            local = values(rng.standard_normal(local.shape))
            if not found.replaced:
                local[..., _LOG_RATE] = steel
            curve = link.curve(shared[:, None, None], local)
    return fit, start + curve.years[..., -1]
