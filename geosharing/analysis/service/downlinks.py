"""Every carrier's link to every one of some premises, each on its own path."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from geosharing.analysis.scenario.extents import coordinates
from geosharing.analysis.scenario.places import Sites
from geosharing.analysis.scenario.terrestrial_paths import site_of
from geosharing.analysis.service.network import Exposure, Service
from geosharing.analysis.service.origins import Field, Incident, Mast, Origin, Wanted
from geosharing.analysis.service.terminal import Terminal
from geosharing.arrays import Floats, Ints, from_db, to_db
from geosharing.messages.message import phrase
from geosharing.propagation.model import Antennas
from geosharing.runtime.threads import chunks
from geosharing.runtime.units import in_units
from geosharing.systems.premises import Premises
from geosharing.terrain.shadow import Ground

_PAIRS_AT_ONCE = 4_000_000  # of a carrier and a place
_MANY_PREMISES = 2000


class Reception(NamedTuple):
    """At each place, from its best server: the one with the strongest signal."""

    server: Ints  # among the service's `servers`
    beam: Ints
    signal_dbw: Floats  # −inf where nothing arrives
    noise_dbw: Floats
    own_dbw: Floats  # the interference from the network itself
    foreign_dbw: Floats
    worst_interferer: Ints  # among the service's `carriers`

    @property
    def c_over_n_plus_i_db(self) -> Floats:
        unwanted_dbw = [self.noise_dbw, self.own_dbw, self.foreign_dbw]
        return self.signal_dbw - to_db(from_db(unwanted_dbw).sum(axis=0))

    @classmethod
    def of(cls, exposure: Exposure, server: Ints, wanted: Wanted) -> "Reception":
        """`wanted` is that of each place's `server`."""
        service = exposure.service
        own_w, foreign_w = np.empty((2, len(server)))
        worst, own = np.empty(len(server), int), len(service.servers)
        for part in chunks(len(server), max(_PAIRS_AT_ONCE // len(service.carriers), 1)):
            power_w = exposure.at(part).interference_w(server[part], wanted.at(part))
            own_w[part], foreign_w[part] = power_w[:own].sum(axis=0), power_w[own:].sum(axis=0)
            worst[part] = power_w.argmax(axis=0)
        unwanted_dbw = service.noise_dbw[server], to_db(own_w), to_db(foreign_w)
        return cls(server, wanted.beam, wanted.signal_dbw, *unwanted_dbw, worst)


@dataclass(frozen=True, eq=False)
class Downlinks:
    """It holds 32 bytes for each carrier and place: 64 MB for 100 masts and 20,000 premises.

    With the server s and the place p, C is `signal_dbw[s, p]`, N is `service.noise_dbw[s]`, and I
    is the sum of `interference_w(s)[:, p]`. Each scales with its transmitter's power.
    """

    exposure: Exposure
    wanted: Wanted  # by server and place

    @property
    def service(self) -> Service:
        return self.exposure.service

    @property
    def signal_dbw(self) -> Floats:
        """From each server (rows), in a terminal that faces it."""
        return self.wanted.signal_dbw

    def received_w(self, server: int, places: slice | Ints = slice(None)) -> Floats:
        """The whole power of each carrier (rows) in terminals that face this server.

        The server's own row holds its other sectors or beams. `service.shares` gives the part that
        enters the channel, for a study that tries other channels.
        """
        wanted = self.wanted.at((server, places))
        return self.exposure.at(places).received_w(np.full(len(wanted.beam), server), wanted)

    def interference_w(self, server: int, places: slice | Ints = slice(None)) -> Floats:
        """What each carrier (rows) adds in the channel of terminals that face this server."""
        wanted = self.wanted.at((server, places))
        return self.exposure.at(places).interference_w(np.full(len(wanted.beam), server), wanted)

    @cached_property
    def reception(self) -> Reception:
        """With every transmitter on."""
        server = self.signal_dbw.argmax(axis=0)
        best = server, np.arange(len(server))
        return Reception.of(self.exposure, server, self.wanted.at(best))


def terminal_sites(premises: Sequence[Premises], terminal: Terminal, ground: Ground) -> Sites:
    usual_m = terminal.given.height_m
    heights_m = [usual_m if each.height_m is None else each.height_m for each in premises]
    return Sites.at(ground, *coordinates(premises), np.array(heights_m))


def downlinks(service: Service, origins: Sequence[Origin], sites: Sites) -> Downlinks:
    """From `service.origins(…)` to terminals at these sites. Each antenna is a unit of work."""
    by_antenna: dict[object, list[Origin]] = defaultdict(list)
    for each in origins:
        key = (site_of(each.rows[0].station), each.interfering) if isinstance(each, Mast) else each
        by_antenna[key].append(each)
    antennas = list(by_antenna.values())

    def unit(number: int) -> list[tuple[Incident, Wanted | None]]:
        fields = _fields(antennas[number], service.terminal, sites)
        return [field(slice(0, sites.count), sites) for field in fields]

    table, carriers, incidents = Wanted.nothing((len(service.servers), sites.count)), [], []
    found = in_units(unit, len(antennas), phrase("Following the paths to the premises"))
    for own, arrivals in zip(antennas, found, strict=True):
        for origin, (incident, wanted) in zip(own, arrivals, strict=True):
            carriers.append(origin.carriers)
            incidents.append(Incident(*(each.astype(np.float32) for each in incident)))
            if wanted:
                table.put(origin.carriers, wanted)
    return Downlinks(Exposure(service, carriers, incidents), table)


def _fields(origins: Sequence[Origin], terminal: Terminal, sites: Sites) -> list[Field]:
    """Of one antenna. To many premises the ground is read once, for all of its frequencies."""
    masts, count = [each for each in origins if isinstance(each, Mast)], sites.count
    if not masts or count < _MANY_PREMISES:
        return [each.field(terminal, sites) for each in origins]
    stations = [each.rows[0].station for each in masts]
    signal, antenna = np.divmod(np.arange(len(masts) * count), count)
    ends = Antennas(*sites.lonlat_deg, np.zeros(count) + sites.height_m)
    losses = masts[0].interfering.losses_by_carrier(
        stations, site_of(stations[0]), ends, antenna, signal, of_many=True
    )
    return [each.field(terminal, sites, losses[signal == n]) for n, each in enumerate(masts)]
