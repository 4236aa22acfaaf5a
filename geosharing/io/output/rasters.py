"""A result's rasters."""

from dataclasses import dataclass, replace

import numpy as np
from pyproj import CRS, Transformer
from rasterio import Affine

from geosharing.arrays import Floats, Values
from geosharing.geometry.grid import Grid
from geosharing.options.layers.lookup import raster_named


@dataclass(frozen=True, eq=False)
class Raster:
    """One of a result's maps.

    Attributes
    ----------
    values : array
        `values[row, column]`, counted from the north-west. NaN where nothing arrives.
    transform : Affine
        From (column, row) to the coordinates of `crs`, as in rasterio.
    crs : pyproj.CRS
    unit : str
        Of the values.
    lower_is_worse : bool
        True of a margin. Where a stored map merges cells, it keeps the worst of them.

    Examples
    --------
    M.1456's platform gives −98.2 dB(W/m²) in 4 kHz within its coverage.

    >>> import geosharing, pandas
    >>> haps = pandas.DataFrame([{"lon": 6, "lat": 44, "preset": "m1456-cdma"}])
    >>> result = geosharing.pfd_map(haps=haps, reference_bandwidth_khz=4, resolution_m=500)
    >>> round(float(result.rasters["pfd"].at(lon=6, lat=44)))
    -98
    """

    values: Floats
    transform: Affine
    crs: CRS
    unit: str
    lower_is_worse: bool = False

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


def as_declared(study: str, rasters: dict[str, Raster]) -> dict[str, Raster]:
    """The rasters, marked `lower_is_worse` where the study's declaration says so."""
    lower = {name for name in rasters if raster_named(study, name).worse == "lower"}
    return rasters | {name: replace(rasters[name], lower_is_worse=True) for name in lower}
