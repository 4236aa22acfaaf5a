"""Holes in elevation data."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from rasterio.fill import fillnodata
from scipy import ndimage

from geosharing.arrays import Bools, Ints
from geosharing.terrain.heights import Lattice

# Where a void holds a square this wide it could hide a mountain, so it is not filled.
LARGE_VOID_M = 4000.0
_GROUP_NODES = 128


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
    for box, members in _groups(labels):
        hole = small[box].copy()
        hole[hole] = np.isin(labels[box][hole], members)
        # Unsmoothed, a wide fill has creases, which would diffract like real ridges.
        filled = fillnodata(heights[box].copy(), ~void[box], max(square), min(square) // 4)
        heights[box][hole] = filled[hole]
    return small


def _groups(labels: Ints) -> Iterator[tuple[tuple[slice, slice], Ints]]:
    """Boxes that hold whole holes with their rims, several each, since a call to fill is dear."""
    groups = defaultdict(list)
    for label, (rows, columns) in enumerate(ndimage.find_objects(labels), 1):
        group = rows.start // _GROUP_NODES, columns.start // _GROUP_NODES
        groups[group].append((rows.start, columns.start, rows.stop, columns.stop, label))
    for holes in map(np.array, groups.values()):
        top, left = np.maximum(holes[:, :2].min(axis=0) - 2, 0)
        bottom, right = holes[:, 2:4].max(axis=0) + 2
        yield (slice(top, bottom), slice(left, right)), holes[:, 4]
