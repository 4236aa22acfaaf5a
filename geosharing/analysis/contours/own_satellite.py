"""Whether a receiver can see the satellite, or the platform, that it points at."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Geometry

from geosharing.analysis.scenario.places import Sites
from geosharing.arrays import Bools, Floats
from geosharing.geometry import earth, gso
from geosharing.geometry.plane import Plane
from geosharing.geometry.refraction import apparent_elevation_deg, climb_distance_m
from geosharing.systems.stations import GroundStation
from geosharing.terrain.shadow import Ground


@dataclass(frozen=True, eq=False)
class OwnSatellite:
    position_m: Floats  # Earth-centred
    is_platform: bool

    @classmethod
    def of(cls, station: GroundStation) -> "OwnSatellite | None":
        if station.satellite_lon_deg is not None:
            return cls(gso.GSO_RADIUS_M * earth.normals(station.satellite_lon_deg, 0.0), False)
        if station.platform_lon is None:
            return None
        above = earth.normals(station.platform_lon, station.needed("platform_lat"))
        return cls(earth.position_m(above, 1000 * station.needed("platform_altitude_km")), True)

    def seen_from(self, sites: Sites, ground: Ground) -> Bools:
        direction, elevation_deg = self._look(sites, ground)
        return ground.sees(sites.normal, sites.altitude_m, direction, elevation_deg)

    def elevations_deg(self, sites: Sites, ground: Ground) -> tuple[Floats, Floats]:
        """Its own, and that of the ridge that hides it; infinite below the sea's horizon."""
        direction, own_deg = self._look(sites, ground)
        ridge = ground.obstruction(sites.normal, sites.altitude_m, direction, own_deg)
        return own_deg, own_deg + ridge.rise_deg

    def ground_in_front(self, plane: Plane, area: Geometry, highest_m: float) -> Geometry:
        """`area`, a shape in the plane, and as far towards it as ground this high could hide it."""
        x_m, y_m = shapely.get_coordinates(area.convex_hull).T
        lon, lat = plane.lonlat_deg(x_m, y_m)
        azimuth_deg, elevation_deg = earth.look_angles_deg(lon, lat, 0, self.position_m)
        reach_m = climb_distance_m(np.maximum(elevation_deg, 0), highest_m)
        ends_m = plane.xy_m(*earth.travel(lon, lat, azimuth_deg, reach_m))
        return (area | shapely.multipoints(np.column_stack(ends_m))).convex_hull

    def _look(self, sites: Sites, ground: Ground) -> tuple[Floats, Floats]:
        ray_m = self.position_m[:, None] - sites.position_m
        direction = ray_m / np.linalg.norm(ray_m, axis=0)
        geometric_deg = earth.elevation_deg(sites.normal, direction)
        return direction, apparent_elevation_deg(geometric_deg, sites.altitude_m, ground.refraction)
