"""The ground and the atmosphere of one study."""

from dataclasses import dataclass, field

import numpy as np
import shapely
from shapely import Geometry

from geosharing.analysis.scenario.terrestrial_paths import TerrestrialPaths
from geosharing.arrays import Floats
from geosharing.geometry import earth
from geosharing.geometry.plane import Plane
from geosharing.propagation.atmosphere import Atmosphere
from geosharing.runtime import journal
from geosharing.systems.rows import Place
from geosharing.terrain import land
from geosharing.terrain.clutter import Clutter
from geosharing.terrain.dem import FINEST_SPACING_M, Dem
from geosharing.terrain.shadow import Ground

_PATH_MARGIN_M = 2000.0  # geodesics are not quite straight in the plane


@dataclass(frozen=True, eq=False)
class Environment:
    """The terrain, clutter, atmosphere and propagation model that a study works with.

    It is made once, at the study's start. The rasters' windows are loaded as areas are asked for.
    """

    dem: Dem | None = None
    refraction: bool = True
    profile_step_m: float | None = None  # the user's own
    terrestrial: TerrestrialPaths | None = None  # there if any source stands on the ground
    clutter: Clutter | None = None
    atmosphere: Atmosphere = field(default_factory=Atmosphere)  # for its gases, on slant paths

    def plain(self, level_m: float = 0.0) -> Ground:
        """The smooth Earth, with sites at this height on it."""
        return Ground(None, self.refraction, plain_m=level_m)

    def lacks_terrain_at(self, place: Place) -> bool:
        if self.dem is None or self.dem.covers(place.lon, place.lat):
            return False
        return bool(
            land.countries().sindex.query(shapely.Point(place.lon, place.lat), "within").size
        )

    def heights_m(self, lon_deg: Floats, lat_deg: Floats) -> Floats:
        """The ground at a few places, ahead of reading it for the study, which reports on it."""
        if self.dem is None:
            return np.zeros(len(lon_deg))
        plane = Plane(*earth.middle(lon_deg, lat_deg))
        points = shapely.multipoints(np.column_stack(plane.xy_m(lon_deg, lat_deg)))
        with journal.recording():
            return self.ground(plane, points.buffer(1, quad_segs=1)).height_m(lon_deg, lat_deg)

    def ground(self, plane: Plane, area: Geometry, also: Geometry | None = None) -> Ground:
        """The ground under `area`, and under `also` as far as there is terrain (in the plane)."""
        if self.dem is None:
            return self.plain()
        step_m = self.profile_step_m
        heights = self.dem.load(plane, area, min(2 * (step_m or np.inf), FINEST_SPACING_M), also)
        step_m = step_m or round(min(heights.spacing_m / 2, 500), 1)
        if self.dem.is_uniform:  # else the step differs from place to place, and a repeat finds it
            journal.resolve("profile_step_m", step_m)
        return Ground(heights, self.refraction, step_m)

    def terrestrial_over(
        self, plane: Plane, paths: Geometry, also: Geometry | None = None
    ) -> TerrestrialPaths:
        """For terrestrial paths that cover `paths`, a shape in the plane."""
        assert self.terrestrial
        around = paths.convex_hull.buffer(_PATH_MARGIN_M, quad_segs=2)
        ground = self.ground(plane, paths, around if also is None else around | also)
        return self.terrestrial.over(ground, plane, paths, self.clutter)
