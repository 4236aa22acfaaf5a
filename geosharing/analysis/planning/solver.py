"""The search for the best plan, and the proof of how much any plan could serve.

A local search gives plans. Linear programs, and then integer ones, give bounds and new starts for
that search. Their cuts, their columns and the limits' sums are all added only as they are needed.
"""

import math
import time
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from geosharing.analysis.planning.choices import Plan, Point
from geosharing.analysis.planning.cuts import Cuts, Groups
from geosharing.analysis.planning.few_sites import PowerSearch, carrier_sets
from geosharing.analysis.planning.links import Links, Network
from geosharing.analysis.planning.local_search import LocalSearch
from geosharing.analysis.planning.protection import Protection, Sums
from geosharing.analysis.planning.relaxation import Columns, Priced, Relaxation, Solution
from geosharing.arrays import Bools, Floats
from geosharing.messages.message import Message
from geosharing.runtime import journal

# More sums, from a full check of a plan. If the plan breaks any limit, it breaks one of these.
Check = Callable[[Plan], Sequence[Sums]]

_TOLERANCE = 1e-6  # of a share, and of the weight in all: HiGHS's own
_LINEAR_SETTLED = 1.5e-3
_MOST_IDLE_ROUNDS = 4
_FIRST_COLUMNS = 600


class Outcome(NamedTuple):
    plan: Plan
    served: float
    bound: float  # no plan serves more


def solve(
    links: Links,
    protection: Protection,
    check: Check,
    time_s: float,
    gap: float,
    label: Message,
    start: Plan | None = None,
) -> Outcome:
    """It stops once the plan is within `gap` of the bound, as a share of it, or after `time_s`.

    The plan has passed `check`, however long that takes. What it finds is added to `protection`.
    """
    solver = _Solver(links, protection, check, time_s, gap, label)
    if solver.bound > 0:
        solver.run(start or {})
    journal.current().listener.progress(label.text(), 1, 1)
    return Outcome(solver.plan, solver.served, max(solver.bound, solver.served))


class _Solver:
    def __init__(
        self,
        links: Links,
        protection: Protection,
        check: Check,
        time_s: float,
        gap: float,
        label: Message,
    ) -> None:
        self.links, self.protection, self.check = links, protection, check
        self.time_s, self.gap, self.label = time_s, gap, label
        self.deadline_s, self.choices = time.monotonic() + time_s, links.choices
        self.groups = Groups(links, protection.allowed)
        self.plan: Plan = {}
        self.served, self.bound = 0.0, float(self.groups.weight.sum())
        self.bound_if_on = np.full(protection.allowed.shape, np.inf)
        self.seen = np.zeros(protection.allowed.shape, bool)  # in some solution
        self.hints = np.zeros(self.seen.shape)  # how much the linear programs used each
        self.cuts = self.groups.cuts_at(self._point({}))

    def run(self, start: Plan) -> None:
        first = self._search(1).settled(start)
        self._add_cuts_at(first.plan)
        while True:
            known = len(self.protection.known)
            rounded = self._search(1).settled(self._linear_rounds())
            self._offer(max(rounded, first, key=lambda each: each.served))
            if len(self.protection.known) == known or self._is_done():
                break
            first = self.links.network(self.plan)
        if not self._is_done():
            self._offer(self._search(0.2).improved(self.links.network(self.plan)))
        if not self._is_done() and not self._power_rounds():
            self._offer(self._search(0.3).explored(self.links.network(self.plan), self.hints))
        self._integer_rounds()

    def _power_rounds(self) -> bool:
        """Whether the sets of carriers were few enough. It starts again if a check adds a sum."""
        until_s = self._left_s() / 3
        while sets := carrier_sets(self.links, self.protection):
            search, known = (
                PowerSearch(self.links, self.protection, sets),
                len(self.protection.known),
            )
            search.enough = self._enough
            for plan in search.rounds():
                if plan:
                    self._offer(self._search(1).settled(plan))
                search.enough = self._enough
                if len(self.protection.known) > known or self._left_s() <= until_s:
                    break
            self._prove(max(search.bound, self.served))
            if len(self.protection.known) == known or self._is_done():
                return True
        return False

    def _offer(self, network: Network) -> None:
        """Take a plan that is better, once it has been cut back to pass the check."""
        while network.served > self.served + _TOLERANCE * self.bound / 1000:
            search = self._search(1)
            plan = search.finished(network)
            self.protection.add(self.check(plan) if plan else [])
            if self.protection.allows(plan):
                self.plan, self.served = plan, self.links.network(plan).served
                self._add_cuts_at(plan)
                return
            network = search.settled(plan) if self._left_s() else search.repaired(plan)

    def _linear_rounds(self) -> Plan:
        """Add cuts and columns in turn until the bound settles. Returns the solution, rounded."""
        rounded, idle = self.plan, np.zeros(len(self.cuts.group), int)
        allowed, until_s = self.protection.allowed, self._left_s() / 2
        offered = self.seen & allowed
        offered[np.arange(len(allowed)), allowed.argmax(axis=1)] |= ~offered.any()
        while (offered := offered & allowed).any() and self._left_s() > until_s:
            carrier, steps = np.nonzero(offered)
            found = self._relaxation(Columns(carrier, steps, steps)).linear(self._left_s())
            if found is None:
                break
            solution, priced = found
            self._prove(priced.bound)
            self.bound_if_on = np.minimum(self.bound_if_on, priced.bound_if_on)
            used = solution.chosen > _TOLERANCE
            self.hints *= 0.7
            self.hints[carrier, steps] += solution.chosen
            rounded, cuts = self._rounded(solution.point), self._cuts_against(solution)
            reached = np.minimum(solution.served, 1) @ self.groups.weight
            lost = (solution.served[cuts.group] - cuts.at(solution.point)) @ self.groups.weight[
                cuts.group
            ]
            unsettled = priced.bound - reached + lost
            if unsettled < _LINEAR_SETTLED * reached or self._is_done():
                self.seen[carrier[used], steps[used]] = True
                self.cuts += cuts
                break
            idle = np.where(priced.cut_prices > 0, 0, idle + 1)
            is_kept = idle <= _MOST_IDLE_ROUNDS
            self.cuts, idle = self.cuts[is_kept] + cuts, np.append(idle[is_kept], 0 * cuts.group)
            more = self._best_columns(priced) & ~offered
            if not (more.any() or len(cuts.group)):
                break
            offered |= more
        return rounded

    def _best_columns(self, priced: Priced) -> Bools:
        """The best power of each carrier on the most promising sites."""
        bound, site = priced.bound_if_on.max(axis=1), self.choices.site
        by_site = np.full(site.max() + 1, -np.inf)
        np.maximum.at(by_site, site, bound)
        own = np.flatnonzero(np.isin(site, np.argsort(-by_site)[: 2 * self.choices.most_sites]))
        best = np.zeros(priced.bound_if_on.shape, bool)
        best[own, priced.bound_if_on[own].argmax(axis=1)] = True
        return best & self.protection.allowed

    def _integer_rounds(self) -> None:
        """Each round adds the cuts that the solution breaks, and halves its ranges of power."""
        begins, is_stuck = self.seen | np.roll(self.seen, 1, axis=1), False
        is_open = self.protection.allowed & (self.bound_if_on > self._enough)
        width = math.ceil(is_open.sum() / _FIRST_COLUMNS) or 1
        begins |= (
            np.arange(begins.shape[1]) - self.protection.least_steps[:, None] - 1
        ) % width == 0
        while not self._is_done():
            is_open = self.protection.allowed & (self._whole(self.bound_if_on) > self._enough)
            closed = self.bound_if_on[self.protection.allowed & ~is_open].max(initial=self.served)
            if not is_open.any():
                return self._prove(closed)
            columns = _ranges(is_open, begins)
            gap = (
                self.gap / 2 if is_stuck else max(self.gap / 2, (1 - self.served / self.bound) / 4)
            )
            if (found := self._relaxation(columns).integer(self._left_s(), gap)) is None:
                return
            solution, bound = found
            self._prove(max(bound, closed))
            carrier, least, most = (each[solution.chosen > 0] for each in columns)
            middle, known = (least + most) // 2, len(self.protection.known)
            begins[carrier[least < most], middle[least < most] + 1] = True
            self.cuts += (cuts := self._cuts_against(solution))
            plan = dict(zip(carrier.tolist(), middle.tolist(), strict=True))
            if (least == most).all() and not self.protection.allows(plan):
                self.protection.tighten_against(plan)
            self._offer(self._search(1).settled(plan))
            moved = len(cuts.group) or (least < most).any() or len(self.protection.known) > known
            if is_stuck and not moved:
                return
            is_stuck = not moved

    def _relaxation(self, columns: Columns) -> Relaxation:
        return Relaxation(self.protection, self.groups.weight, self.cuts, columns)

    def _cuts_against(self, solution: Solution) -> Cuts:
        cuts = self.groups.cuts_at(solution.point)
        return cuts[cuts.at(solution.point) < solution.served - 2 * _TOLERANCE]

    def _add_cuts_at(self, plan: Plan) -> None:
        cuts = self.groups.cuts_at(point := self._point(plan))
        self.cuts += cuts[cuts.at(point) < 1 - _TOLERANCE]
        self.seen[list(plan), list(plan.values())] = True

    def _point(self, plan: Plan) -> Point:
        z = np.zeros(self.seen.shape)
        z[list(plan), list(plan.values())] = 1
        return Point(z.cumsum(axis=1), z.cumsum(axis=1))

    def _rounded(self, point: Point) -> Plan:
        """On the sites that are most in use, each row's main carrier at its median power."""
        choices, on = self.choices, point.serving[:, -1]
        sites = np.argsort(-np.bincount(choices.site, on))[: choices.most_sites]
        used = [
            e for e in np.argsort(on).tolist() if on[e] > _TOLERANCE and choices.site[e] in sites
        ]
        by_row = {choices.row[each]: each for each in used}
        return {
            each: int((point.serving[each] >= on[each] / 2).argmax()) for each in by_row.values()
        }

    def _search(self, share_of_time: float) -> LocalSearch:
        deadline_s = time.monotonic() + share_of_time * self._left_s()
        return LocalSearch(self.links, self.protection, deadline_s)

    def _prove(self, bound: float) -> None:
        self.bound = min(self.bound, float(self._whole(np.array(bound))))

    def _whole(self, bound: Floats) -> Floats:
        """Whole weights add up to a whole number."""
        is_whole = (self.links.weight % 1 == 0).all()
        return np.floor(bound + min(0.5, _TOLERANCE * self.bound)) if is_whole else bound

    @property
    def _enough(self) -> float:
        """A bound at which the plan in hand will do."""
        return self.served / (1 - max(self.gap, _TOLERANCE))

    def _left_s(self) -> float:
        left_s = max(self.deadline_s - time.monotonic(), 0)
        done = int(100 * (1 - left_s / self.time_s))
        journal.current().listener.progress(self.label.text(), min(done, 99), 100)
        return left_s

    def _is_done(self) -> bool:
        return self.bound <= self._enough or not self._left_s()


def _ranges(is_open: Bools, begins: Bools) -> Columns:
    """The runs of back-offs that are open, each broken where a range `begins`."""
    padded = np.pad(is_open, ((0, 0), (1, 1)))
    is_first = is_open & (begins | ~padded[:, :-2])
    is_last = is_open & (~padded[:, 2:] | np.roll(is_first, -1, axis=1))
    return Columns(*np.nonzero(is_first), np.nonzero(is_last)[1])
