import numpy as np
import pytest
import shapely

import geosharing
from support import plain
from support.scenes import (
    CLIMATE,
    at,
    away,
    cells,
    hill,
    own_path_loss,
    table,
    warned,
    write_ground,
)

LAMP = {"pattern": "isotropic", "power_dbw": 10, "frequency_mhz": 2140, "bandwidth_mhz": 5}


@pytest.mark.parametrize("place", [(17, 50), (179.95, -17), (20, 78)])
def test_the_map_is_the_plain_sum_of_the_beams(place):
    haps = table(at(*place, "m1456-cdma", coverage_radius_km=40))
    result = geosharing.pfd_map(haps=haps, radius_km=70, resolution_m=500)
    lon, lat, found = cells(result.rasters["pfd"])
    platform, ground = plain.ecef(*place, 22_000), plain.ecef(lon, lat, 0)
    spreading_db = 10 * np.log10(4 * np.pi * np.sum((ground - platform) ** 2, axis=1) * 5)
    expected = plain.m1456_eirp_dbw(platform, result.layers["beams"], ground) - spreading_db
    assert found == pytest.approx(expected, abs=0.01)
    assert shapely.box(-180, -90, 180, 90).covers(result.layers["pfd_contours"].union_all())


@pytest.mark.parametrize(
    ("preset", "peak"),
    [("m1456-cdma", -98.2), ("m1456-cdma-multicarrier", -101.1), ("m1456-tdma", -96.8)],
)
def test_generated_layouts_are_isoflux_and_reach_the_presets_peak(preset, peak):
    haps = table(at(5, 45, preset, coverage_radius_km=50, beam_count=200))
    beams = geosharing.pfd_map(haps=haps, resolution_m=20_000).layers["beams"]
    platform, aims = plain.ecef(5, 45, 22_000), plain.ecef(beams.geometry.x, beams.geometry.y, 0)
    loss_db = 10 * np.log10(4 * np.pi * np.sum((aims - platform) ** 2, axis=1) * 5 / 0.004)
    assert len(beams) == 200
    assert np.ptp(beams.power_dbw + beams.gain_dbi - loss_db) < 1e-6
    assert (plain.m1456_eirp_dbw(platform, beams, aims) - loss_db).max() == pytest.approx(
        peak, abs=0.01
    )
    reach_m = plain.GEOD.inv([5] * 200, [45] * 200, beams.geometry.x, beams.geometry.y)[2]
    assert max(reach_m) == pytest.approx(50_000, rel=1e-3)


def test_platforms_add_only_where_their_channels_overlap():
    def at_nadir(*frequencies_mhz, **options):
        rows = [at(0, 0, altitude_km=20, **LAMP | {"frequency_mhz": f}) for f in frequencies_mhz]
        return (
            geosharing.pfd_map(haps=table(*rows), resolution_m=5000, **options)
            .rasters["pfd"]
            .at(0, 0)
        )

    whole_db = 10 - 10 * np.log10(4 * np.pi * 20_000**2)
    assert at_nadir(2140) == pytest.approx(whole_db - 6.99, abs=0.01)
    assert at_nadir(2140, 2142) == pytest.approx(whole_db - 3.98, abs=0.01)
    assert at_nadir(2140, 2150) == pytest.approx(whole_db - 6.99, abs=0.01)
    assert at_nadir(2140, reference_bandwidth_khz=20_000) == pytest.approx(whole_db, abs=0.01)


def test_the_users_beams_replace_the_layout():
    beams = table(at(0.2, 0, power_dbw=-10, gain_dbi=30))
    result = geosharing.pfd_map(
        haps=table(at(0, 0, "m1456-cdma")), beams=beams, resolution_m=100, radius_km=25
    )
    range_m = np.linalg.norm(plain.ecef(0.2, 0, 0) - plain.ecef(0, 0, 22_000))
    expected = 20 - 10 * np.log10(4 * np.pi * range_m**2 * 5)
    assert result.rasters["pfd"].at(0.2, 0) == pytest.approx(expected, abs=0.02)


def test_the_horizon_moves_out_with_refraction():
    haps, place = table(at(0, 0, altitude_km=22, **LAMP)), away(0, 0, 90, 570)
    options = {"haps": haps, "radius_km": 700, "resolution_m": 10_000}
    assert np.isfinite(geosharing.pfd_map(**options).rasters["pfd"].at(*place))
    assert np.isnan(geosharing.pfd_map(**options, no_refraction=True).rasters["pfd"].at(*place))


def test_a_hill_is_nearer_to_the_platform_and_casts_a_shadow(tmp_path):
    ground = write_ground(tmp_path / "hill.tif", (19.7, 49.7, 20.3, 50.3), hill(20, 50, 2200, 3))
    nadir = away(20, 50, 270, 100)
    result = geosharing.pfd_map(
        haps=table(at(*nadir, altitude_km=22, **LAMP)),
        terrain=ground,
        centre_lon=20,
        centre_lat=50,
        radius_km=15,
        resolution_m=100,
    )
    pfd = result.rasters["pfd"]
    range_m = np.linalg.norm(plain.ecef(20, 50, 2200) - plain.ecef(*nadir, 22_000))
    assert pfd.at(20, 50) == pytest.approx(
        10 - 10 * np.log10(4 * np.pi * range_m**2 * 5), abs=0.005
    )
    # The platform stands 10.7° high, so the shadow of 2000 m is 10.6 km long.
    # At 10 km the summit is 0.6° above the ray, which is ν = 4 and 25 dB.
    shaded, clear = (pfd.at(*away(20, 50, 90, km)) for km in (10, 11.3))
    assert clear - shaded == pytest.approx(25, abs=2)
    assert not warned(result, "smooth")


def test_a_ground_transmitters_pfd_follows_from_p452(tmp_path):
    height_m = hill(20.05, 50, 420, 2)
    ground = write_ground(tmp_path / "hill.tif", (19.7, 49.7, 20.3, 50.3), height_m)
    mast = table(at(20, 50, height_m=30, **LAMP | {"frequency_mhz": 3500}))
    result = geosharing.pfd_map(
        transmitters=mast,
        terrain=ground,
        radius_km=12,
        resolution_m=100,
        profile_step_m=50,
        **CLIMATE,
    )
    for azimuth_deg in (90, 270):
        place = away(20, 50, azimuth_deg, 10)
        loss_db = own_path_loss(height_m, (20, 50, 30), (*place, 3), 50).loss_db
        expected = 10 - 6.99 - loss_db - 10 * np.log10((299.79 / 3500) ** 2 / (4 * np.pi))
        assert result.rasters["pfd"].at(*place) == pytest.approx(expected, abs=0.5)
    assert result.options["height_m"] == 3


def test_missing_terrain_is_an_error_that_names_the_area(tmp_path):
    ground = write_ground(tmp_path / "part.tif", (19.9, 49.9, 20.1, 50.1), lambda x, y: 200)
    options = {"haps": table(at(20, 50, "m1456-cdma")), "terrain": ground, "resolution_m": 2000}
    with pytest.raises(geosharing.InputError) as caught:
        geosharing.pfd_map(**options)
    assert caught.value.message.code == "terrain-missing"
    assert "N49E019" in caught.value.message.values["squares"]
    assert warned(
        geosharing.pfd_map(**options, missing_terrain="sea-level"), "sea level, in N49E019"
    )
