import numpy as np
import pytest

from geosharing.io.patterns.pattern_files import read_pattern
from geosharing.radio.measured import Mounted


def antenna(folder, azimuth, elevation):
    """Of 30 dBi, from each cut's levels by angle; the azimuth cut is the same to either side."""
    azimuth = {-angle: level for angle, level in azimuth.items()} | azimuth
    lines = ["GUNITS:,DBI/DBR", "MDGAIN:,30"]
    for name, cut in (("AZ", azimuth), ("EL", elevation)):
        lines += [f"PATCUT:,{name}", *(f"{angle},{cut[angle]}" for angle in sorted(cut))]
    (folder / "a.adf").write_text("\n".join([*lines, "ENDFIL:,EOF"]))
    return Mounted(read_pattern(folder / "a.adf").pattern, aimed=True)(None).gain_dbi


DISH = {0: 0, 1: -3, 3: -30, 10: -40, 90: -60, 180: -60}
PANEL = {0: 0, 33: -3, 90: -20, 180: -25}


def test_a_beam_that_is_taller_than_wide_keeps_its_elevation_cut(tmp_path):
    gain_dbi = antenna(tmp_path, DISH, {-5: -20, -3: -9, 0: 0, 3: -9, 5: -20})
    assert gain_dbi(0, np.array([-3, 3, 5])) == pytest.approx([21, 21, 10], abs=0.01)
    assert 9 < gain_dbi(0, 5.1) < 10  # no cliff where the cut ends
    assert gain_dbi(180, 0) == pytest.approx(-30)


@pytest.mark.parametrize("elevation", [{0: 0, 1: -3, 3: -30}, {-90: -60, 90: -60}])
def test_a_round_dish_follows_its_azimuth_cut_beyond_the_ends(tmp_path, elevation):
    elevation |= {s * a: v for a, v in DISH.items() for s in (-1, 1) if 90 in elevation and a < 90}
    gain_dbi = antenna(tmp_path, DISH, elevation)
    assert gain_dbi(np.array([0, 180]), np.array([10, 0])) == pytest.approx([-10, -30], abs=0.01)


def test_a_panel_holds_its_last_side_lobe_and_not_a_null(tmp_path):
    cut = {-20: -40, -17: -15, -12: -30, -4: 0, 4: -30, 17: -18, 20: -45}
    gain_dbi = antenna(tmp_path, PANEL, cut)
    assert gain_dbi(0, np.array([-4, 4, -50, 50])) == pytest.approx([30, 0, 15, 12], abs=0.01)
    assert gain_dbi(180, -4) == pytest.approx(5, abs=0.1)
