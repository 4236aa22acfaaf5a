"""The pointing with which an antenna gathers the most from several sources, place by place.

The beam is tried on each source, the most harmful first, until those that remain cannot matter.
Wide and many-lobed beams are also turned right round. From each promising pointing the search
then climbs, since the sum may be highest between two sources.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy import float32 as f32

from geosharing.arrays import Floats, Ints
from geosharing.radio.path_gains import (
    AIM_AZIMUTH,
    AIM_ELEVATION,
    ELEVATION,
    FACED,
    FIELDS,
    FLUX,
    Gains,
    face_each,
    gather,
    load_paths,
)
from geosharing.runtime.kernels import vector_kernel

# A climb covers the main lobe down to 6 dB. Farther off, a source gives at most this share.
_OUTSIDE_THE_LOBE = 0.25
_AS_GOOD_AS_FACED = 0.96


class Effort(NamedTuple):
    """Shares are of the highest sum."""

    ignored: float  # the share of the weakest sources, which count but do not steer the search
    promising: float  # the least share from which a climb starts
    settled: float  # a climb ends when it has less than this share in prospect
    halvings: int  # of a climb's first step
    scan_step_deg: float


FOR_A_STATION = Effort(0.001, 0.25, 0.0, 7, 0.5)
FOR_A_MAP = Effort(0.01, 0.7, 0.002, 4, 4.0)


class Couplings(NamedTuple):
    """A sparse matrix by rows. Row r has the entries from `starts[r]` up to `starts[r + 1]`."""

    starts: Ints
    band: Ints  # the row of `flux` that an entry weighs
    source: Ints
    value: Floats


@vector_kernel
def search(
    gains: Gains,
    effort: Effort,
    geometry: Floats,
    flux: Floats,
    couplings: Couplings,
    lowest_deg: float,
    highest_deg: Floats,
    worst: Floats,
) -> None:
    """Raise `worst` (sum, azimuth, elevation; rows; places) wherever this antenna gathers more.

    `geometry` is as `load_paths` takes it, and `flux` by band and place. The beam's elevation
    stays between `lowest_deg` and each place's `highest_deg`.
    """
    sources = geometry.shape[1]
    paths, strong = np.zeros((FIELDS, sources), f32), np.zeros((FIELDS, sources), f32)
    slots, weights = np.empty(sources, np.int64), np.empty(sources + 1)
    faced, harms, kept = np.empty(sources, f32), np.empty(sources, f32), np.empty(sources, np.int64)
    tried = np.empty((3, sources + int(360 / effort.scan_step_deg) + 360))
    for place in range(geometry.shape[2]):
        limits_deg = lowest_deg, float(highest_deg[place])
        count = load_paths(geometry, place, paths, slots)
        face_each(gains, paths, count, limits_deg, faced)
        for row in range(len(couplings.starts) - 1):
            weights[:] = 0
            for k in range(couplings.starts[row], couplings.starts[row + 1]):
                weights[slots[couplings.source[k]]] += (
                    couplings.value[k] * flux[couplings.band[k], place]
                )
            scale, bound = 0.0, 0.0
            for n in range(count):
                scale, bound = max(scale, weights[n] * faced[n]), bound + weights[n] * faced[n]
            if bound <= worst[0, row, place]:
                continue
            for n in range(count):  # scaled, so that 32 bits hold them
                paths[FLUX, n] = weights[n] / scale if weights[n] > 1e-25 * scale else 0.0
                paths[FACED, n] = paths[FLUX, n] * faced[n]
            few = _keep_strong(paths, count, effort.ignored, kept, strong)
            to_beat = worst[0, row, place] / scale
            starts = _try_sources(gains, strong, few, to_beat, harms, tried)
            starts = _scan(gains, effort, strong, few, harms, tried, starts)
            best = _climb_all(gains, effort, strong, few, limits_deg, to_beat, harms, tried, starts)
            total = scale * gather(gains, paths, count, best[0], best[1], harms)
            if total > worst[0, row, place]:
                worst[0, row, place], worst[1, row, place] = total, best[0] % 360
                worst[2, row, place] = best[1]


@vector_kernel
def _keep_strong(paths: Floats, count: int, ignored: float, kept: Ints, strong: Floats) -> int:
    """Copy all but the weakest paths, which together harm less than `ignored`. Returns how many."""
    least = f32(ignored)
    while True:
        dropped = f32(0)
        for n in range(count):
            dropped += paths[FACED, n] if paths[FACED, n] < least else f32(0)
        if dropped <= ignored:
            break
        least *= f32(0.4)
    few = 0
    for n in range(count):
        kept[few] = n
        few += paths[FACED, n] >= least
    for field in range(FIELDS):
        for n in range(few):
            strong[field, n] = paths[field, np.uint64(kept[n])]
    return few


@vector_kernel
def _try_sources(
    gains: Gains, paths: Floats, count: int, to_beat: float, harms: Floats, tried: Floats
) -> int:
    """Fill `tried` with the sum, azimuth and elevation on facing sources. Returns how many."""
    untried, starts, least = paths[FACED, :count].copy(), 0, f32(0.999)
    rest = whole = untried.sum()
    while rest > 0:
        for source in range(count):
            if untried[source] < least:
                continue
            azimuth_deg, elevation_deg = paths[AIM_AZIMUTH, source], paths[AIM_ELEVATION, source]
            total = gather(gains, paths, count, azimuth_deg, elevation_deg, harms)
            tried[0, starts], tried[1, starts], tried[2, starts] = total, azimuth_deg, elevation_deg
            starts, to_beat = starts + 1, max(to_beat, total)
            untried[source], rest = 0, f32(0)
            for n in range(count):
                is_faced = harms[n] >= f32(_AS_GOOD_AS_FACED) * paths[FACED, n]
                untried[n] = f32(0) if is_faced else untried[n]
                rest += untried[n]
            if _OUTSIDE_THE_LOBE * (whole - rest) + rest <= to_beat:
                return starts
        least *= f32(0.25)
    return starts


@vector_kernel
def _scan(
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
def _climb_all(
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
    (most, azimuth_deg, elevation_deg), halvings = start, 0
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
        if most == before:
            if prospect < effort.settled * most:
                break
            step_deg, halvings = step_deg / 2, halvings + 1
    return most, azimuth_deg, elevation_deg
