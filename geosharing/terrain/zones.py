"""The radio-climatic zones of ITU-R P.452-18 (Table 2), from the coastline and the heights."""

import math

import numpy as np

from geosharing.geometry.earth import METRES_PER_DEGREE
from geosharing.geometry.shapes import Bounds
from geosharing.runtime import journal
from geosharing.runtime.inner_kernels import inlined
from geosharing.terrain import land
from geosharing.terrain.heights import Lattice

SEA, COASTAL, INLAND = 0, 1, 2
ZONE_NAMES = ("B", "A1", "A2")
_COASTAL_WIDTH_M, _COASTAL_HEIGHT_M = 50_000.0, 100.0
_SHORE_HEIGHT_M = 5.0  # ground above this is land, wherever the simplified coastline runs
_FINEST_SPACING_M, _MOST_NODES = 200.0, 2_000_000


def zones_by_coastline(bounds: Bounds) -> Lattice:
    """Sea, land within 50 km of it, and other land. `zone_at_height` has the last word."""
    journal.add(land.CREDIT)
    west, south, east, north = bounds
    squeeze = max(math.cos(math.radians(south + north) / 2), 0.01)
    up = _COASTAL_WIDTH_M / METRES_PER_DEGREE  # sea this far outside still makes a coast
    across = min(up / squeeze, 180 - (east - west) / 2)
    west, south, east, north = (
        west - across,
        max(south - up, -90),
        east + across,
        min(north + up, 90),
    )
    lat_step = max(
        _FINEST_SPACING_M / METRES_PER_DEGREE,
        math.sqrt((east - west) * squeeze * (north - south) / _MOST_NODES),
    )
    rows, columns = (
        math.ceil((north - south) / lat_step),
        math.ceil((east - west) * squeeze / lat_step),
    )
    codes = np.full((rows + 1, columns + 1), INLAND, np.float32)
    zones = Lattice(codes, west, north, (east - west) / columns, (north - south) / rows)
    on_land = land.land_mask(zones)
    if not on_land.all():
        from scipy.ndimage import distance_transform_edt  # slow to import, and inland needs none

        codes[distance_transform_edt(on_land) * zones.spacing_m <= _COASTAL_WIDTH_M] = COASTAL
        codes[~on_land] = SEA
    return zones


@inlined
def zone_at_height(by_coastline: int, height_m: float) -> int:
    if height_m > _COASTAL_HEIGHT_M:
        return INLAND
    return COASTAL if by_coastline == SEA and height_m > _SHORE_HEIGHT_M else by_coastline
