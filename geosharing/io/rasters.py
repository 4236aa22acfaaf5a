"""A result's rasters."""

from dataclasses import dataclass, replace

import numpy as np
from pyproj import CRS, Transformer
from rasterio import Affine

from geosharing.arrays import Floats, Values
from geosharing.geometry.grid import Grid

# By name. In the other rasters (pfd, i_over_n, shielding_needed) higher is worse.
_LOWER_IS_WORSE = ("margin", "loss")


@dataclass(frozen=True, eq=False)
class Raster:
    """`values[row, column]` from the north-west. NaN where nothing arrives."""

    values: Floats
    transform: Affine
    crs: CRS
    unit: str
    lower_is_worse: bool = False  # as of a margin; where cells are merged, the worst is kept

    @classmethod
    def on(cls, grid: Grid, values: Floats, unit: str, lower_is_worse: bool = False) -> "Raster":
        cell_m = grid.resolution_m
        corner = Affine(cell_m, 0, grid.x_m[0] - cell_m / 2, 0, -cell_m, grid.y_m[0] + cell_m / 2)
        values = np.where(np.isfinite(values), values, np.nan).astype(np.float32, copy=False)
        return cls(values.reshape(grid.shape), corner, grid.plane.crs, unit, lower_is_worse)

    def at(self, lon: Values, lat: Values) -> Floats:
        """The values of the cells that hold these places; NaN off the map."""
        x, y = Transformer.from_crs(4326, self.crs, always_xy=True).transform(lon, lat)
        column, row = np.floor(~self.transform * (np.asarray(x), np.asarray(y))).astype(int)
        rows, columns = self.values.shape
        inside = (row >= 0) & (row < rows) & (column >= 0) & (column < columns)
        return np.where(inside, self.values[row * inside, column * inside], np.nan)


def with_worse_side(name: str, raster: Raster) -> Raster:
    """The raster, marked `lower_is_worse` if its name says so."""
    return replace(raster, lower_is_worse=True) if name in _LOWER_IS_WORSE else raster
