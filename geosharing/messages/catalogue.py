"""Translations, from the gettext catalogues in `locale/`."""

from functools import cache
from pathlib import Path

from geosharing import bundled

LOCALE = Path(__file__).parents[1] / "locale"
SOURCE = "source"  # the context of the clauses that the bundled limits and presets cite
LABEL = "label"  # of the names that QGIS gives to studies, options, columns and layers
HELP = "help"  # of what the declarations say about studies, options, presets and limits


def translation(code: str, template: str, language: str) -> str | None:
    """None if the language's catalogues lack it."""
    return template if language == "en" else entries(language).get((code, template))


@cache
def entries(language: str) -> dict[tuple[str, str], str]:
    from babel.messages.pofile import read_po  # slow to import, and English needs none

    found = {}
    for path in sorted((LOCALE / language).glob("*.po")):
        with path.open("rb") as file:
            for entry in read_po(file):
                if entry.id and entry.string and not entry.fuzzy:
                    found[entry.context or "", str(entry.id)] = str(entry.string)
    return found


def country(name: str, language: str) -> str:
    """A bundled country's name, from the Unicode CLDR."""
    if language == "en":
        return name
    from babel import Locale

    return Locale(language).territories.get(country_codes().get(name, ""), name)


@cache
def country_codes() -> dict[str, str]:
    import pyogrio

    table = pyogrio.read_dataframe(bundled.COUNTRIES, read_geometry=False)
    return dict(zip(table["name"], table["iso_a2"], strict=True))
