"""Holes in elevation data."""

import numpy as np
from rasterio.fill import fillnodata
from scipy import ndimage

from geosharing.arrays import Bools
from geosharing.terrain.heights import Lattice

# Where a void holds a square this wide it could hide a mountain, so it is not filled.
LARGE_VOID_M = 4000.0


def fill_small_voids(lattice: Lattice) -> Bools:
    """Interpolate small voids from their rims, in place, and tell which nodes were filled."""
    heights = lattice.values
    void = np.isnan(heights)
    if not void.any():
        return void
    square = [max(2, count) | 1 for count in lattice.nodes_across(LARGE_VOID_M)]
    small = void
    if void.sum() >= min(square):
        # What lies beyond the lattice is unknown too, hence "nearest".
        centres = ndimage.minimum_filter(void, square, mode="nearest")
        small = void & ~ndimage.maximum_filter(centres, square) if centres.any() else void
    labels, _ = ndimage.label(small)
    for label, box in enumerate(ndimage.find_objects(labels), 1):
        box = tuple(slice(max(0, side.start - 2), side.stop + 2) for side in box)
        hole, known = labels[box] == label, ~void[box]
        heights[box][hole] = fillnodata(heights[box].copy(), known, max(square))[hole]
    return small
