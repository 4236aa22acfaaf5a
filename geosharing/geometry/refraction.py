"""How the atmosphere bends a slant ray, and the horizon that follows."""

from functools import lru_cache

import numpy as np

from geosharing.arrays import Floats, Values
from geosharing.geometry.earth import MEAN_RADIUS_M

# The fit is published down to −1°. Summits see lower than that, and it stays within 0.1° of its
# published inverse to here; holding it at −1° would hide platforms that they do see.
_LOWEST_FITTED_DEG = -2.5
_FLATTEST_RADIUS_M = 6_400_000.0  # of WGS84, at the poles


def apparent_elevation_deg(
    geometric_deg: Values, altitude_m: Values, refraction: bool = True
) -> Floats:
    """The elevation at which a ray arrives (ITU-R P.619 Attachment B, for stations at 0-3 km)."""
    if not refraction:
        return np.asarray(geometric_deg)
    t = np.maximum(geometric_deg, _LOWEST_FITTED_DEG)
    h = np.clip(np.asarray(altitude_m) / 1000, 0, 3)
    bending_deg = 1 / (
        1.728
        + t * (0.5411 + 0.03723 * t)
        + h * (0.1815 + t * (0.06272 + 0.01380 * t) + h * (0.01727 + 0.008288 * t))
    )
    return np.minimum(geometric_deg + bending_deg, 90.0)


def effective_radius_m(refraction: bool) -> float:
    """The Earth over which rays near the ground are straight."""
    return MEAN_RADIUS_M * (4 / 3 if refraction else 1)


def sea_horizon_deg(altitude_m: Values, refraction: bool) -> Floats:
    """The apparent elevation of the sea's horizon: zero or negative."""
    return -np.degrees(np.sqrt(2 * np.maximum(altitude_m, 0) / effective_radius_m(refraction)))


def climb_distance_m(elevation_deg: Values, climb_m: float) -> Floats:
    """The distance in which a refracted ray climbs this far above the curved Earth."""
    slope, radius_m = np.tan(np.radians(np.minimum(elevation_deg, 89))), effective_radius_m(True)
    distance_m: Floats = radius_m * (np.sqrt(slope**2 + 2 * climb_m / radius_m) - slope)
    return distance_m


@lru_cache(maxsize=1024)
def horizon_distance_m(platform_m: float, observer_m: float, refraction: bool) -> float:
    """A ground distance beyond which an observer at this altitude cannot see the platform."""
    dip_deg = sea_horizon_deg(observer_m, refraction)
    tried_deg = np.linspace(-6, 0, 601)
    apparent_deg = apparent_elevation_deg(tried_deg, observer_m, refraction)
    geometric = np.radians(np.interp(dip_deg, apparent_deg, tried_deg))
    ratio = (_FLATTEST_RADIUS_M + observer_m) / (_FLATTEST_RADIUS_M + platform_m)
    return float(
        _FLATTEST_RADIUS_M * (np.arccos(np.minimum(1, ratio * np.cos(geometric))) - geometric)
    )
