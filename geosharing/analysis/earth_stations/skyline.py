"""The skyline around an earth station, and what it does to the ray from its satellite."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from geosharing.analysis.scenario.environment import Environment
from geosharing.analysis.scenario.extents import plane_amid, points_in
from geosharing.arrays import Floats, Values
from geosharing.geometry import earth, gso
from geosharing.geometry.plane import disc
from geosharing.geometry.refraction import (
    apparent_elevation_deg,
    climb_distance_m,
    effective_radius_m,
    sea_horizon_deg,
)
from geosharing.propagation.knife_edge import edge_nu, knife_edge_loss_db
from geosharing.runtime import journal
from geosharing.systems.earth_stations import EarthStation
from geosharing.terrain import land
from geosharing.terrain.clutter_shadow import (
    CLUTTER_FROM_M,
    CLUTTER_TO_M,
    FINEST_STEP,
    clutter_for_skylines,
)
from geosharing.terrain.dem import HIGHEST_GROUND_M
from geosharing.terrain.heights import Lattice
from geosharing.terrain.shadow import Ground

SKYLINE_REACH_M = 50_000.0
_KNOT_M = 1000.0  # a geodesic is straight in longitude and latitude over this much
_NEAREST_M, _SMOOTH_STEP_M = 10.0, 100.0
_ALL_ROUND_STEP = 0.01  # as a share of the distance
_VOIDS_MATTER_M = 3000.0  # until the ray has climbed this far


class Horizon(NamedTuple):
    """On some azimuths."""

    elevation_deg: Floats
    distance_m: Floats


class Sight(NamedTuple):
    """From an earth station towards its satellite."""

    altitude_m: float  # of the antenna
    azimuth_deg: float
    elevation_deg: float  # geometric
    apparent_deg: float
    range_m: float
    horizon_deg: float
    horizon_m: float
    skyline_db: float  # the least loss behind a ridge, or that of passing close above one
    terrain_ends_m: float  # where land without heights begins under the ray; else infinite
    spare_m: float  # how far the ray is there above the highest ground that was read

    @property
    def clearance_deg(self) -> float:
        return self.apparent_deg - self.horizon_deg


def _places(station: EarthStation, azimuth_deg: Values, distance_m: Floats) -> Floats:
    """Longitudes and latitudes (2, azimuths, distances)."""
    knots_m = np.arange(0, distance_m[-1] + _KNOT_M, _KNOT_M)
    lon, lat = earth.travel(station.lon, station.lat, np.reshape(azimuth_deg, (-1, 1)), knots_m)
    knots = earth.wrap_deg(lon, station.lon), lat
    return np.array([[np.interp(distance_m, knots_m, row) for row in each] for each in knots])


def _look_deg(station: EarthStation, altitude_m: float = 0.0) -> tuple[float, float]:
    satellite_deg = station.needed("satellite_lon_deg")
    azimuth, elevation = gso.look_angles_deg(station.lon, station.lat, altitude_m, satellite_deg)
    return azimuth.item(), elevation.item()


def _searched_m(elevation_deg: float) -> float:
    return max(SKYLINE_REACH_M, float(climb_distance_m(elevation_deg, HIGHEST_GROUND_M)))


def ground_towards_satellites(stations: Sequence[EarthStation], environment: Environment) -> Ground:
    """For stations near one another. A large void under the low part of a ray is an error."""
    if environment.dem is None:
        return environment.plain()
    plane, needed, wanted = plane_amid(stations), [], []
    for station in stations:
        azimuth_deg, elevation_deg = _look_deg(station)
        distance_m = np.linspace(0, climb_distance_m(elevation_deg, _VOIDS_MATTER_M), 50)
        lon, lat = _places(station, azimuth_deg, distance_m)[:, 0]
        # Short of the terrain's edge, which `Sight` reports on.
        count = np.logical_and.accumulate(environment.dem.covers(lon, lat)).sum() - 1
        if count > 1:
            needed.append(shapely.linestrings(*plane.xy_m(lon[:count], lat[:count])))
        ray = _places(station, azimuth_deg, np.linspace(0, _searched_m(elevation_deg), 9))[:, 0]
        wanted.append(shapely.linestrings(*plane.xy_m(*ray)))
    area = shapely.union_all(shapely.buffer([points_in(plane, stations), *needed], 1, quad_segs=1))
    also = shapely.multilinestrings(wanted).convex_hull.buffer(_KNOT_M, quad_segs=1)
    return environment.ground(plane, area, also)


def ground_all_round(station: EarthStation, environment: Environment) -> Ground:
    reach_m = _searched_m(_look_deg(station)[1])
    return environment.ground(plane_amid([station]), disc(1), disc(reach_m))


@dataclass(frozen=True, eq=False)
class Surroundings:
    """What an earth station's antenna looks out over."""

    station: EarthStation
    ground: Ground
    environment: Environment

    @cached_property
    def altitude_m(self) -> float:
        lon, lat = np.array([[self.station.lon], [self.station.lat]])
        return float(self.ground.height_m(lon, lat)[0]) + self.station.height_m

    def horizon(self, azimuth_deg: Floats) -> Horizon:
        parts = np.array_split(azimuth_deg, math.ceil(len(azimuth_deg) / 30))
        distance_m = self._distances_m(_ALL_ROUND_STEP)
        found = (self._elevations_deg(each, distance_m) for each in parts)
        return Horizon(*np.hstack([self._highest(each, distance_m) for each in found]))

    def sight(self) -> Sight:
        station, altitude_m = self.station, self.altitude_m
        azimuth_deg, elevation_deg = _look_deg(station, altitude_m)
        apparent_deg = float(
            apparent_elevation_deg(elevation_deg, altitude_m, self.ground.refraction)
        )
        here_m = earth.position_m(earth.normals(station.lon, station.lat), altitude_m)
        there_m = gso.GSO_RADIUS_M * earth.normals(station.needed("satellite_lon_deg"), 0.0)
        range_m = float(np.linalg.norm(there_m - here_m))
        distance_m = self._distances_m(FINEST_STEP)
        ground_deg = self._elevations_deg(np.array([azimuth_deg]), distance_m)
        [horizon_deg], [horizon_m] = self._highest(ground_deg, distance_m)
        return Sight(
            altitude_m,
            azimuth_deg,
            elevation_deg,
            apparent_deg,
            range_m,
            horizon_deg,
            horizon_m,
            self._edge_loss_db(ground_deg[0] - apparent_deg, distance_m, range_m),
            *self._end_of_terrain_m(azimuth_deg, apparent_deg),
        )

    def _distances_m(self, share: float) -> Floats:
        """As far as the highest ground on Earth could hide the satellite.

        A crest between two samples would flatter the view, so a step is at most this `share` of
        its distance.
        """
        step_m = self.ground.step_m or _SMOOTH_STEP_M
        reach_m = _searched_m(_look_deg(self.station)[1])
        even_from_m = float(np.clip(step_m / share, _NEAREST_M, reach_m))
        near_m = np.exp(np.arange(math.log(_NEAREST_M), math.log(even_from_m), share))
        return np.concatenate([near_m, np.arange(even_from_m, reach_m, step_m)])

    def _elevations_deg(self, azimuth_deg: Floats, distance_m: Floats) -> Floats:
        """Of the ground and what stands on it, by azimuth and distance."""
        lon, lat = _places(self.station, azimuth_deg, distance_m)
        top_m = self.ground.height_m(lon, lat)
        if self._clutter:
            near = (distance_m >= CLUTTER_FROM_M) & (distance_m <= CLUTTER_TO_M)
            top_m[:, near] += self._clutter.at(lon[:, near], lat[:, near])
        fall = distance_m / (2 * effective_radius_m(self.ground.refraction))
        return np.degrees(np.arctan((top_m - self.altitude_m) / distance_m - fall))

    def _highest(self, elevations_deg: Floats, distance_m: Floats) -> Floats:
        """From a summit the sea's horizon lies beyond the ground that is searched."""
        sea_deg = sea_horizon_deg(self.altitude_m, self.ground.refraction)
        highest_deg = elevations_deg.max(axis=1)
        if self.altitude_m > 0:
            highest_deg = np.maximum(highest_deg, sea_deg)
        return np.array([highest_deg, distance_m[elevations_deg.argmax(axis=1)]])

    def _edge_loss_db(self, above_ray_deg: Floats, distance_m: Floats, range_m: float) -> float:
        """Of the one edge that reaches deepest into the Fresnel zones."""
        height_m = np.radians(above_ray_deg) * distance_m
        edge = (height_m / np.sqrt(distance_m)).argmax()
        frequency_mhz = self.station.needed("frequency_mhz")
        return knife_edge_loss_db(edge_nu(height_m[edge], distance_m[edge], range_m, frequency_mhz))

    def _end_of_terrain_m(self, azimuth_deg: float, apparent_deg: float) -> tuple[float, float]:
        dem, radius_m = self.environment.dem, effective_radius_m(self.ground.refraction)
        if dem is None or dem.missing_is_sea_level:
            return math.inf, math.inf
        reach_m = climb_distance_m(apparent_deg, max(HIGHEST_GROUND_M - self.altitude_m, 1))
        distance_m = np.linspace(0, reach_m, 200)
        lon, lat = _places(self.station, azimuth_deg, distance_m)[:, 0]
        bare = np.flatnonzero(~dem.covers(lon, lat))
        points = shapely.points(earth.wrap_deg(lon[bare]), lat[bare])
        if not (len(bare) and len(ashore := land.countries().sindex.query(points, "within")[0])):
            return math.inf, math.inf
        end_m = float(distance_m[bare[ashore.min()]])
        climb_m = end_m * (math.tan(math.radians(apparent_deg)) + end_m / (2 * radius_m))
        return end_m, self.altitude_m + climb_m - self.ground.highest_m

    @cached_property
    def _clutter(self) -> Lattice | None:
        if self.environment.clutter is None:
            return None
        around = plane_amid([self.station]), disc(CLUTTER_TO_M)
        if heights := clutter_for_skylines(self.environment.clutter, self.ground, *around):
            return heights
        journal.warn(
            "no-clutter-at-station",
            "The clutter raster does not reach {station}, whose skyline is that of the terrain.",
            station=self.station.name,
        )
        return None
