"""A tile's heights in metres, with every check made on its own pixels.

Resampling comes after, since it would smear a spike into a hill and a collar into a slope.
"""

import math
from dataclasses import dataclass, field
from functools import partial

import numpy as np
from rasterio import Affine
from rasterio.windows import Window

from geosharing.arrays import Bools, Floats
from geosharing.runtime import journal
from geosharing.terrain import sea
from geosharing.terrain.checks import collars, spikes, units
from geosharing.terrain.checks.findings import (
    Fill,
    PlacedSpike,
    Step,
    fills_taken_as_voids,
    spikes_levelled,
    steps_too_high,
)
from geosharing.terrain.checks.other_layers import refuse_other_layer
from geosharing.terrain.credits import credit_for
from geosharing.terrain.heights import Lattice
from geosharing.terrain.pixels import read_window
from geosharing.terrain.tiles import Tile

_CONTEXT_PIXELS = max(spikes.WIDEST_PIXELS + 1, collars.GROUND_PIXELS)
_OVERVIEW_PIXELS = 1000


@dataclass
class HeightReader:
    """Reads like `read_window`, and remembers the fills that it took for voids."""

    unit: str | None = None  # the user's word
    fills: set[Fill] = field(default_factory=set)
    _blank: set[str] = field(default_factory=set)  # the files that gave nothing but 0 m

    def __call__(self, tile: Tile, window: Window, thinning: int = 1) -> tuple[Floats, Affine]:
        if credit := credit_for(tile):
            journal.add(credit)
        wider = _with_context(tile, window) if thinning == 1 else window
        heights_m, transform = self._checked(tile, wider, thinning)
        if wider == window:
            return heights_m, transform
        left, top = window.col_off - wider.col_off, window.row_off - wider.row_off
        own = Window(left, top, window.width, window.height)
        return heights_m[own.toslices()], transform * Affine.translation(left, top)

    def unit_of(self, tile: Tile) -> str:
        return "m" if credit_for(tile) else units.unit_of(tile, self.unit)

    def clear_blank_tiles(self, lattice: Lattice) -> None:
        """A tile that is all fill shows its edge only beside the others. Void it, in place."""
        if not self._blank:
            return
        fill = collars.find_fill(lattice.values, 0, lattice.lonlat_deg)
        if fill is not None:
            lattice.values[fill] = np.nan
            lon, lat = lattice.lonlat_deg(*_middle(fill))
            self._report(*(Fill(name, 0, *_rounded(lon, lat)) for name in self._blank))

    def _checked(self, tile: Tile, window: Window, thinning: int) -> tuple[Floats, Affine]:
        unit, pixel_m = self.unit_of(tile), tile.spacing_m * thinning
        values, transform = read_window(tile, window, thinning)
        if not (self.unit or tile.unit):
            refuse_other_layer(tile, values)
        heights_m = np.ascontiguousarray(units.in_metres(values, unit))
        lowest_m, highest_m = np.fmin.reduce(heights_m, None), np.fmax.reduce(heights_m, None)
        if lowest_m < units.DEEPEST_SEABED_M or highest_m > units.HIGHEST_GROUND_M:
            units.refuse_impossible_heights(tile, heights_m, unit)
            real = (heights_m >= units.DEEPEST_SEABED_M) & (heights_m <= units.HIGHEST_GROUND_M)
            heights_m = np.where(real, heights_m, np.float32("nan"))
        if not self.unit:
            units.refuse_impossible_slopes(tile, heights_m, pixel_m)
        if lowest_m <= 0 and pixel_m <= collars.COARSEST_PIXEL_M:
            for fill_m in {0.0, float(lowest_m)}:
                heights_m = self._without_fill(tile, heights_m, transform, fill_m)
        heights_m, found = spikes.without_spikes(heights_m, pixel_m)
        journal.warn_of_all(spikes_levelled, (_placed(tile, transform, each) for each in found))
        if highest_m - lowest_m > spikes.HIGHEST_CLIFF_M and (
            step := spikes.impossible_step(heights_m, pixel_m)
        ):
            place = _rounded(*tile.lonlat_deg(transform, *step[:2]))
            journal.warn_of_all(steps_too_high, [Step(step[2], tile.name, *place)])
        return heights_m, transform

    def _without_fill(
        self, tile: Tile, heights_m: Floats, transform: Affine, fill_m: float
    ) -> Floats:
        level = heights_m == fill_m
        if fill_m < 0 and level.sum() <= spikes.WIDEST_PIXELS**2:
            return heights_m  # merely the lowest ground, or a pit
        if level.all():
            self._blank.add(tile.name)
            fill = self._within_fill(tile, heights_m, transform, fill_m)
        else:
            fill = _fill(tile, heights_m, transform, fill_m)
        if fill is None or not fill.any():
            return heights_m
        self._report(
            Fill(tile.name, fill_m, *_rounded(*tile.lonlat_deg(transform, *_middle(fill))))
        )
        return np.where(fill, np.float32("nan"), heights_m)

    def _within_fill(
        self, tile: Tile, heights_m: Floats, transform: Affine, fill_m: float
    ) -> Bools | None:
        """A level window shows no edge to judge by, so look at the whole tile."""
        middle = np.array(heights_m.shape)[:, None] // 2
        if not sea.is_inland(*tile.lonlat_deg(transform, *middle))[0]:
            return None
        thinning = math.ceil(max(tile.shape) / _OVERVIEW_PIXELS)
        if thinning * tile.spacing_m > collars.COARSEST_PIXEL_M:
            return None
        values, coarse = read_window(tile, Window(0, 0, *tile.shape[::-1]), thinning)
        fill = _fill(tile, units.in_metres(values, self.unit_of(tile)), coarse, fill_m)
        column, row = ~coarse * transform * (middle[1, 0] + 0.5, middle[0, 0] + 0.5)
        return None if fill is None or not fill[int(row), int(column)] else heights_m == fill_m

    def _report(self, *fills: Fill) -> None:
        self.fills.update(fills)
        journal.warn_of_all(fills_taken_as_voids, fills)


def _middle(mask: Bools) -> tuple[int, int]:
    """The row and column of one of its pixels."""
    pixels = np.flatnonzero(mask)
    return divmod(int(pixels[len(pixels) // 2]), mask.shape[1])


def _with_context(tile: Tile, window: Window) -> Window:
    (top, bottom), (left, right) = window.toranges()
    rows, columns = tile.shape
    return Window.from_slices(
        (max(top - _CONTEXT_PIXELS, 0), min(bottom + _CONTEXT_PIXELS, rows)),
        (max(left - _CONTEXT_PIXELS, 0), min(right + _CONTEXT_PIXELS, columns)),
    )


def _fill(tile: Tile, heights_m: Floats, transform: Affine, fill_m: float) -> Bools | None:
    lonlat_deg = partial(tile.lonlat_deg, transform)
    fill = collars.find_fill(heights_m, fill_m, lonlat_deg, collars.LOW_STEP_M)
    if fill is None:
        return None
    # A low step is enough where the raster is seen to be clipped, unless this is polder country.
    if not (heights_m[heights_m != fill_m] < 0).any() and _has_inland_corner_at(tile, fill_m):
        return fill
    return collars.find_fill(heights_m, fill_m, lonlat_deg)


def _has_inland_corner_at(tile: Tile, value: float) -> bool:
    rows, columns = np.array([[0, 0, 1, 1], [0, 1, 0, 1]]) * (np.array(tile.shape)[:, None] - 1)
    inland = sea.is_inland(*tile.lonlat_deg(tile.transform, rows, columns))
    corners = zip(rows[inland], columns[inland], strict=True)
    return any(read_window(tile, Window(x, y, 1, 1))[0].item() == value for y, x in corners)


def _rounded(lon_deg: Floats, lat_deg: Floats) -> tuple[float, float]:
    return round(float(lon_deg + 180) % 360 - 180, 5), round(float(lat_deg), 5)


def _placed(tile: Tile, transform: Affine, spike: spikes.Spike) -> PlacedSpike:
    place = _rounded(*tile.lonlat_deg(transform, spike.rows.mean(), spike.columns.mean()))
    return PlacedSpike(tile.name, *place, spike.tip_m, float(spike.ground_m.mean()))
