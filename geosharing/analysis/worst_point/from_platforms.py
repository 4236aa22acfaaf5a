"""The search of a territory for the least pfd margin left by high-altitude platforms."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import shapely
from shapely import Geometry

from geosharing.analysis.link.arc_source import in_line_deg, source_under
from geosharing.analysis.link.pfd_margin import PfdMargin
from geosharing.analysis.link.platform_source import (
    possible_heights_m,
    ring_distances_m,
)
from geosharing.analysis.link.radio_paths import RadioPaths
from geosharing.analysis.scenario.places import Cells
from geosharing.analysis.worst_point import refinement
from geosharing.analysis.worst_point.excess_map import MARKED_FROM_DB, ExcessMap, grid_over
from geosharing.analysis.worst_point.refinement import Points, WorstPoint
from geosharing.analysis.worst_point.search import Search
from geosharing.analysis.worst_point.summits import Summits
from geosharing.arrays import Floats
from geosharing.geometry import earth
from geosharing.propagation.atmosphere import Atmosphere
from geosharing.rules.limits import Limit
from geosharing.systems.platforms import Platform
from geosharing.terrain.high_points import summits_around
from geosharing.terrain.shadow import Ground

_RING_STEP_M = 2000.0
_ARC_STEP_DEG = 0.02


@dataclass(frozen=True, eq=False)
class PlatformSearch(Search):
    """Searches the outline, the beams' peaks, a lattice and, with terrain, the summits."""

    platforms: Sequence[Platform]
    radius_m: float  # of interest around each platform
    air: Atmosphere = field(default_factory=Atmosphere)  # for a limit that counts the gases

    def pfd_margin(self, limit: Limit) -> PfdMargin:
        return PfdMargin(
            [source_under(limit, each, self.ground, self.air) for each in self.platforms], limit
        )

    def on_plain(self, level_m: float) -> "PlatformSearch":
        """The same search with all ground at one height, and no shadow."""
        return replace(self, ground=Ground(None, self.ground.refraction, plain_m=level_m))

    def least_margin_db(self, area: Geometry, limit: Limit, has_terrain: bool) -> float:
        plains = map(self.on_plain, possible_heights_m(has_terrain))
        return min(plain.worst_in(area, limit) for plain in plains).margin_db

    def worst_on(self, lines: Geometry, limit: Limit) -> WorstPoint:
        if lines.is_empty:
            return WorstPoint()
        # A third of the narrowest half beamwidth, where the line is nearest.
        step_m = min(
            np.hypot(lines.distance(shapely.Point(x, y)), 1000 * each.station.altitude_km)
            * np.radians(each.finest_detail_deg / 3)
            for each, (x, y) in zip(self.platforms, self._nadirs, strict=True)
        )
        step_m = min(step_m, self.ground.step_m or 1000.0)
        found = refinement.along_lines(self.margin_at(limit), lines, step_m)
        crossings = shapely.get_coordinates(self.in_line(limit) & lines) @ [1, 1j]
        return (
            min(found, refinement.least(crossings, self.margin_at(limit)(crossings)))
            if len(crossings)
            else found
        )

    def in_line(self, limit: Limit, step_deg: float = _ARC_STEP_DEG) -> Geometry:
        """Where a platform stands before the GSO arc, if the limit is by the angle from that.

        Such a mask has a trough there that is some tens of metres wide, which no lattice finds.
        """
        lines = [
            np.column_stack(
                self.plane.xy_m(*in_line_deg(each, self.ground, limit.height_m, step_deg))
            )
            for each in self.platforms
            if limit.against == "gso-arc"
        ]
        return shapely.MultiLineString([line for line in lines if len(line) > 1])

    def worst_in(self, area: Geometry, limit: Limit) -> WorstPoint:
        if area.is_empty:
            return WorstPoint()
        margin_at = self.margin_at(limit)
        found = min(
            self.worst_on(area.boundary, limit),
            refinement.refined(margin_at, area, *self._seeds(margin_at, area)),
        )
        if not (trough := self.in_line(limit) & area).is_empty:
            found = min(found, refinement.along_lines(margin_at, trough, _RING_STEP_M))
        if self.ground.heights:
            summits = Summits(
                self.pfd_margin(limit), self.on_plain(0).pfd_margin(limit), self.ground, self.plane
            )
            found = min(found, summits.worst(area, found.margin_db))
            if np.isfinite(found.margin_db):
                span_m = np.array([self.ground.heights.spacing_m])
                found = min(
                    found, refinement.refined(margin_at, area, np.array([found.point]), span_m)
                )
        return found

    @cached_property
    def _nadirs(self) -> Floats:
        return np.array(
            [self.plane.xy_m(each.station.lon, each.station.lat) for each in self.platforms]
        )

    def _lattice(self, area: Geometry) -> tuple[Points, Floats]:
        """A two-dimensional array of points that cover the area, with their spacing."""
        if len(self.platforms) > 1:
            # Each beam's peak is a seed of its own, so the sum needs no finer cover than this.
            west, south, east, north = area.bounds
            step_m = max(_RING_STEP_M / 2, np.sqrt((east - west) * (north - south) / 200_000))
            points = np.arange(west, east, step_m) + 1j * np.arange(south, north, step_m)[:, None]
            return points, np.full(points.shape, step_m)
        step_deg = np.clip(0.75 * self.platforms[0].finest_detail_deg, 0.3, 1)
        rings_m = ring_distances_m(self.platforms[0], self.radius_m, step_deg, _RING_STEP_M)
        spacing_m = np.maximum(np.gradient(rings_m), rings_m * np.radians(step_deg))
        farthest_m = np.hypot(*shapely.get_coordinates(area).T).max()
        used = (rings_m >= area.distance(shapely.Point(0, 0))) & (rings_m <= farthest_m)
        points = np.exp(1j * np.radians(np.arange(0, 360, step_deg)))[:, None] * rings_m[used]
        return points, np.broadcast_to(spacing_m[used], points.shape)

    @cached_property
    def _footprints(self) -> tuple[Points, Floats]:
        """Where each beam's axis meets the ground, and about how far its main lobe spreads."""
        points, spans_m = [], []
        for each in self.platforms:
            aims_m = each.aims_m
            for _ in range(4):  # slide along the axis to the ground's height
                lon, lat, altitude_m = earth.geodetic(aims_m)
                steepness = np.maximum(
                    -np.einsum("in,in->n", earth.normals(lon, lat), each.axes), 0.05
                )
                aims_m = (
                    aims_m + each.axes * (altitude_m - self.ground.height_m(lon, lat)) / steepness
                )
            x_m, y_m = self.plane.xy_m(*earth.geodetic(aims_m)[:2])
            range_m = np.linalg.norm(aims_m - each.position_m, axis=0)
            points.append(x_m + 1j * y_m)
            spans_m.append(range_m * np.radians(min(each.finest_detail_deg, 5)) / steepness)
        return np.concatenate(points), np.concatenate(spans_m)

    def _seeds(self, margin_at: refinement.MarginAt, area: Geometry) -> tuple[Points, Floats]:
        """The points to refine from, and how far around each to look."""
        points, spacing_m = self._lattice(area)
        low = refinement.valleys(refinement.margins_inside(margin_at, area, points))
        peaks, span_m = self._footprints
        return np.concatenate([peaks, points[low]]), np.concatenate([span_m, spacing_m[low]])

    def excess_map(
        self, area: Geometry, limit: Limit, worst: complex, resolution_m: float | None
    ) -> ExcessMap:
        suspects, pad_m = self._suspects(area, limit)
        grid = grid_over(self.plane, (np.append(suspects, worst), pad_m), resolution_m)
        cells = Cells(grid, self.ground, limit.height_m)
        excess_db = -self.pfd_margin(limit).margin_db(cells).reshape(grid.shape)
        drawn = ExcessMap(self.plane, grid, excess_db)
        passed_over = self._exceeded_outside(drawn, area, limit)
        return drawn.taking_in(*refinement.lonlat_deg(self.plane, passed_over))

    def _exceeded_outside(self, drawn: ExcessMap, area: Geometry, limit: Limit) -> Points:
        """The beams' peaks are tried, and the highest node between any four of the map's cells."""
        points = self._footprints[0]
        if heights := self.ground.heights:
            middles = drawn.squares_outside()
            places = refinement.lonlat_deg(self.plane, middles)
            summits = summits_around(heights, *places, drawn.grid.resolution_m / 2)
            points = np.append(points, refinement.points_at(self.plane, *summits))
        points = points[refinement.inside(area, points)]
        points = points[~drawn.holds(points)]
        return points[self.margin_at(limit)(points) < -MARKED_FROM_DB]

    def radio_paths(self, limit: Limit) -> RadioPaths:
        return RadioPaths(self.ground)

    def _suspects(self, area: Geometry, limit: Limit) -> tuple[Points, float]:
        """Points, and a distance from them that takes in all of the area that may be exceeded."""
        points, spacing_m = self._lattice(area)
        suspect = np.zeros(points.shape, bool)
        for level_m in {0.0, self.ground.highest_m / 2, self.ground.highest_m}:
            suspect |= (
                refinement.margins_inside(self.on_plain(level_m).margin_at(limit), area, points) < 1
            )
        peaks = self._footprints[0]
        peaks = peaks[refinement.margins_inside(self.margin_at(limit), area, peaks) < 1]
        edge = shapely.get_coordinates([area, self.in_line(limit, 0.5) & area]) @ [1, 1j]
        edge = edge[self.margin_at(limit)(edge) < 1]
        pad_m = 2 * spacing_m[suspect].max(initial=_RING_STEP_M)
        return np.concatenate([points[suspect], peaks, edge]), pad_m
