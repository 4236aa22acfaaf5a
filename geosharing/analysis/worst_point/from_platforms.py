"""The search of a territory for the least pfd margin left by high-altitude platforms."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import shapely
from shapely import Geometry

from geosharing.analysis.link.arc_source import in_line_deg, source_under
from geosharing.analysis.link.pfd_margin import PfdMargin
from geosharing.analysis.link.platform_source import possible_heights_m
from geosharing.analysis.link.radio_paths import RadioPaths
from geosharing.analysis.scenario.places import Cells, Sites
from geosharing.analysis.worst_point import refinement
from geosharing.analysis.worst_point.exceeded_plain import ExceededPlain
from geosharing.analysis.worst_point.excess_map import (
    MARKED_FROM_DB,
    ExcessMap,
    grid_amid,
    grid_over,
    spots,
)
from geosharing.analysis.worst_point.lattices import RING_STEP_M, SeedLattice
from geosharing.analysis.worst_point.refinement import Points, WorstPoint
from geosharing.analysis.worst_point.search import Search
from geosharing.analysis.worst_point.summits import Summits
from geosharing.arrays import Floats
from geosharing.geometry import earth
from geosharing.geometry.quick_plane import QuickPlane
from geosharing.geometry.shapes import polygons_of
from geosharing.propagation.atmosphere import Atmosphere
from geosharing.rules.limits import Limit
from geosharing.systems.platforms import Platform
from geosharing.terrain.high_points import summits_around
from geosharing.terrain.shadow import Ground

_ARC_STEP_DEG = 0.02
_SUSPECT_DB = 1.0  # near a point with less margin, the limit may be exceeded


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

    def sites(self, points: Points, limit: Limit) -> Sites:
        normal = QuickPlane.like(self.plane).normals(points.real, points.imag)
        return Sites.on(self.ground, normal, limit.height_m)

    def recurring_margin_at(self, limit: Limit) -> refinement.MarginAt:
        """For points that are tried under other limits too."""
        return self.margin_at(limit)

    def on_plain(self, level_m: float) -> "PlatformSearch":
        """The same search with all ground at one height, and no shadow."""
        return replace(self, ground=Ground(None, self.ground.refraction, plain_m=level_m))

    def least_margin_db(self, area: Geometry, limit: Limit, has_terrain: bool) -> float:
        if area.is_empty:
            return np.inf
        plains = map(self.on_plain, possible_heights_m(has_terrain))
        return min(plain.worst_in(area, limit) for plain in plains).margin_db

    def worst_on(self, lines: Geometry, limit: Limit) -> WorstPoint:
        return self.worst_on_each([lines], limit)[0]

    def worst_on_each(self, lines: Sequence[Geometry], limit: Limit) -> list[WorstPoint]:
        margin_at, trough = self.recurring_margin_at(limit), self.in_line(limit)
        found = refinement.along_lines(margin_at, lines, list(map(self._step_m, lines)))
        for number, own in enumerate(lines):
            if len(crossings := shapely.get_coordinates(trough & own) @ [1, 1j]):
                found[number] = min(
                    found[number], refinement.least(crossings, margin_at(crossings))
                )
        return found

    def _step_m(self, lines: Geometry) -> float:
        """A third of the narrowest half beamwidth, where the line is nearest."""
        steps_m = (
            np.hypot(lines.distance(shapely.Point(x, y)), 1000 * each.station.altitude_km)
            * np.radians(each.finest_detail_deg / 3)
            for each, (x, y) in zip(self.platforms, self._nadirs, strict=True)
            if not lines.is_empty
        )
        return min([*steps_m, self.ground.step_m or 1000.0])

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
        return self.worst_in_each([area], limit)[0]

    def worst_in_each(self, areas: Sequence[Geometry], limit: Limit) -> list[WorstPoint]:
        if not (real := [each for each in areas if not each.is_empty]):
            return [WorstPoint()] * len(areas)
        margin_at, trough = self.margin_at(limit), self.in_line(limit)
        on_edges = self.worst_on_each([each.boundary for each in real], limit)
        seeds = [self._seeds(each, limit) for each in real]
        to_beat_db = None if self.ground.heights else [each.margin_db for each in on_edges]
        troughs = [trough & each for each in real]
        found = map(
            min,
            on_edges,
            refinement.refined_in_each(margin_at, real, seeds, to_beat_db),
            refinement.along_lines(margin_at, troughs, [RING_STEP_M] * len(real)),
        )
        return [
            WorstPoint() if each.is_empty else self._or_a_summit(next(found), each, limit)
            for each in areas
        ]

    def _or_a_summit(self, found: WorstPoint, area: Geometry, limit: Limit) -> WorstPoint:
        if not self.ground.heights:
            return found
        summits = Summits(
            self.pfd_margin(limit), self.on_plain(0).pfd_margin(limit), self.ground, self.plane
        )
        found = min(found, summits.worst(area, found.margin_db))
        if not np.isfinite(found.margin_db):
            return found
        start = np.array([found.point]), np.array([self.ground.heights.spacing_m])
        return min(found, refinement.refined(self.margin_at(limit), area, *start))

    @cached_property
    def _nadirs(self) -> Floats:
        return np.array(
            [self.plane.xy_m(each.station.lon, each.station.lat) for each in self.platforms]
        )

    def lattice(self, area: Geometry) -> SeedLattice:
        if len(self.platforms) > 1:
            return SeedLattice.of_squares(area)
        return SeedLattice.of_rings(area, self.platforms[0], self.radius_m)

    def on_lattice(self, area: Geometry, limit: Limit) -> tuple[SeedLattice, Floats]:
        """An area's lattice, with the margin at each of its points."""
        lattice = self.lattice(area)
        return lattice, self.recurring_margin_at(limit)(lattice.points)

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

    def peaks_in(self, area: Geometry) -> tuple[Points, Floats]:
        peaks, span_m = self._footprints
        within = refinement.inside(area, peaks)
        return peaks[within], span_m[within]

    def _seeds(self, area: Geometry, limit: Limit) -> tuple[Points, Floats]:
        """The points to refine from, and how far around each to look."""
        (lattice, margin_db), (peaks, span_m) = self.on_lattice(area, limit), self.peaks_in(area)
        low = lattice.valleys(margin_db)
        return np.append(peaks, lattice.points[low]), np.append(span_m, lattice.spacing_m[low])

    def exceeded_area(
        self, area: Geometry, limit: Limit, worst: complex, resolution_m: float | None
    ) -> Geometry:
        if self.ground.heights:
            return super().exceeded_area(area, limit, worst, resolution_m)
        margin_at, (lattice, lattice_db) = self.margin_at(limit), self.on_lattice(area, limit)
        peaks = np.append(self.peaks_in(area)[0], worst)
        others = np.append(peaks, self._edge(area, limit))
        known, known_db = (
            np.append(others, lattice.points),
            np.append(margin_at(others), lattice_db),
        )
        suspects = np.append(known[known_db < _SUSPECT_DB], worst)
        pad_m = _pad_m(lattice.spacing_m[lattice_db < _SUSPECT_DB])
        frame = grid_amid(self.plane, (suspects, pad_m), resolution_m)
        over = ExceededPlain(margin_at, area, *frame).outline(known, known_db)
        # These are marked even where the excess is smaller than a cell.
        peaks = np.append(peaks[known_db[: len(peaks)] < -MARKED_FROM_DB], worst)
        if len(missed := peaks[~refinement.inside(over, peaks)]):
            over |= spots(missed, frame[0].resolution_m)
        return QuickPlane.like(self.plane).to_lonlat(polygons_of(over & area))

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
            summits = summits_around(heights, *drawn.squares_outside(), drawn.grid.resolution_m / 2)
            points = np.append(points, refinement.points_at(self.plane, *summits))
        points = points[refinement.inside(area, points)]
        points = points[~drawn.holds(points)]
        return points[self.margin_at(limit)(points) < -MARKED_FROM_DB]

    def radio_paths(self, limit: Limit) -> RadioPaths:
        return RadioPaths(self.ground)

    def _edge(self, area: Geometry, limit: Limit) -> Points:
        """The corners of the outline, and points in the trough."""
        return shapely.get_coordinates([area, self.in_line(limit, 0.5) & area]) @ [1, 1j]

    def _suspects(self, area: Geometry, limit: Limit) -> tuple[Points, float]:
        """Points, and a distance from them that takes in all of the area that may be exceeded."""
        lattice = self.lattice(area)
        suspect = np.zeros(len(lattice.points), bool)
        for level_m in {0.0, self.ground.highest_m / 2, self.ground.highest_m}:
            suspect |= self.on_plain(level_m).margin_at(limit)(lattice.points) < _SUSPECT_DB
        others = np.append(self.peaks_in(area)[0], self._edge(area, limit))
        others = others[self.margin_at(limit)(others) < _SUSPECT_DB]
        return np.append(lattice.points[suspect], others), _pad_m(lattice.spacing_m[suspect])


def _pad_m(spacing_m: Floats) -> float:
    """How far an excess may reach beyond the points of a lattice that are suspect."""
    return 2 * float(spacing_m.max(initial=RING_STEP_M))
