"""The loss from platforms to a science satellite in low orbit (ITU-R M.1456, Annex 3)."""

import math

from geosharing.geometry.earth import MEAN_RADIUS_M
from geosharing.radio.spectrum import wavelength_m


def horizon_range_m(satellite_m: float, platform_m: float) -> float:
    """Between the two when the satellite is just in view."""
    return math.sqrt(2 * MEAN_RADIUS_M * satellite_m) + math.sqrt(2 * MEAN_RADIUS_M * platform_m)


def mean_loss_db(satellite_m: float, platform_m: float, frequency_mhz: float) -> float:
    """Eq. (30) for one of many platforms spread evenly over the satellite's view."""
    h = satellite_m - platform_m
    farthest_m = math.sqrt((MEAN_RADIUS_M + h) ** 2 - MEAN_RADIUS_M**2)
    gain = (wavelength_m(frequency_mhz) / (4 * math.pi)) ** 2 / (MEAN_RADIUS_M * h)
    return -10 * math.log10(gain * math.log(farthest_m / h))
