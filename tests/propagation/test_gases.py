"""Expected values come from itur 0.4.0 (P.676-11, line by line) and pycraf 2.1.0."""

import numpy as np
import pytest

from geosharing.propagation.gases import (
    reference_atmosphere,
    slant_path_db,
    specific_attenuation_db_km,
)


@pytest.mark.parametrize(
    ("conditions", "itur_db_km"),
    [
        ((2000, 1013.25, 15, 7.5), 0.00692041985),
        ((3500, 1013.25, 15, 10), 0.00808607512),
        ((22_235, 1013.25, 15, 7.5), 0.192270671),
        ((28_000, 800, -10, 2), 0.0352436376),
        ((47_000, 1013.25, 30, 15), 0.316551727),
        ((60_000, 1013.25, 15, 7.5), 14.7783166),
        ((118_750, 100, -56.5, 0.001), 2.49001509),
    ],
)
def test_specific_attenuation(conditions, itur_db_km):
    assert specific_attenuation_db_km(*conditions) == pytest.approx(itur_db_km, rel=1e-6)


@pytest.mark.parametrize(
    ("frequency_mhz", "itur_db"),
    [
        (2000, [1.8471, 1.1196, 0.3811, 0.0708, 0.0355]),
        (22_235, [36.9545, 19.2057, 5.7464, 1.043, 0.5221]),
        (28_000, [17.8461, 8.898, 2.622, 0.4757, 0.2381]),
        (40_000, [25.9661, 13.8979, 4.3458, 0.7966, 0.3988]),
    ],
)
def test_slant_paths_from_sea_level(frequency_mhz, itur_db):
    found_db = slant_path_db(frequency_mhz, np.array([0, 1, 5, 30, 90]))
    assert found_db == pytest.approx(itur_db, rel=0.02)


@pytest.mark.parametrize(
    ("frequency_mhz", "vapour_g_m3", "itur_db"),
    [
        (47_300, 7.5, [9.9928, 1.8422, 0.9225]),
        (28_000, 2, [1.4189, 0.2613, 0.1308]),
        (28_000, 15, [4.4352, 0.7973, 0.3989]),
        (40_000, 2, [3.1947, 0.5923, 0.2967]),
    ],
)
def test_slant_paths_in_dry_and_humid_air(frequency_mhz, vapour_g_m3, itur_db):
    found_db = slant_path_db(frequency_mhz, np.array([5, 30, 90]), vapour_g_m3=vapour_g_m3)
    assert found_db == pytest.approx(itur_db, rel=0.015)


@pytest.mark.parametrize(
    ("frequency_mhz", "pycraf_db"), [(2000, 0.2533), (22_235, 2.7443), (40_000, 2.3516)]
)
def test_slant_paths_from_a_mountain(frequency_mhz, pycraf_db):
    assert slant_path_db(frequency_mhz, 5, 2000) == pytest.approx(pycraf_db, rel=0.01)


def test_a_path_ends_at_the_platform():
    below, above = slant_path_db(60_000, 90, 0, 20_000), slant_path_db(60_000, 90, 20_000)
    assert above > 1
    assert below + above == pytest.approx(slant_path_db(60_000, 90), rel=0.002)
    assert slant_path_db(60_000, 90, 21_000, 20_000) == 0


def test_rays_below_the_horizontal_count_as_horizontal():
    assert slant_path_db(28_000, -2, 500) == slant_path_db(28_000, 0, 500)


def test_the_atmosphere_is_the_us_standard_one_of_1976():
    pressure_hpa, kelvin, _ = reference_atmosphere(np.array([0, 10e3, 20e3, 50e3]))
    assert pressure_hpa == pytest.approx([1013.25, 265.00, 55.293, 0.79779], rel=1e-4)
    assert kelvin == pytest.approx([288.15, 223.25, 216.65, 270.65], abs=0.01)
