"""The map of where ground transmitters exceed a limit. It is a picture: no verdict rests on it."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Geometry

from geosharing.analysis.worst_point import refinement
from geosharing.analysis.worst_point.excess_map import (
    CELLS_ACROSS,
    MARKED_FROM_DB,
    ExcessMap,
    grid_over,
)
from geosharing.analysis.worst_point.patch_bound import PatchBound, PatchGround
from geosharing.analysis.worst_point.patches import LARGEST_RADIUS_M, Squares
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
_MOST_NODES = 60_000
_SURELY_USED = 100.0  # times the limit: more sources could not move an outline
_PROBING_SOURCES = 8


@dataclass(frozen=True, eq=False)
class ExceededGround:
    """Bounds frame the map. Each block of its cells is tried from above, and then cell by cell."""

    bound: SumBound
    plane: Plane
    area: Geometry

    def mapped(self, worst: complex, resolution_m: float | None) -> ExcessMap:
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
        block_db[near] = self._excess_db(sources, blocks[:, near], radius_m, from_above=True)

        excess_db = np.kron(block_db.reshape(row.shape), np.ones((_BLOCK, _BLOCK)))
        excess_db = excess_db[: grid.rows, : grid.columns]
        cells = np.nonzero(excess_db > 0)
        centres = _places(grid, *cells)
        summits = self._summits(centres, grid.resolution_m)
        tried_db = self._excess_db(sources, np.hstack([centres, summits]), grid.resolution_m / 2)
        excess_db[cells], summit_db = np.split(tried_db, [centres.shape[1]])
        drawn, over = ExcessMap(self.plane, grid, excess_db), summits[:, summit_db > MARKED_FROM_DB]
        return drawn.taking_in(*over[:, ~drawn.surely_holds(*over)])

    def _suspects(self) -> tuple[Squares, Floats]:
        """The squares that may be exceeded, and the most that each source could give them."""
        squares = Squares.over(self.area)
        while True:
            floors = self.bound.floors(self._ground(squares), 0.0, [PatchBound.by_horizons])
            squares = squares[floors.margin_db < 0]
            if len(squares) and squares.radius_m[0] <= LARGEST_RADIUS_M:
                squares = squares[self._within_frame(squares, floors.strengths)]
            if not len(squares):
                return squares, floors.strengths
            across_m = max(np.ptp(squares.centres.real), np.ptp(squares.centres.imag))
            if squares.radius_m[0] <= np.clip(across_m / _SUSPECTS_ACROSS, 1, LARGEST_RADIUS_M):
                return squares, floors.strengths
            squares = squares.split()

    def _within_frame(self, squares: Squares, strengths: Floats) -> Bools:
        """Squares amid known excesses are kept as they are. The others face the dearer bound."""
        points = squares.probes(self.plane, self.bound.terrestrial.ground.heights)
        strongest = self.bound.of_only(np.argsort(strengths)[-_PROBING_SOURCES:])
        places = np.array(refinement.lonlat_deg(self.plane, points))
        over = points[self._excess_db(strongest, places, squares.radius_m[0] / 4) > 0]
        frame = shapely.multipoints(np.column_stack([over.real, over.imag])).envelope
        centres = shapely.points(squares.centres.real, squares.centres.imag)
        kept = shapely.dwithin(frame, centres, 2 * squares.radius_m)
        tighter = PatchBound.by_horizons, PatchBound.from_above
        kept[~kept] = self.bound.floors(self._ground(squares[~kept]), 0.0, tighter).margin_db < 0
        return kept

    def _ground(self, squares: Squares) -> PatchGround:
        places = refinement.lonlat_deg(self.plane, squares.centres)
        return PatchGround(*places, squares.radius_m, self.bound.terrestrial, sketch=True)

    def _near(self, suspects: Squares, points: Points, radius_m: float) -> Bools:
        """Whether each disc may touch the area, in one of the suspects."""
        if not len(suspects):
            return np.zeros(len(points), bool)
        side_m, first = suspects.radius_m[0] * 2**0.5, suspects.centres[0]
        reach = np.arange(-np.ceil(radius_m / side_m), np.ceil(radius_m / side_m) + 1)
        around = ((suspects.centres - first) / side_m).round()[:, None, None]
        near = np.isin(((points - first) / side_m).round(), around + reach[:, None] + 1j * reach)
        wider = self.area.simplify(radius_m / 4).buffer(1.5 * radius_m, quad_segs=2)
        near[near] = refinement.inside(wider, points[near])
        return near

    def _summits(self, centres: Floats, side_m: float) -> Floats:
        """The terrain's nodes in these cells or, if those are many, the highest of each."""
        if not (heights := self.bound.terrestrial.ground.heights):
            return centres[:, :0]
        if centres.shape[1] * (side_m / heights.spacing_m) ** 2 > _MOST_NODES:
            return np.array(summits_around(heights, *centres, side_m / 2))
        return np.array(nodes_around(heights, *centres, side_m / 2**0.5))

    def _excess_db(
        self, sources: SumBound, places: Floats, radius_m: float, from_above: bool = False
    ) -> Floats:
        """At these longitudes and latitudes, each of which stands for a disc."""
        shares, terrestrial = sources.pfd_margin.shares, sources.terrestrial
        ground_m, relief_m = terrestrial.ground.height_m(*places), np.zeros(places.shape[1])
        if from_above:
            discs = PatchGround(*places, np.full(len(ground_m), radius_m), terrestrial)
            ground_m, floor_m = discs.top_and_floor_m(np.arange(len(ground_m)))
            relief_m = ground_m - floor_m
        used = np.zeros((len(shares[0]), len(ground_m)), np.float32)
        for mast in sources.masts:
            if not len(open_ := np.flatnonzero(used.max(axis=0) < _SURELY_USED)):
                break
            own = *places[:, open_], ground_m[open_], relief_m[open_]
            for number in mast:
                over = over_limit(sources.bounds[number], Targets(*own, radius_m), from_above)
                used[:, open_] += shares[number] * over
        return to_db(used.max(axis=0).astype(float))


def _places(grid: Grid, row: Ints, column: Ints) -> Floats:
    """The longitudes and latitudes of cells, as two rows."""
    return np.array(earth.lonlat_deg(grid.normals_at(row, column)))
