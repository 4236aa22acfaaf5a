"""Spikes and pits: a few pixels that stand farther from all around them than any rock does."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import scipy  # its `ndimage` is slow to import, and loads when first used
from numpy.lib.stride_tricks import sliding_window_view

from geosharing.arrays import Bools, Floats, Ints
from geosharing.runtime.threads import chunks

WIDEST_PIXELS = 7
# A spike is taller than it is wide by this much. Rock towers, buttes and sinkholes are not, and
# in 3″ tiles of the Alps and the Andes no pixel stands 140 m above all its neighbours.
_TALLER_THAN_WIDE_M = 200.0
HIGHEST_CLIFF_M = 1500.0
_TOUCHING = np.ones((3, 3), bool)
_SEEDS_AT_ONCE = 20_000


class Spike(NamedTuple):
    rows: Ints
    columns: Ints
    tip_m: float
    ground_m: Floats  # under each pixel, on the plane of those around them


def without_spikes(heights_m: Floats, pixel_m: float) -> tuple[Floats, list[Spike]]:
    """The heights with their spikes and pits levelled, and those.

    Cliffs and ridges are neither: they do not fall on every side.
    """
    high, low = _steps(heights_m, _TALLER_THAN_WIDE_M + pixel_m)
    if not high.size:
        return heights_m, []
    spikes = list(_standing_out(heights_m, high, low, pixel_m))
    heights_m = _levelled(heights_m, spikes)  # or the ground between them would pass for a pit
    pits = [
        pit._replace(tip_m=-pit.tip_m, ground_m=-pit.ground_m)
        for pit in _standing_out(-heights_m, low, high, pixel_m)
    ]
    return _levelled(heights_m, pits), spikes + pits


def impossible_step(heights_m: Floats, pixel_m: float) -> tuple[int, int, float] | None:
    """The row, column and height of the highest step, if no cliff is so high."""
    high, low = _steps(heights_m, HIGHEST_CLIFF_M + 2 * pixel_m)
    if not high.size:
        return None
    steps_m = heights_m.ravel()[high] - heights_m.ravel()[low]
    row, column = divmod(int(high[steps_m.argmax()]), heights_m.shape[1])
    return row, column, float(steps_m.max())


def _levelled(heights_m: Floats, spikes: list[Spike]) -> Floats:
    """The heights, with each spike at the level of the ground around it."""
    if spikes:
        heights_m = heights_m.copy()
    for spike in spikes:
        heights_m[spike.rows, spike.columns] = spike.ground_m
    return heights_m


def _steps(heights_m: Floats, least_m: float) -> tuple[Ints, Ints]:
    """The flat indices of the top and the foot of each step that is higher than `least_m`."""
    flat, width = heights_m.ravel(), heights_m.shape[1]
    firsts, seconds = [], []
    for stride in (1, width):
        rise_m = flat[stride:] - flat[:-stride]
        first = np.flatnonzero(np.abs(rise_m, out=rise_m) > least_m)
        if stride == 1:
            first = first[first % width != width - 1]  # a row's end does not touch the next row
        firsts.append(first)
        seconds.append(first + stride)
    first, second = np.concatenate(firsts), np.concatenate(seconds)
    rises = flat[second] > flat[first]
    return np.where(rises, second, first), np.where(rises, first, second)


def _standing_out(heights_m: Floats, tops: Ints, feet: Ints, pixel_m: float) -> Iterator[Spike]:
    reach = WIDEST_PIXELS
    feet_m = heights_m.ravel()[feet]
    order = np.argsort(feet_m)  # so that a ragged spike is found whole, and not by its tips
    levels_m = feet_m[order] + (_TALLER_THAN_WIDE_M + pixel_m) / 2
    rows, columns = np.unravel_index(tops[order], heights_m.shape)
    # Beyond the raster is −inf, to tell it from the voids within.
    padded_m = np.pad(heights_m, reach, constant_values=-np.inf)
    around_m = sliding_window_view(padded_m, (2 * reach + 1,) * 2)
    taken = np.zeros(heights_m.shape, bool)
    in_one_box = np.pad(_TOUCHING[None], ((1, 1), (0, 0), (0, 0)))
    for part in chunks(len(tops), _SEEDS_AT_ONCE):
        boxes_m = around_m[rows[part], columns[part]]
        labels, _ = scipy.ndimage.label(boxes_m > levels_m[part, None, None], in_one_box)
        patches = (labels == labels[:, reach, reach, None, None]) & (labels > 0)
        widths = np.maximum(patches.any(axis=1).sum(axis=1), patches.any(axis=2).sum(axis=1))
        for k in np.flatnonzero((widths > 0) & (widths <= WIDEST_PIXELS)):
            row, column = rows[part][k], columns[part][k]
            if taken[row, column]:
                continue
            patch, box_m = patches[k], boxes_m[k]
            rim = scipy.ndimage.binary_dilation(patch, _TOUCHING) & ~patch
            known, tip_m = rim & np.isfinite(box_m), float(box_m[patch].max())
            if known.sum() <= np.isnan(box_m[rim]).sum():
                continue  # the rest of a mountain may lie in the void
            if tip_m - box_m[known].max() > _TALLER_THAN_WIDE_M + widths[k] * pixel_m:
                down, across = np.nonzero(patch)
                pixels = down + row - reach, across + column - reach
                taken[pixels] = True
                yield Spike(*pixels, tip_m, _ground_m(box_m, known, patch))


def _ground_m(box_m: Floats, rim: Bools, patch: Bools) -> Floats:
    """A level patch would be a ledge on a slope, and shield in its turn."""
    middle_m = np.sort(box_m[rim])[rim.sum() // 2]
    rim = rim & (abs(box_m - middle_m) < 2 * _TALLER_THAN_WIDE_M)  # not a pit beside the spike
    centre = np.argwhere(rim).mean(axis=0)
    mean_m = box_m[rim].mean()
    slopes = np.linalg.lstsq(np.argwhere(rim) - centre, box_m[rim] - mean_m)[0]
    plane_m: Floats = mean_m + (np.argwhere(patch) - centre) @ slopes
    return plane_m.clip(box_m[rim].min(), box_m[rim].max())
