"""Inspections: what they can detect, what they found, and each link's share of that record."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from moorbook._arrays import Floats, Real, count, not_negative, positive
from moorbook._errors import InputError


@dataclass(frozen=True)
class Crack:
    """A crack that was found, with its `depth` in mm if measured. It was ground out, unless its
    link was `replaced`."""

    depth: float | None = None
    replaced: bool = False

    def __post_init__(self) -> None:
        if self.depth is not None:
            positive("depth", self.depth)


@dataclass(frozen=True)
class Inspection:
    """An inspection at the end of a `year` in service, of the first `links` links, or of all."""

    year: int
    links: int | None = None
    cracks: tuple[Crack, ...] = ()

    def __post_init__(self) -> None:
        count("year", self.year)
        if self.links is not None:
            count("links", self.links)


@dataclass(frozen=True)
class Detection:
    """A crack of depth a above `limit` is found with probability 1 − 1 / (1 + (a / x0) ** b).

    `sizing` is the standard deviation of the logarithm of a measured depth.
    """

    x0: float
    b: float
    limit: float = 0.0
    sizing: float = 0.2

    def __post_init__(self) -> None:
        for name in ("x0", "b", "sizing"):
            positive(name, getattr(self, name))
        not_negative("limit", self.limit)

    def probability(self, depth: ArrayLike) -> Real:
        a = not_negative("depth", depth)
        return (1 - 1 / (1 + (a / self.x0) ** self.b)) * (a > self.limit)


def likelihood(detection: Detection, depth: Floats, found: Crack | None) -> Floats:
    """Of what an inspection reported for a link, given its true depth, up to a constant."""
    seen: Floats = detection.probability(depth)
    if found is None:
        return 1 - seen
    if found.depth is None:
        return seen
    return np.asarray(seen * np.exp(-((np.log(depth / found.depth) / detection.sizing) ** 2) / 2))


History = tuple[tuple[int, Crack | None], ...]  # The years in which a link was seen, and the finds.
Inspections = Sequence[Inspection | int]


def in_order(inspections: Inspections, n_links: int, years: int) -> list[Inspection]:
    """The inspections by year, checked against the segment. A bare year found nothing."""
    listed = [i if isinstance(i, Inspection) else Inspection(i) for i in inspections]
    listed.sort(key=lambda inspection: inspection.year)
    for first, second in pairwise(listed):
        if first.year == second.year:
            raise InputError(f"There are two inspections in year {first.year}. Make them one.")
    for inspection in listed:
        what, links = f"The inspection in year {inspection.year}", inspection.links or n_links
        if inspection.year > years:
            raise InputError(f"{what} is past the design life of {years} years.")
        if links > n_links:
            raise InputError(f"{what} covers {links} links, but the segment has {n_links}.")
        if len(inspection.cracks) > links:
            raise InputError(f"{what} has more cracks than links. Give one for each cracked link.")
    return listed


def histories(inspections: Sequence[Inspection], n_links: int) -> Counter[History]:
    """How many links have each history. A find goes to the inspected link with fewest so far."""
    groups: list[tuple[int, History]] = [(n_links, ())]
    for inspection in inspections:
        seen, unseen, left = [], [], inspection.links or n_links
        for size, history in groups:
            taken = min(size, left)
            seen.append((taken, (*history, (inspection.year, None))))
            unseen.append((size - taken, history))
            left -= taken
        for crack in inspection.cracks:
            free = [i for i, (size, history) in enumerate(seen) if size and not history[-1][1]]
            at = min(free, key=lambda i: sum(found is not None for _, found in seen[i][1]))
            size, history = seen[at]
            seen[at : at + 1] = [
                (1, (*history[:-1], (inspection.year, crack))),
                (size - 1, history),
            ]
        groups = [group for group in seen + unseen if group[0]]
    total: Counter[History] = Counter()
    for size, history in groups:
        total[history] += size
    return total
