"""Linear bounds on the weight served, which hold for every plan (Benders cuts).

Write z(c, n) for "carrier c is on, and backed off by n steps or fewer". Take any set A of carriers
at given steps. Premises are served only if one of A is weaker than that, or off, or else if some
carrier is strong enough to overcome all of A:

    served ≤ Σ over A of (1 − z(a, its steps)) + Σ over carriers of z(c, the steps that overcome A)

Every coefficient is 1, so no big number stands in for a condition. With a plan's own carriers as A
the bound is exact at that plan. Those of like premises are added up, which keeps them few.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from geosharing.analysis.planning.choices import Point
from geosharing.analysis.planning.jamming import SLACK, jamming
from geosharing.analysis.planning.links import Links
from geosharing.arrays import Bools, Floats, Ints

_MOST_GROUPS = 600
_LIKE_BY_SITES = 3


@dataclass(frozen=True, eq=False)
class Cuts:
    """The share of a group that is served ≤ constant + gains·serving − losses·interfering."""

    group: Ints
    constant: Floats
    gains: sparse.csr_array
    losses: sparse.csr_array

    def at(self, point: Point) -> Floats:
        serving, interfering = point.serving.ravel(), point.interfering.ravel()
        return self.constant + self.gains @ serving - self.losses @ interfering

    def __getitem__(self, own: Bools) -> "Cuts":
        rows = np.flatnonzero(own)
        return Cuts(self.group[rows], self.constant[rows], self.gains[rows], self.losses[rows])

    def __add__(self, more: "Cuts") -> "Cuts":
        return Cuts(
            np.append(self.group, more.group),
            np.append(self.constant, more.constant),
            sparse.vstack([self.gains, more.gains], format="csr"),
            sparse.vstack([self.losses, more.losses], format="csr"),
        )


@dataclass(frozen=True, eq=False)
class Groups:
    """The premises in groups, by the sites that reach them best."""

    links: Links
    allowed: Bools  # by carrier and steps

    @cached_property
    def _usable(self) -> Ints:
        """The links to premises of some weight that can work at a power which is allowed."""
        links = self.links
        steps = np.minimum(links.steps_alone, links.choices.most_steps[links.carrier])
        return np.flatnonzero(
            self.allowed[links.carrier, steps] & (links.weight > 0)[links.premises]
        )

    @cached_property
    def group(self) -> Ints:
        """Of each of the premises; −1 for those that no plan can gain by."""
        links, own = self.links, self._usable
        carrier, premises = links.carrier[own], links.premises[own]
        site, kept = links.choices.site[carrier], links.choices.kept[self.allowed.argmax(axis=1)]
        order, keys = np.argsort(links.headroom[own] * kept[carrier]), []
        for _ in range(_LIKE_BY_SITES):
            keys.append(best := np.full(len(links.weight), -1))
            best[premises[order]] = site[order]  # the last, and so the strongest, stays
            order = order[site[order] != best[premises[order]]]
        order = np.lexsort(keys[::-1])
        order, group = order[keys[0][order] >= 0], np.full(len(links.weight), -1)
        group[order] = np.arange(len(order)) * min(_MOST_GROUPS, len(order)) // max(len(order), 1)
        return group

    @cached_property
    def weight(self) -> Floats:
        return self._by_group(self.links.weight)

    def _by_group(self, of_premises: Floats) -> Floats:
        return np.bincount(self.group + 1, of_premises)[1:].astype(float)

    def cuts_at(self, point: Point) -> Cuts:
        """For each group, a cut that is as tight at this point as can be found."""
        links, choices, own = self.links, self.links.choices, self._usable
        z = point.serving[links.carrier[own], links.steps_alone[own]]
        alone = np.bincount(links.premises[own], z, len(links.weight))
        jammed, jammers, steps = jamming(links, point, own[z > 0], np.minimum(alone, 1))
        is_full = alone > 1 - SLACK  # their bound is just 1
        is_full[jammed] = False
        constant, own = is_full.astype(float), own[~is_full[links.premises[own]]]
        constant[jammed] = (steps >= 0).sum(axis=1)
        share = links.weight / np.append(self.weight, 1)[self.group]

        def summed(premises: Ints, carrier: Ints, steps: Ints) -> sparse.csr_array:
            premises, carrier, steps = (each[steps >= 0] for each in (premises, carrier, steps))
            cells = self.group[premises], carrier * len(choices.kept) + steps
            return sparse.csr_array((share[premises], cells), (len(self.weight), self.allowed.size))

        overcoming = self._steps_against(own, jammed, jammers, steps)
        return Cuts(
            np.arange(len(self.weight)),
            self._by_group(share * constant),
            summed(links.premises[own], links.carrier[own], overcoming),
            summed(*np.broadcast_arrays(jammed[:, None], jammers, steps)),
        )

    def _steps_against(self, own: Ints, jammed: Ints, jammers: Ints, steps: Ints) -> Ints:
        """The deepest back-off at which each of some links overcomes its premises' set A."""
        links, choices = self.links, self.links.choices
        carrier, premises = links.carrier[own], links.premises[own]
        rise, strongest = np.ones(len(own)), np.zeros(len(own))
        for jammer, of_jammed in zip(jammers.tolist(), steps.T, strict=True):
            at = np.full(len(links.weight), -1)
            at[jammed] = of_jammed
            hit = np.flatnonzero((at[premises] >= 0) & (carrier != jammer))
            if not len(hit):
                continue
            at, server = at[premises[hit]], carrier[hit]
            rise[hit] += links.i_over_n(own[hit], jammer) * links.leakage.into(server, jammer, at)
            rise[hit[choices.row[server] == choices.row[jammer]]] = np.inf  # never both on
            signal = links.signal[jammer, premises[hit]] * choices.kept[at]
            strongest[hit] = np.maximum(strongest[hit], signal)
        return links.steps_against(own, rise, strongest)
