"""Whether a receiver can see the satellite, or the platform, that it points at."""

from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely import Geometry

from geosharing.analysis.scenario.places import Sites
from geosharing.arrays import Bools, Floats
from geosharing.geometry import earth, gso
from geosharing.geometry.plane import Plane
from geosharing.geometry.refraction import apparent_elevation_deg, climb_distance_m
from geosharing.messages.message import Message, phrase
from geosharing.runtime import journal
from geosharing.systems.ground_stations import GroundStation
from geosharing.terrain.clutter import TALLEST_M, Clutter
from geosharing.terrain.clutter_shadow import CLUTTER_TO_M, ClutterShadow, clutter_for_skylines
from geosharing.terrain.shadow import Ground


@dataclass(frozen=True, eq=False)
class OwnSatellite:
    position_m: Floats  # Earth-centred
    is_platform: bool
    clutter: ClutterShadow | None = None

    @classmethod
    def of(cls, station: GroundStation) -> "OwnSatellite | None":
        if station.satellite_lon_deg is not None:
            return cls(gso.GSO_RADIUS_M * earth.normals(station.satellite_lon_deg, 0.0), False)
        if station.platform_lon is None:
            return None
        above = earth.normals(station.platform_lon, station.needed("platform_lat"))
        return cls(earth.position_m(above, 1000 * station.needed("platform_altitude_km")), True)

    @property
    def name(self) -> Message:
        return phrase("the platform") if self.is_platform else phrase("the satellite")

    def behind(
        self, clutter: Clutter, ground: Ground, plane: Plane, area: Geometry
    ) -> "OwnSatellite":
        """With the clutter that could hide it from `area`, a shape in the plane."""
        around = area.convex_hull.buffer(CLUTTER_TO_M, quad_segs=2)
        in_front = around & self.ground_in_front(plane, area, ground.highest_m + TALLEST_M)
        if heights := clutter_for_skylines(clutter, ground, plane, in_front):
            return replace(self, clutter=ClutterShadow(ground, heights))
        journal.warn(
            "no-clutter-on-map",
            "The clutter raster does not reach the map, so only the terrain hides {target}.",
            target=self.name,
        )
        return self

    def from_within(self, reach_m: float) -> "OwnSatellite":
        """For sites that each stand for the places this near, among which clutter differs."""
        return replace(self, clutter=self.clutter and self.clutter.widened(reach_m))

    def seen_from(self, sites: Sites, ground: Ground) -> Bools:
        direction, elevation_deg = self._look(sites, ground)
        rays = sites.normal, sites.altitude_m, direction, elevation_deg
        seen = ground.sees(*rays)
        return seen & (self.clutter.rise_deg(*rays, first=True) == 0) if self.clutter else seen

    def elevations_deg(self, sites: Sites, ground: Ground) -> tuple[Floats, Floats, Floats]:
        """Its own, and those of the ridge and of the clutter that hide it, or else its own again.

        Below the sea's horizon the ridge's is infinite.
        """
        direction, own_deg = self._look(sites, ground)
        rays = sites.normal, sites.altitude_m, direction, own_deg
        clutter_deg = own_deg + self.clutter.rise_deg(*rays) if self.clutter else own_deg
        return own_deg, own_deg + ground.obstruction(*rays).rise_deg, clutter_deg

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
