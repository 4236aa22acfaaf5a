"""The WGS84 ellipsoid: geodesics on the ground and Earth-centred vectors above it.

A place is held as its `normal`, the unit vector straight up from it. Normals have no seam at
180° and no pole. Arrays of vectors have the shape (3, n).
"""

from functools import cache

import numpy as np
import shapely
from pyproj import Geod, Transformer

from geosharing.arrays import Floats, Values

GEOD = Geod(ellps="WGS84")
MEAN_RADIUS_M = 6_371_000.0
METRES_PER_DEGREE = MEAN_RADIUS_M * np.pi / 180


def wrap_deg(angle_deg: Values, centre_deg: float = 0.0) -> Floats:
    """The same angle, within 180° of `centre_deg`."""
    return angle_deg - 360 * np.floor((np.asarray(angle_deg) - centre_deg + 180) / 360)


def normals(lon_deg: Values, lat_deg: Values) -> Floats:
    lon, lat = np.broadcast_arrays(np.radians(lon_deg), np.radians(lat_deg))
    cos_lat = np.cos(lat)
    return np.array([cos_lat * np.cos(lon), cos_lat * np.sin(lon), np.sin(lat)])


def lonlat_deg(normal: Floats) -> tuple[Floats, Floats]:
    x, y, z = normal
    return np.degrees(np.arctan2(y, x)), np.degrees(np.arctan2(z, np.sqrt(x * x + y * y)))


def position_m(normal: Floats, altitude_m: Values) -> Floats:
    """Earth-centred coordinates. Sea level is taken to lie on the ellipsoid."""
    x, y, z = normal
    prime_vertical_m = GEOD.a / np.sqrt(1 - GEOD.es * z * z)
    across_m = prime_vertical_m + altitude_m
    return np.array([across_m * x, across_m * y, (across_m - GEOD.es * prime_vertical_m) * z])


def local_axes(lon_deg: float, lat_deg: float) -> Floats:
    """Rows east, north and up, so that `axes @ vector` gives local coordinates."""
    lon = np.radians(lon_deg)
    east, up = np.array([-np.sin(lon), np.cos(lon), 0.0]), normals(lon_deg, lat_deg)
    return np.array([east, np.cross(up, east), up])


def elevation_deg(normal: Floats, direction: Floats) -> Floats:
    """The geometric elevation of unit vectors seen from the places `normal`."""
    sine = normal[0] * direction[0] + normal[1] * direction[1] + normal[2] * direction[2]
    return np.degrees(np.arcsin(np.clip(sine, -1, 1)))


def azimuth_deg(normal: Floats, direction: Floats) -> Floats:
    """The azimuth of vectors seen from the places `normal`, clockwise from true north."""
    (x, y, z), (u, v, w) = normal, direction
    signed_deg = np.degrees(np.arctan2(x * v - y * u, (x * x + y * y) * w - z * (x * u + y * v)))
    return wrap_deg(signed_deg, 180)


def look_angles_deg(
    lon_deg: Values, lat_deg: Values, altitude_m: Values, target_m: Floats
) -> tuple[Floats, Floats]:
    """Azimuth and geometric elevation of one Earth-centred position, or of one for each place."""
    lon, lat, altitude = np.broadcast_arrays(lon_deg, lat_deg, altitude_m)
    normal = normals(lon, lat)
    ray = (target_m.T - position_m(normal, altitude).T).T
    ray /= np.linalg.norm(ray, axis=0)
    return azimuth_deg(normal, ray), elevation_deg(normal, ray)


def _broadcast(*values: Values) -> tuple[Floats, Floats, Floats, Floats]:
    """Copies of one shape. Searches call this so often that `np.broadcast_arrays` would show."""
    shape = np.broadcast(*values).shape
    a, b, c, d = (np.full(shape, each, float) for each in values)
    return a, b, c, d


def travel(
    lon_deg: Values, lat_deg: Values, azimuth_deg: Values, distance_m: Values
) -> tuple[Floats, Floats]:
    """Longitude and latitude at the end of a geodesic."""
    lon, lat, _ = GEOD.fwd(*_broadcast(lon_deg, lat_deg, azimuth_deg, distance_m))
    return np.asarray(lon), np.asarray(lat)


def bearing(
    lon_deg: Values, lat_deg: Values, to_lon_deg: Values, to_lat_deg: Values
) -> tuple[Floats, Floats]:
    """Starting azimuth (0-360°) and length in metres of the geodesic between two places."""
    return both_bearings(lon_deg, lat_deg, to_lon_deg, to_lat_deg)[::2]


def quick_bearing(
    lon_deg: float, lat_deg: float, to_lon_deg: Floats, to_lat_deg: Floats
) -> tuple[Floats, Floats]:
    """As `bearing`, from the chord: off by centimetres at 200 km, and by 20 m at 1000 km."""
    here_m = position_m(normals(lon_deg, lat_deg), 0)[:, None]
    chord_m = position_m(normals(to_lon_deg, to_lat_deg), 0) - here_m
    east, north, up = np.einsum("ij,jn->in", local_axes(lon_deg, lat_deg), chord_m)
    half_angle = np.arcsin(np.sqrt(east**2 + north**2 + up**2) / (2 * MEAN_RADIUS_M))
    return 180 + np.degrees(np.arctan2(-east, -north)), 2 * MEAN_RADIUS_M * half_angle


def both_bearings(
    lon_deg: Values, lat_deg: Values, to_lon_deg: Values, to_lat_deg: Values
) -> tuple[Floats, Floats, Floats]:
    """The azimuths there and back (0-360°), and the length in metres."""
    there, back, distance_m = GEOD.inv(*_broadcast(lon_deg, lat_deg, to_lon_deg, to_lat_deg))
    return np.asarray(there) % 360, np.asarray(back) % 360, np.asarray(distance_m)


def middle(lon_deg: Values, lat_deg: Values) -> tuple[float, float]:
    """A point amid several, also when they straddle 180°."""
    lon, lat = np.atleast_1d(lon_deg), np.atleast_1d(lat_deg)
    lon = wrap_deg(lon, float(lon[0]))
    return float(wrap_deg((lon.min() + lon.max()) / 2)), float((lat.min() + lat.max()) / 2)


def meet_sea_level_m(origin_m: Floats, directions: Floats) -> Floats:
    """Where rays from above first meet the ellipsoid. One that misses gives its lowest point."""
    semi_axes_m = np.array([[GEOD.a], [GEOD.a], [GEOD.b]])
    start, step = origin_m / semi_axes_m, directions / semi_axes_m
    a, b, c = (step * step).sum(axis=0), (start * step).sum(axis=0), (start**2).sum(axis=0) - 1
    return origin_m + directions * (-b - np.sqrt(np.maximum(b * b - a * c, 0))) / a


def geodetic(position_m: Floats) -> tuple[Floats, Floats, Floats]:
    """Longitude, latitude and altitude in metres of Earth-centred positions."""
    return _to_geodetic().transform(position_m[0], position_m[1], position_m[2])


@cache
def _to_geodetic() -> Transformer:
    return Transformer.from_pipeline("+proj=cart +ellps=WGS84 +inv")


def area_km2(area: shapely.Geometry) -> float:
    """The true size of polygons given in longitude and latitude."""
    rings = shapely.get_rings(shapely.get_parts(shapely.get_parts(shapely.orient_polygons(area))))
    outlines = (shapely.get_coordinates(ring).T for ring in rings)  # pyproj's own way is slow
    return abs(sum(GEOD.polygon_area_perimeter(*each)[0] for each in outlines)) / 1e6


def drawn_area_km2(area: shapely.Geometry) -> float:
    """As `area_km2`, and far quicker, for polygons whose edges are no longer than about 1 km."""
    return float(shapely.transform(area, _to_equal_area().transform, interleaved=False).area) / 1e6


@cache
def _to_equal_area() -> Transformer:
    return Transformer.from_pipeline("+proj=cea +ellps=WGS84")
