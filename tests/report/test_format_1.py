"""Results of format 1 hold English sentences only. Their reports lose nothing by that."""

import json
import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

import geosharing
from support.reports import Page

STORED = Path(__file__).parents[1] / "stored" / "format-1"
ROUTINE = "No terrain was given: the Earth is smooth and at sea level."


def report_of(result, folder, language="es"):
    path = geosharing.write_report(result, folder / f"{language}.html", language=language)
    return path.read_text("utf-8")


def with_record(folder, **changes):
    """The stored border check, as if it had said other things."""
    path = shutil.copy(STORED / "border-check.gpkg", folder)
    with closing(sqlite3.connect(path)) as database, database:
        for key, value in changes.items():
            database.execute("UPDATE study SET value = ? WHERE key = ?", (json.dumps(value), key))
    return geosharing.open_result(path)


@pytest.mark.parametrize("name", ["border-check", "pfd-map"])
def test_the_report_is_all_in_spanish_also_once_saved_anew(name, tmp_path):
    result = geosharing.open_result(STORED / f"{name}.gpkg")
    assert ROUTINE in result.warnings
    html = report_of(result.save(tmp_path / "anew.gpkg"), tmp_path)
    assert '<span lang="en">' not in html
    read = Page(html)
    assert "Densidad de flujo de potencia" in read.sections["budget"]
    assert "la Tierra se considera lisa" in read.text("notes")
    assert 'class="total"' in html


def test_routine_warnings_are_no_reservations(tmp_path):
    read = Page(report_of(STORED / "border-check.gpkg", tmp_path))
    assert read.sections["verdict"][:2] == [
        "Cumple",
        "Cumple en 1 de 1 comprobaciones; el margen mínimo es de 20,2 dB, en el territorio de "
        "South, para Opole según «HAPS, dfp cocanal más allá de la frontera» (UIT-R M.1456, "
        "recomienda 3).",
    ]


def test_other_warnings_stand_beside_the_verdict_and_unknown_ones_stay_english(tmp_path):
    warnings = [ROUTINE, "Distances are clipped at 1,200.5 km.", "Something new."]
    result = with_record(tmp_path, warnings=warnings)
    assert result.warnings == warnings and result.messages[2].code.endswith("-clipped")
    html = report_of(result, tmp_path)
    label, _, *reservations = Page(html).sections["verdict"][:4]
    assert label == "Cumple, con reservas"
    assert reservations == [
        "La búsqueda termina a 1\N{NARROW NO-BREAK SPACE}200,5 km sobre el terreno, por lo que las "
        "distancias reales podrían ser mayores.",
        "Something new.",
    ]
    assert '<span lang="en">Something new.' in html


@pytest.mark.parametrize(
    ("english", "spanish"),
    [
        (
            "To protect V at I/N = -10 dB, coordinate out to 9.3 km from H. Incomplete: 2 "
            "row(s) were skipped and not checked.",
            "Para proteger a V con I/N = −10 dB, es necesario coordinar hasta 9,3 km de H. "
            "Incompleto: se omitieron filas (2), que no se han comprobado.",
        ),
        (
            "Changed since the first run: a, {b} and 3 more.",
            "Han cambiado desde la primera ejecución: a, {b} y 3 más.",
        ),
        (
            "X belongs to Germany but stands in Switzerland, which was checked as a neighbour.",
            "X pertenece a Alemania, pero está en Suiza, que se ha comprobado como vecino.",
        ),
        ("Summed: Something new.", "Summed: Something new."),
    ],
)
def test_a_sentence_is_translated_whole_or_not_at_all(english, spanish, tmp_path):
    result = with_record(tmp_path, summary=[english], options={})
    assert result.messages[0].text(language="es") == spanish
