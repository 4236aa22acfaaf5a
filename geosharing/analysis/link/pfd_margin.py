"""The margin of some sources' summed pfd against a limit."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geosharing.analysis.link.sources import Arrival, Source, visit
from geosharing.analysis.link.sums import add_shares
from geosharing.analysis.scenario.places import Places, Sites
from geosharing.arrays import Floats, from_db, to_db
from geosharing.messages.message import Message
from geosharing.radio.emissions import window_shares
from geosharing.rules.limits import Limit
from geosharing.rules.out_of_band import out_of_band_attenuation_db
from geosharing.systems.transmitters import Emitter


def limit_shares(emitters: Sequence[Emitter], limit: Limit) -> list[Floats]:
    """Per emitter, how much of each of its bands (columns) counts in each window (rows)."""
    if limit.protected_mhz is None:
        shares = window_shares([b for each in emitters for b in each.bands], limit.bandwidth_mhz)
        return np.split(shares, np.cumsum([len(each.bands) for each in emitters])[:-1], axis=1)
    # Out of band, every channel spills into the same window.
    return [
        np.array([[band.densest_share(limit.bandwidth_mhz) for band in each.bands]])
        * from_db(-out_of_band_attenuation_db(each, limit.protected_mhz))
        for each in emitters
    ]


@dataclass(frozen=True)
class Readings:
    """The pfd and its margin at some sites.

    Where nothing arrives the margin is +inf, and the rest is not finite.
    """

    pfd_dbw_m2: Floats
    margin_db: Floats
    arrival_deg: Floats  # of the source that weighs most

    @property
    def limit_dbw_m2(self) -> Floats:
        """For a sum, the limit that its mix of angles amounts to."""
        with np.errstate(invalid="ignore"):
            return self.pfd_dbw_m2 + self.margin_db


@dataclass(frozen=True, eq=False)
class PfdMargin:
    """Some sources against one pfd mask.

    Each source's pfd is divided by the mask's value at its own angle of arrival. The limit is met
    where these ratios add up to 1 or less.
    """

    sources: Sequence[Source]
    limit: Limit

    @cached_property
    def shares(self) -> list[Floats]:
        return limit_shares([source.emitter for source in self.sources], self.limit)

    def margin_db(self, places: Places, label: Message | None = None) -> Floats:
        used = np.zeros((len(self.shares[0]), places.count), np.float32)

        def take(number: int, batch: slice, sites: Sites, arrival: Arrival) -> None:
            add_shares(used[:, batch], self.shares[number], self.over_mask(arrival))

        visit(self.sources, places, take, label)
        return -to_db(used.max(axis=0).astype(float))

    def lone_margin_db(self, arrival: Arrival) -> Floats:
        """As `margin_db`, from the arrival of the only source."""
        [shares] = self.shares
        used = np.zeros((len(shares), len(arrival.arrival_deg)), np.float32)
        add_shares(used, shares, self.over_mask(arrival))
        return -to_db(used.max(axis=0).astype(float))

    def read(self, sites: Sites) -> Readings:
        used, pfd = np.zeros((2, len(self.shares[0]), sites.count))
        most, arrival_deg = np.zeros(sites.count), np.full(sites.count, np.nan)

        def take(number: int, batch: slice, _: Sites, arrival: Arrival) -> None:
            over_mask = self.over_mask(arrival)
            add_shares(used[:, batch], self.shares[number], over_mask)
            add_shares(pfd[:, batch], self.shares[number], arrival.flux_w_m2)
            weight = (self.shares[number].max(axis=0)[:, None] * over_mask).max(axis=0)
            np.copyto(arrival_deg[batch], arrival.arrival_deg, where=weight > most[batch])
            np.maximum(most[batch], weight, out=most[batch])

        visit(self.sources, sites, take)
        worst = used.argmax(axis=0), np.arange(sites.count)
        return Readings(to_db(pfd[worst]), -to_db(used[worst]), arrival_deg)

    def over_mask(self, arrival: Arrival) -> Floats:
        return arrival.flux_w_m2 * from_db(-self.limit.level_dbw_m2(arrival.arrival_deg))
