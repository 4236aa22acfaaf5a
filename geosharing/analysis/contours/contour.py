"""A coordination contour: how far, by azimuth, a criterion is exceeded."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd
import shapely
from shapely import Geometry

from geosharing.analysis.scenario.places import Places, Rays, Sites
from geosharing.arrays import Bools, Floats
from geosharing.geometry import earth
from geosharing.geometry.plane import Plane, polar_to_xy
from geosharing.geometry.shapes import polygons_of

ExcessAt = Callable[[Places], Floats]  # dB above the criterion

_OUTLINE_STEP_DEG, _FINEST_DEG = 1.0, 0.04
_STEEP, _HALVINGS, _MOST_HALVED = 0.02, 5, 120


def even_azimuths_deg(step_deg: float) -> Floats:
    return np.arange(0, 360 - 1e-9, step_deg).round(9)


def outline_azimuths_deg(step_deg: float) -> Floats:
    """The azimuths asked for, and enough between them for an outline."""
    parts = math.ceil(step_deg / _OUTLINE_STEP_DEG - 1e-9)
    return even_azimuths_deg(step_deg / parts)


def following_peaks(
    distances_on: Callable[[Floats], Floats], azimuth_deg: Floats, axes_deg: Floats
) -> tuple[Floats, Floats]:
    """Azimuths and their distances, with more on beams' axes and where the distance changes fast.

    A narrow beam can pass between any two even azimuths.
    """
    azimuth_deg = np.union1d(azimuth_deg, axes_deg.round(2) % 360)
    distance_m = distances_on(azimuth_deg)
    for _ in range(_HALVINGS):
        following_m, gap_deg = np.roll(distance_m, -1), np.diff(azimuth_deg, append=360)
        longer_m, change_m = np.maximum(distance_m, following_m), abs(following_m - distance_m)
        # A peak halfway between two rays leaves them equal, but not their neighbours.
        change_m = np.max([np.roll(change_m, shift) for shift in (-1, 0, 1)], axis=0)
        steep = np.flatnonzero((change_m > _STEEP * longer_m) & (gap_deg > _FINEST_DEG))
        if not (steep := steep[np.argsort(-longer_m[steep])[:_MOST_HALVED]]).size:
            break
        more_deg = azimuth_deg[steep] + gap_deg[steep] / 2
        order = np.argsort(azimuth_deg := np.append(azimuth_deg, more_deg))
        azimuth_deg, distance_m = (
            azimuth_deg[order],
            np.append(distance_m, distances_on(more_deg))[order],
        )
    return azimuth_deg, distance_m


def farthest_excess_m(excess_at: ExcessAt, rays: Rays) -> Floats:
    """On each ray, the distance beyond which the criterion holds; 0 if it holds all along."""

    def exceeded_at(distance_m: Floats) -> Bools:
        lon, lat = rays.plane.lonlat_deg(*polar_to_xy(rays.azimuth_deg, distance_m))
        return excess_at(Sites.at(rays.ground, lon, lat, rays.height_m)) > 0

    over = (excess_at(rays) > 0).reshape(rays.shape)
    last = rays.shape[1] - 1 - over[:, ::-1].argmax(axis=1)
    near_m, far_m = rays.distance_m[last], rays.distance_m[np.minimum(last + 1, rays.shape[1] - 1)]
    if not (found := over.any(axis=1)).all() and rays.distance_m[0] > 1:  # within the first step?
        near_m, far_m = np.where(found, near_m, 1.0), np.where(found, far_m, rays.distance_m[0])
        found |= exceeded_at(near_m)
    while (far_m - near_m)[found].max(initial=0) > 1:
        middle_m = (near_m + far_m) / 2
        exceeded = exceeded_at(middle_m)
        near_m, far_m = np.where(exceeded, middle_m, near_m), np.where(exceeded, far_m, middle_m)
    return np.where(found, far_m, 0.0)


@dataclass(frozen=True, eq=False)
class Contour:
    """Distances by azimuth around one station."""

    station: str
    plane: Plane
    azimuth_deg: Floats
    distance_m: Floats
    clipped: Bools  # the criterion may be exceeded beyond the search radius
    between: tuple[Floats, Floats] | None = None  # azimuths and distances of other places over it
    edge_m: float = math.inf  # such a place this far out clips the contour too

    def holding(self, azimuth_deg: Floats, distance_m: Floats, edge_m: float) -> "Contour":
        """Widened to these distances, which are on close azimuths all round."""
        return replace(self, between=(azimuth_deg, distance_m), edge_m=edge_m)

    def _joined_m(self, azimuth_deg: Floats) -> Floats:
        """How far out the straight lines between its own distances lie."""
        own_deg = np.append(self.azimuth_deg, 360)
        own_m = np.append(self.distance_m, self.distance_m[0])
        k = np.searchsorted(own_deg, azimuth_deg, "right") - 1
        after, before = np.radians([azimuth_deg - own_deg[k], own_deg[k + 1] - azimuth_deg])
        spread_m = own_m[k] * np.sin(after) + own_m[k + 1] * np.sin(before)
        joined_m = own_m[k] * own_m[k + 1] * np.sin(after + before) / np.maximum(spread_m, 1e-12)
        return np.where(after == 0, own_m[k], joined_m)

    def _corners(self) -> tuple[Floats, Floats]:
        """The azimuths and distances of its outline."""
        if self.between is None:
            return self.azimuth_deg, self.distance_m
        azimuth_deg = np.union1d(self.azimuth_deg.round(9), self.between[0].round(9))
        own_m, other_m = (
            self._joined_m(azimuth_deg),
            np.interp(azimuth_deg, *self.between, period=360),
        )
        # The azimuths on either side of a widening bring the outline back.
        wider = other_m > own_m
        kept = wider | np.roll(wider, 1) | np.roll(wider, -1)
        kept |= np.isin(azimuth_deg, self.azimuth_deg.round(9))
        return azimuth_deg[kept], np.maximum(own_m, other_m)[kept]

    def area(self) -> Geometry:
        """In the plane."""
        azimuth_deg, distance_m = self._corners()
        if self.between is not None:  # thousands of corners on one point are slow to mend
            distance_m = np.maximum(distance_m, 0.01)
        ring = np.column_stack(polar_to_xy(azimuth_deg, distance_m))
        return polygons_of(shapely.make_valid(shapely.Polygon(ring)))

    def row(self) -> dict[str, Any]:
        outline, distance_m = polygons_of(self.plane.to_lonlat(self.area())), self._corners()[1]
        return {
            "max_distance_km": distance_m.max() / 1000,
            "min_distance_km": distance_m.min() / 1000,
            "area_km2": earth.area_km2(outline),
            "clipped": self.clipped.any() or distance_m.max() >= self.edge_m,
            "geometry": outline,
        }

    def radials(self, step_deg: float) -> pd.DataFrame:
        """Every `step_deg`, with the farthest excess within half a step either side."""
        wanted_deg = even_azimuths_deg(step_deg)
        wanted, sector_m = (
            np.searchsorted(self.azimuth_deg, wanted_deg - 1e-7),
            np.zeros(len(wanted_deg)),
        )
        for azimuth_deg, distance_m in filter(
            None, [(self.azimuth_deg, self.distance_m), self.between]
        ):
            np.maximum.at(
                sector_m, np.rint(azimuth_deg / step_deg).astype(int) % len(wanted), distance_m
            )
        distance_m = self.distance_m[wanted]
        ends = shapely.points(*self.plane.lonlat_deg(*polar_to_xy(wanted_deg, distance_m)))
        columns = {
            "station": self.station,
            "azimuth_deg": wanted_deg,
            "distance_km": distance_m / 1000,
        }
        clipped = self.clipped[wanted] | (sector_m >= self.edge_m)
        more = {"sector_max_km": sector_m / 1000, "clipped": clipped, "geometry": ends}
        return pd.DataFrame(columns | more)
