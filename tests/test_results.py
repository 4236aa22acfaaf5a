import json
import os
import re
import resource
import shutil
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path

import pytest

import geosharing
from support.results import assert_same
from support.scenes import COMMAND, EXAMPLES, at, boxes, command, table, warned, write_ground

SYSTEM_PYTHON = "/usr/bin/python3"
SMALL_MAP = {"radius_km": 30, "resolution_m": 1000}


@pytest.mark.parametrize("example", sorted(EXAMPLES.glob("*.toml")), ids=lambda path: path.stem)
def test_each_example_repeats_from_its_result_and_is_read_back_whole(
    example, example_result, tmp_path
):
    first = geosharing.open_result(example_result(example.stem))
    result = geosharing.run(first.path, out=tmp_path / "résultat 1.gpkg")
    assert_same(first, result)
    assert first.summary == result.summary and result.summary[0]
    for each in (first, result):
        assert not re.search(rb"examples[/\\]|demo[/\\]", each.path.read_bytes())
    opened = geosharing.open_result(result.path)
    assert opened.record() == json.loads(json.dumps(result.record()))
    assert_same(result, opened)
    assert [each.name for each in tmp_path.iterdir()] == [result.path.name]


@pytest.mark.parametrize("example", ["pfd-map", "border-check", "exclusion-zone"])
def test_results_pass_the_geopackage_validator(example, example_result):
    validator = [SYSTEM_PYTHON, "-m", "osgeo_utils.samples.validate_gpkg"]
    if (
        not shutil.which(SYSTEM_PYTHON)
        or subprocess.run(
            [SYSTEM_PYTHON, "-c", "import osgeo_utils"], capture_output=True
        ).returncode
    ):
        pytest.skip("GDAL's Python utilities (python3-gdal) are not installed")
    checked = subprocess.run(
        [*validator, "-k", example_result(example)], capture_output=True, text=True
    )
    assert (checked.returncode, checked.stdout + checked.stderr) == (0, "")


def test_the_study_table_records_options_defaults_checksums_and_credits(tmp_path):
    result = geosharing.run(
        EXAMPLES / "interference.toml", out=tmp_path / "r.gpkg", time_percent=10
    )
    with closing(sqlite3.connect(result.path)) as database:
        record = {
            key: json.loads(value)
            for key, value in database.execute("SELECT key, value FROM study")
        }
    assert (record["format_version"], record["product_version"]) == (2, geosharing.__version__)
    assert record["options"]["time_percent"] == 10 and record["options"]["profile_step_m"] > 0
    assert "profile_step_m" in record["defaults"] and "time_percent" not in record["defaults"]
    assert {Path(name).name for name in record["checksums"]} == {
        "vsats.csv",
        "fwa-network.csv",
        "N44E005.hgt.zip",
    }
    assert any("NASA" in credit for credit in record["credits"]) and record["warnings"]


def test_a_result_repeats_without_its_input_files_and_keeps_names_as_typed(tmp_path):
    name, file = "<b>A&B</b>'; DROP TABLE study; --", tmp_path / "haps.csv"
    table(at(17, 50.8, "m1456-cdma", name=name)).to_csv(file, index=False)
    borders = boxes(Home=(14, 50.3, 20, 53), Další=(15, 48, 19, 50.3))
    first = geosharing.border_check(haps=file, borders=borders, out=tmp_path / "r.gpkg")
    file.unlink()
    again = geosharing.run(first.path, out=first.path, overwrite=True)
    assert_same(first, again)
    assert geosharing.open_result(first.path).layers["verdicts"].loc[
        0, ["station", "administration"]
    ].tolist() == [name, "Další"]


def test_a_changed_terrain_is_noticed_on_repeating(tmp_path):
    def ground(height_m):
        return write_ground(tmp_path / "g.tif", (19.9, 49.9, 20.1, 50.1), lambda x, y: height_m)

    first = geosharing.pfd_map(
        haps=table(at(20, 50, "m1456-cdma")),
        terrain=ground(100),
        radius_km=2,
        resolution_m=500,
        out=tmp_path / "r.gpkg",
    )
    ground(200)
    assert warned(geosharing.run(first.path), "Changed since the first run")


@pytest.fixture
def earlier(tmp_path):
    path = geosharing.run(EXAMPLES / "pfd-map.toml", out=tmp_path / "r.gpkg", **SMALL_MAP).path
    content = path.read_bytes()
    yield path
    assert path.read_bytes() == content and list(tmp_path.iterdir()) == [path]


def test_an_existing_file_is_not_replaced_unasked(earlier):
    with pytest.raises(geosharing.InputError) as caught:
        geosharing.run(EXAMPLES / "pfd-map.toml", out=earlier)
    assert caught.value.message.code == "output-exists"


@pytest.mark.parametrize("room", [2_000, 60_000, 900_000])
def test_a_full_disk_leaves_the_earlier_result(earlier, room):
    def fill_the_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))

    done = command(
        "run", EXAMPLES / "pfd-map.toml", "--out", earlier, "--overwrite", preexec_fn=fill_the_disk
    )
    assert (
        done.returncode == 2
        and "Nothing was changed" in done.stderr
        and "Traceback" not in done.stderr
    )


def test_an_unwritable_folder_leaves_the_earlier_result(earlier):
    """In a process that has given up root's right to write anywhere."""
    plain_user = (
        ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-all"] if os.geteuid() == 0 else []
    )
    if plain_user and (
        not shutil.which("setpriv") or subprocess.run([*plain_user, "true"]).returncode
    ):
        pytest.skip("root can write anywhere, and setpriv cannot drop that right here")
    earlier.parent.chmod(0o555)
    words = [
        *plain_user,
        *COMMAND,
        "run",
        EXAMPLES / "pfd-map.toml",
        "--out",
        earlier,
        "--overwrite",
    ]
    done = subprocess.run(words, capture_output=True, text=True)
    earlier.parent.chmod(0o755)
    assert done.returncode == 2 and "cannot be written (Permission denied)" in done.stderr


def test_a_file_that_another_program_holds_is_kept_and_so_is_the_new_one(tmp_path, monkeypatch):
    result, target, replace = (
        geosharing.run(EXAMPLES / "pfd-map.toml", **SMALL_MAP),
        tmp_path / "r.gpkg",
        Path.replace,
    )
    target.write_text("open in QGIS")

    def as_on_windows(self, to):
        if to == target:
            raise PermissionError
        return replace(self, to)

    monkeypatch.setattr(Path, "replace", as_on_windows)
    with pytest.raises(geosharing.InputError, match="The new result is safe in"):
        result.save(target, overwrite=True)
    assert_same(result, geosharing.open_result(next(tmp_path.glob("r-new-*.gpkg"))))
    assert target.read_text() == "open in QGIS"


def test_other_files_and_later_formats_are_refused(tmp_path):
    boxes(A=(0, 0, 1, 1)).to_file(tmp_path / "plain.gpkg")
    with pytest.raises(geosharing.InputError, match="not a result of geosharing"):
        geosharing.open_result(tmp_path / "plain.gpkg")
    later = geosharing.run(EXAMPLES / "space-science.toml", out=tmp_path / "later.gpkg").path
    with closing(sqlite3.connect(later)) as database, database:
        database.execute("UPDATE study SET value = '99' WHERE key = 'format_version'")
    with pytest.raises(geosharing.InputError, match="later geosharing"):
        geosharing.run(later)
