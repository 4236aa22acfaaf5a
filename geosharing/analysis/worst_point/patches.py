"""A territory cut into squares, or a border line into stretches, which a search splits further."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import ClassVar, Self

import numpy as np
import shapely
from shapely import Geometry

from geosharing.analysis.worst_point import refinement
from geosharing.analysis.worst_point.refinement import FINEST_M, MarginAt, Points, WorstPoint
from geosharing.arrays import Bools, Floats, Ints
from geosharing.geometry.plane import Plane
from geosharing.terrain.heights import Lattice
from geosharing.terrain.high_points import nodes_around, summits_around

LARGEST_RADIUS_M = 8000.0  # of a patch that is judged as one
_PARTS = 4  # along each side
_MIDDLES = (np.arange(_PARTS) + 0.5) * 2 / _PARTS - 1
_SAMPLES_PER_STRETCH, _SAMPLES_PER_ZOOM = 13, 17
_CLOSEST_M = FINEST_M / 2
_MOST_REFINED = 24
_MANY_STRETCHES = 64
_DIP_PER_STEP = 2.0
TOLERANCE_DB = 0.005  # a search does not look for a point that is worse by less
_FIRST_SLACK_DB = 6.0  # a patch with this much more margin than the worst is not refined


@dataclass(frozen=True, eq=False)
class Patches(ABC):
    """Each patch lies within its `radius_m` of its centre, a point in the plane."""

    # A patch is tried point by point once its radius is this many times the finest detail.
    details_per_radius: ClassVar[float]

    centres: Points
    radius_m: Floats

    def __len__(self) -> int:
        return len(self.centres)

    def __getitem__(self, chosen: Bools | Ints) -> Self:
        return replace(self, centres=self.centres[chosen], radius_m=self.radius_m[chosen])

    @property
    def are_many(self) -> bool:
        """Whether their points would cost far more to try than a fan of rays over them."""
        return True

    @abstractmethod
    def split(self) -> Self: ...

    @abstractmethod
    def probes(self, plane: Plane, heights: Lattice | None) -> Points:
        """A likely point or two of each patch."""

    @abstractmethod
    def worst(
        self,
        margin_at: MarginAt,
        plane: Plane,
        heights: Lattice | None,
        to_beat_db: float = np.inf,
    ) -> WorstPoint:
        """Try small patches point by point, and look ever closer around the worst points."""


@dataclass(frozen=True, eq=False)
class Squares(Patches):
    """Those that touch an area. The radius is half the diagonal."""

    details_per_radius = 2.0

    area: Geometry

    @classmethod
    def over(cls, area: Geometry) -> "Squares":
        """One square, which splits into squares of the largest radius and then on."""
        west, south, east, north = area.bounds
        needed_m = max(east - west, north - south, 1) / math.sqrt(2)
        splits = math.ceil(math.log(needed_m / LARGEST_RADIUS_M, _PARTS))
        centre = complex(west + east, south + north) / 2
        return cls(np.array([centre]), np.array([LARGEST_RADIUS_M * float(_PARTS) ** splits]), area)

    def split(self) -> Self:
        offsets = (_MIDDLES[:, None] + 1j * _MIDDLES).ravel() / math.sqrt(2)
        centres = (self.centres[:, None] + self.radius_m[:, None] * offsets).ravel()
        radius_m = np.repeat(self.radius_m / _PARTS, len(offsets))
        touching = refinement.inside(self.area, centres)
        outside = shapely.points(centres[~touching].real, centres[~touching].imag)
        touching[~touching] = shapely.dwithin(self.area, outside, radius_m[~touching])
        return replace(self, centres=centres[touching], radius_m=radius_m[touching])

    def probes(self, plane: Plane, heights: Lattice | None) -> Points:
        centres = self._within(self.centres)
        return np.append(centres, self.summits(plane, heights)) if heights else centres

    def summits(self, plane: Plane, heights: Lattice) -> Points:
        """The highest node of each square."""
        places = refinement.lonlat_deg(plane, self.centres)
        return self._within(
            refinement.points_at(plane, *summits_around(heights, *places, self.radius_m / 2**0.5))
        )

    def samples(self, plane: Plane, heights: Lattice | None) -> Points:
        """The centres, and every node of the terrain."""
        if heights is None:
            return self._within(self.centres)
        nodes = nodes_around(heights, *refinement.lonlat_deg(plane, self.centres), self.radius_m)
        return self._within(np.concatenate([self.centres, refinement.points_at(plane, *nodes)]))

    def worst(
        self,
        margin_at: MarginAt,
        plane: Plane,
        heights: Lattice | None,
        to_beat_db: float = np.inf,
    ) -> WorstPoint:
        if not len(points := self.samples(plane, heights)):
            return WorstPoint()
        margin_db = margin_at(points)
        if margin_db.min() > to_beat_db + _FIRST_SLACK_DB:
            return refinement.least(points, margin_db)
        seeds = points[np.argsort(margin_db)[:_MOST_REFINED]]
        span_m = self.radius_m[abs(seeds[:, None] - self.centres).argmin(axis=1)]
        return refinement.refined(margin_at, self.area, seeds, span_m)

    def _within(self, points: Points) -> Points:
        return points[refinement.inside(self.area, points)]


@dataclass(frozen=True, eq=False)
class Stretches(Patches):
    """Parts of some lines, which are laid end to end. The radius is half the length."""

    details_per_radius = 1.5

    middle_m: Floats  # along the lines
    vertices: Points
    vertex_m: Floats

    @classmethod
    def along(cls, lines: Geometry) -> "Stretches":
        parts = shapely.get_parts(shapely.get_parts(lines))
        xy, line = shapely.get_coordinates(parts, return_index=True)
        vertices = xy[:, 0] + 1j * xy[:, 1]
        vertex_m = np.concatenate([[0], np.cumsum(abs(np.diff(vertices)))])
        ends_m = vertex_m[np.diff(line, prepend=-1) != 0], vertex_m[np.diff(line, append=-1) != 0]
        cuts_m = [
            np.linspace(start_m, end_m, int((end_m - start_m) / LARGEST_RADIUS_M / 2) + 2)
            for start_m, end_m in zip(*ends_m, strict=True)
        ]
        middle_m = np.concatenate([(cuts[1:] + cuts[:-1]) / 2 for cuts in cuts_m])
        radius_m = np.concatenate([np.diff(cuts) / 2 for cuts in cuts_m])
        return cls(np.interp(middle_m, vertex_m, vertices), radius_m, middle_m, vertices, vertex_m)

    def __getitem__(self, chosen: Bools | Ints) -> Self:
        return replace(super().__getitem__(chosen), middle_m=self.middle_m[chosen])

    @property
    def are_many(self) -> bool:
        """Long ones are better split first, and short ones hold few points."""
        is_middling = (
            LARGEST_RADIUS_M / _PARTS**2 < self.radius_m.max() <= LARGEST_RADIUS_M / _PARTS
        )
        return bool(is_middling and len(self) > _MANY_STRETCHES)

    def split(self) -> Self:
        middle_m = (self.middle_m[:, None] + self.radius_m[:, None] * _MIDDLES).ravel()
        radius_m = np.repeat(self.radius_m / _PARTS, _PARTS)
        return replace(self, centres=self._at(middle_m), radius_m=radius_m, middle_m=middle_m)

    def probes(self, plane: Plane, heights: Lattice | None) -> Points:
        return self.centres

    def worst(
        self,
        margin_at: MarginAt,
        plane: Plane,
        heights: Lattice | None,
        to_beat_db: float = np.inf,
    ) -> WorstPoint:
        start_m, end_m = self.middle_m - self.radius_m, self.middle_m + self.radius_m
        count = min(int(2 * self.radius_m.max(initial=0) / _CLOSEST_M) + 2, _SAMPLES_PER_STRETCH)
        worst, most, slack_db = WorstPoint(), _MOST_REFINED, _FIRST_SLACK_DB
        while True:
            along_m = np.linspace(start_m, end_m, count, axis=1)
            points = self._at(along_m.ravel())
            margin_db = margin_at(points)
            worst = min(worst, refinement.least(points, margin_db))
            margin_db = margin_db.reshape(along_m.shape)
            kept = _promising(margin_db, min(worst.margin_db, to_beat_db), slack_db)[:most]
            if (along_m[kept, 1] - along_m[kept, 0]).max(initial=0) < _CLOSEST_M:
                return worst
            best = margin_db[kept].argmin(axis=1)
            start_m, end_m = (along_m[kept, np.clip(best + s, 0, count - 1)] for s in (-1, 1))
            count, most, slack_db = _SAMPLES_PER_ZOOM, max(most // 4, 1), slack_db / 4

    def _at(self, along_m: Floats) -> Points:
        return np.interp(along_m, self.vertex_m, self.vertices)


def _promising(margin_db: Floats, to_beat_db: float, slack_db: float) -> Ints:
    """The rows of samples that may hide a lower margin beside their lowest, the lowest first.

    Where the margin hardly changes from one sample to the next, it hides nothing.
    """
    with np.errstate(invalid="ignore"):  # where nothing arrives
        steps_db = np.nan_to_num(abs(np.diff(margin_db, axis=1)), nan=0.0).max(axis=1)
    least_db = margin_db.min(axis=1)
    dip_db = np.minimum(_DIP_PER_STEP * np.minimum(steps_db, slack_db), slack_db)
    order = np.argsort(least_db)
    return order[(least_db - dip_db)[order] < to_beat_db - TOLERANCE_DB]
