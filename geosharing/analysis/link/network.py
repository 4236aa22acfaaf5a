"""Many ground transmitters as arrays: which can matter to a receiver, and what they send."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from geosharing.analysis.link.ground_source import back, outward, terrestrial_arrival
from geosharing.analysis.link.receiver import Receiver
from geosharing.analysis.link.smooth_earth import FARTHEST_M, farthest_over_m
from geosharing.analysis.link.sources import Arrival
from geosharing.analysis.scenario.extents import coordinates
from geosharing.analysis.scenario.places import Sites
from geosharing.analysis.scenario.terrestrial_paths import TerrestrialPaths, site_of
from geosharing.arrays import Floats, Ints, from_db, to_db
from geosharing.geometry import earth
from geosharing.radio.emissions import Emission
from geosharing.radio.spectrum import isotropic_area_db_m2
from geosharing.systems.pointing import Pointing, Ray
from geosharing.systems.transmitters import Transmitter

# All the pairs that are dropped as negligible stay, together, this far below the criterion.
NEGLIGIBLE_DB = 30.0


def _numbered(keys: Iterable[Hashable]) -> Ints:
    """The same number for equal keys, in order of first appearance."""
    seen: dict[Hashable, int] = {}
    return np.array([seen.setdefault(key, len(seen)) for key in keys], int)


def _groups(labels: Ints) -> list[Ints]:
    order = np.argsort(labels, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(labels[order])) + 1) if len(order) else []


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
    def _peak_eirp_dbw(self) -> Floats:
        return np.array([each.peak_eirp_dbw for each in self.transmitters])

    @cached_property
    def _index(self) -> KDTree:
        return KDTree(earth.position_m(earth.normals(*self.lonlat_deg), 0).T)

    def select(
        self, receiver: Receiver, coupling: Floats, terrestrial: TerrestrialPaths, radius_m: float
    ) -> Selection:
        """The transmitters that could matter to a receiver. `coupling` is its own for each band.

        A pair is dropped if it is negligible even with both peak gains and the least loss that any
        ground could give. A chord is shorter than the path, so the index drops no other.
        """
        station, site = receiver.station, site_of(receiver.station, receives=True)
        incoming = np.flatnonzero(coupling[self.band])
        floor_db = receiver.criterion_db - NEGLIGIBLE_DB - to_db(max(len(incoming), 1))
        here_m = earth.position_m(earth.normals(station.lon, station.lat), 0)
        kept, neglected, clipped = [incoming[:0]], 0.0, False
        for group in _groups(self.signal[incoming]):
            numbers = incoming[group]
            model = self.transmitters[numbers[0]].station
            before_loss_db = (
                self._peak_eirp_dbw[numbers]
                - terrestrial.clutter_db(self.height_m[numbers])
                + receiver.peak_gain_dbi
                + to_db(coupling[self.band[numbers]])
                - isotropic_area_db_m2(model.band.centre_mhz)
            )
            most_db = before_loss_db.max() - floor_db
            within_m = farthest_over_m(
                lambda d: most_db - terrestrial.least_loss_db(model, site, d)  # noqa: B023
            )
            near = np.ones(len(numbers), bool)
            if within_m < FARTHEST_M:
                near = np.isin(numbers, self._index.query_ball_point(here_m, within_m))
            distance_m = earth.bearing(
                station.lon, station.lat, *self.lonlat_deg[:, numbers[near]]
            )[1]
            bound_db = before_loss_db[near] - terrestrial.least_loss_db(model, site, distance_m)
            matters = bound_db > floor_db
            keep = matters & (distance_m <= radius_m)
            neglected += from_db(bound_db[~keep]).sum() + from_db(floor_db) * (~near).sum()
            clipped |= bool((matters & ~keep).any())
            kept.append(numbers[near][keep])
        return Selection(np.concatenate(kept), float(neglected), clipped)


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

    def arrivals(self, receiver: Receiver, numbers: Ints) -> Iterator[tuple[Ints, Arrival]]:
        """From some of the transmitters, in groups; an arrival runs over the group."""
        network, site = self.network, site_of(receiver.station, receives=True)
        for group in _groups(network.signal[numbers]):
            own = numbers[group]
            model = network.transmitters[own[0]].station
            losses = self.terrestrial.losses(model, site, self.sites.sites(own))
            clutter_db = self.terrestrial.clutter_db(network.height_m[own])
            arrival = terrestrial_arrival(
                network.fed_dbw[own],
                self._gains_dbi(own, back(losses)),
                losses,
                clutter_db,
                model,
                outward(losses),
            )
            yield own, arrival

    def _gains_dbi(self, numbers: Ints, ray: Ray) -> Floats:
        (antenna, angles_deg), rays_deg = self._aims, np.array(ray)
        gain_dbi = np.empty(len(numbers))
        for group in _groups(antenna[numbers]):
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
