"""The neighbours' territory that a group of stations can see, and how much of it is searched."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely
from shapely import Geometry

from geosharing.analysis.scenario.extents import plane_amid, points_in
from geosharing.arrays import Floats
from geosharing.geometry.earth import METRES_PER_DEGREE, quick_bearing
from geosharing.geometry.plane import EDGE_M, Plane, polar_to_xy
from geosharing.geometry.quick_plane import QuickPlane
from geosharing.geometry.shapes import polygons_of
from geosharing.messages.message import Country
from geosharing.systems.borders import Administration, Borders
from geosharing.systems.stations import Station

RIBBON_M = 1.0
_HIGHEST_PLAIN_DEG = 80.0
_ADJOINING_M = 50.0  # two outlines this near are one border


@dataclass(frozen=True, eq=False)
class Territory:
    """The part of one neighbour that is in view. Shapes are in the plane of the `Visibility`."""

    administration: Administration
    searched: Geometry
    border: Geometry  # the neighbour's own outline, within the search
    beyond: Geometry  # possibly in view, but outside the search radius

    @property
    def is_empty(self) -> bool:
        return bool(self.searched.is_empty and self.beyond.is_empty)

    def inside(self, depth_m: float, plane: Plane, home: Administration | None) -> "Territory":
        """With its border moved inland: from the whole outline, and from the part shared with home.

        The second line runs on to the coast, or to a third country, where the first turns away.
        """
        if self.searched.is_empty:
            return self
        reach_m = np.hypot(*shapely.get_coordinates(self.searched).T).max() + 2 * depth_m
        whole = plane.project(self.administration.territory, reach_m)
        inner = whole.buffer(-depth_m, quad_segs=32)
        lines = inner.boundary
        if home is not None:
            shared = whole.boundary & plane.project(home.territory, reach_m).buffer(_ADJOINING_M)
            if not shared.is_empty:
                strip = shapely.line_merge(shared).buffer(depth_m, quad_segs=32)
                lines = shapely.union_all([lines, strip.boundary - inner.buffer(1)])
                inner = whole - strip
        parts = shapely.get_parts(shapely.line_merge(lines & self.searched))
        border = shapely.MultiLineString([line for line in parts if line.length > 0])
        return replace(self, searched=polygons_of(inner & self.searched), border=border)


@dataclass(frozen=True, eq=False)
class Visibility:
    """The ground around some stations that could receive their signal, and the part searched."""

    stations: Sequence[Station]
    view_radius_m: float  # nothing farther from every station matters
    search_radius_m: float
    rough: bool = False  # outlines may be off by metres at 500 km, which is far quicker

    @cached_property
    def plane(self) -> Plane:
        return plane_amid(self.stations)

    def around(self, radius_m: float) -> Geometry:
        """The places within a distance of some station."""
        x_m, y_m = shapely.get_coordinates(points_in(self.plane, self.stations)).T
        # The plane stretches distances that do not start at its centre.
        stretch = 1 + ((np.hypot(x_m, y_m).max() + radius_m) / 6.3e6) ** 2 / 6 * (len(x_m) > 1)
        discs = shapely.buffer(shapely.points(x_m, y_m), radius_m * stretch, quad_segs=180)
        return shapely.union_all(discs)

    @cached_property
    def search_area(self) -> Geometry:
        return self.around(min(self.search_radius_m, self.view_radius_m))

    def territories(self, neighbours: Sequence[Administration]) -> list[Territory]:
        cut_short = self.search_radius_m < self.view_radius_m
        in_view = self.around(self.view_radius_m) if cut_short else self.search_area
        outer_m = 1.01 * np.hypot(*shapely.get_coordinates(in_view).T).max()
        box = plain_box(self.plane, outer_m)
        nearby = box or self.plane.to_lonlat(shapely.segmentize(in_view.buffer(1000), 20_000))
        shapely.prepare([nearby, in_view, self.search_area])
        found = []
        for number in np.flatnonzero(shapely.intersects(nearby, [e.territory for e in neighbours])):
            each = neighbours[int(number)]
            if each.is_line:  # as an area, it is a ribbon
                outline = self.plane.project_lines(each.territory, outer_m)
                whole = outline.buffer(RIBBON_M, quad_segs=1)
            else:
                whole = self._projected(each.territory, outer_m, box)
                outline = whole.boundary
            if not in_view.intersects(whole):
                continue
            beyond = shapely.MultiPolygon()
            if not self.search_area.contains_properly(whole):
                if cut_short:
                    beyond = polygons_of((whole & in_view) - self.search_area)
                whole, outline = whole & self.search_area, outline & self.search_area
            found.append(Territory(each, polygons_of(whole), shapely.line_merge(outline), beyond))
        return found

    def _projected(self, area: Geometry, radius_m: float, box: Geometry | None) -> Geometry:
        """All of the area within the radius, and perhaps more. Within a box that is quick."""
        if box:
            near = area if box.contains(area.envelope) else polygons_of(area & box)
            near = shapely.segmentize(near, EDGE_M / METRES_PER_DEGREE)
            to_plane = self._rough_xy_m if self.rough else QuickPlane.like(self.plane).xy_m
            if (flat := shapely.transform(near, to_plane, interleaved=False)).is_valid:
                return flat
        return self.plane.project(area, radius_m)

    def _rough_xy_m(self, lon_deg: Floats, lat_deg: Floats) -> tuple[Floats, Floats]:
        return polar_to_xy(*quick_bearing(self.plane.lon_deg, self.plane.lat_deg, lon_deg, lat_deg))


def plain_box(plane: Plane, radius_m: float) -> Geometry | None:
    """In degrees, around a disc at the plane's centre; None if that is near a pole or 180°."""
    up_deg = 1.01 * radius_m / METRES_PER_DEGREE
    if abs(plane.lat_deg) + up_deg > _HIGHEST_PLAIN_DEG:
        return None
    lon, lat = plane.lon_deg, plane.lat_deg
    across_deg = math.degrees(
        math.asin(math.sin(math.radians(up_deg)) / math.cos(math.radians(lat)))
    )
    if abs(lon) + across_deg >= 180:
        return None
    return shapely.box(lon - across_deg, lat - up_deg, lon + across_deg, lat + up_deg)


def country_label(borders: Borders, name: str) -> str:
    """For use in messages: the bundled borders' names are translated, and the user's are not."""
    return Country(name) if borders.indicative else name
