"""The search of a territory for the least pfd margin left by ground transmitters."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely import Geometry

from geosharing.analysis.link.ground_source import GroundSource
from geosharing.analysis.link.pfd_margin import PfdMargin
from geosharing.analysis.link.smooth_earth import farthest_over_m
from geosharing.analysis.scenario.extents import points_in
from geosharing.analysis.scenario.terrestrial_paths import TerrestrialPaths
from geosharing.analysis.worst_point import refinement
from geosharing.analysis.worst_point.distance_bound import DistanceBound
from geosharing.analysis.worst_point.refinement import Points, WorstPoint
from geosharing.analysis.worst_point.search import Search
from geosharing.geometry.grid import Grid
from geosharing.geometry.shapes import polygons_of
from geosharing.rules.limits import Limit
from geosharing.systems.transmitters import Transmitter

# Rings around the stations, searched from the inside out, each as finely as its distance asks.
_RINGS_M = 6250.0 * 2 ** np.arange(0, 9.1, 0.5)
_STEPS_PER_RADIUS = 1000
_COARSER = 4  # the first look for exceeded areas, against the map of them


@dataclass(frozen=True, eq=False)
class GroundSearch(Search):
    """Searches in rings, outwards, until no farther ground could be worse than what it has."""

    transmitters: Sequence[Transmitter]
    terrestrial: TerrestrialPaths

    def pfd_margin(self, limit: Limit) -> PfdMargin:
        terrestrial = self.terrestrial.at_time(limit.time_percent)
        return PfdMargin([GroundSource(each, terrestrial) for each in self.transmitters], limit)

    def worst_on(self, lines: Geometry, limit: Limit) -> WorstPoint:
        def search(part: Geometry, radius_m: float) -> WorstPoint:
            step_m = max(min(self.terrestrial.step_m, radius_m / 200), radius_m / _STEPS_PER_RADIUS)
            return refinement.along_lines(self.margin_at(limit), part, step_m)

        return self._ring_by_ring(lines, limit, search, WorstPoint())

    def worst_in(self, area: Geometry, limit: Limit) -> WorstPoint:
        def search(part: Geometry, radius_m: float) -> WorstPoint:
            grid = self._grid_on(part)
            margin_db = self.margin_map(grid, limit, sketch=False)
            seeds = self._points(grid, refinement.valleys(margin_db))
            spans_m = np.full(len(seeds), grid.resolution_m)
            return refinement.refined(self.margin_at(limit), polygons_of(part), seeds, spans_m)

        if area.is_empty:
            return WorstPoint()
        return self._ring_by_ring(area, limit, search, self.worst_on(area.boundary, limit))

    def least_margin_db(self, area: Geometry, limit: Limit, has_terrain: bool) -> float:
        if area.is_empty:
            return np.inf
        nearest_m = np.array([area.distance(self._stations)])
        return float(self._bound(limit).estimate_db(nearest_m, has_terrain)[0])

    def suspects(self, area: Geometry, limit: Limit) -> tuple[Points, float]:
        bound = self._bound(limit)
        near = area & self._stations.buffer(farthest_over_m(lambda d: -bound.floor_db(d)))
        grid = self._grid_on(area if near.is_empty else near)
        grid = self._grid_on(area if near.is_empty else near, _COARSER * grid.resolution_m)
        points = self._points(grid, self.margin_map(grid, limit) < 0)
        return points[refinement.inside(area, points)], 2 * grid.resolution_m

    @cached_property
    def _stations(self) -> Geometry:
        return points_in(self.plane, [each.station for each in self.transmitters])

    def _bound(self, limit: Limit) -> DistanceBound:
        sites = (GroundSource(each, self.terrestrial).site for each in self.transmitters)
        altitudes_m = np.array([site.altitude_m[0] for site in sites])
        return DistanceBound(self.transmitters, altitudes_m, self.terrestrial, limit)

    def _ring_by_ring(
        self,
        shape: Geometry,
        limit: Limit,
        search: Callable[[Geometry, float], WorstPoint],
        found: WorstPoint,
    ) -> WorstPoint:
        bound = self._bound(limit)
        for part, radius_m in self._rings(shape):
            if bound.floor_db(np.array([part.distance(self._stations)]))[0] >= found.margin_db:
                break
            found = min(found, search(part, radius_m))
        return found

    def _rings(self, shape: Geometry) -> Iterator[tuple[Geometry, float]]:
        for radius_m in _RINGS_M:
            disc = self._stations.buffer(radius_m)
            if not (part := shape & disc).is_empty:
                shape -= disc
                yield part, radius_m

    def _grid_on(self, area: Geometry, resolution_m: float | None = None) -> Grid:
        return self.grid_over(shapely.get_coordinates(area) @ [1, 1j], 100, resolution_m)

    def _points(self, grid: Grid, chosen: np.ndarray) -> Points:
        row, column = np.nonzero(chosen)
        x_m, y_m = self.plane.xy_m(*grid.plane.lonlat_deg(grid.x_m[column], grid.y_m[row]))
        return x_m + 1j * y_m
