"""One message, worded for each door and language, and carried by a result."""

import json
import math
from dataclasses import replace

import pandas as pd
import pytest

import geosharing
from geosharing import Result
from geosharing.messages import Country, Keyword, Message, phrase
from geosharing.messages.spelling import label
from geosharing.options import STUDIES, declaration

CLIPPED = Message(
    "search-clipped",
    "The search was clipped by {--radius-km}: parts of {neighbours} may be in view beyond it. "
    "margin_beyond_db is the least margin that ground there could have.",
    "warning",
    neighbours=[Country("Germany"), "Italy"],
)
ROUTINE = Message("routine", "Give {--terrain}.", "note")


@pytest.mark.parametrize(
    ("door", "text"),
    [
        ("python", 'radius_km, missing_terrain="sea-level", out, resume'),
        ("command", "--radius-km, --missing-terrain sea-level, --out, --resume"),
        (
            "qgis",
            "“Radius, km”, “Missing terrain: sea-level”, “Result”, --resume (on the command line)",
        ),
    ],
)
def test_each_door_names_an_option_its_own_way(door, text):
    template = "{--radius-km}, {--missing-terrain=sea-level}, {other}, {--resume}"
    assert Message("any", template, other=Keyword("out")).text(door) == text


@pytest.mark.parametrize("study", STUDIES)
def test_an_option_that_has_a_field_in_qgis_is_named_by_its_label(study):
    for name in declaration(study).model_fields:
        assert phrase("{option}", option=Keyword(name)).text("qgis") == f"“{label(name)}”"


def test_figures_and_countries_are_spanish_and_names_stay():
    assert "partes de Alemania, Italy." in CLIPPED.text("command", "es")
    message = phrase("{name}: {area:,.1f}, {level:g}", name="1,5.2 {x}", area=1234.5, level=-10)
    assert message.text(language="es") == "1,5.2 {x}: 1\N{NARROW NO-BREAK SPACE}234,5, −10"


def test_a_long_list_is_counted():
    message = phrase("{names:2}", names=list("abcde"))
    assert (message.text(), message.text(language="es")) == ("a, b and 3 more", "a, b y 3 más")


def test_a_message_survives_json():
    message = Message(
        "any", "{inner} {far} {option}", inner=CLIPPED, far=math.inf, option=Keyword("out")
    )
    restored = Message.from_record(json.loads(json.dumps(message.as_record(), allow_nan=False)))
    assert restored.text("qgis", "es") == message.text("qgis", "es")


@pytest.fixture
def result():
    finding = Message("found", "Raise {--radius-km}.")
    return Result({"table": pd.DataFrame({"a": [1]})}, {}, [finding], warnings=[ROUTINE, CLIPPED])


def test_a_results_lists_are_plain_text_in_python_and_have_flags_in_its_record(result):
    assert result.summary == ["Raise radius_km."] and result.warnings[0] == "Give terrain."
    assert {type(each) for each in result.summary + result.warnings} == {str}
    record = result.record()
    assert (
        record["summary"] == ["Raise --radius-km."] and record["warnings"][0] == "Give --terrain."
    )
    assert [
        (each["code"], each["severity"], each["qgis_text"]) for each in record["messages"][:2]
    ] == [
        ("found", "finding", "Raise “Radius, km”."),
        ("routine", "note", "Give “Terrain”."),
    ]
    assert replace(result, study="other").messages == result.messages


def test_what_a_program_does_to_the_lists_is_saved(result, tmp_path):
    result.summary.insert(0, "Seen by {Ana}.")
    result.warnings.remove("Give terrain.")
    result.warnings += ["Mind the mast."]
    opened = geosharing.open_result(result.save(tmp_path / "r.gpkg"))
    assert (opened.summary, opened.warnings) == (result.summary, result.warnings)
    assert [(each.code, each.severity) for each in opened.messages] == [
        ("verbatim", "finding"),
        ("found", "finding"),
        ("search-clipped", "warning"),
        ("verbatim", "warning"),
    ]
