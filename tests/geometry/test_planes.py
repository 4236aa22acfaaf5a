import numpy as np
import pytest
import shapely

from geosharing.errors import InputError
from geosharing.geometry import earth
from geosharing.geometry.grid import Grid
from geosharing.geometry.plane import Plane, disc
from geosharing.geometry.refraction import apparent_elevation_deg, horizon_distance_m
from support import plain

PLACES = [(0, 0), (17, 50.4), (-68, -16.5), (179.9, -17), (-180, 66), (15.6, 78.2), (30, 88)]


@pytest.mark.parametrize("place", PLACES)
def test_a_disc_is_valid_split_at_180_and_of_the_right_size(place):
    area = Plane(*place).to_lonlat(disc(400_000))
    assert area.is_valid and shapely.box(-180, -90, 180, 90).covers(area)
    assert earth.area_km2(area) == pytest.approx(np.pi * 400**2, rel=1e-3)


@pytest.mark.parametrize("place", PLACES)
def test_cells_lie_where_the_projection_puts_them(place):
    grid = Grid.covering(Plane(*place), 300_000, 200_000, 7000)
    x, y = np.meshgrid(grid.x_m, grid.y_m)
    start = (np.full(x.size, each, float) for each in place)
    lon, lat, _ = plain.GEOD.fwd(
        *start, np.degrees(np.arctan2(x, y)).ravel(), np.hypot(x, y).ravel()
    )
    assert abs(earth.position_m(grid.normals(), 0).T - plain.ecef(lon, lat, 0)).max() < 0.05


def test_an_impossible_grid_is_refused_with_a_resolution_that_fits():
    with pytest.raises(InputError) as caught:
        Grid.covering(Plane(0, 0), 100_000, 100_000, 1)
    assert caught.value.message.code == "map-too-many-cells"
    assert caught.value.message.values["needed_m"] == 21


def test_refraction_and_the_horizon_have_their_known_values():
    elevation = np.array([0, 1, 5, 10])
    bending = apparent_elevation_deg(elevation, 0) - elevation
    assert bending == pytest.approx([0.579, 0.434, 0.186, 0.092], abs=1e-3)
    assert horizon_distance_m(22_000, 0, False) == pytest.approx(529_000, rel=0.005)
    assert horizon_distance_m(22_000, 0, True) == pytest.approx(610_000, rel=0.02)
