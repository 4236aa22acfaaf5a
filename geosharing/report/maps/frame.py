"""The part of the Earth that a map shows, and shapes as they lie on it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray
from pyproj import Transformer
from shapely.affinity import translate

from geosharing.arrays import Floats
from geosharing.geometry import earth
from geosharing.geometry.plane import Plane
from geosharing.geometry.shapes import Bounds
from geosharing.io.output.rasters import Raster

_ASPECT = 1.4  # width over height
_MARGIN = 1.15
_LEAST_HALF_M, _LONE_HALF_M, _MOST_HALF_M = 500.0, 150_000.0, 5_000_000.0


@dataclass(frozen=True)
class Frame:
    plane: Plane
    half_width_m: float
    half_height_m: float
    is_partial: bool = False

    @classmethod
    def of_raster(cls, raster: Raster) -> "Frame":
        to_degrees = Transformer.from_crs(raster.crs, 4326, always_xy=True)
        west, east, south, north = extent_m(raster)
        return cls(Plane(*to_degrees.transform(0, 0)), max(-west, east), max(-south, north))

    @classmethod
    def around(cls, lonlat_deg: Floats, least_half_m: float = 0.0) -> "Frame":
        """Around all the places; around the first, if they are spread over half the Earth."""
        plane = Plane(*earth.middle(*lonlat_deg.T))
        x_m, y_m = plane.xy_m(*lonlat_deg.T)
        half_m = _MARGIN * max(abs(x_m).max() / _ASPECT, abs(y_m).max())
        if half_m > _MOST_HALF_M:
            return cls(Plane(*lonlat_deg[0]), _ASPECT * _MOST_HALF_M, _MOST_HALF_M, True)
        half_m = max(half_m, least_half_m, _LEAST_HALF_M) if half_m > 1 else _LONE_HALF_M
        return cls(plane, _ASPECT * half_m, half_m)

    @property
    def extent_m(self) -> tuple[float, float, float, float]:
        return -self.half_width_m, self.half_width_m, -self.half_height_m, self.half_height_m

    @property
    def box(self) -> shapely.Polygon:
        west, east, south, north = self.extent_m
        return shapely.box(west, south, east, north)

    def lonlat_grid_deg(self, columns: int, rows: int) -> tuple[Floats, Floats]:
        """From the north-west, with longitudes that run on past ±180°."""
        west, east, south, north = self.extent_m
        xy_m = np.meshgrid(np.linspace(west, east, columns), np.linspace(north, south, rows))
        lon, lat = self.plane.lonlat_deg(*xy_m)
        return earth.wrap_deg(lon, self.plane.lon_deg), lat

    @cached_property
    def bounds_deg(self) -> Bounds:
        """A little more than the frame."""
        lon, lat = self.lonlat_grid_deg(41, 41)
        across, up = np.ptp(lon) / 20, np.ptp(lat) / 20
        west = max(lon.min() - across, self.plane.lon_deg - 180)
        east = min(lon.max() + across, self.plane.lon_deg + 180)
        return west, max(lat.min() - up, -90), east, min(lat.max() + up, 90)

    def laid(self, shapes: ArrayLike) -> NDArray[np.object_]:
        """Shapes of longitude and latitude in the plane, with no more detail than can be seen."""
        west, south, east, north = self.bounds_deg
        shapes = np.array(shapes, object)
        if (shapely.get_dimensions(shapes) > 0).any():
            view = shapely.box(west, south, east, north)
            turns = shapely.union_all([translate(view, turn) for turn in (-360, 0, 360)])
            shapes = shapely.make_valid(shapely.simplify(shapes, (north - south) / 4000))
            shapes = shapely.segmentize(shapely.intersection(shapes, turns), (north - south) / 40)
        return shapely.transform(shapes, self.plane.xy_m, interleaved=False)


def extent_m(raster: Raster) -> tuple[float, float, float, float]:
    """West, east, south and north."""
    west, north = raster.transform * (0, 0)
    east, south = raster.transform * raster.values.shape[::-1]
    return west, east, south, north
