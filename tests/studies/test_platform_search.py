"""The short cuts of a platform's border check, each against the plain way."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import shapely
from pyproj import Geod

import geosharing
from geosharing.analysis.worst_point import lattices, refinement
from geosharing.analysis.worst_point.exceeded_plain import ExceededPlain
from geosharing.geometry import earth
from geosharing.geometry.grid import Grid
from geosharing.geometry.plane import Plane, disc
from geosharing.geometry.quick_plane import QuickPlane

GEOD = Geod(ellps="WGS84")


@pytest.mark.parametrize("centre", [(19, 50.3), (180, 0), (-70, -89.9), (0, 90)])
def test_a_quick_plane_follows_the_geodesics(centre):
    azimuth_deg, distance_m = np.meshgrid(np.arange(0, 360, 7.5), [0, 1, 3e4, 7e5, 6e6])
    x_m, y_m = distance_m * [np.sin(np.radians(azimuth_deg)), np.cos(np.radians(azimuth_deg))]
    lon, lat, _ = GEOD.fwd(*np.broadcast_arrays(*centre, azimuth_deg, distance_m))
    assert GEOD.inv(*QuickPlane(*centre).lonlat_deg(x_m, y_m), lon, lat)[2].max() < 1e-4
    for rows in (slice(4), slice(None)):  # far places take another way
        back_m = QuickPlane(*centre).xy_m(lon[rows], lat[rows])
        assert abs(np.subtract(back_m, [x_m[rows], y_m[rows]])).max() < 1e-4


@pytest.mark.parametrize("centre", [(19, 50.3), (180, -17), (0, 88)])
def test_a_drawn_area_has_its_geodesic_size(centre):
    ring = Plane(*centre).to_lonlat(disc(300_000) - disc(50_000))
    assert earth.drawn_area_km2(ring) == pytest.approx(earth.area_km2(ring), rel=1e-4)


@pytest.mark.parametrize(
    "area",
    [
        shapely.box(-30e3, -20e3, 50e3, 70e3),  # around the nadir
        disc(90e3) - disc(41e3),
        shapely.box(20e3, -9e3, 60e3, 9e3) | shapely.box(-70e3, 5e3, -50e3, 45e3),
        shapely.box(50_100, 100, 50_200, 200),  # between the points
    ],
)
def test_a_lattice_holds_just_the_points_in_its_area(area):
    platform = SimpleNamespace(finest_detail_deg=1.1, station=SimpleNamespace(altitude_km=20))
    whole = lattices.SeedLattice.of_rings(disc(101e3), platform, 100e3).points
    points = lattices.SeedLattice.of_rings(area, platform, 100e3).points
    assert set(points) == set(whole[shapely.intersects_xy(area, whole.real, whole.imag)])


def test_areas_that_are_searched_in_step_keep_their_own_worst_points():
    bottoms = np.array([300 + 700j, 5400 + 100j, 5700 + 800j])

    def margin_at(points):
        return (np.square(abs(points[:, None] - bottoms) / 500) + np.array([-20, 3.1, 3])).min(
            axis=1
        )

    areas = [shapely.box(0, 0, 1000, 1000), shapely.box(5000, 0, 6000, 1000)]
    # The deeper valley of the second area has the worse seed.
    starts = [([200 + 500j], [300.0]), ([5410 + 100j, 5500 + 650j], [300.0, 300.0])]
    found = refinement.refined_in_each(margin_at, areas, starts, [np.inf, 3.05])
    assert [each.margin_db for each in found] == pytest.approx([-20, 3], abs=1e-5)


def test_an_outline_is_followed_between_the_corners_of_its_blocks():
    """A streak three cells wide, of which one point is known. No block's corner is in it."""

    def margin_at(points):
        return np.where(abs(points.real) < 3000, abs(points.imag - 200) / 10 - 15, 50)

    plain = ExceededPlain(margin_at, disc(5000), Grid(Plane(0, 0), 100, 101, 101), 0j)
    outline = plain.outline(np.array([200j]), np.array([-15.0]))
    assert outline.contains(shapely.box(-2900, 51, 2900, 349))
    assert shapely.box(-3000, 49, 3000, 351).contains(outline)


def test_a_moved_platform_in_a_workspace_gives_what_it_gives_alone(tmp_path):
    def check(lon, name):
        haps = pd.DataFrame([{"lon": lon, "lat": 50.3, "preset": "m1456-cdma"}])
        out = tmp_path / f"{name}.gpkg"
        geosharing.border_check(haps=haps, neighbour=["Czechia", "Slovakia"], out=out)
        return geosharing.open_result(out)

    with geosharing.Workspace():
        check(19, "first")
        moved = check(19.1, "moved")
    alone = check(19.1, "alone")
    assert (moved.summary, moved.warnings) == (alone.summary, alone.warnings)
    for name, table in alone.layers.items():
        pd.testing.assert_frame_equal(moved.layers[name], table, check_exact=True)
