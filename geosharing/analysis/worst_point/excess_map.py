"""The area in which a limit is exceeded: a map, and the places that its cells pass over."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely
from shapely import Geometry

from geosharing.analysis.worst_point.refinement import Points, lonlat_deg, points_at
from geosharing.arrays import Bools, Floats
from geosharing.geometry.grid import Grid
from geosharing.geometry.plane import Plane

# A smaller excess just outside the outline is the outline's own rounding.
MARKED_FROM_DB = 0.1
_BARELY_DB = 0.01


@dataclass(frozen=True, eq=False)
class ExcessMap:
    """The excess over a limit at the centres of a grid. Points are in `plane`, not the grid's."""

    plane: Plane
    suspects: tuple[Points, float]  # as `Search.suspects` gave them
    grid: Grid
    excess_db: Floats

    @cached_property
    def outline(self) -> Geometry:
        """In longitude and latitude."""
        outline = self.grid.area_above(self.excess_db, 0)
        shapely.prepare(outline)
        return outline

    def holds(self, points: Points) -> Bools:
        return shapely.intersects_xy(self.outline, *lonlat_deg(self.plane, points))

    def holds_discs(self, centres: Points, radius_m: Floats) -> Bools:
        row, column = np.rint(self._cells(centres)).astype(int)
        return self._depth_m[row, column] > radius_m + 2 * self.grid.resolution_m

    def squares_outside(self) -> Points:
        """The middles of the squares between four centres, unless all four are exceeded."""
        over = self.excess_db > 0
        row, column = np.nonzero(~(over[1:, 1:] & over[1:, :-1] & over[:-1, 1:] & over[:-1, :-1]))
        half_m = self.grid.resolution_m / 2
        place = self.grid.x_m[column] + half_m, self.grid.y_m[row] - half_m
        return points_at(self.plane, *self.grid.plane.lonlat_deg(*place))

    def taking_in(self, points: Points) -> "ExcessMap":
        """With the four centres around each point counted as exceeded."""
        excess_db, (row, column) = self.excess_db.copy(), self._cells(points)
        for rows in (np.floor(row), np.ceil(row)):
            for columns in (np.floor(column), np.ceil(column)):
                cells = rows.astype(int), columns.astype(int)
                excess_db[cells] = np.maximum(excess_db[cells], _BARELY_DB)
        return replace(self, excess_db=excess_db) if len(points) else self

    def _cells(self, points: Points) -> Floats:
        """Fractional rows and columns."""
        grid = self.grid
        x_m, y_m = grid.plane.xy_m(*lonlat_deg(self.plane, points))
        cells = np.array([grid.y_m[0] - y_m, x_m - grid.x_m[0]]) / grid.resolution_m
        return np.clip(cells, 0, np.array(grid.shape)[:, None] - 1)

    @cached_property
    def _depth_m(self) -> Floats:
        """From each centre to the nearest that is not exceeded."""
        from scipy.ndimage import distance_transform_edt  # slow to import

        depth = distance_transform_edt(np.pad(self.excess_db > 0, 1))[1:-1, 1:-1]
        return depth * self.grid.resolution_m
