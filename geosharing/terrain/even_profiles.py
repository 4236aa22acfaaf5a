"""The ground at even steps along a geodesic, as `ground_at` gives it, but several times as fast.

The path is followed a span at a time. Over a span, its row and its column in a lattice are each a
parabola in the number of the step.
"""

import math
from typing import NamedTuple

import numpy as np

from geosharing.arrays import Floats, Ints
from geosharing.runtime.inner_kernels import at, inlined, inner_kernel, inner_vector_kernel
from geosharing.terrain import geodesics
from geosharing.terrain.heights import bilinear
from geosharing.terrain.landscape import Frame, Landscape, frames_at, nearest
from geosharing.terrain.zones import INLAND, SEA, zone_at_height

# At the equator, and shorter with the cosine of the latitude. The parabolas then keep within a
# centimetre of the geodesic.
_SPAN_KM = 24.0


class EvenGround(NamedTuple):
    """Room for the points of a profile."""

    height_m: Floats
    clutter_m: Floats
    zone: Ints
    # Of the span in hand: each point's cell in the heights, and how far down and across it lies.
    cell: Ints
    down: Floats
    right: Floats

    @classmethod
    def empty(cls, size: int) -> "EvenGround":
        kinds = float, float, np.int8, np.uint32, np.float32, np.float32
        return cls(*(np.zeros(size, kind) for kind in kinds))


class _Parabola(NamedTuple):
    start: float
    rate: float
    bend: float


@inlined
def _through(start: float, middle: float, end: float, count: int) -> _Parabola:
    bend = 2 * (start - 2 * middle + end) / count**2
    return _Parabola(start, (4 * middle - 3 * start - end) / count, bend)


@inlined
def _value(curve: _Parabola, k: int) -> float:
    return curve.start + k * (curve.rate + k * curve.bend)


@inlined
def _in_lattice(frame: Frame, lon: _Parabola, lat: _Parabola) -> tuple[_Parabola, _Parabola]:
    down, right = frame.rows_per_deg, frame.columns_per_deg
    return (
        _Parabola(frame.row + lat.start * down, lat.rate * down, lat.bend * down),
        _Parabola(frame.column + lon.start * right, lon.rate * right, lon.bend * right),
    )


@inlined
def _stays_inside(curve: _Parabola, count: int, size: int) -> bool:
    end, sag = _value(curve, count), abs(curve.bend) * count**2 / 4 + 1e-3
    return sag <= min(curve.start, end) and max(curve.start, end) < size - 1 - sag


@inner_kernel
def read_ground(
    landscape: Landscape, curves: Floats, ray: int, n: int, step_km: float, ground: EvenGround
) -> None:
    """Fill in points 0 to `n`. On a landscape without clutter, `clutter_m` is left as it is."""
    height_m, clutter_m, zone = ground[:3]
    lon_deg, lat_deg = geodesics.place_at(curves, ray, 0.0, 0.0)
    frames, first = frames_at(landscape, lon_deg), 0
    while first < n:
        count = min(max(int(_SPAN_KM * math.cos(math.radians(lat_deg)) / step_km), 1), n - first)
        middle = geodesics.place_at(curves, ray, (first + count / 2) / n, lon_deg)
        end = geodesics.place_at(curves, ray, (first + count) / n, lon_deg)
        lon = _through(lon_deg, middle[0], end[0], count)
        lat = _through(lat_deg, middle[1], end[1], count)
        span = slice(first, first + count + 1)
        _read_heights(
            landscape.heights.values, _in_lattice(frames[0], lon, lat), ground, height_m[span]
        )
        _read_zones(
            landscape.zones.values, _in_lattice(frames[1], lon, lat), height_m[span], zone[span]
        )
        if landscape.cluttered:
            _read_nearest(
                landscape.clutter.values, _in_lattice(frames[2], lon, lat), clutter_m[span]
            )
        (lon_deg, lat_deg), first = end, first + count


@inner_vector_kernel
def _read_heights(
    values: Floats, track: tuple[_Parabola, _Parabola], ground: EvenGround, height_m: Floats
) -> None:
    (rows, columns), count = track, len(height_m)
    if not (
        _stays_inside(rows, count - 1, values.shape[0])
        and _stays_inside(columns, count - 1, values.shape[1])
    ):
        for k in range(count):
            height_m[k] = bilinear(values, _value(rows, k), _value(columns, k))
        return
    # The same without its tests for the edges, in two loops so that the first runs in SIMD.
    (cell, down, right), width, flat = ground[3:], values.shape[1], values.flat
    for k in range(count):
        row, column = _value(rows, k), _value(columns, k)
        i, j = np.floor(row), np.floor(column)
        cell[k], down[k], right[k] = i * width + j, row - i, column - j
    one = np.uint64(1)
    for k in range(count):
        north = np.uint64(cell[k])
        south = north + np.uint64(width)
        upper = flat[north] + (flat[north + one] - flat[north]) * right[k]
        lower = flat[south] + (flat[south + one] - flat[south]) * right[k]
        height_m[k] = upper + (lower - upper) * down[k]


@inlined
def _nearest(values: Floats, track: tuple[_Parabola, _Parabola], k: int) -> float:
    return nearest(values, _value(track[0], k), _value(track[1], k))


@inner_kernel
def _read_nearest(values: Floats, track: tuple[_Parabola, _Parabola], found: Floats) -> None:
    for k in range(len(found)):
        found[k] = _nearest(values, track, k)


@inner_kernel
def _read_zones(
    values: Floats, track: tuple[_Parabola, _Parabola], height_m: Floats, zone: Ints
) -> None:
    low = False
    for k in range(len(zone)):
        own = zone[k] = zone_at_height(SEA, at(height_m, k))
        low |= own != INLAND
    for k in range(len(zone) if low else 0):
        if zone[k] != INLAND:  # high ground is inland, wherever the coast may be
            zone[k] = zone_at_height(int(_nearest(values, track, k)), at(height_m, k))
