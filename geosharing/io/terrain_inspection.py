"""How an elevation raster, or a folder of them, is understood."""

import math
import re
from pathlib import Path
from typing import Any

import numpy as np
from rasterio.windows import Window

from geosharing.messages import phrase
from geosharing.runtime import journal
from geosharing.terrain.checks.reading import HeightReader
from geosharing.terrain.dem import Dem
from geosharing.terrain.raster_files import holds_rasters
from geosharing.terrain.tiles import Tile

_MOST_PIXELS_ACROSS = 4000
_COMPARED_ACROSS = 400
_NAMED_FILES = 12


def is_terrain(path: Path) -> bool:
    if path.suffix.lower() in (".asc", ".vrt") and path.is_file():  # tables end so too
        with path.open("rb") as file:
            return bool(re.search(rb"(?i)ncols|<VRTDataset", file.read(1000)))
    return holds_rasters(path)


def terrain_facts(path: Path, unit: str | None = None, crs: str | None = None) -> dict[str, Any]:
    """What the rasters cover and hold. They go through the checks that a study makes."""
    dem, reader = Dem.open([path], unit=unit, crs=crs), HeightReader(unit)
    tiles = dem.rasters.tiles
    lowest_m, highest_m, voids, pixels = math.inf, -math.inf, 0, 0
    for tile in journal.track(tiles, phrase("Reading rasters")):
        heights_m, _ = reader(tile, Window(0, 0, *tile.shape[::-1]), _thinning(tile))
        lowest_m = float(np.fmin(lowest_m, np.fmin.reduce(heights_m, None)))
        highest_m = float(np.fmax(highest_m, np.fmax.reduce(heights_m, None)))
        voids, pixels = voids + int(np.isnan(heights_m).sum()), pixels + heights_m.size
        if len(tiles) > 1:
            dem.compare_sources(tile.bounds, tile.spacing_m * max(tile.shape) / _COMPARED_ACROSS)
    edges = np.array([tile.bounds for tile in tiles]).round(4)
    return {
        "kind": "terrain",
        "rasters": len(tiles),
        "names": [tile.name for tile in tiles[:_NAMED_FILES]] + ["…"] * (len(tiles) > _NAMED_FILES),
        "coordinate_systems": sorted({tile.crs.name for tile in tiles}),
        "west_deg": float(edges[:, 0].min()),
        "south_deg": float(edges[:, 1].min()),
        "east_deg": float(edges[:, 2].max()),
        "north_deg": float(edges[:, 3].max()),
        "finest_spacing_m": round(min(tile.spacing_m for tile in tiles), 1),
        "coarsest_spacing_m": round(max(tile.spacing_m for tile in tiles), 1),
        "units": sorted({reader.unit_of(tile) for tile in tiles}),
        "lowest_m": round(lowest_m, 1) if voids < pixels else None,
        "highest_m": round(highest_m, 1) if voids < pixels else None,
        "void_percent": round(100 * voids / pixels, 4),
        "surface_model": dem.is_surface_model,
    }


def _thinning(tile: Tile) -> int:
    thinning = math.ceil(math.sqrt(math.prod(tile.shape)) / _MOST_PIXELS_ACROSS)
    if thinning > 1:
        journal.note(
            "terrain-sampled",
            "Large rasters were only sampled here. A study checks every height that it uses.",
        )
    return thinning
