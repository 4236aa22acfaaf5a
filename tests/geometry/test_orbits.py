import json

import numpy as np
import pytest
from skyfield.api import EarthSatellite, load, wgs84

from geosharing.geometry.orbits import DAY_S, j2_rates
from geosharing.geometry.passes import Track
from geosharing.io.constellations import read_constellation

TIMES = load.timescale(builtin=True)


def largest_difference_deg(orbits, peers, start, lon, lat, steps=range(500, 2900), step_s=37.0):
    """From Skyfield's look angles, at every step that it has a satellite above the horizon."""
    seen = Track.of(orbits, steps, step_s).seen_from(lon, lat, 500.0, -0.5, False)
    days = start.tt_fraction + np.array(steps) * step_s / DAY_S
    times, worst = TIMES.tt_jd(start.whole, days), 0.0
    for number, peer in enumerate(peers):
        up, around, _ = (peer - wgs84.latlon(lat, lon, 500)).at(times).altaz()
        level = np.cos(up.radians)
        theirs = np.array([level * np.sin(around.radians), level * np.cos(around.radians)])
        theirs, own = np.vstack([theirs, np.sin(up.radians)]), seen.satellite == number
        assert set(np.flatnonzero(up.degrees > 0)) <= set(seen.step[own])
        chords = np.linalg.norm(theirs[:, seen.step[own]] - seen.direction[:, own], axis=0)
        worst = max(worst, np.degrees(chords.max()))
    return worst


@pytest.mark.parametrize("name, lon, lat", [("tle", -3.7, 40.4), ("omm.json", 151.2, -33.9)])
def test_look_angles_agree_with_skyfield(shared_data, name, lon, lat):
    path = shared_data / "orbits" / f"globalstar.{name}"
    if name == "tle":
        lines = path.read_text().splitlines()
        peers = [EarthSatellite(*lines[k + 1 : k + 3], ts=TIMES) for k in range(0, len(lines), 3)]
    else:
        peers = [EarthSatellite.from_omm(TIMES, each) for each in json.loads(path.read_text())]
    start = max((peer.epoch for peer in peers), key=lambda time: time.tt)
    assert largest_difference_deg(read_constellation(path), peers, start, lon, lat) < 0.05


def test_elements_follow_sgp4_on_an_eccentric_orbit():
    """SGP4 adds the Moon, the Sun and short periods, so the two agree only roughly."""
    epoch = "2026-04-27T06:00:00.000000"
    record = {"OBJECT_ID": "", "EPOCH": epoch, "MEAN_MOTION": 2.006, "ECCENTRICITY": 0.7}
    record |= {"INCLINATION": 63.4, "RA_OF_ASC_NODE": 80, "ARG_OF_PERICENTER": 270}
    record |= {"MEAN_ANOMALY": 20, "CLASSIFICATION_TYPE": "U", "NORAD_CAT_ID": 1}
    zeros = "EPHEMERIS_TYPE ELEMENT_SET_NO REV_AT_EPOCH BSTAR MEAN_MOTION_DOT MEAN_MOTION_DDOT"
    peer = EarthSatellite.from_omm(TIMES, record | dict.fromkeys(zeros.split(), 0))
    elements = {"semi_major_axis_km": peer.model.a * 6378.135, "eccentricity": 0.7, "epoch": epoch}
    elements |= {"inclination_deg": 63.4, "raan_deg": 80, "argument_of_perigee_deg": 270}
    orbits = read_constellation({"satellites": [elements | {"mean_anomaly_deg": 20}]})
    assert largest_difference_deg(orbits, [peer], peer.epoch, 30, 60, range(300), 200.0) < 0.3


def test_j2_turns_a_sun_synchronous_orbit_once_a_year():
    node, _, _ = j2_rates(6_378_137 + 800_000, 0, np.radians(98.6))
    assert np.degrees(node) * DAY_S * 365.24 == pytest.approx(360, rel=0.003)
    assert j2_rates(26_560e3, 0.7, np.radians(63.435))[1] == pytest.approx(0, abs=1e-12)
