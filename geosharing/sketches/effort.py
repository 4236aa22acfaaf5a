"""How much a coarse answer can afford."""

import math
from collections.abc import Sequence

from geosharing.analysis.contours.masts import carriers_of
from geosharing.geometry.grid import Grid
from geosharing.geometry.plane import Plane
from geosharing.systems.rows import Place
from geosharing.systems.transmitters import Emitter, Transmitter, platforms_in

MOST_SOURCES = 8  # platforms, masts or receivers: a scene with more has no quick way
HIGH_GROUND_M = 3000.0  # with terrain, a platform is followed as far as it matters on such ground
_CELLS = 22_500  # of a map from one source


def source_count(emitters: Sequence[Emitter]) -> int:
    """Rows that share their paths count as one."""
    on_ground = [each for each in emitters if isinstance(each, Transmitter)]
    return len(platforms_in(emitters)) + len(carriers_of(on_ground))


def coarser(grid: Grid, effort: float) -> Grid:
    """The same map in fewer cells; in fewer still for more `effort` in each."""
    fewer = _within(grid.plane, grid.x_m[-1], grid.y_m[0], effort)
    return fewer if fewer.resolution_m > grid.resolution_m else grid


def coarse_grid_around(station: Place, radius_m: float, effort: float) -> Grid:
    return _within(Plane(station.lon, station.lat), radius_m, radius_m, effort)


def _within(plane: Plane, half_width_m: float, half_height_m: float, effort: float) -> Grid:
    """It reaches no farther than asked, since the terrain may end there."""
    least_m = 2 * math.sqrt(half_width_m * half_height_m * effort / _CELLS)
    side_m = float(half_width_m / math.ceil(half_width_m / least_m))
    rows, columns = (2 * max(int(m / side_m + 1e-6), 1) + 1 for m in (half_height_m, half_width_m))
    return Grid(plane, side_m, rows, columns)
