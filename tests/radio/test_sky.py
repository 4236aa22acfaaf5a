from functools import partial

import numpy as np
import pytest

from geosharing.radio.antennas import Antenna, reference_antenna
from geosharing.radio.sky import Sky, SkyAntenna


def lopsided(azimuth_deg, elevation_deg):
    return np.maximum(44 - 12 * (azimuth_deg - 0.2) ** 2 - 6 * (elevation_deg + 0.1) ** 2, -5)


made = partial(reference_antenna, frequency_mhz=38_000)
ANTENNAS = {
    "dish": made("f699", 50),
    "small dish": made("f699", 15),
    "tilted dish": made("f1245", 35, electrical_tilt_deg=2),
    "sector": made("f1336-sector", 17, azimuth_beamwidth_deg=90),
    "omni": made("f1336-omni", 10),
    "lopsided": Antenna(lopsided, 44),
}


@pytest.mark.parametrize("name", ANTENNAS)
@pytest.mark.parametrize("axis_deg", [-4, 0, 35, 88])
def test_tables_give_the_antennas_own_gain(name, axis_deg):
    rng, antenna = np.random.default_rng(0), ANTENNAS[name]
    spread_deg = np.repeat([0.5, 5, 60], 100)
    azimuth_deg = rng.normal(0, spread_deg)
    elevation_deg = np.clip(rng.normal(axis_deg, spread_deg), -5, 89)
    phi, theta = np.radians([azimuth_deg, elevation_deg])
    direction = np.array([np.cos(theta) * np.sin(phi), np.cos(theta) * np.cos(phi), np.sin(theta)])
    turns_deg = np.append(np.arange(0, 360, 7.0), 359.8)
    sky = Sky(300, np.arange(300), direction, np.ones(300))
    found_dbi = 10 * np.log10(SkyAntenna(antenna).gathered(sky, turns_deg, axis_deg))
    exact_dbi = antenna.gain_dbi(azimuth_deg[:, None] - turns_deg, elevation_deg[:, None], axis_deg)
    error_db = abs(found_dbi - exact_dbi)
    # A table rounds off the steps that some patterns have between their segments.
    assert np.quantile(error_db, 0.95) < 0.16
    assert error_db[exact_dbi > antenna.peak_dbi - 5].max() < 0.05
