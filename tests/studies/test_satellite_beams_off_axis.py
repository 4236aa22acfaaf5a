"""A main beam that electrical tilt or a pattern file takes off the mount's axis."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import geosharing
from support import satellites as plain

CASE = Path(__file__).parents[1] / "cases" / "verdicts" / "arc-and-tilt"
LINK = {"lon": 17.3, "lat": 50.7, "preset": "f1669-link"}
NGSO = {"constellation": plain.LEO, "limit": "mss-2170mhz", "duration_days": 1}


def planet_file(folder, squint_deg, uptilt_deg, width_deg=4.0, depth_db=30):
    """Parabolic in both planes. The format's vertical angles run downwards."""
    angles = np.arange(360)
    lines = ["NAME test", "GAIN 32 dBi"]
    cuts = ("HORIZONTAL", squint_deg, depth_db), ("VERTICAL", -uptilt_deg, 30)
    for plane, peak_deg, floor_db in cuts:
        off_deg = (angles - peak_deg + 180) % 360 - 180
        loss_db = np.minimum(12 * (off_deg / width_deg) ** 2, floor_db)
        lines += [f"{plane} 360", *(f"{a} {b:.3f}" for a, b in zip(angles, loss_db, strict=True))]
    path = folder / f"beam{squint_deg}_{uptilt_deg}.msi"
    path.write_text("\n".join(lines))
    return str(path)


def crossing_deg(elevation_deg):
    azimuth, elevation, _ = plain.look(0, 50.7, 30, plain.on_arc(np.arange(85, 0, -0.01)))
    return np.interp(elevation_deg, elevation, azimuth)


def arc_rows(*rows, **options):
    return geosharing.gso_arc(receivers=pd.DataFrame(rows), **options).layers["receivers"]


def test_the_crossings_follow_an_electrical_tilt():
    rows = geosharing.run(CASE / "study.toml").layers["receivers"]
    assert list(rows.crossing_east_deg) == pytest.approx([crossing_deg(10)] * 2, abs=0.01)
    assert list(rows.worst_margin_db) == pytest.approx([-0.7, -0.7], abs=0.15)


def test_the_crossings_follow_a_files_tilt_and_squint(tmp_path):
    squinted = LINK | {"pattern": planet_file(tmp_path, 20, 8), "azimuth_deg": 0}
    straight = LINK | {"pattern": planet_file(tmp_path, 0, 8), "azimuth_deg": 0}
    rows = arc_rows(squinted, straight)
    east_deg = crossing_deg(8)
    assert list(rows.crossing_east_deg) == pytest.approx([east_deg - 20, east_deg], abs=0.02)
    assert rows.crossing_west_deg[0] == pytest.approx(340 - east_deg, abs=0.02)
    assert rows.worst_margin_db[0] == pytest.approx(rows.worst_margin_db[1], abs=0.1)


def test_a_raised_mount_lifts_a_squinted_beam_less(tmp_path):
    row = LINK | {"pattern": planet_file(tmp_path, 60, 0), "elevation_deg": 20}
    # The beam is 60° round a great circle that is inclined by 20°.
    elevation_deg = np.degrees(np.arcsin(0.5 * np.sin(np.radians(20))))
    ahead_deg = np.degrees(np.arctan(np.sqrt(3) / np.cos(np.radians(20))))
    rows = arc_rows(row | {"azimuth_deg": 0}, row)
    expected = [crossing_deg(elevation_deg) - ahead_deg] * 2
    assert list(rows.crossing_east_deg) == pytest.approx(expected, abs=0.02)


def test_a_ripple_does_not_earn_an_omnidirectional_antenna_the_relief(tmp_path):
    row = LINK | {"pattern": planet_file(tmp_path, 0, 5, depth_db=2), "azimuth_deg": 107}
    assert arc_rows(row).criterion_db.item() == -10


def test_a_narrow_tilted_beam_keeps_its_peak_on_a_satellite():
    azimuth, elevation, _ = plain.look(17.3, 50.7, 30, plain.on_arc(np.array(60.0)))
    row = LINK | {"gain_dbi": 55, "azimuth_deg": float(azimuth)}
    rows = arc_rows(
        row | {"elevation_deg": float(elevation)},
        row | {"electrical_tilt_deg": -float(elevation)},
        satellites=pd.DataFrame({"satellite_lon_deg": [60]}),
    )
    assert rows.i_over_n_db[1] == pytest.approx(rows.i_over_n_db[0], abs=0.02)
    assert rows.criterion_db[1] == pytest.approx(5, abs=0.01)


def test_a_link_has_its_main_beam_on_the_far_end():
    line = {"a_lon": 17.3, "a_lat": 50.7, "b_lon": 17.32, "b_lat": 50.697, "preset": "f1669-link"}
    level, tilted = (arc_rows(line | {"electrical_tilt_deg": tilt}) for tilt in (0, 3))
    assert list(tilted.elevation_deg) == pytest.approx(list(level.elevation_deg + 3))
    assert list(tilted.margin_db) == pytest.approx(list(level.margin_db), abs=0.3)


def test_an_omnidirectional_end_is_not_tilted_towards_the_far_end():
    hop = {
        "a_lon": 0,
        "a_lat": 40,
        "b_lon": 0,
        "b_lat": 40.009,
        "a_height_m": 103,
        "b_height_m": 10,
    }
    hop |= {"a_preset": "is1143-pmp-central", "b_preset": "is1143-pmp-outstation"}
    options = NGSO | {"time_step_s": 30, "threshold_db": 10}
    ends = geosharing.ngso_route(hops=pd.DataFrame([hop]), **options).layers["receivers"]
    [central] = ends.query("name == 'link 1 A'").itertuples()
    # 5.32° below the horizontal, eq. (3a) is 3 dB down.
    expected_dbw = 7 + 27 + 10 - 3 - (32.45 + 20 * np.log10(2185 * central.length_km))
    assert central.elevation_deg == 0
    assert central.received_dbw == pytest.approx(expected_dbw, abs=0.05)


@pytest.mark.parametrize("system", ["digital", "analogue"])
def test_a_constellation_meets_the_same_beam_however_it_is_mounted(system):
    row = {"lon": -4, "lat": 40, "preset": "is1143-digital-45m", "azimuth_deg": 60}
    receivers = pd.DataFrame(
        [row | {"elevation_deg": 2}, row | {"elevation_deg": 5, "electrical_tilt_deg": 3}]
    )
    options = NGSO | {"system": system, "time_step_s": 30, "azimuth_step_deg": 30}
    rows = geosharing.ngso(receivers=receivers, **options).layers["receivers"]
    assert rows.margin_db[1] == pytest.approx(rows.margin_db[0], abs=0.3)


def test_the_steps_resolve_a_tilted_beam():
    row = {"lon": -4, "lat": 40, "preset": "is1143-digital-45m", "gain_dbi": 40}
    receivers = pd.DataFrame([row | {"elevation_deg": 8}, row | {"electrical_tilt_deg": -8}])
    result = geosharing.ngso(receivers=receivers, **NGSO | {"duration_days": 0.05})
    rows, scanned = result.layers["receivers"], result.layers["azimuth_scan"].name.value_counts()
    assert rows.time_step_s[1] == pytest.approx(rows.time_step_s[0], rel=0.15)
    assert scanned.min() == scanned.max() > 360
