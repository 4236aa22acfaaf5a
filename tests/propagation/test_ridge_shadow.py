import numpy as np
import pytest
from scipy.special import fresnel

from geosharing.geometry import earth
from geosharing.propagation.ridge_shadow import ridge_loss_db
from geosharing.terrain.heights import Lattice
from geosharing.terrain.shadow import Ground

DEGREE_M = 111_319.49  # along the equator
EARTH_M = 4 / 3 * 6_371_000


def behind(walls, elevation_deg):
    """From 10 m up at 0° N 0° E, eastwards over walls of {metres out: metres high}."""
    values = np.zeros((3, 3001), np.float32)
    for out_m, high_m in walls.items():
        values[:, out_m // 10] = high_m
    ground = Ground(Lattice(values, 0.0, 0.01, 10 / DEGREE_M, 0.01), step_m=10)
    normal, east = earth.normals(np.zeros(1), np.zeros(1)), np.array([[0.0], [1.0], [0.0]])
    return ground.obstruction(normal, 10.0, east, np.array([elevation_deg]))


def fresnel_loss_db(out_m, high_m, elevation_deg, wavelength_m):
    angle = np.arctan((high_m - 10) / out_m - out_m / (2 * EARTH_M)) - np.radians(elevation_deg)
    s, c = fresnel(angle * np.sqrt(2 * out_m / wavelength_m))
    return -20 * np.log10(np.hypot(1 - c - s, c - s) / 2)


@pytest.mark.parametrize("high_m", [50, 60, 120, 400])
def test_the_loss_is_that_of_the_fresnel_integrals(high_m):
    loss_db = ridge_loss_db(behind({1100: high_m}, 2.0), 2140)
    assert loss_db == pytest.approx([fresnel_loss_db(1100, high_m, 2.0, 0.14009)], abs=0.15)


def test_a_far_mountain_can_count_for_more_than_the_bank_that_forms_the_skyline():
    ridge = behind({100: 20, 20_000: 1200}, 1.0)
    assert ridge.distance_m == pytest.approx([20_000])
    assert ridge_loss_db(ridge, 2140) == pytest.approx(
        [fresnel_loss_db(20_000, 1200, 1.0, 0.14009)], abs=0.15
    )


def test_a_clear_ray_loses_nothing_and_none_comes_from_under_the_sea():
    assert ridge_loss_db(behind({1100: 45}, 2.0), 2140) == [0]
    assert ridge_loss_db(behind({}, -1.0), 2140) == [np.inf]
