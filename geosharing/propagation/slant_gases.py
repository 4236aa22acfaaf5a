"""Absorption by gases between a platform and the ground."""

import numpy as np

from geosharing.arrays import Floats
from geosharing.propagation.atmosphere import Atmosphere
from geosharing.propagation.gases import slant_path_db

# ITU-R F.1609, Appendix 1, eqs. (1a)-(2c), for low, middle and high latitudes:
# A = a / [1 + b θ + c θ² + h (d + e θ) + h² (f + g θ)]
_FITS = {
    (27_500, 28_350): (
        (21.28, 0.9505, 0.03065, 0.3381, 0.4466, 0.2331, 0.1169),
        (11.63, 0.8167, 0.02649, 0.2688, 0.4486, 0.1394, 0.0),
        (8.77, 0.8259, 0.0, 0.2163, 0.3037, 0.1067, 0.0),
    ),
    (31_000, 31_300): (
        (19.54, 0.9323, 0.02553, 0.3416, 0.4413, 0.1980, 0.08016),
        (11.76, 0.8137, 0.02033, 0.2740, 0.3935, 0.1203, 0.0),
        (9.52, 0.8160, 0.0, 0.2378, 0.2722, 0.08949, 0.0),
    ),
}
_ZONE_EDGES = np.sin(np.radians([22.5, 45])) - 1e-12


def has_fits(frequency_mhz: float) -> bool:
    return any(low <= frequency_mhz <= high for low, high in _FITS)


def platform_path_db(
    frequency_mhz: float,
    arrival_deg: Floats,
    sine_latitude: Floats,
    altitude_m: Floats,
    platform_altitude_m: float,
    atmosphere: Atmosphere,
) -> Floats:
    """F.1609's fits to the least attenuation in its two bands, and P.676 elsewhere.

    Each fit is for one fixed climate, so air of a given humidity takes P.676 in those bands too.
    Latitude and altitude are the ground station's. Above their 3 km the fits go on falling.
    """
    fits = next((f for (low, high), f in _FITS.items() if low <= frequency_mhz <= high), None)
    if fits is None or atmosphere.given_vapour_g_m3 is not None:
        ends_m = altitude_m, platform_altitude_m
        return slant_path_db(frequency_mhz, arrival_deg, *ends_m, atmosphere.vapour_g_m3)
    zone = np.searchsorted(_ZONE_EDGES, abs(sine_latitude), side="right")
    one_zone = zone.size and zone.min() == zone.max()
    a, b, c, d, e, f, g = fits[zone.min()] if one_zone else np.transpose(fits)[:, zone]
    t, h = np.maximum(arrival_deg, 0), np.maximum(altitude_m, 0) / 1000
    return a / (1 + t * (b + c * t) + h * (d + e * t + h * (f + g * t)))
