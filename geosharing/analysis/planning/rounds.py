"""Rounds of linear and of integer programs, which gain cuts and columns as they need them."""

import math

import numpy as np

from geosharing.analysis.planning.choices import Plan, Point
from geosharing.analysis.planning.cuts import Cuts, Groups
from geosharing.analysis.planning.relaxation import Columns, Priced, Relaxation, Solution
from geosharing.analysis.planning.standing import TOLERANCE, Standing
from geosharing.arrays import Bools

_LINEAR_SETTLED = 1.5e-3  # of the bound: what more cuts and columns could still change
_MOST_IDLE_ROUNDS = 4  # of a cut, after which it is dropped
_FIRST_COLUMNS, _FIRST_SOLVE_S = 600, 10.0
_HINTS_FADE = 0.7


class Rounds:
    """The arrays are by carrier and steps of back-off."""

    def __init__(self, standing: Standing) -> None:
        self.standing, self.protection = standing, standing.protection
        self.choices, shape = standing.links.choices, standing.protection.allowed.shape
        self.groups = Groups(standing.links, self.protection.allowed)
        self.cuts = self.groups.cuts_at(self._point({}))
        self.bound_if_on = np.full(shape, np.inf)
        self.seen = np.zeros(shape, bool)  # in a good plan, or in a linear program's last solution
        self.hints = np.zeros(shape)  # how much the latest linear programs used each
        standing.prove(self.groups.weight.sum())

    def learn(self, plan: Plan) -> None:
        cuts = self.groups.cuts_at(point := self._point(plan))
        self.cuts += cuts[cuts.at(point) < 1 - TOLERANCE]
        self.seen[list(plan), list(plan.values())] = True

    def linear(self) -> Plan:
        """Until the bound settles, or half the time is gone. Returns the solution, rounded."""
        standing, allowed, weight = self.standing, self.protection.allowed, self.groups.weight
        rounded, idle = standing.plan, np.zeros(len(self.cuts.group), int)
        offered, until_s = self.seen & allowed, standing.left_s() / 2
        if not offered.any():
            offered = allowed & (allowed.cumsum(axis=1) == 1)
        while offered.any() and standing.left_s() > until_s:
            carrier, steps = np.nonzero(offered)
            found = self._relaxation(Columns(carrier, steps, steps)).linear(standing.left_s())
            if found is None:
                break
            solution, priced = found
            standing.prove(priced.bound)
            self.bound_if_on = np.minimum(self.bound_if_on, priced.bound_if_on)
            self.hints *= _HINTS_FADE
            self.hints[carrier, steps] += solution.chosen
            rounded, cuts = self._rounded(solution.point), self._cuts_against(solution)
            idle = np.where(priced.cut_prices > 0, 0, idle + 1)
            is_kept = idle <= _MOST_IDLE_ROUNDS
            self.cuts, idle = self.cuts[is_kept] + cuts, np.append(idle[is_kept], 0 * cuts.group)
            held = solution.served.copy()
            held[cuts.group] = cuts.at(solution.point)
            more = self._best_columns(priced) & ~offered
            is_settled = held @ weight > (1 - _LINEAR_SETTLED) * priced.bound
            if is_settled or standing.is_done() or not (more.any() or len(cuts.group)):
                self.seen[carrier, steps] |= solution.chosen > TOLERANCE
                break
            offered |= more
        return rounded

    def integer(self) -> None:
        """Each round adds the cuts that the solution breaks, and halves its ranges of power."""
        standing, protection = self.standing, self.protection
        begins, solve_s, is_stuck = self._first_ranges(), _FIRST_SOLVE_S, False
        learnt = None
        while not standing.is_done():
            if standing.plan is not learnt:
                self.learn(learnt := standing.plan)
            is_open = self._is_open()
            closed = self.bound_if_on[protection.allowed & ~is_open].max(initial=standing.served)
            if not is_open.any():
                return standing.prove(closed)
            columns, before_s = _ranges(is_open, begins), standing.left_s()
            # A loose solve is enough while the gap is wide.
            gap = max(
                standing.gap / 2, 0 if is_stuck else (1 - standing.served / standing.bound) / 4
            )
            found = self._relaxation(columns).integer(min(before_s, solve_s), gap)
            if was_cut_short := before_s - standing.left_s() >= solve_s:
                solve_s *= 2
            has_moved = False
            if found:
                standing.prove(max(found[1], closed))
                has_moved = self._follow(found[0], columns, begins)
            if is_stuck and not (has_moved or was_cut_short):
                return None
            is_stuck = not has_moved
        return None

    def _follow(self, solution: Solution, columns: Columns, begins: Bools) -> bool:
        """Learn from an integer solution. Whether that has changed the program."""
        protection, known = self.protection, len(self.protection.known)
        carrier, least, most = (each[solution.chosen > 0] for each in columns)
        middle, is_wide = (least + most) // 2, least < most
        begins[carrier[is_wide], middle[is_wide] + 1] = True
        self.cuts += (cuts := self._cuts_against(solution))
        plan = dict(zip(carrier.tolist(), middle.tolist(), strict=True))
        if not is_wide.any() and not protection.allows(plan):
            protection.tighten_against(plan)
        self.standing.offer(self.standing.search().settled(plan))
        return bool(len(cuts.group) or is_wide.any() or len(protection.known) > known)

    def _is_open(self) -> Bools:
        """The choices that could be part of a better plan."""
        could_gain = self.standing.rounded_down(self.bound_if_on) > self.standing.enough
        return self.protection.allowed & could_gain

    def _first_ranges(self) -> Bools:
        """Where ranges begin. The highest power allowed, and those seen, stand alone."""
        width = math.ceil(self._is_open().sum() / _FIRST_COLUMNS) or 1
        below_top = np.arange(len(self.choices.kept)) - self.protection.least_steps[:, None] - 1
        return self.seen | np.roll(self.seen, 1, axis=1) | (below_top % width == 0)

    def _best_columns(self, priced: Priced) -> Bools:
        """The best power of each carrier on the most promising sites."""
        bound, site = priced.bound_if_on.max(axis=1), self.choices.site
        by_site = np.full(site.max() + 1, -np.inf)
        np.maximum.at(by_site, site, bound)
        own = np.flatnonzero(np.isin(site, np.argsort(-by_site)[: 2 * self.choices.most_sites]))
        best = np.zeros(priced.bound_if_on.shape, bool)
        best[own, priced.bound_if_on[own].argmax(axis=1)] = True
        return best & self.protection.allowed

    def _relaxation(self, columns: Columns) -> Relaxation:
        return Relaxation(self.protection, self.groups.weight, self.cuts, columns)

    def _cuts_against(self, solution: Solution) -> Cuts:
        cuts = self.groups.cuts_at(solution.point)
        return cuts[cuts.at(solution.point) < solution.served - 2 * TOLERANCE]

    def _point(self, plan: Plan) -> Point:
        z = np.zeros((self.choices.count, len(self.choices.kept)))
        z[list(plan), list(plan.values())] = 1
        return Point(z.cumsum(axis=1), z.cumsum(axis=1))

    def _rounded(self, point: Point) -> Plan:
        """On the sites that are most in use, each row's main carrier at its median power."""
        choices, on = self.choices, point.serving[:, -1]
        sites = np.argsort(-np.bincount(choices.site, on))[: choices.most_sites]
        used = np.flatnonzero((on > TOLERANCE) & np.isin(choices.site, sites))
        by_row = {choices.row[each]: each for each in used[np.argsort(on[used])].tolist()}
        return {e: int((point.serving[e] >= on[e] / 2).argmax()) for e in by_row.values()}


def _ranges(is_open: Bools, begins: Bools) -> Columns:
    """The runs of back-offs that are open, each broken where a range `begins`."""
    padded = np.pad(is_open, ((0, 0), (1, 1)))
    is_first = is_open & (begins | ~padded[:, :-2])
    is_last = is_open & (~padded[:, 2:] | np.roll(is_first, -1, axis=1))
    carrier, least_steps = np.nonzero(is_first)
    return Columns(carrier, least_steps, np.nonzero(is_last)[1])
