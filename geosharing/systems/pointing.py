"""Where a ground station's antenna points, and its gain along a ray."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np

from geosharing.arrays import Floats, Ints, Values
from geosharing.geometry import earth, gso
from geosharing.messages import phrase
from geosharing.radio.antennas import Antenna
from geosharing.radio.main_beam import MainBeam
from geosharing.radio.turning import Turntable, envelope, main_beam, sectors_gain_dbi
from geosharing.systems.ground_stations import GroundStation

LARGER_DISH_UP_TO_DEG = 5.0  # the worst case of ITU-R F.1609, Appendix 2
_RIDGE_STEP_DEG = 0.5  # finds the side lobes of a measured pattern


class Direction(Protocol):
    """From a station: clockwise from true north, and up from the horizontal."""

    @property
    def azimuth_deg(self) -> Values: ...

    @property
    def elevation_deg(self) -> Values: ...

    @property
    def ridge_rise_deg(self) -> Values:
        """Behind a ridge, the wave may come from as much as this above `elevation_deg`."""


class Ray(NamedTuple):
    azimuth_deg: Values
    elevation_deg: Values

    @property
    def ridge_rise_deg(self) -> Values:
        return 0.0


# The longitude, latitude and altitude in metres of a station; asked for only if they matter.
Whereabouts = Callable[[], tuple[Values, Values, Values]]


def turns(station: GroundStation, worst_case: bool = False) -> bool:
    """Whether a station is turned towards the other end, and that changes its gain."""
    station = station.unaimed if worst_case else station
    aimed = station.azimuth_deg, station.satellite_lon_deg, station.platform_lon
    return (worst_case or aimed == (None, None, None)) and not station.antenna.omnidirectional


class _Look(NamedTuple):
    """Rays as an antenna sees them. An angle that is None is the one that gives the most gain."""

    elevation_deg: Values
    off_deg: Values | None  # in azimuth, from the axis
    axis_deg: Values | None  # the axis's elevation
    highest_deg: Values  # to which the beam may rise

    def part(self, own: Ints) -> "_Look":
        return self._make(each[own] if np.size(each) > 1 else each for each in self)  # type: ignore


@dataclass(frozen=True, eq=False)
class Pointing:
    """An antenna's axis. An angle that is None follows the other end of the path."""

    station: GroundStation
    azimuth_deg: Values | None
    elevation_deg: Values | None
    worst_case: bool = False
    own_elevation_deg: Values = 0.0  # as given, which the antenna can therefore reach

    @classmethod
    def of(cls, station: GroundStation, place: Whereabouts, worst_case: bool = False) -> "Pointing":
        """An antenna with no azimuth turns, but keeps its tilt; a dish with none also rises.

        In the worst case every antenna turns, and every dish rises. So does any other antenna
        that is pointed at a satellite or a platform.
        """
        station = station.unaimed if worst_case else station
        target = _target_deg(station, place, refuse_hidden=not worst_case)
        own_deg = (station.elevation_deg or 0.0) if target is None else target.elevation_deg
        if turns(station, worst_case):
            free_dish = station.antenna.is_dish and (worst_case or station.elevation_deg is None)
            rises = free_dish or target is not None
            return cls(station, None, None if rises else own_deg, worst_case, own_deg)
        if target is None:
            return cls(station, station.azimuth_deg or 0.0, own_deg)
        return cls(station, target.azimuth_deg, 0.0 if station.antenna.omnidirectional else own_deg)

    @cached_property
    def antennas(self) -> list[Antenna]:
        """The station's own, then the larger dish that the worst case adds at low elevations."""
        station = self.station
        antennas = [station.antenna]
        has_larger = self.worst_case and station.larger_dish_gain_dbi is not None
        if has_larger and station.larger_dish is not station.antenna:
            antennas.append(station.larger_dish)
        if self.azimuth_deg is None and (station.antenna.is_dish or self.elevation_deg is None):
            return [envelope(each) for each in antennas]
        return antennas

    @property
    def beam(self) -> MainBeam:
        return main_beam(self.antennas[0])

    @property
    def sector_count(self) -> int:
        return 1 if self.station.antenna.omnidirectional else self.station.sector_count

    @cached_property
    def highest_deg(self) -> Values:
        """The elevation to which the beam of an antenna that rises can be brought."""
        station = self.station
        if station.max_elevation_deg is None:
            return 90.0
        axis_deg = np.maximum(station.max_elevation_deg, self.own_elevation_deg)
        return np.minimum(axis_deg + max(self.beam.uptilt_deg, 0.0), 90.0)

    def nearest_azimuth_deg(self, azimuth_deg: Floats, within_deg: Floats) -> Floats:
        """Of the azimuths this near each given one, the nearest to the main beam."""
        if self.azimuth_deg is None:
            return azimuth_deg
        off_deg = azimuth_deg - self.azimuth_deg - self.beam.squint_deg
        return azimuth_deg - np.clip(earth.wrap_deg(off_deg), -within_deg, within_deg)

    def gain_dbi(self, ray: Direction, facing: Direction | None = None) -> Floats:
        """On receiving. One that turns has its beam on `facing`, or else its highest gain."""
        look = self._look(ray, facing)
        gain_dbi = self._gain_dbi(look)
        if look.axis_deg is not None and np.any(ray.ridge_rise_deg):
            rise_deg = np.broadcast_to(ray.ridge_rise_deg, gain_dbi.shape)
            shaded = np.flatnonzero(rise_deg)
            over_dbi = self._over_ridge_dbi(look.part(shaded), rise_deg[shaded])
            gain_dbi[shaded] = np.maximum(gain_dbi[shaded], over_dbi)
        return gain_dbi

    def radiated_gain_dbi(self, ray: Direction) -> Floats:
        """On transmitting: every sector radiates the station's power on its one channel."""
        return self._gain_dbi(self._look(ray, None), summed=True)

    def _look(self, ray: Direction, facing: Direction | None) -> _Look:
        axis_deg = self.elevation_deg
        if axis_deg is None and facing is not None:
            axis_deg = np.minimum(facing.elevation_deg, self.highest_deg) - self.beam.uptilt_deg
        off_deg: Values | None = None
        if self.station.antenna.omnidirectional:
            off_deg = 0.0
        elif self.azimuth_deg is not None:
            off_deg = ray.azimuth_deg - self.azimuth_deg
        elif facing is not None:
            off_deg = ray.azimuth_deg - facing.azimuth_deg + self.beam.squint_deg
        return _Look(ray.elevation_deg, off_deg, axis_deg, self.highest_deg)

    def _gain_dbi(self, look: _Look, summed: bool = False) -> Floats:
        own, *larger = self.antennas
        gain_dbi = self._antenna_gain_dbi(own, look, summed)
        if not larger:
            return gain_dbi
        low = look.axis_deg is None or look.axis_deg + self.beam.uptilt_deg <= LARGER_DISH_UP_TO_DEG
        if not np.any(low):
            return gain_dbi
        look = look._replace(highest_deg=np.minimum(look.highest_deg, LARGER_DISH_UP_TO_DEG))
        larger_dbi = self._antenna_gain_dbi(larger[0], look, summed)
        return np.where(low, np.maximum(gain_dbi, larger_dbi), gain_dbi)

    def _antenna_gain_dbi(self, antenna: Antenna, look: _Look, summed: bool) -> Floats:
        elevation_deg, off_deg, axis_deg, highest_deg = look
        count = self.sector_count
        if axis_deg is None:
            axis_deg = np.minimum(elevation_deg, highest_deg) - self.beam.uptilt_deg
        elif off_deg is None and (count > 1 or not antenna.is_dish or antenna.electrical_tilt_deg):
            return Turntable(antenna, float(axis_deg), count, summed).highest_dbi(elevation_deg)
        off_deg = 0.0 if off_deg is None else off_deg  # a dish can do no better than face the ray
        return sectors_gain_dbi(antenna, count, summed, off_deg, elevation_deg, axis_deg)

    def _over_ridge_dbi(self, look: _Look, rise_deg: Floats) -> Floats:
        """The highest gain between the ray's own elevation and that of the ridge's top."""
        antenna, low_deg = self.antennas[0], look.elevation_deg
        assert look.axis_deg is not None
        sector_deg = 360 / self.sector_count
        off_deg = 0.0 if look.off_deg is None else look.off_deg
        ahead = np.cos(np.radians((off_deg + sector_deg / 2) % sector_deg - sector_deg / 2))
        up, level = np.sin(np.radians(look.axis_deg)), np.cos(np.radians(look.axis_deg))
        # On the ray's azimuth: the point nearest a dish's axis, or the plane of a sector's fan.
        beam = np.arctan2(up, level * ahead) if antenna.is_dish else np.arctan2(up * ahead, level)
        nearest_deg = np.clip(np.degrees(beam) + self.beam.uptilt_deg, low_deg, low_deg + rise_deg)
        gain_dbi: Floats = np.maximum(
            self._gain_dbi(look._replace(elevation_deg=nearest_deg)),
            self._gain_dbi(look._replace(elevation_deg=low_deg + rise_deg)),
        )
        if antenna.measured:
            for step_deg in np.arange(_RIDGE_STEP_DEG, rise_deg.max(), _RIDGE_STEP_DEG):
                own = np.flatnonzero(rise_deg > step_deg)
                between = look._replace(elevation_deg=low_deg + step_deg).part(own)
                gain_dbi[own] = np.maximum(gain_dbi[own], self._gain_dbi(between))
        return gain_dbi


def _target_deg(station: GroundStation, place: Whereabouts, refuse_hidden: bool) -> Ray | None:
    """The direction of the satellite or platform that the station is pointed at, if any."""
    if station.satellite_lon_deg is not None:
        angles, column = (
            gso.look_angles_deg(*place(), station.satellite_lon_deg),
            "satellite_lon_deg",
        )
    elif station.platform_lon is not None:
        angles, column = earth.look_angles_deg(*place(), _platform_m(station)), "platform_lon"
    else:
        return None
    if refuse_hidden:
        _check_in_view(station, angles[1], column)
    return Ray(angles[0], angles[1])


def _platform_m(station: GroundStation) -> Floats:
    above = earth.normals(station.needed("platform_lon"), station.needed("platform_lat"))
    return earth.position_m(above, 1000 * station.needed("platform_altitude_km"))


def _check_in_view(station: GroundStation, elevation_deg: Floats, column: str) -> None:
    """A station that a study moves about may stray out of view."""
    if np.size(elevation_deg) == 1 and (highest_deg := np.max(elevation_deg)) < 0:
        raise station.refuse(
            "target-below-horizon",
            "{target} at {lon_deg:g}° is {depth_deg:.1f}° below its horizon; check {column} "
            "(west is negative)",
            target=phrase("the satellite")
            if column == "satellite_lon_deg"
            else phrase("the platform"),
            lon_deg=getattr(station, column),
            depth_deg=-highest_deg,
            column=column,
        )
