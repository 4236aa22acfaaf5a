"""Several maps, each on its own plane, laid onto one."""

import math

import numpy as np

from geosharing.arrays import Floats
from geosharing.geometry.grid import Grid

_KNOTS = 12


def lower_onto(mosaic: Grid, lowest: Floats, grid: Grid, values: Floats) -> None:
    """Lower each cell of `lowest`, in place, to the least of the `values` that lie in it."""
    from scipy.interpolate import RectBivariateSpline  # slow to import
    from scipy.ndimage import minimum_filter

    edge = np.linspace(-1, 1, _KNOTS)
    outline = grid.plane.lonlat_deg(*np.meshgrid(edge * grid.x_m[-1], edge * grid.y_m[0]))
    x_m, y_m = mosaic.plane.xy_m(*outline)
    cell_m = mosaic.resolution_m
    columns = np.flatnonzero((mosaic.x_m > x_m.min() - cell_m) & (mosaic.x_m < x_m.max() + cell_m))
    rows = np.flatnonzero((mosaic.y_m > y_m.min() - cell_m) & (mosaic.y_m < y_m.max() + cell_m))
    across, up = (np.linspace(m.min() - cell_m, m.max() + cell_m, _KNOTS) for m in (x_m, y_m))
    knots = grid.plane.xy_m(*mosaic.plane.lonlat_deg(*np.meshgrid(across, up)))
    own_x_m, own_y_m = (
        RectBivariateSpline(up, across, each)(mosaic.y_m[rows][::-1], mosaic.x_m[columns])[::-1]
        for each in knots
    )
    column = np.rint((own_x_m - grid.x_m[0]) / grid.resolution_m).astype(int)
    row = np.rint((grid.y_m[0] - own_y_m) / grid.resolution_m).astype(int)
    inside = (row >= 0) & (row < grid.rows) & (column >= 0) & (column < grid.columns)
    coarser = minimum_filter(values, math.ceil(cell_m / grid.resolution_m - 1e-6))
    window = np.ix_(rows, columns)
    lowest[window] = np.fmin(
        lowest[window], np.where(inside, coarser[row * inside, column * inside], np.nan)
    )
