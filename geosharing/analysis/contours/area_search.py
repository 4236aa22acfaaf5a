"""Finds all the ground of a map on which a criterion is exceeded.

Shadows make the excess jump, and a lone summit may be the only place in view, so no coarse
sampling is safe. The search goes in three stages:

1. Blocks of ground, large and then smaller, are ruled out by a bound on their excess.
2. Every cell that is left is tried, at the terrain's own spacing.
3. Cells that come near the criterion, or lie at the edge of the excess, are tried in quarters.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
from shapely import Geometry

from geosharing.analysis.contours.cell_masks import FoundCells, touching
from geosharing.analysis.contours.patches import HALF_DIAGONAL, Ahead, Patches, Squares
from geosharing.arrays import Bools, Floats, Ints
from geosharing.geometry.grid import Grid
from geosharing.geometry.plane import Plane
from geosharing.messages.message import phrase
from geosharing.runtime import journal, keeping
from geosharing.runtime.threads import chunks, in_threads
from geosharing.terrain.relief import worn_down
from geosharing.terrain.shadow import Ground

_MOST_CELLS, _FEWEST_ACROSS = 9_000_000, 200
_BLOCK_CELLS = (64, 16, 4)  # along a side
_FEWEST_BLOCKS_ACROSS = 25
_MOST_PATCHES, _MOST_PATHS = 400_000, 10_000_000  # at once
_CELLS_PER_SECTOR, _FINEST_SECTORS = 200_000, 6000
# Lower ground does not always mean less loss: a ridge can carry a wave over the Earth's bulge.
_OBSTACLE_GAIN_DB = 10.0
_NEAR_DB = 3.0  # on terrain, a cell this near the criterion is tried in quarters
_SPILLS_DB = 1.0  # a quarter this far over takes in its neighbours, in which its edge may lie
_FAR_DB = 100.0  # stands for the excess where nothing arrives, and bounds all others


def search_grid(plane: Plane, area: Geometry, detail_m: float) -> Grid:
    """Over a shape in the plane, with cells as fine as `detail_m` if the memory allows."""
    half_width_m, half_height_m = abs(np.reshape(area.bounds, (2, 2))).max(axis=0).tolist()
    cell_m = min(2 * max(half_width_m, half_height_m) / _FEWEST_ACROSS, detail_m)
    cell_m = max(cell_m, math.sqrt(4 * half_width_m * half_height_m / _MOST_CELLS))
    return Grid.covering(plane, half_width_m, half_height_m, cell_m)


def quarters_of(grid: Grid) -> Grid:
    """The grid on which a search gives its answer."""
    return Grid(grid.plane, grid.resolution_m / 2, 2 * grid.rows, 2 * grid.columns)


@dataclass(frozen=True, eq=False)
class AreaSearch:
    """For an antenna that is put everywhere on `grid`, `height_m` above the ground."""

    excess_db: Callable[[Patches], Floats]  # at the worst place of each
    grid: Grid
    ground: Ground
    height_m: float
    levels_db: Sequence[float] = (0.0,)  # of the excess, ascending
    source_count: int = 1
    centred: bool = False  # all paths run from the middle of the grid

    def within(self, area: Geometry | None = None) -> FoundCells:
        """On the ground of `area`, a shape in the plane, or on the whole map."""
        wanted = np.ones(self.grid.shape, bool) if area is None else touching(self.grid, area)
        for size in _BLOCK_CELLS:
            if max(self.grid.shape) >= size * _FEWEST_BLOCKS_ACROSS:
                wanted &= self._not_ruled_out(wanted, size)
        return self.in_cells(wanted)

    def in_cells(self, wanted: Bools) -> FoundCells:
        """The last two stages."""
        excess_db = np.full(self.grid.shape, np.nan, np.float32)
        excess_db[wanted] = self._tried_db(self.grid, wanted)
        return self.from_cells(excess_db)

    def from_cells(self, excess_db: Floats) -> FoundCells:
        """The last stage, given the excess of each cell; NaN where there can be none."""
        quarters, ahead_db = quarters_of(self.grid), keeping.ahead_db()
        surely, doubtful = self._settled(excess_db)
        ahead = (lambda: _quartered(self._settled(excess_db, ahead_db)[1])) if ahead_db else None
        tried_db = self._tried_db(quarters, doubtful := _quartered(doubtful), ahead=ahead)
        spilling = np.zeros(quarters.shape, surely.dtype)
        spilling[doubtful] = self._levels_below(tried_db - _SPILLS_DB)
        spilling, levels = _highest_around(spilling), _quartered(surely)
        levels[doubtful] = self._levels_below(tried_db)
        return FoundCells(quarters, np.maximum(levels, spilling, out=levels))

    def _settled(self, excess_db: Floats, either_way_db: float = 0.0) -> tuple[Ints, Bools]:
        """How many levels each cell is surely over, and whether it may be over more."""
        wanted = ~np.isnan(excess_db)
        excess_db = np.clip(excess_db, -_FAR_DB, _FAR_DB + self.levels_db[-1])
        highest_db = _highest_around(np.where(wanted, excess_db, -_FAR_DB))
        lowest_db = -_highest_around(-np.where(wanted, excess_db, highest_db))
        # Between the cells the excess may peak, by less than it varies among them.
        peak_db = highest_db + (highest_db - lowest_db) / 2 + _NEAR_DB * bool(self.ground.heights)
        surely = self._levels_below(lowest_db - either_way_db) * wanted
        return surely, wanted & (self._levels_below(peak_db + either_way_db) > surely)

    def _levels_below(self, excess_db: Floats) -> Ints:
        count = np.zeros(excess_db.shape, np.min_scalar_type(len(self.levels_db)))
        for level_db in self.levels_db:
            count += excess_db > level_db
        return count

    def _not_ruled_out(self, wanted: Bools, size: int) -> Bools:
        """The cells of the blocks, of `size` cells a side, in which there could be an excess."""
        (rows, columns), cell_m = self.grid.shape, self.grid.resolution_m
        blocks = Grid(self.grid.plane, size * cell_m, rows // size + 1, columns // size + 1)
        row = ((blocks.y_m[0] - self.grid.y_m) / blocks.resolution_m + 0.5).astype(int)
        column = ((self.grid.x_m - blocks.x_m[0]) / blocks.resolution_m + 0.5).astype(int)
        left = np.zeros(blocks.shape, bool)
        some = np.nonzero(wanted)
        left[row[some[0]], column[some[1]]] = True
        bound_db = self._tried_db(blocks, left, bounding=True)
        left[left] = bound_db + _OBSTACLE_GAIN_DB > self.levels_db[0]
        return left[np.ix_(row, column)]

    def _tried_db(
        self,
        grid: Grid,
        chosen: Bools,
        bounding: bool = False,
        ahead: Callable[[], Bools] | None = None,
    ) -> Floats:
        """The excess of the chosen cells, row by row."""
        cells = np.flatnonzero(chosen).astype(np.int32)
        excess_db, heights, worn = np.empty(len(cells), np.float32), self.ground.heights, None
        if heights and len(cells) and (bounding or grid.resolution_m > 2 * heights.spacing_m):
            lowered = keeping.shared(worn_down, heights, HALF_DIAGONAL * grid.resolution_m)
            step_m = max(lowered.spacing_m / 2, self.ground.step_m or 0)
            worn = Ground(lowered, self.ground.refraction, step_m)

        squares, label = Squares(grid, heights, self.height_m), phrase("Searching the ground")

        def try_on(own: Ints, squares: Squares, others: Ahead | None = None) -> None:
            patches = Patches.on_cells(squares, cells[own], others, worn, bounding)
            excess_db[own] = self.excess_db(patches)

        # Sector by sector, so that the terrain under a ray from the middle is read once.
        if not self.centred:
            at_once = min(_MOST_PATCHES, math.ceil(_MOST_PATHS / self.source_count))
            batches = _in_turn(grid, cells, at_once)
            for own in journal.track(batches, label) if len(batches) > 1 else batches:
                try_on(own, squares)
            return excess_db

        # These sectors are the same at any power, so a workspace can keep each by itself.
        count = math.ceil(chosen.size / _CELLS_PER_SECTOR)
        sectors = _by_sector(grid, cells, count)

        @cache
        def ahead_by_sector() -> list[Ints]:
            others = np.flatnonzero(ahead()).astype(np.int32) if ahead else cells[:0]
            return [others[own] for own in _by_sector(grid, others, count)]

        def try_sector(n: int) -> None:
            others = (lambda: ahead_by_sector()[n]) if ahead else None
            try_on(sectors[n], replace(squares, sector=n), others)

        busy = [n for n in range(count) if len(sectors[n])]
        list(in_threads(try_sector, busy, label if len(busy) > 1 else None))
        return excess_db


def _in_turn(grid: Grid, cells: Ints, at_once: int) -> list[Ints]:
    """The cells' places in their list, so many at once, round the middle."""
    order = np.arange(len(cells))
    if len(cells) > at_once:
        order = np.argsort(_sector_of(grid, cells, _FINEST_SECTORS), kind="stable")
    return [np.sort(order[part]) for part in chunks(len(cells), at_once)]


def _by_sector(grid: Grid, cells: Ints, count: int) -> list[Ints]:
    """The cells' places in their list, for each of `count` equal sectors."""
    sector = _sector_of(grid, cells, count)
    ends = np.bincount(sector, minlength=count).cumsum()
    return np.split(np.argsort(sector, kind="stable"), ends[:-1])


def _sector_of(grid: Grid, cells: Ints, count: int) -> Ints:
    row, column = np.divmod(cells, grid.columns)
    turn = np.arctan2(grid.x_m.astype(np.float32)[column], grid.y_m.astype(np.float32)[row])
    return np.minimum((turn / (2 * math.pi) + 0.5) * count, count - 1).astype(np.int16)


def _highest_around(values: np.ndarray) -> np.ndarray:
    """Of each cell and its eight neighbours."""
    values = np.pad(values, 1, "edge")
    values = np.maximum(down := np.maximum(values[:-2], values[2:]), values[1:-1], out=down)
    return np.maximum(
        across := np.maximum(values[:, :-2], values[:, 2:]), values[:, 1:-1], out=across
    )


def _quartered(values: np.ndarray) -> np.ndarray:
    return values.repeat(2, axis=0).repeat(2, axis=1)
