"""What the terrain hides from a place on the ground."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from geosharing.arrays import Bools, Floats, Values
from geosharing.geometry.earth import GEOD
from geosharing.geometry.refraction import effective_radius_m, sea_horizon_deg
from geosharing.runtime.kernels import kernel
from geosharing.terrain.heights import Lattice, bilinear, node_of

BLOCK_NODES = 32
_STRETCH_M = 2000.0  # a ray is straight in longitude and latitude over this much
_NEAREST_M, _NEAR_SHARE = 5.0, 0.2  # close to the antenna, a step is this share of its distance
_EQUATOR_RADIUS_M, _ECCENTRICITY2 = GEOD.a, GEOD.es


class Obstruction(NamedTuple):
    """A ridge in the way of each ray."""

    rise_deg: Floats  # of its top above the ray: 0 if the ray is clear, inf below the sea's horizon
    distance_m: Floats


@dataclass(frozen=True)
class Ground:
    """Heights, with the means to tell what they hide. Without heights, the smooth Earth."""

    heights: Lattice | None = None
    refraction: bool = True
    step_m: float | None = None
    plain_m: float = 0.0  # the height of every place when there are no heights; it casts no shadow

    def height_m(self, lon_deg: Floats, lat_deg: Floats) -> Floats:
        if self.heights is None:
            return np.full(np.shape(lon_deg), self.plain_m)
        return self.heights.at(lon_deg, lat_deg)

    @cached_property
    def block_tops_m(self) -> Floats:
        """The highest node in each block of `BLOCK_NODES` rows and columns."""
        return self._per_block(np.maximum)

    @cached_property
    def block_floors_m(self) -> Floats:
        return self._per_block(np.minimum)

    @cached_property
    def highest_m(self) -> float:
        return max(0.0, float(self.block_tops_m.max())) if self.heights else 0.0

    def _per_block(self, pick: np.ufunc) -> Floats:
        assert self.heights
        values = self.heights.values
        for axis in (1, 0):
            values = pick.reduceat(values, np.arange(0, values.shape[axis], BLOCK_NODES), axis)
        return values

    def sees(
        self, normal: Floats, altitude_m: Floats, direction: Floats, elevation_deg: Floats
    ) -> Bools:
        """Whether rays leaving at these apparent elevations clear the sea and the terrain."""
        return (
            self.obstruction(normal, altitude_m, direction, elevation_deg, first=True).rise_deg == 0
        )

    def obstruction(
        self,
        normal: Floats,
        altitude_m: Values,
        direction: Floats,
        elevation_deg: Floats,
        first: bool = False,
    ) -> Obstruction:
        """The ridge that reaches deepest into each ray's Fresnel zones, or just the `first` met.

        Rays leave at these apparent elevations; only the azimuth of each `direction` counts.
        """
        below_the_sea = elevation_deg < sea_horizon_deg(altitude_m, self.refraction)
        rise, distance_m = np.where(below_the_sea, np.inf, 0.0), np.zeros(below_the_sea.shape)
        if self.heights:
            _find_ridges(
                self.heights,
                self.block_tops_m,
                self.highest_m,
                np.ascontiguousarray(normal),
                np.array(np.broadcast_to(altitude_m, rise.shape), float),
                np.ascontiguousarray(direction),
                np.tan(np.radians(elevation_deg)),
                effective_radius_m(self.refraction),
                self.step_m or self.heights.spacing_m / 2,
                first,
                rise,
                distance_m,
            )
        return Obstruction(np.degrees(rise), distance_m)


@kernel
def _find_ridges(
    heights: Lattice,
    tops_m: Floats,
    highest_m: float,
    normal: Floats,
    altitude_m: Floats,
    direction: Floats,
    slope: Floats,
    radius_m: float,
    step_m: float,
    first: bool,
    rise: Floats,
    distance_m: Floats,
) -> None:
    """Depth in the Fresnel zones goes as height above the ray over the root of distance."""
    for k in np.flatnonzero(rise == 0):
        x, y, z = normal[0, k], normal[1, k], normal[2, k]
        up = x * direction[0, k] + y * direction[1, k] + z * direction[2, k]
        u, v, w = direction[0, k] - up * x, direction[1, k] - up * y, direction[2, k] - up * z
        level = math.sqrt(u * u + v * v + w * w)
        if level < 1e-6:  # straight overhead
            continue
        # On the ellipsoid the normal turns faster going north than going east.
        north = w * _ECCENTRICITY2 / (1 - _ECCENTRICITY2)
        u, v, w = u - north * z * x, v - north * z * y, w + north * (1 - z * z)
        prime_vertical_m = _EQUATOR_RADIUS_M / math.sqrt(1 - _ECCENTRICITY2 * z * z)
        ray = altitude_m[k], slope[k], radius_m
        row, column = _node(heights, x, y, z)
        start_m = deepest = 0.0
        while not (first and deepest):
            dip_m = min(max(start_m, -slope[k] * radius_m), start_m + _STRETCH_M)
            # Ground that is no higher than this cannot be the deepest.
            lowest_m = _ray_m(ray, dip_m) + deepest * math.sqrt(start_m)
            if dip_m == start_m and lowest_m > highest_m:
                break
            along = math.tan((start_m + _STRETCH_M) / prime_vertical_m) / level
            end_row, end_column = _node(heights, x + along * u, y + along * v, z + along * w)
            if lowest_m < _top_m(tops_m, row, column, end_row, end_column):
                part = 0.0
                while part < 1:
                    near_m = max(_NEAREST_M, _NEAR_SHARE * (start_m + part * _STRETCH_M))
                    # Crests lie on the lines between the nodes, so no step passes over one.
                    crest = min(_crossing(row, end_row, part), _crossing(column, end_column, part))
                    part = min(part + min(step_m, near_m) / _STRETCH_M, crest, 1.0)
                    at = row + (end_row - row) * part, column + (end_column - column) * part
                    ground_m = bilinear(heights.values, *at)
                    out_m = start_m + part * _STRETCH_M
                    above_m = ground_m - _ray_m(ray, out_m)
                    # 0 is the sea, which has its own horizon, or ground that is not known.
                    if above_m > 0 and ground_m != 0 and above_m > deepest * math.sqrt(out_m):
                        deepest, distance_m[k] = above_m / math.sqrt(out_m), out_m
                        rise[k] = math.atan(slope[k] + above_m / out_m) - math.atan(slope[k])
            row, column, start_m = end_row, end_column, start_m + _STRETCH_M


@kernel
def _crossing(start: float, end: float, part: float) -> float:
    """The part of the way from `start` to `end`, beyond `part`, at the next whole number."""
    if start == end:
        return 1.0
    way = 1.0 if end > start else -1.0
    whole = way * (math.floor(way * (start + (end - start) * part) + 1e-6) + 1)
    return (whole - start) / (end - start)


@kernel
def _ray_m(ray: tuple[float, float, float], distance_m: float) -> float:
    """A ray's altitude above the curved Earth."""
    altitude_m, slope, radius_m = ray
    return altitude_m + distance_m * (slope + distance_m / (2 * radius_m))


@kernel
def _node(heights: Lattice, x: float, y: float, z: float) -> tuple[float, float]:
    lon, lat = math.atan2(y, x), math.atan2(z, math.sqrt(x * x + y * y))
    return node_of(heights, math.degrees(lon), math.degrees(lat))


@kernel
def _top_m(tops_m: Floats, row: float, column: float, end_row: float, end_column: float) -> float:
    """No ground between two places is higher than this."""
    top_m = -np.inf
    for i in _blocks(row, end_row, tops_m.shape[0]):
        for j in _blocks(column, end_column, tops_m.shape[1]):
            top_m = max(top_m, tops_m[i, j])
    return top_m


@kernel
def _blocks(a: float, b: float, count: int) -> range:
    first, last = math.floor(min(a, b)) // BLOCK_NODES, math.ceil(max(a, b)) // BLOCK_NODES
    return range(max(first, 0), min(last + 1, count))
