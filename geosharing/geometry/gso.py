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
