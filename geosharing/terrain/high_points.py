"""The highest and the lowest ground around places, and the terrain's nodes there."""

import math

import numpy as np

from geosharing.arrays import Floats, Ints, Values
from geosharing.geometry.earth import METRES_PER_DEGREE
from geosharing.runtime.inner_kernels import inner_kernel
from geosharing.terrain.heights import Lattice, node_of

_LEAST_METRES_PER_DEGREE = 0.99 * METRES_PER_DEGREE  # a meridian's, at the equator


def top_and_floor_m(heights: Lattice, lon_deg: Floats, lat_deg: Floats, radius_m: Values) -> Floats:
    """Two rows: no ground within the radius of each place is higher, or lower."""
    return _extremes(heights.values, _windows(heights, lon_deg, lat_deg, radius_m))[:2]


def summits_around(
    heights: Lattice, lon_deg: Floats, lat_deg: Floats, half_side_m: Values
) -> tuple[Floats, Floats]:
    """The longitude and latitude of the highest node of the square around each place, once each."""
    windows = _windows(heights, lon_deg, lat_deg, half_side_m)
    windows[:, 2:] = np.maximum(windows[:, 2:] - 0.5, 0)  # neighbouring squares share few nodes
    row, column = _extremes(heights.values, windows)[2:]
    nodes = np.unique(row + 1j * column)
    return heights.lonlat_deg(nodes.real, nodes.imag)


def nodes_around(
    heights: Lattice, lon_deg: Floats, lat_deg: Floats, radius_m: Values
) -> tuple[Floats, Floats]:
    """The longitude and latitude of every node within the radius of some place, once each."""
    rows, columns = heights.values.shape
    windows = _windows(heights, lon_deg, lat_deg, radius_m)
    most = np.minimum(2 * windows[:, 2:] + 2, (rows, columns)).astype(np.int64).prod(axis=1).sum()
    numbers = np.empty(most, np.int64)
    count = _list_nodes(rows, columns, windows, numbers)
    return heights.lonlat_deg(*np.divmod(np.unique(numbers[:count]), columns))


def _windows(heights: Lattice, lon_deg: Floats, lat_deg: Floats, radius_m: Values) -> Floats:
    """For each place its row and column, and how many rows and columns the radius spans."""
    radius_deg = np.broadcast_to(radius_m / _LEAST_METRES_PER_DEGREE, lat_deg.shape)
    across_deg = radius_deg / np.cos(np.radians(np.minimum(abs(lat_deg) + radius_deg, 89.9)))
    spans = radius_deg / heights.lat_step_deg, across_deg / heights.lon_step_deg
    places = np.empty((len(lon_deg), 2))
    _locate(heights, np.array(lon_deg), np.array(lat_deg), places)
    return np.column_stack([places, *spans])


@inner_kernel
def _locate(heights: Lattice, lon_deg: Floats, lat_deg: Floats, places: Floats) -> None:
    for k in range(len(places)):
        places[k, 0], places[k, 1] = node_of(heights, lon_deg[k], lat_deg[k])


def _extremes(values: Floats, windows: Floats) -> Floats:
    """Four rows: each window's top and floor, and the row and column of its top."""
    found = np.empty((4, len(windows)))
    _find_extremes(values, windows, found)
    return found


@inner_kernel
def _find_extremes(values: Floats, windows: Floats, found: Floats) -> None:
    rows, columns = values.shape
    for k in range(len(windows)):
        row, column, down, across = windows[k, 0], windows[k, 1], windows[k, 2], windows[k, 3]
        north, south = math.floor(row - down), math.ceil(row + down)
        west, east = math.floor(column - across), math.ceil(column + across)
        top_m, floor_m = -np.inf, np.inf
        if north < 0 or west < 0 or south >= rows or east >= columns:  # sea level, outside
            top_m = floor_m = 0.0
        found[2, k], found[3, k] = row, column
        for i in range(max(north, 0), min(south + 1, rows)):
            for j in range(max(west, 0), min(east + 1, columns)):
                floor_m = min(floor_m, values[i, j])
                if values[i, j] > top_m:
                    top_m, found[2, k], found[3, k] = values[i, j], i, j
        found[0, k], found[1, k] = top_m, floor_m


@inner_kernel
def _list_nodes(rows: int, columns: int, windows: Floats, numbers: Ints) -> int:
    count = 0
    for k in range(len(windows)):
        row, column, down, across = windows[k, 0], windows[k, 1], windows[k, 2], windows[k, 3]
        for i in range(max(math.ceil(row - down), 0), min(math.floor(row + down) + 1, rows)):
            half = across * math.sqrt(max(1 - ((i - row) / down) ** 2, 0.0))
            first, last = math.ceil(column - half), math.floor(column + half)
            for j in range(max(first, 0), min(last + 1, columns)):
                numbers[count] = i * columns + j
                count += 1
    return count
