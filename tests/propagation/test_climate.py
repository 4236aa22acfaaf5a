"""The worst month and the water vapour, on single paths and in the sweep."""

import numpy as np
import pytest

from geosharing import InputError, p452_loss
from geosharing.geometry import earth
from geosharing.geometry.plane import Plane, disc
from geosharing.propagation.clear_air.over_terrain import radial_losses
from geosharing.propagation.p452 import Conditions
from geosharing.propagation.p452.least_loss import least_loss_db
from geosharing.terrain.heights import sea_level
from geosharing.terrain.landscape import Landscape, Site
from geosharing.terrain.profiles import cut_profile, middle_latitude_deg
from support.plain import annual_percent

ENDS = {"tx_height_m": 30, "rx_height_m": 10}


def flat(zone, km=120):
    return {"distance_km": np.linspace(0, km, 61), "height_m": np.zeros(61), "zone": zone}


def random_paths(count):
    random = np.random.default_rng(5)
    for _ in range(count):
        km = 10 ** random.uniform(-0.5, 2.7)
        zones = np.where(np.arange(61) < random.uniform(-30, 90), "B", "A2")
        heights_m = random.uniform(0, random.choice([0, 30, 600]), 61) * (zones != "B")
        radio = {
            "frequency_mhz": random.choice([700, 3500, 22_200, 31_000, 47_000]),
            "time_percent": random.choice([0.02, 1, 20, 50]),
        }
        yield flat(zones, km) | {"height_m": heights_m}, radio, random.uniform(-89, 89)


@pytest.mark.parametrize(
    ("zone", "latitude_deg", "monthly", "annual"),
    [
        ("A2", 50, 20, 9.84),
        ("B", 50, 20, 4.99),
        ("A2", -10, 1, 0.444),
        ("B", 85, 20, 20 / 12),
        ("A2", 0, 50, 50),
    ],
)
def test_the_loss_is_that_of_the_annual_percentage(zone, latitude_deg, monthly, annual):
    path = {"frequency_mhz": 3500, "latitude_deg": latitude_deg} | ENDS
    month = p452_loss(flat(zone), time_percent=monthly, worst_month=True, **path)
    year = p452_loss(flat(zone), time_percent=annual, **path)
    assert month.annual_percent == pytest.approx(annual, rel=0.003)
    assert month.loss_db == pytest.approx(year.loss_db, abs=0.05)


def test_one_path_below_the_range_of_p452_is_refused():
    path = {"frequency_mhz": 3500, "latitude_deg": 50} | ENDS
    with pytest.raises(InputError, match=r"0\.00047 % of the year"):
        p452_loss(flat("B"), time_percent=0.005, worst_month=True, **path)


@pytest.mark.parametrize("percent", [1, 50])
def test_each_place_of_a_sweep_has_its_own_sea_fraction_and_latitude(percent):
    site = Site(7.3, 44.1, 30)  # 40 km from the coast
    landscape = Landscape.over(Plane(*site[:2]), disc(210_000), sea_level())
    conditions = Conditions(3500, percent, worst_month=True)
    swept_db = radial_losses(landscape, site, [170], 200_000, 10, conditions, 500)[0].loss_db()
    profile = cut_profile(landscape, site, earth.travel(*site[:2], 170, 200_000), 500)
    for steps in (40, 100, 200, 400):
        part = profile[: steps + 1]
        path = {"frequency_mhz": 3500, "latitude_deg": middle_latitude_deg(part)} | ENDS
        sea = p452_loss(part, time_percent=50, **path).sea_fraction
        annual = annual_percent(percent, sea, path["latitude_deg"])
        expected_db = p452_loss(part, time_percent=annual, **path).loss_db
        assert swept_db[steps - 1] == pytest.approx(expected_db, abs=0.01)
    assert sea > 0.7


def test_drier_air_never_gives_more_loss():
    for profile, radio, latitude_deg in random_paths(60):
        losses_db = [
            p452_loss(profile, latitude_deg=latitude_deg, water_vapour_g_m3=rho, **radio, **ENDS)
            for rho in (0, 2, 3, 5, 7.5, 20)
        ]
        assert (np.diff([each.loss_db for each in losses_db]) >= -1e-9).all()


def test_the_absorption_is_that_of_the_density_given():
    path = {"frequency_mhz": 31_280, "time_percent": 50, "latitude_deg": 50} | ENDS
    dry, usual = (p452_loss(flat("A2", 10), water_vapour_g_m3=rho, **path) for rho in (2, 7.5))
    itur_db_km = 0.0930617 - 0.0402411
    assert usual.free_space_db - dry.free_space_db == pytest.approx(10 * itur_db_km, abs=1e-4)


@pytest.mark.parametrize("vapour_g_m3", [0, 2, 20])
def test_no_path_goes_below_the_bound(vapour_g_m3):
    for profile, radio, latitude_deg in random_paths(150):
        radio |= {"water_vapour_g_m3": vapour_g_m3, "worst_month": True}
        loss = p452_loss(profile, latitude_deg=latitude_deg, **radio, **ENDS)
        assert loss.loss_db >= least_loss_db(1000 * loss.distance_km, Conditions(**radio))
