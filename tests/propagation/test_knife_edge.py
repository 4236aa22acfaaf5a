import numpy as np
import pytest
from scipy.special import fresnel

from geosharing.propagation.knife_edge import edge_height_m, edge_nu, knife_edge_loss_db


@pytest.mark.parametrize("nu", [-0.7, 0, 0.5, 1, 2.4, 10])
def test_loss_follows_the_fresnel_integrals(nu):
    s, c = fresnel(nu)
    exact_db = -20 * np.log10(np.hypot(1 - c - s, c - s) / 2)
    assert knife_edge_loss_db(nu) == pytest.approx(exact_db, abs=0.15)


def test_an_edge_well_below_the_ray_costs_nothing():
    assert knife_edge_loss_db(-0.79) == 0


def test_an_edge_at_the_first_fresnel_radius_has_nu_of_root_two():
    radius_m = 17.314 * np.sqrt(2 * 8 / (3.5 * 10))  # 2 and 8 km from the ends, at 3.5 GHz
    assert edge_nu(radius_m, 2000, 8000, 3500) == pytest.approx(np.sqrt(2), rel=1e-4)


@pytest.mark.parametrize("loss_db", [2, 6, 20, 33])
def test_the_screen_height_gives_the_loss_asked_for(loss_db):
    height_m = edge_height_m(loss_db, 10, 5000, 3500)
    assert knife_edge_loss_db(edge_nu(height_m, 10, 5000, 3500)) == pytest.approx(loss_db)
