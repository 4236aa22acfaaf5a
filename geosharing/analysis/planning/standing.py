"""Where a search stands: the best plan that has passed its check, the bound, and the time left."""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from geosharing.analysis.planning.choices import Plan
from geosharing.analysis.planning.links import Links, Network
from geosharing.analysis.planning.local_search import LocalSearch
from geosharing.analysis.planning.protection import Protection, Sums
from geosharing.arrays import Floats
from geosharing.messages.message import Message
from geosharing.runtime import journal

# More sums, from a full check of a plan. If the plan breaks any limit, it breaks one of these.
Check = Callable[[Plan], Sequence[Sums]]
TOLERANCE = 1e-6  # of a share, and of the weight in all: HiGHS's own


@dataclass(eq=False)
class Standing:
    links: Links
    protection: Protection
    check: Check
    time_s: float
    gap: float  # the share of the bound by which a plan may fall short of it
    label: Message
    plan: Plan = field(default_factory=dict)
    served: float = 0.0
    bound: float = np.inf

    def __post_init__(self) -> None:
        self._deadline_s = time.monotonic() + self.time_s

    def offer(self, network: Network) -> None:
        """Take a plan if it is better, once it has been cut back to pass the check."""
        while network.served > self.served * (1 + TOLERANCE / 1000):
            search = self.search()
            plan = search.finished(network)
            self.protection.add(self.check(plan) if plan else [])
            if self.protection.allows(plan):
                self.plan, self.served = plan, self.links.network(plan).served
                return
            network = search.repaired(plan)
            if self.left_s() or not (network.served or self.served):  # new sites take new checks
                network = search.settled(network.plan)

    def prove(self, bound: float) -> None:
        self.bound = min(self.bound, float(self.rounded_down(np.array(bound))))

    def rounded_down(self, bound: Floats) -> Floats:
        """Whole weights add up to a whole number."""
        is_whole = (self.links.weight % 1 == 0).all()
        return np.floor(bound + min(0.5, TOLERANCE * self.bound)) if is_whole else bound

    def search(self, share_of_time: float = 1.0) -> LocalSearch:
        deadline_s = time.monotonic() + share_of_time * self.left_s()
        return LocalSearch(self.links, self.protection, deadline_s)

    @property
    def network(self) -> Network:
        return self.links.network(self.plan)

    @property
    def enough(self) -> float:
        """A bound at which the plan in hand will do."""
        return self.served / (1 - max(self.gap, TOLERANCE))

    def left_s(self) -> float:
        """It also reports the progress."""
        left_s = max(self._deadline_s - time.monotonic(), 0)
        done = int(100 * (1 - left_s / self.time_s))
        listener = journal.current().listener
        listener.progress(listener.worded(self.label), min(done, 99), 100)
        return left_s

    def is_done(self) -> bool:
        return self.bound <= self.enough or not self.left_s()
