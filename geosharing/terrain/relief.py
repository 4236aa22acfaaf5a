"""Bounds on the ground around places: how low, how high and how steep it can be."""

import math
from itertools import product
from typing import NamedTuple

import numpy as np

from geosharing.arrays import Floats
from geosharing.geometry.earth import METRES_PER_DEGREE
from geosharing.geometry.plane import polar_to_xy
from geosharing.runtime.inner_kernels import inner_kernel
from geosharing.terrain.heights import Lattice, bilinear, node_of

_HORIZON_NODES = np.array([0, 0.5, 1, 1.5, 2, 3, 5])  # from the antenna itself outwards


class Relief(NamedTuple):
    floor_m: Floats
    top_m: Floats
    steepest_deg: Floats


def relief_within(heights: Lattice, lon_deg: Floats, lat_deg: Floats, reach_m: float) -> Relief:
    """Of the square that reaches this far north, south, east and west of each place."""
    found = np.empty((3, len(lon_deg)))
    _extremes(heights, lon_deg, lat_deg, float(reach_m), found)
    floor_m, top_m, slope = found
    return Relief(floor_m, top_m, np.degrees(np.arctan(slope)))


@inner_kernel
def _extremes(
    heights: Lattice, lon_deg: Floats, lat_deg: Floats, reach_m: float, found: Floats
) -> None:
    """Bilinear ground has its extremes where rows, columns and the square's sides cross."""
    row_m = heights.lat_step_deg * METRES_PER_DEGREE
    for k in range(len(lon_deg)):
        shrink = max(math.cos(math.radians(lat_deg[k])), 0.01)
        column_m = heights.lon_step_deg * METRES_PER_DEGREE * shrink
        row, column = node_of(heights, lon_deg[k], lat_deg[k])
        north, south = row - reach_m / row_m, row + reach_m / row_m
        west, east = column - reach_m / column_m, column + reach_m / column_m
        floor_m, top_m, slope2 = np.inf, -np.inf, 0.0
        for i in range(math.floor(north), math.ceil(south) + 1):
            for j in range(math.floor(west), math.ceil(east) + 1):
                height_m = bilinear(
                    heights.values, min(max(i, north), south), min(max(j, west), east)
                )
                floor_m, top_m = min(floor_m, height_m), max(top_m, height_m)
                if 0 <= i < heights.values.shape[0] - 1 and 0 <= j < heights.values.shape[1] - 1:
                    down = (heights.values[i + 1, j] - heights.values[i, j]) / row_m
                    across = (heights.values[i, j + 1] - heights.values[i, j]) / column_m
                    slope2 = max(slope2, down * down + across * across)
        found[0, k], found[1, k], found[2, k] = floor_m, top_m, math.sqrt(slope2)


def near_horizon_deg(
    heights: Lattice, places_deg: Floats, reach_m: float, height_m: float, azimuth_deg: Floats
) -> Floats:
    """The highest that the nearby ground rises on each azimuth, seen from around each place.

    Antennas of `height_m` are tried all over the square of `relief_within`.
    """
    lon_deg, lat_deg = places_deg
    metres_per_lon_deg = METRES_PER_DEGREE * np.maximum(np.cos(np.radians(lat_deg)), 0.01)
    out_m = heights.spacing_m * _HORIZON_NODES[:, None]
    ahead_m = polar_to_xy(azimuth_deg, out_m)
    slope = np.full(len(lon_deg), -np.inf)
    for east_m, north_m in product((-reach_m, 0, reach_m), repeat=2):
        ground_m = heights.at(
            lon_deg + (east_m + ahead_m[0]) / metres_per_lon_deg,
            lat_deg + (north_m + ahead_m[1]) / METRES_PER_DEGREE,
        )
        slope = np.maximum(slope, ((ground_m[1:] - ground_m[0] - height_m) / out_m[1:]).max(axis=0))
    return np.degrees(np.arctan(slope))


def worn_down(heights: Lattice, reach_m: float) -> Lattice:
    """A coarser lattice that is nowhere higher than any ground within `reach_m`.

    A path over it meets no obstacle that some path this near could avoid.
    """
    from scipy.ndimage import minimum_filter  # slow to import

    values, pools, sizes = heights.values, [], []
    for axis, nodes in enumerate(heights.nodes_across(reach_m)):
        pools.append(pool := max(nodes // 3, 1))
        values = np.minimum.reduceat(values, np.arange(0, values.shape[axis], pool), axis)
        sizes.append(2 * math.ceil(nodes / pool) + 3)  # a place leans on the nodes around it
    # The extra node all round keeps the edges of the terrain within the lattice.
    values = np.pad(minimum_filter(values, sizes, mode="nearest"), 1, "edge")
    west_deg, north_deg = heights.lonlat_deg(*(-(pool + 1) / 2 for pool in pools))
    steps_deg = pools[1] * heights.lon_step_deg, pools[0] * heights.lat_step_deg
    return Lattice(np.ascontiguousarray(values), float(west_deg), float(north_deg), *steps_deg)
