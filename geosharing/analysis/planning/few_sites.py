"""Branch and bound on the powers, where every set of carriers can be listed.

With few sites and fine steps of power, it closes gaps that the integer programs are slow to. A box
is a range of back-offs for each carrier of a set. No plan in it serves more than if each served at
the top of its range and interfered at the bottom. The most promising boxes are halved first.
"""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, combinations, product

import numpy as np

from geosharing.analysis.planning.choices import Plan
from geosharing.analysis.planning.links import Links
from geosharing.analysis.planning.protection import Protection
from geosharing.arrays import Floats, Ints

_MOST_SETS, _MOST_SETS_BY_PREMISES = 8000, 10_000_000
_VALUES_AT_ONCE = 100_000


def carrier_sets(links: Links, protection: Protection) -> list[list[int]] | None:
    """Each way to switch carriers on. None if there are too many."""
    choices, by_site = links.choices, dict[int, dict[int, list[list[int]]]]()
    for each in np.flatnonzero(protection.least_steps <= choices.most_steps).tolist():
        if links.reached(links.weight, each, protection.least_steps[each]):
            rows = by_site.setdefault(choices.site[each], {})
            rows.setdefault(choices.row[each], [[]]).append([each])
    counts = np.ones(1)  # by the number of sites
    for rows in by_site.values():
        counts = np.convolve(counts, [1, np.prod([float(len(e)) for e in rows.values()]) - 1])
        counts = counts[: choices.most_sites + 1]
        if counts.sum() > min(_MOST_SETS, _MOST_SETS_BY_PREMISES / len(links.weight)):
            return None
    ways = [[[*chain(*own)] for own in product(*rows.values())][1:] for rows in by_site.values()]
    return [
        [*chain(*own)]
        for count in range(1, len(counts))
        for sites in combinations(ways, count)
        for own in product(*sites)
    ]


@dataclass(eq=False)
class _Boxes:
    """Those of one set that are still open. Steps are by end of the range, box and carrier."""

    carriers: list[int]
    steps: Ints
    bound: Floats


class PowerSearch:
    """Within the limits that are known when it starts."""

    def __init__(self, links: Links, protection: Protection, sets: list[list[int]]) -> None:
        self.links, self.protection = links, protection
        self._ends = np.array([protection.least_steps, links.choices.most_steps], np.int16)
        nothing = np.full(1, np.inf)
        self._boxes = [_Boxes(each, self._ends[:, None, each], nothing) for each in sets]
        self._waiting = [(-np.inf, number) for number in range(len(sets))]
        self.enough = 0.0  # boxes that cannot serve more than this are dropped
        self._dropped = 0.0

    @property
    def bound(self) -> float:
        return max(self._dropped, -self._waiting[0][0] if self._waiting else 0)

    def rounds(self) -> Iterator[Plan | None]:
        """Each gives the best single plan that it met, if that serves more than `enough`."""
        while self._waiting and -self._waiting[0][0] > self.enough:
            own = self._boxes[number := heapq.heappop(self._waiting)[1]]
            order = np.argsort(-own.bound)
            now, later = np.split(order, [max(_VALUES_AT_ONCE // len(self.links.weight), 8)])
            steps = own.steps if np.isinf(own.bound[0]) else _halved(own.steps[:, now])
            steps = self._within_limits(own.carriers, steps)
            bound, is_plan = self._bounds(own.carriers, steps), (steps[0] == steps[1]).all(axis=1)
            best = None
            if (bound * is_plan).max(initial=0) > self.enough:
                chosen = steps[0, (bound * is_plan).argmax()].tolist()
                best = dict(zip(own.carriers, chosen, strict=True))
            steps, bound = (
                np.hstack([own.steps[:, later], steps]),
                np.append(own.bound[later], bound),
            )
            is_open = (bound > self.enough) & (steps[0] < steps[1]).any(axis=1)
            self._dropped = bound[~is_open].max(initial=self._dropped)
            own.steps, own.bound = steps[:, is_open], bound[is_open]
            if is_open.any():
                heapq.heappush(self._waiting, (-own.bound.max(), number))
            yield best

    def _within_limits(self, carriers: list[int], steps: Ints) -> Ints:
        """Cut to the powers that the limits leave, without boxes that are beaten all over.

        Those are the ones where every power could rise by a step, which loses no premises.
        """
        least, most = steps.copy()
        is_held = (least == self._ends[0, carriers]).any(axis=1)
        for tight in np.flatnonzero(self.protection.shares[:, carriers].sum(axis=1) > 1).tolist():
            uses = np.array([self.protection.by_steps(each, tight) for each in carriers])
            columns = np.arange(len(carriers))
            is_held |= uses[columns, np.maximum(steps[0] - 1, 0)].sum(axis=1) > 1
            lowest = uses[columns, most]
            room = 1 + 1e-12 - (lowest.sum(axis=1, keepdims=True) - lowest)
            for column, own in enumerate(uses):
                least[:, column] = np.maximum(
                    least[:, column], np.searchsorted(-own, -room[:, column])
                )
        return np.array([least, most])[:, is_held & (least <= most).all(axis=1)]

    def _bounds(self, carriers: list[int], steps: Ints) -> Floats:
        links, (top, bottom) = self.links, self.links.choices.kept[steps]
        strongest = np.zeros((len(top), len(links.weight)))
        for column, each in enumerate(carriers):
            np.maximum(strongest, bottom[:, column, None] * links.signal[each], out=strongest)
        served = np.zeros(strongest.shape, bool)
        for column, each in enumerate(carriers):
            own, kept = links.of_carrier[each], top[:, column, None]
            shares, premises = (
                links.leakage.into(each, np.array(carriers), steps[1]),
                links.premises[own],
            )
            rise = 1 + shares @ np.array([links.between(each, other) for other in carriers], float)
            is_ahead = kept * links.signal[each, premises] >= strongest[:, premises]
            served[:, premises] |= is_ahead & (kept * links.headroom[own] >= rise)
        return served @ links.weight


def _halved(steps: Ints) -> Ints:
    """Each box in two, across its widest range."""
    cells = np.arange(steps.shape[1]), (steps[1] - steps[0]).argmax(axis=1)
    upper, lower, middle = steps.copy(), steps.copy(), (steps[0] + steps[1])[cells] // 2
    upper[1][cells], lower[0][cells] = middle, middle + 1
    return np.hstack([upper, lower])
