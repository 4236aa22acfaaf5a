"""The pointing with which an antenna gathers the most from several sources, place by place.

The beam is tried on each source, the most harmful first, until those that remain cannot matter.
Wide and many-lobed beams are also turned right round. From each promising pointing the search
then climbs, since the sum may be highest between two sources.
"""

from typing import NamedTuple

import numpy as np
from numpy import float32 as f32

from geosharing.arrays import Floats, Ints
from geosharing.radio.azimuth_bounds import harm_by_azimuth, most_near, spill_by_azimuth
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
from geosharing.radio.pointing_climb import Effort, climb_all, scan
from geosharing.runtime.kernels import vector_kernel

# A climb covers the main lobe down to 6 dB. Farther off, a source gives at most this share.
_OUTSIDE_THE_LOBE = 0.25
_AS_GOOD_AS_FACED = 0.96
_BLOCK = 16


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

    `geometry` is (4, sources, places), as in `load_paths`, and `flux` by band and place. The
    beam's elevation stays between `lowest_deg` and each place's `highest_deg`.
    """
    sources, places = geometry.shape[1:]
    paths, strong = np.zeros((FIELDS, sources), f32), np.zeros((FIELDS, sources), f32)
    slots, weights = np.empty(sources, np.int64), np.empty(sources + 1)
    faced, harms, kept = np.empty(sources, f32), np.empty(sources, f32), np.empty(sources, np.int64)
    tried = np.empty((3, sources + int(360 / effort.scan_step_deg)))
    by_source, spill = geometry.reshape(-1, places), spill_by_azimuth(gains)
    own_geometry, own_flux = (
        np.empty((_BLOCK, 4 * sources), f32),
        np.empty((_BLOCK, len(flux)), f32),
    )
    for place in range(places):
        if place % _BLOCK == 0:
            _copy_by_place(by_source, place, own_geometry)
            _copy_by_place(flux, place, own_flux)
        limits_deg, by_band = (lowest_deg, float(highest_deg[place])), own_flux[place % _BLOCK]
        count = load_paths(own_geometry[place % _BLOCK].reshape(4, sources), paths, slots)
        face_each(gains, paths, count, limits_deg, faced)
        for row in range(len(couplings.starts) - 1):
            _weigh(couplings, row, by_band, slots, weights)
            bound = 0.0
            for n in range(count):
                bound += weights[n] * faced[n]
            if bound <= worst[0, row, place]:
                continue
            for n in range(count):  # as shares of the bound, so that 32 bits hold them
                paths[FLUX, n] = weights[n] / bound if weights[n] > 1e-25 * bound else 0.0
                paths[FACED, n] = paths[FLUX, n] * faced[n]
            to_beat = worst[0, row, place] / bound
            few = _keep_strong(paths, count, effort.ignored, to_beat, kept, strong)
            starts = _try_sources(gains, spill, strong, few, limits_deg, to_beat, harms, tried)
            if not starts:
                continue
            starts = scan(gains, effort, strong, few, harms, tried, starts)
            best = climb_all(gains, effort, strong, few, limits_deg, to_beat, harms, tried, starts)
            total = bound * gather(gains, paths, count, best[0], best[1], harms)
            if total > worst[0, row, place]:
                worst[0, row, place], worst[1, row, place] = total, best[0] % 360
                worst[2, row, place] = best[1]


@vector_kernel
def _copy_by_place(values: Floats, first: int, by_place: Floats) -> None:
    """A few places at a time, since one place's values lie far apart in memory."""
    for k in range(len(values)):
        for place in range(min(len(by_place), values.shape[1] - first)):
            by_place[place, k] = values[k, np.uint64(first + place)]


@vector_kernel
def _weigh(couplings: Couplings, row: int, flux: Floats, slots: Ints, weights: Floats) -> None:
    """Each path's I/N at 0 dBi, in one row of the couplings."""
    weights[:] = 0
    for k in range(np.uint64(couplings.starts[row]), np.uint64(couplings.starts[row + 1])):
        slot = np.uint64(slots[np.uint64(couplings.source[k])])
        weights[slot] += couplings.value[k] * flux[np.uint64(couplings.band[k])]


@vector_kernel
def _keep_strong(
    paths: Floats, count: int, ignored: float, to_beat: float, kept: Ints, strong: Floats
) -> int:
    """Copy all paths but the weakest, whose sum is under the share `ignored`. Returns how many."""
    for n in range(count):
        to_beat = max(to_beat, paths[FACED, n])
    least = allowed = f32(ignored * to_beat)
    while True:
        dropped = f32(0)
        for n in range(count):
            dropped += paths[FACED, n] if paths[FACED, n] < least else f32(0)
        if dropped <= allowed:
            break
        least *= f32(0.4)
    few = 0
    for n in range(count):
        kept[np.uint64(few)] = n
        few += paths[FACED, n] >= least
    for field in range(FIELDS):
        for n in range(few):
            strong[field, n] = paths[field, np.uint64(kept[n])]
    return few


@vector_kernel
def _try_sources(
    gains: Gains,
    spill: Floats,
    paths: Floats,
    count: int,
    limits_deg: tuple[float, float],
    to_beat: float,
    harms: Floats,
    tried: Floats,
) -> int:
    """Fill `tried` with the sum, azimuth and elevation on facing sources. Returns how many.

    A source is passed over if no pointing near it, and not near one already tried, can be best.
    """
    if not count:
        return 0
    by_azimuth, slot = harm_by_azimuth(gains, spill, paths, count)
    untried, starts, binned = paths[FACED, :count].copy(), 0, by_azimuth[:-1].sum()
    least, weakest = untried.max(), untried.min()
    rest = whole = untried.sum()
    while True:
        for source in range(count):
            if untried[source] < least:
                continue
            if _OUTSIDE_THE_LOBE * (whole - rest) + rest <= to_beat:
                return starts
            untried[source] = -1
            # Below the lowest elevation of a beam that rises, another search takes over.
            is_below = paths[ELEVATION, source] < limits_deg[0] < limits_deg[1]
            if is_below or most_near(by_azimuth, binned, spill, slot[source]) <= to_beat:
                continue
            azimuth_deg, elevation_deg = paths[AIM_AZIMUTH, source], paths[AIM_ELEVATION, source]
            total = gather(gains, paths, count, azimuth_deg, elevation_deg, harms)
            tried[0, starts], tried[1, starts], tried[2, starts] = total, azimuth_deg, elevation_deg
            starts, to_beat = starts + 1, max(to_beat, total)
            rest -= paths[FACED, source]
            by_azimuth[slot[source]] -= f32(1 - _OUTSIDE_THE_LOBE) * paths[FACED, source]
            for n in range(count):
                is_faced = harms[n] >= f32(_AS_GOOD_AS_FACED) * paths[FACED, n]
                untried[n] = f32(-1) if is_faced else untried[n]
        if least <= weakest:
            return starts
        least = max(least * f32(0.25), weakest)
