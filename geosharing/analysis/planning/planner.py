"""The whole search: the best plan within the limits, the best without them, and what binds."""

import time
from typing import NamedTuple

from geosharing.analysis.planning.borders import BorderLimits
from geosharing.analysis.planning.choices import Plan
from geosharing.analysis.planning.costs import Cost, costs
from geosharing.analysis.planning.links import Links
from geosharing.analysis.planning.protection import Protection, Sums
from geosharing.analysis.planning.receivers import ReceiverLimits
from geosharing.analysis.planning.solver import Outcome, solve
from geosharing.analysis.planning.standing import Standing
from geosharing.messages.message import phrase
from geosharing.runtime.units import in_units

_FOR_THE_PLAN = 0.8  # of the time; the rest is for what protection costs


class Planned(NamedTuple):
    best: Outcome
    free: Outcome  # with nobody protected
    costs: list[Cost]
    protection: Protection  # with all that the checks found


def planned(
    links: Links,
    first_sums: list[Sums],
    limits: tuple[ReceiverLimits, BorderLimits],
    time_s: float,
    gap: float,
) -> Planned:
    """The search is one unit of work."""
    label = phrase("Searching for the best plan")

    def check(plan: Plan) -> list[Sums]:
        return [sums for each in limits for sums in each.check(plan)]

    def unit(_: int) -> Planned:
        protection, deadline_s = Protection(links.choices, first_sums), time.monotonic() + time_s
        standing = Standing(links, protection, check, _FOR_THE_PLAN * time_s, gap, label)
        best = free = solve(standing, {})
        share_s = min(max(deadline_s - time.monotonic(), 0.1 * time_s), 0.4 * time_s) / 2
        if (protection.shares.sum(axis=1) > 1).any():
            nothing, title = Protection(links.choices), phrase("Searching without protection")
            free = solve(Standing(links, nothing, lambda _: [], share_s, gap, title), best.plan)
            if protection.allows(free.plan):  # then it may be better only by the longer search
                standing.offer(links.network(free.plan))
                best = Outcome(standing.plan, standing.served, max(best.bound, standing.served))
        found = costs(links, protection, best.plan, free.plan, share_s)
        return Planned(best, free, found, protection)

    [found] = in_units(unit, 1, label)
    return found
