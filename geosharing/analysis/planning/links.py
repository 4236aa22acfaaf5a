"""Which premises a plan serves: those whose strongest signal has the required C/(N+I)."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from geosharing.analysis.planning.choices import Choices, Plan
from geosharing.arrays import Floats, Ints

_CACHED_BYTES = 300e6


class Leakage(NamedTuple):
    """The part of a carrier's full power that enters a channel. Spurious emissions do not fall."""

    channel: Ints  # of each carrier
    kind: Ints  # of each carrier: those of a kind leak alike
    shares: Floats  # by channel, kind and steps of back-off

    def into(self, server: int | Ints, other: int | Ints, steps: int | Ints | slice) -> Floats:
        return self.shares[self.channel[server], self.kind[other], steps]


@dataclass(frozen=True, eq=False)
class Links:
    """A link is a carrier and premises that it can serve at full power, if it is alone.

    They are in the order of their carriers. N includes what other networks add.
    """

    choices: Choices
    weight: Floats  # of the premises
    signal: Floats  # by carrier and premises, at full power and in any linear unit
    carrier: Ints  # of each link
    premises: Ints  # of each link
    headroom: Floats  # of each link: its C/N at full power, over the ratio required
    # The I/N on some links, if the whole power of one other carrier entered their channel.
    i_over_n: Callable[[Ints, int], Floats]
    leakage: Leakage

    @cached_property
    def of_carrier(self) -> list[slice]:
        firsts = np.searchsorted(self.carrier, np.arange(self.choices.count + 1))
        return list(map(slice, firsts[:-1], firsts[1:]))

    @cached_property
    def between(self) -> Callable[[int, int], Floats]:
        """`i_over_n` on all the links of the first carrier, from the second."""
        longest = max(1, *(each.stop - each.start for each in self.of_carrier))

        @lru_cache(int(_CACHED_BYTES / 4 / longest))
        def between(server: int, other: int) -> Floats:
            links = np.r_[self.of_carrier[server]]
            if server == other or not len(links) or not self.leakage.into(server, other, 0):
                return np.zeros(len(links), np.float32)
            return self.i_over_n(links, other).astype(np.float32)

        return between

    @cached_property
    def steps_alone(self) -> Ints:
        """The deepest back-off at which each link works, if its carrier is alone."""
        return self.choices.steps_in(self.headroom)

    def steps_against(self, links: Ints | slice, rise: Floats, strongest: Floats) -> Ints:
        """The same, at this (N+I)/N and beside a signal this strong; −1 if it cannot work."""
        ahead = self.signal[self.carrier[links], self.premises[links]] / np.maximum(
            strongest, 1e-99
        )
        return self.choices.steps_in(np.minimum(self.headroom[links] / rise, ahead))

    def reached(self, weight: Floats, carrier: int, steps: int) -> float:
        """Of these weights, that of the premises which a carrier would serve alone."""
        own = self.of_carrier[carrier]
        return float(weight[self.premises[own]] @ (self.steps_alone[own] >= steps))

    def network(self, plan: Plan) -> "Network":
        network = Network(self, {}, {})
        for carrier, steps in plan.items():
            network = network.adding(carrier, steps)
        return network


@dataclass(frozen=True, eq=False)
class Network:
    """A plan, with the (N+I)/N on the links of each of its carriers."""

    links: Links
    plan: Plan
    rise: Mapping[int, Floats]

    def adding(self, carrier: int, steps: int) -> "Network":
        rise = {each: own + self._from(carrier, steps, each) for each, own in self.rise.items()}
        plan = {**self.plan, carrier: steps}
        return replace(self, plan=plan, rise={**rise, carrier: self._rise_on(carrier)})

    def without(self, carrier: int) -> "Network":
        plan = dict(self.plan)
        steps = plan.pop(carrier)
        rise = {each: self.rise[each] - self._from(carrier, steps, each) for each in plan}
        return replace(self, plan=plan, rise=rise)

    @cached_property
    def unserved_weight(self) -> Floats:
        """Of each of the premises; nil if they are served."""
        weight = self.links.weight.copy()
        for _, premises, _ in self._working.values():
            weight[premises] = 0
        return weight

    @cached_property
    def served(self) -> float:
        return float((self.links.weight - self.unserved_weight).sum())

    def served_with(self, carrier: int) -> Floats:
        """The weight served if one more carrier were on, by its steps of back-off."""
        links, choices = self.links, self.links.choices
        count, own = len(choices.kept), links.of_carrier[carrier]
        # Premises are lost from when it is too weak to serve them, until it leaves them in peace.
        lost_from, lost_until = np.zeros(len(links.weight), int), np.full(len(links.weight), count)
        strongest = self._strongest[links.premises[own]]
        lost_from[links.premises[own]] = (
            links.steps_against(own, self._rise_on(carrier), strongest) + 1
        )
        for each, (working, premises, room) in self._working.items():
            borne = room / np.maximum(links.between(each, carrier)[working], 1e-30, dtype=float)
            quiet = np.searchsorted(-links.leakage.into(each, carrier, slice(None)), -borne)
            weaker = (
                choices.steps_in(links.signal[carrier, premises] / self._strongest[premises]) + 1
            )
            lost_until[premises] = np.maximum(quiet, weaker)
        lost = links.weight * (lost_from < lost_until)
        changes = np.bincount(lost_from, lost, count + 1) - np.bincount(lost_until, lost, count + 1)
        return links.weight.sum() - changes.cumsum()[:count]

    @cached_property
    def _strongest(self) -> Floats:
        links, strongest = self.links, np.zeros(len(self.links.weight))
        for each, steps in self.plan.items():
            np.maximum(strongest, links.signal[each] * links.choices.kept[steps], out=strongest)
        return strongest

    @cached_property
    def _working(self) -> Mapping[int, tuple[Ints, Ints, Floats]]:
        """Of each carrier: the links that work, their premises, and the I/N that they can spare."""
        links, found = self.links, {}
        for each, steps in self.plan.items():
            own, kept = links.of_carrier[each], links.choices.kept[steps]
            premises, room = links.premises[own], links.headroom[own] * kept - self.rise[each]
            serves = links.signal[each, premises] * kept >= self._strongest[premises]
            working = np.flatnonzero(serves & (room >= 0))
            found[each] = working, premises[working], room[working]
        return found

    def _from(self, carrier: int, steps: int, server: int) -> Floats:
        share = self.links.leakage.into(server, carrier, steps)
        return np.multiply(self.links.between(server, carrier), share, dtype=float)

    def _rise_on(self, server: int) -> Floats:
        rise = np.ones(len(self.links.premises[self.links.of_carrier[server]]))
        for each, steps in self.plan.items():
            rise += self._from(each, steps, server)
        return rise
