"""The latitudes at which an administration is tested (ITU-R IS.1143, Annex 1 §2.1)."""

import math

import numpy as np
import shapely

_INSIDE_DEG = 0.01


def parallels(territory: shapely.Geometry, step_deg: float) -> dict[float, shapely.Geometry]:
    """The territory's stretch of every so many degrees, of its two ends, and of outlying parts."""
    parts = sorted(shapely.get_parts(territory), key=lambda part: -part.area)
    _, south, _, north = territory.bounds
    inside_deg = min(_INSIDE_DEG, (north - south) / 4)
    even = np.arange(math.ceil(south / step_deg), math.floor(north / step_deg) + 1) * step_deg
    found: dict[float, shapely.Geometry] = {}

    def take(lat_deg: float) -> None:
        lat_deg = round(float(lat_deg), 4)
        pieces = shapely.get_parts(
            territory & shapely.LineString([(-180, lat_deg), (180, lat_deg)])
        )
        if lines := [piece for piece in pieces if piece.length > 0]:
            found[lat_deg] = shapely.MultiLineString(lines)

    for lat_deg in (south + inside_deg, *even, north - inside_deg):
        take(lat_deg)
    for part in parts:  # islands that the even steps pass by
        lat_deg = part.representative_point().y
        if all(abs(lat_deg - taken) > step_deg / 2 for taken in found):
            take(lat_deg)
    return dict(sorted(found.items()))
