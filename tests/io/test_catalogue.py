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
    bundled = list(catalogue.rules().values())
    assert catalogue.read_rules(catalogue.as_option(bundled)) == bundled


def test_bad_limits(tmp_path):
    changing = written(tmp_path, "angle_deg,pfd_dbw_m2,bandwidth_khz\n0,-140,4\n90,-130,1000\n")
    for given, cause in (
        ([changing], "row 3: bandwidth_khz changes"),
        (["m1456-cochanel"], "did you mean m1456-cochannel"),
        (["m1456-cochannel", "M1456-COCHANNEL"], "given twice"),
    ):
        with pytest.raises(InputError, match=cause):
            catalogue.read_limits(given)


def pieces(*spans):
    return "pieces = [{}]".format(
        ", ".join(f"{{from_deg = {a}, to_deg = {b}, pfd_dbw_m2 = -120}}" for a, b in spans)
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (pieces((0, 10), (12, 90)), "gap from 10° to 12°"),
        (pieces((0, 60)), "gap from 60° to 90°"),
        (pieces((5, 90)), "gap from 0° to 5°"),
        (pieces((0, 20), (15, 90)), "overlap from 15° to 20°"),
        ("angle_deg = [0, 20, 15, 90]\npfd_dbw_m2 = [-1, -2, -3, -4]", "out of order"),
        (
            "angle_deg = [0, 9, 9, 9, 90]\npfd_dbw_m2 = [-1, -2, -3, -4, -5]",
            "3 points overlap at 9°",
        ),
        ("pfd_dbw_m2 = -120\nbands_mhz = [[700, 800], [790, 900]]", "overlap from 790 to 800"),
        ("pfd_dbw_m2 = -120\nbands_mhz = [[3.4, 3.8]]", "not in MHz"),
        ("pfd_dbw_m2 = 59", "goes in field_strength_dbuv_m"),
        ("field_strength_dbuv_m = -104", r"it takes dB\(µV/m\)"),
        ('field_strength_dbuv_m = "59 dBm"', "must be a number"),
        ("field_strength_dbuv_m = 41\npfd_dbw_m2 = -100", "given in two ways"),
        ("pfd_dbm_m2 = -90", "did you mean pfd_dbw_m2"),
        ("pfd_dbw_m2 = -120\ninside_km = 6000", "inside_km is 6000"),
        ("height_m = 3", "it has no level"),
        (
            'pfd_dbw_m2 = -120\nprotects = ["Germny"]',
            r"'Germny' is not a country \(did you mean germany",
        ),
        ('pfd_dbw_m2 = -120\ncountries = "XX"', "'XX' is not a country"),
        ('pfd_dbw_m2 = -120\nkind = "mask"', "kind is 'mask'"),
    ],
)
def test_a_bad_limit_file_is_refused_with_its_place_and_cause(tmp_path, text, cause):
    path = written(tmp_path, f"[mine]\nbandwidth_khz = 1000\n{text}\n", "a.toml")
    with pytest.raises(InputError, match=rf"a\.toml, \[mine\]: .*{cause}"):
        catalogue.read_rules([path])


def test_a_limit_based_on_a_bundled_one_is_the_users_own(tmp_path):
    text = '[mine]\nbased_on = "res221-fixed"\nfield_strength_dbuv_m = 41\ninside_km = 9\n'
    [limit] = catalogue.read_limits([written(tmp_path, text, "a.toml")])
    assert (limit.status, limit.place, limit.pieces) == ("own", "border", None)
    assert limit.level_dbw_m2(30) == pytest.approx(41 - 145.76)
