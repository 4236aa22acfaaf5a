"""Bring the gettext catalogues in geosharing/locale up to date with the source.

New messages get an empty msgstr to fill in; those that are gone are dropped. There is a catalogue
for each part of the package, so that two changes seldom touch the same file.
"""

import ast
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

from babel.messages import Catalog
from babel.messages.pofile import write_po

from geosharing.messages import catalogue
from geosharing.options import LANGUAGES

PACKAGE = catalogue.LOCALE.parent
WITH_CODE = {"Message", "InputError", "warn", "note", "credit", "notice", "refuse"}
WITHOUT_CODE = {"phrase"}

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


def keys_by_part() -> dict[str, set[Key]]:
    """A message that several parts use belongs to the first."""
    parts, seen = defaultdict(set), {("verbatim", "{text}")}
    for path in sorted(PACKAGE.rglob("*.py")):
        part = "-".join(path.parent.relative_to(PACKAGE).parts) or "core"
        keys = {key_of(*call) for call in calls_in(path)} - {None} - seen
        parts[part] |= keys
        seen |= keys
    return {part: keys for part, keys in parts.items() if keys}


def write(language: str, part: str, keys: set[Key]) -> None:
    entries = Catalog()
    for code, template in sorted(keys):
        translated = catalogue.translation(code, template, language) or ""
        entries.add(template, translated, context=code or None).flags.clear()
    with (catalogue.LOCALE / language / f"{part}.po").open("wb") as file:
        # Babel's own header has a date, which would change every file on every run.
        file.write(b'msgid ""\nmsgstr ""\n"Content-Type: text/plain; charset=UTF-8\\n"\n')
        file.write(f'"Language: {language}\\n"\n\n'.encode())
        write_po(file, entries, width=100, no_location=True, omit_header=True)


def main() -> None:
    parts = keys_by_part()
    for language in LANGUAGES[1:]:
        keys = (key for own in parts.values() for key in sorted(own))
        lacking = [key for key in keys if not catalogue.translation(*key, language)]
        for path in (catalogue.LOCALE / language).glob("*.po"):
            path.unlink()
        for part, own in parts.items():
            write(language, part, own)
        print(f"{language}: {len(lacking)} messages have no translation yet.")


if __name__ == "__main__":
    main()
