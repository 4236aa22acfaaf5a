"""The Spanish catalogue against the engine's source and the report's own."""

import ast
import re
from pathlib import Path
from string import Formatter

import pytest

import geosharing
from geosharing.io import catalogue as bundled
from geosharing.report import catalogue, plots
from geosharing.report.html import sources, verdict
from geosharing.report.language import Text, Words
from geosharing.report.maps import result_map
from support.reports import advice, is_translated

PACKAGE = Path(geosharing.__file__).parent
ENTRIES = catalogue.entries("es")


def nodes(*patterns):
    for path in (path for pattern in patterns for path in sorted(PACKAGE.glob(pattern))):
        yield from ((path, node) for node in ast.walk(ast.parse(path.read_text("utf-8"))))


def pieces(node):
    """The fixed parts of a string, with None for each value in it."""
    if isinstance(node, ast.JoinedStr):
        return [part.value if isinstance(part, ast.Constant) else None for part in node.values]
    return [node.value] if isinstance(node, ast.Constant) and isinstance(node.value, str) else []


def has_entry(parts):
    if is_translated("".join("1" if part is None else part for part in parts)):
        return True
    # Its values are words that have entries of their own, so look for its shape.
    shape = "".join(r"(?:(?!\. ).)*" if part is None else re.escape(part) for part in parts)
    return None in parts and any(re.fullmatch(shape, english) for english in ENTRIES)


def lacking(found):
    return [
        "".join("{x}" if part is None else part for part in parts) + f"   ({path.name})"
        for path, parts in found
        if parts and not has_entry(parts)
    ]


def test_every_warning_and_credit_of_the_engine_has_an_entry():
    found = [
        (path, pieces(node.args[0]))
        for path, node in nodes("**/*.py")
        if isinstance(node, ast.Call)
        and ast.unparse(node.func).endswith(("journal.warn", "journal.credit", "warnings.append"))
    ]
    assert len(found) > 80
    assert not lacking(found), advice(lacking(found), "warnings.toml")


def test_every_budget_line_has_an_entry():
    found = [
        (path, pieces(node.elts[0]))
        for path, node in nodes("studies/*.py", "analysis/**/*.py")
        if isinstance(node, ast.Tuple)
        and len(node.elts) == 3
        and re.match(r"'(dB|%|°|pW0p|km')", ast.unparse(node.elts[2]))
    ]
    assert len(found) > 50
    assert not lacking(found), advice(lacking(found), "budget.toml")


def sentences_in(node):
    """Those that a function builds, but for its errors and its docstring."""
    is_docstring = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
    if is_docstring or isinstance(node, ast.Raise):
        return
    if parts := pieces(node):
        if (parts[-1] or "").endswith("."):
            yield parts
        return
    for child in ast.iter_child_nodes(node):
        yield from sentences_in(child)


def test_sentences_that_no_example_reaches_have_entries():
    """They are put together from parts, so each fixed part must stand in some entry."""
    known = "\n".join(ENTRIES)
    files = ("studies/*.py", "analysis/verdicts.py", "analysis/satellites/coordination.py")
    found = [
        part
        for _, node in nodes(*files)
        if isinstance(node, ast.Module)
        for parts in sentences_in(node)
        for part in filter(None, parts)
    ]
    assert len(found) > 100
    missing = [f"...{part}..." for part in found if part not in known]
    assert not missing, advice(missing, "findings.toml")


def test_a_reworded_warning_is_noticed():
    assert has_entry(["Distances are clipped at ", None, " km."])
    assert not has_entry(["Distances end at ", None, " km."])
    assert not has_entry(["Changed since the first run: ", None, ". Do look at them all again."])


def own_phrases():
    for _, node in nodes("report/**/*.py"):
        if isinstance(node, ast.Call) and ast.unparse(node.func).endswith("words"):
            yield from pieces(node.args[0])
    template = (PACKAGE / "report/templates/report.html").read_text("utf-8")
    yield from re.findall(r'words\("([^"]+)"', template)
    for study, entry in sources.STUDIES.items():
        yield from entry.values() if study == "shared" else [entry["title"], *entry["method"]]
        yield entry.get("budget", "Budget at the worst point")
    for named in (verdict.LABELS, result_map.PREFIXES):
        yield from named.values()
    for named in (plots.paths.ANGLES, plots.paths.FACINGS, plots.satellites.MASKS):
        yield from named.values()
    yield from (plot.title for own in plots.PLOTS.values() for plot in own)


def test_every_phrase_of_the_report_has_an_entry():
    missing = {phrase for phrase in own_phrases() if phrase not in ENTRIES}
    assert not missing, advice(missing, "page.toml")


def test_every_bundled_source_has_an_entry():
    clauses = {limit.source for limit in bundled.limits().values()}
    clauses |= {preset["source"] for preset in bundled.presets().values()}
    missing = [clause for clause in clauses if not is_translated(clause)]
    assert not missing, advice(missing, "clauses.toml")


def test_a_translation_keeps_every_value():
    def names(text):
        return sorted(name for _, name, _, _ in Formatter().parse(text) if name)

    assert [english for english, own in ENTRIES.items() if names(english) != names(own)] == []


@pytest.mark.parametrize(
    ("english", "spanish"),
    [
        (
            "With 20 dB of shielding, 1,5.2 {x} must keep out of 1,234.5 km² around Noise, out to "
            "more than 19.8 km.",
            "Con 20 dB de apantallamiento, 1,5.2 {x} debe quedar fuera de una zona de "
            "1\N{NARROW NO-BREAK SPACE}234,5 km² en torno a Noise, que llega hasta más de 19,8 km.",
        ),
        (
            "To protect V at I/N = -10 dB, coordinate out to 9.3 km from H. Incomplete: 2 "
            "row(s) were skipped and not checked.",
            "Para proteger a V con I/N = −10 dB, es necesario coordinar hasta 9,3 km de H. "
            "Incompleto: se omitieron filas (2), que no se han comprobado.",
        ),
        (
            "Changed since the first run: a, b and 3 more.",
            "Han cambiado desde la primera ejecución: a, b y 3 más.",
        ),
        (
            "X belongs to Germany but stands in Switzerland, which was checked as a neighbour.",
            "X pertenece a Alemania, pero está en Suiza, que se ha comprobado como vecino.",
        ),
    ],
)
def test_figures_and_countries_are_spanish_and_names_stay(english, spanish):
    assert Words("es").told(english) == Text(spanish)


def test_names_in_the_users_own_borders_stay():
    assert Words("es", has_own_borders=True).country("Germany") == "Germany"


def test_a_sentence_with_an_unknown_part_stays_whole_in_english():
    assert Words("es").told("Summed: Something new.") == Text("Summed: Something new.", "en")
