import numpy as np
import pytest
import shapely

import geosharing
from geosharing.validation.m1456 import COVERAGES_KM, TABLE_1_KM, TABLE_2_KM, contour_km
from support import plain
from support.scenes import CLIMATE, at, away, hill, own_path_loss, table, warned, write_ground

NOISE_DBW_MHZ = -204 + 5 + 60


def contour(coverage_km=37, preset="m1456-cdma", place=(17, 50), **options):
    haps = table(at(*place, preset, coverage_radius_km=coverage_km))
    return geosharing.coordination_contour(haps=haps, **options)


@pytest.mark.parametrize(
    ("preset", "printed", "within"),
    [("m1456-cdma", TABLE_1_KM, 0.02), ("m1456-tdma", TABLE_2_KM, 0.05)],
)
def test_the_closed_form_meets_the_printed_tables(preset, printed, within):
    computed = [contour_km(preset, km, "closed-form") for km in COVERAGES_KM]
    assert computed == pytest.approx(printed, rel=within)


@pytest.mark.parametrize(
    ("coverage_km", "expected_km"), [(8, 21), (37, 47), (62, 97), (87, 191), (107, 357)]
)
def test_the_explicit_sum_meets_a_separate_calculation_on_the_sphere(coverage_km, expected_km):
    assert contour_km("m1456-cdma", coverage_km, "explicit") == pytest.approx(expected_km, rel=0.04)


@pytest.mark.parametrize(
    ("victim", "height_m", "gain_dbi", "pointing"),
    [
        ("m1456-handset", 1.5, lambda az, el: 0, {}),
        ("m1456-base-station", 30, lambda az, el: plain.f1336_omni_dbi(el, 13, 0.7), {}),
        (
            "m1456-fixed-service",
            30,
            lambda az, el: plain.f699_dbi(plain.between_deg(az, el, 20, 2), 31),
            {"victim_azimuth_deg": 20, "victim_elevation_deg": 2},
        ),
    ],
)
def test_the_criterion_is_met_exactly_on_the_contour(victim, height_m, gain_dbi, pointing):
    layers = contour(victim=victim, azimuth_step_deg=45, **pointing).layers
    radials, platform = layers["radials"], plain.ecef(17, 50, 22_000)
    radials = radials[radials.distance_km < 500]  # the others end at the horizon
    lon, lat = radials.geometry.x.to_numpy(), radials.geometry.y.to_numpy()
    azimuth, elevation, range_m = plain.look(lon, lat, height_m, platform)
    eirp = plain.m1456_eirp_dbw(platform, layers["beams"], plain.ecef(lon, lat, height_m))
    level = eirp - 10 * np.log10(4 * np.pi * range_m**2 * 5) - 27.5 + gain_dbi(azimuth, elevation)
    assert len(radials) >= 7 and level - NOISE_DBW_MHZ == pytest.approx(-10, abs=0.02)
    assert layers["budget"].set_index("item").value["Criterion"] == -10


def test_a_fixed_station_facing_the_platform_is_hit_out_to_the_horizon():
    radials = contour(
        victim="m1456-fixed-service", victim_azimuth_deg=0, azimuth_step_deg=90
    ).layers["radials"]
    assert list(radials.azimuth_deg) == [0, 90, 180, 270]
    assert radials.distance_km[2] > 600 and radials.distance_km[0] < 60


@pytest.mark.parametrize(
    ("coverage_km", "victim"), [(133, "m1456-handset"), (61, "m1456-fixed-service")]
)
def test_the_closed_form_is_refused_outside_its_range(coverage_km, victim):
    with pytest.raises(geosharing.InputError, match='use method="explicit"'):
        contour(coverage_km, victim=victim, method="closed-form")


def test_the_closed_form_warns_where_it_understates():
    assert warned(contour(107, method="closed-form"), "understates")
    assert not warned(contour(37, method="closed-form"), "understates")


def test_a_contour_cut_off_by_the_radius_is_flagged():
    result = contour(87, radius_km=70)
    assert result.layers["radials"].clipped.all() and result.layers["contours"].clipped[0]
    assert warned(result, "clipped") and "more than" in result.summary[0]
    assert warned(result, "on some azimuths only") and not warned(contour(8), "azimuths only")


def test_a_contour_across_180_is_split_and_keeps_its_size():
    here, there = (contour(place=(lon, -17)).layers["contours"].iloc[0] for lon in (0, 179.9))
    assert there.area_km2 == pytest.approx(here.area_km2, rel=1e-4)
    assert len(there.geometry.geoms) == 2 and there.geometry.is_valid


def test_the_summed_zone_reaches_beyond_the_single_contours():
    haps = table(*(at(lon, 50, "m1456-cdma", coverage_radius_km=8) for lon in (17, 17.65)))
    layers = geosharing.coordination_contour(haps=haps, resolution_m=500).layers
    between = shapely.Point(17.325, 50)
    assert (
        not layers["contours"].contains(between).any()
        and layers["summed_zone"].contains(between).all()
    )


def test_a_ground_transmitters_contour_is_where_p452_meets_the_criterion(tmp_path):
    height_m = hill(20.04, 50, 500, 2)
    ground = write_ground(tmp_path / "hill.tif", (19.2, 49.5, 20.8, 50.5), height_m)
    victim = table(
        {"pattern": "isotropic", "height_m": 10, "noise_figure_db": 5, "criterion_db": -6}
    )
    mast = table(
        at(
            20,
            50,
            pattern="isotropic",
            power_dbw=5,
            frequency_mhz=3500,
            bandwidth_mhz=10,
            height_m=30,
        )
    )
    options = {
        "transmitters": mast,
        "victim": victim,
        "terrain": ground,
        "profile_step_m": 50,
    } | CLIMATE
    radials = geosharing.coordination_contour(**options, radius_km=45, azimuth_step_deg=90).layers[
        "radials"
    ]
    loss_db = own_path_loss(
        height_m, (20, 50, 30), (*away(20, 50, 270, radials.distance_km[3]), 10), 50
    ).loss_db
    assert 5 - loss_db - (10 * np.log10(1.380649e-23 * 293e7) + 5) == pytest.approx(-6, abs=0.05)
    assert radials.distance_km[1] < 4 and not radials.clipped.any()
    assert geosharing.coordination_contour(**options, radius_km=10).layers["contours"].clipped[0]


def test_a_beam_between_two_azimuths_is_not_missed():
    def contours(azimuth_deg):
        beams = table(at(*away(10, 47, azimuth_deg, 100), power_dbw=-47, gain_dbi=45.7))
        return geosharing.coordination_contour(
            haps=table(at(10, 47, "m1456-cdma")), beams=beams
        ).layers

    on, between = contours(45), contours(45.5)
    assert between["contours"].max_distance_km[0] == pytest.approx(
        on["radials"].distance_km[45], rel=1e-3
    )
    assert between["contours"].contains(shapely.Point(away(10, 47, 45.5, 100)))[0]
    assert (
        between["radials"].distance_km.max() == 0 and between["radials"].sector_max_km.max() > 100
    )


@pytest.mark.parametrize("aimed", ["transmitter", "victim"])
def test_a_dish_between_two_azimuths_is_not_missed(aimed):
    dish = {"pattern": "f1245", "gain_dbi": 52, "azimuth_deg": 45.5, "elevation_deg": 0}
    omni, common = (
        {"pattern": "isotropic"},
        {"height_m": 10, "frequency_mhz": 28_000, "bandwidth_mhz": 1},
    )
    result = geosharing.coordination_contour(
        transmitters=table(
            at(10, 0, power_dbw=-40, **common, **(dish if aimed == "transmitter" else omni))
        ),
        victim=table(
            common
            | (dish if aimed == "victim" else omni)
            | {"noise_figure_db": 6, "criterion_db": -15}
        ),
        propagation="free-space",
        no_gases=True,
    )
    loss_db = plain.free_space_db(1000 * result.layers["contours"].max_distance_km[0], 28_000)
    assert -40 + 52 - loss_db + 137.93 == pytest.approx(-15, abs=0.05)


def test_the_handsets_2_ghz_aperture_is_not_used_in_other_bands():
    haps = table(at(10, 47, "m1456-cdma", coverage_radius_km=40, frequency_mhz=750))
    own = table(
        {"pattern": "isotropic", "height_m": 1.5, "noise_temperature_k": 912, "criterion_db": -10}
    )
    by_preset, by_row = (
        geosharing.coordination_contour(haps=haps, **more) for more in ({}, {"victim": own})
    )
    assert list(by_preset.layers["radials"].distance_km) == list(
        by_row.layers["radials"].distance_km
    )
    assert warned(by_preset, "another band")


def test_a_summed_zone_wholly_beyond_the_radius_is_empty_and_clipped():
    haps = table(at(10, 47, "m1456-cdma"), at(10.1, 47, "m1456-cdma"))
    beams = table(*(at(11, 47, haps=name, power_dbw=-90, gain_dbi=40) for name in haps.name))
    [row] = (
        geosharing.coordination_contour(haps=haps, beams=beams, radius_km=20)
        .layers["summed_zone"]
        .itertuples()
    )
    assert (row.area_km2, row.clipped) == (0, True)
