"""A contour or a zone holds every place where `interference` finds an excess."""

import numpy as np
import pytest
import shapely
from scipy.ndimage import gaussian_filter

import geosharing
from geosharing.geometry.earth import area_km2
from support import elevation, plain
from support.cases import run_case
from support.outside import receivers_over_db, sites_outside, transmitters_over_db
from support.scenes import at, away, table, warned

HERE, RADIUS_KM, SITES = (20, 50), 7, 900
VSAT, TERMINAL = {"preset": "sf1486-vsat-1.8m"}, {"preset": "sf1486-terminal"}
EAR = {"pattern": "isotropic", "height_m": 5, "noise_figure_db": 5, "criterion_db": -10}
EAR |= {"frequency_mhz": 3500, "bandwidth_mhz": 1}
LAMP = {"pattern": "isotropic", "height_m": 10, "frequency_mhz": 3500, "bandwidth_mhz": 1}


def ground_file(folder, heights_m):
    return elevation.write_around(folder / "ground.tif", lambda x, y: heights_m, *HERE)


@pytest.fixture(params=[1, 2])
def rough(request, tmp_path):
    """Hills of every size down to one node, and the generator that made them."""
    random, heights_m = np.random.default_rng(request.param), 500
    for nodes, spread_m in ((15, 60), (3, 15), (0.7, 3)):
        layer = gaussian_filter(random.normal(size=(361, 361)), nodes)
        heights_m = heights_m + spread_m * layer / layer.std()
    return ground_file(tmp_path, heights_m), random


@pytest.mark.parametrize("rough", [3], indirect=True)
def test_no_site_outside_a_contour_or_the_summed_zone_is_over(rough):
    terrain, random = rough
    places = HERE, away(*HERE, random.uniform(0, 360), 2)
    masts = table(
        at(*places[0], "sf1486-central-omni"),
        at(*places[1], "sf1486-terminal", azimuth_deg=random.uniform(0, 360)),
    )
    options = {"terrain": terrain, "shielding_db": 35}
    layers = geosharing.coordination_contour(
        transmitters=masts, victim=VSAT["preset"], radius_km=RADIUS_KM, **options
    ).layers
    for sources, area in (masts[:1], layers["contours"]), (masts, layers["summed_zone"]):
        sites = sites_outside(area.geometry[0], terrain, HERE, RADIUS_KM, SITES)
        over_db = receivers_over_db(sites, VSAT, 5, transmitters=sources, **options)
        assert len(sites) == SITES and -6 < over_db.max() < 1


@pytest.mark.parametrize("resolution_m", [100, 1400])
def test_no_site_outside_an_exclusion_zone_is_over(rough, resolution_m):
    terrain, random = rough
    dish = table(at(*HERE, **VSAT, azimuth_deg=random.uniform(0, 360), shielding_db=20))
    options = {"receivers": dish, "terrain": terrain}
    layers = geosharing.exclusion_zone(
        interferer=TERMINAL["preset"], radius_km=RADIUS_KM, resolution_m=resolution_m, **options
    ).layers
    [zone], radials = layers["zones"].itertuples(), layers["radials"]
    sites = sites_outside(zone.geometry, terrain, HERE, RADIUS_KM, SITES)
    assert len(sites) == SITES and -6 < transmitters_over_db(sites, TERMINAL, **options).max() < 1
    corners = shapely.get_coordinates(zone.geometry).T
    azimuth_deg, _, distance_m = plain.GEOD.inv(*np.broadcast_arrays(*map(float, HERE), *corners))
    sector_km = radials.sector_max_km.to_numpy()[np.rint(azimuth_deg).astype(int) % 360]
    assert (distance_m <= 1000 * sector_km + 0.1).all()
    assert zone.max_distance_km == pytest.approx(distance_m.max() / 1000)


def test_no_site_in_the_allowed_area_is_over_or_hidden_from_its_satellite(rough):
    terrain, _ = rough
    options = {"transmitters": table(at(*HERE, "sf1486-central-omni")), "terrain": terrain}
    dish = VSAT | {"satellite_lon_deg": -40, "shielding_db": 25}
    options |= {"receiver": table(dish), "radius_km": RADIUS_KM, "resolution_m": 1000}
    allowed = geosharing.siting_map(**options).layers["allowed"].geometry[0]
    others = shapely.Point(HERE).buffer(1) - allowed
    sites = sites_outside(others, terrain, HERE, RADIUS_KM, SITES)
    ranked = geosharing.siting_map(**options, candidates=sites).layers["candidates"]
    assert len(ranked) == SITES and ranked.margin_db.min() > -1
    assert not ranked.reason.fillna("").str.contains("hidden").any()


def test_a_gully_whose_rim_is_in_a_raised_dishs_beam_is_not_allowed(tmp_path):
    """A ridge shades all the south. At the bed, the wave comes over the rim 19° up."""
    heights_m = np.full((361, 361), 500.0)
    heights_m[188], heights_m[212] = 700, 458
    options = {"transmitters": table(at(*HERE, "sf1486-central-omni", power_dbw=-18))}
    options |= {"terrain": ground_file(tmp_path, heights_m)}
    dish, bed = VSAT | {"elevation_deg": 19, "shielding_db": 0}, (20, 50 - 32 / 1200)
    places = table(*(at(*place, **dish) for place in (bed, away(*bed, 180, 0.3))))
    found = geosharing.interference(receivers=places, **options).layers["receivers"]
    assert list(found.sort_values("name").compliant) == [False, True]
    result = geosharing.siting_map(receiver=table(dish), radius_km=9, resolution_m=500, **options)
    allowed = shapely.contains_xy(result.layers["allowed"].geometry[0], places.lon, places.lat)
    assert list(allowed) == [False, True]


def test_a_platforms_contour_holds_a_lone_summit_beyond_a_ridge(tmp_path):
    """The ridge shades all the ground to its east, but for the tip of a pyramid."""
    row, column = np.indices((361, 361))
    nodes = np.maximum(abs(row - 177), abs(column - 200))
    heights_m = np.maximum(1500.0 - 280 * nodes, 100)  # any steeper would be levelled as a spike
    heights_m[:, 98:103] = 2500
    summit, nadir = (20 + 20 / 1200, 50 + 3 / 1200), away(*HERE, 270, 100)
    options = {
        "haps": table(at(*nadir, altitude_km=22, power_dbw=12, **LAMP | {"height_m": None})),
        "terrain": ground_file(tmp_path, heights_m),
        "missing_terrain": "sea-level",
    }
    [contour] = (
        geosharing.coordination_contour(
            victim=table(EAR), radius_km=104, azimuth_step_deg=5, **options
        )
        .layers["contours"]
        .geometry
    )
    places = summit, away(*summit, 0, 1)
    found = geosharing.interference(receivers=table(*(at(*p, **EAR) for p in places)), **options)
    assert list(found.layers["receivers"].sort_values("name").compliant) == [False, True]
    assert [contour.contains(shapely.Point(p)) for p in places] == [True, False]


def test_a_zone_holds_the_beam_through_a_narrow_pass(tmp_path):
    heights_m = np.full((361, 361), 100.0)
    heights_m[140] = 400
    heights_m[140, 193:195] = 100
    options = {"receivers": table(at(*HERE, **EAR)), "terrain": ground_file(tmp_path, heights_m)}
    lamp, behind = LAMP | {"power_dbw": -15}, (20 + 27 / 1200, 50 + 80 / 1200)
    zones = geosharing.exclusion_zone(
        interferer=table(lamp), radius_km=10, resolution_m=2000, **options
    ).layers["zones"]
    sites = table(at(*behind), at(*away(*behind, 90, 0.6)))
    assert list(transmitters_over_db(sites, lamp, **options) > 0) == [True, False]
    assert list(shapely.contains_xy(zones.geometry[0], sites.lon, sites.lat)) == [True, False]


def test_a_coarse_map_of_the_smooth_earth_keeps_a_small_excess_out_of_the_allowed_area():
    mast = away(*HERE, 45, 7.07)  # amid four centres
    options = {"transmitters": table(at(*mast, **LAMP, power_dbw=-40)), "receiver": table(EAR)}
    options |= {"centre_lon": 20, "centre_lat": 50, "radius_km": 20, "resolution_m": 10_000}
    result = geosharing.siting_map(**options, propagation="free-space", no_gases=True)
    apart_km = 10 ** ((-40 + 138.93 + 10 - plain.free_space_db(1000, 3500)) / 20)
    [allowed] = result.layers["allowed"].geometry
    assert result.rasters["i_over_n"].values.max() < -10
    assert not allowed.contains(shapely.Point(away(*mast, 10, 0.9 * apart_km)))
    assert allowed.contains(shapely.Point(away(*mast, 10, 1.2 * apart_km)))


def test_ground_beyond_the_radius_is_declared_unless_no_ground_could_be_over(tmp_path):
    options = {"terrain": ground_file(tmp_path, 100.0), "victim": table(EAR), "radius_km": 3}
    weak, strong = (
        geosharing.coordination_contour(
            transmitters=table(at(*HERE, **LAMP, power_dbw=power_dbw)), **options
        )
        for power_dbw in (-45, -30)  # in free space, 1 km and 6 km
    )
    assert not warned(weak, "not examined") and warned(strong, "not examined")


def test_the_contour_holds_a_hill_between_its_rays(tmp_path, shared_data):
    result = run_case("hill-between-rays", tmp_path, shared_data, radius_km=70)
    [contour], radials = result.layers["contours"].geometry, result.layers["radials"]
    assert contour.contains(shapely.Point(17.3587, 50.1031))
    assert radials.sector_max_km[176] > 66.5 > radials.distance_km[176]
    assert any("between the radials" in line for line in result.summary)
    sites = sites_outside(contour, shared_data / "terrain", (17.3, 50.7), 70, SITES)
    masts = table(at(17.3, 50.7, "sf1486-central-omni"))
    options = {"transmitters": masts, "terrain": shared_data / "terrain", "shielding_db": 10}
    assert receivers_over_db(sites, VSAT, 5, **options).max() < 1
    # Tight: no more than the sectors of its radials would cover.
    assert area_km2(contour) < np.pi * (radials.sector_max_km**2).mean()
