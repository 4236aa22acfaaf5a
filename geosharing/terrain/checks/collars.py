"""Pixels that a program filled with 0 where it had no heights, as round a clipped raster."""

from collections.abc import Callable

import numpy as np
import scipy  # its `ndimage` is slow to import, and loads when first used

from geosharing.arrays import Bools, Floats, Ints
from geosharing.terrain import sea

# Land at 0 m and water meet the ground beside them gently, or at the foot of a slope that goes on
# rising. A fill meets it at a sheer step. Forest on the bank of an estuary makes a low step too.
SHEER_STEP_M, LOW_STEP_M = 50.0, 10.0
_TIMES_NEXT_STEP = 3.0
_TIMES_IF_BLURRED = 10.0  # resampling spreads the step over two pixels
_BEYOND_SEA_CLIFFS_M = 5000.0  # the bundled coastline cuts across coves
COARSEST_PIXEL_M = 2000.0  # in coarser rasters every shore is a step
GROUND_PIXELS = 8  # what is narrower is a dyke or a wall, and not the edge of the data


def find_fill(
    heights_m: Floats,
    fill_m: float,
    lonlat_deg: Callable[[Ints, Ints], tuple[Floats, Floats]],
    least_step_m: float = SHEER_STEP_M,
) -> Bools | None:
    """The inland pixels of each patch at `fill_m` whose inland edge is mostly a sheer step.

    `lonlat_deg` takes rows and columns. None if there are no such pixels.
    """
    level = heights_m == fill_m
    if not level.any():
        return None
    rows, columns, sheer = _edge(heights_m, level, least_step_m)
    if not sheer.any():
        return None
    inland = sea.is_inland(*lonlat_deg(rows, columns), _BEYOND_SEA_CLIFFS_M)
    if not (sheer & inland).any():
        return None
    labels, count = scipy.ndimage.label(level)
    votes = np.bincount(labels[rows, columns][inland], np.where(sheer, 1, -1)[inland], count + 1)
    fill: Bools = (votes > 0)[labels]
    fill[fill] = sea.is_inland(*lonlat_deg(*np.nonzero(fill)))
    return fill if fill.any() else None


def _edge(heights_m: Floats, level: Bools, least_step_m: float) -> tuple[Ints, Ints, Bools]:
    """The rows and columns of the level pixels beside other ground, and whether it is sheer."""
    last_row, last_column = np.subtract(level.shape, 1)
    found = []
    for down, across in ((1, 0), (0, 1)):
        changes = np.diff(level, axis=across)
        rows, columns = np.divmod(np.flatnonzero(changes), max(changes.shape[1], 1))
        is_first = level[rows, columns]
        rows, columns = rows + down * ~is_first, columns + across * ~is_first
        outward = np.where(is_first, 1, -1) * np.array([[1], [2], [3], [GROUND_PIXELS]])
        beside_m, next_m, third_m, farther_m = heights_m[
            np.clip(rows + down * outward, 0, last_row),
            np.clip(columns + across * outward, 0, last_column),
        ]
        sharp = beside_m > np.maximum(least_step_m, _TIMES_NEXT_STEP * abs(next_m - beside_m))
        blurred = next_m > np.maximum(least_step_m, _TIMES_IF_BLURRED * abs(third_m - next_m))
        sheer = (sharp | blurred) & (farther_m != heights_m[rows, columns])
        known = ~np.isnan(beside_m)
        found.append((rows[known], columns[known], sheer[known]))
    rows, columns, sheer = map(np.concatenate, zip(*found, strict=True))
    return rows, columns, sheer
