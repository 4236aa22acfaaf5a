"""Many ground transmitters as arrays: which can matter to a receiver, and what they send."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geosharing.analysis.link.ground_source import arrival_by_carrier, back, outward
from geosharing.analysis.link.receiver import Receiver
from geosharing.analysis.link.sources import Arrival
from geosharing.analysis.scenario.extents import coordinates
from geosharing.analysis.scenario.places import Sites
from geosharing.analysis.scenario.terrestrial_paths import TerrestrialPaths, joined, site_of
from geosharing.arrays import Floats, Ints, from_db, groups_of, to_db
from geosharing.geometry import earth
from geosharing.propagation.model import Antennas, Losses
from geosharing.radio.emissions import Emission
from geosharing.radio.spectrum import isotropic_area_db_m2
from geosharing.runtime.by_item import kept_by_item
from geosharing.runtime.fingerprints import fingerprint
from geosharing.systems.pointing import Pointing, Ray
from geosharing.systems.transmitters import Transmitter

# All the pairs that are dropped as negligible stay, together, this far below the criterion.
NEGLIGIBLE_DB = 30.0
_MANY_PATHS = 200  # into each receiver


def _numbered(keys: Iterable[Hashable]) -> Ints:
    """The same number for equal keys, in order of first appearance."""
    seen: dict[Hashable, int] = {}
    return np.array([seen.setdefault(key, len(seen)) for key in keys], int)


def _distinct(labels: Ints) -> tuple[Ints, Ints]:
    """Where each distinct label first stands, and which of them each label is."""
    return np.unique(labels, return_index=True, return_inverse=True)[1:]


@dataclass(frozen=True)
class Selection:
    """The transmitters to work out for one receiver."""

    numbers: Ints
    neglected: float  # the most that all the others could add to its linear I/N
    clipped: bool  # some were left out only for being beyond the search radius


@dataclass(frozen=True, eq=False)
class Network:
    """The ground transmitters of a study, as arrays, before any terrain is read."""

    transmitters: Sequence[Transmitter]

    @cached_property
    def lonlat_deg(self) -> Floats:
        return np.array(coordinates([each.station for each in self.transmitters]))

    @cached_property
    def height_m(self) -> Floats:
        return np.array([each.station.height_m for each in self.transmitters])

    @cached_property
    def fed_dbw(self) -> Floats:
        return np.array([each.fed_dbw for each in self.transmitters])

    @cached_property
    def bands(self) -> list[Emission]:
        """Without repeats."""
        return list({each.bands[0].identity: each.bands[0] for each in self.transmitters}.values())

    @cached_property
    def band(self) -> Ints:
        """Each transmitter's place in `bands`."""
        return _numbered(each.bands[0].identity for each in self.transmitters)

    @cached_property
    def signal(self) -> Ints:
        """Equal for transmitters whose paths can be worked out together."""
        return _numbered(
            (t.station.frequency_mhz, t.station.path_polarization) for t in self.transmitters
        )

    @cached_property
    def place(self) -> Ints:
        """Equal for the sectors and carriers at one height of a mast, which share their paths."""
        return _numbered(zip(*self.lonlat_deg.tolist(), self.height_m.tolist(), strict=True))

    @cached_property
    def path(self) -> Ints:
        """The first transmitter with each one's place and signal, whose losses it shares."""
        firsts, path = _distinct(self.place * len(self.transmitters) + self.signal)
        return firsts[path]

    @cached_property
    def has_many_paths(self) -> bool:
        return len(np.unique(self.path)) >= _MANY_PATHS

    @cached_property
    def fingerprint(self) -> bytes:
        """Of all that its losses rest on."""
        stations = [self.transmitters[n].station for n in _distinct(self.signal)[0]]
        signals = [(each.frequency_mhz, each.path_polarization) for each in stations]
        return fingerprint(self.lonlat_deg, self.height_m, self.signal, signals)

    @cached_property
    def area_db_m2(self) -> Floats:
        """Of an isotropic antenna on each one's frequency."""
        return np.array([isotropic_area_db_m2(each.centre_mhz) for each in self.bands])[self.band]

    @cached_property
    def _peak_eirp_dbw(self) -> Floats:
        return np.array([each.peak_eirp_dbw for each in self.transmitters])

    @cached_property
    def _position_m(self) -> Floats:
        return earth.position_m(earth.normals(*self.lonlat_deg), 0)

    def select(
        self, receiver: Receiver, coupling: Floats, terrestrial: TerrestrialPaths, radius_m: float
    ) -> Selection:
        """The transmitters that could matter to a receiver. `coupling` is its own for each band.

        A pair is dropped if it is negligible even with both peak gains and the least loss that any
        ground could give. A chord is shorter than the path, so its least loss holds too.
        """
        station, site = receiver.station, site_of(receiver.station, receives=True)
        numbers = np.flatnonzero(coupling[self.band])
        floor_db = receiver.criterion_db - NEGLIGIBLE_DB - to_db(max(len(numbers), 1))
        here_m = earth.position_m(earth.normals(station.lon, station.lat), 0)
        chord_m = np.linalg.norm(self._position_m[:, numbers] - here_m[:, None], axis=0)
        bound_db = (
            self._peak_eirp_dbw[numbers]
            - terrestrial.clutter_db(self.height_m[numbers])
            + receiver.peak_gain_dbi
            + to_db(coupling[self.band[numbers]])
            - self.area_db_m2[numbers]
        )
        for group in groups_of(self.signal[numbers]):
            model = self.transmitters[numbers[group[0]]].station
            bound_db[group] -= terrestrial.least_loss_db(model, site, chord_m[group])
        matters = bound_db > floor_db
        keep = matters & (chord_m <= radius_m)
        if np.isfinite(radius_m):
            ends = self.lonlat_deg[:, numbers[keep]]
            keep[keep] = earth.bearing(station.lon, station.lat, *ends)[1] <= radius_m
        neglected = float(from_db(bound_db[~keep]).sum())
        return Selection(numbers[keep], neglected, bool((matters & ~keep).any()))


@dataclass(frozen=True, eq=False)
class PlacedNetwork:
    """A network with the terrain under it: it gives what arrives from its transmitters."""

    network: Network
    terrestrial: TerrestrialPaths

    @cached_property
    def sites(self) -> Sites:
        lon, lat = self.network.lonlat_deg
        return Sites.at(self.terrestrial.ground, lon, lat, self.network.height_m)

    @cached_property
    def _aims(self) -> tuple[Ints, Floats]:
        """A number shared by like antennas, and their azimuths and elevations; NaN if they turn."""
        stations, keys, angles = [each.station for each in self.network.transmitters], [], []
        for station, altitude_m in zip(stations, self.sites.altitude_m, strict=True):
            aim = Pointing.of(station, lambda: (station.lon, station.lat, altitude_m))  # noqa: B023
            angles.append((aim.azimuth_deg, aim.elevation_deg))
            turning: Hashable = None
            if aim.azimuth_deg is None:
                turning = station.elevation_deg, station.max_elevation_deg
            keys.append((station.antenna, station.sector_count, turning))
        return _numbered(keys), np.array(angles, float).T

    def losses(self, receiver: Receiver, numbers: Ints) -> Losses:
        """From some of the transmitters."""
        network, terrestrial = self.network, self.terrestrial
        site = site_of(receiver.station, receives=True)

        def worked_out(paths: Ints) -> Losses:
            places, place = _distinct(network.place[paths])
            signals, signal = _distinct(network.signal[paths])
            own = paths[places]
            lon_deg, lat_deg = network.lonlat_deg[:, own]
            antennas = Antennas(lon_deg, lat_deg, network.height_m[own])
            models = [network.transmitters[number].station for number in paths[signals]]
            return terrestrial.losses_by_carrier(
                models, site, antennas, place, signal, network.has_many_paths
            )

        paths, path = np.unique(network.path[numbers], return_inverse=True)
        ground = terrestrial.landscape, terrestrial.step_m
        about = network, site, terrestrial.model, terrestrial.time_percent, ground
        return kept_by_item(about, paths, worked_out, joined)[path]

    def arrival(self, numbers: Ints, losses: Losses) -> Arrival:
        """From those transmitters, with their `losses`."""
        network = self.network
        return arrival_by_carrier(
            network.fed_dbw[numbers],
            self._gains_dbi(numbers, back(losses)),
            losses,
            self.terrestrial.clutter_db(network.height_m[numbers]),
            network.area_db_m2[numbers],
            outward(losses),
        )

    def _gains_dbi(self, numbers: Ints, ray: Ray) -> Floats:
        (antenna, angles_deg), rays_deg = self._aims, np.array(ray)
        gain_dbi = np.empty(len(numbers))
        for group in groups_of(antenna[numbers]):
            own = numbers[group]
            azimuth_deg, elevation_deg = angles_deg[:, own]
            station = self.network.transmitters[own[0]].station
            if np.isnan(azimuth_deg[0]):  # then the whole group has one tilt
                aim = Pointing(
                    station, None, None if np.isnan(elevation_deg[0]) else elevation_deg[0]
                )
            else:
                aim = Pointing(station, azimuth_deg, elevation_deg)
            gain_dbi[group] = aim.radiated_gain_dbi(Ray(*rays_deg[:, group]))
        return gain_dbi
