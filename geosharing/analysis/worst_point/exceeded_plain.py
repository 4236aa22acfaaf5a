"""Where platforms exceed a limit on the smooth Earth. It is a picture: no verdict rests on it.

The margin there is smooth, so the map is filled in only in the blocks that its outline may cross.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from shapely import Geometry

from geosharing.analysis.worst_point import refinement
from geosharing.analysis.worst_point.refinement import MarginAt, Points
from geosharing.arrays import Bools, Floats, Ints
from geosharing.geometry.grid import Grid
from geosharing.geometry.shapes import area_above
from geosharing.runtime.threads import chunks

_BLOCK = 8  # cells across
_BLOCKS_AT_ONCE = 4096
_FAR_DB = 3.0  # a margin farther from zero says no more than this one
_SIDES: dict[tuple[int, int], Any] = {
    (-1, 0): np.s_[:, 0],
    (1, 0): np.s_[:, -1],
    (0, -1): np.s_[..., 0],
    (0, 1): np.s_[..., -1],
}


@dataclass(frozen=True, eq=False)
class ExceededPlain:
    """A map of `grid`'s size around `centre`. Rows run north, and all is in the search's plane."""

    margin_at: MarginAt
    area: Geometry
    grid: Grid
    centre: complex

    def outline(self, known: Points, known_db: Floats) -> Geometry:
        """True within the area. `known` are points whose margins show up every beam."""
        corners_db = self._excess_db(*np.ix_(*(_BLOCK * np.arange(n + 1) for n in self._blocks)))
        crossed = list(self._crossed(self._are_doubtful(corners_db, known, known_db)))
        # Away from the outline, the rows and columns between the blocks' sides are left out.
        rows = _lines(self._blocks[0], [row for row, _, _ in crossed])
        columns = _lines(self._blocks[1], [column for _, column, _ in crossed])
        excess_db = corners_db[:, columns // _BLOCK][rows // _BLOCK]
        for row, column, own_db in crossed:
            first = np.searchsorted(rows, _BLOCK * row), np.searchsorted(columns, _BLOCK * column)
            excess_db[_cells_from(*first)] = own_db
        return area_above(self._at(0, columns).real, self._at(rows, 0).imag, excess_db, 0)

    def _crossed(self, are_doubtful: Bools) -> Iterator[tuple[Ints, Ints, Floats]]:
        """The row, column and values of each block in the area that the outline crosses.

        It is followed from the doubtful blocks into any that their corners did not give away.
        """
        is_tried, (rows, columns) = are_doubtful.copy(), np.nonzero(are_doubtful)
        while len(rows):
            reached = np.zeros(np.add(self._blocks, 2), bool)
            for some in chunks(len(rows), _BLOCKS_AT_ONCE):
                row, column = self._touching(rows[some], columns[some])
                own_db = self._excess_db(*_cells_from(_BLOCK * row, _BLOCK * column))
                for (up, right), side in _SIDES.items():
                    reached[row + 1 + up, column + 1 + right] |= _are_mixed(own_db[side], 1)
                mixed = _are_mixed(own_db, (1, 2))
                yield row[mixed], column[mixed], own_db[mixed]
            rows, columns = np.nonzero(reached[1:-1, 1:-1] & ~is_tried)
            is_tried[rows, columns] = True

    @cached_property
    def _blocks(self) -> tuple[int, int]:
        return -(-self.grid.rows // _BLOCK), -(-self.grid.columns // _BLOCK)

    @cached_property
    def _origin(self) -> complex:
        return self.centre + complex(self.grid.x_m[0], self.grid.y_m[-1])

    def _at(self, row: Ints | int, column: Ints | int) -> Points:
        return np.asarray(self._origin + self.grid.resolution_m * (column + 1j * row))

    def _excess_db(self, row: Ints, column: Ints) -> Floats:
        points = self._at(row, column)
        return -self.margin_at(points.ravel()).reshape(points.shape)

    def _are_doubtful(self, corners_db: Floats, known: Points, known_db: Floats) -> Bools:
        """The blocks whose values come nearer to the limit than they differ among themselves."""
        four = [corners_db[:-1, :-1], corners_db[:-1, 1:], corners_db[1:, :-1], corners_db[1:, 1:]]
        low_db, high_db = np.min(four, axis=0), np.max(four, axis=0)
        place = (known - self._origin) / (_BLOCK * self.grid.resolution_m)
        rows, columns = self._blocks
        on_map = (
            (place.real >= 0) & (place.real < columns) & (place.imag >= 0) & (place.imag < rows)
        )
        block = place.imag[on_map].astype(int) * columns + place.real[on_map].astype(int)
        np.minimum.at(low_db.ravel(), block, -known_db[on_map])
        np.maximum.at(high_db.ravel(), block, -known_db[on_map])
        low_db, high_db = np.clip([low_db, high_db], -_FAR_DB, _FAR_DB)
        return (2 * low_db <= high_db) & (2 * high_db >= low_db)

    def _touching(self, row: Ints, column: Ints) -> tuple[Ints, Ints]:
        """Those of some blocks that have a part of the area."""
        low, high = (self._at(_BLOCK * (row + k), _BLOCK * (column + k)) for k in (0, 1))
        touches = refinement.inside(self.area, low)
        low, high = low[~touches], high[~touches]
        boxes = shapely.box(low.real, low.imag, high.real, high.imag)
        touches[~touches] = shapely.intersects(self.area, boxes)
        return row[touches], column[touches]


def _cells_from(row: Ints, column: Ints) -> tuple[Ints, Ints]:
    """Those of the blocks that start here, sides included: (blocks, rows, columns)."""
    steps = np.arange(_BLOCK + 1)
    return row[:, None, None] + steps[:, None], column[:, None, None] + steps


def _are_mixed(excess_db: Floats, axis: int | tuple[int, int]) -> Bools:
    return np.asarray((excess_db > 0).any(axis) & ~(excess_db > 0).all(axis))


def _lines(blocks: int, crossed: list[Ints]) -> Ints:
    """The rows, or columns, of the blocks' sides and of all the cells of those that are crossed."""
    is_kept = np.zeros((blocks + 1, _BLOCK), bool)
    is_kept[:, 0] = True
    for own in crossed:
        is_kept[own] = True
    return np.flatnonzero(is_kept)
