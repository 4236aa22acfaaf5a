from itertools import pairwise

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq

import geosharing
from geosharing import bundled
from support import plain
from support.scenes import CLIMATE, at, away, hill, own_path_loss, table, warned, write_ground

AS_PRINTED = {
    "propagation": "free-space",
    "no_gases": True,
    "terminal_clutter": "dense-urban",
    "offset_factor_db": 0,
}
OMNI = {"pattern": "isotropic", "frequency_mhz": 3500, "bandwidth_mhz": 1, "height_m": 10}
LAMP, EAR = table(OMNI | {"power_dbw": -25}), OMNI | {"noise_figure_db": 3, "criterion_db": -10}


def vsat(lon=17, lat=50, **columns):
    return table(at(lon, lat, "sf1486-vsat-1.8m", **columns))


def zone(receivers, interferer="sf1486-terminal", **options):
    return geosharing.exclusion_zone(receivers=receivers, interferer=interferer, **options)


def test_the_worked_example_of_sf1486_comes_out():
    result = zone(
        vsat(azimuth_deg=180),
        shielding_db=[20, 30, 40],
        azimuth_step_deg=90,
        **AS_PRINTED,
        radius_km=100,
    )
    radials, zones = result.layers["radials"], result.layers["zones"]
    assert list(radials[radials.azimuth_deg == 180].distance_km) == pytest.approx(
        [85.8, 27.1, 8.6], rel=0.02
    )
    assert list(zones.max_distance_km) == pytest.approx([85.8, 27.1, 8.6], rel=0.02)
    # Behind the dish its gain is −10 dBi, not 32 − 25 log 20.
    assert radials.distance_km[0] == pytest.approx(85.8 * 10 ** (-9.47 / 20), rel=0.02)
    assert not zones.clipped.any()


def test_overlap_counts_half_of_the_wider_carrier_and_the_radius_is_found():
    result = zone(
        vsat(), shielding_db=30, **AS_PRINTED | {"offset_factor_db": None}, resolution_m=4000
    )
    assert not result.layers["zones"].clipped[0] and warned(result, "No azimuth is given")
    assert result.layers["radials"].distance_km.max() == pytest.approx(27.1 / np.sqrt(2), rel=0.03)


def test_an_interferer_that_points_north_harms_from_the_south():
    result = zone(
        table(at(17, 50, **EAR | {"shielding_db": 20})),
        interferer_azimuth_deg=0,
        propagation="free-space",
        no_gases=True,
        azimuth_step_deg=90,
    )
    north_km, south_km = result.layers["radials"].distance_km[::2]
    front_to_back_db = 18 - plain.f699_dbi(np.array(180.0), 18)
    assert 20 * np.log10(south_km / north_km) == pytest.approx(front_to_back_db, abs=0.1)


def test_flat_ground_and_omni_antennas_give_a_round_zone_without_gaps():
    result = zone(table(at(20, 50, **EAR)), LAMP, radius_km=20, resolution_m=100, **CLIMATE)
    distance_km, [outline] = (
        result.layers["radials"].distance_km,
        result.layers["zones"].geometry[0].geoms,
    )
    assert np.ptp(distance_km) < 0.03 and not outline.interiors
    loss_db = own_path_loss(
        lambda x, y: 0, (*away(20, 50, 0, distance_km[0]), 10), (20, 50, 10), 200
    ).loss_db
    assert -25 - loss_db - (-143.93 + 3) == pytest.approx(-10, abs=0.05)


def test_the_map_is_the_budget_over_a_hill_with_the_dish_aimed_at_its_satellite(tmp_path):
    height_m = hill(20, 49.97, 450, 1.5)
    ground = write_ground(tmp_path / "hill.tif", (19.7, 49.7, 20.3, 50.3), height_m)
    result = zone(
        vsat(20, 50, satellite_lon_deg=20),
        terrain=ground,
        radius_km=12,
        resolution_m=100,
        profile_step_m=30,
        **CLIMATE,
    )
    satellite = plain.look(20, 50, 210, plain.ecef(20, 0, 35_786_033))
    place = away(20, 50, 180, 10)
    path = own_path_loss(height_m, (*place, 10), (20, 50, 10), 30)
    gain_dbi = plain.vsat_dbi(
        plain.between_deg(180, np.degrees(path.rx_horizon_mrad / 1000), *satellite[:2])
    )
    i_over_n_db = (
        -3 + 18 - path.loss_db + gain_dbi - 3.01 - 10 * np.log10(1.380649e-23 * 114.8 * 153_600)
    )
    assert result.rasters["loss"].at(*place) == pytest.approx(path.loss_db, abs=0.2)
    assert result.rasters["margin"].at(*place) == pytest.approx(-10 - i_over_n_db, abs=0.2)


@pytest.fixture(scope="module")
def mirrored(tmp_path_factory):
    """The same hill north and south of the equator, and on 180°."""
    folder, files = tmp_path_factory.mktemp("hills"), {}
    for lon, lat in ((100, 26), (25, -26), (180, 67), (25, 67)):
        bounds = lon - 0.5, lat - 0.2, lon + 0.5, lat + 0.2
        own = hill(lon + 0.02, lat + 0.02 * np.sign(lat), 330, 1.2)
        files[lon, lat] = write_ground(folder / f"{lon} {lat}.tif", bounds, own)
    return files


@settings(max_examples=4)
@given(st.integers(0, 359))
def test_mirroring_across_the_equator_mirrors_the_zone(mirrored, azimuth_deg):
    north, south = (
        zone(
            vsat(*place, azimuth_deg=azimuth % 360),
            terrain=mirrored[place],
            radius_km=6,
            resolution_m=200,
        )
        .rasters["margin"]
        .values
        for place, azimuth in (((100, 26), azimuth_deg), ((25, -26), 180 - azimuth_deg))
    )
    assert np.percentile(abs(north - south[::-1]), 99) < 0.05


def test_a_zone_on_180_is_split_and_equals_one_elsewhere(mirrored):
    here, there = (
        zone(table(at(*place, **EAR)), LAMP, terrain=mirrored[place], radius_km=8, resolution_m=200)
        .layers["zones"]
        .iloc[0]
        for place in ((25, 67), (180, 67))
    )
    assert there.area_km2 == pytest.approx(here.area_km2, rel=1e-3)
    assert there.geometry.is_valid and there.geometry.bounds[::2] == (-180, 180)


@settings(max_examples=4)
@given(
    st.floats(5.3, 5.7),
    st.floats(44.3, 44.7),
    st.lists(st.integers(0, 60), min_size=2, max_size=3, unique=True),
)
def test_more_shielding_never_enlarges_a_zone(lon, lat, shieldings_db):
    result = zone(
        vsat(lon, lat, azimuth_deg=200),
        terrain=bundled.DEMO,
        radius_km=8,
        resolution_m=200,
        shielding_db=shieldings_db,
    )
    zones = result.layers["zones"].geometry
    assert zones.is_valid.all()
    # Edges that two zones share part by centimetres when they are put in degrees.
    assert all((smaller - larger).buffer(-1e-6).is_empty for larger, smaller in pairwise(zones))


def test_a_zone_that_reaches_the_radius_is_flagged():
    result = zone(
        vsat(azimuth_deg=180),
        shielding_db=20,
        radius_km=40,
        resolution_m=500,
        azimuth_step_deg=90,
        **AS_PRINTED,
    )
    assert list(result.layers["radials"].clipped) == [False, False, True, False]
    assert result.layers["zones"].clipped[0] and warned(result, "clipped")


def test_several_receivers_share_one_map_that_holds_the_worst():
    places = [(20, 50), away(20, 50, 80, 9)]
    result = zone(
        table(*(at(*place, **EAR) for place in places)),
        LAMP,
        propagation="free-space",
        no_gases=True,
        radius_km=15,
        resolution_m=100,
    )
    assert list(result.layers["zones"].station) == ["s0", "s1"]
    for place in (away(*places[0], 270, 6), away(*places[1], 45, 6)):
        assert result.rasters["loss"].at(*place) == pytest.approx(
            plain.free_space_db(6000, 3500), abs=0.3
        )
    assert result.layers["zones"].geometry[1].contains(shapely.Point(places[1]))


def test_a_satellite_below_the_horizon_is_refused_by_name():
    with pytest.raises(
        geosharing.InputError, match=r"\(s0\): the satellite at -120° is .* below its horizon"
    ):
        zone(vsat(satellite_lon_deg=-120), radius_km=5, resolution_m=500)


def test_clutter_on_a_surface_model_is_warned_of(tmp_path):
    trees = write_ground(tmp_path / "trees.tif", (5.3, 44.3, 5.7, 44.7), lambda x, y: 12)
    options = {"terrain": bundled.DEMO, "radius_km": 3, "resolution_m": 200}
    bare, wooded = (zone(vsat(5.5, 44.5), **options, clutter=each) for each in ([], trees))
    assert warned(wooded, "count twice") and not warned(bare, "count twice")
    assert wooded.rasters["loss"].values.mean() > bare.rasters["loss"].values.mean() + 1


@pytest.mark.parametrize("azimuth_deg", [37.5, 91])
def test_a_narrow_beam_lies_wholly_inside_its_zone(azimuth_deg):
    dish = table(at(10, 47, "f1609-point-to-point-90cm-31ghz", azimuth_deg=azimuth_deg))
    layers = zone(
        dish,
        "f1609-ground-station-31ghz",
        propagation="free-space",
        resolution_m=500,
        azimuth_step_deg=0.5,
    ).layers
    [row] = layers["zones"].itertuples()
    assert all(
        row.geometry.contains(shapely.Point(away(10, 47, azimuth_deg, km)))
        for km in np.arange(0.5, 77, 0.7)
    )
    # Face to face, eq. (3) of F.1609 per MHz, with 0.093 dB/km of gases.
    spare_db = -29.31 - 0.5 + plain.f1245_dbi(np.array(20.0), 35) + 46 + 136.93 + 15
    apart_km = brentq(
        lambda km: spare_db - plain.free_space_db(1000 * km, 31_280) - 0.093 * km, 1, 500
    )
    assert [row.max_distance_km, layers["radials"].distance_km.max()] == pytest.approx(
        [apart_km] * 2, rel=0.01
    )


def test_a_small_zone_on_a_wide_map_is_drawn_finely():
    result = zone(vsat(), shielding_db=[20, 60], radius_km=100, resolution_m=2000, **AS_PRINTED)
    small = result.layers["zones"].iloc[1]
    assert [small.max_distance_km, np.sqrt(small.area_km2 / np.pi)] == pytest.approx(
        [0.858] * 2, rel=0.02
    )
