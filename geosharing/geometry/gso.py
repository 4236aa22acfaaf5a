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
