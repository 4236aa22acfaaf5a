import numpy as np
import pytest

from geosharing.radio import spot_beams
from geosharing.radio.antennas import ACTIVE, PATTERN_NAMES, off_axis_deg, reference_antenna
from support import plain

ANGLES = np.concatenate([np.linspace(0, 180, 3601), [1e-9, 20, 26.3, 47.999, 48.001]])


def gain(name, peak, azimuth, elevation=0.0, axis=0.0, frequency_mhz=3500, **sizes):
    return reference_antenna(name, peak, frequency_mhz, **sizes).gain_dbi(azimuth, elevation, axis)


@pytest.mark.parametrize("name", [name for name in PATTERN_NAMES if name != ACTIVE])
@pytest.mark.parametrize("frequency_mhz", [700, 3500, 28_000, 80_000])
@pytest.mark.parametrize("peak", [10, 18, 35.7, 55])
def test_every_pattern_is_finite_and_peaks_on_its_axis(name, frequency_mhz, peak):
    azimuth, elevation = np.meshgrid(ANGLES[::7], np.linspace(-90, 90, 37))
    values = gain(name, peak, azimuth, elevation, 0, frequency_mhz, azimuth_beamwidth_deg=90)
    assert np.isfinite(values).all()
    assert values.max() == pytest.approx(peak, abs=1e-4)


@pytest.mark.parametrize(("name", "own"), [("f699", plain.f699_dbi), ("f1245", plain.f1245_dbi)])
@pytest.mark.parametrize("peak", [18, 31, 46])
def test_small_dishes_follow_their_recommendations(name, own, peak):
    angles = ANGLES[ANGLES.round(6) != 48]
    assert gain(name, peak, angles) == pytest.approx(own(angles, peak), abs=1e-4)


def test_the_terminal_of_sf1486_has_its_printed_side_lobes():
    printed = [18 - 2.5e-3 * (3.27 * 10) ** 2, 9.7, 46.9 - 25 * np.log10(40)]
    assert gain("f699", 18, np.array([10, 25, 40])) == pytest.approx(printed, abs=0.06)


def test_large_dishes_and_earth_stations_have_their_printed_side_lobes():
    angles = np.array([10, 25, 40, 100])
    assert gain("f699", 55, angles) == pytest.approx([7, -2.95, -8.05, -10], abs=0.01)
    assert gain("f1245", 55, angles) == pytest.approx([4, -5.95, -11.05, -13], abs=0.01)
    assert gain("s465", 38.2, angles, diameter_m=2.4) == pytest.approx(
        [7, -2.95, -8.05, -10], abs=0.01
    )
    assert gain("s580", 50, angles) == pytest.approx([4, -3.5, -8.05, -10], abs=0.01)


@pytest.mark.parametrize(("frequency_mhz", "k"), [(2000, 0.7), (28_000, 0)])
def test_the_omni_pattern_follows_f1336(frequency_mhz, k):
    elevation = np.linspace(-90, 90, 361)
    expected = plain.f1336_omni_dbi(elevation, 13, k)
    assert gain("f1336-omni", 13, 77, elevation, 0, frequency_mhz) == pytest.approx(expected)


def test_the_sector_below_6_ghz_follows_f1336_as_printed():
    phi3, theta3, kp, kh, kv = 65, 31_000 * 10**-1.7 / 65, 0.7, 0.8, 0.7
    back = -12 + 10 * np.log10(1 + 8 * kp) - 15 * np.log10(180 / theta3)
    c = (
        10
        * np.log10((180 / theta3) ** 1.5 * (4**-1.5 + kv) / (1 + 8 * kp))
        / np.log10(22.5 / theta3)
    )
    at_4 = 12 - c * np.log10(4) - 10 * np.log10(4**-1.5 + kv)

    def across(x):
        return max(-12 * x**2 if x <= 0.5 else -12 * x ** (2 - kh) - 3 * (1 - 0.5**-kh), back)

    for phi, theta, upright in [
        (20, 3, -12 * (3 / theta3) ** 2),
        (50, 20, -12 + 10 * np.log10((20 / theta3) ** -1.5 + kv)),
        (10, -60, -at_4 - c * np.log10(60 / theta3)),
    ]:
        ratio = (across(phi / phi3) - across(180 / phi3)) / -across(180 / phi3)
        expected = 17 + across(phi / phi3) + ratio * upright
        assert gain("f1336-sector", 17, phi, theta, azimuth_beamwidth_deg=phi3) == pytest.approx(
            expected
        )


def test_the_sector_above_6_ghz_has_its_principal_cuts():
    sizes = {"frequency_mhz": 28_000, "azimuth_beamwidth_deg": 90, "elevation_beamwidth_deg": 4}
    assert gain("f1336-sector", 15, 45, 0, **sizes) == pytest.approx(12)
    assert gain("f1336-sector", 15, 0, 2, **sizes) == pytest.approx(12)
    assert gain("f1336-sector", 15, 0, 40, **sizes) == pytest.approx(15 - 12 - 15)


def test_the_cosecant_pattern_lights_level_ground_evenly():
    down = np.array([5.0, 10, 30, 60])
    sizes = {"frequency_mhz": 28_000, "azimuth_beamwidth_deg": 90, "elevation_beamwidth_deg": 3.4}
    on_the_ground_db = gain("cosecant", 15, 0, -down, **sizes) + 20 * np.log10(
        np.sin(np.radians(down))
    )
    assert np.ptp(on_the_ground_db) < 1e-9


def test_a_down_tilt_lowers_the_front_and_raises_the_back():
    assert off_axis_deg(0, -10, -10) == pytest.approx(0, abs=1e-4)
    assert off_axis_deg(180, 10, -10) == pytest.approx(180, abs=1e-4)
    assert gain("f1336-sector", 17, 0, -10, -10, azimuth_beamwidth_deg=65) == pytest.approx(17)


def test_off_axis_angles_are_three_dimensional():
    azimuth, elevation, axis = np.random.default_rng(1).uniform(-89, 89, (3, 200)) * [[2], [1], [1]]
    expected = plain.between_deg(azimuth, elevation, 0, axis)
    assert off_axis_deg(azimuth, elevation, axis) == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("peak", [12, 23, 34, 45.7, 55])
@pytest.mark.parametrize("near_db", [-25, -32])
def test_the_spot_beam_follows_m1456_and_keeps_its_floor_past_90_degrees(peak, near_db):
    angles = np.concatenate([ANGLES, np.linspace(0, 3, 900)])
    expected = plain.m1456_dbi(angles, peak, near_db)
    assert spot_beams.gain_dbi(angles, peak, near_db) == pytest.approx(expected, abs=0.003)


def test_the_half_beamwidth_is_that_of_eq_9():
    assert spot_beams.half_beamwidth_deg(45.7) == pytest.approx(0.4476, abs=1e-4)
