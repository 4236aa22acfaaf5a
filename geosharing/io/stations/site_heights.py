"""Antennas' heights above the ground, from those above sea level and the study's terrain."""

from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from geosharing.analysis.scenario.environment import Environment
from geosharing.errors import InputError, Words
from geosharing.runtime import journal

_SQUARE_DEG = 0.25  # the terrain is read square by square, as a register may span a continent
_LOW_M = 5.0  # within the error of common terrain models
LonLat = tuple[float, float]


class SiteHeights:
    def __init__(self, environment: Environment | None, places: Iterable[LonLat]) -> None:
        self._environment = environment
        self._unread: dict[LonLat, list[LonLat]] = defaultdict(list)
        for place in places:
            self._unread[_square(place)].append(place)
        self._ground_m: dict[LonLat, float] = {}
        self._found_m: dict[str, float] = {}

    def above_ground_m(self, amsl_m: float, place: LonLat, name: str) -> float:
        ground_m = self._ground_at(place)
        if amsl_m < ground_m:
            raise InputError(
                "antenna-below-terrain",
                "its height of {amsl_m:g} m above sea level is below the terrain, at "
                "{ground_m:.0f} m; check its position, or give height_m above the ground",
                amsl_m=amsl_m,
                ground_m=ground_m,
            )
        self._found_m[name] = round(amsl_m - ground_m, 2)
        return self._found_m[name]

    def _ground_at(self, place: LonLat) -> float:
        if self._environment is None or (dem := self._environment.dem) is None:
            raise InputError(
                "sea-level-height-needs-terrain",
                "its height is above sea level, and the ground there is not known; give height_m "
                "above the ground, or run a study of fixed stations with {--terrain}",
            )
        if places := self._unread.pop(_square(place), None):
            lon, lat = np.array(places).T
            if (covered := dem.covers(lon, lat)).any():
                lon, lat = lon[covered], lat[covered]
                heights_m = self._environment.heights_m(lon, lat).tolist()
                self._ground_m |= dict(zip(zip(lon, lat, strict=True), heights_m, strict=True))
        if place not in self._ground_m:
            raise InputError(
                "sea-level-height-outside-terrain",
                "its height is above sea level, and the terrain does not reach it; add a tile "
                "there, or give height_m above the ground",
            )
        return self._ground_m[place]

    def report(self, origin: Words) -> None:
        if not self._found_m:
            return
        journal.note(
            "heights-from-sea-level",
            "{origin}: the heights of {stations} are above sea level. Less the terrain, they are "
            "{low_m:.0f} to {high_m:.0f} m above the ground.",
            origin=origin,
            stations=list(self._found_m),
            low_m=min(self._found_m.values()),
            high_m=max(self._found_m.values()),
        )
        if low := [name for name, height_m in self._found_m.items() if height_m < _LOW_M]:
            journal.warn(
                "sea-level-height-near-ground",
                "{origin}: {stations}: the height above sea level is within {low_m:g} m of the "
                "terrain. If it is the site's and not the antenna's, give height_m.",
                origin=origin,
                stations=low,
                low_m=_LOW_M,
            )


def _square(place: LonLat) -> LonLat:
    return place[0] // _SQUARE_DEG, place[1] // _SQUARE_DEG
