"""Where a network could serve at all, known before any terrain is read."""

from collections.abc import Sequence

import numpy as np

from geosharing.analysis.link.platform_source import view_radius_m
from geosharing.analysis.scenario.extents import coordinates
from geosharing.arrays import Bools
from geosharing.geometry import earth
from geosharing.systems.platforms import Platform
from geosharing.systems.rows import Place
from geosharing.systems.transmitters import Emitter
from geosharing.terrain.dem import HIGHEST_GROUND_M

MAST_REACH_M = 200e3  # the radio horizon from a summit of 2,400 m


def in_reach(places: Sequence[Place], servers: Sequence[Emitter], has_terrain: bool) -> Bools:
    """Within `MAST_REACH_M` of a mast, or where a platform could be above the horizon."""
    reaches_m: dict[tuple[float, float], float] = {}
    for each in servers:
        reach_m, place = MAST_REACH_M, (each.station.lon, each.station.lat)
        if isinstance(each, Platform):
            reach_m = view_radius_m(each.station, HIGHEST_GROUND_M if has_terrain else 100, True)
        reaches_m[place] = max(reach_m, reaches_m.get(place, 0))
    normals, near = earth.normals(*coordinates(places)), np.zeros(len(places), bool)
    for place, reach_m in reaches_m.items():
        near |= earth.normals(*place) @ normals >= np.cos(reach_m / earth.MEAN_RADIUS_M)
    return near
