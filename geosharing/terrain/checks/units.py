"""The unit of a raster's heights, and heights that are impossible in it."""

import math
import re

import numpy as np
import scipy  # its `ndimage` is slow to import, and loads when first used

from geosharing.arrays import Floats
from geosharing.errors import InputError
from geosharing.messages import Keyword, phrase
from geosharing.terrain.tiles import Tile

HIGHEST_GROUND_M, DEEPEST_SEABED_M = 9000.0, -11_500.0
_METRES_PER_UNIT = {"m": 1.0, "dm": 0.1, "cm": 0.01, "ft": 0.3048}
_SPELLINGS = {"m": "m$|met", "dm": "dm$|decim", "cm": "cm$|centim", "ft": "ft|foo|fee|us[ _-]"}
_MOST_STRAY_PIXELS = 25
# No range of mountains has a quarter of its slopes steeper than 60° over 25 km².
_STEEPEST_DEG, _STEEP_SHARE, _LEAST_AREA_M2 = 60.0, 0.25, 25e6
_SLOPE_BASE_M, _SLOPES_ACROSS = 30.0, 64


def unit_of(tile: Tile, given: str | None) -> str:
    """m, dm, cm or ft: the user's word, or else the file's, or else metres."""
    axes = tile.crs.axis_info
    unit = given or tile.unit or (axes[2].unit_name if len(axes) > 2 else "")
    if not unit and "foot" not in axes[0].unit_name.lower():
        return "m"
    for name, spelling in _SPELLINGS.items():
        if re.match(spelling, unit.strip(), re.IGNORECASE):
            return name
    said = (
        phrase("gives its values in {unit!r}", unit=unit) if unit else phrase("is mapped in feet")
    )
    raise InputError(
        "terrain-unit-unknown",
        "{path}: the raster {clue}, so the unit of its heights is not known. If it holds heights, "
        "give one of {choices}.",
        path=tile.file,
        clue=said,
        choices=_choices(),
    )


def in_metres(values: Floats, unit: str) -> Floats:
    return values if unit == "m" else values * _METRES_PER_UNIT[unit]


def _choices(but: str = "") -> list[Keyword]:
    return [Keyword(f"terrain_unit={unit}") for unit in _METRES_PER_UNIT if unit != but]


def refuse_impossible_heights(tile: Tile, heights_m: Floats, unit: str) -> None:
    """Stray pixels out of range, and one value that marks the voids, are not the unit's fault."""
    beyond = (heights_m > HIGHEST_GROUND_M) | (heights_m < DEEPEST_SEABED_M)
    levels_m, counts = np.unique(
        heights_m[scipy.ndimage.minimum_filter(beyond, 3)], return_counts=True
    )
    if counts.sum() <= _MOST_STRAY_PIXELS:
        return
    extreme = levels_m[np.argmax(abs(levels_m))] / _METRES_PER_UNIT[unit]
    is_all = (beyond | np.isnan(heights_m)).all()
    marks_voids = extreme < 0 or set(f"{extreme:.0f}") == {"9"} or not is_all
    if len(levels_m) > 2 or not marks_voids:
        raise InputError(
            "terrain-heights-impossible",
            "{path}: its heights reach {value:,.0f}, which is impossible in {unit}. Give their "
            "unit (one of {choices}), or leave the raster out if it does not hold heights.",
            path=tile.file,
            value=float(extreme),
            unit=phrase("metres") if unit == "m" else unit,
            choices=_choices(but=unit),
        )


def refuse_impossible_slopes(tile: Tile, heights_m: Floats, pixel_m: float) -> None:
    base = math.ceil(_SLOPE_BASE_M / pixel_m)
    down, across = (max(1, count // _SLOPES_ACROSS) for count in heights_m.shape)
    here_m = heights_m[:-base:down, :-base:across]
    south_m, east_m = heights_m[base::down, :-base:across], heights_m[:-base:down, base::across]
    rises_m = np.hypot(south_m - here_m, east_m - here_m)
    rises_m = rises_m[~np.isnan(rises_m)]
    if len(rises_m) * down * across * pixel_m**2 < _LEAST_AREA_M2:
        return
    share = float(np.mean(rises_m > base * pixel_m * math.tan(math.radians(_STEEPEST_DEG))))
    if share > _STEEP_SHARE:
        raise InputError(
            "terrain-slopes-impossible",
            "{path}: {percent:.0f} % of its slopes are steeper than {steepest_deg:g}°, which no "
            "real ground is. Give the unit of its heights (one of {choices}), or leave the raster "
            "out if it does not hold heights.",
            path=tile.file,
            percent=100 * share,
            steepest_deg=_STEEPEST_DEG,
            choices=_choices(),
        )
