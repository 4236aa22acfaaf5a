"""All that a terrestrial path needs to know of the ground."""

from typing import NamedTuple

import numpy as np
from shapely import Geometry

from geosharing.arrays import Floats
from geosharing.geometry.plane import Plane
from geosharing.geometry.shapes import Bounds, unwrapped_within
from geosharing.runtime import keeping
from geosharing.runtime.inner_kernels import inlined, inner_kernel
from geosharing.terrain.heights import Lattice, bilinear, node_of, sea_level
from geosharing.terrain.zones import SEA, zone_at_height, zones_by_coastline


class Site(NamedTuple):
    """An antenna, `height_m` above the ground."""

    lon_deg: float
    lat_deg: float
    height_m: float
    receives: bool = False  # P.452-18 is not quite reciprocal where a ray grazes the ground


class Landscape(NamedTuple):
    """Kernels take it as it is. Beyond its lattices lies bare sea."""

    heights: Lattice
    zones: Lattice
    clutter: Lattice
    cluttered: bool

    @classmethod
    def over(
        cls, plane: Plane, area: Geometry, heights: Lattice, clutter: Lattice | None = None
    ) -> "Landscape":
        """For paths that stay within `area`, a shape in the plane."""
        zones = keeping.shared(zones_by_coastline, bounds_of(plane, area))
        cluttered = clutter is not None and bool(clutter.values.any())
        return cls(_uniform(heights), _uniform(zones), _uniform(clutter or sea_level()), cluttered)

    @classmethod
    def bare(cls, heights: Lattice | None = None, zone: int = SEA) -> "Landscape":
        """With no clutter, and all in one radio-climatic zone. Without heights, at sea level."""
        zones = Lattice(np.full((2, 2), zone, np.float32), -360.0, 90.0, 720.0, 180.0)
        return cls(heights or sea_level(), zones, sea_level(), False)


def bounds_of(plane: Plane, area: Geometry) -> Bounds:
    """The box in degrees around any shape in the plane. Longitudes may run past ±180°."""
    around = plane.lon_deg - 180, -90, plane.lon_deg + 180, 90
    return unwrapped_within(plane.to_lonlat(area.convex_hull.buffer(100)), around).bounds


def _uniform(lattice: Lattice) -> Lattice:
    """With the usual types, since any other would compile the kernels again."""
    return Lattice(lattice.values.astype("float32", "C", copy=False), *map(float, lattice[1:]))


class Frame(NamedTuple):
    """Turns longitudes near a site into a lattice's rows and columns, with no division or wrap."""

    row: float  # of 0° N 0° E
    column: float
    rows_per_deg: float
    columns_per_deg: float


@inner_kernel
def _frame(lattice: Lattice, lon_deg: float) -> Frame:
    row, column = node_of(lattice, lon_deg, 0.0)
    columns_per_deg = 1 / lattice.lon_step_deg
    return Frame(
        row, column - lon_deg * columns_per_deg, -1 / lattice.lat_step_deg, columns_per_deg
    )


@inner_kernel
def frames_at(landscape: Landscape, lon_deg: float) -> tuple[Frame, Frame, Frame]:
    """For longitudes that run on from `lon_deg` without a jump at 180°."""
    heights, zones, clutter, _ = landscape
    return _frame(heights, lon_deg), _frame(zones, lon_deg), _frame(clutter, lon_deg)


@inlined
def _node(frame: Frame, lon_deg: float, lat_deg: float) -> tuple[float, float]:
    return frame.row + lat_deg * frame.rows_per_deg, frame.column + lon_deg * frame.columns_per_deg


@inlined
def nearest(values: Floats, row: float, column: float) -> float:
    i, j = np.uint64(int(row + 1.5) - 1), np.uint64(int(column + 1.5) - 1)  # negative wraps to huge
    inside = i < np.uint64(values.shape[0]) and j < np.uint64(values.shape[1])
    return values[i, j] if inside else 0.0


@inlined
def _nearest(values: Floats, frame: Frame, lon_deg: float, lat_deg: float) -> float:
    row, column = _node(frame, lon_deg, lat_deg)
    return nearest(values, row, column)


@inlined
def ground_at(
    landscape: Landscape, frames: tuple[Frame, Frame, Frame], lon_deg: float, lat_deg: float
) -> tuple[float, float, int]:
    """The height, the clutter's height and the zone of a place."""
    row, column = _node(frames[0], lon_deg, lat_deg)
    height_m = bilinear(landscape.heights.values, row, column)
    by_coastline = int(_nearest(landscape.zones.values, frames[1], lon_deg, lat_deg))
    clutter_m = 0.0
    if landscape.cluttered:
        clutter_m = _nearest(landscape.clutter.values, frames[2], lon_deg, lat_deg)
    return height_m, clutter_m, zone_at_height(by_coastline, height_m)
