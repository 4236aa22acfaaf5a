"""The three ITU Regions (Radio Regulations Nos. 5.3-5.9)."""

from functools import cache
from itertools import pairwise

import numpy as np
import shapely

from geosharing.arrays import Floats
from geosharing.geometry import earth
from geosharing.terrain import land

_TROPIC_DEG = 23.44
_BERING_STRAIT_DEG = 191.023  # the boundary there, at 168° 58′ 37″ W
# Corners from north to south, joined by great circles. Longitudes run east from line B.
_LINE_A = ((40, 90), (40, 40), (60, _TROPIC_DEG), (60, -90))
_LINE_B = ((-10, 90), (-10, 72), (-50, 40), (-20, -10), (-20, -90))
_LINE_C = ((_BERING_STRAIT_DEG, 90), (_BERING_STRAIT_DEG, 65.5), (165, 50), (190, 10))
_LINE_C_SOUTH_DEG = 240  # it follows 10° N to 120° W, and that meridian to the pole

_WHOLLY_IN_REGION_1 = ("AM", "AZ", "GE", "KZ", "KG", "MN", "RU", "TJ", "TR", "TM", "UA", "UZ")
_WHOLLY_IN = dict.fromkeys(_WHOLLY_IN_REGION_1, 1) | {"IR": 3}
# Baikonur and the Garabogazköl lagoon, to which the bundled outlines give no country.
_ENCLOSED = {"KZ": shapely.box(62, 45, 65, 47), "TM": shapely.box(52.9, 40.6, 54.8, 42)}
TERRITORIAL_SEA_DEG = 0.2  # about 12 nautical miles


def region_at(lon_deg: float, lat_deg: float, country: str | None = None) -> int:
    """`country` is the code of the one that the place is in. Default: by the bundled outlines."""
    if region := _WHOLLY_IN.get(country or country_at(lon_deg, lat_deg) or ""):
        return region
    west_deg = _longitude_deg(_LINE_B, lat_deg)
    lon_deg = west_deg + (lon_deg - west_deg) % 360
    if lon_deg < _longitude_deg(_LINE_A, lat_deg):
        return 1
    if lon_deg >= (_longitude_deg(_LINE_C, lat_deg) if lat_deg >= 10 else _LINE_C_SOUTH_DEG):
        return 2
    # Beyond these parallels, whatever is not Russia lies to the north of it.
    return 1 if lat_deg > (64 if lon_deg < 170 else 66) else 3


def country_at(lon_deg: float, lat_deg: float) -> str | None:
    """By the bundled outlines, with the territorial sea."""
    countries, place = land.countries(), shapely.Point(earth.wrap_deg(lon_deg), lat_deg)
    near = countries.iloc[countries.sindex.query(place, "dwithin", distance=TERRITORIAL_SEA_DEG)]
    if (near := near[near.iso_a2.notna()]).empty:
        return next((code for code, box in _ENCLOSED.items() if box.contains(place)), None)
    apart_deg = shapely.distance(near.geometry.to_numpy(), place)
    return str(near.iso_a2.iloc[apart_deg.argmin()])


def _longitude_deg(line: tuple[tuple[float, float], ...], lat_deg: float) -> float:
    return float(np.interp(lat_deg, *_traced(line)))


@cache
def _traced(line: tuple[tuple[float, float], ...]) -> tuple[Floats, Floats]:
    """Latitudes, rising, and the line's longitude at each."""
    share, points = np.linspace(0, 1, 2000), []
    for start, end in pairwise(line):
        if start[0] == end[0]:
            points.append(np.array([start, end], float).T)
            continue
        chord = np.outer(earth.normals(*start), 1 - share) + np.outer(earth.normals(*end), share)
        lon, lat = earth.lonlat_deg(chord)
        points.append(np.array([earth.wrap_deg(lon, start[0]), lat]))
    lon, lat = np.hstack(points)
    return lat[::-1], lon[::-1]
