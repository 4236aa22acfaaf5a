"""Good plans, quickly: sites are added and swapped, and rows take their best channel and power."""

import time
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from geosharing.analysis.planning.choices import Plan
from geosharing.analysis.planning.links import Links, Network
from geosharing.analysis.planning.protection import Protection
from geosharing.arrays import Floats

_SITES_TRIED, _CUTS_TRIED = 3, 6
_TRADES_DB = (0.5, 2.0, 6.0)


@dataclass(frozen=True, eq=False)
class LocalSearch:
    links: Links
    protection: Protection
    deadline_s: float  # on the monotonic clock. Past it a plan is still built, but not bettered.

    def settled(self, plan: Plan) -> Network:
        """The plan brought within the limits, filled up with sites, and each row at its best."""
        network = self._tuned(self.repaired(plan))
        while self._has_room(network):
            if not self._beats(larger := self._with_site(network), network):
                break
            network = larger
        return self._tuned(network)

    def improved(self, network: Network) -> Network:
        """Until no swap of a site, and no trade of power between rows, serves more."""
        while not self._is_late:
            start = network
            for site in sorted(self.links.choices.sites_of(network.plan)):
                network = self._best(network, self._swaps(network, site))
            for carrier in list(network.plan):
                network = self._best(network, self._trades(network, carrier))
            if network is start:
                break
            network = self.settled(network.plan)
        return network

    def explored(self, network: Network, hints: Floats) -> Network:
        """The best of many fresh starts from it, in which some sites are swapped at random.

        `hints` are the odds of bringing in each carrier (rows) at each back-off.
        """
        choices, random, failures = self.links.choices, np.random.default_rng(0), 0
        has_links = np.bincount(self.links.carrier, minlength=choices.count)[:, None] > 0
        odds = (hints * self.protection.allowed * has_links).ravel()
        while odds.any() and failures < 2 * choices.most_sites and not self._is_late:
            plan = dict(network.plan)
            for cell in random.choice(
                len(odds), random.integers(1, 4), p=odds / odds.sum()
            ).tolist():
                carrier, steps = divmod(cell, len(choices.kept))
                plan = {e: own for e, own in plan.items() if choices.row[e] != choices.row[carrier]}
                if len(choices.sites_of({**plan, carrier: steps})) > choices.most_sites:
                    plan = self._without_a_site(plan, carrier, random)
                plan[carrier] = steps
            other, failures = self.settled(plan), failures + 1
            if self._beats(other, network):
                network, failures = other, 0
        return network

    def _without_a_site(
        self, plan: Plan, newcomer: int, random: np.random.Generator
    ) -> dict[int, int]:
        """More likely one that the newcomer can stand in for."""
        links, site = self.links, self.links.choices.site
        reached = np.zeros(len(links.weight))
        reached[links.premises[links.of_carrier[newcomer]]] = 1
        odds = (
            np.array([0.05 + reached[links.premises[links.of_carrier[e]]].mean() for e in plan])
            ** 2
        )
        gone = site[random.choice(list(plan), p=odds / odds.sum())]
        return {each: steps for each, steps in plan.items() if site[each] != gone}

    def repaired(self, plan: Plan) -> Network:
        """Within the limits, by the cuts that lose the least for what they take off a sum."""
        protection, choices = self.protection, self.links.choices
        plan = {each: max(steps, int(protection.least_steps[each])) for each, steps in plan.items()}
        network = self.links.network({e: s for e, s in plan.items() if s <= choices.most_steps[e]})
        while (used := protection.used(network.plan)).max(initial=0) > 1:
            on, worst = list(network.plan), int(used.argmax())
            parts = protection.uses(on, list(network.plan.values()))[worst]
            largest = [on[n] for n in np.argsort(-parts)[:_CUTS_TRIED] if parts[n] > 0]
            cuts = (self._cheapest_cut(network, each, worst, used[worst] - 1) for each in largest)
            network = min(cuts, key=lambda cut: cut[0])[1]
        return network

    def finished(self, network: Network) -> Plan:
        """With no row that adds nothing, and no back-off that nothing calls for."""
        for carrier in list(network.plan):
            if not self._beats(network, rest := network.without(carrier)):
                network = rest
        for carrier, steps in list(network.plan.items()):
            rest = network.without(carrier)
            least = min(steps, self.protection.least_steps_beside(rest.plan, carrier))
            served = rest.served_with(carrier)[least : steps + 1]
            network = rest.adding(carrier, least + int((served >= served[-1] - self._tie).argmax()))
        return dict(sorted(network.plan.items()))

    def _cheapest_cut(
        self, network: Network, carrier: int, sum_: int, excess: float
    ) -> tuple[float, Network]:
        """The weight lost for each part of the excess that is taken off, and the network left."""
        rest, steps = network.without(carrier), network.plan[carrier]
        lower = slice(steps + 1, self.links.choices.most_steps[carrier] + 1)
        uses = self.protection.by_steps(carrier, sum_)
        taken = np.minimum(uses[steps] - np.append(uses[lower], 0), excess)
        lost = network.served - np.append(rest.served_with(carrier)[lower], rest.served)
        price = np.where(taken > 0, np.maximum(lost, self._tie) / np.maximum(taken, 1e-99), np.inf)
        best = int(price.argmin())
        return price[best], rest if best == len(price) - 1 else rest.adding(
            carrier, steps + 1 + best
        )

    def _with_row(self, network: Network, row: int) -> Network:
        """With that row at its best, or off. Of equal powers it takes the lowest, to leave room."""
        choices, rest = self.links.choices, network
        carriers = np.flatnonzero(choices.row == row).tolist()
        for each in network.plan.keys() & carriers:
            rest = network.without(each)
        most, best = rest.served + self._tie, None
        for each in carriers:
            least = self.protection.least_steps_beside(rest.plan, each)
            if least <= choices.most_steps[each]:
                served = rest.served_with(each)[least : choices.most_steps[each] + 1]
                if served.max() > most:
                    most = served.max() + self._tie
                    best = each, least + int(np.flatnonzero(served >= served.max() - self._tie)[-1])
        return rest.adding(*best) if best else rest

    def _with_rows_of(self, network: Network, site: int) -> Network:
        for row in np.flatnonzero(self.links.choices.site_of_row == site).tolist():
            network = self._with_row(network, row)
        return network

    def _tuned(self, network: Network) -> Network:
        while True:
            start = network
            for site in sorted(self.links.choices.sites_of(network.plan)):
                network = self._with_rows_of(network, site)
            if self._is_late or not self._beats(network, start):
                return network

    def _with_site(self, network: Network, but: int | None = None) -> Network:
        """The best of the few sites that reach the most of what is unserved."""
        choices, protection = self.links.choices, self.protection
        by_row = np.zeros(len(choices.site_of_row))
        for each in np.flatnonzero(protection.least_steps <= choices.most_steps).tolist():
            least = protection.least_steps_beside(network.plan, each)
            if least <= choices.most_steps[each]:
                reached = self.links.reached(network.unserved_weight, each, least)
                by_row[choices.row[each]] = max(by_row[choices.row[each]], reached)
        by_site = np.bincount(choices.site_of_row, by_row)
        by_site[[*choices.sites_of(network.plan), *([] if but is None else [but])]] = 0
        tried = [site for site in np.argsort(-by_site)[:_SITES_TRIED].tolist() if by_site[site] > 0]
        larger = (self._with_rows_of(network, site) for site in tried)
        return max(larger, key=lambda each: each.served, default=network)

    def _swaps(self, network: Network, site: int) -> Iterator[Network]:
        for each in [each for each in network.plan if self.links.choices.site[each] == site]:
            network = network.without(each)
        yield self._tuned(self._with_site(network, but=site))

    def _trades(self, network: Network, carrier: int) -> Iterator[Network]:
        """One row gives up some power, and the others take the room that this leaves."""
        choices = self.links.choices
        if carrier not in network.plan:
            return
        rest, steps = network.without(carrier), network.plan[carrier]
        lower = np.ceil(np.array(_TRADES_DB) / choices.step_db).astype(int) + steps
        for lowered in sorted({*np.minimum(lower, choices.most_steps[carrier]).tolist()} - {steps}):
            traded = rest.adding(carrier, lowered)
            for row in choices.row[[*rest.plan, carrier]].tolist():
                traded = self._with_row(traded, row)
            yield traded

    def _best(self, network: Network, others: Iterator[Network]) -> Network:
        best = network
        while not self._is_late and (other := next(others, None)):
            best = other if self._beats(other, best) else best
        return best

    def _has_room(self, network: Network) -> bool:
        return len(self.links.choices.sites_of(network.plan)) < self.links.choices.most_sites

    def _beats(self, one: Network, other: Network) -> bool:
        return one.served > other.served + self._tie

    @property
    def _tie(self) -> float:
        return 1e-11 * float(self.links.weight.sum())

    @property
    def _is_late(self) -> bool:
        return time.monotonic() > self.deadline_s
