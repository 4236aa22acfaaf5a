"""Searching territories for the worst that ground transmitters put on them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely import Geometry

from geosharing.analysis import worst
from geosharing.analysis.ground_source import GroundSource
from geosharing.analysis.margins import Gauge
from geosharing.analysis.scene import points_in
from geosharing.analysis.search import Search
from geosharing.analysis.smooth_reach import reach_m, smooth_losses
from geosharing.analysis.terrestrial import Terrestrial, site_of
from geosharing.analysis.worst import Points, Worst
from geosharing.arrays import Floats, from_db, to_db
from geosharing.geometry.grid import Grid
from geosharing.geometry.refraction import effective_radius_m
from geosharing.geometry.shapes import polygons_of
from geosharing.radio.spectrum import isotropic_area_db_m2
from geosharing.systems.limits import Limit
from geosharing.systems.transmitters import Transmitter
from geosharing.terrain.dem import HIGHEST_GROUND_M

# Rings around the stations, searched from the inside out, each as finely as its distance asks.
_RINGS_M = 6250.0 * 2 ** np.arange(0, 9.1, 0.5)
_STEPS_PER_RADIUS = 1000
_COARSER = 4  # the first look for exceeded areas, against the map of them
_LEAST_VIEW_M = 200_000.0
_OBSTACLE_GAIN_DB = 10.0  # allowed for a ridge carrying a signal better than the smooth Earth


@dataclass(frozen=True, eq=False)
class Outlook:
    """What transmitters could do to ground that has not been read, all with their peak gain."""

    transmitters: Sequence[Transmitter]
    altitudes_m: Floats  # of their antennas
    terrestrial: Terrestrial
    limit: Limit

    def floor_db(self, distance_m: Floats) -> Floats:
        """A margin that no ground could go below."""
        method = self.terrestrial.at_time(self.limit.time_percent)
        stations = [each.station for each in self.transmitters]
        return self._margin_db([method.least_loss_db(s, site_of(s), distance_m) for s in stations])

    def estimate_db(self, distance_m: Floats, has_terrain: bool) -> Floats:
        """The margin over smooth sea. With terrain, at the highest summit that there could be."""
        method = self.terrestrial.at_time(self.limit.time_percent)
        top_m = has_terrain * HIGHEST_GROUND_M + self.limit.height_m
        losses_db = [
            smooth_losses(method, each.station, (altitude_m, top_m), distance_m).loss_db()
            for each, altitude_m in zip(self.transmitters, self.altitudes_m, strict=True)
        ]
        margin_db = self._margin_db(losses_db) - has_terrain * _OBSTACLE_GAIN_DB
        return np.maximum(margin_db, self.floor_db(distance_m))

    def view_m(self, has_terrain: bool) -> float:
        """The radio horizon, or as far beyond it as the limit could be exceeded."""
        heights_m = np.array([max(0, self.altitudes_m.max()), has_terrain * HIGHEST_GROUND_M])
        horizon_m = np.sqrt(2 * effective_radius_m(True) * heights_m).sum()
        return max(horizon_m, _LEAST_VIEW_M, reach_m(lambda d: -self.estimate_db(d, has_terrain)))

    def _margin_db(self, losses_db: list[Floats]) -> Floats:
        pfd_w_m2 = np.zeros(1)
        for each, loss_db in zip(self.transmitters, losses_db, strict=True):
            band, clutter_db = each.bands[0], self.terrestrial.clutter_db(each.station.height_m)
            pfd_db = (
                each.peak_eirp_dbw - loss_db - clutter_db - isotropic_area_db_m2(band.centre_mhz)
            )
            pfd_w_m2 = pfd_w_m2 + from_db(pfd_db) * band.densest_share(self.limit.bandwidth_mhz)
        return min(self.limit.pfd_dbw_m2) - to_db(pfd_w_m2)


@dataclass(frozen=True, eq=False)
class GroundSearch(Search):
    transmitters: Sequence[Transmitter]
    terrestrial: Terrestrial

    def gauge(self, limit: Limit) -> Gauge:
        terrestrial = self.terrestrial.at_time(limit.time_percent)
        return Gauge([GroundSource(each, terrestrial) for each in self.transmitters], limit)

    def worst_on(self, lines: Geometry, limit: Limit) -> Worst:
        def search(part: Geometry, radius_m: float) -> Worst:
            step_m = max(min(self.terrestrial.step_m, radius_m / 200), radius_m / _STEPS_PER_RADIUS)
            return worst.along_lines(self.margin_at(limit), part, step_m)

        return self._ring_by_ring(lines, limit, search, Worst())

    def worst_in(self, area: Geometry, limit: Limit) -> Worst:
        def search(part: Geometry, radius_m: float) -> Worst:
            grid = self._grid_on(part)
            margin_db = self.margin_map(grid, limit, sketch=False)
            seeds = self._points(grid, worst.valleys(margin_db))
            reaches_m = np.full(len(seeds), grid.resolution_m)
            return worst.refined(self.margin_at(limit), polygons_of(part), seeds, reaches_m)

        if area.is_empty:
            return Worst()
        return self._ring_by_ring(area, limit, search, self.worst_on(area.boundary, limit))

    def least_margin_db(self, area: Geometry, limit: Limit, has_terrain: bool) -> float:
        if area.is_empty:
            return np.inf
        nearest_m = np.array([area.distance(self._stations)])
        return float(self._outlook(limit).estimate_db(nearest_m, has_terrain)[0])

    def suspects(self, area: Geometry, limit: Limit) -> tuple[Points, float]:
        outlook = self._outlook(limit)
        near = area & self._stations.buffer(reach_m(lambda d: -outlook.floor_db(d)))
        grid = self._grid_on(area if near.is_empty else near)
        grid = self._grid_on(area if near.is_empty else near, _COARSER * grid.resolution_m)
        points = self._points(grid, self.margin_map(grid, limit) < 0)
        return points[worst.inside(area, points)], 2 * grid.resolution_m

    @cached_property
    def _stations(self) -> Geometry:
        return points_in(self.plane, [each.station for each in self.transmitters])

    def _outlook(self, limit: Limit) -> Outlook:
        sites = (GroundSource(each, self.terrestrial).site for each in self.transmitters)
        altitudes_m = np.array([site.altitude_m[0] for site in sites])
        return Outlook(self.transmitters, altitudes_m, self.terrestrial, limit)

    def _ring_by_ring(
        self,
        shape: Geometry,
        limit: Limit,
        search: Callable[[Geometry, float], Worst],
        found: Worst,
    ) -> Worst:
        outlook = self._outlook(limit)
        for part, radius_m in self._rings(shape):
            if outlook.floor_db(np.array([part.distance(self._stations)]))[0] >= found.margin_db:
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
