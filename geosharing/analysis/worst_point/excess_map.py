"""The area in which a limit is exceeded: a map, and the places that its cells pass over."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely
from shapely import Geometry

from geosharing.analysis.worst_point.refinement import Points, lonlat_deg
from geosharing.arrays import Bools, Floats
from geosharing.geometry import earth
from geosharing.geometry.grid import Grid
from geosharing.geometry.plane import Plane
from geosharing.geometry.quick_plane import QuickPlane

# A smaller excess just outside the outline is the outline's own rounding.
MARKED_FROM_DB = 0.1
_BARELY_DB = 0.01
CELLS_ACROSS = 500


@dataclass(frozen=True, eq=False)
class ExcessMap:
    """The excess over a limit at the centres of a grid. Points are in `plane`, not the grid's."""

    plane: Plane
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

    def surely_holds(self, lon_deg: Floats, lat_deg: Floats) -> Bools:
        """Without drawing the outline. It may say no within a cell of it."""
        cells = self._cells(lon_deg, lat_deg)
        (north, west), (down, right) = np.floor(cells).astype(int), cells % 1
        south, east = np.ceil(cells).astype(int)
        corners_db = self.excess_db[[north, north, south, south], [west, east, west, east]]
        weights = (1 - down) * (1 - right), (1 - down) * right, down * (1 - right), down * right
        between_db = (corners_db.clip(-1000, 1000) * weights).sum(axis=0)
        # The outline is straight across a cell, where these values curve by a quarter of the twist.
        twist_db = abs([1, -1, -1, 1] @ corners_db.clip(-1000, 1000))
        return (corners_db > 0).all(axis=0) | (between_db > twist_db / 4)

    def squares_outside(self) -> tuple[Floats, Floats]:
        """The longitudes and latitudes amid four centres, unless all four are exceeded."""
        over = self.excess_db > 0
        row, column = np.nonzero(~(over[1:, 1:] & over[1:, :-1] & over[:-1, 1:] & over[:-1, :-1]))
        half_m = self.grid.resolution_m / 2
        place = self.grid.x_m[column] + half_m, self.grid.y_m[row] - half_m
        return QuickPlane.like(self.grid.plane).lonlat_deg(*place)

    def taking_in(self, lon_deg: Floats, lat_deg: Floats) -> "ExcessMap":
        """With the four centres around each place counted as exceeded."""
        excess_db, (row, column) = self.excess_db.copy(), self._cells(lon_deg, lat_deg)
        for rows in (np.floor(row), np.ceil(row)):
            for columns in (np.floor(column), np.ceil(column)):
                cells = rows.astype(int), columns.astype(int)
                excess_db[cells] = np.maximum(excess_db[cells], _BARELY_DB)
        return replace(self, excess_db=excess_db) if len(lon_deg) else self

    def _cells(self, lon_deg: Floats, lat_deg: Floats) -> Floats:
        """Fractional rows and columns."""
        grid = self.grid
        x_m, y_m = grid.plane.xy_m(lon_deg, lat_deg)
        cells = np.array([grid.y_m[0] - y_m, x_m - grid.x_m[0]]) / grid.resolution_m
        return np.clip(cells, 0, np.array(grid.shape)[:, None] - 1)


def grid_over(
    plane: Plane,
    suspects: tuple[Points, float],
    resolution_m: float | None,
    cells_across: float = CELLS_ACROSS,
) -> Grid:
    """The map that holds all that lies within a distance of some points."""
    lon, lat = lonlat_deg(plane, suspects[0])
    own = Plane(*earth.middle(lon, lat))
    return _covering(
        own, abs(np.array(own.xy_m(lon, lat))).max(axis=1) + suspects[1], resolution_m, cells_across
    )


def grid_amid(
    plane: Plane, suspects: tuple[Points, float], resolution_m: float | None
) -> tuple[Grid, complex]:
    """As `grid_over`, but along the plane's own axes: a grid, and where its centre is to lie."""
    xy_m = np.array([suspects[0].real, suspects[0].imag])
    low_m, high_m = xy_m.min(axis=1), xy_m.max(axis=1)
    grid = _covering(plane, (high_m - low_m) / 2 + suspects[1], resolution_m, CELLS_ACROSS)
    return grid, complex(*(low_m + high_m) / 2)


def _covering(plane: Plane, half_m: Floats, resolution_m: float | None, across: float) -> Grid:
    return Grid.covering(plane, half_m[0], half_m[1], resolution_m or 2 * half_m.max() / across)


def spots(points: Points, resolution_m: float) -> Geometry:
    """A mark the size of a cell at each point."""
    return shapely.multipoints(np.column_stack([points.real, points.imag])).buffer(
        resolution_m / 2, 2
    )
