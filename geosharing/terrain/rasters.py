"""Reading a window of any set of rasters onto one lattice."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from pyproj import Transformer
from rasterio import Affine
from rasterio.enums import Resampling
from rasterio.warp import reproject
from rasterio.windows import Window

from geosharing import journal
from geosharing.arrays import Floats
from geosharing.geometry.earth import METRES_PER_DEGREE
from geosharing.geometry.shapes import Bounds
from geosharing.kernels import chunks
from geosharing.terrain.heights import Lattice
from geosharing.terrain.pixels import read_window
from geosharing.terrain.tiles import Tile, find_tiles

MOST_NODES = 150_000_000
_PIXELS_AT_ONCE = 4_000_000  # of a lattice, while a tile is resampled onto it


@dataclass(frozen=True)
class RasterSet:
    tiles: list[Tile]

    @classmethod
    def open(cls, paths: Sequence[Path]) -> "RasterSet":
        return cls(find_tiles(paths))

    def read(
        self,
        bounds: Bounds,
        spacing_m: float,
        resampling: Resampling = Resampling.bilinear,
        factor: Callable[[Tile], float] = lambda tile: 1.0,
        margin_m: float = 0.0,
        beneath: Sequence[Tile] = (),
    ) -> Lattice | None:
        """The values in `bounds`, NaN where there are none; None if no tile reaches there.

        The lattice is that of the finest tile, thinned if it is much finer than `spacing_m` or
        would not fit in memory. It ends `margin_m` beyond the bounds or the last tile. Where
        tiles overlap, the finer one counts, and those `beneath` last of all. `factor` converts
        a tile's values.
        """
        padded = _padded(bounds, margin_m)
        placed = [
            (tile, turn)
            for tile in _finest_first(self.tiles) + _finest_first(beneath)
            for turn in (0, -360, 360)
            if _overlap(_shifted(tile.bounds, turn), padded)
        ]
        if not placed:
            return None
        edges = np.array([_shifted(tile.bounds, turn) for tile, turn in placed])
        covered = (*edges[:, :2].min(axis=0), *edges[:, 2:].max(axis=0))
        extent = _overlap(_padded(covered, margin_m), padded)
        assert extent
        lattice = _empty_lattice(_finest_first([tile for tile, _ in placed]), extent, spacing_m)
        for tile, turn in journal.track(placed, "Reading rasters"):
            journal.used_file(tile.file)
            _paste(tile, turn, lattice, resampling, factor(tile))
        return lattice


def _finest_first(tiles: Sequence[Tile]) -> list[Tile]:
    return sorted(tiles, key=lambda tile: round(tile.spacing_m, 1))


def _shifted(bounds: Bounds, turn_deg: float) -> Bounds:
    return bounds[0] + turn_deg, bounds[1], bounds[2] + turn_deg, bounds[3]


def _padded(bounds: Bounds, margin_m: float) -> Bounds:
    west, south, east, north = bounds
    up = margin_m / METRES_PER_DEGREE
    across = up / math.cos(math.radians(min(89, max(-south, north))))
    return west - across, max(-90, south - up), east + across, min(90, north + up)


def _overlap(a: Bounds, b: Bounds) -> Bounds | None:
    west, south, east, north = max(a[0], b[0]), max(a[1], b[1]), min(a[2], b[2]), min(a[3], b[3])
    return (west, south, east, north) if west < east and south < north else None


def _empty_lattice(tiles: list[Tile], extent: Bounds, spacing_m: float) -> Lattice:
    west, south, east, north = extent
    finest = tiles[0]
    if finest.is_lonlat:  # keep its nodes, so that heights are not resampled
        peers = [t for t in tiles if t.is_lonlat and t.spacing_m < finest.spacing_m * 1.01]
        transform = min(peers, key=lambda tile: tile.transform.a).transform
        (lon0, lat0), lon_step, lat_step = transform * (0.5, 0.5), transform.a, -transform.e
    else:
        lon0, lat0, lat_step = west, north, finest.spacing_m / METRES_PER_DEGREE
        lon_step = lat_step / math.cos(math.radians(south + north) / 2)
    wanted = max(1, int(spacing_m / finest.spacing_m))
    nodes = (east - west) / lon_step * (north - south) / lat_step
    thinning = max(wanted, math.ceil(math.sqrt(nodes / MOST_NODES)))
    if thinning > wanted:
        journal.warn(
            f"{finest.file.name} and its like were read at {thinning * finest.spacing_m:.0f} m, "
            f"not their own {finest.spacing_m:.0f} m, to fit in memory; sharp summits are lowered. "
            "A smaller --radius-km keeps the detail."
        )
    lon_step, lat_step = lon_step * thinning, lat_step * thinning
    west = lon0 + math.floor((west - lon0) / lon_step) * lon_step
    north = lat0 + math.ceil((north - lat0) / lat_step) * lat_step
    shape = math.ceil((north - south) / lat_step) + 1, math.ceil((east - west) / lon_step) + 1
    return Lattice(np.full(shape, np.nan, np.float32), west, north, lon_step, lat_step)


def _span(transform: Affine, bounds: Bounds, shape: tuple[int, ...], pad: int) -> Window | None:
    """The pixels of a raster that `bounds` touches, and `pad` more."""
    corners = np.array([~transform * (x, y) for x in bounds[::2] for y in bounds[1::2]])
    left, top = np.maximum(np.floor(corners.min(axis=0) + 1e-6) - pad, 0).astype(int)
    right, bottom = np.minimum(np.ceil(corners.max(axis=0) - 1e-6) + pad, shape[::-1]).astype(int)
    return Window(left, top, right - left, bottom - top) if left < right and top < bottom else None


def _paste(
    tile: Tile, turn: float, lattice: Lattice, resampling: Resampling, factor: float
) -> None:
    """Fill the lattice's empty nodes from one tile."""
    whole = Affine.translation(-turn, 0) * lattice.transform  # in the tile's longitudes
    part = _span(whole, tile.bounds, lattice.values.shape, pad=0)
    if part is None:
        return
    for rows in chunks(part.height, max(1, _PIXELS_AT_ONCE // part.width)):
        target = lattice.values[part.toslices()][rows]
        transform = whole * Affine.translation(part.col_off, part.row_off + rows.start)
        offset = ~tile.transform * transform
        column, row = round(offset.c), round(offset.f)
        if tile.is_lonlat and _is_shift(offset, column, row, target.shape):
            target = target[
                max(-row, 0) : tile.shape[0] - row, max(-column, 0) : tile.shape[1] - column
            ]
            if not target.size:
                continue
            window = Window(max(column, 0), max(row, 0), *target.shape[::-1])
            values, _ = read_window(tile, window)
        else:
            values = _warped(tile, transform, target.shape, lattice.spacing_m, resampling)
        np.copyto(target, values if factor == 1 else values * factor, where=np.isnan(target))


def _is_shift(offset: Affine, column: int, row: int, shape: tuple[int, ...]) -> bool:
    """Whether the lattice's nodes are a tile's own pixels, from one corner to the other."""
    return all(
        math.dist(offset * (x, y), (x + column, y + row)) < 1e-3 for x, y in ((0, 0), shape[::-1])
    )


def _warped(
    tile: Tile, transform: Affine, shape: tuple[int, ...], spacing_m: float, resampling: Resampling
) -> Floats:
    warped = np.full(shape, np.nan, np.float32)
    (west, north), (east, south) = transform * (0, 0), transform * shape[::-1]
    bounds = west, max(south, -90), east, min(north, 90)
    if not tile.is_lonlat:
        to_tile = Transformer.from_crs(4326, tile.crs.to_2d(), always_xy=True)
        bounds = to_tile.transform_bounds(*bounds)
    thinning = max(1, int(spacing_m / tile.spacing_m / 1.5))
    window = _span(tile.transform, bounds, tile.shape, pad=3 * thinning)
    if window is not None:
        values, source_transform = read_window(tile, window, thinning)
        reproject(
            values,
            warped,
            src_transform=source_transform,
            src_crs=4326 if tile.is_lonlat else tile.crs.to_2d().to_wkt(),
            src_nodata=np.nan,
            dst_transform=transform,
            dst_crs=4326,
            dst_nodata=np.nan,
            resampling=resampling,
        )
    return warped
