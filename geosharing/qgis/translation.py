"""What the plugin shows, in each language. It is translated when the plugin is packed."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any

from geosharing.messages import catalogue

# The keys under which the declarations hold words to be read, and not names or values.
# Each has its context in the catalogues; the report shows the titles and sources too.
_PROSE = dict.fromkeys(("summary", "help", "description"), catalogue.HELP)
_PROSE |= dict.fromkeys(("title", "source"), catalogue.SOURCE)
Translate = Callable[[str, str], str]  # from a catalogue's context and the English


def reworded(description: dict[str, Any], translate: Translate) -> dict[str, Any]:
    """`description` is what `geosharing describe` prints."""

    def visited(value: Any, key: str) -> Any:
        if isinstance(value, dict):
            return {name: visited(each, name) for name, each in value.items()}
        if isinstance(value, list):
            return [visited(each, key) for each in value]
        if key in _PROSE and isinstance(value, str) and value:
            paragraphs = (" ".join(each.split()) for each in value.split("\n\n"))
            return "\n\n".join(translate(_PROSE[key], each) for each in paragraphs)
        return value

    labels = {name: translate(catalogue.LABEL, own) for name, own in description["labels"].items()}
    # A column's title is pydantic's guess, which the plugin never shows.
    rest = {key: value for key, value in description.items() if key not in ("labels", "columns")}
    return description | visited(rest, "") | {"labels": labels}


def in_language(description: dict[str, Any], language: str) -> dict[str, Any]:
    """With the catalogues, from which the plugin words its own texts and a result's messages."""

    def translate(context: str, english: str) -> str:
        return catalogue.translation(context, english, language) or english

    templates: dict[str, dict[str, str]] = defaultdict(dict, {"": {}})
    for (code, english), translated in catalogue.entries(language).items():
        if code not in (catalogue.HELP, catalogue.LABEL):
            templates[code][english] = translated
    countries = {name: catalogue.country(name, language) for name in catalogue.country_codes()}
    return reworded(description, translate) | {"templates": templates, "countries": countries}
