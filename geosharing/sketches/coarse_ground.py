"""A study's environment, made coarse: ground that is read once, long steps and few rays."""

import math
from dataclasses import dataclass, fields, replace
from typing import Any, NamedTuple, Self

import numpy as np
import shapely
from shapely import Geometry

from geosharing.analysis.scenario.environment import Environment
from geosharing.analysis.scenario.places import Places, Sites
from geosharing.analysis.scenario.shared_rays import on_shared_rays
from geosharing.analysis.scenario.terrestrial_paths import TerrestrialPaths
from geosharing.geometry.plane import Plane
from geosharing.propagation.model import Losses
from geosharing.runtime import keeping
from geosharing.runtime.fingerprints import fingerprint
from geosharing.systems.ground_stations import GroundStation
from geosharing.terrain import copernicus, land
from geosharing.terrain.dem import Dem
from geosharing.terrain.landscape import Site
from geosharing.terrain.rasters import RasterSet
from geosharing.terrain.shadow import Ground
from geosharing.terrain.squares import squares_of

# Heights are read this far apart for an area of this reach, and twice as far for twice the reach.
_SPACING_M, _REACH_M = 31.0, 25_000.0
_ROOM_M, _ROOM_SHARE = 20_000.0, 0.1  # a station can move this far before the ground is read again
_MOST_WINDOWS = 8
_STEPS_ON_TERRAIN, _STEPS_ON_SMOOTH_EARTH = 500, 100  # from the middle of an area to its edge
RAYS, FEW_PATHS = 512, 200
_PROBES_ACROSS = 12


def _own_fields(thing: Any) -> dict[str, Any]:
    return {each.name: getattr(thing, each.name) for each in fields(thing)}


class _Window(NamedTuple):
    """A square around the centre of a plane."""

    plane: Plane
    half_m: float
    spacing_m: float

    @property
    def outline(self) -> Geometry:
        return shapely.box(-self.half_m, -self.half_m, self.half_m, self.half_m)


def _window_around(plane: Plane, area: Geometry) -> _Window:
    """The workspace's earlier window, if that holds the area: its ground is then kept too."""
    corners = plane.lonlat_deg(*shapely.get_coordinates(area.envelope).T)
    reach_m = _reach_m(area)
    spacing_m = _SPACING_M * 2 ** math.floor(math.log2(max(reach_m / _REACH_M, 1)))
    store, key = keeping.current(), fingerprint(_window_around, spacing_m)
    earlier: list[_Window] = (store and store.get(key)) or []
    for window in earlier:
        if np.abs(window.plane.xy_m(*corners)).max() <= window.half_m:
            return window
    middle = Plane(*map(float, plane.lonlat_deg(*area.envelope.centroid.coords[0])))
    half_m = float(np.abs(middle.xy_m(*corners)).max())
    window = _Window(middle, half_m + max(_ROOM_M, _ROOM_SHARE * half_m), spacing_m)
    if store:
        store.put(key, [window, *earlier][:_MOST_WINDOWS], 0)
    return window


def _reach_m(area: Geometry) -> float:
    west, south, east, north = area.bounds
    return max(east - west, north - south) / 2


@dataclass(frozen=True, eq=False)
class _CoarsePaths(TerrestrialPaths):
    def losses(self, transmitter: GroundStation, site: Site, places: Places) -> Losses:
        """Places share a few rays. Each keeps its own distance, and its own antenna gains."""
        if places.count <= FEW_PATHS:
            return super().losses(transmitter, site, places)
        if not isinstance(places, Sites):
            places = places.sites(slice(0, places.count))
        setup = self._setup(transmitter, site)
        return keeping.kept(on_shared_rays, self.model, setup, self.ground, places, math.inf, RAYS)


@dataclass(frozen=True, eq=False)
class CoarseEnvironment(Environment):
    """It stands in for an `Environment` wherever a study's pieces take one."""

    @classmethod
    def of(cls, exact: Environment) -> Self:
        paths = exact.terrestrial and _CoarsePaths(**_own_fields(exact.terrestrial))
        return replace(cls(**_own_fields(exact)), terrestrial=paths)

    def ground(self, plane: Plane, area: Geometry, also: Geometry | None = None) -> Ground:
        if self.dem is None:
            return self.plain()
        whole = shapely.GeometryCollection([area, also])
        window = _window_around(plane, whole)
        heights = self._dem_under(plane, area).load(
            window.plane, shapely.Polygon(), window.spacing_m, window.outline
        )
        own_m = self.profile_step_m or min(heights.spacing_m / 2, 500)
        return Ground(heights, self.refraction, max(own_m, _step_m(whole, _STEPS_ON_TERRAIN)))

    def terrestrial_over(
        self, plane: Plane, paths: Geometry, also: Geometry | None = None
    ) -> TerrestrialPaths:
        assert self.terrestrial
        whole = shapely.GeometryCollection([paths, also])
        window, ground = _window_around(plane, whole), self.ground(plane, paths, also)
        terrestrial = self.terrestrial.over(ground, window.plane, window.outline, self.clutter)
        if self.dem or self.clutter:
            return terrestrial
        return replace(terrestrial, profile_step_m=_step_m(whole, _STEPS_ON_SMOOTH_EARTH))

    def _dem_under(self, plane: Plane, area: Geometry) -> Dem:
        """With what has to be downloaded for the area, and never for the window around it.

        Land that the files do not reach is refused, as the exact study refuses it.
        """
        assert self.dem
        files = replace(self.dem, download_m=None)
        lon, lat = plane.lonlat_deg(*_probes(area).T)
        bare = shapely.points(lon, lat)[~files.covers(lon, lat)]
        if self.dem.download_m:
            tiles = copernicus.tiles_for(squares_of(shapely.multipoints(bare)), self.dem.download_m)
            return replace(files, rasters=RasterSet([*files.rasters.tiles, *tiles]))
        if not files.missing_is_sea_level and land.countries().sindex.query(bare, "within").size:
            super().ground(plane, area)
        return files


def _step_m(area: Geometry, steps: int) -> float:
    """Rounded, so that it stays the same while a station moves."""
    return max(1.0, float(f"{_reach_m(area) / steps:.2g}"))


def _probes(area: Geometry) -> np.ndarray:
    """Points (n, 2) on and in an area."""
    if area.is_empty:
        return np.empty((0, 2))
    west, south, east, north = area.bounds
    across = _PROBES_ACROSS * 1j
    x_m, y_m = np.mgrid[west:east:across, south:north:across].reshape(2, -1)
    inside = shapely.intersects_xy(area, x_m, y_m)
    return np.vstack([shapely.get_coordinates(area), np.column_stack([x_m, y_m])[inside]])
