"""The most that a narrow beam can gather near an azimuth, from sources binned by azimuth.

A bin is half a beamwidth wide. The bound spares the search from facing most of a large fleet.
"""

import math

import numpy as np
from numpy import float32 as f32

from geosharing.arrays import Floats, Ints
from geosharing.radio.path_gains import AZIMUTH, FACED, FLUX, HIGH_LEVEL, LOW_LEVEL, Gains
from geosharing.radio.sky import table_place, tabled_gain
from geosharing.runtime.kernels import vector_kernel

_REACH = 12  # bins to either side
_LOBE_HALF_WIDTHS = 1.41  # to 6 dB down
_LEAST_LEVEL = 0.9  # the cosine of the elevation above which azimuth no longer parts sources
_WIDEST_DEG, _MOST_BINS = 5.0, 1440


@vector_kernel
def _bins(gains: Gains) -> int:
    return min(int(360 / gains.half_width_deg), _MOST_BINS)


@vector_kernel
def spill_by_azimuth(gains: Gains) -> Floats:
    """The highest share of the peak gain at each offset in bins, and last that for all beyond.

    The offset is from a source that lies in the main lobe. Empty if no such bound holds.
    """
    if not gains.is_round or gains.sector_count > 1 or gains.half_width_deg > _WIDEST_DEG:
        return np.empty(0, f32)
    table, spill = gains.table[0], np.empty(2 * _REACH + 2, f32)
    for k in range(len(spill)):
        apart = math.radians(max(abs(k - _REACH) - 1, 0) * 360 / _bins(gains))
        angle = math.asin(_LEAST_LEVEL * math.sin(apart))
        angle = max(angle - _LOBE_HALF_WIDTHS * math.radians(gains.half_width_deg), 0.0)
        place = table_place(f32(2 * math.sin(angle / 2)), f32(0), f32(0))
        spill[k] = tabled_gain(table, place) / table[0]
    return spill


@vector_kernel
def harm_by_azimuth(gains: Gains, spill: Floats, paths: Floats, count: int) -> tuple[Floats, Ints]:
    """The sources' greatest harm summed by bin, and each one's bin.

    The last bin is for those that count on every azimuth: the steep, and those that the main
    lobe cannot reach.
    """
    bins = _bins(gains) if len(spill) else 0
    by_azimuth, slot = np.zeros(bins + 1, f32), np.full(count, bins)
    peak = gains.table[0, 0]
    for n in range(count):
        is_low = min(paths[LOW_LEVEL, n], paths[HIGH_LEVEL, n]) >= _LEAST_LEVEL
        if bins and is_low and paths[FACED, n] >= f32(0.25) * peak * paths[FLUX, n]:
            turns = paths[AZIMUTH, n] * f32(1 / 360)
            slot[n] = min(int((turns - np.floor(turns)) * bins), bins - 1)
            by_azimuth[slot[n]] += peak * paths[FLUX, n]
        else:
            by_azimuth[bins] += paths[FACED, n]
    return by_azimuth, slot


@vector_kernel
def most_near(by_azimuth: Floats, binned: float, spill: Floats, slot: int) -> float:
    """With a source of this bin in the main lobe. `binned` is the sum of all bins but the last."""
    bins = len(by_azimuth) - 1
    if slot == bins:
        return float(binned + by_azimuth[bins])
    most = by_azimuth[bins] + f32(binned) * spill[-1]
    for k in range(2 * _REACH + 1):
        own = slot + k - _REACH
        own = own + bins if own < 0 else own - bins if own >= bins else own
        most += by_azimuth[np.uint64(own)] * (spill[k] - spill[-1])
    return float(most)
