"""Distances and losses over a smooth Earth, which size a search before terrain is read."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from geosharing.analysis.scenario.places import Sites
from geosharing.analysis.scenario.terrestrial_paths import TerrestrialPaths
from geosharing.arrays import Floats
from geosharing.geometry import earth
from geosharing.propagation.model import Losses
from geosharing.systems.ground_stations import GroundStation
from geosharing.terrain.landscape import Site
from geosharing.terrain.zones import SEA

FARTHEST_M = 2_000_000.0
_TRIED_M = np.geomspace(10, FARTHEST_M, 250)


def smooth_losses(
    terrestrial: TerrestrialPaths,
    transmitter: GroundStation,
    altitudes_m: tuple[float, float],
    distance_m: Floats,
) -> Losses:
    """Eastwards from the transmitter, between antennas at these heights over a smooth sea."""
    smooth = replace(terrestrial.over_smooth(SEA), model=terrestrial.model.for_any_receiver())
    lon, lat = earth.travel(transmitter.lon, transmitter.lat, 90, distance_m)
    site = Site(transmitter.lon, transmitter.lat, max(altitudes_m[0], transmitter.height_m))
    return smooth.losses(transmitter, site, Sites.at(smooth.ground, lon, lat, altitudes_m[1]))


def farthest_over_m(excess_db: Callable[[Floats], Floats]) -> float:
    """A distance beyond which `excess_db(distances)` stays below zero; at most `FARTHEST_M`."""
    over = np.flatnonzero(excess_db(_TRIED_M) > 0)
    return float(_TRIED_M[min(over.max(initial=0) + 1, len(_TRIED_M) - 1)])
