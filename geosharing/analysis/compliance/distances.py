"""How far each administration is from a station."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from geosharing.geometry import earth
from geosharing.systems.borders import Administration
from geosharing.systems.stations import Station

_STEP_DEG = 0.01  # between points of an outline: at 100 km that errs by a metre or two


@dataclass(frozen=True, eq=False)
class Distances:
    administrations: Sequence[Administration]
    _outlines: dict[Administration, Any] = field(default_factory=dict, init=False)

    def within(
        self, station: Station, reach_m: float, but: Administration | None, on_sphere: bool = False
    ) -> dict[Administration, float]:
        """Those within reach, the nearest first. The sphere is that of 6,371 km."""
        lon, lat, near = station.lon, station.lat, self.maybe_within(station, reach_m)
        found = {
            each: self._distance_m(each, lon, lat, on_sphere) for each in near if each is not but
        }
        return {
            each: found[each]
            for each in sorted(found, key=found.__getitem__)
            if found[each] <= reach_m
        }

    def maybe_within(self, station: Station, reach_m: float) -> list[Administration]:
        """Those that touch a box around that reach."""
        lon, lat, half_deg = station.lon, station.lat, 1.02 * reach_m / earth.METRES_PER_DEGREE
        wide_deg = min(half_deg / math.cos(math.radians(min(abs(lat) + half_deg, 89.9))), 180)
        boxes = [
            shapely.box(
                lon + turn - wide_deg, lat - half_deg, lon + turn + wide_deg, lat + half_deg
            )
            for turn in (-360, 0, 360)
        ]
        return [
            self.administrations[n] for n in np.unique(self._index.query(boxes, "intersects")[1])
        ]

    def _distance_m(self, to: Administration, lon: float, lat: float, on_sphere: bool) -> float:
        from scipy.spatial import KDTree  # slow to import

        if to not in self._outlines:
            shapely.prepare(to.territory)
            outline = shapely.get_coordinates(shapely.segmentize(to.territory, _STEP_DEG))
            self._outlines[to] = KDTree(earth.normals(*outline.T).T)
        if shapely.intersects_xy(to.territory, lon, lat):
            return 0.0
        chord, nearest = self._outlines[to].query(earth.normals(lon, lat))
        if on_sphere:
            return 2 * math.asin(chord / 2) * earth.MEAN_RADIUS_M
        return float(
            earth.bearing(lon, lat, *earth.lonlat_deg(self._outlines[to].data[nearest]))[1]
        )

    @cached_property
    def _index(self) -> shapely.STRtree:
        return shapely.STRtree([each.territory for each in self.administrations])
