"""The geostationary arc."""

import numpy as np

from geosharing.arrays import Floats, Values
from geosharing.geometry import earth

GSO_RADIUS_M = 42_164_170.0


def look_angles_deg(
    lon_deg: Values, lat_deg: Values, altitude_m: Values, satellite_lon_deg: Values
) -> tuple[Floats, Floats]:
    """Azimuth and geometric elevation of geostationary satellites. The arguments broadcast."""
    lon, lat, altitude, satellite = np.broadcast_arrays(
        lon_deg, lat_deg, altitude_m, satellite_lon_deg
    )
    normal = earth.normals(lon, lat)
    ray = GSO_RADIUS_M * earth.normals(satellite, 0.0) - earth.position_m(normal, altitude)
    ray /= np.linalg.norm(ray, axis=0)
    return earth.azimuth_deg(normal, ray), earth.elevation_deg(normal, ray)


def local_directions(lat_deg: Values, altitude_m: Values, east_of_station_deg: Values) -> Floats:
    """Unit vectors (east, north, up) to the arc at longitudes counted from the station's own."""
    lat, apart = np.radians(lat_deg), np.radians(east_of_station_deg)
    out_m, _, polar_m = earth.position_m(earth.normals(0.0, lat_deg), altitude_m)
    east, outwards = GSO_RADIUS_M * np.sin(apart), GSO_RADIUS_M * np.cos(apart) - out_m
    north = -outwards * np.sin(lat) - polar_m * np.cos(lat)
    up = outwards * np.cos(lat) - polar_m * np.sin(lat)
    return np.array([east, north, up]) / np.sqrt(east**2 + north**2 + up**2)


def crossing_azimuths_deg(lat_deg: Floats, altitude_m: Floats, elevation_deg: Floats) -> Floats:
    """The eastern and western azimuth (2, n) at which an axis so elevated meets the arc.

    Both are NaN where it passes above the arc, and equal where it touches the top.
    """
    sine = np.sin(np.radians(elevation_deg))
    near_deg, far_deg = np.zeros_like(sine), np.full_like(sine, 180.0)
    top, bottom = (local_directions(lat_deg, altitude_m, end)[2] for end in (near_deg, far_deg))
    for _ in range(40):  # the arc sinks steadily away from the station's meridian
        middle_deg = (near_deg + far_deg) / 2
        above = local_directions(lat_deg, altitude_m, middle_deg)[2] > sine
        near_deg, far_deg = np.where(above, [middle_deg, far_deg], [near_deg, middle_deg])
    east, north, _ = local_directions(lat_deg, altitude_m, near_deg)
    eastern_deg = np.degrees(np.arctan2(east, north))
    meets = (bottom <= sine) & (sine <= top)
    return np.where(meets, [eastern_deg, (360 - eastern_deg) % 360], np.nan)
