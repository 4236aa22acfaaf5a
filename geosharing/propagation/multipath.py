"""Multipath fading of a line-of-sight hop in the average worst month (ITU-R P.530-17, §2.3)."""

import math

import numpy as np

from geosharing.arrays import Floats

MOST_OCCURRENCE_PERCENT = 2000.0  # beyond it the method's curve is no distribution


def occurrence_percent(
    length_km: float, frequency_mhz: float, altitudes_m: tuple[float, float], dn1: float
) -> float:
    """The multipath occurrence factor p0, by the method for quick planning.

    `dn1` is the refractivity gradient in the lowest 65 m not exceeded for 1 % of the year.
    """
    climate = 10 ** (-4.6 - 0.0027 * dn1)
    slope_mrad = abs(altitudes_m[0] - altitudes_m[1]) / length_km
    path = length_km**3.1 * (1 + slope_mrad) ** -1.29 * 10 ** (-0.00089 * min(altitudes_m))
    return climate * path * (frequency_mhz / 1000) ** 0.8


def exceeded_percent(depth_db: Floats, occurrence_percent: float) -> Floats:
    """How long fades of these depths (0 dB and more) are exceeded (§2.3.2)."""
    # For the tiniest factors the transition would fall below 0 dB.
    transition_db = max(25 + 1.2 * math.log10(occurrence_percent), 10)
    deep = occurrence_percent * 10 ** (-np.append(depth_db, transition_db) / 10)
    at_transition = -20 * math.log10(-math.log1p(-deep[-1] / 100)) / transition_db
    scale, offset = _shape(np.append(depth_db, transition_db))
    fitted = (at_transition - 2) / scale[-1] - offset[-1]
    steepness = 2 + scale[:-1] * (fitted + offset[:-1])
    shallow = -100 * np.expm1(-(10 ** (-steepness * depth_db / 20)))
    return np.where(depth_db < transition_db, shallow, deep[:-1])


def _shape(depth_db: Floats) -> tuple[Floats, Floats]:
    voltage = 10 ** (-depth_db / 20)
    return (1 + 0.3 * voltage) * 10 ** (-0.016 * depth_db), 4.3 * (voltage + depth_db / 800)
