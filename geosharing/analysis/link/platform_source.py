"""A platform as a source: the slant path from its beams to the ground."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import ClassVar, NamedTuple

import numpy as np

from geosharing.analysis.link.sources import Arrival, Field
from geosharing.analysis.scenario.places import Places, Sites
from geosharing.arrays import Floats, Values, from_db
from geosharing.geometry import earth
from geosharing.geometry.refraction import apparent_elevation_deg, horizon_distance_m
from geosharing.propagation.atmosphere import Atmosphere
from geosharing.propagation.free_space import spreading_area_m2
from geosharing.propagation.ridge_shadow import ridge_loss_db
from geosharing.propagation.slant_gases import platform_path_db
from geosharing.radio import gain_tables
from geosharing.systems.platforms import Platform
from geosharing.systems.stations import Haps
from geosharing.terrain.dem import HIGHEST_GROUND_M
from geosharing.terrain.shadow import Ground, Obstruction

_TABLE_FROM_PLACES = 10_000


@dataclass(frozen=True, eq=False)
class GainTable:
    """The summed beams of one platform, for all that share its design."""

    model: Platform

    @cached_property
    def values(self) -> Floats | None:
        """None if the beams are too narrow to tabulate."""
        count = gain_tables.nodes_across(self.model.finest_detail_deg)
        to_earth = earth.local_axes(self.model.station.lon, self.model.station.lat).T
        if count is None or self.model.station.pattern != "s672":  # M.1456's has corners
            return None
        return gain_tables.tabulate(lambda local: self.model.eirp_w(to_earth @ local), count)


class _SlantPath(NamedTuple):
    up: Floats  # the unit vector to the platform
    spreading_m2: Floats  # with gases and diffraction; infinite below the sea's horizon
    elevation_deg: Floats
    arrival_deg: Floats
    ridge_rise_deg: Values
    ridge: Obstruction


@dataclass(frozen=True, eq=False)
class PlatformSource:
    """Free-space spreading, the terrain's shadow and, if asked for, atmospheric gases."""

    holds_a_map: ClassVar[bool] = False

    emitter: Platform
    ground: Ground
    atmosphere: Atmosphere | None = None  # None for free space
    table: GainTable | None = None

    @property
    def station(self) -> Haps:
        return self.emitter.station

    @property
    def position_m(self) -> Floats:
        return self.emitter.position_m

    def field(self, places: Places) -> Field:
        eirp_w = self.emitter.eirp_w
        if self.table and places.count >= _TABLE_FROM_PLACES and self.table.values is not None:
            local_axes = earth.local_axes(self.station.lon, self.station.lat)
            eirp_w = partial(gain_tables.looked_up, self.table.values, local_axes)
        return lambda batch, sites: (
            self._arrival(sites, eirp_w) if self._may_be_in_view(sites) else None
        )

    def _arrival(self, sites: Sites, eirp_w: Callable[[Floats], Floats]) -> Arrival:
        path = self._path(sites)
        azimuth = partial(earth.azimuth_deg, sites.normal, path.up)
        angles = path.elevation_deg, path.arrival_deg, azimuth
        return Arrival(
            eirp_w(-path.up), path.spreading_m2, *angles, ridge_rise_deg=path.ridge_rise_deg
        )

    def elevation_deg(self, sites: Sites) -> Floats:
        """Geometric, whether or not the platform is in view."""
        return self._path(sites).elevation_deg

    def ridge(self, sites: Sites) -> tuple[Floats, Floats]:
        """The loss in dB that a ridge causes, and its distance in metres from each site."""
        ridge = self._path(sites).ridge
        return ridge_loss_db(ridge, self.emitter.bands[0].centre_mhz), ridge.distance_m

    def beam_flux_w_m2(self, sites: Sites) -> Floats:
        """The flux of each beam (rows) on its own."""
        path = self._path(sites)
        return self.emitter.beam_eirp_w(-path.up) / path.spreading_m2

    def _path(self, sites: Sites) -> _SlantPath:
        ray_m = self.emitter.position_m - sites.position_m
        range_m = np.sqrt(np.einsum("in,in->n", ray_m, ray_m))
        up = ray_m / range_m
        elevation_deg = earth.elevation_deg(sites.normal, up)
        arrival_deg = apparent_elevation_deg(
            elevation_deg, sites.altitude_m, self.ground.refraction
        )
        ridge = self.ground.obstruction(sites.normal, sites.altitude_m, up, arrival_deg)
        in_view = np.isfinite(ridge.rise_deg)
        spreading_m2 = np.where(in_view, spreading_area_m2(range_m), np.inf)
        frequency_mhz = self.emitter.bands[0].centre_mhz  # the lowest, which diffracts most
        rise_deg: Values = 0.0
        if self.ground.heights:
            spreading_m2 *= from_db(ridge_loss_db(ridge, frequency_mhz))
            rise_deg = np.where(in_view, ridge.rise_deg, 0)
        if (air := self.atmosphere) and air.gases:
            below = arrival_deg, sites.normal[2], sites.altitude_m
            top_m = 1000 * self.station.altitude_km
            spreading_m2 *= from_db(platform_path_db(frequency_mhz, *below, top_m, air))
        return _SlantPath(up, spreading_m2, elevation_deg, arrival_deg, rise_deg, ridge)

    def _may_be_in_view(self, sites: Sites) -> bool:
        # Heights are rounded up so that the horizon's distance comes from a small cache.
        top_m = 100 * np.ceil(max(0, sites.altitude_m.max()) / 100)
        view_m = view_radius_m(self.station, top_m, self.ground.refraction)
        nearest = np.einsum("i,in->n", self.emitter.up, sites.normal).max()
        return bool(nearest > np.cos(1.02 * view_m / earth.MEAN_RADIUS_M))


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
