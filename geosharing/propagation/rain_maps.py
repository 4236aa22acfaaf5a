"""ITU's maps of rain, which may not be bundled, through the optional package `itur`."""

from importlib import import_module
from importlib.util import find_spec

import numpy as np

from geosharing.arrays import Floats
from geosharing.runtime import journal


def are_installed() -> bool:
    return find_spec("itur") is not None


def rain_rate_mm_h(lon_deg: Floats, lat_deg: Floats) -> Floats:
    """Exceeded for 0.01 % of the year."""
    journal.credit("rain-rate-credit", "Rain rates: the map of ITU-R P.837, through ITU-Rpy.")
    return np.ravel(import_module("itur.models.itu837").rainfall_rate(lat_deg, lon_deg, 0.01).value)


def rain_height_km(lon_deg: Floats, lat_deg: Floats) -> Floats:
    """Above sea level."""
    journal.credit("rain-height-credit", "Rain heights: the map of ITU-R P.839, through ITU-Rpy.")
    return np.ravel(import_module("itur.models.itu839").rain_height(lat_deg, lon_deg).value)
