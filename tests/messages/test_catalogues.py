"""Every message in the source can be translated, and is."""

import ast
import runpy
from collections import defaultdict
from pathlib import Path
from string import Formatter

import pytest

from geosharing.messages import catalogue
from geosharing.options import LANGUAGES

SCRIPT = runpy.run_path(Path(__file__).parents[2] / "scripts" / "update_catalogues.py")
PACKAGE = SCRIPT["PACKAGE"]
PARTS = SCRIPT["keys_by_part"]()
KEYS = sorted(key for keys in PARTS.values() for key in keys)
CALLS = [
    (path, name, call)
    for path in sorted(PACKAGE.rglob("*.py"))
    for name, call in SCRIPT["calls_in"](path)
]
ADVICE = "Run scripts/update_catalogues.py, and fill the empty entries in geosharing/locale."


def placeholders(template):
    """With their formats, on which a number's rounding depends."""
    return {field[1:] for field in Formatter().parse(template) if field[1]}


def place(path, call):
    return f"{path.relative_to(PACKAGE)}:{call.lineno}"


@pytest.mark.parametrize("language", LANGUAGES[1:])
def test_every_message_has_a_translation_with_the_same_placeholders(language):
    assert len(KEYS) > 800
    translations = {key: catalogue.translation(*key, language) for key in KEYS}
    assert [key for key, text in translations.items() if not text] == [], ADVICE
    assert [
        key for key, text in translations.items() if placeholders(text) != placeholders(key[1])
    ] == []


@pytest.mark.parametrize("language", LANGUAGES[1:])
def test_the_catalogues_are_what_the_script_writes(language):
    stored = {path.stem: path.read_bytes() for path in (catalogue.LOCALE / language).glob("*.po")}
    written = {part: SCRIPT["content"](language, keys) for part, keys in PARTS.items()}
    assert [part for part in stored | written if stored.get(part) != written.get(part)] == [], (
        ADVICE
    )


def test_a_code_has_one_template():
    templates = defaultdict(set)
    for code, template in KEYS:
        templates[code].add(template)
    del templates[""], templates[catalogue.SOURCE]
    del templates[catalogue.LABEL], templates[catalogue.HELP]
    assert {code: own for code, own in templates.items() if len(own) > 1} == {}


def hands_on(path, name, call):
    """Whether the call takes a whole message, or the code and template that its function got."""
    if path.parent.name == "messages":
        return True
    given = [ast.unparse(each) for each in call.args]
    if (
        name in ("InputError", "refuse", "notice", "words")
        and len(given) == 1
        and not call.keywords
    ):
        return not isinstance(call.args[0], ast.Constant | ast.JoinedStr | ast.BinOp)
    return any(each in ("template", "clause") for each in given[:2])


def test_codes_and_templates_are_literals():
    """The script finds no other, so it would stay in English unnoticed."""
    assert [
        place(path, call)
        for path, name, call in CALLS
        if not (SCRIPT["key_of"](name, call) or hands_on(path, name, call))
    ] == []


def test_every_placeholder_is_given_a_value():
    """A rare warning would otherwise fail only when a user meets it."""
    lacking = []
    for path, name, call in CALLS:
        given = {each.arg for each in call.keywords}
        if (key := SCRIPT["key_of"](name, call)) and None not in given:
            wanted = {field for field, *_ in placeholders(key[1]) if not field.startswith("--")}
            lacking += [f"{place(path, call)} {field}" for field in wanted - given]
    assert lacking == []


def test_options_are_placeholders_so_that_each_door_can_name_them():
    def has_a_flag(template):
        return any(" --" in f" {fixed}" for fixed, *_ in Formatter().parse(template))

    templates = [template for code, template in KEYS if code != catalogue.HELP]
    assert [template for template in templates if has_a_flag(template)] == []
