"""What reading a table says, at each door and in Spanish."""

import json

import pytest

from geosharing.errors import InputError
from geosharing.io.inspection import inspected
from geosharing.io.patterns.pattern_files import PatternFile, read_pattern
from geosharing.options.reading import ReadingOptions

HEADER = "name,lon,lat,height_m"


def written(folder, *lines, name="a.csv"):
    (folder / name).write_text("\n".join(lines), "utf-8")
    return folder / name


def inspection(path):
    found, messages = inspected(str(path), "ground", ReadingOptions())
    return json.loads(json.dumps(found)) | {"warnings": [each.text("command") for each in messages]}


def test_an_option_with_a_value_is_spelt_for_each_door(tmp_path):
    path = written(tmp_path, f"{HEADER},Tx power", "A,19,50,10,20")
    with pytest.raises(InputError) as caught:
        inspection(path)
    message = caught.value.message
    assert (message.code, message.values["origin"]) == ("column-lacks-unit", str(path))
    assert 'or column="power_dbw=Tx power" or' in message.text("python")
    assert 'or --column "power_dbw=Tx power" or' in message.text("command")
    assert "no indica unidad. Diga cuál es, con --column" in message.text("command", "es")


def test_inspection_is_text_with_flags_and_groups_the_rows_with_one_problem(tmp_path):
    rows = "A,19,50,10,40,", "B,19,50,10,40,", "C,19,50,tall,,", "D,19,50,10,,3"
    path = written(tmp_path, f"{HEADER},eirp_dbw,gain_dbj", *rows)
    found = inspection(path)
    assert found["form"] == "text in utf-8, separated by commas, header in row 1"
    needs_gain = "its e.i.r.p. needs gain_dbi; fill that column, or add --set gain_dbi=VALUE"
    assert found["bad_rows"][0] == {"row": 2, "name": "A", "problem": needs_gain}
    assert found["problems"] == [
        f"{path}, row 2 (A), row 3 (B): {needs_gain}.",
        f"{path}, row 4 (C): height_m is 'tall'; it must be a number.",
    ]
    assert found["warnings"][0].endswith("add --column gain_dbi=gain_dbj.")


def test_a_bad_antenna_file_ends_its_rows_problem_with_one_full_stop(tmp_path):
    written(tmp_path, "NAME none", name="cut.msi")
    found = inspection(written(tmp_path, f"{HEADER},pattern", "A,19,50,10,cut.msi"))
    assert found["problems"][0].endswith("PATCUT line. Get the file again.")


def test_a_patterns_warnings_are_stored_and_those_of_format_1_are_still_read(tmp_path):
    file = read_pattern(written(tmp_path, "0 17", "90 -3", "180 -10"))
    assert [each.code for each in file.warnings] == ["pattern-lacks-header", "pattern-read-as-dbi"]
    assert PatternFile.from_json(file.path, file.as_json()).warnings == file.warnings

    released = json.loads(file.as_json()) | {"warnings": ["a {b}.csv: gain was read as dBi."]}
    [warning] = PatternFile.from_json(file.path, json.dumps(released)).warnings
    assert (str(warning), warning.severity) == ("a {b}.csv: gain was read as dBi.", "warning")
