"""A result's rasters."""

from dataclasses import dataclass

import numpy as np
from pyproj import CRS, Transformer
from rasterio import Affine

from geosharing.arrays import Floats, Values
from geosharing.geometry.grid import Grid


@dataclass(frozen=True, eq=False)
class Raster:
    """`values[row, column]` from the north-west. NaN where nothing arrives."""

    values: Floats
    transform: Affine
    crs: CRS
    unit: str

    @classmethod
    def on(cls, grid: Grid, values: Floats, unit: str) -> "Raster":
        cell_m = grid.resolution_m
        corner = Affine(cell_m, 0, grid.x_m[0] - cell_m / 2, 0, -cell_m, grid.y_m[0] + cell_m / 2)
        values = np.where(np.isfinite(values), values, np.nan).astype(np.float32, copy=False)
        return cls(values.reshape(grid.shape), corner, grid.plane.crs, unit)

    def at(self, lon: Values, lat: Values) -> Floats:
        """The values of the cells that hold these places; NaN off the map."""
        x, y = Transformer.from_crs(4326, self.crs, always_xy=True).transform(lon, lat)
        column, row = np.floor(~self.transform * (np.asarray(x), np.asarray(y))).astype(int)
        rows, columns = self.values.shape
        inside = (row >= 0) & (row < rows) & (column >= 0) & (column < columns)
        return np.where(inside, self.values[row * inside, column * inside], np.nan)
