"""All that the plugin shows goes through `tr`, where the catalogues find it."""

import ast
import re
import runpy
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
tr_calls = runpy.run_path(ROOT / "scripts" / "update_catalogues.py")["tr_calls"]
MODULES = sorted((ROOT / "qgis_plugin").rglob("*.py"))
# A capitalised word, or two small words in a row.
PROSE = re.compile(r"^\W*[A-Z][a-z]+(?=[\s.,:…)]|$)|(?<![\w-])[a-z]{2,} [a-z]{2,}(?![\w=(])")
EXEMPTION = "# not shown"


def untranslated(source):
    """Literals that read like words. One that no user reads has the exemption on its line."""
    tree, lines = ast.parse(source), source.splitlines()
    nodes = list(ast.walk(tree))
    given = [each for call in tr_calls(source) for each in call.args]
    passed = {(each.lineno, each.col_offset) for each in given}
    docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
    return [
        f"{node.lineno}: {node.value}"
        for node in nodes
        if isinstance(node, ast.Constant) and isinstance(node.value, str)
        if PROSE.search(node.value) and node not in docstrings
        if (node.lineno, node.col_offset) not in passed
        if not any(EXEMPTION in line for line in lines[node.lineno - 1 : node.end_lineno])
    ]


def test_words_are_told_from_names():
    source = '''"""A docstring."""
a = QLabel("Cancel"), tr("Close"), f"{n} more rows", "ValueMap", "geosharing/engine", "EPSG:4326"
b = "Point"  # not shown
'''
    assert sorted(untranslated(source)) == ["2:  more rows", "2: Cancel"]


@pytest.mark.parametrize("path", MODULES, ids=lambda path: path.name)
def test_a_module_shows_only_literals_that_have_gone_through_tr(path):
    source = path.read_text("utf-8")
    assert untranslated(source) == [], f"Pass each to tr, or end its line with `{EXEMPTION}`."
    given = [each for call in tr_calls(source) for each in call.args]
    assert [ast.unparse(each) for each in given if not isinstance(each, ast.Constant)] == []
