"""A layer's R-tree, written node by node: SQLite takes ten times as long to grow it row by row.

The nodes have the layout that SQLite's R*Tree module keeps in its three tables.
"""

import math
import sqlite3
import struct
from typing import Any

import numpy as np
from numpy.typing import NDArray

from geosharing.arrays import Floats, Ints
from geosharing.io.output.sql import insert, quoted

_CELL = np.dtype([("id", ">i8"), ("box", ">f4", 4)])  # west, east, south, north
_HEADER = struct.Struct(">HH")  # the tree's depth, in the root only; the number of cells
_ROOT = 1


def build(database: sqlite3.Connection, table: str, fids: Ints, boxes: Floats) -> list[Any]:
    """Fill an empty index from `shapely.bounds`, and give the bounds of them all."""
    index = f"rtree_{table}_geom"
    [size] = database.execute(f"SELECT length(data) FROM {quoted(index + '_node')}").fetchone()
    database.execute(f"DELETE FROM {quoted(index + '_node')}")
    most, (west, south, east, north) = (size - _HEADER.size) // _CELL.itemsize, boxes.T
    ids, lows, highs = fids, _rounded([west, south], -np.inf), _rounded([east, north], np.inf)
    depth, first = 0, _ROOT + 1
    while True:
        order, starts = _tiled(lows, most), np.arange(0, len(ids), most)
        nodes = first + np.arange(len(starts)) if len(starts) > 1 else np.array([_ROOT])
        holder = np.empty_like(ids)
        holder[order] = nodes.repeat(most)[: len(ids)]
        insert(database, f"{index}_parent" if depth else f"{index}_rowid", [ids, holder])
        lows, highs, cells = lows[:, order], highs[:, order], np.empty(len(ids), _CELL)
        cells["id"] = ids[order]
        cells["box"] = np.column_stack([lows[0], highs[0], lows[1], highs[1]])
        own_depth = depth if len(nodes) == 1 else 0
        data = [_node(cells[start : start + most], own_depth, size) for start in starts.tolist()]
        insert(database, f"{index}_node", [nodes, np.array(data, object)])
        if len(nodes) == 1:
            return [west.min(), south.min(), east.max(), north.max()]
        lows, highs = np.minimum.reduceat(lows, starts, 1), np.maximum.reduceat(highs, starts, 1)
        ids, depth, first = nodes, depth + 1, first + len(nodes)


def _rounded(values: list[Floats], towards: float) -> Floats:
    """In single precision, and never inwards."""
    return np.nextafter(np.array(values, np.float32), np.float32(towards))


def _tiled(corners: Floats, most: int) -> Ints:
    """An order in which each run of `most` lies close together: by strips, from south to north."""
    count = corners.shape[1]
    order, strip = np.argsort(corners[0]), most * math.ceil(math.sqrt(count / most))
    for start in range(0, count, strip):
        own = order[start : start + strip]
        own[:] = own[np.argsort(corners[1, own])]
    return order


def _node(cells: NDArray[np.void], depth: int, size: int) -> bytes:
    return (_HEADER.pack(depth, len(cells)) + cells.tobytes()).ljust(size, b"\0")
