"""Where heights end at the shore, or go on below the water."""

import numpy as np
import shapely
from scipy import ndimage

from geosharing.arrays import Bools
from geosharing.terrain import land
from geosharing.terrain.heights import Lattice

_COASTLINE_ERROR_M = 1500.0
_CASPIAN, _CASPIAN_LEVEL_M = shapely.box(46, 36, 55.5, 47.5), -28.0
_LOWEST_SURFACE_M = -440.0  # the Dead Sea's; anything lower is the bed of a lake


def near(mask: Bools, lattice: Lattice) -> Bools:
    """The nodes that are no farther from `mask` than the bundled coastline may be off."""
    if not mask.any():
        return mask
    size = [2 * count + 1 for count in lattice.nodes_across(_COASTLINE_ERROR_M)]
    return ndimage.maximum_filter(mask, size)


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
