"""The lowest and the highest value in any box of a lattice, in a few steps however large it is."""

import math
import threading
import weakref
from typing import NamedTuple

import numpy as np

from geosharing.arrays import Floats, Ints
from geosharing.runtime.inner_kernels import at, inner_kernel, inner_vector_kernel
from geosharing.terrain.heights import Lattice, bilinear

_FIRST_LEVEL = 2  # a level's cells are 2 to that power nodes across; finer ones cost much memory
_MOST_NODES, _MOST_CELLS, _MOST_BETWEEN_NODES = 100, 30, 3


class Pyramid(NamedTuple):
    values: Floats
    cells: Floats  # the floor and the top of each, level by level and row by row
    starts: Ints  # of each level


class Box(NamedTuple):
    """In fractional rows and columns."""

    north: float
    south: float
    west: float
    east: float


_levels: dict[int, tuple[Floats, Ints]] = {}
_building = threading.Lock()


def pyramid_of(lattice: Lattice) -> Pyramid:
    """It is built once, and lasts as long as the lattice's values do."""
    values = lattice.values
    with _building:
        if id(values) not in _levels:
            _levels[id(values)] = _built(values)
            weakref.finalize(values, _levels.pop, id(values))
        return Pyramid(values, *_levels[id(values)])


def _built(values: Floats) -> tuple[Floats, Ints]:
    levels: list[Floats] = []
    (floors, tops), side = (values, values), 2**_FIRST_LEVEL
    while not levels or floors.size > 1:
        shape = -(-floors.shape[0] // side), -(-floors.shape[1] // side)
        coarser = np.empty((2, *shape), np.float32)
        _coarsen(floors, tops, side, np.empty((2, floors.shape[1]), np.float32), coarser)
        (floors, tops), side = coarser, 2
        levels.append(coarser.reshape(2, -1).T)
    starts = np.cumsum([0] * (_FIRST_LEVEL + 1) + [len(each) for each in levels[:-1]])
    return np.ascontiguousarray(np.concatenate(levels)), starts


@inner_vector_kernel
def _coarsen(floors: Floats, tops: Floats, side: int, strip: Floats, coarser: Floats) -> None:
    (rows, columns), low, high = floors.shape, strip[0], strip[1]
    for row in range(coarser.shape[1]):
        for j in range(columns):
            low[j], high[j] = floors[row * side, j], tops[row * side, j]
        for i in range(row * side + 1, min(row * side + side, rows)):
            for j in range(columns):
                low[j], high[j] = min(low[j], floors[i, j]), max(high[j], tops[i, j])
        for column in range(coarser.shape[2]):
            floor, top = low[column * side], high[column * side]
            for j in range(column * side + 1, min(column * side + side, columns)):
                floor, top = min(floor, at(low, j)), max(top, at(high, j))
            coarser[0, row, column], coarser[1, row, column] = floor, top


@inner_kernel
def node_extremes(pyramid: Pyramid, box: Box) -> tuple[float, float]:
    """No node in or next to the box is lower, or higher. Outside the lattice all is 0."""
    values, cells, starts = pyramid
    rows, columns = values.shape
    floor, top = math.inf, -math.inf
    if box.north < 0 or box.west < 0 or box.south > rows - 1 or box.east > columns - 1:
        floor = top = 0.0
    north, south = max(math.floor(box.north), 0), min(math.ceil(box.south), rows - 1)
    west, east = max(math.floor(box.west), 0), min(math.ceil(box.east), columns - 1)
    if north > south or west > east:
        return floor, top
    if (south - north + 1) * (east - west + 1) <= _MOST_NODES:
        for i in range(north, south + 1):
            for j in range(west, east + 1):
                value = values[np.uint64(i), np.uint64(j)]
                floor, top = min(floor, value), max(top, value)
        return floor, top
    k = _FIRST_LEVEL
    while ((south >> k) - (north >> k) + 1) * ((east >> k) - (west >> k) + 1) > _MOST_CELLS:
        k += 1
    for i in range(north >> k, (south >> k) + 1):
        first = starts[k] + i * (((columns - 1) >> k) + 1)
        for j in range(first + (west >> k), first + (east >> k) + 1):
            floor, top = min(floor, cells[j, 0]), max(top, cells[j, 1])
    return floor, top


@inner_kernel
def ground_extremes(pyramid: Pyramid, box: Box) -> tuple[float, float]:
    """No bilinear value in the box is lower, or higher."""
    if box.south - box.north + box.east - box.west > _MOST_BETWEEN_NODES:
        return node_extremes(pyramid, box)
    # They lie at its corners, at nodes, or where its edges cross the lines between nodes.
    floor, top = math.inf, -math.inf
    for i in range(math.floor(box.north), math.ceil(box.south) + 1):
        row = min(max(i, box.north), box.south)
        for j in range(math.floor(box.west), math.ceil(box.east) + 1):
            value = bilinear(pyramid.values, row, min(max(j, box.west), box.east))
            floor, top = min(floor, value), max(top, value)
    return floor, top
