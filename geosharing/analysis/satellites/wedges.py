"""Ranges of azimuth drawn on the map."""

import numpy as np
import shapely
from shapely.affinity import translate

from geosharing.arrays import Floats
from geosharing.geometry import earth
from geosharing.geometry.shapes import polygons_of

_RIM_POINTS = 25


def wedges(
    lon_deg: Floats, lat_deg: Floats, from_deg: Floats, width_deg: Floats, radius_m: float
) -> list[shapely.MultiPolygon]:
    """Sectors that open clockwise, split at 180°."""
    lon, lat = lon_deg[:, None], lat_deg[:, None]
    azimuth_deg = from_deg[:, None] + width_deg[:, None] * np.linspace(0, 1, _RIM_POINTS)
    rim_lon, rim_lat = earth.travel(lon, lat, azimuth_deg, radius_m)
    rim = np.stack([lon + earth.wrap_deg(rim_lon - lon), rim_lat], axis=-1)
    apex = np.where(width_deg[:, None] < 360, np.hstack([lon, lat]), rim[:, 0])
    shapes = shapely.polygons(np.concatenate([apex[:, None], rim], axis=1))
    plain = (abs(rim[..., 0]).max(axis=1) <= 180) & shapely.is_valid(shapes)
    return [
        whole if is_plain else _split_at_180(shapely.make_valid(whole))
        for whole, is_plain in zip(shapely.multipolygons(shapes[:, None]), plain, strict=True)
    ]


def _split_at_180(area: shapely.Geometry) -> shapely.MultiPolygon:
    world = shapely.box(-180, -90, 180, 90)
    parts = [polygons_of(translate(area, turn) & world) for turn in (-360, 0, 360)]
    return polygons_of(shapely.union_all(parts))
