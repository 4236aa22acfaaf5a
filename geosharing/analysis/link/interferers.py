"""Which emitters can interfere with each receiver of a list, and the paths between them."""

import math
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely import Geometry

from geosharing.analysis.link.contributions import Incoming
from geosharing.analysis.link.network import Network, PlacedNetwork, Selection
from geosharing.analysis.link.radio_paths import RadioPaths, paths_to_area
from geosharing.analysis.link.receiver import Receiver
from geosharing.analysis.link.sources import Source, arrival_at
from geosharing.analysis.scenario.environment import Environment
from geosharing.analysis.scenario.extents import coordinates, plane_amid, points_in
from geosharing.analysis.scenario.places import Sites
from geosharing.analysis.scenario.terrestrial_paths import TerrestrialPaths
from geosharing.errors import InputError
from geosharing.geometry.plane import Plane
from geosharing.messages.message import phrase
from geosharing.propagation.model import Losses
from geosharing.radio.emissions import Emissions
from geosharing.runtime import journal
from geosharing.systems.ground_stations import GroundStation
from geosharing.systems.platforms import Platform
from geosharing.systems.transmitters import Emitter, Transmitter, platforms_in

_FEW_PATHS = 20  # these need terrain only along them
_GROUND_LACKING = "land-taken-as-sea-level", "clutter-partial"
_CELLS_ACROSS = 12  # of the squares into which many receivers are bundled


@dataclass(frozen=True, eq=False)
class Interferers:
    """The platforms and ground transmitters of a study, numbered with the platforms first."""

    platforms: list[Platform]
    network: Network
    terrestrial: TerrestrialPaths | None
    radius_m: float  # ground transmitters farther from a receiver are left out

    @classmethod
    def of(
        cls, emitters: Sequence[Emitter], environment: Environment, radius_m: float = math.inf
    ) -> "Interferers":
        on_ground = [each for each in emitters if isinstance(each, Transmitter)]
        return cls(platforms_in(emitters), Network(on_ground), environment.terrestrial, radius_m)

    @cached_property
    def _bands(self) -> Emissions:
        in_the_sky = (band for each in self.platforms for band in each.bands)
        return Emissions.of([*self.network.bands, *in_the_sky])

    def tuned(self, receiver: Receiver) -> tuple[Receiver, Selection]:
        """The receiver exposed to all the bands, and the ground transmitters that matter to it.

        Its bands are the network's, then each platform's.
        """
        receiver = receiver.exposed_to(self._bands)
        if self.terrestrial is None:
            return receiver, Selection(np.empty(0, int), 0.0, False)
        coupling = receiver.couplings.max(axis=0)
        return receiver, self.network.select(receiver, coupling, self.terrestrial, self.radius_m)


def paths_to_receivers(
    environment: Environment,
    interferers: Interferers,
    receivers: Sequence[Receiver],
    slant_gases: bool,
) -> RadioPaths:
    """Read the terrain under the paths that matter to these receivers."""
    stations = [each.given for each in receivers]
    plane = plane_amid(stations)
    if interferers.terrestrial is None:
        at_receivers = points_in(plane, stations).buffer(1, quad_segs=1)
        return paths_to_area(environment, plane, at_receivers, interferers.platforms, slant_gases)
    to_platforms = points_in(plane, [*stations, *(each.station for each in interferers.platforms)])

    def under(bundles: Sequence[Sequence[Receiver]]) -> TerrestrialPaths:
        paths = _paths_in(plane, interferers, bundles)
        return environment.terrestrial_over(plane, paths, to_platforms.convex_hull.buffer(1))

    terrestrial = None
    if len(receivers) > _CELLS_ACROSS**2:
        # The exact outline of so many paths is slow to draw, and matters only where ground lacks.
        with suppress(InputError):
            with journal.recording() as notes:
                bundled = under(_bundles(plane, receivers))
            if not any(each.code in _GROUND_LACKING for each in notes.messages):
                journal.adopt(notes)
                terrestrial = bundled
    terrestrial = terrestrial or under([[each] for each in receivers])
    return RadioPaths(
        terrestrial.ground, terrestrial, environment.atmosphere if slant_gases else None
    )


def _bundles(plane: Plane, receivers: Sequence[Receiver]) -> list[list[Receiver]]:
    xy_m = np.column_stack(plane.xy_m(*coordinates([each.given for each in receivers])))
    cells = (xy_m - xy_m.min(axis=0)) // (1 + np.ptp(xy_m, axis=0).max() / _CELLS_ACROSS)
    bundles = defaultdict(list)
    for cell, receiver in zip(cells.tolist(), receivers, strict=True):
        bundles[tuple(cell)].append(receiver)
    return list(bundles.values())


def _paths_in(
    plane: Plane, interferers: Interferers, bundles: Sequence[Sequence[Receiver]]
) -> Geometry:
    """The receivers, and the paths that matter to them. Each bundle's paths make one shape."""
    xy_m, shapes = np.column_stack(plane.xy_m(*interferers.network.lonlat_deg)), []
    for bundle in journal.track(bundles, phrase("Pairing the stations")):
        matters = np.zeros(len(xy_m), bool)
        for receiver in bundle:
            matters[interferers.tuned(receiver)[1].numbers] = True
        here = np.column_stack(plane.xy_m(*coordinates([each.given for each in bundle])))
        if len(bundle) == 1 and 0 < matters.sum() <= _FEW_PATHS >= len(bundles):
            shapes += [shapely.LineString([here[0], end]) for end in xy_m[matters]]
        else:
            shapes.append(shapely.LineString(np.vstack([here, here, xy_m[matters]])).convex_hull)
    return shapely.union_all(shapely.buffer(shapes, 1, quad_segs=1))


@dataclass(frozen=True, eq=False)
class InterferencePaths:
    """The interferers together with the terrain: it gives what arrives at a receiver."""

    interferers: Interferers
    radio_paths: RadioPaths

    @cached_property
    def emitters(self) -> list[Emitter]:
        return [*self.interferers.platforms, *self.interferers.network.transmitters]

    @cached_property
    def platform_sources(self) -> list[Source]:
        return self.radio_paths.sources(self.interferers.platforms)

    @cached_property
    def _placed(self) -> PlacedNetwork:
        assert self.radio_paths.terrestrial
        return PlacedNetwork(self.interferers.network, self.radio_paths.terrestrial)

    def site(self, station: GroundStation) -> Sites:
        return Sites.at(self.radio_paths.ground, station.lon, station.lat, station.height_m)

    def losses(self, receiver: Receiver, selection: Selection) -> Losses | None:
        """From the ground transmitters, if any matter."""
        return self._placed.losses(receiver, selection.numbers) if len(selection.numbers) else None

    def incoming(
        self, receiver: Receiver, site: Sites, selection: Selection, losses: Losses | None = None
    ) -> list[Incoming]:
        """The `losses` are worked out unless they are given."""
        network, incoming = self.interferers.network, []
        first = len(network.bands)
        for number, source in enumerate(self.platform_sources):
            columns = np.arange(first, first := first + len(source.emitter.bands))
            if receiver.shares[:, columns].any() and (arrival := arrival_at(source, site)):
                incoming.append(Incoming(arrival, np.array([number]), columns[:, None]))
        if losses := losses or self.losses(receiver, selection):
            own = selection.numbers
            arrival = self._placed.arrival(own, losses)
            incoming.append(
                Incoming(arrival, own + len(self.platform_sources), network.band[own][None])
            )
        return incoming
