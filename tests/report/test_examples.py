"""The report of every example."""

import re
from pathlib import Path

import pytest

import geosharing
from geosharing.messages import catalogue
from geosharing.options import STUDIES
from geosharing.report import plots
from geosharing.report.html import sources
from geosharing.report.html.page import page
from geosharing.report.language import Words
from support.layers import undeclared
from support.reports import Page, our_names_in

EXAMPLES = sorted((Path(__file__).parents[2] / "examples").glob("*.toml"))
NOWHERE = ("separation-curve", "rain-mask")


@pytest.fixture
def untranslated(monkeypatch):
    """The templates that were looked up in vain, those in pictures and inside others included."""
    lacking, look_up = [], catalogue.translation

    def watched(code, template, language):
        if (found := look_up(code, template, language)) is None and code != catalogue.SOURCE:
            lacking.append(template)
        return found

    monkeypatch.setattr(catalogue, "translation", watched)
    return lacking


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.stem)
def test_an_example_has_a_whole_report_in_spanish(example, example_result, untranslated):
    result = geosharing.open_result(example_result(example.stem))
    assert not undeclared(result), "declare it in LAYERS, beside the study's options"
    html = page(result, Words.of(result, "es"))
    assert untranslated == []
    assert re.findall('<span lang="en">([^<]*)', html) == []

    read = Page(html)
    assert our_names_in(read) == []
    assert next(iter(read.sections)) == "verdict"
    assert (read.sections["verdict"][0] == "Se rebasa") == result.exceeded
    for severity in ("warning", "note"):
        count = sum(each.severity == severity for each in result.messages)
        assert len(read.sections.get(f"{severity}s", ["heading"])) == 1 + count
    assert ("budget" in read.sections) == ("budget" in result.layers)
    assert all(address.startswith(("data:", "#")) for address in read.addresses)
    assert str(example.parents[1]) not in html
    has_map, drawn = result.study not in NOWHERE, plots.plots_for(result)
    assert read.tags.count("img") == has_map + ("best_server" in result.rasters) + len(drawn)
    assert drawn or result.study in ("pfd-map", "fleet")


def test_every_study_names_its_method():
    assert [study for study in STUDIES if not sources.STUDIES.get(study, {}).get("method")] == []
