"""Bring the gettext catalogues in geosharing/locale up to date with the source.

It reads the Python files, the report's template and texts, the sources of the bundled limits and
presets, the plugin's words and the declarations that it shows. New messages get an empty msgstr to
fill in; those that are gone are dropped. There is a catalogue for each part of the package and each
module of the plugin, so that two changes seldom touch the same file.
"""

import ast
import tomllib
from collections import Counter, defaultdict
from collections.abc import Iterator
from io import BytesIO
from pathlib import Path

from babel.messages import Catalog
from babel.messages.pofile import write_po
from jinja2 import Environment, nodes

from geosharing.cli.listings import description
from geosharing.io.catalogue import presets, rules
from geosharing.io.output import format_1
from geosharing.messages import catalogue, for_readers
from geosharing.options import LANGUAGES
from geosharing.qgis.files import plugin_sources
from geosharing.qgis.translation import reworded
from geosharing.rules.rule import OWN_SOURCE

PACKAGE = catalogue.LOCALE.parent
REPORT_TEXTS = [
    PACKAGE / "report/html" / name for name in ("studies.toml", "templates/report.html")
]
WITH_CODE = {"Message", "InputError", "warn", "note", "credit", "notice", "refuse"}
WITHOUT_CODE = {"phrase", "words"}

Key = tuple[str, str]  # the code and the English template


def calls_in(path: Path) -> Iterator[tuple[str, ast.Call]]:
    """The calls that make a message, each with the name that it calls."""
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Call):
            name = getattr(node.func, "attr", None) or getattr(node.func, "id", "")
            if name in WITH_CODE | WITHOUT_CODE:
                yield name, node


def key_of(name: str, call: ast.Call) -> Key | None:
    """None unless the code and the template are literals."""
    texts = ["", ""] if name in WITH_CODE else [""]
    given = [each.value for each in call.args[: len(texts)] if isinstance(each, ast.Constant)]
    return ("", *map(str, given))[-2:] if len(given) == len(texts) else None


def keys_in(path: Path) -> set[Key]:
    if path.suffix == ".py":
        return {key for call in calls_in(path) if (key := key_of(*call))}
    if path.suffix == ".html":
        calls = Environment().parse(path.read_text("utf-8")).find_all(nodes.Call)
        own = (call for call in calls if getattr(call.node, "name", "") == "words")
        return {("", call.args[0].as_const()) for call in own}
    return {("", text) for text in texts_in(tomllib.loads(path.read_text("utf-8")))}


def texts_in(value: dict | list | str) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    else:
        for each in value.values() if isinstance(value, dict) else value:
            yield from texts_in(each)


def source_keys() -> set[Key]:
    """The clauses that the bundled rules and presets cite, and the data that rules need."""
    clauses = {preset["source"] for preset in presets().values()}
    clauses |= {text for rule in rules().values() for text in (rule.title, rule.source)}
    clauses.add(OWN_SOURCE)
    needs = {("", rule.needs) for rule in rules().values() if rule.needs}
    return {(catalogue.SOURCE, clause) for clause in clauses} | needs


def tr_calls(source: bytes) -> list[ast.Call]:
    calls = (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call))
    return [call for call in calls if ast.unparse(call.func) in ("tr", "language.tr")]


def words_in(source: bytes) -> set[str]:
    """The literals that a module of the plugin passes to `tr`."""
    given = (each for call in tr_calls(source) for each in call.args)
    return {str(each.value) for each in given if isinstance(each, ast.Constant)}


def reader_keys() -> set[Key]:
    """What a report says in place of the messages that are written for a study's operator."""
    tables = [*for_readers.wordings().values(), format_1.wordings_for_readers()]
    return {("", template) for table in tables for template in table.values()}


def declared_keys() -> set[Key]:
    """The labels and the help in the plugin's forms."""
    keys: set[Key] = set()
    reworded(description(), lambda context, english: keys.add((context, english)) or english)
    return keys


def keys_by_part() -> dict[str, set[Key]]:
    """A message that several parts use belongs to the first."""
    parts, seen = defaultdict(set, data=source_keys()), set()
    for path in sorted([*PACKAGE.rglob("*.py"), *REPORT_TEXTS]):
        keys = keys_in(path) - seen
        parts["-".join(path.parent.relative_to(PACKAGE).parts) or "core"] |= keys
        seen |= keys
    for name, source in plugin_sources().items():
        if name.endswith(".py"):
            keys = {("", english) for english in words_in(source)} - seen
            parts["-".join(["plugin", *Path(name).with_suffix("").parts])] = keys
            seen |= keys
    parts["for-readers"] = reader_keys() - seen
    for key in declared_keys() - parts["data"]:
        parts[f"declared-{key[0]}"].add(key)
    return {part: keys for part, keys in parts.items() if keys}


def content(language: str, keys: set[Key]) -> bytes:
    """One catalogue, with the translations that the language has so far."""
    entries, file = Catalog(), BytesIO()
    for code, template in sorted(keys):
        translated = catalogue.translation(code, template, language) or ""
        entries.add(template, translated, context=code or None).flags.clear()
    # Babel's own header has a date, which would change every file on every run.
    file.write(b'msgid ""\nmsgstr ""\n"Content-Type: text/plain; charset=UTF-8\\n"\n')
    file.write(f'"Language: {language}\\n"\n\n'.encode())
    write_po(file, entries, width=100, no_location=True, omit_header=True)
    return file.getvalue()


def main() -> None:
    parts = keys_by_part()
    for language in LANGUAGES[1:]:
        files = {f"{part}.po": content(language, keys) for part, keys in parts.items()}
        for path in (catalogue.LOCALE / language).glob("*.po"):
            path.unlink()
        for name, text in files.items():
            (catalogue.LOCALE / language / name).write_bytes(text)
        lacking = Counter(
            part
            for part, keys in parts.items()
            for key in keys
            if not catalogue.translation(*key, language)
        )
        print(f"{language}: {lacking.total()} messages have no translation yet.")
        for part, count in sorted(lacking.items()):
            print(f"  {count} in {part}.po")


if __name__ == "__main__":
    main()
