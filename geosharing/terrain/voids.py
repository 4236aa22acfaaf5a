"""Holes in elevation data."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import scipy  # its `ndimage` is slow to import, and loads when first used
from rasterio.fill import fillnodata

from geosharing.arrays import Bools
from geosharing.terrain.heights import Lattice

# Where a void holds a square this wide it could hide a mountain, so it is not filled.
LARGE_VOID_M = 4000.0
_GROUP_NODES = 128

_Holes = tuple[tuple[slice, slice], Bools]  # a box, and the nodes in it that are to be filled


def fill_small_voids(lattice: Lattice) -> Bools:
    """Interpolate small voids from their rims, in place, and tell which nodes were filled."""
    heights = lattice.values
    void = np.isnan(heights)
    if not void.any():
        return void
    square = [max(2, count) | 1 for count in lattice.nodes_across(LARGE_VOID_M)]
    if void.sum() < min(square):
        small, holes = void, _few_holes(void)
    else:
        # What lies beyond the lattice is unknown too, hence "nearest".
        centres = scipy.ndimage.minimum_filter(void, square, mode="nearest")
        small = void & ~scipy.ndimage.maximum_filter(centres, square) if centres.any() else void
        holes = _holes(small)
    for box, hole in holes:
        # Unsmoothed, a wide fill has creases, which would diffract like real ridges.
        filled = fillnodata(heights[box].copy(), ~void[box], max(square), min(square) // 4)
        heights[box][hole] = filled[hole]
    return small


def _few_holes(void: Bools) -> Iterator[_Holes]:
    """As `_holes`, without SciPy, which takes longer to import than the terrain does to read."""
    nodes = np.column_stack(np.divmod(np.flatnonzero(void), void.shape[1]))
    reach = len(nodes) + 2  # no hole is wider
    while len(nodes):
        near = abs(nodes - nodes[0]).max(axis=1) < _GROUP_NODES
        top, left = np.maximum(nodes[near].min(axis=0) - reach, 0)
        bottom, right = nodes[near].max(axis=0) + reach
        box = slice(top, bottom), slice(left, right)
        hole = np.zeros_like(void[box])
        hole[*(nodes[near] - (top, left)).T] = True
        yield box, hole
        nodes = nodes[~near]


def _holes(small: Bools) -> Iterator[_Holes]:
    """Boxes that hold whole holes with their rims, several each, since a call to fill is dear."""
    labels, _ = scipy.ndimage.label(small)
    groups = defaultdict(list)
    for label, (rows, columns) in enumerate(scipy.ndimage.find_objects(labels), 1):
        group = rows.start // _GROUP_NODES, columns.start // _GROUP_NODES
        groups[group].append((rows.start, columns.start, rows.stop, columns.stop, label))
    for holes in map(np.array, groups.values()):
        top, left = np.maximum(holes[:, :2].min(axis=0) - 2, 0)
        bottom, right = holes[:, 2:4].max(axis=0) + 2
        box = slice(top, bottom), slice(left, right)
        hole = small[box].copy()
        hole[hole] = np.isin(labels[box][hole], holes[:, 4])
        yield box, hole
