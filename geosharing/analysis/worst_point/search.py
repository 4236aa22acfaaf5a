"""What every search of a territory for its worst point has in common."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from shapely import Geometry

from geosharing.analysis.link.pfd_margin import PfdMargin
from geosharing.analysis.link.radio_paths import RadioPaths
from geosharing.analysis.scenario.places import Sites
from geosharing.analysis.worst_point.excess_map import ExcessMap, spots
from geosharing.analysis.worst_point.refinement import MarginAt, Points, WorstPoint
from geosharing.geometry.plane import Plane
from geosharing.geometry.shapes import polygons_of
from geosharing.rules.limits import Limit
from geosharing.terrain.shadow import Ground


@dataclass(frozen=True, eq=False)
class Search(ABC):
    """Finds where the summed pfd of some stations leaves the least margin against a limit.

    Areas, lines and points are in `plane`, in metres.
    """

    plane: Plane
    ground: Ground

    @abstractmethod
    def pfd_margin(self, limit: Limit) -> PfdMargin: ...

    @abstractmethod
    def worst_on(self, lines: Geometry, limit: Limit) -> WorstPoint: ...

    @abstractmethod
    def worst_in(self, area: Geometry, limit: Limit) -> WorstPoint: ...

    @abstractmethod
    def least_margin_db(self, area: Geometry, limit: Limit, has_terrain: bool) -> float:
        """The least margin that an area could have, without reading its terrain."""

    @abstractmethod
    def excess_map(
        self, area: Geometry, limit: Limit, worst: complex, resolution_m: float | None
    ) -> ExcessMap:
        """Of the part of an area that may be exceeded, with its lone summits."""

    @abstractmethod
    def radio_paths(self, limit: Limit) -> RadioPaths: ...

    def exceeded_area(
        self, area: Geometry, limit: Limit, worst: complex, resolution_m: float | None
    ) -> Geometry:
        """The part of an area that is over the limit, in longitude and latitude."""
        drawn = self.excess_map(area, limit, worst, resolution_m)
        # The worst point is marked even where the excess is smaller than a cell.
        spot = spots(np.array([worst]), drawn.grid.resolution_m)
        over = drawn.outline | self.plane.to_lonlat(spot)
        return polygons_of(over & self.plane.to_lonlat(area))

    def sites(self, points: Points, limit: Limit) -> Sites:
        lon, lat = self.plane.lonlat_deg(points.real, points.imag)
        return Sites.at(self.ground, lon, lat, limit.height_m)

    def margin_at(self, limit: Limit) -> MarginAt:
        pfd_margin = self.pfd_margin(limit)
        return lambda points: pfd_margin.margin_db(self.sites(points, limit))
