"""Putting a tile's pixels onto a lattice."""

import math
import warnings
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np
from pyproj import Transformer
from rasterio import Affine
from rasterio.enums import Resampling
from rasterio.errors import NotGeoreferencedWarning
from rasterio.warp import reproject
from rasterio.windows import Window

from geosharing.arrays import Floats, Ints
from geosharing.geometry.shapes import Bounds
from geosharing.runtime.threads import chunks
from geosharing.terrain.heights import Lattice
from geosharing.terrain.tiles import Tile

_NODES_AT_ONCE = 4_000_000
_NODES_COMPARED = 5000

# rasterio hides this about its own scratch rasters, but in a way that fails between threads.
warnings.filterwarnings(
    "ignore", category=NotGeoreferencedWarning, module=r"rasterio\.(fill|warp|features)"
)


# Gives a tile's values in a window, thinned so many times, and their transform.
Reader: TypeAlias = Callable[[Tile, Window, int], tuple[Floats, Affine]]


class Source(NamedTuple):
    tile: Tile
    turn_deg: float  # added to the tile's longitudes
    read: Reader


class Overlap(NamedTuple):
    """A sample of the nodes for which a tile has `values`, but that already `held` others."""

    rows: Ints
    columns: Ints
    values: Floats
    held: Floats


def paste(
    source: Source, peers: list[Source], lattice: Lattice, resampling: Resampling
) -> list[Overlap]:
    """Fill the lattice's empty nodes from one tile. Its `peers` lend the pixels across seams."""
    tile = source.tile
    whole = Affine.translation(-source.turn_deg, 0) * lattice.transform  # in the tile's longitudes
    part = _span(whole, tile.bounds, lattice.values.shape, pad=0)
    if part is None:
        return []
    overlaps = []
    for rows in chunks(part.height, max(1, _NODES_AT_ONCE // part.width)):
        target = lattice.values[part.toslices()][rows]
        left, top = part.col_off, part.row_off + rows.start
        transform = whole * Affine.translation(left, top)
        own = _own_pixels(source, transform, target.shape) if tile.is_lonlat else None
        if own is None:
            values = _warped(source, peers, transform, target.shape, lattice.spacing_m, resampling)
        else:
            values, within = own
            target = target[within.toslices()]
            left, top = left + within.col_off, top + within.row_off
        empty = np.isnan(target)
        if (taken := np.flatnonzero(~empty)).size:
            taken = taken[
                np.linspace(0, len(taken) - 1, min(len(taken), _NODES_COMPARED), dtype=int)
            ]
            down, across = np.unravel_index(taken, target.shape)
            known = ~np.isnan(values[down, across])
            at = down[known], across[known]
            overlaps.append(Overlap(at[0] + top, at[1] + left, values[at], target[at]))
        np.copyto(target, values, where=empty)
    return overlaps


def _span(
    transform: Affine, bounds: Bounds, shape: tuple[int, ...], pad: int, beyond: int = 0
) -> Window | None:
    """The pixels that `bounds` touches, and `pad` more, up to `beyond` the raster's edges."""
    corners = np.array([~transform * (x, y) for x in bounds[::2] for y in bounds[1::2]])
    left, top = np.maximum(np.floor(corners.min(axis=0) + 1e-6) - pad, -beyond).astype(int)
    ends = np.ceil(corners.max(axis=0) - 1e-6) + pad
    right, bottom = np.minimum(ends, np.add(shape[::-1], beyond)).astype(int)
    return Window(left, top, right - left, bottom - top) if left < right and top < bottom else None


def _own_pixels(
    source: Source, transform: Affine, shape: tuple[int, ...]
) -> tuple[Floats, Window] | None:
    """The tile's values in a grid, and the part of it that they fill.

    None unless the grid's pixels are the tile's own, from one corner to the other.
    """
    offset = ~source.tile.transform * transform
    column, row = round(offset.c), round(offset.f)
    for x, y in ((0, 0), shape[::-1]):
        if math.dist(offset * (x, y), (x + column, y + row)) > 1e-3:
            return None
    rows, columns = source.tile.shape
    left, top = max(-column, 0), max(-row, 0)
    width, height = min(columns - column, shape[1]) - left, min(rows - row, shape[0]) - top
    if width <= 0 or height <= 0:
        return np.empty((0, 0), np.float32), Window(0, 0, 0, 0)
    values, _ = source.read(source.tile, Window(left + column, top + row, width, height), 1)
    return values, Window(left, top, width, height)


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
            if own := _own_pixels(each, Affine.translation(turn_deg, 0) * placing, values.shape):
                target = values[own[1].toslices()]
                np.copyto(target, own[0], where=np.isnan(target))
    else:
        values, placing = source.read(tile, window, thinning)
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
