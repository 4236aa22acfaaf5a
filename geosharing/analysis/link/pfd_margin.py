"""The margin of some sources' summed pfd against a limit."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geosharing.analysis.link.sources import Arrival, Source, all_bands, by_source, visit
from geosharing.analysis.link.sums import add_shares
from geosharing.analysis.scenario.places import Places, Sites
from geosharing.arrays import Floats, from_db, to_db
from geosharing.messages.message import Message
from geosharing.radio.emissions import window_shares
from geosharing.rules.limits import Limit
from geosharing.rules.out_of_band import out_of_band_attenuation_db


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
        """Per source, how much of each of its bands (columns) counts in each window (rows)."""
        width_mhz = self.limit.bandwidth_mhz
        if self.limit.protected_mhz is None:
            return by_source(window_shares(all_bands(self.sources), width_mhz), self.sources)
        # Out of band, every channel spills into the same window.
        return [
            np.array([[band.densest_share(width_mhz) for band in source.emitter.bands]])
            * from_db(-out_of_band_attenuation_db(source.emitter, self.limit.protected_mhz))
            for source in self.sources
        ]

    def margin_db(self, places: Places, label: Message | None = None) -> Floats:
        used = np.zeros((len(self.shares[0]), places.count), np.float32)

        def take(number: int, batch: slice, sites: Sites, arrival: Arrival) -> None:
            add_shares(used[:, batch], self.shares[number], self._over_mask(arrival))

        visit(self.sources, places, take, label)
        return -to_db(used.max(axis=0).astype(float))

    def read(self, sites: Sites) -> Readings:
        used, pfd = np.zeros((2, len(self.shares[0]), sites.count))
        most, arrival_deg = np.zeros(sites.count), np.full(sites.count, np.nan)

        def take(number: int, batch: slice, _: Sites, arrival: Arrival) -> None:
            over_mask = self._over_mask(arrival)
            add_shares(used[:, batch], self.shares[number], over_mask)
            add_shares(pfd[:, batch], self.shares[number], arrival.flux_w_m2)
            weight = (self.shares[number].max(axis=0)[:, None] * over_mask).max(axis=0)
            np.copyto(arrival_deg[batch], arrival.arrival_deg, where=weight > most[batch])
            np.maximum(most[batch], weight, out=most[batch])

        visit(self.sources, sites, take)
        worst = used.argmax(axis=0), np.arange(sites.count)
        return Readings(to_db(pfd[worst]), -to_db(used[worst]), arrival_deg)

    def _over_mask(self, arrival: Arrival) -> Floats:
        return arrival.flux_w_m2 * from_db(-self.limit.level_dbw_m2(arrival.arrival_deg))
