"""From a constellation's description to its orbits."""

import math
from collections.abc import Sequence

import numpy as np

from geosharing.arrays import Floats
from geosharing.errors import InputError
from geosharing.geometry.earth import GEOD
from geosharing.geometry.orbits import (
    DAY_S,
    EARTH_RAD_S,
    UNIX_EPOCH_JD,
    KeplerOrbits,
    j2_rates,
    sidereal_angle,
)
from geosharing.runtime import journal
from geosharing.systems.satellites import Elements, Walker

_GOLDEN = (math.sqrt(5) - 1) / 2


def walker_orbits(walker: Walker) -> KeplerOrbits:
    """The pattern with J2 drift.

    Unless `first_node_lon_deg` pins its ground tracks, the whole pattern also turns slowly about
    the pole, so that they cover all longitudes evenly. That leaves the satellites' places among
    each other as they are, and gives the long-run statistics soonest.
    """
    count = walker.planes * walker.satellites_per_plane
    plane, slot = np.divmod(np.arange(count), walker.satellites_per_plane)
    node_deg = (walker.first_node_lon_deg or 0) + walker.node_spread_deg * plane / walker.planes
    turns = slot / walker.satellites_per_plane + walker.phasing * plane / count
    angles = np.array([np.radians(node_deg), np.zeros(count), 2 * np.pi * turns])
    axis_m = np.full(count, GEOD.a + walker.altitude_km * 1000)
    shape = axis_m, np.zeros(count), np.full(count, math.radians(walker.inclination_deg))
    rates = _earth_fixed_rates(*shape)
    if walker.first_node_lon_deg is None:
        around = rates[1, 0] + rates[2, 0]
        orbits_a_day = around / -rates[0, 0]
        _warn_if_tracks_repeat(orbits_a_day)
        rates[0] = -around / (math.floor(orbits_a_day) + _GOLDEN)  # the ratio slowest to repeat
    return KeplerOrbits(*shape, angles, rates)


def element_orbits(satellites: Sequence[Elements]) -> KeplerOrbits:
    """With J2 drift, from the newest epoch on."""
    shape = (
        np.array([each.semi_major_axis_m for each in satellites]),
        np.array([each.eccentricity for each in satellites], float),
        np.radians([each.inclination_deg for each in satellites]),
    )
    given = [(s.raan_deg, s.argument_of_perigee_deg, s.mean_anomaly_deg) for s in satellites]
    angles, rates = np.radians(given).T.copy(), _earth_fixed_rates(*shape)
    epochs_s = np.array([each.epoch.timestamp() for each in satellites if each.epoch])
    if 0 < len(epochs_s) < len(satellites):
        raise InputError(
            "epochs-partial",
            "{--constellation}: only some satellites have an epoch. Give all or none.",
        )
    if len(epochs_s):
        angles[0] -= [sidereal_angle(UNIX_EPOCH_JD + each / DAY_S) for each in epochs_s]
        angles += rates * (epochs_s.max() - epochs_s)
    return KeplerOrbits(*shape, angles, rates)


def _earth_fixed_rates(axis_m: Floats, eccentricity: Floats, inclination: Floats) -> Floats:
    node, perigee, anomaly = j2_rates(axis_m, eccentricity, inclination)
    return np.array([node - EARTH_RAD_S, perigee, anomaly])


def _warn_if_tracks_repeat(orbits_a_day: float) -> None:
    for days in (1, 2, 3):
        if abs(orbits_a_day * days - round(orbits_a_day * days)) < 0.02:
            journal.warn(
                "tracks-repeat",
                "The ground tracks nearly repeat every {days} day(s), and the result is the mean "
                "over all their longitudes. If they are held in place, give first_node_lon_deg: "
                "some pointings then fare worse.",
                days=days,
            )
            return
