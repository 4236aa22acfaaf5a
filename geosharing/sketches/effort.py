"""How much a coarse answer can afford."""

import math
from collections.abc import Sequence

from geosharing.analysis.contours.masts import carriers_of
from geosharing.analysis.scenario.extents import grid_around
from geosharing.geometry.grid import Grid
from geosharing.systems.stations import Place
from geosharing.systems.transmitters import Emitter, Transmitter, platforms_in

MOST_SOURCES = 8  # platforms, masts or receivers: a scene with more has no quick way
_CELLS = 25_000  # of a map, times its sources


def source_count(emitters: Sequence[Emitter]) -> int:
    """Rows that share their paths count as one."""
    on_ground = [each for each in emitters if isinstance(each, Transmitter)]
    return len(platforms_in(emitters)) + len(carriers_of(on_ground))


def cell_m(width_m: float, height_m: float, sources: float) -> float:
    return max(1.0, float(f"{math.sqrt(width_m * height_m * sources / _CELLS):.2g}"))


def coarser(grid: Grid, sources: float) -> Grid:
    """The same map in fewer cells. It reaches no farther, since the terrain may end there."""
    half_width_m, half_height_m = grid.x_m[-1], grid.y_m[0]
    side_m = cell_m(2 * half_width_m, 2 * half_height_m, sources)
    if side_m <= grid.resolution_m:
        return grid
    side_m = half_width_m / math.ceil(half_width_m / side_m)
    rows, columns = (2 * max(int(m / side_m + 1e-6), 1) + 1 for m in (half_height_m, half_width_m))
    return Grid(grid.plane, float(side_m), rows, columns)


def coarse_grid_around(station: Place, radius_m: float, sources: float) -> Grid:
    return coarser(grid_around([station], radius_m, None), sources)
