"""The geostationary arc."""

import math
from functools import partial

import numpy as np

from geosharing.arrays import Floats, Ints, Values
from geosharing.geometry import earth
from geosharing.runtime.kernels import kernel

GSO_RADIUS_M = 42_164_170.0


def look_angles_deg(
    lon_deg: Values, lat_deg: Values, altitude_m: Values, satellite_lon_deg: Values
) -> tuple[Floats, Floats]:
    """Azimuth and geometric elevation of geostationary satellites. The arguments broadcast."""
    lon, lat, altitude, satellite = np.broadcast_arrays(
        lon_deg, lat_deg, altitude_m, satellite_lon_deg
    )
    return earth.look_angles_deg(lon, lat, altitude, GSO_RADIUS_M * earth.normals(satellite, 0.0))


def skew_deg(lon_deg: float, lat_deg: float, satellite_lon_deg: float) -> float:
    """How far a satellite's horizontal polarisation lies from a station's horizontal: 0 to 90°."""
    apart, lat = math.radians(satellite_lon_deg - lon_deg), math.radians(lat_deg)
    return math.degrees(math.atan2(abs(math.sin(apart)), abs(math.tan(lat))))


def highest_elevation_deg(lat_deg: float) -> float:
    """Of the arc, on a station's own meridian and a spherical Earth."""
    lat = math.radians(abs(lat_deg))
    return math.degrees(
        math.atan2(math.cos(lat) - earth.MEAN_RADIUS_M / GSO_RADIUS_M, math.sin(lat))
    )


def meridian_frames(lat_deg: Floats, altitude_m: Floats) -> Floats:
    """Sine and cosine of each latitude, and the distances from the axis and the equator's plane."""
    normal = earth.normals(0.0, lat_deg)
    return np.array([normal[2], normal[0], *earth.position_m(normal, altitude_m)[::2]])


@kernel
def local_directions(frames: Floats, station: Ints, east_of_station_deg: Floats) -> Floats:
    """Unit vectors (east, north, up) from stations to the arc, at longitudes from their own."""
    directions = np.empty((3, len(station)))
    for n, number in enumerate(station):
        sine, cosine, out_m = frames[0, number], frames[1, number], frames[2, number]
        polar_m, apart = frames[3, number], math.radians(east_of_station_deg[n])
        east, outwards = GSO_RADIUS_M * math.sin(apart), GSO_RADIUS_M * math.cos(apart) - out_m
        range_m = math.sqrt(east**2 + outwards**2 + polar_m**2)
        directions[0, n] = east / range_m
        directions[1, n] = -(outwards * sine + polar_m * cosine) / range_m
        directions[2, n] = (outwards * cosine - polar_m * sine) / range_m
    return directions


def crossing_azimuths_deg(lat_deg: Floats, altitude_m: Floats, elevation_deg: Floats) -> Floats:
    """The eastern and western azimuth (2, n) at which an axis so elevated meets the arc.

    Both are NaN where it passes above the arc, and equal where it touches the top.
    """
    sine = np.sin(np.radians(elevation_deg))
    look = partial(local_directions, meridian_frames(lat_deg, altitude_m), np.arange(len(sine)))
    near_deg, far_deg = np.zeros_like(sine), np.full_like(sine, 180.0)
    top, bottom = (look(end)[2] for end in (near_deg, far_deg))
    for _ in range(40):  # the arc sinks steadily away from the station's meridian
        middle_deg = (near_deg + far_deg) / 2
        above = look(middle_deg)[2] > sine
        near_deg, far_deg = np.where(above, [middle_deg, far_deg], [near_deg, middle_deg])
    east, north, _ = look(near_deg)
    eastern_deg = np.degrees(np.arctan2(east, north))
    meets = (bottom <= sine) & (sine <= top)
    return np.where(meets, [eastern_deg, (360 - eastern_deg) % 360], np.nan)


def separation_deg(normal: Floats, position_m: Floats, direction: Floats) -> Floats:
    """The least angle between unit vectors and the part of the arc that is above the horizon.

    It is 180° where none is. The arguments broadcast.
    """
    (x, y, z), (u, v, w) = position_m, direction
    own = np.arctan2(normal[1], normal[0])
    reach = (normal * position_m).sum(axis=0) / np.maximum(GSO_RADIUS_M * np.hypot(*normal[:2]), 1)
    half_span = np.arccos(np.minimum(reach, 1))

    def cosine_and_range(lon: Floats) -> tuple[Floats, Floats]:
        dx, dy = GSO_RADIUS_M * np.cos(lon) - x, GSO_RADIUS_M * np.sin(lon) - y
        range_m = np.sqrt(dx * dx + dy * dy + z * z)
        return (u * dx + v * dy - w * z) / range_m, range_m

    def in_view(lon: Floats) -> Floats:
        return own + np.clip((lon - own + np.pi) % (2 * np.pi) - np.pi, -half_span, half_span)

    # The nearest satellite lies in the meridian of direction + position · cosine / range.
    lon = in_view(np.arctan2(v, u))
    for _ in range(6):
        cosine, range_m = cosine_and_range(lon)
        lon = in_view(np.arctan2(v + y * cosine / range_m, u + x * cosine / range_m))
    tried = [cosine_and_range(each)[0] for each in (lon, own - half_span, own + half_span)]
    return np.where(reach < 1, np.degrees(np.arccos(np.clip(np.max(tried, axis=0), -1, 1))), 180.0)


def latitude_at_orbit_deg(position_m: Floats, direction: Floats) -> Floats:
    """The geocentric latitude at which rays reach the arc's distance from the Earth's centre."""
    along_m = (position_m * direction).sum(axis=0)
    range_m = np.sqrt(along_m**2 + GSO_RADIUS_M**2 - (position_m**2).sum(axis=0)) - along_m
    return np.degrees(np.arcsin((position_m[2] + range_m * direction[2]) / GSO_RADIUS_M))
