import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely

import geosharing
from geosharing import InputError
from support import satellites as plain
from support.satellites import LEO

PINNED = LEO | {"first_node_lon_deg": 0}
MEO = {"altitude_km": 10_355, "inclination_deg": 45, "planes": 2, "satellites_per_plane": 5}
POLAR = {"altitude_km": 780, "inclination_deg": 86.4, "planes": 6, "satellites_per_plane": 11}
BEAMS = pd.DataFrame(
    {
        "off_nadir_deg": [0, 48, 40],
        "azimuth_deg": [0, 20, 100],
        "beamwidth_deg": [40, 20, 30],
        "eirp_dbw": [10, 18, 14],
    }
)
CIRCULAR = {"downlink_polarization": "circular"}
SHORT = {"duration_days": 1, "time_step_s": 10, "azimuth_step_deg": 30}
SPOTS = {"constellation": PINNED, "beams": BEAMS, "beam_pattern": "parabolic"} | SHORT | CIRCULAR


def link(lat=40.0, **columns):
    return pd.DataFrame([{"lon": -4, "lat": lat, "preset": "is1143-digital-45m"} | columns])


def fdp(**options):
    options.setdefault("receivers", link(azimuth_deg=60))
    return geosharing.ngso(**options).layers["receivers"].fdp_percent.item()


def at_the_mask(arrival_deg, range_m):
    return 10 ** (np.interp(arrival_deg, [5, 25], [-123, -113]) / 10)


@pytest.mark.parametrize("walker, lat", [(LEO, 40), (LEO, -62), (MEO, 0), (MEO, 50), (POLAR, 65)])
def test_default_settings_agree_with_the_density_integral(walker, lat):
    result = geosharing.ngso(
        constellation=walker, receivers=link(lat), limit="mss-2170mhz", **CIRCULAR
    )
    [row], scan = result.layers["receivers"].itertuples(), result.layers["azimuth_scan"]
    azimuths_deg = [row.worst_azimuth_deg, *range(0, 181, 20)]
    expected = plain.density_fdp(walker, lat, azimuths_deg, at_the_mask)
    found = scan.set_index("azimuth_deg").fdp_percent[azimuths_deg].to_numpy()
    assert found == pytest.approx(expected, rel=0.03)
    assert row.fdp_percent == pytest.approx(expected.max(), rel=0.03)
    assert row.fdp_error_percent < 0.03 * row.fdp_percent


@pytest.mark.parametrize("selection", ["all", "highest"])
def test_spot_beams_agree_with_a_plain_simulation(selection):
    result = geosharing.ngso(receivers=link(azimuth_deg=60), selection=selection, **SPOTS)
    seconds, azimuths_deg = np.arange(0, 86_400, 10.0), np.arange(0, 360, 30)
    ratio = plain.plain_i_over_n(PINNED, BEAMS, -4, 40, azimuths_deg, seconds, selection != "all")
    found = result.layers["azimuth_scan"].fdp_percent.to_numpy()
    assert found == pytest.approx(100 * ratio.mean(axis=0), rel=0.005)
    cdf = result.layers["cdf"]
    expected = [100 * (ratio[:, 2] > 10 ** (level / 10)).mean() for level in cdf.i_over_n_db]
    assert cdf.exceeded_percent.to_numpy() == pytest.approx(expected, abs=0.1)


def test_loading_averaging_and_bandwidth_scale_the_result():
    beams = BEAMS.assign(mean_eirp_dbw=BEAMS.eirp_dbw - 10)
    full = fdp(**SPOTS)
    assert fdp(**SPOTS | {"beams": beams}, loading="mean") == pytest.approx(full / 10, rel=1e-4)
    assert fdp(**SPOTS | {"beams": beams}, loading="random") == pytest.approx(0.55 * full, rel=0.03)
    assert fdp(**SPOTS, averaging_db=10) == pytest.approx(full / 10)
    assert fdp(**SPOTS, reference_bandwidth_khz=4) == pytest.approx(250 * full, rel=1e-4)


def test_random_draws_follow_the_seed():
    first, same, other = (fdp(**SPOTS, selection="random", seed=seed) for seed in (5, 5, 6))
    assert first == same != other


def test_one_satellite_is_drawn_among_those_in_view():
    flat = {"name": "flat", "angle_deg": [0], "pfd_dbw_m2": [-120], "bandwidth_khz": 1000}
    receivers = link(pattern="isotropic", gain_dbi=0)
    found = fdp(constellation=LEO, receivers=receivers, limit=flat, selection="random", **SHORT)
    assert found == pytest.approx(100 * 1e-12 * plain.per_flux(2185, 4, 2), rel=1e-3)


def test_the_polarisation_advantage_holds_in_the_main_beam_only():
    found = fdp(constellation=LEO, limit="mss-2170mhz", polarization_db=0)
    [expected] = plain.density_fdp(LEO, 40, [60], at_the_mask, polarization_db=0)
    assert found == pytest.approx(expected, rel=0.01)
    assert found > 1.02 * fdp(constellation=LEO, limit="mss-2170mhz", **CIRCULAR)


def test_an_administration_is_tested_across_its_territory(tmp_path):
    land = shapely.MultiPolygon([shapely.box(10, 33, 14, 41), shapely.box(30, 21, 31, 22)])
    borders = geopandas.GeoDataFrame({"name": ["Ours"]}, geometry=[land], crs=4326)
    options = {"constellation": LEO, "administration": "ours", "borders": borders} | SHORT
    result = geosharing.ngso(**options, limit="mss-2170mhz", out=tmp_path / "ours.gpkg")
    assert list(result.layers["latitudes"].latitude_deg) == [21.01, 35, 40, 40.99]
    assert result.layers["receivers"].within(land).all()
    assert result.exceeded and result.summary[0].startswith("Coordination with Ours is required")
    again = geosharing.run(tmp_path / "ours.gpkg")
    pd.testing.assert_frame_equal(again.layers["receivers"], result.layers["receivers"])
    assert not geosharing.ngso(**options, limit="mss-2170mhz", averaging_db=15).exceeded


def test_a_result_within_its_error_of_the_criterion_requires_coordination():
    options = SPOTS | {"receivers": link(azimuth_deg=60)}
    result = geosharing.ngso(**options, fdp_criterion_percent=1.001 * fdp(**options))
    [row] = result.layers["receivers"].itertuples()
    assert row.margin_db > 0 and row.verdict == "incomplete" and row.coordination_required


def test_the_analogue_route_sums_its_51_stations():
    options = SPOTS | {"receivers": link(azimuth_deg=60), "time_step_s": 30}
    result = geosharing.ngso(**options, system="analogue", short_term_percent=1)
    route = result.layers["reference_routes"]
    lon, lat, aims = route.geometry.x.to_numpy(), route.geometry.y.to_numpy(), route.azimuth_deg
    bearing, _, length_m = route.crs.get_geod().inv(lon[:-1], lat[:-1], lon[1:], lat[1:])
    assert length_m == pytest.approx([50_000] * 50) and (lon[25], lat[25]) == (-4, 40)
    assert bearing == pytest.approx(aims[:-1], abs=1e-3) and 10 < abs(aims - 60).max() <= 12.5
    seconds = np.arange(0, 86_400, 30.0)
    noise_pw0p = 25 * sum(
        plain.plain_i_over_n(PINNED, BEAMS, x, y, np.array([aim]), seconds)
        for x, y, aim in zip(lon, lat, aims, strict=True)
    )
    [row] = result.layers["receivers"].itertuples()
    long, short = np.percentile(noise_pw0p, [80, 99], method="higher")
    assert [row.long_term_pw0p, row.short_term_pw0p] == pytest.approx([long, short], rel=0.02)
    assert row.margin_db == pytest.approx(10 * np.log10(min(1000 / long, 50_000 / short)), abs=0.1)


def test_terrain_weakens_low_satellites():
    valley = link(44.19, lon=5.94, azimuth_deg=90)
    options = {"constellation": LEO, "limit": "mss-2170mhz", "receivers": valley} | SHORT
    assert fdp(**options, terrain=geosharing.bundled.DEMO) < 0.9 * fdp(**options)


def test_a_constellation_never_in_view_needs_no_coordination():
    equatorial = LEO | {"inclination_deg": 0}
    result = geosharing.ngso(constellation=equatorial, receivers=link(70), limit="mss-2170mhz")
    assert result.layers["receivers"].fdp_percent.item() == 0 and not result.exceeded


@pytest.mark.parametrize(
    "options, message",
    [
        ({"duration_days": 3000, "time_step_s": 0.1}, "Shorten duration_days"),
        ({"constellation": LEO | {"planes": 10_000}}, "60,000 satellites"),
        ({"limit": None}, "Say what the satellites radiate"),
        ({"eirp_dbw": 3}, "do not go together"),
        ({"receivers": None, "administration": "Spian"}, "did you mean Spain"),
        ({"limit": None, "beams": BEAMS, "loading": "mean"}, "no mean_eirp_dbw"),
    ],
)
def test_refusals(options, message):
    usual = {"constellation": LEO, "receivers": link(), "limit": "mss-2170mhz"}
    with pytest.raises(InputError, match=message):
        geosharing.ngso(**usual | options)


LUXEMBOURG = {"constellation": LEO, "administration": "Luxembourg", "duration_days": 2}


def test_an_administration_is_not_cleared_on_one_of_two_bands():
    with pytest.raises(InputError, match=r"mss-2170mhz is not meant .* each band on its own"):
        geosharing.ngso(**LUXEMBOURG, limit=["mss-1520mhz", "mss-2170mhz"])


def test_the_reference_station_turns_to_the_worst_azimuth_whatever_its_own():
    northward = pd.DataFrame([{"preset": "is1143-digital-45m", "azimuth_deg": 0}])
    options = LUXEMBOURG | CIRCULAR | {"limit": "mss-2170mhz", "frequency_mhz": 2185}
    rows = geosharing.ngso(**options, receiver=northward).layers["receivers"]
    expected = plain.density_fdp(LEO, rows.geometry.y[0], np.arange(60, 72), at_the_mask)
    assert rows.fdp_percent[0] == pytest.approx(expected.max(), rel=0.03)


def test_the_worst_azimuth_of_a_narrow_beam_is_not_stepped_over():
    ring = {"altitude_km": 8062, "inclination_deg": 0, "planes": 1, "satellites_per_plane": 12}
    options = {"constellation": ring, "receivers": link(20, gain_dbi=45), "limit": "mss-2170mhz"}
    options |= {"polarization_db": 0, "duration_days": 2}
    satellites = plain.on_circle(8062, 0, 0, np.linspace(0, 2 * np.pi, 36_000, endpoint=False))
    azimuth, elevation, _ = plain.look(0, 20, 30, satellites)
    arrival = plain.apparent(elevation, 30)
    off_deg = plain.between(azimuth, elevation, np.arange(98, 103, 0.05)[:, None], 0)
    each = at_the_mask(arrival, None) * 10 ** (plain.f1245(off_deg, 45) / 10)
    expected = (each * (arrival >= plain.dip(30))).mean(axis=1).max() * plain.per_flux(2185, 4, 2)
    assert fdp(**options) == pytest.approx(100 * 12 * expected, rel=0.03)
    coarse = geosharing.ngso(**options, azimuth_step_deg=1)
    assert any("jump over the worst azimuth" in each for each in coarse.warnings)


@pytest.mark.parametrize(
    "columns, options, words",
    [
        ({"criterion_db": -20}, {}, "criterion_db was not applied"),
        ({}, {"duration_days": 0.05}, "less than a day"),
    ],
)
def test_what_makes_a_verdict_too_lenient_is_said(columns, options, words):
    def is_said(columns, options):
        result = geosharing.ngso(**SPOTS | options, receivers=link(azimuth_deg=60, **columns))
        return any(words in each for each in result.warnings)

    assert is_said(columns, options) and not is_said({}, {})


def test_an_analogue_verdict_that_rests_on_the_draw_is_named():
    options = {"constellation": LEO, "receivers": link(45, azimuth_deg=299), "system": "analogue"}
    options |= {"limit": "mss-2170mhz", "duration_days": 1, "time_step_s": 60} | CIRCULAR
    results = [
        geosharing.ngso(**options, seed=seed, long_term_pw0p=10_300, short_term_pw0p=2e5)
        for seed in (1, 2)
    ]
    assert [each.exceeded for each in results] == [False, True]
    assert [any("values of seed" in text for text in each.warnings) for each in results] == [
        True,
        False,
    ]
