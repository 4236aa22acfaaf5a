"""What protection costs, which receivers and rules bind, and what stands in the way of any plan."""

import time
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from geosharing.analysis.planning.choices import Plan
from geosharing.analysis.planning.links import Links
from geosharing.analysis.planning.local_search import LocalSearch
from geosharing.analysis.planning.protection import Protected, Protection
from geosharing.arrays import to_db


class Cost(NamedTuple):
    owner: Protected
    rows_held_back: int  # those that it keeps, even alone, from full power on some channel
    gain: float  # the weight that a plan was found to gain without this one
    binds: bool


class Obstacle(NamedTuple):
    owner: Protected
    carrier: int
    back_off_db: float  # the deepest that is allowed and still serves someone
    excess_db: float


def costs(
    links: Links, protection: Protection, plan: Plan, free: Plan, time_s: float
) -> list[Cost]:
    """Of each receiver and rule that limits anything; `free` is the best plan with none of them.

    One binds if a better plan breaks it and no other. If there is none such, those bind together
    that the free plan breaks.
    """
    served, deadline_s = links.network(plan).served, time.monotonic() + time_s
    has_cost = links.network(free).served > served * (1 + 1e-9)
    by_plan, by_free, found = protection.used(plan), protection.used(free), []
    owners = {each: protection.sums_of(each) for each in dict.fromkeys(protection.owners)}
    for owner, own in sorted(owners.items(), key=lambda pair: -by_plan[pair[1]].max()):
        held_back = np.unique(links.choices.row[(protection.shares[own] > 1).any(axis=0)])
        is_broken = bool(by_free[own].max() > 1)
        if not (len(held_back) or is_broken or by_plan[own].max() > 0.5):
            continue
        gain = 0.0
        if has_cost:
            search = LocalSearch(links, protection.without(owner), deadline_s)
            for other in _better(search, plan, free):
                if protection.used(other)[own].max() > 1:
                    gain = max(gain, links.network(other).served - served)
        found.append(Cost(owner, len(held_back), gain, has_cost and is_broken))
    if any(each.gain > 1e-9 * served for each in found):
        found = [each._replace(binds=each.gain > 1e-9 * served) for each in found]
    return sorted(found, key=lambda each: (not each.binds, -each.gain))


def _better(search: LocalSearch, plan: Plan, free: Plan) -> Iterator[Plan]:
    yield search.settled(plan).plan
    if time.monotonic() < search.deadline_s:
        yield search.settled(free).plan


def obstacles(links: Links, protection: Protection) -> list[Obstacle]:
    """What each row breaks at the least power that serves anyone. The nearest miss is first."""
    choices, deepest = links.choices, np.full(links.choices.count, -1)
    counts = links.weight[links.premises] > 0
    np.maximum.at(deepest, links.carrier[counts], links.steps_alone[counts])
    carriers = np.flatnonzero(deepest >= 0)
    steps = np.minimum(deepest, choices.most_steps)[carriers]
    uses, by_row = protection.uses(carriers, steps), dict[int, Obstacle]()
    for n in np.argsort(uses.max(axis=0, initial=0)).tolist():
        worst, carrier = uses[:, n].argmax(), int(carriers[n])
        cut_db, excess_db = float(choices.back_off_db[steps[n]]), float(to_db(uses[worst, n]))
        found = Obstacle(protection.owners[worst], carrier, cut_db, excess_db)
        by_row.setdefault(choices.row[carrier], found)
    return list(by_row.values())
