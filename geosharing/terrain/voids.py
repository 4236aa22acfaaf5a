"""Holes in elevation data."""

import numpy as np
from rasterio.fill import fillnodata
from scipy import ndimage

from geosharing.terrain.heights import Lattice

# A void that can hold a square this wide could hide a mountain, so it is not filled.
LARGE_VOID_M = 3500.0


def fill_small_voids(lattice: Lattice) -> int:
    """Interpolate small voids from their rims, in place, and count the nodes filled."""
    heights = lattice.values
    void = np.isnan(heights)
    if not void.any():
        return 0
    square = tuple(max(2, count) for count in lattice.nodes_across(LARGE_VOID_M))
    labels, _ = ndimage.label(void)
    filled = 0
    for label, box in enumerate(ndimage.find_objects(labels), 1):
        box = tuple(slice(max(0, side.start - 2), side.stop + 2) for side in box)
        hole = labels[box] == label
        # What lies beyond the lattice is unknown too, hence "nearest".
        if ndimage.minimum_filter(hole, square, mode="nearest").any():
            continue
        known = ~void[box]
        patch = fillnodata(np.where(known, heights[box], np.float32(0)), known, max(square))
        heights[box][hole] = patch[hole]
        filled += int(hole.sum())
    return filled
