"""What all the paths from a site to a disc of ground have in common.

They fill a wedge. Each passes over ground at least as high as the wedge's floor, and no higher
than its top, which bounds its horizons. Distances are in km and heights in m, so slopes are in
mrad. Heights count from the site's antenna, less the Earth's fall of `bulge`·x².
"""

import math
from typing import NamedTuple

import numpy as np

from geosharing.arrays import Floats
from geosharing.geometry.earth import GEOD
from geosharing.runtime.inner_kernels import inner_kernel
from geosharing.terrain import geodesics
from geosharing.terrain.heights import bilinear
from geosharing.terrain.landscape import Frame
from geosharing.terrain.pyramids import Box, Pyramid, ground_extremes, node_extremes
from geosharing.terrain.wedge_fit import Fit, fit_of
from geosharing.terrain.zones import INLAND, SEA, zone_at_height

NEAREST_KM = 0.001
_LEAST_RADIUS_KM = GEOD.a * (1 - GEOD.es) / 1000  # of the Earth's curvature
_DEG_PER_KM = math.degrees(1 / _LEAST_RADIUS_KM)
# The wedge is cut across into slices, each this share of its distance from the nearer end, and
# at most that share of the whole length.
_SLICE_SHARE, _LONGEST_SLICE_SHARE = 1 / 5, 1 / 25
_MOST_SLICES = 400  # those shares give fewer, from a metre to 20,000 km
SLICE = np.dtype([(name, "f8") for name in ("x", "lon", "lat", "floor_m", "top_m")])


class Survey(NamedTuple):
    """The ground around a site, and room to work in."""

    heights: Pyramid
    zones: Pyramid
    height_frame: Frame
    zone_frame: Frame
    lon_deg: float
    altitude_m: float  # of the site's antenna
    step_km: float  # no two points of a profile are farther apart
    slices: np.ndarray  # each with the place where it starts


class Screen(NamedTuple):
    """The least that the ground screens every path, on an Earth of one curvature."""

    ahead: float  # the slope from the site to its horizon
    behind: float  # the slope to the far horizon above the direct ray, at the farthest distance
    intrusion: float  # the height above the direct ray, over √(x·(d − x)/d)
    direct: float  # no direct ray is steeper


class Wedge(NamedTuple):
    near_km: float
    far_km: float
    least_rise_m: float  # between the antennas, up or down
    screen: Screen
    other_screen: Screen
    lowest_slope: float  # of the ray that leaves the site, to its horizon or direct
    highest_slope: float
    first_horizon_km: float  # the site's horizon is no nearer
    last_horizon_km: float
    sea_km: float  # at the most
    land_km: float  # the longest stretch of it, at the least
    inland_km: float
    fit: Fit


def empty_slices() -> np.ndarray:
    return np.empty(_MOST_SLICES, SLICE)


@inner_kernel
def _box(frame: Frame, start: tuple[float, float], end: tuple[float, float], km: float) -> Box:
    """Around all that lies within `km` of the straight line between two places."""
    up_deg = km * _DEG_PER_KM
    south, north = min(start[1], end[1]) - up_deg, max(start[1], end[1]) + up_deg
    squeeze = math.cos(math.radians(min(max(north, -south), 90.0)))
    across_deg = min(up_deg / squeeze, 360.0)
    return Box(
        frame.row + north * frame.rows_per_deg,
        frame.row + south * frame.rows_per_deg,
        frame.column + (min(start[0], end[0]) - across_deg) * frame.columns_per_deg,
        frame.column + (max(start[0], end[0]) + across_deg) * frame.columns_per_deg,
    )


@inner_kernel
def _stray_km(length_km: float, start: tuple[float, float], end: tuple[float, float]) -> float:
    """More than a geodesic strays from the line that is straight in degrees."""
    return length_km * math.radians(abs(end[0] - start[0])) / 2 + 1e-4


@inner_kernel
def _unscreened(rise_m: float, near: float, far: float, bulge: float) -> Screen:
    steepest_km = min(max(math.sqrt(max(-rise_m, 0.0) / bulge), near), far)
    direct = rise_m / steepest_km - bulge * steepest_km
    return Screen(-math.inf, -math.inf, -math.inf, direct)


@inner_kernel
def _screened(
    screen: Screen, rise_m: float, span: tuple[float, float], near: float, far: float, bulge: float
) -> Screen:
    """By ground at least this high, somewhere in a span. Each measure is least at one end of it."""
    ahead = behind = intrusion = math.inf
    for x in span:
        y = rise_m - bulge * x * x
        above_m = y - screen.direct * x
        ahead, behind = min(ahead, y / x), min(behind, above_m / max(far - x, 1e-9))
        intrusion = min(intrusion, above_m * math.sqrt(near / (x * max(near - x, 1e-9))))
    return Screen(
        max(screen.ahead, ahead),
        max(screen.behind, behind),
        max(screen.intrusion, intrusion),
        screen.direct,
    )


@inner_kernel
def _steepest(rise_m: float, start: float, end: float, bulge: float) -> float:
    """No ground up to this height, in this span, has a steeper slope from the site."""
    return rise_m / (start if rise_m > 0 else end) - bulge * start


@inner_kernel
def survey_wedge(
    survey: Survey,
    curves: Floats,
    ray: int,
    disc_km: tuple[float, float],
    height_m: float,
    bulges: tuple[float, float],
) -> Wedge:
    """To antennas `height_m` above a disc, which is given by its distance and its radius.

    The curve runs through its middle to its far edge. The second bulge is for `other_screen`.
    """
    heights, zones, frame, zone_frame, lon_deg, altitude_m, step, slices = survey
    (distance, radius), (bulge, other_bulge) = disc_km, bulges
    near, far = max(distance - radius, NEAREST_KM), max(distance + radius, NEAREST_KM)
    sine = math.sin(radius / _LEAST_RADIUS_KM) / math.sin(max(distance, 1e-9) / _LEAST_RADIUS_KM)
    spread = math.asin(sine) if radius < distance and 0 <= sine < 1 else math.pi
    middle = geodesics.place_at(curves, ray, distance / far, lon_deg)
    floor_m, top_m = ground_extremes(heights, _box(frame, middle, middle, radius + 1e-4))
    low_m, high_m = floor_m + height_m - altitude_m, top_m + height_m - altitude_m
    screen = _unscreened(high_m, near, far, bulge)
    other = _unscreened(high_m, near, far, other_bulge)

    x, count, start = 0.0, 0, geodesics.place_at(curves, ray, 0.0, lon_deg)
    sea = land = inland = land_run = inland_run = 0.0
    while x < far:
        length = min(min(x, distance - x) * _SLICE_SHARE, distance * _LONGEST_SLICE_SHARE)
        to = x + max(length, x * spread, step, NEAREST_KM)
        to = far if x >= near else to if to < near - step else near
        end = geodesics.place_at(curves, ray, to / far, lon_deg)
        within_km = to * spread + _stray_km(to - x, start, end)
        floor_m, top_m = ground_extremes(heights, _box(frame, start, end, within_km))
        own = slices[count]
        own.x, own.lon, own.lat = x, start[0], start[1]
        own.floor_m, own.top_m = floor_m - altitude_m, top_m - altitude_m
        if x > 0 and to <= near:  # it is a step long, so it holds a point of every profile
            screen = _screened(screen, floor_m - altitude_m, (x, to), near, far, bulge)
            other = _screened(other, floor_m - altitude_m, (x, to), near, far, other_bulge)
        zone = zone_at_height(SEA, floor_m)
        if zone != INLAND:
            lowest = node_extremes(zones, _box(zone_frame, start, end, within_km))[0]
            zone = zone_at_height(int(lowest), floor_m)
        sea += to - x + step if zone == SEA else 0.0
        if to <= near:
            land_run = 0.0 if zone == SEA else land_run + to - x
            inland_run = inland_run + to - x if zone == INLAND else 0.0
            land, inland = max(land, land_run - step), max(inland, inland_run - step)
        x, start, count = to, end, count + 1
    slices[count].x = far

    # A slice's floor lies far below its crests. Those that could be a horizon are cut finer.
    for k in range(1, count - 1):
        a, b = slices[k], slices[k + 1]
        parts = int((b.x - a.x) / max(b.x * spread, step))
        ahead = _steepest(a.top_m, a.x, b.x, bulge)
        above_m = (ahead - screen.direct) * (b.x if ahead > screen.direct else a.x)
        behind = above_m / max(far - (b.x if above_m > 0 else a.x), 1e-9)
        if parts < 2 or (ahead <= screen.ahead and behind <= screen.behind):
            continue
        stray_km = _stray_km(b.x - a.x, (a.lon, a.lat), (b.lon, b.lat))
        x, start = a.x, (a.lon, a.lat)
        for part in range(1, parts + 1):
            share = part / parts
            to = a.x + (b.x - a.x) * share
            end = a.lon + (b.lon - a.lon) * share, a.lat + (b.lat - a.lat) * share
            row = frame.row + end[1] * frame.rows_per_deg
            height = bilinear(heights.values, row, frame.column + end[0] * frame.columns_per_deg)
            y = height - altitude_m - bulge * to * to  # the floor is no higher
            if y > screen.ahead * to or y - screen.direct * to > screen.behind * (far - to):
                box = _box(frame, start, end, to * spread + stray_km)
                rise_m = ground_extremes(heights, box)[0] - altitude_m
                screen = _screened(screen, rise_m, (x, to), near, far, bulge)
                other = _screened(other, rise_m, (x, to), near, far, other_bulge)
            x, start = to, end

    lowest = max(screen.ahead, min(low_m / near - bulge * near, low_m / far - bulge * far))
    highest, first, last = screen.direct, near, 0.0
    for k in range(count):
        x, to = max(slices[k].x, min(step, near) / 2), slices[k + 1].x
        ahead = _steepest(slices[k].top_m, x, to, bulge)
        if ahead >= lowest:
            highest, first, last = max(highest, ahead), min(first, x), to
    rise_m = max(low_m, -high_m, 0.0)
    fit = fit_of(slices, count, (near, far), (low_m, high_m), step)
    return Wedge(
        near, far, rise_m, screen, other, lowest, highest, first, last, sea, land, inland, fit
    )
