"""Where a ground station's antenna points, and its gain along a ray."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from typing import NamedTuple, Protocol

import numpy as np

from geosharing.arrays import Floats, Values, from_db, to_db
from geosharing.geometry import earth, gso
from geosharing.messages import phrase
from geosharing.radio.antennas import Antenna
from geosharing.systems.stations import GroundStation

# The worst case of ITU-R F.1609, Annex 1 §4.1 and Appendix 2.
_WORST_CASE_HIGHEST_DEG, _LARGER_DISH_UP_TO_DEG = 60.0, 5.0


class Direction(Protocol):
    """From a station: clockwise from true north, and up from the horizontal."""

    @property
    def azimuth_deg(self) -> Values: ...

    @property
    def elevation_deg(self) -> Values: ...


class Ray(NamedTuple):
    azimuth_deg: Values
    elevation_deg: Values


# The longitude, latitude and altitude in metres of a station; asked for only if they matter.
Whereabouts = Callable[[], tuple[Values, Values, Values]]


def turns(station: GroundStation, worst_case: bool = False) -> bool:
    """Whether a station is turned to face the other end, and that changes its gain."""
    aimed = station.azimuth_deg, station.satellite_lon_deg, station.platform_lon
    return (worst_case or aimed == (None, None, None)) and not station.antenna.omnidirectional


@dataclass(frozen=True, eq=False)
class Pointing:
    """An antenna's axis. An angle that is None follows the other end of the path."""

    station: GroundStation
    azimuth_deg: Values | None
    elevation_deg: Values | None
    worst_case: bool = False

    @classmethod
    def of(cls, station: GroundStation, place: Whereabouts, worst_case: bool = False) -> "Pointing":
        """A dish with no pointing faces the other end. Other antennas turn, but keep their tilt."""
        if turns(station, worst_case):
            rises = station.antenna.is_dish and (worst_case or station.elevation_deg is None)
            return cls(station, None, None if rises else station.elevation_deg or 0.0, worst_case)
        if station.satellite_lon_deg is not None:
            angles = gso.look_angles_deg(*place(), station.satellite_lon_deg)
            _check_in_view(station, angles[1], "satellite_lon_deg")
        elif station.platform_lon is not None:
            angles = earth.look_angles_deg(*place(), _platform_m(station))
            _check_in_view(station, angles[1], "platform_lon")
        else:
            return cls(station, station.azimuth_deg or 0.0, station.elevation_deg or 0.0)
        return cls(station, angles[0], 0.0 if station.antenna.omnidirectional else angles[1])

    def nearest_azimuth_deg(self, azimuth_deg: Floats, within_deg: Floats) -> Floats:
        """Of the azimuths this near each given one, the nearest to the axis."""
        if self.azimuth_deg is None:
            return azimuth_deg
        return azimuth_deg - np.clip(
            earth.wrap_deg(azimuth_deg - self.azimuth_deg), -within_deg, within_deg
        )

    def gain_dbi(self, ray: Direction, facing: Direction | None = None) -> Floats:
        """On receiving. An antenna that turns faces `facing`, or else the ray itself."""
        return reduce(np.maximum, self._sector_gains_dbi(ray, facing))

    def radiated_gain_dbi(self, ray: Direction) -> Floats:
        """On transmitting: every sector radiates the station's power on its one channel."""
        gains_dbi = self._sector_gains_dbi(ray, None)
        return gains_dbi[0] if len(gains_dbi) == 1 else to_db(from_db(np.array(gains_dbi)).sum(0))

    def _sector_gains_dbi(self, ray: Direction, facing: Direction | None) -> list[Floats]:
        station, axis_deg = self.station, self.elevation_deg
        if axis_deg is None:
            highest_deg = _WORST_CASE_HIGHEST_DEG if self.worst_case else 90.0
            axis_deg = np.minimum((facing or ray).elevation_deg, highest_deg)
        off_deg: Values = 0.0
        if self.azimuth_deg is not None and not station.antenna.omnidirectional:
            off_deg = ray.azimuth_deg - self.azimuth_deg
        elif self.azimuth_deg is None and facing is not None:
            off_deg = ray.azimuth_deg - facing.azimuth_deg

        def gains_dbi(antenna: Antenna) -> list[Floats]:
            count = 1 if antenna.omnidirectional else station.sector_count
            sectors = (earth.wrap_deg(off_deg - 360 * k / count) for k in range(count))
            return [antenna.gain_dbi(each, ray.elevation_deg, axis_deg) for each in sectors]

        if not (self.worst_case and station.larger_dish_gain_dbi is not None):
            return gains_dbi(station.antenna)
        low = axis_deg <= _LARGER_DISH_UP_TO_DEG
        if np.all(low) or not np.any(low):
            return gains_dbi(station.larger_dish if np.all(low) else station.antenna)
        return list(np.where(low, gains_dbi(station.larger_dish), gains_dbi(station.antenna)))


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
