"""Positions that are valid, but probably not what was meant."""

from collections.abc import Sequence
from functools import reduce
from typing import Any

import numpy as np
import shapely

from geosharing.arrays import Bools, Floats
from geosharing.errors import Words
from geosharing.geometry import earth
from geosharing.messages import Message, phrase
from geosharing.runtime import journal
from geosharing.systems.rows import Place
from geosharing.systems.stations import Beam, Haps
from geosharing.terrain import land

_COAST_DEG = 0.03  # the bundled coastline is this rough
_FAR_M = 200e3
_FAR_TIMES_SPREAD = 5
_ANTARCTICA_DEG = -60


def warn_of_odd_places(stations: Sequence[Place], origin: Words) -> None:
    lon, lat = np.array([(each.lon, each.lat) for each in stations]).T
    near = _Neighbourhood(lon, lat)
    far = ~near.holds(lon, lat)
    on_the_ground = not isinstance(stations[0], Haps | Beam)
    at_sea = ~_on_land(lon, lat) if on_the_ground else np.zeros_like(far)
    mistakes = {
        phrase("a west longitude may lack its minus sign"): (-abs(lon), lat),
        phrase("a south latitude may lack its minus sign"): (lon, -abs(lat)),
        phrase("longitude and latitude may be swapped"): (lat, lon),
    }
    oddities = (
        (at_sea, phrase("in the sea")),
        (far & ~at_sea, phrase("far from the other stations")),
    )
    for odd, where in oddities:
        if not odd.any():
            continue
        causes = []
        for cause, (x, y) in mistakes.items():
            x, y, alone = x[odd], y[odd], far[odd]
            possible = abs(y) <= 90
            y = np.where(possible, y, 0)
            ashore = _on_land(x, y) & (y > _ANTARCTICA_DEG)
            if np.mean(possible & np.where(alone, near.holds(x, y), ashore)) >= 0.3:
                causes.append(cause)
        names = [stations[index].name for index in np.flatnonzero(odd).tolist()]
        advice = reduce(_or_else, causes or [phrase("check the coordinates")])
        facts: dict[str, Any] = {
            "origin": origin,
            "stations": names,
            "where": where,
            "advice": advice,
        }
        if len(names) == 1:
            journal.warn("odd-place", "{origin}: {stations} lies {where}; {advice}.", **facts)
        else:
            journal.warn("odd-places", "{origin}: {stations} lie {where}; {advice}.", **facts)


def _or_else(first: Message, second: Message) -> Message:
    return phrase("{first}, or {second}", first=first, second=second)


class _Neighbourhood:
    """Where most of the stations are."""

    def __init__(self, lon: Floats, lat: Floats) -> None:
        self._centre = earth.lonlat_deg(np.median(earth.normals(lon, lat), axis=1))
        # Strays are at most a third of the stations, so they do not widen the spread.
        spread_m = float(np.quantile(self._distance_m(lon, lat), 0.66, method="lower"))
        self._reach_m = max(_FAR_M, _FAR_TIMES_SPREAD * spread_m) if len(lon) > 2 else np.inf

    def _distance_m(self, lon: Floats, lat: Floats) -> Floats:
        return earth.bearing(*self._centre, lon, lat)[1]

    def holds(self, lon: Floats, lat: Floats) -> Bools:
        return self._distance_m(lon, lat) <= self._reach_m


def _on_land(lon: Floats, lat: Floats) -> Bools:
    countries, points = land.countries().geometry.to_numpy(), shapely.points(lon, lat)
    ashore = np.zeros(len(points), bool)
    ashore[shapely.STRtree(points).query(countries, "intersects")[1]] = True
    if len(rest := np.flatnonzero(~ashore)):
        ashore[rest[shapely.STRtree(points[rest]).query(countries, "dwithin", _COAST_DEG)[1]]] = (
            True
        )
    return ashore
