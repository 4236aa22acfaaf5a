"""Where several stations together exceed a victim's criterion."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Geometry

from geosharing.analysis.contours.area_search import search_grid
from geosharing.analysis.contours.around_platforms import PlatformContours
from geosharing.analysis.contours.around_transmitters import RADIUS_ON_TERRAIN_KM
from geosharing.analysis.contours.cell_masks import area_of, touching
from geosharing.analysis.contours.masts import mast_sources
from geosharing.analysis.contours.patch_sums import receiver_search
from geosharing.analysis.contours.search_radius import (
    NEAR_THE_EDGE,
    any_ground_radius_m,
    smooth_radius_km,
    warn_of_ground_beyond,
)
from geosharing.analysis.link.network import NEGLIGIBLE_DB
from geosharing.analysis.link.radio_paths import RadioPaths
from geosharing.analysis.scenario.extents import clusters, plane_amid, points_in
from geosharing.geometry.plane import Plane
from geosharing.systems.transmitters import Emitter, Transmitter, platforms_in

_CELLS_ACROSS = 500  # the search quarters them
_PATH_MARGIN_M = 2000.0


class SummedZone(NamedTuple):
    emitters: list[Emitter]  # those that it lies around
    area: Geometry  # in longitude and latitude
    clipped: bool


@dataclass(frozen=True, eq=False)
class SummedZones:
    """One zone for each group of stations whose search areas touch."""

    emitters: Sequence[Emitter]
    platforms: PlatformContours  # holds the victim, the environment and the user's radius
    resolution_m: float | None

    @cached_property
    def _on_ground(self) -> list[Transmitter]:
        return [each for each in self.emitters if isinstance(each, Transmitter)]

    @cached_property
    def _spare_db(self) -> float:
        """Where neither platforms nor masts bring half the criterion, their sum is under it."""
        return 10 * math.log10(2) if 0 < len(self._on_ground) < len(self.emitters) else 0.0

    def _smooth_radius_m(self, spare_db: float) -> float:
        terrestrial, victim = self.platforms.environment.terrestrial, self.platforms.victim
        assert terrestrial
        return 1000 * smooth_radius_km(terrestrial, self._on_ground, victim, spare_db)

    @cached_property
    def _mast_radius_m(self) -> float:
        environment, radius_m = self.platforms.environment, self.platforms.radius_m
        if not self._on_ground:
            return 0.0
        if environment.dem is None:
            return min(radius_m, self._smooth_radius_m(self._spare_db))
        assert environment.terrestrial
        radius_m = radius_m if math.isfinite(radius_m) else 1000 * RADIUS_ON_TERRAIN_KM
        most_m = any_ground_radius_m(
            environment.terrestrial, self._on_ground, self.platforms.victim
        )
        warn_of_ground_beyond(radius_m / 1000, most_m)
        # Twice the distance is a quarter of the power, which leaves room for platforms.
        return min(radius_m, 2 * most_m)

    @cached_property
    def _negligible_beyond_m(self) -> float:
        return self._smooth_radius_m(NEGLIGIBLE_DB)

    def __iter__(self) -> Iterator[SummedZone]:
        views_m = [self.platforms.view_m(each, 3000) for each in platforms_in(self.emitters)]
        stations = [each.station for each in self.emitters]
        for numbers in clusters(stations, max([self._mast_radius_m, *views_m])):
            group = [self.emitters[number] for number in numbers]
            if self._on_ground or self.platforms.environment.dem:
                yield SummedZone(group, *self._searched(group))
            else:
                zone = self.platforms.summed_on_smooth_earth(platforms_in(group), self.resolution_m)
                yield SummedZone(group, *zone)

    def _searched(self, group: list[Emitter]) -> tuple[Geometry, bool]:
        plane, victim = plane_amid([each.station for each in group]), self.platforms.victim
        masts = points_in(plane, [each.station for each in group if isinstance(each, Transmitter)])
        lit, clipped = shapely.Polygon(), False
        if platforms := platforms_in(group):
            lit, clipped = self.platforms.suspect(platforms, plane, self._spare_db)
        area = masts.buffer(self._mast_radius_m, quad_segs=45) | lit
        if area.is_empty:
            return shapely.MultiPolygon(), True
        emitters: list[Emitter] = [*platforms, *self._masts_that_reach(plane, area)]
        radio_paths = self._paths(plane, area, emitters)
        west, south, east, north = area.bounds
        detail_m = self.resolution_m or max(east - west, north - south) / _CELLS_ACROSS
        grid = search_grid(plane, area, min(detail_m, radio_paths.detail_m))
        sources = mast_sources(radio_paths, emitters)
        found = receiver_search(grid, radio_paths.ground, sources, victim).within(area)
        edge_m = self._mast_radius_m * (NEAR_THE_EDGE if radio_paths.is_rough else 1)
        inner = touching(
            found.grid,
            masts.buffer(edge_m - grid.resolution_m, quad_segs=45) | lit.buffer(grid.resolution_m),
        )
        clipped |= bool((found.over() & ~inner).any())
        return plane.to_lonlat(area_of(found.grid, found.over())), clipped

    def _masts_that_reach(self, plane: Plane, area: Geometry) -> list[Transmitter]:
        """Those of other groups too, unless they are negligible there."""
        if not self._on_ground:
            return []
        places = shapely.get_parts(points_in(plane, [each.station for each in self._on_ground]))
        near = shapely.dwithin(area, places, self._negligible_beyond_m)
        return [self._on_ground[number] for number in np.flatnonzero(near)]

    def _paths(self, plane: Plane, area: Geometry, emitters: list[Emitter]) -> RadioPaths:
        """Terrain is needed under `area`. Where there is none between its parts, it is flat."""
        environment, platforms = self.platforms.environment, platforms_in(emitters)
        paths = (area | points_in(plane, [each.station for each in emitters])).convex_hull
        ground = environment.ground(plane, area, also=paths.buffer(_PATH_MARGIN_M, quad_segs=2))
        terrestrial = None
        if environment.terrestrial and len(platforms) < len(emitters):
            terrestrial = environment.terrestrial.over(ground, plane, paths, environment.clutter)
        return RadioPaths(ground, terrestrial, self.platforms.air(platforms))
