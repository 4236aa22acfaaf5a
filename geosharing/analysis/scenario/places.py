"""The places where a field is evaluated: scattered sites, a map's cells, or rays."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from geosharing.arrays import Bools, Floats, Ints, Values
from geosharing.geometry import earth
from geosharing.geometry.grid import Grid
from geosharing.geometry.plane import Plane
from geosharing.messages.message import Message, phrase
from geosharing.runtime.threads import chunks
from geosharing.terrain.shadow import Ground

_BATCH = 32_768


@dataclass(frozen=True, eq=False)
class Sites:
    """Antennas at `height_m` above the ground."""

    normal: Floats
    ground_m: Floats
    height_m: Values

    @classmethod
    def on(cls, ground: Ground, normal: Floats, height_m: Values) -> "Sites":
        if ground.heights is None:
            return cls(normal, np.full(normal.shape[1], ground.plain_m), height_m)
        return cls(normal, ground.heights.at(*earth.lonlat_deg(normal)), height_m)

    @classmethod
    def at(cls, ground: Ground, lon_deg: Values, lat_deg: Values, height_m: Values) -> "Sites":
        return cls.on(ground, earth.normals(np.ravel(lon_deg), np.ravel(lat_deg)), height_m)

    @cached_property
    def altitude_m(self) -> Floats:
        return self.ground_m + self.height_m

    @cached_property
    def position_m(self) -> Floats:
        return earth.position_m(self.normal, self.altitude_m)

    @cached_property
    def lonlat_deg(self) -> tuple[Floats, Floats]:
        return earth.lonlat_deg(self.normal)

    def place_name(self) -> Message:
        """Of the first site."""
        lon, lat = self.lonlat_deg
        return phrase("lon {lon:.4f}, lat {lat:.4f}", lon=lon[0], lat=lat[0])

    @property
    def count(self) -> int:
        return len(self.ground_m)

    def batches(self) -> list[slice]:
        return chunks(self.count, _BATCH)

    def sites(self, batch: slice | Ints | Bools) -> "Sites":
        height_m = self.height_m[batch] if isinstance(self.height_m, np.ndarray) else self.height_m
        return Sites(self.normal[:, batch], self.ground_m[batch], height_m)


@dataclass(frozen=True, eq=False)
class Cells:
    """The cells of a grid, row by row. Their coordinates exist only a strip at a time."""

    grid: Grid
    ground: Ground
    height_m: float

    @property
    def count(self) -> int:
        return self.grid.rows * self.grid.columns

    def batches(self) -> list[slice]:
        width = self.grid.columns
        return [slice(rows.start * width, rows.stop * width) for rows in self.grid.strips()]

    def sites(self, batch: slice) -> Sites:
        rows = slice(batch.start // self.grid.columns, batch.stop // self.grid.columns)
        return Sites.on(self.ground, self.grid.normals(rows), self.height_m)

    def site(self, cell: int) -> Sites:
        row, column = divmod(cell, self.grid.columns)
        lon, lat = self.grid.plane.lonlat_deg(self.grid.x_m[column], self.grid.y_m[row])
        return Sites.at(self.ground, lon, lat, self.height_m)


@dataclass(frozen=True, eq=False)
class Rays:
    """The same distances along several azimuths from a plane's centre, ray by ray."""

    plane: Plane
    azimuth_deg: Floats
    distance_m: Floats
    ground: Ground
    height_m: float

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.azimuth_deg), len(self.distance_m)

    @property
    def count(self) -> int:
        return self.shape[0] * self.shape[1]

    def are_even_from(self, lon_deg: float, lat_deg: float) -> bool:
        """Whether the places lie one step, two steps and so on from there."""
        even = np.allclose(np.diff(self.distance_m), self.distance_m[0])
        return even and self.plane == Plane(lon_deg, lat_deg)

    def batches(self) -> list[slice]:
        return chunks(self.count, _BATCH)

    def sites(self, batch: slice) -> Sites:
        ray, step = np.divmod(np.arange(batch.start, batch.stop), self.shape[1])
        centre = self.plane.lon_deg, self.plane.lat_deg
        lon, lat = earth.travel(*centre, self.azimuth_deg[ray], self.distance_m[step])
        return Sites.at(self.ground, lon, lat, self.height_m)


Places = Sites | Cells | Rays
