"""A report, as the administration that receives it reads it."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.text import Text

import geosharing
from geosharing import Result
from geosharing.io import catalogue
from geosharing.messages import Message, phrase
from geosharing.report.html.page import page
from geosharing.report.language import Words
from geosharing.report.plots import plots_for
from support.reports import Page, our_names_in

STORED = sorted((Path(__file__).parents[1] / "stored").glob("*/border-check.gpkg"))
BASE_STATIONS = "“HIBS, IMT base stations” (Resolution 221 (Rev.WRC-23), resolves 1.1)"


@pytest.fixture(scope="module")
def poland():
    haps = pd.DataFrame({"name": ["HAPS 1"], "lon": 19.0, "lat": 50.3, "preset": "m1456-cdma"})
    return geosharing.border_check(haps=haps, neighbour="Czechia")


@pytest.fixture
def read(monkeypatch):
    """A report without its pictures, which are slow."""
    monkeypatch.setattr("geosharing.report.html.page.plots_for", lambda result: [])
    monkeypatch.setattr("geosharing.report.html.page.map_of", lambda *given: None)
    return lambda result, language="en": Page(page(result, Words.of(result, language)))


def test_it_is_plain_whose_station_it_is_and_whose_territory(poland, read):
    assert "territory of Czechia, where HAPS 1 (Poland) exceeds res221-base" in poland.summary[0]
    english, spanish = read(poland), read(poland, "es")
    assert f"where HAPS 1 (Poland) exceeds {BASE_STATIONS} by" in english.text("verdict")
    title = f"From HAPS 1 (Poland) to the territory of Czechia, under {BASE_STATIONS}"
    assert english.sections["budget"][1] == title
    assert "De HAPS 1 (Polonia) al territorio de Chequia" in spanish.text("budget")
    assert our_names_in(english) == our_names_in(spanish) == []
    assert "res221-base-stations" in english.text("repeat")


def test_the_plots_cite_the_limits(poland):
    words = Words.of(poland, "en")
    for plot in plots_for(poland):
        texts = " ".join(each.get_text() for each in plot.figure(poland, words).findobj(Text))
        assert BASE_STATIONS in " ".join(texts.split()) and "res221" not in texts


def test_ground_and_slant_distances_are_told_apart(poland, read):
    sections, ground_km = read(poland).sections, poland.layers["verdicts"].distance_km[0]
    assert {"Ground distance", f"{ground_km:.2f}"} <= set(sections["findings"])
    slant_km = float(sections["budget"][sections["budget"].index("Slant distance") + 1])
    assert slant_km == pytest.approx(np.hypot(ground_km, 22), rel=0.005)
    assert "Distance" not in sections["findings"] + sections["budget"]


@pytest.mark.parametrize("path", STORED, ids=lambda path: path.parent.name)
def test_a_stored_result_is_worded_anew(path, read):
    result = geosharing.open_result(path)
    english = read(result)
    assert re.search(r"on the territory of \w+, for Opole under “", english.text("verdict"))
    assert english.sections["budget"][1].startswith("From Opole to the territory of")
    assert our_names_in(english) == our_names_in(read(result, "es")) == []


def test_no_excess_is_left_out_and_what_holds_is_summed_up(read):
    lands = [f"Land {n}" for n in range(60)]
    checks = pd.DataFrame({"station": "A", "administration": lands, "limit": "res221-fixed"})
    checks["margin_db"] = np.arange(60) - 40.0
    checks["verdict"] = np.where(checks.margin_db < 0, "exceeded", "compliant")
    checks.loc[59, "verdict"] = "incomplete"
    shown = read(Result({"verdicts": checks}, study="border-check", summary=["Over."]))
    assert [each for each in shown.sections["findings"] if each in lands] == [
        *lands[:40],
        "Land 59",
    ]
    assert "Other checks that hold: 19" in shown.text("findings")
    assert "Land 58 (+18.0\N{NO-BREAK SPACE}dB)" in shown.text("findings")
    assert "Land 39 (1.0\N{NO-BREAK SPACE}dB)" in shown.text("verdict")
    assert "Not shown to comply on the territory of Land 59." in shown.text("verdict")


def test_in_a_register_each_neighbour_sees_its_worst_and_the_rest_is_counted(read):
    checks = pd.DataFrame({"station": [f"S{n}" for n in range(151)], "limit": "rr-5.430a"})
    checks["administration"] = ["Big"] * 150 + ["Small"]
    checks = checks.assign(margin_db=np.arange(151) - 200.0, verdict="exceeded")
    shown = read(Result({"verdicts": checks}, study="border-check"))
    assert {"S99", "S150"} <= set(shown.sections["findings"])
    assert "in the result file: 50 (exceeded)" in shown.text("findings")


def test_stations_that_share_a_rules_outcome_share_its_row(read):
    rules = pd.DataFrame({"station": ["A", "B"], "rule": "rr-5.430a-agreement"})
    rules = rules.assign(outcome="needs agreement", neighbours=["Czechia", "Czechia, Austria"])
    cells = {text: phrase("{names:99}", names=text.split(", ")) for text in rules.neighbours}
    result = Result({"rules": rules}, study="border-check", cell_messages=cells)
    *_, stations, _, reason = read(result, "es").sections["findings"]
    assert (stations, reason) == ("A, B", "Chequia, Austria.")


@pytest.mark.parametrize(
    ("own", "cited"),
    [
        ({}, "“res221-terminals” (adapted from Resolution 221 (Rev.WRC-23), resolves 1.1)"),
        ({"title": "Cap", "source": "Treaty, Art. 2"}, "“Cap” (Treaty, Art. 2)"),
    ],
)
def test_a_users_limit_does_not_pass_for_the_one_that_it_copies(own, cited):
    [copy] = catalogue.as_option([catalogue.rules()["res221-terminals"]])
    result = Result({}, options={"limit": [copy | {"status": "own"} | own]})
    assert Words.of(result, "en").rule("res221-terminals") == cited


def test_a_set_of_rules_is_cited_by_its_text_and_a_station_keeps_its_name():
    result = Result({"input_haps": pd.DataFrame({"name": ["res221"]})})
    said = Message("new", "{station}: {successors}", station="res221", successors=["res221"])
    assert Words.of(result, "es")(said) == "res221: Resolution 221 (Rev.WRC-23)"
    assert Words.of(result, "es").rule("res221") == "Resolución 221 (Rev.CMR-23)"
