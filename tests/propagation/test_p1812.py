"""What ITU-R's cases leave out: locations, the range, the worst month, maps and bounds."""

from statistics import NormalDist

import numpy as np
import pytest

from geosharing import InputError, p1812_loss
from geosharing.geometry import earth
from geosharing.geometry.grid import Grid
from geosharing.geometry.plane import Plane
from geosharing.propagation.atmosphere import Atmosphere
from geosharing.propagation.model import PathSetup
from geosharing.propagation.p1812.model import P1812
from geosharing.terrain.dem import Dem
from geosharing.terrain.landscape import Landscape, Site
from geosharing.terrain.profiles import cut_profile, middle_latitude_deg
from geosharing.terrain.zones import INLAND, SEA
from support.landscapes import hills
from support.plain import annual_percent, free_space_db

RIDGE = {"distance_km": [0, 4, 9, 15], "height_m": [210, 340, 260, 180]}
LINK = {
    "frequency_mhz": 3500,
    "time_percent": 10,
    "tx_height_m": 30,
    "rx_height_m": 3,
    "latitude_deg": 50,
}
SITE = Site(17.0, 50.4, 25)
SIGMA_DB = 2.193  # (0.52 + 0.024 × 3.5) × 100^0.28


def setup(landscape, site=SITE, time_percent=10, frequency_mhz=3500):
    return PathSetup(site, frequency_mhz, "vertical", time_percent, landscape, 30.0)


def alone(profile, tx_height_m, rx_height_m, **more):
    above_m = rx_height_m - profile.clutter_m.iloc[-1]
    ends = {"tx_height_m": tx_height_m, "rx_height_m": rx_height_m}
    place = {
        "latitude_deg": middle_latitude_deg(profile),
        "location_sigma_db": SIGMA_DB * np.interp(above_m, [0, 10], [1, 0]),
    }
    return p1812_loss(profile, **LINK | ends | place | more).loss_db


@pytest.mark.parametrize("percent", [1, 10, 50, 70, 95, 99])
def test_locations_are_log_normal(percent):
    spread = p1812_loss(RIDGE, **LINK, location_percent=percent, location_sigma_db=5.5)
    more_db = spread.loss_db - p1812_loss(RIDGE, **LINK).loss_db
    assert more_db == pytest.approx(NormalDist(0, 5.5).inv_cdf(percent / 100), abs=0.003)
    assert spread.location_db == pytest.approx(more_db)


def test_locations_do_not_count_at_sea_nor_undercut_line_of_sight():
    spread = {"location_percent": 1, "location_sigma_db": 5.5}
    to_sea = RIDGE | {"zone": ["A2", "A2", "A1", "B"]}
    assert p1812_loss(to_sea, **LINK, **spread).loss_db == p1812_loss(to_sea, **LINK).loss_db
    valley = p1812_loss(RIDGE | {"height_m": [500, 0, 0, 500]}, **LINK, **spread)
    assert valley.loss_db == valley.line_of_sight_db


def test_clutter_counts_everywhere_but_at_the_ends():
    def loss_db(*clutter_m):
        profile = {"distance_km": [0, 0.5, 0.99, 1], "height_m": [0] * 4, "clutter_m": clutter_m}
        return p1812_loss(profile, **LINK).loss_db

    assert loss_db(50, 0, 0, 50) == loss_db(0, 0, 0, 0) < loss_db(0, 0, 10, 0) - 20


def test_the_worst_month_is_its_share_of_the_year():
    month = p1812_loss(RIDGE, **LINK, worst_month=True)
    year = p1812_loss(RIDGE, **LINK | {"time_percent": annual_percent(10, 0, 50)})
    assert month.loss_db == pytest.approx(year.loss_db)


@pytest.mark.parametrize(
    ("wrong", "words"),
    [
        ({"frequency_mhz": 29}, "frequency_mhz from 30 to 6000"),
        ({"frequency_mhz": 6001}, "frequency_mhz from 30 to 6000"),
        ({"time_percent": 0.9}, "time_percent from 1 to 50"),
        ({"time_percent": 51}, "time_percent from 1 to 50"),
        ({"time_percent": 2, "worst_month": True}, "P.1812-8 ends at 1 %"),
        ({"tx_height_m": 0.5}, "tx_height_m from 1 to 3000"),
        ({"rx_height_m": 3001}, "rx_height_m from 1 to 3000"),
        ({"latitude_deg": -81}, "latitude_deg from -80 to 80"),
        ({"location_percent": 100}, "location_percent from 1 to 99"),
        ({"location_percent": "most"}, "must be one number"),
        ({"location_sigma_db": np.nan}, "location_sigma_db"),
        ({"profile": {"distance_km": [0, 0.24], "height_m": [0, 0]}}, "from 0.25 to 3000"),
        ({"profile": {"distance_km": [0, 3001], "height_m": [0, 0]}}, "to 3000"),
    ],
)
def test_outside_its_range_it_is_refused(wrong, words):
    with pytest.raises(InputError, match=words):
        p1812_loss(**{"profile": RIDGE} | LINK | wrong)


@pytest.mark.parametrize(("time_percent", "location_percent"), [(1, 5), (50, 95)])
@pytest.mark.parametrize(("relief_m", "cluttered"), [(0, False), (8, True), (150, True)])
def test_the_sweep_equals_one_path_on_the_same_profile(
    relief_m, cluttered, time_percent, location_percent
):
    landscape, model = hills(SITE, relief_m, cluttered), P1812(Atmosphere(), location_percent)
    shares = {"time_percent": time_percent, "location_percent": location_percent}
    radial = np.array([170.0]), 30.0 * np.arange(1, 901), 6
    outbound, inbound = (
        model.along_radials(setup(landscape, site, time_percent), *radial).loss_db(80)
        for site in (SITE, SITE._replace(height_m=4, receives=True))
    )
    profile = cut_profile(landscape, SITE, earth.travel(*SITE[:2], 170, 27_000), 30)
    for steps in range(9, 901, 37):
        out = profile[: steps + 1]
        back = out[::-1].assign(distance_km=out.distance_km.to_numpy())
        assert outbound[steps - 1] == pytest.approx(alone(out, 25, 6, **shares), abs=0.01)
        assert inbound[steps - 1] == pytest.approx(alone(back, 6, 4, **shares), abs=0.01)


def test_a_map_of_the_sudetes_agrees_with_profiles_cut_separately(shared_data):
    grid = Grid.covering(Plane(*SITE[:2]), 15_000, 15_000, 60)
    heights = Dem.open([shared_data / "terrain"]).load(grid.plane, grid.outline)
    landscape = Landscape.over(grid.plane, grid.outline, heights)
    found = P1812(Atmosphere()).on_map(setup(landscape), grid, 3).loss_db()
    row, column = np.random.default_rng(3).integers(0, grid.rows, (2, 150))
    places = grid.plane.lonlat_deg(grid.x_m[column], grid.y_m[row])
    profiles = (cut_profile(landscape, SITE, place, 30) for place in zip(*places, strict=True))
    errors_db = found[row * grid.columns + column] - [alone(each, 25, 3) for each in profiles]
    assert np.median(abs(errors_db)) < 0.1
    assert np.percentile(abs(errors_db), 90) < 0.5


def test_nearer_than_250_m_an_open_path_is_free_space_and_clutter_still_counts():
    distance_m = np.array([0, 10, 100, 249])
    places, model = earth.travel(*SITE[:2], 30, distance_m), P1812(Atmosphere(), 1)
    flat = Landscape.bare(zone=INLAND)
    open_db = model.to_points(setup(flat, time_percent=1), *places, 5).loss_db()
    assert open_db == pytest.approx(free_space_db(np.hypot(distance_m, 20), 3500), abs=0.06)
    woods = flat._replace(clutter=flat.zones._replace(values=0 * flat.zones.values + 15))
    wooded_db = model.to_points(setup(woods._replace(cluttered=True)), *places, 5).loss_db()
    assert (wooded_db[2:] > open_db[2:] + 15).all()


@pytest.mark.parametrize("seed", range(8))
def test_no_ground_undercuts_the_least_loss(seed):
    random = np.random.default_rng(seed)
    site = SITE._replace(height_m=random.choice([2, 30, 900]), receives=seed % 3 == 0)
    month = bool(seed % 2)
    model = P1812(Atmosphere(delta_n=random.uniform(20, 100), worst_month=month), 1)
    rough = hills(site, random.choice([10, 150, 1000]), cluttered=seed > 5)
    signal = 8 if month else random.choice([1, 50]), random.choice([30, 800, 6000])
    slack_db = []
    for landscape, length_m in ((rough, 28_000), (Landscape.bare(zone=SEA), 400_000)):
        paths = setup(landscape, site, *signal)
        distance_m = np.arange(1, 801) * (length_m / 800)
        for height_m in (1, 10, 2000):
            found = model.along_radials(paths, np.arange(0.0, 360, 45), distance_m, height_m)
            slack_db += [(found.loss_db() - model.least_loss_db(paths, found.distance_m)).min()]
    assert -1e-4 < min(slack_db) < 1  # sound, and not idly low
    assert (np.diff(model.least_loss_db(paths, np.geomspace(1, 3e6, 500))) > 0).all()


@pytest.mark.parametrize("zone", [INLAND, SEA])
def test_a_raised_antenna_stands_for_one_in_the_best_of_the_locations(zone):
    paths, ray = setup(Landscape.bare(zone=zone)), (np.zeros(1), np.full(1, 9e4), np.full(1, 40.0))
    low_db, median_db, high_db = (
        P1812(Atmosphere(), percent).on_rays(paths, *ray, or_lower=True).loss_db()
        for percent in (5, 50, 95)
    )
    assert low_db == pytest.approx(median_db - 1.645 * SIGMA_DB, abs=0.01)
    assert high_db == median_db


def test_the_loss_owed_to_terrain_is_that_beyond_level_ground():
    landscape, end = hills(SITE), earth.travel(*SITE[:2], 170, np.array([12_000.0]))
    owed = P1812(Atmosphere()).obstacles(setup(landscape), *end, np.array([3.0]))
    profile = cut_profile(landscape, SITE, (end[0][0], end[1][0]), 30)
    rise_m = profile.height_m.to_numpy() - profile.height_m.min()
    level = profile.assign(height_m=profile.height_m.min())
    expected_db = alone(profile, 25, 3) - alone(level, 25 + rise_m[0], 3 + rise_m[-1])
    assert expected_db > 10
    assert owed.loss_db[0] == pytest.approx(expected_db, abs=0.01)
