"""What every search of a territory for its worst point has in common."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Geometry

from geosharing.analysis.link.pfd_margin import PfdMargin
from geosharing.analysis.link.radio_paths import RadioPaths
from geosharing.analysis.scenario.places import Cells, Sites
from geosharing.analysis.worst_point.excess_map import ExcessMap
from geosharing.analysis.worst_point.refinement import MarginAt, Points, WorstPoint
from geosharing.geometry import earth
from geosharing.geometry.grid import Grid
from geosharing.geometry.plane import Plane
from geosharing.geometry.shapes import polygons_of
from geosharing.rules.limits import Limit
from geosharing.terrain.shadow import Ground

_CELLS_ACROSS = 500


@dataclass(frozen=True, eq=False)
class Search(ABC):
    """Finds where the summed pfd of some stations leaves the least margin against a limit.

    Areas, lines and points are in `plane`, in metres.
    """

    plane: Plane
    ground: Ground

    @abstractmethod
    def pfd_margin(self, limit: Limit) -> PfdMargin: ...

    @abstractmethod
    def worst_on(self, lines: Geometry, limit: Limit) -> WorstPoint: ...

    @abstractmethod
    def worst_in(self, area: Geometry, limit: Limit) -> WorstPoint: ...

    @abstractmethod
    def least_margin_db(self, area: Geometry, limit: Limit, has_terrain: bool) -> float:
        """The least margin that an area could have, without reading its terrain."""

    @abstractmethod
    def suspects(self, area: Geometry, limit: Limit) -> tuple[Points, float]:
        """Points, and a distance from them that takes in all of the area that may be exceeded."""

    @abstractmethod
    def exceeded_outside(self, drawn: ExcessMap, area: Geometry, limit: Limit) -> Points:
        """The area's exceeded points that a map has passed over, such as lone summits."""

    @abstractmethod
    def radio_paths(self, limit: Limit) -> RadioPaths: ...

    def exceeded_area(
        self, area: Geometry, limit: Limit, worst: complex, resolution_m: float | None
    ) -> Geometry:
        """The part of an area that is over the limit, in longitude and latitude."""
        suspects = self.suspects(area, limit)
        grid = self._grid_over(np.append(suspects[0], worst), suspects[1], resolution_m)
        cells = Cells(grid, self.ground, limit.height_m, sketch=True)
        excess_db = -self.pfd_margin(limit).margin_db(cells).reshape(grid.shape)
        drawn = ExcessMap(self.plane, suspects, grid, excess_db)
        drawn = drawn.taking_in(self.exceeded_outside(drawn, area, limit))
        # The worst point is marked even where the excess is smaller than a cell.
        spot = shapely.Point(worst.real, worst.imag).buffer(grid.resolution_m / 2, quad_segs=2)
        over = drawn.outline | self.plane.to_lonlat(spot)
        return polygons_of(over & self.plane.to_lonlat(area))

    def sites(self, points: Points, limit: Limit) -> Sites:
        lon, lat = self.plane.lonlat_deg(points.real, points.imag)
        return Sites.at(self.ground, lon, lat, limit.height_m)

    def margin_at(self, limit: Limit) -> MarginAt:
        pfd_margin = self.pfd_margin(limit)
        return lambda points: pfd_margin.margin_db(self.sites(points, limit))

    def _grid_over(self, points: Points, pad_m: float, resolution_m: float | None) -> Grid:
        lon, lat = self.plane.lonlat_deg(points.real, points.imag)
        own = Plane(*earth.middle(lon, lat))
        half_width_m, half_height_m = abs(np.array(own.xy_m(lon, lat))).max(axis=1) + pad_m
        resolution_m = resolution_m or 2 * max(half_width_m, half_height_m) / _CELLS_ACROSS
        return Grid.covering(own, half_width_m, half_height_m, resolution_m)
