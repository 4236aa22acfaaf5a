"""What a receiver gets of a downlink: by bandwidth, by polarisation, and behind a ridge."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import rasterio

import geosharing
from support import satellites as plain

CASE = Path(__file__).parents[1] / "cases" / "verdicts" / "analogue-in-4-khz"
SHORT = {"constellation": plain.LEO, "duration_days": 1, "time_step_s": 20}
LINK = {"lon": -4, "lat": 40, "preset": "is1143-digital-45m", "azimuth_deg": 60}
HOP = {"a_lon": 0, "a_lat": 40, "b_lon": 0.3, "b_lat": 40.1, "preset": "is1143-digital-45m"}


def mask(level_db, bandwidth_khz):
    shape = {"angle_deg": [0, 5, 25, 90], "pfd_dbw_m2": [level_db + x for x in (0, 0, 10, 10)]}
    return {"name": "own", "bandwidth_khz": bandwidth_khz} | shape


def ngso(*rows, limit="mss-2170mhz", **options):
    receivers = pd.DataFrame([LINK | row for row in rows or [{}]])
    return geosharing.ngso(receivers=receivers, limit=limit, azimuth_step_deg=30, **SHORT | options)


def fdps(*rows, **options):
    return ngso(*rows, **options).layers["receivers"].fdp_percent.to_numpy()


def codes(result):
    return {each.code for each in result.messages}


def test_an_analogue_link_is_held_to_the_threshold_in_4_khz():
    named, own = (geosharing.run(CASE / name, **SHORT) for name in ("study.toml", "check.toml"))
    pd.testing.assert_frame_equal(named.layers["receivers"], own.layers["receivers"], rtol=1e-4)
    assert named.exceeded


def test_a_receiver_gets_the_most_that_both_levels_of_a_threshold_allow():
    widths_mhz = np.array([0.004, 0.032, 0.25, 0.7, 1, 10])
    rows = [{"bandwidth_mhz": each} for each in widths_mhz]
    in_channel = np.minimum(10**-14.1 * widths_mhz / 0.004, 10**-12.3 * np.maximum(widths_mhz, 1))
    found = fdps(*rows, {"criterion_bandwidth_khz": 4})
    assert found[:-1] / found[-2] == pytest.approx(in_channel / widths_mhz / 10**-12.3, rel=1e-4)
    assert found[-1] == pytest.approx(found[0])


def test_each_receiver_of_the_arc_has_its_own_bandwidth():
    rows = pd.DataFrame([LINK | {"bandwidth_mhz": each} for each in (10, 0.004)])
    found = geosharing.gso_arc(receivers=rows, limit="mss-2170mhz").layers["receivers"].i_over_n_db
    assert found[1] - found[0] == pytest.approx(-141 + 10 * np.log10(250) + 123)


def test_an_analogue_system_is_judged_in_4_khz_whatever_its_channel():
    limits = "mss-2170mhz", mask(-141, 4)
    named, own = (ngso(limit=each, system="analogue", time_step_s=120) for each in limits)
    assert named.summary == own.summary
    noise = pd.DataFrame([{"noise_pw0p": 200, "time_percent": 20}])
    options = SHORT | {"hops": pd.DataFrame([HOP]), "objectives": noise}
    named, own = (geosharing.ngso_route(limit=each, **options) for each in limits)
    pd.testing.assert_frame_equal(named.layers["objectives"], own.layers["objectives"], rtol=1e-4)


@pytest.mark.parametrize(
    "limit, verdict",
    [
        (mask(-135, 1000), "incomplete"),
        (mask(-160, 1000), "compliant"),
        (mask(-159, 4), "compliant"),
        (mask(-110, 1000), "exceeded"),
    ],
)
def test_a_verdict_does_not_rest_on_a_flat_spectrum(limit, verdict):
    result = ngso({"bandwidth_mhz": 0.004}, limit=limit)
    assert result.layers["receivers"].verdict.item() == verdict
    assert ("hinges-on-flat-spectrum" in codes(result)) == (verdict == "incomplete")


def test_nor_does_it_for_beams_the_arc_or_a_route():
    narrow = {"bandwidth_mhz": 0.004}
    beams = {"limit": None, "beam_count": 7}
    hop = pd.DataFrame([HOP | narrow | {"received_dbw": -100, "fade_occurrence_percent": 5}])

    def results(level_db, width_khz):
        limit = mask(level_db, width_khz)
        return [
            ngso(narrow, eirp_dbw=level_db + 128, reference_bandwidth_khz=width_khz, **beams),
            geosharing.gso_arc(
                receivers=pd.DataFrame([LINK | narrow]), limit=limit, spacing_deg=20
            ),
            geosharing.ngso_route(hops=hop, limit=limit, threshold_db=34, **SHORT),
        ]

    for wide, stated in zip(results(-135, 1000), results(-159, 4), strict=True):
        assert wide.exceeded and "hinges-on-flat-spectrum" in codes(wide)
        assert not stated.exceeded


def test_only_a_circular_wave_into_a_linear_antenna_earns_the_advantage():
    rows = [{"polarization": each} for each in ("V", "H", "circular", "RHCP", "dual", "slant")]
    none, full = (fdps(polarization_db=each).item() for each in (0, 3))
    assert none > 1.02 * full
    assert fdps(*rows, downlink_polarization="circular") == pytest.approx([full] * 2 + [none] * 4)
    assert fdps(downlink_polarization="linear") == fdps() == none


def test_an_advantage_that_is_given_is_taken_named_and_repeated(tmp_path):
    out, circular = tmp_path / "given.gpkg", {"polarization": "circular"}
    result = ngso(circular, polarization_db=3, out=out)
    assert result.layers["receivers"].fdp_percent.item() == fdps(downlink_polarization="circular")
    assert "polarization-advantage-unearned" in codes(result)
    assert result.layers["input_receivers"].polarization.item() == "circular"
    assert geosharing.run(out).summary == result.summary


def test_a_small_antennas_back_lobe_earns_no_advantage():
    """F.699 gives 9 dBi all round, bar a dip beside the beam. Three quarters lie outside that."""
    small = {"preset": "is1143-cdma-outstation"}
    assert fdps(small, downlink_polarization="circular") > 0.85 * fdps(small)


@pytest.fixture
def wall(tmp_path):
    """A plain at 100 m, with a plateau at 2,100 m from 0.1005° east of 10° E on the equator."""
    heights = np.full((400, 400), 100, "float32")
    heights[:, 300:] = 2100
    path, grid = tmp_path / "wall.tif", rasterio.Affine(0.001, 0, 9.8, 0, -0.001, 0.2)
    with rasterio.open(path, "w", "GTiff", 400, 400, 1, 4326, grid, "float32") as file:
        file.write(heights, 1)
    return path


def knife_edge_db(arrival_deg, frequency_mhz):
    """ITU-R P.526, eq. (31), for the wall's edge as seen from a mast of 30 m."""
    distance_m = 0.1005 * 111_320
    angle = np.arctan(1970 / distance_m - distance_m / (2 * 8.495e6)) - np.radians(arrival_deg)
    nu = angle * np.sqrt(2 * distance_m * frequency_mhz / 299.79) - 0.1
    return 6.9 + 20 * np.log10(np.hypot(nu, 1) + nu)


BEHIND = LINK | {"lon": 10, "lat": 0, "azimuth_deg": 90, "elevation_deg": 7}


def test_a_ridge_weakens_a_geostationary_satellite_by_one_knife_edge(wall):
    elevation_deg = plain.look(10, 0, 130, plain.on_arc(np.array(85.0)))[1]
    options = {"receivers": pd.DataFrame([BEHIND]), "limit": "mss-2170mhz", "no_gases": True}
    options["satellites"] = pd.DataFrame({"satellite_lon_deg": [85]})
    clear, shaded = geosharing.gso_arc(**options), geosharing.gso_arc(**options, terrain=wall)
    clear_db, shaded_db = (r.layers["receivers"].i_over_n_db.item() for r in (clear, shaded))
    expected_db = knife_edge_db(plain.apparent(elevation_deg, 130), 2185)
    assert clear_db - shaded_db == pytest.approx(expected_db, abs=0.3)
    assert clear.exceeded and not shaded.exceeded and "arc-hinges-on-terrain" in codes(shaded)
    lines = shaded.layers["budget"].value.to_numpy()
    assert lines[3:13] @ [1, -1, -1, 1, 1, 1, 1, -1, -1, -1] == pytest.approx(shaded_db, abs=0.01)


@pytest.mark.parametrize("selection", ["all", "highest", "random"])
def test_a_ridge_weakens_a_passing_satellite_by_one_knife_edge(wall, selection):
    """The mask has power only below 8°, so all of it from the east passes over the ridge."""
    limit = mask(0, 1000) | {"angle_deg": [0, 8, 8.01, 90], "pfd_dbw_m2": [-120, -120, -250, -250]}
    lone = {"altitude_km": 8062, "inclination_deg": 0, "planes": 1, "satellites_per_plane": 1}
    options = {"constellation": lone, "duration_days": 20, "time_step_s": 5, "limit": limit}
    [found] = fdps(BEHIND, terrain=wall, selection=selection, **options)
    satellites = plain.on_circle(8062, 0, 0, np.linspace(0, 2 * np.pi, 100_000, endpoint=False))
    azimuth, elevation, _ = plain.look(10, 0, 130, satellites)
    arrival, east = plain.apparent(elevation, 130), azimuth < 180
    gain_db = plain.f1245(plain.between(azimuth, elevation, 90, 7), 33)
    gain_db[east] -= knife_edge_db(np.minimum(arrival[east], 8), 2185)
    each = 10 ** ((gain_db - 120) / 10) * (arrival >= plain.dip(130)) * (arrival <= 8)
    assert each[east].sum() > each.sum() / 3
    assert found == pytest.approx(100 * each.mean() * plain.per_flux(2185, 4, 2), rel=0.05)
