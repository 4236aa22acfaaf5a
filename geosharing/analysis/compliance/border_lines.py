"""The line some way inside a neighbour of which only the border line is given."""

from dataclasses import replace

import numpy as np
import shapely
from shapely import Geometry

from geosharing.analysis.compliance.territories import RIBBON_M, Territory, Visibility
from geosharing.analysis.scenario.extents import points_in
from geosharing.arrays import Bools, Floats
from geosharing.geometry.shapes import lines_of, polygons_of


def behind(territory: Territory, depth_m: float, view: Visibility) -> Territory:
    """With its line moved to the side that faces away from the stations."""
    in_view = view.around(view.view_radius_m)
    reach_m = np.hypot(*shapely.get_coordinates(in_view).T).max() + 2 * depth_m
    line = shapely.union_all(view.plane.project_lines(territory.administration.territory, reach_m))
    station = shapely.get_coordinates(points_in(view.plane, view.stations))[0]
    either_side = _segments(line.buffer(depth_m, quad_segs=32).boundary.segmentize(depth_m / 4))
    points, ends = np.unique(either_side.reshape(-1, 2), axis=0, return_inverse=True)
    rough = line.simplify(depth_m / 50)
    # A ray to a point may pass the end of a short line. One to just beside the line does not.
    nearest = shapely.get_coordinates(shapely.shortest_line(rough, shapely.points(points)))[::2]
    is_behind = _across(rough, station, points) | _across(
        rough, station, nearest + (points - nearest) / 10
    )
    kept = either_side[is_behind[ends.reshape(-1, 2)].any(axis=1)]
    inner = lines_of(shapely.line_merge(shapely.MultiLineString(list(kept))) & in_view)
    ribbon = inner.buffer(RIBBON_M, quad_segs=1)
    cut_short = view.search_radius_m < view.view_radius_m
    return replace(
        territory,
        searched=polygons_of(ribbon & view.search_area),
        border=lines_of(inner & view.search_area),
        beyond=polygons_of(ribbon - view.search_area) if cut_short else shapely.MultiPolygon(),
    )


def _segments(lines: Geometry) -> Floats:
    """(n, 2 ends, x and y)"""
    xy, part = shapely.get_coordinates(shapely.get_parts(lines), return_index=True)
    return np.stack([xy[:-1], xy[1:]], axis=1)[part[:-1] == part[1:]]


def _across(line: Geometry, start: Floats, points: Floats) -> Bools:
    """Whether the way to each point crosses the line an odd number of times."""
    rays = shapely.linestrings(np.stack(np.broadcast_arrays(start, points), axis=1))
    crossed = shapely.STRtree(shapely.linestrings(_segments(line))).query(rays, "intersects")[0]
    return np.bincount(crossed, minlength=len(points)) % 2 == 1
