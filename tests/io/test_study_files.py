import pytest

from geosharing.errors import InputError
from geosharing.io.study_files import read_study_file
from support.tables import written


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_paths_count_from_the_files_folder(tmp_path, encoding):
    mask = written(tmp_path, "", "mask.csv")
    text = (
        'study = "border_check"\nhaps = "a.gpkg|layername=x"\nradius-km = 5\nout = "r.gpkg"\n'
        'limit = ["mask.csv", "m1456-cochannel"]\n'
    )
    study, values, out = read_study_file(written(tmp_path, text, "s.toml", encoding))
    assert (study, out) == ("border-check", tmp_path / "r.gpkg")
    assert values == {
        "haps": f"{tmp_path / 'a.gpkg'}|layername=x",
        "radius_km": 5,
        "limit": [str(mask), "m1456-cochannel"],
    }


def test_a_pattern_file_counts_from_the_folder_too(tmp_path):
    pattern = written(tmp_path, "", "a.msi")
    text = 'study = "pfd-map"\nhaps = "a.csv"\n[set]\nhaps.pattern = "a.msi"\npreset = "a.msi"\n'
    text += '[presets.mine]\npattern = "a.msi"\n'
    _, values, _ = read_study_file(written(tmp_path, text, "s.toml"))
    assert values["set"] == [f"haps.pattern={pattern}", "preset=a.msi"]
    assert values["presets"] == {"mine": {"pattern": str(pattern)}}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('haps = "a.csv"', "names no study"),
        ('study = "pfd-mop"', "s.toml.*pfd-map"),
        ('study = "pfd-map"\nhaps = "a.csv"\nradius = 5', "did you mean radius_km"),
        ('format_version = 2\nstudy = "pfd-map"', "later geosharing"),
    ],
)
def test_bad_study_files(tmp_path, text, cause):
    with pytest.raises(InputError, match=cause):
        read_study_file(written(tmp_path, text, "s.toml"))
