"""How far platforms exceed a victim's criterion, by the explicit sum of their beams."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import shapely
from shapely import Geometry

from geosharing.analysis.contours.contour import (
    Contour,
    ExcessAt,
    farthest_excess_m,
    following_peaks,
)
from geosharing.analysis.contours.patch_sums import widened
from geosharing.analysis.link.platform_source import (
    possible_heights_m,
    ring_distances_m,
    view_radius_m,
)
from geosharing.analysis.link.radio_paths import RadioPaths
from geosharing.analysis.link.receiver import Receiver
from geosharing.analysis.link.sources import Source
from geosharing.analysis.link.sums import i_over_n_db
from geosharing.analysis.scenario.environment import Environment
from geosharing.analysis.scenario.extents import grid_around, plane_amid, points_in
from geosharing.analysis.scenario.places import Cells, Places, Rays
from geosharing.arrays import Floats
from geosharing.geometry import earth
from geosharing.geometry.grid import Grid
from geosharing.geometry.plane import Plane, disc, polar_to_xy
from geosharing.geometry.shapes import area_above, polygons_of
from geosharing.messages.message import Message, phrase
from geosharing.propagation.atmosphere import Atmosphere
from geosharing.radio.spectrum import Band
from geosharing.systems.platforms import Platform
from geosharing.terrain.shadow import Ground

_SMOOTH_STEP_M = 1000.0
_COARSE_CELLS, _OUTER_BEAMS = 300, 120
_M1456_BANDS = Band(1885, 2200)


@dataclass(frozen=True, eq=False)
class PlatformContours:
    """Draws one victim's coordination contours around platforms, each alone or summed."""

    victim: Receiver
    environment: Environment
    radius_m: float  # of the search; may be infinite
    gases: bool

    def sources(self, platforms: Sequence[Platform], ground: Ground) -> list[Source]:
        return RadioPaths(ground, None, self.air(platforms)).sources(platforms)

    def air(self, platforms: Sequence[Platform]) -> Atmosphere | None:
        """M.1456 draws its contours in free space, so its bands get no gases."""
        in_m1456 = any(band.share_in(_M1456_BANDS) for each in platforms for band in each.bands)
        return self.environment.atmosphere if self.gases and not in_m1456 else None

    def _excess_at(
        self, platforms: Sequence[Platform], ground: Ground, label: Message | None = None
    ) -> ExcessAt:
        sources = self.sources(platforms, ground)

        def excess_db(places: Places) -> Floats:
            shown = label if places.count > 100_000 else None
            return i_over_n_db(sources, places, self.victim, shown) - self.victim.criterion_db

        return excess_db

    def view_m(self, platform: Platform, ground_m: float) -> float:
        return view_radius_m(
            platform.station, ground_m + self.victim.given.height_m, self.environment.refraction
        )

    def on_rays_m(
        self, platform: Platform, azimuth_deg: Floats, ground: Ground, radius_m: float
    ) -> Floats:
        step_deg = min(platform.finest_detail_deg / 2, 0.5)
        distance_m = ring_distances_m(platform, radius_m, step_deg, ground.step_m or _SMOOTH_STEP_M)
        rays = Rays(platform.plane, azimuth_deg, distance_m, ground, self.victim.given.height_m)
        return farthest_excess_m(
            self._excess_at([platform], ground, phrase("Following the azimuths")), rays
        )

    def on_plain_m(self, platform: Platform, azimuth_deg: Floats, level_m: float = 0) -> Floats:
        """The coordination distances if all the ground were at `level_m`."""
        ground = self.environment.plain(level_m)
        return self.on_rays_m(platform, azimuth_deg, ground, self.view_m(platform, level_m))

    def single(self, platform: Platform, azimuth_deg: Floats) -> Contour:
        on_plain_m = partial(self.on_plain_m, platform)
        azimuth_deg, smooth_m = following_peaks(on_plain_m, azimuth_deg, _outer_axes_deg(platform))
        # Terrain is read only as far as ground of any height could be over the criterion.
        levels_m = possible_heights_m(self.environment.dem is not None)
        up_to_m = np.maximum.accumulate(
            [smooth_m, *(on_plain_m(azimuth_deg, m) for m in levels_m[1:])]
        )
        bound_m = up_to_m[-1]
        limit_m = min(self.radius_m, 1.02 * bound_m.max() + _SMOOTH_STEP_M)
        name, plane, clipped = platform.station.name, platform.plane, bound_m > limit_m
        if self.environment.dem is None and not clipped.any():
            return Contour(name, plane, azimuth_deg, bound_m, clipped)

        def around(distance_m: Floats) -> Geometry:
            ring = np.column_stack(polar_to_xy(azimuth_deg, 1.02 * distance_m + _SMOOTH_STEP_M))
            return shapely.Polygon(ring).convex_hull & disc(limit_m)

        ground = self.environment.ground(plane, around(bound_m), also=disc(limit_m))
        distance_m = self.on_rays_m(platform, azimuth_deg, ground, limit_m)
        contour = Contour(name, plane, azimuth_deg, distance_m, clipped)
        if ground.heights is None:
            return contour
        area = around(up_to_m[np.searchsorted(levels_m[:-1], ground.highest_m)])
        sources = self.sources([platform], ground)
        return widened(contour, RadioPaths(ground), sources, self.victim, area, np.inf)

    def suspect(
        self, platforms: Sequence[Platform], plane: Plane, spare_db: float
    ) -> tuple[Geometry, bool]:
        """Where ground of any height could have their sum within `spare_db` of the criterion.

        It is a shape in the plane, cut to the search radius; and whether that took anything off.
        """
        stations = [each.station for each in platforms]
        levels_m = possible_heights_m(self.environment.dem is not None)
        view_m = max(self.view_m(each, levels_m[-1]) for each in platforms)
        nadirs = points_in(plane, stations)
        half_m = 1.02 * view_m + abs(shapely.get_coordinates(nadirs)).max(axis=0).round()
        coarse = Grid.covering(plane, half_m[0], half_m[1], 2 * half_m.max() / _COARSE_CELLS)
        plains = [self.environment.plain(level_m) for level_m in levels_m]
        excess_db = np.max(
            [
                self._excess_at(platforms, g)(Cells(coarse, g, self.victim.given.height_m))
                for g in plains
            ],
            axis=0,
        ).reshape(coarse.shape)
        # Spot beams are finer than the coarse cells, so their aim points count as suspect too.
        aims = [
            shapely.multipoints(np.column_stack(plane.xy_m(*p.aims_lonlat_deg))) for p in platforms
        ]
        near = area_above(coarse.x_m, coarse.y_m, excess_db, -0.5 - spare_db)
        suspect = shapely.union_all([near, *(each.convex_hull for each in aims)])
        search = nadirs.buffer(min(self.radius_m, 2 * view_m), quad_segs=90)
        return suspect.buffer(2 * coarse.resolution_m) & search, not search.covers(suspect)

    def summed_on_smooth_earth(
        self, platforms: Sequence[Platform], resolution_m: float | None
    ) -> tuple[Geometry, bool]:
        """Where the platforms together exceed the criterion, and whether that was clipped."""
        stations = [each.station for each in platforms]
        plane = plane_amid(stations)
        needed, clipped = self.suspect(platforms, plane, 0)
        if needed.is_empty:
            return shapely.MultiPolygon(), True
        corners = shapely.points(shapely.get_coordinates(needed))
        extent_m = shapely.distance(corners, points_in(plane, stations)).max()
        grid, ground = grid_around(stations, extent_m, resolution_m), self.environment.plain()
        cells = Cells(grid, ground, self.victim.given.height_m)
        excess_db = self._excess_at(platforms, ground, phrase("Summing the platforms"))(cells)
        zone = area_above(grid.x_m, grid.y_m, excess_db.reshape(grid.shape), 0)
        return plane.to_lonlat(polygons_of(zone & needed)), clipped


def _outer_axes_deg(platform: Platform) -> Floats:
    """The azimuths of the beams. Of a generated layout, only the outer ones can stand out."""
    azimuth_deg, distance_m = earth.bearing(
        platform.station.lon, platform.station.lat, *platform.aims_lonlat_deg
    )
    return azimuth_deg[np.argsort(-distance_m)[: _OUTER_BEAMS if platform.generated else None]]
