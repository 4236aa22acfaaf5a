"""The report of every example."""

from pathlib import Path

import pytest

import geosharing
from geosharing.options import STUDIES
from geosharing.report import plots
from geosharing.report.html import sources
from geosharing.report.html.page import page
from geosharing.report.language import Words
from support.layers import undeclared
from support.reports import Page, advice, is_translated

EXAMPLES = sorted((Path(__file__).parents[2] / "examples").glob("*.toml"))
NOWHERE = ("separation-curve", "rain-mask")


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.stem)
def test_an_example_has_a_whole_report_in_spanish(example, tmp_path):
    geosharing.run(example, out=tmp_path / "result.gpkg")
    result = geosharing.open_result(tmp_path / "result.gpkg")
    assert not undeclared(result), "declare it in LAYERS, beside the study's options"
    words = Words.of(result, "es")
    html = page(result, words)
    said = [words.without_folders(text) for text in result.summary + result.warnings]
    missing = words.untranslated | {text for text in said if not is_translated(text)}
    assert not missing, advice(missing, "*.toml")

    read = Page(html)
    assert next(iter(read.sections)) == "verdict"
    assert (read.sections["verdict"][0] == "Se rebasa") == result.exceeded
    assert len(read.sections.get("warnings", [""])) == 1 + len(result.warnings)
    assert ("budget" in read.sections) == ("budget" in result.layers)
    assert all(address.startswith(("data:", "#")) for address in read.addresses)
    assert str(example.parents[1]) not in html
    has_map, drawn = result.study not in NOWHERE, plots.plots_for(result)
    assert read.tags.count("img") == has_map + len(drawn)
    assert drawn or result.study in ("pfd-map", "fleet")


def test_every_study_names_its_method():
    assert [study for study in STUDIES if not sources.STUDIES.get(study, {}).get("method")] == []
