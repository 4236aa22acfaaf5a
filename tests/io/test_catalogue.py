import pytest

from geosharing.errors import InputError
from geosharing.io import catalogue
from geosharing.runtime import journal
from support.journal import warnings_in
from support.tables import written


def test_own_presets_build_on_bundled_ones(tmp_path):
    path = written(tmp_path, '[high]\nbased_on = "m1456-cdma"\naltitude_km = 25\n', "a.toml")
    preset = catalogue.presets(path)["high"]
    assert (preset["altitude_km"], preset["beam_count"]) == (25, 700)
    assert "high" not in catalogue.presets()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("height_m = 3", "outside any entry"),
        ('[a]\nbased_on = "b"', "not defined above"),
        ('[a]\nbased_on = ["b"]', "not defined above"),
        ("[a]\npattern = f699", "not valid TOML"),
    ],
)
def test_bad_preset_files(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        catalogue.presets(written(tmp_path, text, "a.toml"))


def test_an_untidy_mask_table(tmp_path):
    text = "My mask\n\nAngle_deg;PFD_dBW_m2;Bandwidth_kHz\n90;-130,5;4\n0;-140,5;4\n"
    [limit] = catalogue.read_limits([written(tmp_path, text, "mine.csv")])
    assert (limit.name, limit.bandwidth_khz, limit.level_dbw_m2(45)) == ("mine", 4, -135.5)


def test_a_mask_with_units_in_its_header(tmp_path):
    text = "Angle (°),pfd (dBm/m²),Bandwidth (MHz)\n0,−110,1\n90,−100,1\n"
    [limit] = catalogue.read_limits([written(tmp_path, text)])
    assert (limit.bandwidth_khz, limit.pfd_dbw_m2) == (1000, [-140, -130])


def test_a_short_mask_warns(tmp_path):
    path = written(tmp_path, "angle_deg,pfd_dbw_m2,bandwidth_khz\n5,-140,4\n25,-130,4\n")
    with journal.recording() as notes:
        catalogue.read_limits([path])
    assert "does not span" in warnings_in(notes)[0]


def test_limits_survive_being_written_out():
    bundled = list(catalogue.limits().values())
    assert catalogue.read_limits(catalogue.as_option(bundled)) == bundled


def test_bad_limits(tmp_path):
    changing = written(tmp_path, "angle_deg,pfd_dbw_m2,bandwidth_khz\n0,-140,4\n90,-130,1000\n")
    for given, cause in (
        ([changing], "row 3: bandwidth_khz changes"),
        (["m1456-cochanel"], "did you mean m1456-cochannel"),
        (["m1456-cochannel", "M1456-COCHANNEL"], "given twice"),
    ):
        with pytest.raises(InputError, match=cause):
            catalogue.read_limits(given)
