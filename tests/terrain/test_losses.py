import numpy as np
import pytest

from geosharing.errors import InputError
from geosharing.geometry import earth
from geosharing.geometry.grid import Grid
from geosharing.geometry.plane import Plane, disc
from geosharing.propagation.clear_air.over_terrain import map_losses, path_losses, radial_losses
from geosharing.propagation.p452 import Conditions, p452_loss
from geosharing.terrain.dem import Dem
from geosharing.terrain.heights import sea_level
from geosharing.terrain.landscape import Landscape, Site
from geosharing.terrain.profiles import cut_profile, middle_latitude_deg
from support.landscapes import hills

USUAL = Conditions(3500, 20)
RIVIERA = Site(7.3, 43.75, 25)


def smooth_earth(site, radius_m):
    return Landscape.over(Plane(*site[:2]), disc(radius_m), sea_level())


def alone(profile, site, height_m, time_percent=20, **options):
    return p452_loss(
        profile,
        frequency_mhz=3500,
        time_percent=time_percent,
        tx_height_m=site.height_m,
        rx_height_m=height_m,
        latitude_deg=middle_latitude_deg(profile),
        **options,
    )


@pytest.mark.parametrize("site", [RIVIERA, Site(179.95, -16.8, 10), Site(15.6, 78.2, 10)])
def test_many_paths_equal_each_path_alone(site):
    landscape, random = hills(site, cluttered=True), np.random.default_rng(2)
    azimuth, distance_m = random.uniform(0, 360, 40), np.geomspace(5, 28_000, 40)
    lon, lat, back = earth.GEOD.fwd(*np.broadcast_arrays(*site[:2], azimuth, distance_m))
    heights_m = random.uniform(2, 400, 40)
    found = path_losses(landscape, site, lon, lat, heights_m, USUAL, 40)
    assert found.azimuth_deg == pytest.approx(azimuth, abs=1e-3)
    assert found.back_azimuth_deg == pytest.approx(back % 360, abs=1e-3)
    for k in range(40):
        profile = cut_profile(landscape, site, (lon[k], lat[k]), 40)
        assert np.diff(profile.distance_km).max() <= 0.04 + 1e-9
        expected = alone(profile, site, heights_m[k], tx_gain_dbi=40, rx_gain_dbi=30)
        assert found[k].loss_db(70) == pytest.approx(expected.loss_db, abs=0.01)
        angles_mrad = np.radians([found.elevation_deg[k], found.back_elevation_deg[k]]) * 1000
        horizons_mrad = expected.tx_horizon_mrad, expected.rx_horizon_mrad
        assert angles_mrad == pytest.approx(horizons_mrad, abs=0.05)


@pytest.mark.parametrize("time_percent", [0.01, 50])
@pytest.mark.parametrize("cluttered", [False, True])
@pytest.mark.parametrize(("relief_m", "mast_m"), [(0, 5), (8, 25), (150, 25), (150, 900)])
def test_the_sweep_equals_one_path_on_the_same_profile(relief_m, mast_m, cluttered, time_percent):
    site = RIVIERA._replace(height_m=mast_m)
    landscape, azimuths = hills(site, relief_m, cluttered), np.array([11.0, 170.0, 250.0])
    swept = radial_losses(landscape, site, azimuths, 27_000, 6, Conditions(3500, time_percent), 30)
    for row, azimuth in enumerate(azimuths):
        profile = cut_profile(landscape, site, earth.travel(*site[:2], azimuth, 27_000), 30)
        for steps in range(2, 901, 23):
            expected = alone(profile[: steps + 1], site, 6, time_percent)
            assert swept.distance_m[row, steps - 1] == pytest.approx(30 * steps)
            assert swept[row, steps - 1].loss_db() == pytest.approx(expected.loss_db, abs=0.01)


@pytest.mark.parametrize("relief_m", [4, 8])
def test_a_site_that_receives_gets_the_loss_of_the_reversed_profile(relief_m):
    site, landscape = RIVIERA._replace(height_m=60), hills(RIVIERA, relief_m)
    rare, azimuths = Conditions(3500, 0.01), np.array([170.0])
    inbound, outbound = (
        radial_losses(landscape, each, azimuths, 27_000, 6, rare, 30)[0].loss_db()
        for each in (site._replace(receives=True), site)
    )
    profile = cut_profile(landscape, site, earth.travel(*site[:2], 170, 27_000), 30)
    for steps in [*range(2, 901, 23), abs(inbound - outbound).argmax() + 1]:
        back = profile[steps::-1].assign(distance_km=profile.distance_km[: steps + 1].to_numpy())
        expected = alone(back, site._replace(height_m=6), 60, 0.01)
        assert inbound[steps - 1] == pytest.approx(expected.loss_db, abs=0.01)
    assert abs(inbound - outbound).max() > 0.02


def test_a_map_equals_one_path_on_the_same_profile():
    landscape = hills(RIVIERA)
    grid = Grid.covering(Plane(*RIVIERA[:2]), 18_000, 18_000, 180)
    south = map_losses(landscape, RIVIERA, grid, 6, USUAL, 30)[101:, 100].loss_db()
    profile = cut_profile(landscape, RIVIERA, earth.travel(*RIVIERA[:2], 180, 18_000), 30)
    expected = [alone(profile[: 6 * cells + 1], RIVIERA, 6).loss_db for cells in range(1, 101)]
    assert south == pytest.approx(expected, abs=0.01)


def test_far_cells_in_the_sudetes_equal_one_path_on_the_same_profile(shared_data):
    grid, site = Grid.covering(Plane(17.0, 50.4), 49_980, 60, 60), Site(17.0, 50.4, 10)
    heights = Dem.open([shared_data / "terrain"]).load(grid.plane, grid.outline)
    landscape = Landscape.over(grid.plane, grid.outline, heights)
    east = map_losses(landscape, site, grid, 10, USUAL, 30)[1, 834:].loss_db()
    profile = cut_profile(landscape, site, earth.travel(*site[:2], 90, 49_980), 30)
    expected = [alone(profile[: 2 * cells + 1], site, 10).loss_db for cells in range(2, 834, 3)]
    assert east[1::3] == pytest.approx(expected, abs=0.01)


def test_a_map_of_the_sudetes_agrees_with_profiles_cut_separately(shared_data):
    grid = Grid.covering(Plane(17.0, 50.3), 20_000, 20_000, 60)
    heights = Dem.open([shared_data / "terrain"]).load(grid.plane, grid.outline)
    landscape, site = Landscape.over(grid.plane, grid.outline, heights), Site(17.1, 50.35, 10)
    found = map_losses(landscape, site, grid, 3, USUAL, 30)
    row, column = np.random.default_rng(3).integers(0, grid.rows, (2, 200))
    places = grid.plane.lonlat_deg(grid.x_m[column], grid.y_m[row])
    profiles = (cut_profile(landscape, site, place, 30) for place in zip(*places, strict=True))
    errors_db = found[row, column].loss_db() - [alone(each, site, 3).loss_db for each in profiles]
    assert np.median(abs(errors_db)) < 0.3
    assert np.percentile(abs(errors_db), 90) < 2


@pytest.mark.parametrize("site", [Site(-179.9, -40, 20), Site(0, 0, 20), Site(-5, 78, 20)])
def test_the_open_sea_gives_a_round_map_around_a_site_off_its_centre(site):
    grid = Grid.covering(Plane(*earth.travel(*site[:2], 250, 15_000)), 40_000, 30_000, 500)
    found = map_losses(smooth_earth(site, 70_000), site, grid, 10, USUAL, 90)
    lon, lat = grid.plane.lonlat_deg(*np.meshgrid(grid.x_m, grid.y_m))
    azimuth, back, distance_m = earth.GEOD.inv(*np.broadcast_arrays(*site[:2], lon, lat))
    away = distance_m > 100
    assert found.distance_m == pytest.approx(distance_m, abs=0.02)
    assert abs(earth.wrap_deg(found.azimuth_deg - azimuth))[away].max() < 0.001
    assert abs(earth.wrap_deg(found.back_azimuth_deg - back))[away].max() < 0.06
    radii_m, sea = np.geomspace(100, 70_000, 400), {"height_m": 0, "zone": "B"}
    by_distance_db = [
        p452_loss(
            sea | {"distance_km": np.linspace(0, radius_m / 1000, 200)},
            frequency_mhz=3500,
            time_percent=20,
            tx_height_m=20,
            rx_height_m=10,
            latitude_deg=site.lat_deg,
        ).loss_db
        for radius_m in radii_m
    ]
    assert abs(found.loss_db() - np.interp(distance_m, radii_m, by_distance_db))[away].max() < 0.2


def test_the_same_hills_give_the_same_loss_at_greenwich_at_180_and_in_the_south():
    def swept(site, flip):
        landscape = hills(site, flip=flip)
        landscape = landscape._replace(zones=sea_level())
        azimuths = 90 + flip * np.arange(-80.0, 270, 30)
        return radial_losses(landscape, site, azimuths, 20_000, 5, USUAL, 50).loss_db()

    expected = swept(Site(0, 45, 10), 1)
    assert swept(Site(180, 45, 10), 1) == pytest.approx(expected, abs=0.01)
    assert swept(Site(-70, -45, 10), -1) == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize("rise_m", [0, 300])
def test_short_paths_are_never_below_slant_free_space(rise_m):
    distance_m = np.array([0, 10, 49, 50, 51, 250])
    places = earth.travel(*RIVIERA[:2], 30, distance_m)
    landscape, rare = hills(RIVIERA, 0, cluttered=True), Conditions(3500, 0.001)
    found = path_losses(landscape, RIVIERA, *places, 25 + rise_m, rare, 30).loss_db()
    free_db = 92.4 + 20 * np.log10(3.5 * np.maximum(np.hypot(distance_m, rise_m), 1) / 1000)
    assert np.isfinite(found).all()
    assert (found >= free_db - 1e-4).all()


def test_a_long_path_near_the_pole_keeps_to_its_geodesic():
    site = Site(15.6, 78.2, 30)
    landscape, end = smooth_earth(site, 900_000), earth.travel(*site[:2], 300, 880_000)
    expected = alone(cut_profile(landscape, site, end, 500), site, 10)
    assert 0.5 < expected.sea_fraction < 1
    found = path_losses(landscape, site, *end, 10, USUAL, 500)
    assert found.loss_db() == pytest.approx(expected.loss_db, abs=0.01)


def test_no_targets_give_no_losses():
    assert path_losses(hills(RIVIERA), RIVIERA, [], [], 5, USUAL, 30).loss_db().shape == (0,)


@pytest.mark.parametrize(
    ("lon", "height_m", "step_m", "message"),
    [
        (7.4, -1, 30, "height_m"),
        (7.4, np.nan, 30, "height_m"),
        (7.4, 5, 0, "profile_step_m"),
        (np.nan, 5, 30, "coordinates"),
        (-170, 5, 30, "coordinates"),
    ],
)
def test_impossible_paths_are_refused(lon, height_m, step_m, message):
    with pytest.raises(InputError, match=message):
        path_losses(hills(RIVIERA), RIVIERA, lon, 0.0, height_m, USUAL, step_m)
