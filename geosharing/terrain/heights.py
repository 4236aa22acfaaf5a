"""Ground heights in memory, on a lattice of longitude and latitude."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from rasterio import Affine

from geosharing.arrays import Floats, Values
from geosharing.geometry.earth import METRES_PER_DEGREE
from geosharing.geometry.shapes import Bounds
from geosharing.runtime.inner_kernels import inlined, inner_kernel


class Lattice(NamedTuple):
    """Values at nodes; node [0, 0] is the north-west one. Kernels take it as it is.

    Longitudes may run past 180°. Everything outside the lattice is 0: sea level, for heights.
    """

    values: Floats  # float32, C-contiguous, at least 2 × 2, no NaN
    west_deg: float
    north_deg: float
    lon_step_deg: float
    lat_step_deg: float

    @property
    def spacing_m(self) -> float:
        """The distance between rows."""
        return self.lat_step_deg * METRES_PER_DEGREE

    @property
    def bounds(self) -> Bounds:
        rows, columns = self.values.shape
        east, south = self.lonlat_deg(rows - 1, columns - 1)
        return self.west_deg, float(south), float(east), self.north_deg

    @property
    def transform(self) -> Affine:
        """As a raster whose pixels are centred on the nodes."""
        west, north = self.west_deg - self.lon_step_deg / 2, self.north_deg + self.lat_step_deg / 2
        return Affine(self.lon_step_deg, 0, west, 0, -self.lat_step_deg, north)

    def nodes_across(self, distance_m: float) -> tuple[int, int]:
        """How many rows and columns span a distance, in the middle of the lattice."""
        _, south, _, north = self.bounds
        column_m = self.lon_step_deg * METRES_PER_DEGREE * math.cos(math.radians(south + north) / 2)
        return math.ceil(distance_m / self.spacing_m), math.ceil(distance_m / column_m)

    def at(self, lon_deg: Values, lat_deg: Values) -> Floats:
        """Bilinear values."""
        lon, lat = np.broadcast_arrays(lon_deg, lat_deg)
        flat = (np.array(each, dtype=float).ravel() for each in (lon, lat))
        values = np.empty(lon.size)
        _read_values(self, values, *flat)
        return values.reshape(lon.shape)

    def lonlat_deg(self, row: ArrayLike, column: ArrayLike) -> tuple[Floats, Floats]:
        return (
            self.west_deg + np.asarray(column) * self.lon_step_deg,
            self.north_deg - np.asarray(row) * self.lat_step_deg,
        )


def sea_level() -> Lattice:
    """The smooth Earth."""
    return Lattice(np.zeros((2, 2), np.float32), 0.0, 0.0, 1.0, 1.0)


@inner_kernel
def node_of(lattice: Lattice, lon_deg: float, lat_deg: float) -> tuple[float, float]:
    """The fractional row and column of a place."""
    half_width_deg = (lattice.values.shape[1] - 1) * lattice.lon_step_deg / 2
    east_deg = lon_deg - lattice.west_deg
    east_deg -= 360 * math.floor((east_deg - half_width_deg + 180) / 360)
    return (lattice.north_deg - lat_deg) / lattice.lat_step_deg, east_deg / lattice.lon_step_deg


@inlined
def bilinear(values: Floats, row: float, column: float) -> float:
    rows, columns = values.shape
    # The slack keeps a place on the very edge inside, whatever the rounding.
    if not (-1e-6 <= row <= rows - 1 + 1e-6 and -1e-6 <= column <= columns - 1 + 1e-6):
        return 0.0
    i, j = min(int(row), rows - 2), min(int(column), columns - 2)
    down, right = row - i, column - j
    upper = values[i, j] * (1 - right) + values[i, j + 1] * right
    lower = values[i + 1, j] * (1 - right) + values[i + 1, j + 1] * right
    return upper * (1 - down) + lower * down


@inner_kernel
def _read_values(lattice: Lattice, values: Floats, lon_deg: Floats, lat_deg: Floats) -> None:
    for k in range(len(values)):
        row, column = node_of(lattice, lon_deg[k], lat_deg[k])
        values[k] = bilinear(lattice.values, row, column)
