import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

from geosharing import InputError
from geosharing.propagation import rain_cells
from geosharing.propagation.rain import rain_fade_db
from geosharing.validation import f1669


def test_table_2_but_for_its_misprint():
    printed = np.array(f1669.TABLE_2)
    printed[1, 4] = 10.4
    assert f1669.computed_table_2() == pytest.approx(printed, abs=0.2)


def test_table_3():
    computed = rain_cells.cell_radius_km(np.array(list(f1669.TABLE_3)))
    assert computed == pytest.approx(list(f1669.TABLE_3.values()), abs=0.01)


def test_a_frequency_without_coefficients_is_refused():
    with pytest.raises(InputError, match="frequency_mhz is 23000"):
        rain_fade_db(1, 42, frequency_mhz=23_000)


@given(st.floats(-2, 3), st.floats(0, 2))
def test_the_exponential_cell_integrates_eq_13(along_km, aside_km):
    def db_km(x):
        return 0.350 * (100 * np.exp(-np.hypot(x - along_km, aside_km) / 0.818)) ** 0.939

    cell = rain_cells.ExponentialCell.of(100, 40_000, "horizontal")
    found = cell.loss_db(np.array(along_km), np.array(aside_km), 1.5)
    assert found == pytest.approx(quad(db_km, 0, 1.5)[0], abs=0.03)


def test_the_mask_is_the_least_over_a_fine_grid_of_the_whole_plane():
    x, y = np.meshgrid(np.arange(-0.2, 0.9, 0.0005), np.arange(-0.2, 0.2, 0.0002))

    def rain_db(angle_deg, length_km):
        turned = (x + 1j * y) * np.exp(-1j * np.radians(angle_deg))
        half = np.sqrt(np.maximum(0.04 - turned.imag**2, 0))
        inside = np.minimum(turned.real + half, length_km) - np.maximum(turned.real - half, 0)
        return 50 * np.maximum(inside, 0)

    wanted, offsets_deg = rain_db(0, 0.7), np.array([1.0, 3, 5])
    held = wanted <= 14
    room_db = 1 + 10 * np.log10(10 ** ((14 - wanted[held]) / 10) - 0.9)
    least_db = [(rain_db(offset, 9)[held] + room_db).min() for offset in offsets_deg]
    found = rain_cells.allowed_by_offset_db(rain_cells.CylindricalCell(), 0.7, 14, offsets_deg)
    assert (found <= least_db).all() and found == pytest.approx(
        least_db, abs=0.5
    )  # a grid errs high
