"""Between shapes in a plane and the cells of a grid."""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from rasterio import Affine, features
from shapely import Geometry

from geosharing.analysis.contours.patches import HALF_DIAGONAL
from geosharing.arrays import Bools, Floats, Ints
from geosharing.geometry.grid import Grid
from geosharing.geometry.plane import polar_to_xy
from geosharing.runtime.threads import chunks

_RAYS_AT_ONCE = 90


def _transform(grid: Grid) -> Affine:
    side_m = grid.resolution_m
    return Affine(side_m, 0, grid.x_m[0] - side_m / 2, 0, -side_m, grid.y_m[0] + side_m / 2)


def touching(grid: Grid, area: Geometry) -> Bools:
    """The cells that hold any of a shape in the plane."""
    if area.is_empty:
        return np.zeros(grid.shape, bool)
    return features.geometry_mask([area], grid.shape, _transform(grid), True, invert=True)


def area_of(grid: Grid, cells: Bools) -> Geometry:
    """The squares of these cells, as one shape in the plane."""
    rows, columns = (np.flatnonzero(cells.any(axis)) for axis in (1, 0))
    if not len(rows):
        return shapely.MultiPolygon()
    cells = np.ascontiguousarray(cells[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1])
    placing = _transform(grid) * Affine.translation(columns[0], rows[0])
    shapes = features.shapes(cells.view(np.uint8), cells, transform=placing)
    polygons = [each["coordinates"] for each, _ in shapes]
    rings = [ring for polygon in polygons for ring in polygon]
    ends = [np.cumsum([0, *map(len, parts)]) for parts in (rings, polygons, [polygons])]
    points = np.array([point for ring in rings for point in ring])
    [area] = shapely.from_ragged_array(shapely.GeometryType.MULTIPOLYGON, points, ends)
    return area


@dataclass(frozen=True, eq=False)
class FoundCells:
    """What a search found: for each cell, how many of its levels are exceeded anywhere on it."""

    grid: Grid
    levels: Ints

    def over(self, level: int = 0) -> Bools:
        return self.levels > level

    def area(self, level: int = 0) -> Geometry:
        """In the plane."""
        return area_of(self.grid, self.over(level))

    def on_rays_m(self, azimuth_deg: Floats, radius_m: float, level: int = 0) -> Floats:
        """On each azimuth, how far out such cells lie, within `radius_m`."""
        grid, step_m = self.grid, self.grid.resolution_m / 2
        out_m = np.append(np.arange(0, radius_m, step_m), radius_m)
        found_m = np.zeros(len(azimuth_deg))
        for rays in chunks(len(azimuth_deg), _RAYS_AT_ONCE):
            x_m, y_m = polar_to_xy(azimuth_deg[rays, None], out_m)
            row = np.rint((grid.y_m[0] - y_m) / grid.resolution_m).astype(int)
            column = np.rint((x_m - grid.x_m[0]) / grid.resolution_m).astype(int)
            found_m[rays] = np.where(self.levels[row, column] > level, out_m + step_m, 0).max(
                axis=1
            )
        return np.minimum(found_m, radius_m)

    def farthest_m(self, level: int = 0) -> tuple[Floats, Floats]:
        """Azimuths no more than a cell apart, and on each a distance that no such cell lies beyond.

        Straight lines between them keep outside the cells too.
        """
        grid, over = self.grid, np.pad(self.over(level), 1)
        inner = over[:-2, 1:-1] & over[2:, 1:-1] & over[1:-1, :-2] & over[1:-1, 2:]
        row, column = np.nonzero(over[1:-1, 1:-1] & ~inner)
        x_m, y_m, half_m = grid.x_m[column], grid.y_m[row], grid.resolution_m / 2
        corner_m = np.hypot(abs(x_m) + half_m, abs(y_m) + half_m)
        count = 360 * max(math.ceil(2 * math.pi * corner_m.max(initial=0) / half_m / 360), 1)
        reach = HALF_DIAGONAL * grid.resolution_m / np.maximum(np.hypot(x_m, y_m), 1e-9)
        aside = np.where(reach < 1, np.arcsin(np.minimum(reach, 1)), math.pi)
        per_radian, middle = count / (2 * math.pi), np.arctan2(x_m, y_m)
        first = np.floor((middle - aside) * per_radian).astype(int)
        spans = np.ceil((middle + aside) * per_radian).astype(int) - first + 1
        ray = np.repeat(first - (spans.cumsum() - spans), spans) + np.arange(spans.sum())
        distance_m = np.zeros(count)
        np.maximum.at(distance_m, ray % count, np.repeat(corner_m, spans))
        return np.arange(count) * (360 / count), distance_m
