"""The search for the best plan, and the proof of how much any plan could serve.

A local search gives plans. Linear programs, and then integer ones, give bounds and new starts for
that search. A limit's sums are added as the checks of promising plans find them.
"""

from typing import NamedTuple

from geosharing.analysis.planning.choices import Plan
from geosharing.analysis.planning.few_sites import PowerSearch, carrier_sets
from geosharing.analysis.planning.rounds import Rounds
from geosharing.analysis.planning.standing import Standing
from geosharing.runtime import journal


class Outcome(NamedTuple):
    plan: Plan
    served: float
    bound: float  # no plan serves more


def solve(standing: Standing, start: Plan) -> Outcome:
    """Until the gap is closed or the time is up. A first plan is checked however long it takes."""
    rounds, protection = Rounds(standing), standing.protection
    best, known = standing.search().settled(start), None
    while standing.bound > standing.enough and known != len(protection.known):
        known = len(protection.known)
        rounds.learn(best.plan)
        rounded = standing.search().settled(rounds.linear())
        standing.offer(max(rounded, best, key=lambda each: each.served))
        best = standing.network
        if not standing.left_s():
            break
    if not standing.is_done():
        standing.offer(standing.search(0.2).improved(standing.network))
    if not standing.is_done() and not _try_every_set(standing):
        standing.offer(standing.search(0.3).explored(standing.network, rounds.hints))
    rounds.integer()
    listener = journal.current().listener
    listener.progress(listener.worded(standing.label), 100, 100)
    return Outcome(standing.plan, standing.served, max(standing.bound, standing.served))


def _try_every_set(standing: Standing) -> bool:
    """Whether the sets of carriers were few enough. It starts again if a check adds a sum."""
    links, protection, until_s = standing.links, standing.protection, standing.left_s() / 3
    while sets := carrier_sets(links, protection):
        search, known = PowerSearch(links, protection, sets), len(protection.known)
        search.enough = standing.enough
        for plan in search.rounds():
            if plan:
                standing.offer(standing.search().settled(plan))
            search.enough = standing.enough
            if len(protection.known) > known or standing.left_s() <= until_s:
                break
        standing.prove(max(search.bound, standing.served))
        if len(protection.known) == known or standing.is_done():
            return True
    return False
