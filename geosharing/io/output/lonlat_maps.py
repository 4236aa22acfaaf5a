"""A raster redrawn in longitude and latitude, each cell with the worst value that it overlaps.

So no level is lowered and no verdict improves. Any value is worse than an empty cell, where
nothing arrives.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np
from pyproj import Transformer
from rasterio import Affine

from geosharing.arrays import Floats
from geosharing.geometry import earth
from geosharing.io.output.rasters import Raster
from geosharing.runtime.inner_kernels import inner_kernel
from geosharing.runtime.threads import chunks, in_threads

# Taking the worst moves an edge outward by up to one new cell. Small maps show their cells, so
# theirs are split up to _FINEST ways, as far as this many cells allow.
_FINEST, _CELLS_TO_SPARE = 3.0, 1_500_000
_BLOCK_ROWS, _BLOCK_COLUMNS = 256, 1024  # a run of whole GeoPackage tiles, one tile high
# Cell corners are interpolated between projected knots: projecting each would dominate.
_WIDEST_KNOT_STEP, _WANTED_SLACK_CELLS = 32, 0.02
_LONGEST_DEGREE_M = 111_700.0

Block = tuple[slice, slice]  # rows and columns


@dataclass(frozen=True)
class LonLatMap:
    """Cells in EPSG:4326 over a raster, or over its part on one side of 180°."""

    source: Raster
    to_source: Transformer
    transform: Affine
    shape: tuple[int, int]

    def blocks(self) -> Iterator[tuple[Block, Floats]]:
        rows, columns = self.shape
        blocks = list(product(chunks(rows, _BLOCK_ROWS), chunks(columns, _BLOCK_COLUMNS)))
        values = np.ascontiguousarray(self.source.values, np.float32)
        drawn = in_threads(lambda block: self._drawn(values, block), blocks)
        return zip(blocks, drawn, strict=True)

    def _drawn(self, values: Floats, block: Block) -> Floats:
        rows, columns = (part.stop - part.start for part in block)
        knots = self._knots(block, _WIDEST_KNOT_STEP)
        if (slack := _slack_cells(knots)) > _WANTED_SLACK_CELLS:
            step = _WIDEST_KNOT_STEP * math.sqrt(_WANTED_SLACK_CELLS / slack)
            knots = self._knots(block, max(step, 1))
        place = np.linspace(0, knots.shape[2] - 1, columns + 1)
        left = np.minimum(place.astype(int), knots.shape[2] - 2)
        knot_rows = knots.take(left, 2) + np.diff(knots).take(left, 2) * (place - left)
        sign = np.float32(-1 if self.source.lower_is_worse else 1)
        drawn = np.empty((rows, columns), np.float32)
        corners = np.empty((2, 2, columns + 1))  # along a row's two edges: source column and row
        _take_worst(values, sign, knot_rows, _slack_cells(knots), corners, drawn)
        return drawn

    def _knots(self, block: Block, step: float) -> Floats:
        """The source's column and row (2, m, n) on an even lattice from edge to edge of a block."""
        row, column = (
            np.linspace(part.start, part.stop, math.ceil((part.stop - part.start) / step) + 2)
            for part in block
        )
        lon_deg, lat_deg = self.transform * tuple(np.meshgrid(column, row))
        places = self.to_source.transform(lon_deg, lat_deg.clip(-90, 90))
        return np.array(~self.source.transform * places)


def lonlat_maps(source: Raster) -> list[LonLatMap]:
    """One map, with cells no larger than the source's; or two, west and then east of 180°.

    QGIS does not reproject cells past 180°, and takes minutes over a map as wide as the world.
    """
    to_source = Transformer.from_crs(4326, source.crs, always_xy=True)
    fineness = min(max(math.sqrt(_CELLS_TO_SPARE / source.values.size), 1), _FINEST)
    lat_step_deg = _cell_m(source, to_source) / fineness / _LONGEST_DEGREE_M
    west, south, east, north = _bounds_deg(source, to_source)
    south, north = max(south - lat_step_deg, -90), min(north + lat_step_deg, 90)
    widest_parallel_deg = min(max(south, 0), north)
    lon_step_deg = lat_step_deg / math.cos(math.radians(widest_parallel_deg))
    rows, maps = math.ceil((north - south) / lat_step_deg), []
    for left, right in _split_at_180(west - lon_step_deg, east + lon_step_deg):
        columns = math.ceil((right - left) / lon_step_deg)
        transform = Affine((right - left) / columns, 0, left, 0, (south - north) / rows, north)
        maps.append(LonLatMap(source, to_source, transform, (rows, columns)))
    return maps


def _split_at_180(west_deg: float, east_deg: float) -> list[tuple[float, float]]:
    if east_deg - west_deg >= 360:
        return [(-180, 180)]
    left = float(earth.wrap_deg(west_deg))
    right = left + east_deg - west_deg
    return [(left, right)] if right <= 180 else [(left, 180), (-180, right - 360)]


def _slack_cells(knots: Floats) -> float:
    """Twice what interpolation can be off by: an eighth of each second difference."""
    bends = (np.abs(np.diff(knots, 2, axis)) for axis in (1, 2))
    return 1e-6 + sum(float(each.max(initial=0, where=np.isfinite(each))) for each in bends) / 4


def _lonlat_deg(source: Raster, to_source: Transformer, column: Floats, row: Floats) -> Floats:
    x, y = source.transform * (column, row)
    return np.array(to_source.transform(x, y, direction="INVERSE"))


def _cell_m(source: Raster, to_source: Transformer) -> float:
    """The shorter side of the middle cell, on the ground."""
    rows, columns = source.values.shape
    column, row = columns / 2 + np.array([0, 1, 0]), rows / 2 + np.array([0, 0, 1])
    lon, lat = _lonlat_deg(source, to_source, column, row)
    return float(earth.bearing(lon[0], lat[0], lon[1:], lat[1:])[1].min())


def _bounds_deg(source: Raster, to_source: Transformer) -> tuple[float, float, float, float]:
    """West, south, east and north. Longitudes run on past 180°."""
    rows, columns = source.values.shape
    around = np.linspace(0, 4, 8 * max(rows, columns, 64) + 1)
    column = np.interp(around, range(5), [0, columns, columns, 0, 0])
    row = np.interp(around, range(5), [0, 0, rows, rows, 0])
    lon, lat = _lonlat_deg(source, to_source, column, row)
    lon = np.unwrap(lon, period=360)
    for pole_deg in (-90, 90):
        pole_column, pole_row = ~source.transform * to_source.transform(0, pole_deg)
        if -1 < pole_column < columns + 1 and -1 < pole_row < rows + 1:
            lon, lat = np.array([-180, 180]), np.append(lat, pole_deg)
    return float(lon.min()), float(lat.min()), float(lon.max()), float(lat.max())


@inner_kernel
def _take_worst(
    values: Floats,
    sign: np.float32,
    knot_rows: Floats,
    slack: float,
    corners: Floats,
    drawn: Floats,
) -> None:
    """Each cell takes the worst of `values` in the box around its four corners, plus `slack`."""
    rows, columns = drawn.shape
    last_knot = knot_rows.shape[1] - 1
    for edge in range(rows + 1):
        place = edge * last_knot / rows
        knot = min(int(place), last_knot - 1)
        for axis in range(2):
            for k in range(columns + 1):
                above, below = knot_rows[axis, knot, k], knot_rows[axis, knot + 1, k]
                corners[axis, edge % 2, k] = above + (below - above) * (place - knot)
        for k in range(columns if edge else 0):
            left, right = _reach(corners, 0, k, slack, values.shape[1])
            top, bottom = _reach(corners, 1, k, slack, values.shape[0])
            worst = np.float32(-np.inf)
            for row in range(top, bottom):
                for column in range(left, right):
                    if sign * values[row, column] > worst:  # never so for an empty cell
                        worst = sign * values[row, column]
            drawn[edge - 1, k] = sign * worst if worst > -np.inf else np.nan


@inner_kernel
def _reach(corners: Floats, axis: int, k: int, slack: float, count: int) -> tuple[int, int]:
    """The range of the source's `count` columns, or rows, that cell `k` touches."""
    a, b = corners[axis, 0, k], corners[axis, 0, k + 1]
    c, d = corners[axis, 1, k], corners[axis, 1, k + 1]
    low, high = min(a, b, c, d) - slack, max(a, b, c, d) + slack
    if not (high > 0 and low < count):
        return 0, 0
    return int(max(low, 0.0)), int(min(high + 1, count))
