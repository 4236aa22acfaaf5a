"""A platform as an earth station sees it: by its angle from the geostationary arc."""

from dataclasses import dataclass, replace

import numpy as np

from geosharing.analysis.link.platform_source import PlatformSource
from geosharing.analysis.link.sources import Arrival, Field
from geosharing.analysis.scenario.places import Places, Sites
from geosharing.arrays import Floats
from geosharing.geometry import earth, gso
from geosharing.propagation.atmosphere import Atmosphere
from geosharing.rules.limits import Limit
from geosharing.systems.platforms import Platform
from geosharing.terrain.shadow import Ground


@dataclass(frozen=True, eq=False)
class ArcSource(PlatformSource):
    """The angle that its arrivals hand to a mask is that from the arc, not that of arrival."""

    def field(self, places: Places) -> Field:
        plain = super().field(places)

        def arrival(batch: slice, sites: Sites) -> Arrival | None:
            if (found := plain(batch, sites)) is None:
                return None
            ray_m = self.position_m - sites.position_m
            up = ray_m / np.linalg.norm(ray_m, axis=0)
            angle_deg = gso.separation_deg(sites.normal, sites.position_m, up)
            return replace(found, arrival_deg=angle_deg)

        return arrival


def source_under(
    limit: Limit, platform: Platform, ground: Ground, air: Atmosphere
) -> PlatformSource:
    """The platform with the angle and the losses that the limit is written for."""
    kind = ArcSource if limit.against == "gso-arc" else PlatformSource
    return kind(platform, ground, air if limit.gases else None)


def in_line_deg(
    platform: Platform, ground: Ground, height_m: float, step_deg: float
) -> tuple[Floats, Floats]:
    """The line of places from which the platform is seen right in front of the arc."""
    satellites_deg = platform.station.lon + np.arange(-90, 90, step_deg)
    rays = platform.position_m - gso.GSO_RADIUS_M * earth.normals(satellites_deg, 0.0)
    rays = rays[:, platform.up @ rays < 0]
    rays /= np.linalg.norm(rays, axis=0)
    # Bisect between the platform and the sea, or the ray's lowest point if it misses.
    far_m = np.linalg.norm(
        earth.meet_sea_level_m(platform.position_m, rays) - platform.position_m, axis=0
    )
    near_m = np.zeros_like(far_m)
    has_relief = ground.heights is not None or ground.plain_m + height_m != 0
    for _ in range(20 if has_relief else 0):
        middle_m = (near_m + far_m) / 2
        lon, lat, altitude_m = earth.geodetic(platform.position_m + rays * middle_m)
        above = altitude_m > ground.height_m(lon, lat) + height_m
        near_m, far_m = np.where(above, middle_m, near_m), np.where(above, far_m, middle_m)
    return earth.geodetic(platform.position_m + rays * far_m)[:2]
