import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from geosharing.errors import InputError
from geosharing.io.patterns.pattern_files import read_pattern
from geosharing.radio.measured import Mounted
from support.tables import read, said, written

CIRCLE = np.arange(-180, 180, 2)
reusing_the_folder = settings(suppress_health_check=[HealthCheck.function_scoped_fixture])


def across_db(azimuth_deg, squint_deg=0):
    return np.minimum(12 * ((azimuth_deg - squint_deg) / 64) ** 2, 25)


def up_db(elevation_deg, tilt_deg=6):
    return np.where(
        abs(elevation_deg) > 90, 25, np.minimum((elevation_deg + tilt_deg) ** 2 / 8, 20)
    )


def planet(gain="17 dBi", tilt_deg=6, squint_deg=0):
    across = sorted(zip(CIRCLE % 360, across_db(CIRCLE, squint_deg), strict=True))
    down = sorted(zip(-CIRCLE % 360, up_db(CIRCLE, tilt_deg), strict=True))
    lines = ["NAME Test", f"GAIN {gain}", "HORIZONTAL 180", *across, "VERTICAL 180", *down]
    return "".join(f"{x}\n" if isinstance(x, str) else f"{x[0]} {x[1]:.6f}\n" for x in lines)


def nsma(units="DBI/DBR", gain=17, tilt_deg=6, squint_deg=0):
    lines = ["REVNUM:,TIA/EIA-804-B", f"GUNITS:,{units}", f"MDGAIN:,{gain}"]
    for cut, below_db in (("H", across_db(CIRCLE, squint_deg)), ("V", up_db(CIRCLE, tilt_deg))):
        levels = {"DBR": -below_db, "LIN": 10 ** (-below_db / 20)}.get(units[4:], gain - below_db)
        lines += [f"PATCUT:,{cut}", "POLARI:,V/V", "NUPOIN:,180"]
        lines += [f"{angle},{level:.9f}," for angle, level in zip(CIRCLE, levels, strict=True)]
    return "\r\n".join([*lines, "ENDFIL:,EOF"])


def antenna(folder, text, name="a.txt"):
    return Mounted(read_pattern(written(folder, text, name)).pattern, aimed=True)(None)


@reusing_the_folder
@given(
    st.sampled_from(range(0, 14, 2)), st.sampled_from(range(-30, 32, 2)),
    st.sampled_from(["dBi", "dBd", "DBI/DBR", "DBD/DBR", "DBI/DBI", "DBD/DBD", "DBI/LIN"]),
)  # fmt: skip
def test_every_format_gives_back_its_two_cuts(tmp_path, tilt_deg, squint_deg, units):
    shape = {"tilt_deg": tilt_deg, "squint_deg": squint_deg}
    text = nsma(units, 15, **shape) if "/" in units else planet(f"15 {units}", **shape)
    gain_dbi = antenna(tmp_path, text).gain_dbi
    peak_dbi = 17.15 if units.lower().startswith("dbd") else 15
    upwards = np.arange(-90, 91, 2)
    around = peak_dbi - across_db(CIRCLE, squint_deg)
    assert gain_dbi(CIRCLE, -tilt_deg) == pytest.approx(around, abs=1e-5)
    assert gain_dbi(squint_deg, upwards) == pytest.approx(peak_dbi - up_db(upwards, tilt_deg))


def test_without_an_azimuth_a_squinting_beam_faces_the_other_end(tmp_path):
    pattern = read_pattern(written(tmp_path, planet(squint_deg=32), "a.msi")).pattern
    gains = [Mounted(pattern, aimed)(None).gain_dbi(0, -6) for aimed in (True, False)]
    assert gains == pytest.approx([14, 17])


def test_between_the_cuts_the_gain_is_never_below_their_sum(tmp_path):
    gain_dbi = antenna(tmp_path, planet()).gain_dbi
    azimuth, elevation = np.meshgrid(CIRCLE, np.arange(-88, 89, 2))
    summed_dbi = 17 - across_db(azimuth) - up_db(elevation)
    assert (gain_dbi(azimuth, elevation) >= np.maximum(summed_dbi, 17 - 30) - 1e-5).all()
    assert gain_dbi(32, 0) == pytest.approx(17 - 3 - 4.5)
    assert gain_dbi(CIRCLE, 89.9999) == pytest.approx(17 - 20, abs=1e-3)


@settings(reusing_the_folder, max_examples=150)
@given(st.sampled_from([planet(), nsma()]), st.integers(0, 6000), st.text("x,.- \n:9", max_size=3))
def test_damage_gives_a_message_or_spoils_only_its_own_line(tmp_path, text, at, noise):
    intact = antenna(tmp_path, text).gain_dbi(CIRCLE, -6.0)
    at = text.index("180") + at % (len(text) - text.index("180"))
    for damaged in (text[:at] + noise + text[at + 1 :], text[:at]):
        try:
            gains = antenna(tmp_path, damaged, "a.msi").gain_dbi(CIRCLE, -6.0)
        except InputError:
            continue
        assert np.isfinite(gains).all()
        assert np.count_nonzero(gains < intact - 1e-3) <= 2


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (planet()[:-200], "cut short"),
        (planet().partition("VERTICAL")[0], "no VERTICAL"),
        (planet("high"), "gives no gain"),
        (planet("170 dBi"), "its gain is 170"),
        (planet().replace("\n10 ", "\n10 x", 1), "line 9"),
        (nsma().replace("ENDFIL:,EOF", ""), "cut short"),
        (nsma("DBI/DBI").replace("DBI/DBI", "DBI/DBR").replace(":,17", ":,12"), "reach 17 dB"),
        ("angle_deg,gain_dbi\n0,30\n48,-10\n", "spans only 48"),
        ("angle_deg,gain_dbi\n0,30\n90,\n180,0\n", "row 3: gain_dbi is empty"),
        ("a,b\n0,30\n180,0\n", "needs one column angle_deg"),
    ],
    ids=lambda value: value[:12],
)
def test_bad_files_name_their_fault(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        antenna(tmp_path, text)


def test_a_plain_table_turns_about_the_axis(tmp_path):
    text = "Ángulo (°);Ganancia (dBd)\n0;27,85\n10;7,85\n180;-12,15\n"
    gain_dbi = antenna(tmp_path, text).gain_dbi
    assert gain_dbi([0, 5, 0, -10, 180], [0, 0, 5, 0, 0]) == pytest.approx([30, 20, 20, 10, -10])


def test_a_bare_table_is_angle_and_gain(tmp_path):
    gain_dbi = antenna(tmp_path, "0 30\n10 10.0\n180 -10\n").gain_dbi
    assert gain_dbi([0, 5], [0, 0]) == pytest.approx([30, 20])


def test_a_table_by_elevation_is_omnidirectional(tmp_path):
    gain_dbi = antenna(tmp_path, "elevation_deg,gain_dbi\n-90,-10\n0,8\n90,-1\n").gain_dbi
    assert gain_dbi([0, 170, 90], [0, 45, -45]) == pytest.approx([8, 3.5, -1])


def test_a_dish_with_only_azimuth_cuts_keeps_its_highest(tmp_path):
    cuts = {"H/H": (-30, 0, -25), "H/V": (-50, -30, -50)}
    text = "GUNITS:,DBI/DBR\nMDGAIN:,40\n"
    for name, (left, peak, right) in cuts.items():
        text += f"PATCUT:,AZ\nPOLARI:,{name}\n-180,-60\n-5,{left}\n0,{peak}\n5,{right}\n180,-60\n"
    gain_dbi = antenna(tmp_path, text + "ENDFIL:,EOF").gain_dbi
    assert gain_dbi([0, -5, 0], [0, 0, 5]) == pytest.approx([40, 15, 15])


def test_stations_find_their_file_beside_the_table(tmp_path):
    (tmp_path / "antennas").mkdir()
    file = written(tmp_path, planet(), "antennas/a.msi")
    text = (
        "name,lon,lat,preset,pattern,gain_dbi,eirp_dbw,electrical_tilt_deg\n"
        "A,-3,40,mast,antennas/a.msi,,30,6\nB,-3,40,mast,antennas\\a.msi,20,30,2\n"
    )
    presets = {"mast": {"height_m": 20, "gain_dbi": 5, "electrical_tilt_deg": 3}}
    (a, b), notes = read(written(tmp_path, text), presets=presets)
    assert (a.gain_dbi, a.power_dbw, b.power_dbw) == (17, 13, 10)
    assert a.antenna.gain_dbi(0, -6) == pytest.approx(17)  # the file's tilt is not added again
    assert b.antenna.gain_dbi(0, -2) == pytest.approx(20, abs=0.1)
    assert a._measured.pattern is b._measured.pattern
    assert file in notes.files
    assert "scaled" in said(notes)


def test_the_huawei_file(shared_data):
    pattern = read_pattern(shared_data / "antennas" / "AMB4520R8v06_1845_P45_04T_y1.msi").pattern
    gain_dbi = Mounted(pattern, aimed=True)(None).gain_dbi
    # GAIN 16.46 dBd; the vertical cut lists 3.24 dB at 0 and 9.39 dB at 10.
    expected = 18.61 - np.array([0, 3.24, 9.39, 7.45])
    assert gain_dbi([31, 31, 31, 0], [-4, 0, -10, -4]) == pytest.approx(expected)


def test_the_tongyu_antenna_from_its_two_files(shared_data):
    path = shared_data / "antennas" / "TQJ-8010-9011DT0_0791_CO_P45_00T.msi"
    one, other = (read_pattern(each).pattern for each in (path, path.with_suffix(".msi.adf")))
    assert one.gain_dbi == other.gain_dbi == 10
    # The NSMA copy lists every level one degree on, and its vertical cut from the other side.
    angle = np.arange(360.0)
    assert other.horizontal.at(angle + 1) == pytest.approx(one.horizontal.at(angle))
    assert other.vertical.at(angle + 1) == pytest.approx(one.vertical.at(180 - angle))
    gains = [Mounted(each, aimed=True)(None).gain_dbi(angle, 0.0) for each in (one, other)]
    assert np.median(abs(gains[0] - gains[1])) < 0.15
    assert abs(gains[0] - gains[1]).max() < 0.7
