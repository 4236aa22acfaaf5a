"""Where heights end at the shore, or go on below the water."""

from functools import lru_cache

import numpy as np
import scipy  # its `ndimage` is slow to import, and loads when first used
import shapely

from geosharing.arrays import Bools, Floats
from geosharing.terrain import land
from geosharing.terrain.heights import Lattice

_COASTLINE_ERROR_M = 1500.0
_NODES_PER_DEG = 200
_CASPIAN, _CASPIAN_LEVEL_M = shapely.box(46, 36, 55.5, 47.5), -28.0
_LOWEST_SURFACE_M = -440.0  # the Dead Sea's; anything lower is the bed of a lake


def near(mask: Bools, lattice: Lattice, within_m: float = _COASTLINE_ERROR_M) -> Bools:
    """The nodes near `mask`: by default, as near as the bundled coastline may be off."""
    if not mask.any():
        return mask
    size = [2 * count + 1 for count in lattice.nodes_across(within_m)]
    return scipy.ndimage.maximum_filter(mask, size)


def is_inland(lon_deg: Floats, lat_deg: Floats, by_m: float = _COASTLINE_ERROR_M) -> Bools:
    """Whether places are on land, and farther from the sea than `by_m`, a few km at most."""
    west, south = np.floor(lon_deg), np.floor(lat_deg)
    squares = west + 1j * south
    inland = np.zeros(squares.shape, bool)
    for square in np.unique(squares[np.isfinite(squares)]):
        own = squares == square
        rows = (square.imag + 1 - lat_deg[own]) * _NODES_PER_DEG
        columns = (lon_deg[own] - square.real) * _NODES_PER_DEG
        nodes = rows.round().astype(int), columns.round().astype(int)
        inland[own] = _inland_nodes(square.real, square.imag, by_m)[nodes]
    return inland


@lru_cache(maxsize=256)
def _inland_nodes(west_deg: float, south_deg: float, by_m: float) -> Bools:
    """Of a 1° square, from its north-west corner."""
    step_deg, margin = 1 / _NODES_PER_DEG, _NODES_PER_DEG // 5
    blank = np.zeros((_NODES_PER_DEG + 1 + 2 * margin,) * 2, np.float32)
    corner = west_deg - margin * step_deg, south_deg + 1 + margin * step_deg
    lattice = Lattice(blank, *corner, step_deg, step_deg)
    return ~near(~land.land_mask(lattice), lattice, by_m)[margin:-margin, margin:-margin]


def level_water(lattice: Lattice, on_land: Bools) -> None:
    """Raise the seabed, and every void, to the level of the sea, in place."""
    heights = lattice.values
    void = np.isnan(heights)
    level = void | ((heights < 0) & near(~on_land, lattice))
    if shapely.box(*lattice.bounds).intersects(_CASPIAN):
        caspian = level & land.area_mask(_CASPIAN, lattice)
        heights[caspian] = np.fmax(heights[caspian], _CASPIAN_LEVEL_M)
        level &= ~caspian
    heights[level] = 0
    np.maximum(heights, _LOWEST_SURFACE_M, out=heights)
