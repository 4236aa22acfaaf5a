"""Which sources each receiver of a list hears, and the ground between them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely import Geometry

from geosharing import journal
from geosharing.analysis.emitters import (
    platforms_in,
)
from geosharing.analysis.link import Receiver
from geosharing.analysis.medium import Medium, medium_around, terrestrial_over
from geosharing.analysis.network import Network, PlacedNetwork, Selection
from geosharing.analysis.offenders import Heard
from geosharing.analysis.places import Sites
from geosharing.analysis.scene import Scene, plane_amid, points_in
from geosharing.analysis.sources import Source, arrival_at
from geosharing.analysis.terrestrial import Terrestrial
from geosharing.geometry.plane import Plane
from geosharing.options import back_off, interference
from geosharing.systems.platforms import Platform
from geosharing.systems.stations import GroundStation
from geosharing.systems.transmitters import Emitter, Transmitter

Options = interference.Options | back_off.Options
_FEW_PATHS = 20  # these need terrain only along them


@dataclass(frozen=True, eq=False)
class Pairing:
    """Which sources a receiver hears. Emitters are numbered with the platforms first."""

    options: Options
    platforms: list[Platform]
    network: Network
    method: Terrestrial | None

    @classmethod
    def of(cls, options: Options, emitters: Sequence[Emitter]) -> "Pairing":
        on_ground = [each for each in emitters if isinstance(each, Transmitter)]
        method = Terrestrial.of(options) if on_ground else None
        return cls(options, platforms_in(emitters), Network(on_ground), method)

    def tuned(self, station: GroundStation) -> tuple[Receiver, Selection]:
        """The receiver's bands are the network's, then each platform's."""
        bands = [*self.network.bands, *(band for each in self.platforms for band in each.bands)]
        receiver = Receiver.of(station, self.options).hearing(bands)
        if self.method is None:
            return receiver, Selection(np.empty(0, int), 0.0, False)
        radius_m, coupling = (
            1000 * (self.options.radius_km or math.inf),
            receiver.couplings.max(axis=0),
        )
        return receiver, self.network.select(receiver, coupling, self.method, radius_m)


def medium_for(scene: Scene, pairing: Pairing, stations: list[GroundStation]) -> Medium:
    plane, gases = plane_amid(stations), not pairing.options.no_gases
    at_receivers = points_in(plane, stations).buffer(1, quad_segs=1)
    if pairing.method is None:
        return medium_around(scene, plane, at_receivers, pairing.platforms, gases)
    paths = at_receivers | _paths_in(plane, pairing, stations)
    to_platforms = points_in(plane, [*stations, *(each.station for each in pairing.platforms)])
    terrestrial = terrestrial_over(scene, plane, paths, to_platforms.convex_hull.buffer(1))
    return Medium(terrestrial.ground, terrestrial, gases)


def _paths_in(plane: Plane, pairing: Pairing, stations: list[GroundStation]) -> Geometry:
    xy_m, shapes = np.column_stack(plane.xy_m(*pairing.network.lonlat_deg)), []
    for station in journal.track(stations, "Pairing the stations"):
        ends, here = xy_m[pairing.tuned(station)[1].numbers], plane.xy_m(station.lon, station.lat)
        if len(ends) <= _FEW_PATHS >= len(stations):
            shapes += [shapely.LineString([here, end]) for end in ends]
        else:
            shapes.append(shapely.LineString(np.vstack([here, here, ends])).convex_hull)
    return shapely.union_all(shapely.buffer(shapes, 1, quad_segs=1))


@dataclass(frozen=True, eq=False)
class Hearing:
    """The sources on their ground."""

    pairing: Pairing
    medium: Medium

    @cached_property
    def emitters(self) -> list[Emitter]:
        return [*self.pairing.platforms, *self.pairing.network.transmitters]

    @cached_property
    def sky(self) -> list[Source]:
        return self.medium.sources(self.pairing.platforms)

    @cached_property
    def _placed(self) -> PlacedNetwork:
        assert self.medium.terrestrial
        return PlacedNetwork(self.pairing.network, self.medium.terrestrial)

    def site(self, station: GroundStation) -> Sites:
        return Sites.at(self.medium.ground, station.lon, station.lat, station.height_m)

    def heard(self, receiver: Receiver, site: Sites, selection: Selection) -> list[Heard]:
        network, heard = self.pairing.network, []
        first = len(network.bands)
        for number, source in enumerate(self.sky):
            columns = np.arange(first, first := first + len(source.emitter.bands))
            if receiver.shares[:, columns].any() and (arrival := arrival_at(source, site)):
                heard.append(Heard(arrival, np.array([number]), columns[:, None]))
        if len(selection.numbers):
            for own, arrival in self._placed.arrivals(receiver, selection.numbers):
                heard.append(Heard(arrival, own + len(self.sky), network.band[own][None]))
        return heard
