"""Where a study's stations lie, and the plane and the map that hold them."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely import Geometry

from geosharing.geometry import earth
from geosharing.geometry.grid import Grid
from geosharing.geometry.plane import Plane
from geosharing.systems.rows import Place

_DEFAULT_CELLS_ACROSS = 1000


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


def clusters(stations: Sequence[Place], radius_m: float) -> list[list[int]]:
    """The stations' numbers, in groups whose discs of `radius_m` touch no other group's."""
    if len(stations) == 1:
        return [[0]]
    from scipy.sparse.csgraph import connected_components  # slow to import
    from scipy.spatial import KDTree

    # Thinning to one station per small cell bounds the number of pairs.
    position_m = earth.normals(*coordinates(stations)).T * earth.MEAN_RADIUS_M
    cell_m = max(radius_m / 20, 1e-3)
    cells, cell_of = np.unique((position_m / cell_m).round(), axis=0, return_inverse=True)
    tree = KDTree(cells * cell_m)
    near = tree.sparse_distance_matrix(tree, 2 * radius_m + 2 * cell_m, output_type="coo_matrix")
    count, labels = connected_components(near)
    labels = labels[cell_of.ravel()]
    return [np.flatnonzero(labels == label).tolist() for label in range(count)]
