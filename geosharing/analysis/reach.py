"""How far, by azimuth, a criterion is exceeded."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import shapely
from shapely import Geometry

from geosharing.analysis.places import Places, Rays, Sites
from geosharing.arrays import Bools, Floats
from geosharing.geometry import earth
from geosharing.geometry.grid import Grid
from geosharing.geometry.plane import Plane, polar_to_xy
from geosharing.geometry.shapes import polygons_of
from geosharing.result import layer

ExcessAt = Callable[[Places], Floats]  # dB above the criterion

_OUTLINE_STEP_DEG = 1.0


def outline_azimuths_deg(step_deg: float) -> tuple[Floats, slice]:
    """Azimuths close enough for an outline, and the slice of them that was asked for."""
    parts = math.ceil(step_deg / _OUTLINE_STEP_DEG - 1e-9)
    return np.arange(0, 360 - 1e-9, step_deg / parts).round(9), slice(None, None, parts)


def farthest_excess_m(excess_at: ExcessAt, rays: Rays, refine: bool = True) -> Floats:
    """On each ray, the distance beyond which the criterion holds; 0 if it holds all along."""
    over = (excess_at(rays) > 0).reshape(rays.shape)
    last = rays.shape[1] - 1 - over[:, ::-1].argmax(axis=1)
    near_m, far_m = rays.distance_m[last], rays.distance_m[np.minimum(last + 1, rays.shape[1] - 1)]
    while refine and (far_m - near_m).max() > 1:
        middle_m = (near_m + far_m) / 2
        lon, lat = rays.plane.lonlat_deg(*polar_to_xy(rays.azimuth_deg, middle_m))
        exceeded = excess_at(Sites.at(rays.ground, lon, lat, rays.height_m)) > 0
        near_m, far_m = np.where(exceeded, middle_m, near_m), np.where(exceeded, far_m, middle_m)
    return np.where(over.any(axis=1), far_m, 0.0)


@dataclass(frozen=True, eq=False)
class Reach:
    """Distances by azimuth around one station."""

    station: str
    plane: Plane
    azimuth_deg: Floats
    distance_m: Floats
    clipped: Bools  # the criterion may be exceeded beyond the search radius

    def outline(self) -> Geometry:
        ring = np.column_stack(polar_to_xy(self.azimuth_deg, self.distance_m))
        return self.plane.to_lonlat(polygons_of(shapely.make_valid(shapely.Polygon(ring))))

    def contour(self) -> dict[str, Any]:
        outline = polygons_of(self.outline())
        return {
            "station": self.station,
            "max_distance_km": self.distance_m.max() / 1000,
            "min_distance_km": self.distance_m.min() / 1000,
            "area_km2": earth.area_km2(outline),
            "clipped": self.clipped.any(),
            "geometry": outline,
        }

    def radials(self, wanted: slice) -> pd.DataFrame:
        azimuth_deg, distance_m = self.azimuth_deg[wanted], self.distance_m[wanted]
        ends = shapely.points(*self.plane.lonlat_deg(*polar_to_xy(azimuth_deg, distance_m)))
        columns = {
            "station": self.station,
            "azimuth_deg": azimuth_deg,
            "distance_km": distance_m / 1000,
        }
        return pd.DataFrame(columns | {"clipped": self.clipped[wanted], "geometry": ends})


def radial_layer(frames: list[pd.DataFrame], **more_columns: type) -> pd.DataFrame:
    columns = {"station": str, "azimuth_deg": float, "distance_km": float, "clipped": bool}
    return layer(pd.concat(frames), "Point", **columns, **more_columns)


def reach_on_map_m(grid: Grid, excess_db: Floats, azimuth_deg: Floats, radius_m: float) -> Floats:
    """On each azimuth from a map's centre, where its values last fall through zero."""
    from scipy.ndimage import map_coordinates  # slow to import

    distance_m = np.linspace(0, radius_m, math.ceil(2 * radius_m / grid.resolution_m) + 1)
    x_m, y_m = polar_to_xy(azimuth_deg[:, None], distance_m)
    cell = np.array([grid.y_m[0] - y_m, x_m - grid.x_m[0]]) / grid.resolution_m
    along_db = map_coordinates(excess_db, cell, order=1, mode="nearest")
    over, ray = along_db > 0, np.arange(len(azimuth_deg))
    last = len(distance_m) - 1 - over[:, ::-1].argmax(axis=1)
    after = np.minimum(last + 1, len(distance_m) - 1)
    part = along_db[ray, last] / np.maximum(along_db[ray, last] - along_db[ray, after], 1e-9)
    crossing_m = distance_m[last] + np.clip(part, 0, 1) * (distance_m[after] - distance_m[last])
    return np.where(over.any(axis=1), crossing_m, 0.0)
