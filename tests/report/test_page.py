"""What the page says, above all at its top."""

import shutil
import subprocess
from dataclasses import replace

import pandas as pd
import pytest
from click.testing import CliRunner

import geosharing
from geosharing import InputError, Result
from geosharing.cli.report import report
from geosharing.io.catalogue import limits
from geosharing.messages import Message, phrase
from geosharing.report.html.folders import folder_remover
from geosharing.report.html.page import page
from geosharing.report.html.verdict import verdict_of
from geosharing.report.language import Words
from support.reports import Page

GRAVE = Message("inputs-changed", "Changed since the first run: {files}.", "warning", files="a.tif")
ROUTINE = Message("routine", "As usual.", "note")


def html_of(result, language="en"):
    return page(result, Words.of(result, language))


def judged(*verdicts, clipped=False, exceeded=False, warnings=(), **layers):
    table = pd.DataFrame({"verdict": verdicts, "clipped": clipped})
    return Result({"verdicts": table} | layers, {}, ["Fine."], exceeded, warnings=list(warnings))


SKIPPED = pd.DataFrame({"row": [3]})
CUT = pd.DataFrame({"back_off_db": [0, 3.0]})
SUM = pd.DataFrame({"verdict": ["exceeded"]})


@pytest.mark.parametrize(
    ("result", "labels", "reasons"),
    [
        (judged("compliant"), ("Compliant", "Cumple"), None),
        (judged("compliant", warnings=[ROUTINE]), ("Compliant", "Cumple"), None),
        (judged(), ("Result", "Resultado"), None),
        (judged("compliant", "exceeded"), ("Exceeded", "Se rebasa"), None),
        (judged("compliant", exceeded=True), ("Exceeded", "Se rebasa"), None),
        (judged("exceeded", "incomplete"), ("Exceeded", "Se rebasa"), ("incomplete", "incompl")),
        (judged("incomplete", exceeded=True), ("Incomplete", "Incompleto"), ("not", "no se ha")),
        (
            judged("compliant", exceeded=True, skipped_rows=SKIPPED),
            ("Incomplete", "Incompleto"),
            ("skipped", "omitieron"),
        ),
        *(
            (doubtful, ("Compliant, with reservations", "Cumple, con reservas"), reasons)
            for doubtful, reasons in (
                (judged("compliant", clipped=True), ("cut the result off", "truncado")),
                (judged("compliant", warnings=[ROUTINE, GRAVE]), ("Changed", "cambiado")),
                (judged("compliant", warnings=["Something new."]), ("new", "new")),
                (judged("compliant", beams=CUT), ("lowered", "reducidas")),
                (judged("compliant", summed_verdicts=SUM), ("sum", "suma")),
            )
        ),
    ],
)
def test_the_verdict_is_never_more_permissive_than_the_result(result, labels, reasons):
    for k, language in enumerate(("en", "es")):
        verdict = verdict_of(result, Words(language))
        assert verdict.label == labels[k]
        said = [each.text for each in verdict.reservations]
        assert reasons[k] in said[0] if reasons else not said


@pytest.mark.parametrize("language", ["en", "es"])
def test_names_stay_as_typed(result, language):
    result.warnings.append("<i>new</i> & unknown")
    html = html_of(result, language)
    read = Page(html)
    assert not {"b", "i", "script"} & set(read.tags)
    assert "<b>A&B</b>" in read.text("verdict")
    assert "FWA → <b>A&B</b>" in read.sections["budget"]
    for section in ("findings", "inputs"):
        assert {"<b>A&B</b>", "_$x^{$", "Noise"} <= set(read.sections[section])
    assert "<i>new</i> & unknown" in read.sections["warnings"]
    assert ('<span lang="en">&lt;i&gt;new' in html) == (language == "es")


def test_the_page_has_the_budget_the_inputs_and_their_sources(result):
    read = Page(html_of(result))
    for item, value in result.layers["budget"][["item", "value"]].to_numpy():
        at = read.sections["budget"].index("Slant distance" if item == "Distance" else item)
        shown = float(read.sections["budget"][at + 1].replace("−", "-"))
        assert shown == pytest.approx(value, abs=0.005)
    assert "ITU-R SF.1486, Annex 1, Table 1" in read.text("method")
    assert "free space" in read.text("method") and "P.452" not in read.text("method")
    assert "Propagation free-space given" in read.text("repeat")
    assert "Time, % 20 default" in read.text("repeat")
    [checksum] = result.checksums.values()
    assert f"my vsats.csv {checksum}" in read.text("inputs")


def test_no_folder_of_the_sender_is_named(result):
    [path] = result.checksums
    inner = phrase("{files}, row 2", files=[path])
    result.warnings = [f"See {path}.", Message("read", "{where}: odd.", "note", where=inner)]
    result.options["terrain"] = [str(result.path.parent)]
    html = html_of(result)
    assert "Terrain (a folder)" in Page(html).text("repeat")
    assert "private folder" not in html
    assert "See my vsats.csv." in html and "my vsats.csv, row 2: odd." in html


@pytest.mark.parametrize(
    ("recorded", "typed"),
    [
        ("/home/ana/case 7/a.csv", "/home/ana/case 7/a.csv"),
        ("/home/ana/case 7/a.csv", "../case 7/a.csv"),
        ("/home/ana/case 7/a.csv", "~/case 7/a.csv"),
        (r"C:\Users\ana\a.csv", r"C:\Users\ana\a.csv"),
        (r"\\server\share\a.csv", "//server/share/a.csv"),
    ],
)
def test_folders_go_however_they_were_typed(recorded, typed):
    remove = folder_remover(Result({}, checksums={recorded: "sha256:0"}))
    assert remove(f"I/N of ana/b, in {typed}: row 2") == "I/N of ana/b, in a.csv: row 2"


def test_a_long_table_shows_its_worst_rows_and_counts_the_rest(result):
    many = result.layers["receivers"].sample(3000, replace=True, random_state=1, ignore_index=True)
    many["name"], many["margin_db"] = [f"R{n}" for n in many.index], 2990.0 - many.index
    many["least_margin_db"] = many.margin_db
    many["verdict"] = ["exceeded" if margin < 0 else "compliant" for margin in many.margin_db]
    result.layers["receivers"] = many
    html = html_of(result)
    names = [text for text in Page(html).sections["findings"] if text in set(many["name"])]
    assert names == [f"R{n}" for n in range(2999, 2974, -1)]
    assert "holds 2,975 more rows" in html
    assert len(html) < 2_000_000


def test_a_warning_for_each_station_does_not_bury_the_others():
    alike = [Message("low", "{station} is low.", "warning", station=n) for n in range(1000)]
    result = judged("compliant", warnings=[*alike, *"ABCD"])
    said = [text for text, _ in verdict_of(result, Words("en")).reservations]
    assert said[3:] == ["The result file holds 997 more like the last.", *"ABCD"]


def test_notes_stand_apart_from_warnings(result):
    result.warnings = [ROUTINE, GRAVE]
    sections = Page(html_of(result)).sections
    assert sections["warnings"][1:] == [str(GRAVE)] and sections["notes"][1:] == [str(ROUTINE)]
    assert str(GRAVE) in sections["verdict"] and str(ROUTINE) not in sections["verdict"]


def test_a_verdict_that_rests_on_an_obstacle_says_so_at_the_top():
    note = Message("arc-hinges-on-terrain", "Only behind a ridge.", "note")
    verdict = verdict_of(judged("compliant", warnings=[note, ROUTINE]), Words("en"))
    assert [text for text, _ in verdict.sentences] == ["Fine.", "Only behind a ridge."]
    assert verdict.label == "Compliant"


def test_a_sums_name_and_a_skipped_rows_problem_are_spanish_in_a_saved_result(tmp_path):
    haps = {"name": ["A", "B", "C"], "lon": 6.45, "lat": [43.95, 44, 44], "preset": "m1456-cdma"}
    geosharing.border_check(
        haps=pd.DataFrame(haps).assign(altitude_km=[22, 22, 220]),
        neighbour="Italy",
        skip_invalid=True,
        out=tmp_path / "r.gpkg",
    )
    read = Page(html_of(geosharing.open_result(tmp_path / "r.gpkg"), "es"))
    assert {"suma de A, B", "Italia"} <= set(read.sections["findings"])
    assert "Altitud (km) vale 220; debe ser un valor entre 10 y 100" in read.text("warnings")
    assert "Incompleto: se omitieron filas (1)" in read.text("verdict")


def test_names_in_the_users_own_borders_stay():
    assert Words("es", has_own_borders=True).country("Germany") == "Germany"


def test_a_limit_is_written_out_with_its_clause():
    own = limits()["m1456-oob-fixed"].model_dump(mode="json")
    own |= {"name": "unchecked-copy", "confirmed": False}
    text = Page(html_of(Result({}, options={"limit": [own]}))).text("method")
    assert "“unchecked-copy” (adapted from ITU-R M.1456, recommends 5)" in text
    assert "−165 at 5°; −130 at 25°" in text and "recommendation no" in text


def test_an_unknown_study_gets_a_sound_report(result):
    layers = {"novel": result.layers["receivers"][["name", "margin_db"]]}
    novel = replace(result, study="novel", layers=layers, headline="novel", summary=[])
    read = Page(html_of(novel))
    assert read.sections["verdict"][0] == "Exceeded"
    assert "<b>A&B</b>" in read.sections["findings"]


def test_the_command_writes_beside_the_result_and_keeps_what_exists(result, tmp_path):
    saved = str(result.save(tmp_path / "r.gpkg"))
    assert CliRunner().invoke(report, [saved, "--language", "es"]).exit_code == 0
    first = (tmp_path / "r.html").read_text("utf-8")
    assert '<html lang="es">' in first
    assert "overwrite" in str(CliRunner().invoke(report, [saved]).exception)
    assert (tmp_path / "r.html").read_text("utf-8") == first
    assert CliRunner().invoke(report, [saved, "--overwrite"]).exit_code == 0
    assert '<html lang="en">' in (tmp_path / "r.html").read_text("utf-8")


def test_bad_arguments_leave_nothing(result, tmp_path):
    with pytest.raises(InputError, match=r"\.html"):
        geosharing.write_report(result, tmp_path / "r.gpkg")
    with pytest.raises(InputError, match="en or es"):
        geosharing.write_report(result, tmp_path / "r.html", language="fr")
    with pytest.raises(InputError, match=r"absent\.gpkg"):
        geosharing.write_report(tmp_path / "absent.gpkg", tmp_path / "r.html")
    assert not list(tmp_path.iterdir())


@pytest.mark.skipif(
    not (shutil.which("chromium") and shutil.which("pdftotext")), reason="needs a browser"
)
def test_a_browser_prints_the_verdict_first(result, tmp_path):
    path, pdf = geosharing.write_report(result, tmp_path / "r.html"), tmp_path / "r.pdf"
    flags = ["--headless", "--no-sandbox", "--disable-background-networking"]
    flags += [f"--user-data-dir={tmp_path / 'profile'}", f"--print-to-pdf={pdf}"]
    subprocess.run(["chromium", *flags, path.as_uri()], check=True, timeout=120)
    text = subprocess.check_output(["pdftotext", "-l", "1", pdf, "-"], text=True)
    assert result.summary[0] in " ".join(text.split())
