"""The point of least margin in a territory.

Seeds fine enough to fall in every valley of the margin are tried first, then the promising ones
are refined. Points are complex numbers x + iy in a plane, in metres.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import Geometry

from geosharing.arrays import Bools, Floats
from geosharing.geometry.plane import Plane

Points = NDArray[np.complex128]
MarginAt = Callable[[Points], Floats]

# A seed lies at most this much above the bottom of its valley.
_SEED_ERROR_DB = 2.0
_MOST_REFINED = 3000
FINEST_M = 0.5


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
    return shapely.intersects_xy(area, points.real, points.imag)


def margins_inside(margin_at: MarginAt, area: Geometry, points: Points) -> Floats:
    """Margins in the shape of `points`; +inf outside the area."""
    margin_db, within = np.full(points.shape, np.inf), inside(area, points)
    if within.any():
        margin_db[within] = margin_at(points[within])
    return margin_db


def _promising(margin_db: Floats, slack_db: float) -> NDArray[np.intp]:
    """The indices of the margins within `slack_db` of the least."""
    best = np.argsort(margin_db)[:_MOST_REFINED]
    return best[np.isfinite(margin_db[best]) & (margin_db[best] <= margin_db[best[:1]] + slack_db)]


def valleys(margin_db: Floats) -> Bools:
    """The local minima: cells with no lower margin beside them along any axis."""
    low = np.isfinite(margin_db)
    for axis in range(margin_db.ndim):
        for shift in (1, -1):
            low &= margin_db <= np.roll(margin_db, shift, axis)
    return low


def along_lines(margin_at: MarginAt, lines: Geometry, step_m: float) -> WorstPoint:
    """The worst point on lines: their vertices and points `step_m` apart, then ever closer."""
    xy, line = shapely.get_coordinates(
        shapely.get_parts(shapely.segmentize(lines, step_m)), return_index=True
    )
    if not len(xy):
        return WorstPoint()
    points = xy[:, 0] + 1j * xy[:, 1]
    margin_db = margin_at(points)
    worst = least(points, margin_db)
    ends = np.flatnonzero(np.diff(line, prepend=-1) | np.diff(line, append=-1))
    low = np.union1d(np.flatnonzero(valleys(margin_db)), ends)
    low = low[_promising(margin_db[low], _SEED_ERROR_DB)]
    # The pieces on either side of each promising sample, unless they leap to another line.
    first = np.unique(np.clip([low - 1, low], 0, len(points) - 2))
    first = first[line[first] == line[first + 1]]
    start, end = points[first], points[first + 1]
    slack_db, parts = _SEED_ERROR_DB, np.linspace(0, 1, 9)
    while len(start) and abs(end - start).max() > FINEST_M:
        tried = start[:, None] + (end - start)[:, None] * parts
        margin_db = margin_at(tried.ravel()).reshape(tried.shape)
        worst, slack_db = min(worst, least(tried.ravel(), margin_db.ravel())), slack_db / 2
        keep = _promising(margin_db.min(axis=1), slack_db)
        best = margin_db.argmin(axis=1)[keep]
        start, end = tried[keep, np.maximum(best - 1, 0)], tried[keep, np.minimum(best + 1, 8)]
    return worst


def refined(margin_at: MarginAt, area: Geometry, seeds: Points, span_m: Floats) -> WorstPoint:
    """The worst point of an area within about `span_m` of the seeds."""
    margin_db = margins_inside(margin_at, area, seeds)
    worst, slack_db = least(seeds, margin_db), _SEED_ERROR_DB
    steps = np.linspace(-1, 1, 5)
    square = (steps[:, None] + 1j * steps).ravel()
    while len(keep := _promising(margin_db, slack_db)) and span_m[keep].max() > FINEST_M:
        seeds, span_m = seeds[keep], span_m[keep]
        # Squares lie along the radius, since the corners of masks and the horizon form circles.
        tried = seeds[:, None] + (span_m * np.exp(1j * np.angle(seeds)))[:, None] * square
        margins_db = margins_inside(margin_at, area, tried)
        seeds, margin_db = (
            tried[np.arange(len(tried)), margins_db.argmin(axis=1)],
            margins_db.min(axis=1),
        )
        worst, span_m, slack_db = min(worst, least(seeds, margin_db)), span_m / 2, slack_db * 0.6
    return worst
