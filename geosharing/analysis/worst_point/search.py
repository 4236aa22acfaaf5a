"""What every search of a territory for its worst point has in common."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from shapely import Geometry

from geosharing.analysis.link.pfd_margin import PfdMargin
from geosharing.analysis.scenario.places import Cells, Sites
from geosharing.analysis.worst_point.refinement import MarginAt, Points, WorstPoint
from geosharing.arrays import Floats
from geosharing.geometry import earth
from geosharing.geometry.grid import Grid
from geosharing.geometry.plane import Plane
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

    def sites(self, points: Points, limit: Limit) -> Sites:
        lon, lat = self.plane.lonlat_deg(points.real, points.imag)
        return Sites.at(self.ground, lon, lat, limit.height_m)

    def margin_at(self, limit: Limit) -> MarginAt:
        pfd_margin = self.pfd_margin(limit)
        return lambda points: pfd_margin.margin_db(self.sites(points, limit))

    def margin_map(self, grid: Grid, limit: Limit, sketch: bool = True) -> Floats:
        cells = Cells(grid, self.ground, limit.height_m, sketch)
        return self.pfd_margin(limit).margin_db(cells).reshape(grid.shape)

    def grid_over(self, points: Points, pad_m: float, resolution_m: float | None = None) -> Grid:
        lon, lat = self.plane.lonlat_deg(points.real, points.imag)
        own = Plane(*earth.middle(lon, lat))
        half_width_m, half_height_m = abs(np.array(own.xy_m(lon, lat))).max(axis=1) + pad_m
        resolution_m = resolution_m or 2 * max(half_width_m, half_height_m) / _CELLS_ACROSS
        return Grid.covering(own, half_width_m, half_height_m, resolution_m)
