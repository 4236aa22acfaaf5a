"""The few points of a profile on which its analysis rests, found by bounds.

Beyond the horizon, the analysis needs two sums over all the heights, the points where the zone
changes, and the horizon from each end on each Earth. The highest ground in a block of points
bounds the whole block, so few blocks are searched for those horizons.
"""

import math
from typing import NamedTuple

import numpy as np

from geosharing.arrays import Floats, Ints
from geosharing.propagation.clear_air.conditions import Radio
from geosharing.propagation.clear_air.hull import Records
from geosharing.runtime.inner_kernels import (
    at,
    inlined,
    inner_kernel,
    inner_vector_kernel,
)
from geosharing.terrain.even_profiles import EvenGround

_BLOCK = 32
_MOST_MARKS = 11  # both ends, two horizons on each of four Earths, and the highest obstacle


class Surface(NamedTuple):
    """The heights at even steps, bare or under their clutter."""

    height_m: Floats
    top_m: Floats  # of each block
    bound: Floats  # room for each block's bound


class EvenProfile(NamedTuple):
    ground: EvenGround
    bare: Surface
    covered: Surface
    marks: Ints  # the points that are needed

    @classmethod
    def empty(cls, size: int) -> "EvenProfile":
        ground, blocks = EvenGround.empty(size), size // _BLOCK + 1
        bare, covered = (
            Surface(height_m, np.zeros(blocks), np.zeros(blocks))
            for height_m in (ground.height_m, np.zeros(size))
        )
        return cls(ground, bare, covered, np.zeros(_MOST_MARKS, np.int64))


class _View(NamedTuple):
    """What to maximise over the points: a slope from an antenna, or a height above a line."""

    origin: int  # the point from which distances count
    level_m: float  # of the antenna or the line there
    fall: float  # per km: the Earth's bulge for a slope, or the line's own tilt for a height
    is_slope: bool


@inner_kernel
def _peak(surface: Surface, view: _View, first: int, last: int, step: float) -> tuple[int, float]:
    """The point from `first` to `last` with the highest value, and that value."""
    heights, tops, bounds = surface
    low, high = first // _BLOCK, last // _BLOCK
    likeliest, most = low, -math.inf
    for block in range(low, high + 1):
        a, b = _ends(block, first, last)
        x_a, x_b = abs(a - view.origin) * step, abs(b - view.origin) * step
        rise_m = at(tops, block) - view.level_m
        if view.is_slope:
            rise_m /= min(x_a, x_b) if rise_m > 0 else max(x_a, x_b)
        bound = bounds[np.uint64(block)] = rise_m - min(view.fall * x_a, view.fall * x_b)
        if bound > most:
            likeliest, most = block, bound
    best, most = first, -math.inf
    for turn in range(low - 1, high + 1):
        block = likeliest if turn < low else turn
        if at(bounds, block) > most:
            bounds[block] = -math.inf
            a, b = _ends(block, first, last)
            for i in range(a, b + 1):
                rise_m, x = at(heights, i) - view.level_m, abs(i - view.origin) * step
                value = (rise_m / x if view.is_slope else rise_m) - view.fall * x
                if value > most:
                    best, most = i, value
    return best, most


@inlined
def _ends(block: int, first: int, last: int) -> tuple[int, int]:
    return max(block * _BLOCK, first), min(block * _BLOCK + _BLOCK - 1, last)


@inner_kernel
def height_above_m(
    surface: Surface, first: int, last: int, step: float, start_m: float, tilt: float
) -> tuple[int, float]:
    """The point that stands highest above a line, and how high."""
    return _peak(surface, _View(0, start_m, tilt, False), first, last, step)


@inner_vector_kernel
def _find_tops(surface: Surface, n: int) -> None:
    heights, whole = surface.height_m, (n + 1) // _BLOCK
    for block in range(whole):
        top = at(heights, block * _BLOCK)
        for k in range(_BLOCK):  # a fixed count, which unrolls
            top = max(top, at(heights, block * _BLOCK + k))
        surface.top_m[block] = top
    top = heights[n]
    for i in range(whole * _BLOCK, n):
        top = max(top, heights[i])
    surface.top_m[whole] = top


@inner_kernel
def _horizons(
    surface: Surface, n: int, step: float, hts: float, hrs: float, bulge: float
) -> tuple[int, int, bool]:
    """From each end, and whether they hide the antennas from each other."""
    ahead, slope = _peak(surface, _View(0, hts, bulge, True), 1, n - 1, step)
    behind, _ = _peak(surface, _View(n, hrs, bulge, True), 1, n - 1, step)
    return ahead, behind, slope > (hrs - hts) / (n * step) - bulge * n * step


@inner_kernel
def _mark(
    profile: EvenProfile, n: int, step: float, hts: float, hrs: float, cluttered: bool, radio: Radio
) -> bool:
    """False if the path is clear on some Earth: any point may then be the nearest to the ray."""
    ground, bare, covered, marks = profile
    marks[:], marks[0] = n, 0
    _find_tops(bare, n)
    marks[1], marks[2], hidden = _horizons(bare, n, step, hts, hrs, 500 / radio.ae)
    if cluttered:
        for i in range(n + 1):
            counts = min(i, n - i) * step > radio.variant.clutter_free_km - 1e-9
            covered.height_m[i] = bare.height_m[i] + counts * ground.clutter_m[i]
        _find_tops(covered, n)
        marks[3], marks[4], also = _horizons(covered, n, step, hts, hrs, 500 / radio.ae)
        hidden &= also
    if radio.below_median:
        surface = covered if cluttered else bare
        marks[5], marks[6], also = _horizons(surface, n, step, hts, hrs, 500 / radio.a_beta)
        hidden &= also
    marks[7], marks[8], obstructed = _horizons(bare, n, step, hts, hrs, 0.0)  # §5.1.6.3
    if obstructed:
        marks[9] = height_above_m(bare, 1, n - 1, step, hts, (hrs - hts) / (n * step))[0]
    return hidden


@inner_kernel
def thin(
    profile: EvenProfile,
    n: int,
    step: float,
    hts: float,
    hrs: float,
    cluttered: bool,
    radio: Radio,
    points: Records,
) -> int:
    """Put the points that matter into `points`, and return the number of the last."""
    ground, hidden = profile.ground, _mark(profile, n, step, hts, hrs, cluttered, radio)
    zone, changes = ground.zone, False
    for i in range(n):
        changes |= at(zone, i) != at(zone, i + 1)
    i = last = 0
    while True:
        point = points[last]
        point.x, point.h, point.zone = i * step, ground.height_m[i], zone[i]
        point.clutter = ground.clutter_m[i]
        if i == n:
            return last
        mark = n if hidden else i + 1
        for each in profile.marks:
            mark = min(mark, each) if each > i else mark
        i, last = i + 1 if changes else mark, last + 1
        while i < mark and at(zone, i - 1) == at(zone, i) == at(zone, i + 1):
            i += 1


@inner_vector_kernel
def least_squares_sums(height_m: Floats, n: int, step: float) -> tuple[float, float]:
    """v1 and v2 of §5.1.6.2, as they come out when the steps are even."""
    total = moment = 0.0
    for i in range(n + 1):
        total += at(height_m, i)
        moment += i * at(height_m, i)
    first, last = height_m[0], height_m[n]
    return step * (2 * total - first - last), step**2 * (6 * moment + first - (3 * n + 1) * last)
