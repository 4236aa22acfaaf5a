"""A platform as a source: the slant path from its beams to the ground."""

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from geosharing.analysis.places import Places, Sites
from geosharing.analysis.sources import Arrival, Field
from geosharing.arrays import Floats
from geosharing.geometry import earth
from geosharing.geometry.refraction import apparent_elevation_deg, horizon_distance_m
from geosharing.propagation.free_space import spreading_area_m2
from geosharing.radio.spectrum import Band
from geosharing.systems.platforms import Platform
from geosharing.systems.stations import Haps
from geosharing.terrain.dem import HIGHEST_GROUND_M
from geosharing.terrain.shadow import Ground


@dataclass(frozen=True, eq=False)
class PlatformSource:
    holds_a_map: ClassVar[bool] = False

    platform: Platform
    ground: Ground

    @property
    def station(self) -> Haps:
        return self.platform.station

    @property
    def bands(self) -> list[Band]:
        return self.platform.bands

    def field(self, places: Places) -> Field:
        return lambda batch, sites: self.arrival(sites) if self._may_reach(sites) else None

    def arrival(self, sites: Sites) -> Arrival:
        up, spreading_m2, elevation_deg, arrival_deg = self._path(sites)
        flux_w_m2 = self.platform.eirp_w(-up) / spreading_m2
        return Arrival(
            flux_w_m2, elevation_deg, arrival_deg, lambda: earth.azimuth_deg(sites.normal, up)
        )

    def beam_flux_w_m2(self, sites: Sites) -> Floats:
        """The flux of each beam (rows) on its own."""
        up, spreading_m2, _, _ = self._path(sites)
        return self.platform.beam_eirp_w(-up) / spreading_m2

    def _path(self, sites: Sites) -> tuple[Floats, Floats, Floats, Floats]:
        """The unit vector to the platform, the spreading (infinite if hidden), both elevations."""
        ray_m = self.platform.position_m - sites.position_m
        range_m = np.sqrt(np.einsum("in,in->n", ray_m, ray_m))
        up = ray_m / range_m
        elevation_deg = earth.elevation_deg(sites.normal, up)
        arrival_deg = apparent_elevation_deg(
            elevation_deg, sites.altitude_m, self.ground.refraction
        )
        seen = self.ground.sees(sites.normal, sites.altitude_m, up, arrival_deg)
        return up, np.where(seen, spreading_area_m2(range_m), np.inf), elevation_deg, arrival_deg

    @cached_property
    def _nadir(self) -> Floats:
        return earth.normals(self.station.lon, self.station.lat)

    def _may_reach(self, sites: Sites) -> bool:
        # Heights are rounded up so that the horizon's distance comes from a small cache.
        top_m = 100 * np.ceil(max(0, sites.altitude_m.max()) / 100)
        reach_m = view_radius_m(self.station, top_m, self.ground.refraction)
        nearest = np.einsum("i,in->n", self._nadir, sites.normal).max()
        return bool(nearest > np.cos(1.02 * reach_m / earth.MEAN_RADIUS_M))


def view_radius_m(station: Haps, observer_m: float, refraction: bool) -> float:
    """How far from its nadir a platform can be seen from this altitude."""
    return horizon_distance_m(station.altitude_km * 1000, observer_m, refraction)


def possible_heights_m(has_terrain: bool) -> list[float]:
    """Levels that stand for ground whose height has not been read."""
    return [0, 500, 1000, 2000, 3000, 5000, 7000, HIGHEST_GROUND_M] if has_terrain else [0]


def ring_distances_m(platform: Platform, radius_m: float, step_deg: float, step_m: float) -> Floats:
    """Distances from the nadir, no more than `step_deg` apart from above or `step_m` below."""
    altitude_m = platform.station.altitude_km * 1000
    near_m = altitude_m * np.tan(np.radians(np.arange(0, 89, step_deg)))
    near_m = near_m[: np.searchsorted(np.diff(near_m), step_m) + 1]
    far_m = np.arange(near_m[-1], radius_m, step_m)[1:]
    return np.concatenate([near_m[near_m < radius_m], far_m, [radius_m]])
