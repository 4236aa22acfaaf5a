"""The links of a plan, from the budget that `coverage` uses."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geosharing.analysis.planning.candidates import Candidates
from geosharing.analysis.planning.links import Leakage, Links
from geosharing.analysis.service.downlinks import Downlinks
from geosharing.arrays import Floats, Ints, from_db
from geosharing.systems.pointing import Ray

_TIE_DB = 1e-8  # of equal signals the first serves, as in `coverage`


def links_of(
    downlinks: Downlinks, candidates: Candidates, weight: Floats, required_db: float
) -> Links:
    """The servers of `downlinks` are the candidates' carriers."""
    service, count = downlinks.service, candidates.choices.count
    signal_w = from_db(downlinks.signal_dbw - _TIE_DB * np.arange(count)[:, None])
    gains, found = _Gains(downlinks), []
    for server in range(count):
        noise_w = float(from_db(service.noise_dbw[server]))
        places = np.flatnonzero(signal_w[server] > noise_w * from_db(required_db)).astype(np.int32)
        servers, shares = np.full(len(places), server, np.int32), service.shares(server)[0]
        floor_w = np.full(len(places), noise_w)
        for other in range(count, len(service.carriers)):  # the foreign ones
            floor_w += shares[other] * gains.received_w(servers, places, other)
        borne_w = signal_w[server, places] / from_db(required_db)
        if candidates.carriers[server].station.sector_count > 1:  # they fall with its own power
            borne_w -= shares[server] * gains.received_w(servers, places, server)
        works = borne_w >= floor_w
        found.append([each[works] for each in (servers, places, borne_w / floor_w, floor_w)])
    carrier, premises, headroom, floor_w = map(np.concatenate, zip(*found, strict=True))

    def i_over_n(links: Ints, other: int) -> Floats:
        return gains.received_w(carrier[links], premises[links], other) / floor_w[links]

    leakage = _leakage(downlinks, candidates)
    return Links(
        candidates.choices, weight, signal_w, carrier, premises, headroom, i_over_n, leakage
    )


def _leakage(downlinks: Downlinks, candidates: Candidates) -> Leakage:
    service, kept = downlinks.service, candidates.choices.kept
    firsts, channel = np.unique(service.tuning, return_inverse=True)
    shares = [service.receiver(each).exposed_to(candidates.emissions).shares[0] for each in firsts]
    entering = np.reshape(shares, (len(firsts), -1, len(kept))) * kept
    return Leakage(channel, candidates.kind, np.minimum.accumulate(entering, axis=2))


@dataclass(frozen=True, eq=False)
class _Gains:
    """A terminal's gain towards one carrier, while it faces another. It is found when needed."""

    downlinks: Downlinks

    @cached_property
    def _origin(self) -> tuple[Ints, Ints]:
        """Of each carrier: its mast or platform, and its place among the carriers of that."""
        origin, place = np.empty((2, len(self.downlinks.service.carriers)), int)
        for number, carriers in enumerate(self.downlinks.exposure.carriers):
            origin[carriers], place[carriers] = number, np.arange(len(carriers))
        return origin, place

    @cached_property
    def _angles_deg(self) -> Floats:
        incidents = self.downlinks.exposure.incidents
        return np.array([[e.azimuth_deg for e in incidents], [e.elevation_deg for e in incidents]])

    def _dbi(self, server: Ints, places: Ints, other: int) -> Floats:
        service, origin = self.downlinks.service, self._origin[0]
        incident = self.downlinks.exposure.incidents[origin[other]]
        incident = incident._replace(level_dbw=incident.level_dbw[:0])
        tuning, gain_dbi = service.tuning[server], np.empty(len(server))
        for first in np.flatnonzero(np.bincount(tuning)).tolist():
            own = np.flatnonzero(tuning == first)
            facing = Ray(*self._angles_deg[:, origin[server[own]], places[own]].astype(float))
            aim = service.terminal.facing(service.servers[first].band, facing)
            gain_dbi[own] = aim.gain_dbi(incident.at(places[own]))
        return gain_dbi

    def received_w(self, server: Ints, places: Ints, other: int) -> Floats:
        """As `Exposure.received_w`, for one carrier alone."""
        origin, place = (each[other] for each in self._origin)
        wanted, mast = self.downlinks.wanted, self.downlinks.service.mast
        level_dbw = self.downlinks.exposure.incidents[origin].level_dbw[place, places]
        itself, beside = server == other, mast[server] == mast[other]
        level_dbw[itself] = wanted.rest_dbw[server[itself], places[itself]]
        level_dbw[beside] -= wanted.fade_db[server[beside], places[beside]]
        return from_db(level_dbw + self._dbi(server, places, other))
