"""A study's options turned into ground to stand on."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Geometry

from geosharing import journal
from geosharing.arrays import Floats
from geosharing.errors import InputError
from geosharing.geometry import earth
from geosharing.geometry.grid import Grid
from geosharing.geometry.plane import Plane
from geosharing.options.common import MapOptions, TerrainOptions
from geosharing.systems.stations import Place
from geosharing.terrain import land
from geosharing.terrain.dem import FINEST_SPACING_M, Dem
from geosharing.terrain.shadow import Ground

_DEFAULT_CELLS_ACROSS = 1000


class Scene:
    def __init__(self, options: TerrainOptions) -> None:
        self.options = options
        self.refraction = not options.no_refraction
        self.dem = None
        if options.terrain:
            sea_level = options.missing_terrain == "sea-level"
            self.dem = Dem.open(options.terrain, sea_level, options.terrain_unit)
        else:
            journal.warn("No terrain was given: the Earth is smooth and at sea level.")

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
        step_m = self.options.profile_step_m
        heights = self.dem.load(plane, area, min(2 * (step_m or np.inf), FINEST_SPACING_M), also)
        step_m = step_m or round(min(heights.spacing_m / 2, 500), 1)
        if self.dem.is_uniform:  # else the step differs from place to place, and a repeat finds it
            journal.resolve("profile_step_m", step_m)
        return Ground(heights, self.refraction, step_m)


def coordinates(stations: Sequence[Place]) -> tuple[np.ndarray, np.ndarray]:
    return np.array([s.lon for s in stations]), np.array([s.lat for s in stations])


def plane_amid(stations: Sequence[Place]) -> Plane:
    return Plane(*earth.middle(*coordinates(stations)))


def points_in(plane: Plane, stations: Sequence[Place]) -> Geometry:
    return shapely.multipoints(np.column_stack(plane.xy_m(*coordinates(stations))))


def grid_around(
    stations: Sequence[Place],
    radius_m: float,
    resolution_m: float | None,
    plane: Plane | None = None,
) -> Grid:
    """The map that reaches `radius_m` beyond every station, or from the centre of `plane`."""
    half_width_m = half_height_m = radius_m
    if plane is None:
        plane = plane_amid(stations)
        x_m, y_m = plane.xy_m(*coordinates(stations))
        half_width_m += round(abs(x_m).max())
        half_height_m += round(abs(y_m).max())
    if resolution_m is None:
        exact_m = 2 * max(half_width_m, half_height_m) / _DEFAULT_CELLS_ACROSS
        resolution_m = max(1.0, float(f"{exact_m:.2g}"))
    return Grid.covering(plane, half_width_m, half_height_m, resolution_m)


def map_grid(options: MapOptions, stations: Sequence[Place], default_radius_km: float) -> Grid:
    """The map that the options ask for."""
    plane = None
    if options.centre_lon is not None and options.centre_lat is not None:
        plane = Plane(options.centre_lon, options.centre_lat)
    elif options.centre_lon is not None or options.centre_lat is not None:
        raise InputError("--centre-lon and --centre-lat go together. Give both.")
    radius_km = journal.resolve("radius_km", options.radius_km or default_radius_km)
    grid = grid_around(stations, radius_km * 1000, options.resolution_m, plane)
    journal.resolve("resolution_m", grid.resolution_m)
    return grid


def neighbourhoods(stations: Sequence[Place], reach_m: float) -> list[list[int]]:
    """The stations' numbers, in groups that are more than two reaches from each other."""
    if len(stations) == 1:
        return [[0]]
    from scipy.sparse.csgraph import connected_components  # slow to import
    from scipy.spatial import KDTree

    # Thinning to one station per small cell bounds the number of pairs.
    position_m = earth.normals(*coordinates(stations)).T * earth.MEAN_RADIUS_M
    cell_m = max(reach_m / 20, 1e-3)
    cells, cell_of = np.unique((position_m / cell_m).round(), axis=0, return_inverse=True)
    tree = KDTree(cells * cell_m)
    near = tree.sparse_distance_matrix(tree, 2 * reach_m + 2 * cell_m, output_type="coo_matrix")
    count, labels = connected_components(near)
    labels = labels[cell_of.ravel()]
    return [np.flatnonzero(labels == label).tolist() for label in range(count)]
