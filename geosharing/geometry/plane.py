"""A local map plane: azimuthal equidistant, in metres east and north of its centre."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from pyproj import CRS
from pyproj.crs import ProjectedCRS
from pyproj.crs.coordinate_operation import AzimuthalEquidistantConversion
from shapely import Geometry
from shapely.affinity import translate

from geosharing.arrays import Floats, Values
from geosharing.geometry import earth
from geosharing.geometry.shapes import lines_of, polygons_of

# Edges straight in degrees curve in the plane; pieces this short stray by centimetres.
EDGE_M = 1000.0


@dataclass(frozen=True)
class Plane:
    """Distances and azimuths from the centre are those of WGS84 geodesics."""

    lon_deg: float
    lat_deg: float

    @cached_property
    def crs(self) -> CRS:
        return ProjectedCRS(
            AzimuthalEquidistantConversion(self.lat_deg, self.lon_deg),
            name=f"Azimuthal equidistant at {self.lat_deg:.4f}, {self.lon_deg:.4f}",
            geodetic_crs=CRS.from_epsg(4326),
        )

    def lonlat_deg(self, x_m: Values, y_m: Values) -> tuple[Floats, Floats]:
        azimuth_deg = np.degrees(np.arctan2(x_m, y_m))
        return earth.travel(self.lon_deg, self.lat_deg, azimuth_deg, np.hypot(x_m, y_m))

    def xy_m(self, lon_deg: Values, lat_deg: Values) -> tuple[Floats, Floats]:
        return polar_to_xy(*earth.bearing(self.lon_deg, self.lat_deg, lon_deg, lat_deg))

    def project(self, area: Geometry, radius_m: float) -> Geometry:
        """The part of a longitude/latitude area that lies within `radius_m`, in the plane."""
        flat = self._projected(area, radius_m, polygons_of)
        # The union mends a country that was split at 180°.
        whole = shapely.union_all(shapely.get_parts(shapely.make_valid(flat)), grid_size=1e-3)
        return polygons_of(shapely.intersection(polygons_of(whole), disc(radius_m)))

    def project_lines(self, lines: Geometry, radius_m: float) -> Geometry:
        """As `project`, for lines."""
        return lines_of(self._projected(lines, radius_m, lines_of) & disc(radius_m))

    def _projected(
        self, shape: Geometry, radius_m: float, own_kind: Callable[[Geometry], Geometry]
    ) -> Geometry:
        # Cut first: far-away land, the antipode above all, does not survive the projection.
        boxes = [part.envelope for part in self.to_lonlat(disc(radius_m * 1.01)).geoms]
        near = own_kind(shapely.intersection(shape, shapely.union_all(boxes)))
        near = shapely.segmentize(near, EDGE_M / earth.METRES_PER_DEGREE)
        return shapely.transform(near, self.xy_m, interleaved=False)

    def to_lonlat(self, shape: Geometry) -> Geometry:
        """Lines or areas of the plane in longitude and latitude, valid and split at 180°."""
        is_area = shapely.get_dimensions(shape) == 2
        pieces = [self._unwrapped(piece) for piece in self._around_pole(shape)]
        world = shapely.box(-180, -90, 180, 90)
        parts = []
        for piece in pieces:
            if piece.is_empty:
                continue
            piece = polygons_of(shapely.make_valid(piece)) if is_area else piece
            if world.covers(piece):
                parts.append(piece)
            else:
                parts += [translate(piece, turn) & world for turn in (-360, 0, 360)]
        if is_area:
            return polygons_of(parts[0] if len(parts) == 1 else shapely.union_all(parts))
        lines = shapely.get_parts(parts) if parts else []
        return shapely.MultiLineString([line for line in lines if line.length > 0])

    def _unwrapped(self, shape: Geometry) -> Geometry:
        def convert(x_m: Floats, y_m: Floats) -> tuple[Floats, Floats]:
            lon, lat = self.lonlat_deg(x_m, y_m)
            return earth.wrap_deg(lon, self.lon_deg), lat

        return shapely.transform(shapely.segmentize(shape, EDGE_M), convert, interleaved=False)

    def _around_pole(self, shape: Geometry) -> list[Geometry]:
        """The shape, slit along the meridian behind the pole, where longitude jumps by 360°."""
        if shape.is_empty:
            return []
        _, pole_m = self.xy_m(self.lon_deg, np.copysign(90, self.lat_deg))
        slit = shapely.box(-0.01, pole_m * (1 - 1e-7), 0.01, np.copysign(2e7, pole_m))
        return [shape - slit] if slit.intersects(shape) else [shape]


def polar_to_xy(azimuth_deg: Values, distance_m: Values) -> tuple[Floats, Floats]:
    azimuth = np.radians(azimuth_deg)
    return distance_m * np.sin(azimuth), distance_m * np.cos(azimuth)


def disc(radius_m: float) -> Geometry:
    """A disc around the plane's centre, true to one part in 10⁵."""
    return shapely.Point(0, 0).buffer(radius_m, quad_segs=180)
