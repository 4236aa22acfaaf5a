"""Where platforms exceed a limit on the smooth Earth. It is a picture: no verdict rests on it.

The margin there is smooth, so the map is filled in only in the blocks that its outline may cross.
"""

from dataclasses import dataclass
from functools import cached_property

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
_SIDES = {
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
        rows, columns = (_BLOCK * count + 1 for count in self._blocks)
        excess_db = corners_db.repeat(_BLOCK, 1)[:, :columns].repeat(_BLOCK, 0)[:rows]
        is_filled = np.zeros(self._blocks, bool)
        row, column = np.nonzero(self._are_doubtful(corners_db, known, known_db))
        while len(row):
            is_filled[row, column] = True
            reached = np.zeros(np.add(self._blocks, 2), bool)
            for some in chunks(len(row), _BLOCKS_AT_ONCE):
                own = self._touching(row[some], column[some])
                over = self._fill(excess_db, *own) > 0
                # The outline is followed into any block that its corners did not give away.
                for (up, right), side in _SIDES.items():
                    is_crossed = over[side].any(axis=1) & ~over[side].all(axis=1)
                    reached[own[0] + 1 + up, own[1] + 1 + right] |= is_crossed
            row, column = np.nonzero(reached[1:-1, 1:-1] & ~is_filled)
        x_m, y_m = self._at(0, np.arange(columns)).real, self._at(np.arange(rows), 0).imag
        return area_above(x_m, y_m, excess_db, 0)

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

    def _fill(self, excess_db: Floats, row: Ints, column: Ints) -> Floats:
        """Put these blocks' values on the map, sides included, and give them block by block."""
        steps = np.arange(_BLOCK + 1)
        cells = _BLOCK * row[:, None, None] + steps[:, None], _BLOCK * column[:, None, None] + steps
        excess_db[cells] = own_db = self._excess_db(*cells)
        return own_db
