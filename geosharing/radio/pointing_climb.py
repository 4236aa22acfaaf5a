"""From the pointings that have been tried, to the one at which an antenna gathers the most.

`tried` has a column for each: the sum, the beam's azimuth and its elevation.
"""

import math
from typing import NamedTuple

from geosharing.arrays import Floats
from geosharing.radio.path_gains import AIM_ELEVATION, ELEVATION, FACED, Gains, gather
from geosharing.runtime.kernels import vector_kernel


class Effort(NamedTuple):
    """Shares are of the highest sum."""

    ignored: float  # the share of the weakest sources, which count but do not steer the search
    promising: float  # the least share from which a climb starts
    settled: float  # a climb ends when it has less than this share in prospect
    halvings: int  # of a climb's first step
    scan_step_deg: float
    obliques: int  # further directions to step in, which follow the rim of a flat-topped beam


FOR_A_STATION = Effort(0.001, 0.25, 0.0, 7, 0.5, 48)
FOR_A_MAP = Effort(0.01, 0.7, 0.002, 4, 4.0, 0)
FOR_A_FLAT_TOP_ON_A_MAP = Effort(0.01, 0.6, 0.0, 4, 4.0, 10)
_GOLDEN_ANGLE = 2.399963  # no two steps go the same way


@vector_kernel
def scan(
    gains: Gains,
    effort: Effort,
    paths: Floats,
    count: int,
    harms: Floats,
    tried: Floats,
    starts: int,
) -> int:
    """Add to `tried` the summits of a whole turn, at the best elevation so far."""
    if not gains.needs_a_scan:
        return starts
    elevation_deg = tried[2, tried[0, :starts].argmax()]
    steps = int(360 / effort.scan_step_deg)
    before = gather(gains, paths, count, -360 / steps, elevation_deg, harms)
    total = gather(gains, paths, count, 0.0, elevation_deg, harms)
    for step in range(steps):
        after = gather(gains, paths, count, (step + 1) * 360 / steps, elevation_deg, harms)
        if before < total >= after:
            tried[0, starts], tried[1, starts] = total, step * 360 / steps
            tried[2, starts], starts = elevation_deg, starts + 1
        before, total = total, after
    return starts


@vector_kernel
def climb_all(
    gains: Gains,
    effort: Effort,
    paths: Floats,
    count: int,
    limits_deg: tuple[float, float],
    to_beat: float,
    harms: Floats,
    tried: Floats,
    starts: int,
) -> tuple[float, float]:
    """The azimuth and elevation of the highest summit that a promising start leads to."""
    most, best, bound = -1.0, (0.0, 0.0), paths[FACED, :count].sum()
    while True:
        start = tried[0, :starts].argmax()
        summit = tried[0, start], tried[1, start], tried[2, start]
        if most < 0:
            most, best = summit[0], summit[1:]
        to_beat, tried[0, start] = max(to_beat, most), -1.0
        if summit[0] < effort.promising * to_beat or bound <= to_beat * (1 + effort.settled):
            return best
        summit = _climb(gains, effort, paths, count, limits_deg, harms, summit)
        if summit[0] > most:
            most, best = summit[0], summit[1:]


@vector_kernel
def _climb(
    gains: Gains,
    effort: Effort,
    paths: Floats,
    count: int,
    limits_deg: tuple[float, float],
    harms: Floats,
    start: tuple[float, float, float],
) -> tuple[float, float, float]:
    """Step sideways, up and down while that gathers more, and halve the step when it does not."""
    (most, azimuth_deg, elevation_deg), halvings, way = start, 0, 0.0
    step_deg = gains.half_width_deg / 2
    if gains.is_round:  # a dish that cannot face any source has only its broad side lobes
        miss_deg = 180.0
        for n in range(count):
            miss_deg = min(miss_deg, abs(paths[ELEVATION, n] - paths[AIM_ELEVATION, n]))
        step_deg = max(step_deg, miss_deg / 2)
    if gains.needs_a_scan:
        step_deg = min(step_deg, max(effort.scan_step_deg, 2.0))
    while halvings <= effort.halvings:
        before, prospect = most, 0.0
        for upwards in range(2 if limits_deg[0] < limits_deg[1] else 1):
            across_deg = step_deg / max(math.cos(math.radians(elevation_deg)), 0.01)
            centre, sides, difference = (most, azimuth_deg, elevation_deg), 0.0, 0.0
            for sign in (-1, 1):
                turned_deg = centre[1] + (0.0 if upwards else sign * across_deg)
                raised_deg = min(
                    max(centre[2] + upwards * sign * step_deg, limits_deg[0]), limits_deg[1]
                )
                total = gather(gains, paths, count, turned_deg, raised_deg, harms)
                sides, difference = sides + total, difference + sign * total
                if total > most * (1 + 1e-5):
                    most, azimuth_deg, elevation_deg = total, turned_deg, raised_deg
            # How far a parabola through the three sums rises above the middle one.
            prospect += difference**2 / (8 * max(2 * centre[0] - sides, 1e-12))
        for _ in range(effort.obliques if most == before and limits_deg[0] < limits_deg[1] else 0):
            way += _GOLDEN_ANGLE
            turned_deg = azimuth_deg + across_deg * math.cos(way)
            raised_deg = min(
                max(elevation_deg + step_deg * math.sin(way), limits_deg[0]), limits_deg[1]
            )
            total = gather(gains, paths, count, turned_deg, raised_deg, harms)
            if total > most * (1 + 1e-5):
                most, azimuth_deg, elevation_deg = total, turned_deg, raised_deg
        if most == before:
            if prospect < effort.settled * most:
                break
            step_deg, halvings = step_deg / 2, halvings + 1
    return most, azimuth_deg, elevation_deg
