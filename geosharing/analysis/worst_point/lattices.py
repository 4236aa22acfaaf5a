"""The points from which the search of an area under platforms starts."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Geometry

from geosharing.analysis.link.platform_source import ring_distances_m
from geosharing.analysis.worst_point import refinement
from geosharing.analysis.worst_point.refinement import Points
from geosharing.arrays import Bools, Floats, Ints
from geosharing.systems.platforms import Platform

RING_STEP_M = 2000.0
_MOST_SQUARES = 200_000


@dataclass(frozen=True, eq=False)
class SeedLattice:
    """The points of a two-dimensional array that lie in an area."""

    within: Bools  # where they are in the array
    points: Points
    spacing_m: Floats

    @classmethod
    def of_squares(cls, area: Geometry) -> "SeedLattice":
        """Each beam's peak is a seed of its own, so a sum needs no finer cover than this."""
        west, south, east, north = area.bounds
        step_m = max(RING_STEP_M / 2, np.sqrt((east - west) * (north - south) / _MOST_SQUARES))
        points = np.arange(west, east, step_m) + 1j * np.arange(south, north, step_m)[:, None]
        within = refinement.inside(area, points)
        return cls(within, points[within], np.full(within.sum(), step_m))

    @classmethod
    def of_rings(cls, area: Geometry, platform: Platform, radius_m: float) -> "SeedLattice":
        """Around a platform at the plane's centre."""
        step_deg = np.clip(0.75 * platform.finest_detail_deg, 0.3, 1)
        rings_m = ring_distances_m(platform, radius_m, step_deg, RING_STEP_M)
        spacing_m = np.maximum(np.gradient(rings_m), rings_m * np.radians(step_deg))
        angles = np.radians(np.arange(0, 360, step_deg))
        ray, beyond = _crossings(area, angles, rings_m)
        # An empty ray stays on either side of the area, so that its ends are no neighbours.
        rays = np.unique((ray + np.array([[-1], [0], [1]])) % len(angles))
        last = beyond.max(initial=0)
        first = 0 if (np.bincount(ray) % 2).any() else beyond.min(initial=last)
        # A point is within if its ray crosses the outline an odd number of times beyond it.
        crossed = np.zeros((len(rays), last - first + 1), np.uint8)
        np.add.at(crossed, (np.searchsorted(rays, ray), last - beyond), np.uint8(1))
        within = crossed.cumsum(axis=1, dtype=np.uint8)[:, -2::-1] & 1 > 0
        span = slice(first, last)
        points = (np.exp(1j * angles[rays])[:, None] * rings_m[span])[within]
        return cls(within, points, np.broadcast_to(spacing_m[span], within.shape)[within])

    def valleys(self, margin_db: Floats) -> Bools:
        """Which of the points have no lower margin beside them."""
        array_db = np.full(self.within.shape, np.inf)
        array_db[self.within] = margin_db
        return refinement.valleys(array_db)[self.within]


def _crossings(area: Geometry, angles: Floats, rings_m: Floats) -> tuple[Ints, Ints]:
    """For each crossing of a ray and the outline: the ray, and the first ring beyond."""
    xy, line = shapely.get_coordinates(shapely.get_parts(area.boundary), return_index=True)
    corners, edge = xy[:, 0] + 1j * xy[:, 1], np.flatnonzero(line[1:] == line[:-1])
    corner_angles = np.angle(corners) % (2 * np.pi)
    ends = np.sort(np.searchsorted(angles, corner_angles)[[edge, edge + 1]], axis=0)
    wraps = abs(np.diff(corner_angles))[edge] > np.pi
    first, count = np.where(wraps, ends[1], ends[0]), ends[1] - ends[0]
    count = np.where(wraps, len(angles) - count, count)
    earlier = np.cumsum(count) - count
    ray = (np.repeat(first - earlier, count) + np.arange(count.sum())) % len(angles)
    # The edge's ends, turned so that the ray is the real axis.
    start, end = corners[np.repeat([edge, edge + 1], count, axis=1)] * np.exp(-1j * angles[ray])
    share = abs(start.imag) / (abs(start.imag) + abs(end.imag) + 1e-100)
    return ray, np.searchsorted(rings_m, (start + share * (end - start)).real)
