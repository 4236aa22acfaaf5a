"""The neighbours around a station, in rough outline, and the points at which they are tried."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely import Geometry

from geosharing.analysis.worst_point.refinement import Points
from geosharing.geometry.earth import quick_bearing
from geosharing.geometry.plane import Plane, disc, polar_to_xy
from geosharing.geometry.shapes import polygons_of
from geosharing.runtime import keeping
from geosharing.systems.borders import Administration

_OUTLINE_ERROR = 1 / 300  # of the distance to the neighbour, at the most
_FINEST_ERROR_DEG, _LONGEST_EDGE_DEG = 1e-4, 0.2


@dataclass(frozen=True, eq=False)
class Neighbour:
    """Its shape is in the station's plane: an area, or only a border line."""

    administration: Administration
    shape: Geometry

    @cached_property
    def area(self) -> Geometry:
        """Valid, for overlays."""
        shape = self.shape
        return polygons_of(shape if shape.is_valid else shapely.make_valid(shape))

    def inland(self, depth_m: float, reach_m: float) -> "Neighbour":
        """With its border moved inland."""
        near = self.area.simplify(depth_m / 30) & disc(reach_m + 2 * depth_m).envelope
        return Neighbour(self.administration, near.buffer(-depth_m, quad_segs=4))

    def holds(self, points: Points) -> np.ndarray:
        """The numbers of the points that lie in it."""
        west, south, east, north = self.shape.bounds
        x_m, y_m = points.real, points.imag
        near = np.flatnonzero((x_m >= west) & (x_m <= east) & (y_m >= south) & (y_m <= north))
        shapely.prepare(self.shape)
        return near[shapely.intersects_xy(self.shape, x_m[near], y_m[near])]

    def along_border(self, height_m: float, step_deg: float, axes: Geometry) -> Points:
        """Points `step_deg` apart as seen from the station, the nearest, and those on `axes`."""
        lines = self.shape if self.administration.is_line else self.shape.boundary
        if lines.is_empty:
            return np.empty(0, complex)
        nearest = shapely.shortest_line(lines, shapely.Point(0, 0))
        nearest_m = math.hypot(nearest.length, height_m)
        parts = shapely.get_parts(lines.segmentize(max(nearest_m / 2, 200)))
        xy, part = shapely.get_coordinates(parts, return_index=True)
        corners = xy @ [1, 1j]
        range_m = np.hypot(abs(corners[1:]), height_m)
        steps = abs(np.diff(corners)) / (range_m * math.radians(step_deg))
        along = np.append(0, np.cumsum(np.where(np.diff(part), 0, steps)))  # no step between parts
        spaced = np.interp(np.arange(0.5, along[-1]), along, corners)
        crossings = shapely.get_coordinates(lines & axes) @ [1, 1j]
        return np.concatenate([spaced, [complex(*nearest.coords[0])], crossings])


def neighbours_in(box: Geometry, plane: Plane, abroad: Sequence[Administration]) -> list[Neighbour]:
    """Cut to a box in degrees, which lies around the centre of the plane."""
    centre, found = shapely.Point(plane.lon_deg, plane.lat_deg), []
    squeeze = math.cos(math.radians(plane.lat_deg))
    shapely.prepare(box)
    for number in np.flatnonzero(shapely.intersects(box, [each.territory for each in abroad])):
        each = abroad[int(number)]
        error_deg = _OUTLINE_ERROR * squeeze * each.territory.distance(centre)
        # Powers of two, so that the workspace has the outline already when the station moves.
        error_deg = 2.0 ** math.floor(math.log2(max(error_deg, _FINEST_ERROR_DEG)))
        rough = keeping.shared(_simplified, each.territory, error_deg)
        near = shapely.clip_by_rect(rough, *box.bounds).segmentize(_LONGEST_EDGE_DEG)
        if not near.is_empty:
            found.append(Neighbour(each, _projected(near, plane)))
    return found


def _simplified(territory: Geometry, error_deg: float) -> Geometry:
    return territory.simplify(error_deg)


def _projected(shape: Geometry, plane: Plane) -> Geometry:
    return shapely.transform(
        shape,
        lambda lon, lat: polar_to_xy(*quick_bearing(plane.lon_deg, plane.lat_deg, lon, lat)),
        interleaved=False,
    )
