"""What trees and buildings hide from a place on the ground."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.ndimage import maximum_filter
from shapely import Geometry

from geosharing.arrays import Floats
from geosharing.errors import InputError
from geosharing.geometry import earth
from geosharing.geometry.earth import METRES_PER_DEGREE
from geosharing.geometry.plane import Plane
from geosharing.geometry.refraction import effective_radius_m
from geosharing.runtime.inner_kernels import inner_kernel
from geosharing.terrain.clutter import Clutter
from geosharing.terrain.heights import Lattice, bilinear, node_of, sea_level
from geosharing.terrain.shadow import Ground

CLUTTER_FROM_M, CLUTTER_TO_M = 50.0, 10_000.0  # nearer, it is the site's own, as in ITU-R P.452
FINEST_STEP = 0.0005  # along a ray, as a share of the distance


def clutter_for_skylines(
    clutter: Clutter, ground: Ground, plane: Plane, area: Geometry
) -> Lattice | None:
    """None if the raster has nothing in `area`, a shape in the plane."""
    try:
        return clutter.load(plane, area, min(ground.step_m or math.inf, CLUTTER_FROM_M / 2))
    except InputError as error:
        if error.message.code != "clutter-elsewhere":
            raise
    return None


@dataclass(frozen=True, eq=False)
class ClutterShadow:
    """Clutter, on the ground that it stands on."""

    ground: Ground
    heights: Lattice

    def widened(self, reach_m: float) -> "ClutterShadow":
        """With the tallest that stands within this distance of each place."""
        size = [2 * nodes + 1 for nodes in self.heights.nodes_across(reach_m)]
        values = maximum_filter(self.heights.values, size)
        return replace(self, heights=self.heights._replace(values=values))

    def rise_deg(
        self,
        normal: Floats,
        altitude_m: Floats,
        direction: Floats,
        elevation_deg: Floats,
        first: bool = False,
    ) -> Floats:
        """How far above each ray the highest top is seen, or just the `first` met; 0 if clear."""
        slope = np.tan(np.radians(elevation_deg))
        raised = slope.copy()
        _raise_over_tops(
            self.ground.heights or sea_level(),
            self.heights,
            self._bounds,
            np.array([*earth.lonlat_deg(normal), altitude_m, earth.azimuth_deg(normal, direction)]),
            effective_radius_m(self.ground.refraction),
            first,
            raised,
        )
        return np.degrees(np.arctan(raised) - np.arctan(slope))

    @cached_property
    def _bounds(self) -> tuple[float, float, float, float]:
        ground = self.ground
        ground_slope = _steepest(ground.heights) if ground.heights else 0.0
        tallest_m = float(self.heights.values.max())
        return ground.highest_m, ground_slope, tallest_m, _steepest(self.heights)


def _steepest(lattice: Lattice) -> float:
    _, south, _, north = lattice.bounds
    shrink = max(math.cos(math.radians(max(-south, north))), 0.01)
    spacings_m = lattice.spacing_m, lattice.lon_step_deg * METRES_PER_DEGREE * shrink
    steps_m = (float(abs(np.diff(lattice.values, axis=axis)).max()) for axis in (0, 1))
    return math.hypot(*(step_m / each for step_m, each in zip(steps_m, spacings_m, strict=True)))


@inner_kernel
def _raise_over_tops(
    terrain: Lattice,
    clutter: Lattice,
    bounds: tuple[float, float, float, float],
    rays: Floats,
    radius_m: float,
    first: bool,
    slope: Floats,
) -> None:
    """Each step goes as far as the steepest ground and clutter could not reach the ray."""
    highest_m, ground_slope, tallest_m, clutter_slope = bounds
    for k in range(len(slope)):
        lon_deg, lat_deg, altitude_m = rays[0, k], rays[1, k], rays[2, k]
        azimuth = math.radians(rays[3, k])
        east = math.sin(azimuth) / (METRES_PER_DEGREE * math.cos(math.radians(lat_deg)))
        north = math.cos(azimuth) / METRES_PER_DEGREE
        out_m = CLUTTER_FROM_M
        while out_m <= CLUTTER_TO_M:
            ray_m = altitude_m + out_m * (slope[k] + out_m / (2 * radius_m))
            if slope[k] >= 0 and ray_m > highest_m + tallest_m:
                break
            lon, lat = lon_deg + east * out_m, lat_deg + north * out_m
            row, column = node_of(terrain, lon, lat)
            over_ground_m = ray_m - bilinear(terrain.values, row, column)
            row, column = node_of(clutter, lon, lat)
            gap_m = over_ground_m - bilinear(clutter.values, row, column)
            if gap_m < 0:
                slope[k] -= gap_m / out_m
                if first:
                    break
            closing = max(ground_slope - slope[k], 1e-6)
            free_m = max((over_ground_m - tallest_m) / closing, gap_m / (closing + clutter_slope))
            out_m += max(free_m, FINEST_STEP * out_m)
