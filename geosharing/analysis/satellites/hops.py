"""Links chained into routes, and each hop's carrier and fading (ITU-R IS.1143, Annex 3)."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from geosharing.analysis.satellites.terminals import Terminal
from geosharing.geometry import earth
from geosharing.messages import Message, phrase
from geosharing.propagation import multipath
from geosharing.propagation.atmosphere import Atmosphere
from geosharing.propagation.free_space import free_space_loss_db
from geosharing.propagation.gases import specific_attenuation_db_km

_SAME_STATION_M = 500.0


@dataclass(frozen=True, eq=False)
class Hop:
    """One direction of a link."""

    transmitter: Terminal
    receiver: Terminal
    length_km: float
    carrier_dbw: float
    occurrence_percent: float

    @property
    def c_over_n_db(self) -> float:
        return self.carrier_dbw - self.receiver.station.noise_dbw


def routes(
    links: Sequence[tuple[Terminal, Terminal]], dn1: float, air: Atmosphere
) -> dict[Message, list[Hop]]:
    """Both directions of each route, by name."""
    grouped = defaultdict(list)
    for a, b in links:
        grouped[a.station.route].append((a, b))
    found = {}
    for name, own in grouped.items():
        chain, route = _chained(own), name or phrase("Route")
        found[phrase("{route}, outward", route=route)] = [_hop(a, b, dn1, air) for a, b in chain]
        found[phrase("{route}, return", route=route)] = [
            _hop(b, a, dn1, air) for a, b in chain[::-1]
        ]
    return found


def _chained(links: list[tuple[Terminal, Terminal]]) -> list[tuple[Terminal, ...]]:
    """End to end, in the direction of the first, however the others are ordered and drawn."""
    chain: list[tuple[Terminal, ...]] = [links[0]]
    loose = links[1:]
    while loose:
        options = [
            (_apart_m(*((chain[-1][1], way[0]) if at else (way[1], chain[0][0]))), at, k, way)
            for k, link in enumerate(loose)
            for way in (link, link[::-1])
            for at in (len(chain), 0)
        ]
        apart_m, at, k, way = min(options, key=lambda option: option[0])
        if apart_m > _SAME_STATION_M:
            raise loose[k][0].station.refuse(
                "hop-off-route",
                "its link does not continue the route from either end; join the hops end to end, "
                "or name separate routes in a route column",
            )
        chain.insert(at, way)
        del loose[k]
    return chain


def _apart_m(a: Terminal, b: Terminal) -> float:
    return earth.GEOD.inv(a.station.lon, a.station.lat, b.station.lon, b.station.lat)[2]


def _hop(transmitter: Terminal, receiver: Terminal, dn1: float, air: Atmosphere) -> Hop:
    sender, station = transmitter.station, receiver.station
    length_km, frequency_mhz = _apart_m(transmitter, receiver) / 1000, station.band.centre_mhz
    carrier_dbw = station.received_dbw
    if carrier_dbw is None:
        gains_db = sum(
            end.wanted_gain_dbi - end.station.feeder_loss_db for end in (transmitter, receiver)
        )
        loss_db = free_space_loss_db(length_km * 1000, frequency_mhz)
        db_km = specific_attenuation_db_km(frequency_mhz, vapour_g_m3=air.vapour_g_m3)
        loss_db = loss_db + db_km * length_km
        carrier_dbw = sender.needed("power_dbw") + gains_db - float(np.squeeze(loss_db))
    occurrence = station.fade_occurrence_percent or multipath.occurrence_percent(
        length_km, frequency_mhz, (transmitter.altitude_m, receiver.altitude_m), dn1
    )
    if occurrence >= multipath.MOST_OCCURRENCE_PERCENT:
        raise station.refuse(
            "multipath-out-of-range",
            "its multipath occurrence factor is {percent:,.0f} %, beyond P.530's method; "
            "check the hop's length and {--dn1}, or fill fade_occurrence_percent",
            percent=occurrence,
        )
    return Hop(transmitter, receiver, length_km, carrier_dbw, occurrence)
