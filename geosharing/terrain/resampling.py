"""Putting a tile's pixels onto a lattice."""

import math
import warnings
from typing import NamedTuple

import numpy as np
from pyproj import Transformer
from rasterio import Affine
from rasterio.enums import Resampling
from rasterio.errors import NotGeoreferencedWarning
from rasterio.warp import reproject
from rasterio.windows import Window

from geosharing.arrays import Floats
from geosharing.geometry.shapes import Bounds
from geosharing.runtime.threads import chunks
from geosharing.terrain.heights import Lattice
from geosharing.terrain.pixels import read_window
from geosharing.terrain.tiles import Tile

_NODES_AT_ONCE = 4_000_000

# rasterio hides this about its own scratch rasters, but in a way that fails between threads.
warnings.filterwarnings(
    "ignore", category=NotGeoreferencedWarning, module=r"rasterio\.(fill|warp|features)"
)


class Source(NamedTuple):
    tile: Tile
    turn_deg: float  # added to the tile's longitudes
    factor: float  # converts its values


def paste(source: Source, peers: list[Source], lattice: Lattice, resampling: Resampling) -> None:
    """Fill the lattice's empty nodes from one tile. Its `peers` lend the pixels across seams."""
    tile = source.tile
    whole = Affine.translation(-source.turn_deg, 0) * lattice.transform  # in the tile's longitudes
    part = _span(whole, tile.bounds, lattice.values.shape, pad=0)
    if part is None:
        return
    for rows in chunks(part.height, max(1, _NODES_AT_ONCE // part.width)):
        target = lattice.values[part.toslices()][rows]
        transform = whole * Affine.translation(part.col_off, part.row_off + rows.start)
        if not (tile.is_lonlat and _copy(source, transform, target)):
            warped = _warped(source, peers, transform, target.shape, lattice.spacing_m, resampling)
            np.copyto(target, warped, where=np.isnan(target))


def _span(
    transform: Affine, bounds: Bounds, shape: tuple[int, ...], pad: int, beyond: int = 0
) -> Window | None:
    """The pixels that `bounds` touches, and `pad` more, up to `beyond` the raster's edges."""
    corners = np.array([~transform * (x, y) for x in bounds[::2] for y in bounds[1::2]])
    left, top = np.maximum(np.floor(corners.min(axis=0) + 1e-6) - pad, -beyond).astype(int)
    ends = np.ceil(corners.max(axis=0) - 1e-6) + pad
    right, bottom = np.minimum(ends, np.add(shape[::-1], beyond)).astype(int)
    return Window(left, top, right - left, bottom - top) if left < right and top < bottom else None


def _copy(source: Source, transform: Affine, target: Floats) -> bool:
    """Fill the target's empty pixels, if they are the tile's own from one corner to the other."""
    offset = ~source.tile.transform * transform
    column, row = round(offset.c), round(offset.f)
    for x, y in ((0, 0), target.shape[::-1]):
        if math.dist(offset * (x, y), (x + column, y + row)) > 1e-3:
            return False
    rows, columns = source.tile.shape
    target = target[max(-row, 0) : max(rows - row, 0), max(-column, 0) : max(columns - column, 0)]
    if target.size:
        window = Window(max(column, 0), max(row, 0), *target.shape[::-1])
        values, _ = read_window(source.tile, window)
        values = values if source.factor == 1 else values * source.factor
        np.copyto(target, values, where=np.isnan(target))
    return True


def _warped(
    source: Source,
    peers: list[Source],
    transform: Affine,
    shape: tuple[int, ...],
    spacing_m: float,
    resampling: Resampling,
) -> Floats:
    tile, warped = source.tile, np.full(shape, np.nan, np.float32)
    (west, north), (east, south) = transform * (0, 0), transform * shape[::-1]
    bounds = west, max(south, -90), east, min(north, 90)
    if not tile.is_lonlat:
        to_tile = Transformer.from_crs(4326, tile.crs.to_2d(), always_xy=True)
        bounds = to_tile.transform_bounds(*bounds)
    thinning = max(1, int(spacing_m / tile.spacing_m / 1.5))
    beyond = max(tile.shape) if peers and thinning == 1 else 0
    window = _span(tile.transform, bounds, tile.shape, 3 * thinning, beyond)
    if window is None:
        return warped
    if beyond:
        values = np.full((window.height, window.width), np.nan, np.float32)
        placing = tile.transform * Affine.translation(window.col_off, window.row_off)
        for each in (source, *peers):
            turn_deg = source.turn_deg - each.turn_deg if tile.is_lonlat else 0
            _copy(each, Affine.translation(turn_deg, 0) * placing, values)
    else:
        values, placing = read_window(tile, window, thinning)
        values = values * source.factor
    reproject(
        values,
        warped,
        src_transform=placing,
        src_crs=4326 if tile.is_lonlat else tile.crs.to_2d().to_wkt(),
        src_nodata=np.nan,
        dst_transform=transform,
        dst_crs=4326,
        dst_nodata=np.nan,
        resampling=resampling,
    )
    return warped
