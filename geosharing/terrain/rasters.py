"""Reading a window of any set of rasters onto one lattice."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from pyproj import CRS
from rasterio.enums import Resampling

from geosharing.geometry.earth import METRES_PER_DEGREE
from geosharing.geometry.shapes import Bounds
from geosharing.messages import phrase
from geosharing.runtime import journal
from geosharing.terrain.heights import Lattice
from geosharing.terrain.pixels import read_window
from geosharing.terrain.resampling import Overlap, Reader, Source, paste
from geosharing.terrain.tiles import Tile, find_tiles

MOST_NODES = 150_000_000


@dataclass(frozen=True)
class RasterSet:
    tiles: list[Tile]

    @classmethod
    def open(cls, paths: Sequence[Path], crs: CRS | None = None) -> "RasterSet":
        return cls(find_tiles(paths, crs))

    def read(
        self,
        bounds: Bounds,
        spacing_m: float,
        resampling: Resampling = Resampling.bilinear,
        reader: Reader = read_window,
        margin_m: float = 0.0,
        beneath: Sequence[Tile] = (),
        compare: Callable[[Tile, list[Tile], Overlap, Lattice], None] | None = None,
    ) -> Lattice | None:
        """The values in `bounds`, NaN where there are none; None if no tile reaches there.

        The lattice is that of the finest tile, thinned if it is much finer than `spacing_m` or
        would not fit in memory. It ends `margin_m` beyond the bounds or the last tile. Where
        tiles overlap, the finer one counts, and those `beneath` last of all. `compare` is
        shown each tile that overlaps earlier ones, with those.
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
        sources = [Source(tile, turn, reader) for tile, turn in placed]
        for k, source in enumerate(journal.track(sources, phrase("Reading rasters"))):
            journal.used_file(source.tile.file)
            touching = (edges[:, :2] <= edges[k, 2:] + 1e-4) & (edges[:, 2:] >= edges[k, :2] - 1e-4)
            near = np.flatnonzero(touching.all(axis=1))
            peers = [sources[j] for j in near if j != k and sources[j].tile.crs == source.tile.crs]
            for overlap in paste(source, peers, lattice, resampling):
                if compare:
                    compare(source.tile, [sources[j].tile for j in near if j < k], overlap, lattice)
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
            "raster-thinned",
            "{file} and its like were read at {read_m:.0f} m, not their own {own_m:.0f} m, to fit "
            "in memory; sharp summits are lowered. A smaller {--radius-km} keeps the detail.",
            file=finest.file.name,
            read_m=thinning * finest.spacing_m,
            own_m=finest.spacing_m,
        )
    lon_step, lat_step = lon_step * thinning, lat_step * thinning
    west = lon0 + math.floor((west - lon0) / lon_step) * lon_step
    north = lat0 + math.ceil((north - lat0) / lat_step) * lat_step
    shape = math.ceil((north - south) / lat_step) + 1, math.ceil((east - west) / lon_step) + 1
    return Lattice(np.full(shape, np.nan, np.float32), west, north, lon_step, lat_step)
