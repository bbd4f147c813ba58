"""The probability that any link of a segment fails, by integration over all its variables.

Given the shared variables, links are independent. A link's C only stretches time, so with its other
variables at quadrature nodes, its time of failure is lognormal and falls in each of a row of cells
with a known probability. Node and cell fix its depth in every year, and so the likelihood of what
each inspection reported. That keeps each link consistent between its events.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtr

from moorbook._arrays import Floats, count
from moorbook._errors import InputError
from moorbook.fatigue._inspection import (
    Crack,
    Detection,
    History,
    Inspection,
    Inspections,
    histories,
    in_order,
    likelihood,
)
from moorbook.fatigue._link import Link
from moorbook.fatigue._nodes import life_cells, local_nodes, shared_nodes

_TINY = 1e-300
_AT_EDGE = 0.01  # The share of the posterior that may lie at the fastest growth on the grid.
_LIVES, _LIVES_IF_FOUND = 4, 16  # That are tried in each cell.


@dataclass(frozen=True)
class Segment:
    """`n_links` like links, followed for `years`, and inspected with `detection`."""

    link: Link
    n_links: int
    years: int
    detection: Detection

    def __post_init__(self) -> None:
        count("n_links", self.n_links)
        count("years", self.years)

    def failure_probability(self, inspections: Inspections = ()) -> Floats:
        """Pf by the end of each year from 0 on, given what the inspections reported, and that the
        segment was whole at the last. A bare year is an inspection of all links with no find."""
        return self._failure(inspections, whole=True)

    def link_failure_probability(self, inspections: Inspections = ()) -> Floats:
        """The same for one link of the segment, taken at random."""
        return self._failure(inspections, whole=False)

    def _failure(self, inspections: Inspections, whole: bool) -> Floats:
        done = in_order(inspections, self.n_links, self.years)
        self._check_depths(done)
        grid, now = self._grid, done[-1].year if done else 0
        evidence, total = np.log(grid.weights + _TINY), np.zeros(1)
        for history, size in histories(done, self.n_links).items():
            log_likelihood, failed = grid.outlook(history, now)
            evidence = evidence + size * log_likelihood
            total = total + size * (np.log1p(-failed * (1 - 1e-15)) if whole else failed)
        posterior = np.exp(evidence - evidence.max())
        posterior /= posterior.sum()
        if posterior[:, -1].sum() > _AT_EDGE and any(inspection.cracks for inspection in done):
            raise InputError(
                "The model cannot explain this inspection record: it takes a growth rate beyond "
                "all the scatter allowed. Check the record, the load and the chain's size."
            )
        return np.tensordot(posterior, -np.expm1(total) if whole else total / self.n_links)

    def _check_depths(self, done: list[Inspection]) -> None:
        critical = self.link.growth.critical_depth
        for inspection in done:
            depth = max((crack.depth or 0 for crack in inspection.cracks), default=0)
            if depth >= critical:
                raise InputError(
                    f"The crack of {depth:g} mm in year {inspection.year} is past the critical "
                    f"depth of {critical:.3g} mm, yet its link held. Raise the critical depth."
                )

    @cached_property
    def _grid(self) -> "_Grid":
        return _Grid(self.link, self.years, self.detection)


class _Grid:
    """Axes: s for the shared stress factor, r for the shared ln C, n for a link's own nodes, and
    j for the cells of its time of failure."""

    def __init__(self, link: Link, years: int, detection: Detection) -> None:
        self.years, self.detection = years, detection
        stress, rate, self.weights = shared_nodes(link)
        depth, aspect, geometry, self.own_weights = local_nodes(link)
        self.curves = link.growth.curve(depth, aspect, stress[:, None] * geometry)
        self.log_life = np.log(self.curves.years[:, None, :, -1]) - rate[:, None]  # (s, r, n)
        self.edges = life_cells(years)
        self.year_starts = np.searchsorted(self.edges, np.arange(years + 1))
        self.own_scatter = link.scatter.parts(link.scatter.log_rate).local
        self.new = self._cell_masses(0, np.zeros(1), np.full(1, self.own_scatter))
        self._reports: dict[tuple[int, int, Crack | None], Floats] = {}
        self._repairs: dict[History, tuple[Floats, Floats]] = {}

    def outlook(self, history: History, now: int) -> tuple[Floats, Floats]:
        """The log-probability (s, r) of the history and of surviving until `now`, and given
        those, the probability (s, r, year) of failure."""
        log_earlier, masses, reports = self._since_repair(history)
        cells = np.einsum("srnj,snj->srj", masses, reports)
        cells[..., : self.year_starts[now]] = 0
        reached = np.cumsum(cells, axis=-1)
        alive = reached[..., -1] + _TINY
        failed = reached[..., self.year_starts - 1] / alive[..., None]
        failed[..., 0] = 0
        return log_earlier + np.log(alive), failed

    def _since_repair(self, history: History) -> tuple[Floats, Floats, Floats]:
        """The log-probability of the history up to its last repair, the cells' masses from then,
        and the likelihood of the later reports."""
        cut = max((i + 1 for i, (_, found) in enumerate(history) if found), default=0)
        log_earlier, masses = self._repaired(history[:cut]) if cut else (np.zeros(1), self.new)
        return (
            log_earlier,
            masses,
            self._likelihood(history[cut - 1][0] if cut else 0, history[cut:]),
        )

    def _repaired(self, history: History) -> tuple[Floats, Floats]:
        """After the find that ends `history`. A ground link has a new surface but its old steel,
        whose ln C is taken as normal, with the mean and variance that the record implies."""
        if history not in self._repairs:
            year, found = history[-1]
            start = max((when for when, earlier in history[:-1] if earlier), default=0)
            log_earlier, masses, reports = self._since_repair(history[:-1])
            joint = masses * (reports * self._likelihood(start, history[-1:]))[:, None]
            joint[..., : self.year_starts[year]] = 0
            total = joint.sum(axis=(2, 3), keepdims=True) + _TINY
            mean, deviation = np.zeros(1), np.full(1, self.own_scatter)
            if found and not found.replaced:
                own = self.log_life[..., None] - np.log(self._lives(start, 1)[:, 0])
                mean = (joint * own).sum(axis=(2, 3), keepdims=True) / total
                variance = (joint * (own - mean) ** 2).sum(axis=(2, 3), keepdims=True) / total
                deviation = np.maximum(np.sqrt(variance), self.own_scatter / 4)
            after = self._cell_masses(year, mean, deviation)
            self._repairs[history] = log_earlier + np.log(total[..., 0, 0]), after
        return self._repairs[history]

    def _cell_masses(self, start: int, mean: Floats, deviation: Floats) -> Floats:
        """For a crack that starts in year `start`, with a normal local part of ln C."""
        log_edges = np.log(np.maximum(self.edges - start, _TINY))
        below = ndtr((log_edges - self.log_life[..., None] + mean) / deviation)
        return np.asarray(np.diff(below) * self.own_weights[:, None])

    def _likelihood(self, start: int, events: History) -> Floats:
        product = np.ones(self.new[:, 0].shape)
        for year, found in events:
            if (start, year, found) not in self._reports:
                # Several lives in each cell resolve the limit of detection and a measured depth.
                lives = self._lives(start, _LIVES_IF_FOUND if found else _LIVES)
                used = (year - start) / lives.ravel() * self.curves.years[..., -1:]
                each = likelihood(self.detection, self.curves.depth_after(used), found)
                self._reports[start, year, found] = each.reshape(*product.shape, -1).mean(axis=-1)
            product *= self._reports[start, year, found]
        return product

    def _lives(self, start: int, n: int) -> Floats:
        """`n` evenly spread lives in each cell, counted from the year `start`."""
        ends = self.edges[:-1, None] + np.diff(self.edges)[:, None] * ((np.arange(n) + 0.5) / n)
        return np.asarray(np.maximum(ends - start, 1e-9))
