"""A network with its terminal and its foreign interferers: the budget of `coverage` and `plan`."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from geosharing.analysis.link.platform_source import PlatformSource
from geosharing.analysis.link.radio_paths import RadioPaths
from geosharing.analysis.link.receiver import Receiver
from geosharing.analysis.scenario.terrestrial_paths import TerrestrialPaths, site_of
from geosharing.analysis.service.carriers import Carrier, carriers_of, exposed, shares_of
from geosharing.analysis.service.origins import Beams, Incident, Mast, Origin, Wanted
from geosharing.analysis.service.terminal import Terminal
from geosharing.arrays import Floats, Ints, from_db
from geosharing.systems.platforms import Platform
from geosharing.systems.pointing import Ray
from geosharing.systems.transmitters import Emitter, Transmitter


@dataclass(frozen=True, eq=False)
class Service:
    """Carriers are numbered as their emitters are, the network's own before the foreign ones.

    A ground transmitter is one carrier. A platform has one for each colour or channel.
    """

    terminal: Terminal
    own: Sequence[Emitter]
    foreign: Sequence[Emitter] = ()
    _shares: dict[object, Floats] = field(default_factory=dict, init=False)

    @cached_property
    def servers(self) -> list[Carrier]:
        return carriers_of(self.own)

    @cached_property
    def carriers(self) -> list[Carrier]:
        return self.servers + carriers_of(self.foreign, foreign=True)

    @cached_property
    def noise_dbw(self) -> Floats:
        """Of a terminal on each server's channel."""
        return np.array([self.terminal.noise_dbw(each.band) for each in self.servers])

    @cached_property
    def tuning(self) -> Ints:
        """For each server, the first that has the same channel."""
        firsts: dict[object, int] = {}
        return np.array([firsts.setdefault(s.tuning, n) for n, s in enumerate(self.servers)])

    @cached_property
    def mast(self) -> Ints:
        """For each carrier, the first that stands at the same place."""
        firsts: dict[object, int] = {}
        places = ((each.emitter.plane, each.emitter.kind) for each in self.carriers)
        return np.array([firsts.setdefault(place, n) for n, place in enumerate(places)])

    def receiver(self, server: int) -> Receiver:
        """The terminal on this server's channel, exposed to all the carriers."""
        own = self.servers[server]
        return exposed(self.terminal.tuned(own.band), own, self.carriers)

    def shares(self, server: int) -> Floats:
        """The share of each carrier's power (columns) that enters this server's channel.

        It has one row, unless a platform's colours have no channels: then one for each colour.
        """
        own = self.servers[server]
        if own.tuning not in self._shares:
            self._shares[own.tuning] = shares_of(self.receiver(server), own, self.carriers)
        return self._shares[own.tuning]

    def origins(
        self,
        radio_paths: RadioPaths,
        interference_percent: float | None = None,
        close_ratio: float = 1.0,
    ) -> list[Origin]:
        """The platforms and masts. Frequencies within `close_ratio` share the lowest's paths.

        Interference is for the median location, and for `interference_percent` of the time if that
        is given.
        """
        numbers: dict[Emitter, list[int]] = defaultdict(list)
        for number, carrier in enumerate(self.carriers):
            numbers[carrier.emitter].append(number)
        origins: list[Origin] = []
        wanted = radio_paths.terrestrial
        interfering = wanted and _for_interference(wanted, interference_percent)
        for emitters, foreign in ((self.own, False), (self.foreign, True)):
            for each in emitters:
                if isinstance(each, Platform):
                    source = PlatformSource(each, radio_paths.ground, radio_paths.slant_air)
                    origins.append(Beams(np.array(numbers[each]), source, foreign))
            for rows in sharing_paths(emitters, close_ratio):
                assert interfering
                own = np.array([numbers[row][0] for row in rows])
                origins.append(Mast(own, rows, interfering, None if foreign else wanted))
        return origins


def _for_interference(wanted: TerrestrialPaths, time_percent: float | None) -> TerrestrialPaths:
    """The same object if nothing differs, so that one sweep serves both."""
    if time_percent in (None, wanted.time_percent) and wanted.model.location_percent == 50:
        return wanted
    return replace(wanted.at_time(time_percent), model=replace(wanted.model, location_percent=50))


def sharing_paths(emitters: Sequence[Emitter], close_ratio: float) -> list[list[Transmitter]]:
    """The ground transmitters by place, height, polarisation and frequency, the lowest first."""
    masts: dict[object, list[list[Transmitter]]] = defaultdict(list)
    on_ground = (each for each in emitters if isinstance(each, Transmitter))
    for each in sorted(on_ground, key=_frequency_mhz):
        runs = masts[site_of(each.station), each.station.path_polarization]
        if runs and _frequency_mhz(each) <= close_ratio * _frequency_mhz(runs[-1][0]):
            runs[-1].append(each)
        else:
            runs.append([each])
    return [run for runs in masts.values() for run in runs]


def _frequency_mhz(transmitter: Transmitter) -> float:
    return transmitter.station.needed("frequency_mhz")


@dataclass(frozen=True, eq=False)
class Exposure:
    """All that arrives at some places. `server` and `wanted` have a value for each place."""

    service: Service
    carriers: Sequence[Ints]  # of each origin
    incidents: Sequence[Incident]

    def at(self, places: slice | Ints) -> "Exposure":
        return Exposure(self.service, self.carriers, [each.at(places) for each in self.incidents])

    def facing(self, server: Ints) -> Ray:
        """At each place, where its server's signal comes from."""
        azimuth_deg, elevation_deg = np.zeros((2, len(server)))
        for carriers, incident in zip(self.carriers, self.incidents, strict=True):
            own = np.flatnonzero((carriers[:, None] == server).any(axis=0))
            azimuth_deg[own] = incident.azimuth_deg[own]
            elevation_deg[own] = incident.elevation_deg[own]
        return Ray(azimuth_deg, elevation_deg)

    def received_w(self, server: Ints, wanted: Wanted) -> Floats:
        """The whole power of each carrier (rows) in a terminal that faces its server.

        The server's own row holds its other sectors or beams.
        """
        service, facing = self.service, np.array(self.facing(server))
        received_w = np.empty((len(service.carriers), len(server)), np.float32)
        for first, own in self._by_channel(server):
            aim = service.terminal.facing(service.servers[first].band, Ray(*facing[:, own]))
            mast = service.mast[server[own]]
            for carriers, whole in zip(self.carriers, self.incidents, strict=True):
                incident = whole.at(own)
                serves = carriers[:, None] == server[own]
                level_dbw = np.where(serves, wanted.rest_dbw[own], incident.level_dbw)
                level_dbw -= wanted.fade_db[own] * (service.mast[carriers[0]] == mast)
                received_w[np.ix_(carriers, own)] = from_db(level_dbw + aim.gain_dbi(incident))
        return received_w

    def interference_w(self, server: Ints, wanted: Wanted) -> Floats:
        """The part of `received_w` that enters the server's channel."""
        power_w = self.received_w(server, wanted)
        for first, own in self._by_channel(server):
            shares, whole_w = self.service.shares(first).astype(np.float32), power_w[:, own]
            worst = (shares @ whole_w).argmax(axis=0) if len(shares) > 1 else [0]
            power_w[:, own] = whole_w * shares[worst].T
        return power_w

    def _by_channel(self, server: Ints) -> Iterator[tuple[int, Ints]]:
        """A server on each channel, with the places that are tuned to it."""
        tuning = self.service.tuning[server]
        return ((first, np.flatnonzero(tuning == first)) for first in np.unique(tuning).tolist())
