"""The point of least margin in a territory.

Seeds fine enough to fall in every valley of the margin are tried first, then the promising ones
are refined. Points are complex numbers x + iy in a plane, in metres.

Several territories are searched in step, since a round of few points costs as much as one of many.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import Geometry

from geosharing.arrays import Bools, Floats, Ints
from geosharing.geometry.plane import Plane

Points = NDArray[np.complex128]
MarginAt = Callable[[Points], Floats]

# A seed lies at most this much above the bottom of its valley.
_SEED_ERROR_DB = 2.0
_MOST_REFINED = 3000
FINEST_M = 0.5
_UNSEEN_DB = 0.0002  # a point that is worse by less is not looked for
_FEWEST_SAMPLES = 10  # of a square's 25, to judge it by


@dataclass(frozen=True, order=True)
class WorstPoint:
    """A point and its margin. Points compare by margin, so `min` gives the worse."""

    margin_db: float = np.inf  # stays so if nothing is in view
    point: complex = field(default=0j, compare=False)


def points_at(plane: Plane, lon_deg: Floats, lat_deg: Floats) -> Points:
    x_m, y_m = plane.xy_m(lon_deg, lat_deg)
    return x_m + 1j * y_m


def lonlat_deg(plane: Plane, points: Points) -> tuple[Floats, Floats]:
    return plane.lonlat_deg(points.real, points.imag)


def least(points: Points, margin_db: Floats) -> WorstPoint:
    if not len(points):
        return WorstPoint()
    return WorstPoint(float(margin_db.min()), complex(points[margin_db.argmin()]))


def inside(area: Geometry, points: Points) -> Bools:
    shapely.prepare(area)
    return _are_in(area, points)


def _are_in(areas: Geometry | NDArray[np.object_], points: Points) -> Bools:
    return shapely.intersects_xy(areas, points.real, points.imag)


def _margins_where(margin_at: MarginAt, points: Points, within: Bools) -> Floats:
    """In the shape of `points`; +inf where they are not `within`."""
    margin_db = np.full(points.shape, np.inf)
    if within.any():
        margin_db[within] = margin_at(points[within])
    return margin_db


def valleys(margin_db: Floats) -> Bools:
    """The local minima: cells with no lower margin beside them along any axis."""
    low = np.isfinite(margin_db)
    for axis in range(margin_db.ndim):
        for shift in (1, -1):
            low &= margin_db <= np.roll(margin_db, shift, axis)
    return low


class _Searches:
    """The worst point so far of each of several searches. A point's `owner` is its search."""

    def __init__(self, count: int) -> None:
        self.least_db, self._points = np.full(count, np.inf), np.zeros(count, complex)

    @property
    def worst(self) -> list[WorstPoint]:
        return list(map(WorstPoint, self.least_db.tolist(), self._points.tolist()))

    def promising(self, owner: Ints, points: Points, margin_db: Floats, slack_db: float) -> Ints:
        """Take note of some points, and give those within `slack_db` of their search's least."""
        order = np.lexsort((margin_db, owner))
        first = np.searchsorted(owner[order], owner[order])
        rank, ranked_db = np.arange(len(order)) - first, margin_db[order]
        worse = order[(rank == 0) & (ranked_db < self.least_db[owner[order]])]
        self.least_db[owner[worse]], self._points[owner[worse]] = margin_db[worse], points[worse]
        is_near = np.isfinite(ranked_db) & (ranked_db <= ranked_db[first] + slack_db)
        return np.sort(order[is_near & (rank < _MOST_REFINED)])

    def are_coarse(self, owner: Ints, span_m: Floats) -> Bools:
        """Whether each point's search has a span that is still to be narrowed."""
        return (np.bincount(owner, span_m > FINEST_M) > 0)[owner]


def _least_of_rows(points: Points, margin_db: Floats) -> tuple[Points, Floats]:
    best = np.arange(len(points)), margin_db.argmin(axis=1)
    return points[best], margin_db[best]


def along_lines(
    margin_at: MarginAt, lines: Sequence[Geometry], step_m: Sequence[float]
) -> list[WorstPoint]:
    """The worst point on each set of lines: vertices, points `step_m` apart, then ever closer."""
    parts, part_of = shapely.get_parts(shapely.segmentize(lines, step_m), return_index=True)
    xy, line = shapely.get_coordinates(parts, return_index=True)
    searches, points, owner = _Searches(len(lines)), xy[:, 0] + 1j * xy[:, 1], part_of[line]
    if not len(points):
        return searches.worst
    margin_db = margin_at(points)
    ends = np.flatnonzero(np.diff(line, prepend=-1) | np.diff(line, append=-1))
    low = np.union1d(np.flatnonzero(valleys(margin_db)), ends)
    low = low[searches.promising(owner[low], points[low], margin_db[low], _SEED_ERROR_DB)]
    # The pieces on either side of each promising sample, unless they leap to another line.
    first = np.unique(np.clip([low - 1, low], 0, len(points) - 2))
    first = first[line[first] == line[first + 1]]
    start, end, owner = points[first], points[first + 1], owner[first]
    slack_db, shares = _SEED_ERROR_DB, np.linspace(0, 1, 9)
    while (coarse := searches.are_coarse(owner, abs(end - start))).any():
        tried = start[coarse, None] + (end - start)[coarse, None] * shares
        margin_db = margin_at(tried.ravel()).reshape(tried.shape)
        owner, slack_db = owner[coarse], slack_db / 2
        keep = searches.promising(owner, *_least_of_rows(tried, margin_db), slack_db)
        best, owner = margin_db.argmin(axis=1)[keep], owner[keep]
        start, end = tried[keep, np.maximum(best - 1, 0)], tried[keep, np.minimum(best + 1, 8)]
    return searches.worst


def refined(margin_at: MarginAt, area: Geometry, seeds: Points, span_m: Floats) -> WorstPoint:
    """The worst point of an area within about `span_m` of the seeds."""
    return refined_in_each(margin_at, [area], [(seeds, span_m)])[0]


def refined_in_each(
    margin_at: MarginAt,
    areas: Sequence[Geometry],
    starts: Sequence[tuple[Points, Floats]],
    to_beat_db: Sequence[float] | None = None,
) -> list[WorstPoint]:
    """As `refined`, for areas that each have their own seeds and spans.

    For a smooth margin, give the least that is known of each area: a seed is then dropped once
    its surroundings show that it cannot do worse.
    """
    searches, shapes = _Searches(len(areas)), np.array(areas, object)
    seeds, span_m = map(np.concatenate, zip(*starts, strict=True))
    owner = np.repeat(np.arange(len(areas)), [len(own) for own, _ in starts])
    shapely.prepare(shapes)
    margin_db = _margins_where(margin_at, seeds, _are_in(shapes[owner], seeds))
    floor_db, slack_db = np.full(len(seeds), -np.inf), _SEED_ERROR_DB
    steps = np.linspace(-1, 1, 5)
    square = (steps[:, None] + 1j * steps).ravel()
    while True:
        keep = searches.promising(owner, seeds, margin_db, slack_db)
        if to_beat_db is not None:
            least_db = np.minimum(to_beat_db, searches.least_db)[owner]
            keep = keep[((floor_db < least_db - _UNSEEN_DB) | (margin_db == least_db))[keep]]
        if not len(keep := keep[searches.are_coarse(owner[keep], span_m[keep])]):
            return searches.worst
        owner, seeds, span_m = owner[keep], seeds[keep], span_m[keep]
        # Squares lie along the radius, since the corners of masks and the horizon form circles.
        tried = seeds[:, None] + (span_m * np.exp(1j * np.angle(seeds)))[:, None] * square
        margins_db = _margins_where(margin_at, tried, _are_in(shapes[owner, None], tried))
        (seeds, margin_db), floor_db = _least_of_rows(tried, margins_db), _floors_db(margins_db)
        span_m, slack_db = span_m / 2, slack_db * 0.6


def _floors_db(margins_db: Floats) -> Floats:
    """A smooth margin dips below a square's samples by less than it varies among them."""
    known = np.isfinite(margins_db)
    highest_db = margins_db.max(axis=1, where=known, initial=-np.inf)
    floor_db = 2 * margins_db.min(axis=1) - highest_db
    return np.where(known.sum(axis=1) >= _FEWEST_SAMPLES, floor_db, -np.inf)
