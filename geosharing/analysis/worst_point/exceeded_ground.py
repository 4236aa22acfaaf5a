"""The map of where ground transmitters exceed a limit. It is a picture: no verdict rests on it."""

from dataclasses import dataclass

import numpy as np
from shapely import Geometry

from geosharing.analysis.worst_point import refinement
from geosharing.analysis.worst_point.excess_map import (
    CELLS_ACROSS,
    MARKED_FROM_DB,
    ExcessMap,
    grid_over,
)
from geosharing.analysis.worst_point.patch_bound import PatchBound, PatchGround
from geosharing.analysis.worst_point.patches import Squares
from geosharing.analysis.worst_point.refinement import Points
from geosharing.analysis.worst_point.sketch import Targets, over_limit
from geosharing.analysis.worst_point.sum_bound import NEGLIGIBLE_SHARE, SumBound
from geosharing.arrays import Bools, Floats, Ints, to_db
from geosharing.geometry import earth
from geosharing.geometry.grid import Grid
from geosharing.geometry.plane import Plane
from geosharing.terrain.high_points import nodes_around, summits_around

_SUSPECTS_ACROSS, _FEWEST_CELLS_ACROSS = 30, 100
_BLOCK = 3  # cells across
_MOST_NODES = 30_000
_SURELY_USED = 100.0  # times the limit: more sources could not move an outline
_LARGEST_FROM_ABOVE_M = 2500.0  # the radius of a square for which one raised antenna stands


@dataclass(frozen=True, eq=False)
class ExceededGround:
    """Bounds frame the map. Each block of its cells is tried from above, and then cell by cell."""

    bound: SumBound
    plane: Plane
    area: Geometry

    def mapped(self, worst: complex, resolution_m: float | None) -> ExcessMap:
        """The map takes in the worst point, whatever else it finds."""
        suspects, strengths = self._suspects()
        # Every mast costs a sweep, so the map of a large sum is coarser.
        across = CELLS_ACROSS * min((2 / len(self.bound.masts)) ** 0.5, 1)
        grid = grid_over(
            self.plane,
            (np.append(suspects.centres, worst), suspects.radius_m.max(initial=100)),
            resolution_m,
            max(across, _FEWEST_CELLS_ACROSS),
        )
        sources = self.bound.strongest(strengths, leaving=NEGLIGIBLE_SHARE)
        middles = (np.arange(1, count + 1, _BLOCK).clip(0, count - 1) for count in grid.shape)
        row, column = np.meshgrid(*middles, indexing="ij")
        blocks = _places(grid, row.ravel(), column.ravel())
        radius_m, block_db = _BLOCK * grid.resolution_m / 2**0.5, np.full(row.size, -np.inf)
        near = self._near(suspects, refinement.points_at(self.plane, *blocks), radius_m)
        block_db[near] = np.inf
        if near.any() and radius_m < suspects.radius_m[0] / 2:
            block_db[near] = self._excess_db(sources, blocks[:, near], radius_m, from_above=True)

        excess_db = np.kron(block_db.reshape(row.shape), np.ones((_BLOCK, _BLOCK)))
        excess_db = excess_db[: grid.rows, : grid.columns]
        cells = np.nonzero(excess_db > 0)
        centres = _places(grid, *cells)
        summits = self._summits(grid, cells)
        tried_db = self._excess_db(sources, np.hstack([centres, summits]), grid.resolution_m / 2)
        excess_db[cells], summit_db = np.split(tried_db, [centres.shape[1]])
        drawn, over = ExcessMap(self.plane, grid, excess_db), summits[:, summit_db > MARKED_FROM_DB]
        return drawn.taking_in(*over[:, ~drawn.surely_holds(*over)])

    def _suspects(self) -> tuple[Squares, Floats]:
        """The squares that may be exceeded, and the most that each source could give them."""
        squares, strengths = Squares.over(self.area), np.full(len(self.bound.bounds), np.inf)
        while True:
            places = np.array(refinement.lonlat_deg(self.plane, squares.centres))
            radius_m = float(squares.radius_m[0])
            if radius_m <= _LARGEST_FROM_ABOVE_M:
                sources = self.bound.strongest(strengths, leaving=NEGLIGIBLE_SHARE)
                squares = squares[self._excess_db(sources, places, radius_m, from_above=True) > 0]
            else:
                ground = PatchGround(places[0], places[1], squares.radius_m, self.bound.terrestrial)
                floor_db, strengths = self.bound.floors(ground, 0.0, [PatchBound.by_horizons])
                squares = squares[floor_db < 0]
            if not len(squares):
                return squares, strengths
            across_m = max(np.ptp(squares.centres.real), np.ptp(squares.centres.imag))
            if radius_m <= np.clip(across_m / _SUSPECTS_ACROSS, 1, _LARGEST_FROM_ABOVE_M):
                return squares, strengths
            if not len(squares := squares.split()):
                return squares, strengths

    def _near(self, suspects: Squares, points: Points, radius_m: float) -> Bools:
        """Whether each disc may touch the area, in one of the suspects."""
        if not len(suspects):
            return np.zeros(len(points), bool)
        from scipy.spatial import KDTree  # slow to import

        tree = KDTree(suspects.centres.view(float).reshape(-1, 2))
        within_m = radius_m + suspects.radius_m[0]
        near = (
            tree.query(points.view(float).reshape(-1, 2), distance_upper_bound=within_m)[0] < np.inf
        )
        wider = self.area.simplify(radius_m / 4).buffer(1.5 * radius_m, quad_segs=2)
        near[near] = refinement.inside(wider, points[near])
        return near

    def _summits(self, grid: Grid, cells: tuple[Ints, ...]) -> Floats:
        """The terrain's nodes in these cells or, if those are many, the highest of every few."""
        heights, side_m = self.bound.terrestrial.ground.heights, grid.resolution_m
        if not (heights and len(cells[0])):
            return np.empty((2, 0))
        parts = (_MOST_NODES / len(cells[0])) ** 0.5  # along each side of a cell
        if parts > side_m / heights.spacing_m:
            lon, lat = _places(grid, *cells)
            return np.array(nodes_around(heights, lon, lat, side_m / 2**0.5))
        parts = max(int(parts), 1)
        finer = Grid(grid.plane, side_m / parts, grid.rows * parts, grid.columns * parts)
        own = np.array(cells)[:, :, None] * parts + np.indices((parts, parts)).reshape(2, 1, -1)
        lon, lat = _places(finer, *own.reshape(2, -1))
        return np.array(summits_around(heights, lon, lat, finer.resolution_m / 2))

    def _excess_db(
        self, sources: SumBound, places: Floats, radius_m: float, from_above: bool = False
    ) -> Floats:
        """At these longitudes and latitudes, each of which stands for a disc."""
        shares, terrestrial = sources.pfd_margin.shares, sources.terrestrial
        ground_m, relief_m = terrestrial.ground.height_m(*places), np.zeros(places.shape[1])
        if from_above:
            discs = PatchGround(places[0], places[1], np.full(len(ground_m), radius_m), terrestrial)
            ground_m, floor_m = discs.top_and_floor_m(np.arange(len(ground_m)))
            relief_m = ground_m - floor_m
        used = np.zeros((len(shares[0]), len(ground_m)), np.float32)
        for mast in sources.masts:
            if not len(open_ := np.flatnonzero(used.max(axis=0) < _SURELY_USED)):
                break
            lon, lat = places[:, open_]
            targets = Targets(lon, lat, ground_m[open_], relief_m[open_], radius_m)
            for number in mast:
                over = over_limit(sources.bounds[number], targets, from_above)
                used[:, open_] += shares[number] * over
        return to_db(used.max(axis=0).astype(float))


def _places(grid: Grid, row: Ints, column: Ints) -> Floats:
    """The longitudes and latitudes of cells, as two rows."""
    return np.array(earth.lonlat_deg(grid.normals_at(row, column)))
