"""The geostationary satellites that each receiver sees, with the pfd that each delivers."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from geosharing.analysis.satellites.sites import Site, in_view
from geosharing.arrays import Bools, Floats, Ints
from geosharing.geometry import earth, gso
from geosharing.propagation.gases import slant_path_db

_REACH_DEG = 86.0  # in longitude: from the highest summit no more of the arc is in view
_PLACES_PER_HALF_BEAM = 4  # so a satellite comes within 0.05 dB of the beam's peak
_FINEST_STEP_DEG = 0.005
_EDGE_HALVINGS = 7
_GAS_STEP = 1.01  # between the frequencies at which the gases are worked out


@dataclass(frozen=True)
class Arc:
    """Satellites at `longitudes_deg`; without them, evenly spaced in every placement."""

    longitudes_deg: Floats | None
    spacing_deg: float = 0.0

    def places_deg(self, site: Site) -> tuple[Floats, Ints]:
        """Longitudes east of the site, in order, and the placement that each belongs to."""
        if self.longitudes_deg is not None:
            east_deg = np.sort(earth.wrap_deg(self.longitudes_deg - site.station.lon))
            return east_deg, np.zeros(len(east_deg), int)
        finest_deg = min(site.antenna.half_beamwidth_deg / _PLACES_PER_HALF_BEAM, 1.0)
        count = math.ceil(self.spacing_deg / max(finest_deg, _FINEST_STEP_DEG))
        step_deg = self.spacing_deg / count
        number = np.arange(-math.ceil(_REACH_DEG / step_deg), math.ceil(_REACH_DEG / step_deg) + 1)
        return number * step_deg, number % count


class ArcView(NamedTuple):
    """The satellites in view of one site."""

    placement: Ints
    east_deg: Floats
    direction: Floats  # geometric: east, north, up
    arrival_deg: Floats


def views(sites: Sequence[Site], arc: Arc) -> list[ArcView]:
    """For sites on the same ground."""
    places, placements = zip(*(arc.places_deg(site) for site in sites), strict=True)
    owner = np.repeat(np.arange(len(sites)), [len(each) for each in places])
    east_deg, looker = np.concatenate(places), _Looker(sites)
    direction, arrival_deg, seen = looker.look(owner, east_deg)
    if arc.longitudes_deg is None:
        # The worst placement often has a satellite right on the horizon, so put one there.
        edge = np.flatnonzero((seen[:-1] != seen[1:]) & (owner[:-1] == owner[1:]))
        hidden, shown = edge + seen[edge], edge + ~seen[edge]
        east_deg[hidden] = looker.last_seen_deg(owner[edge], east_deg[shown], east_deg[hidden])
        moved = looker.look(owner[hidden], east_deg[hidden])
        direction[:, hidden], arrival_deg[hidden], seen[hidden] = moved
    cuts = np.searchsorted(owner[seen], np.arange(1, len(sites)))
    columns = np.concatenate(placements), east_deg, direction, arrival_deg
    parts = (np.split(np.compress(seen, each, axis=-1), cuts, axis=-1) for each in columns)
    return [ArcView(*own) for own in zip(*parts, strict=True)]


class _Looker:
    def __init__(self, sites: Sequence[Site]) -> None:
        self.ground = sites[0].ground
        self.lon_deg, self.lat_deg, self.altitude_m = np.transpose(
            [(site.station.lon, site.station.lat, site.altitude_m) for site in sites]
        )

    def look(self, owner: Ints, east_deg: Floats) -> tuple[Floats, Floats, Bools]:
        lat_deg, altitude_m = self.lat_deg[owner], self.altitude_m[owner]
        local = gso.local_directions(lat_deg, altitude_m, east_deg)
        normal, direction = np.zeros((3, 1)), local  # a smooth Earth needs only the elevation
        if self.ground.heights:
            axes = np.array(list(map(earth.local_axes, self.lon_deg, self.lat_deg)))[owner]
            normal, direction = axes[:, 2].T, np.einsum("nij,in->jn", axes, local)
        elevation_deg = np.degrees(np.arcsin(np.clip(local[2], -1, 1)))
        return local, *in_view(self.ground, normal, altitude_m, direction, elevation_deg)

    def last_seen_deg(self, owner: Ints, shown_deg: Floats, hidden_deg: Floats) -> Floats:
        for _ in range(_EDGE_HALVINGS):
            middle_deg = (shown_deg + hidden_deg) / 2
            seen = self.look(owner, middle_deg)[2]
            shown_deg, hidden_deg = np.where(
                seen, [middle_deg, hidden_deg], [shown_deg, middle_deg]
            )
        return shown_deg


class Gases:
    """Slant-path losses for many channels, interpolated between a few of them."""

    def __init__(self, frequencies_mhz: Sequence[float]) -> None:
        distinct = sorted(set(frequencies_mhz))
        self.nodes_mhz = distinct[:1]
        for frequency_mhz, following in zip(distinct[1:], [*distinct[2:], math.inf], strict=False):
            if following > self.nodes_mhz[-1] * _GAS_STEP:
                self.nodes_mhz.append(frequency_mhz)

    def loss_db(self, frequency_mhz: float, arrival_deg: Floats, altitude_m: float) -> Floats:
        upper = int(np.searchsorted(self.nodes_mhz, frequency_mhz))
        high_mhz, low_mhz = self.nodes_mhz[upper], self.nodes_mhz[upper - 1]
        high_db = slant_path_db(high_mhz, arrival_deg, altitude_m)
        if high_mhz == frequency_mhz:
            return high_db
        share = (high_mhz - frequency_mhz) / (high_mhz - low_mhz)
        return high_db + share * (slant_path_db(low_mhz, arrival_deg, altitude_m) - high_db)
