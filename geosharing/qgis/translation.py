"""What the plugin shows, in each language. It is translated when the plugin is packed."""

import ast
from collections.abc import Callable
from typing import Any

from geosharing.messages import catalogue

# The keys under which the declarations hold words to be read, and not names or values.
_PROSE = {"summary", "help", "description"}
_CITED = {"title", "source"}  # of presets and rules, which reports translate too
Translate = Callable[[str, str], str]  # from a catalogue's context and the English


def tr_calls(source: bytes) -> list[ast.Call]:
    calls = (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call))
    return [call for call in calls if ast.unparse(call.func) in ("tr", "language.tr")]


def words_in(source: bytes) -> set[str]:
    """The literals that a module of the plugin passes to `tr`."""
    given = (each for call in tr_calls(source) for each in call.args)
    return {str(each.value) for each in given if isinstance(each, ast.Constant)}


def reworded(description: dict[str, Any], translate: Translate) -> dict[str, Any]:
    """`description` is what `geosharing describe` prints."""

    def visited(value: Any, key: str) -> Any:
        if isinstance(value, dict):
            return {name: visited(each, name) for name, each in value.items()}
        if isinstance(value, list):
            return [visited(each, key) for each in value]
        if key in _CITED and isinstance(value, str) and value:
            return translate(catalogue.SOURCE, value)
        if key in _PROSE and isinstance(value, str) and value:
            paragraphs = (" ".join(each.split()) for each in value.split("\n\n"))
            return "\n\n".join(translate(catalogue.HELP, each) for each in paragraphs)
        return value

    labels = {name: translate(catalogue.LABEL, own) for name, own in description["labels"].items()}
    # A column's title is pydantic's guess, which the plugin never shows.
    rest = {key: value for key, value in description.items() if key not in ("labels", "columns")}
    return description | visited(rest, "") | {"labels": labels}


def in_language(description: dict[str, Any], words: set[str], language: str) -> dict[str, Any]:
    def translate(context: str, english: str) -> str:
        return catalogue.translation(context, english, language) or english

    own = {english: translate("", english) for english in sorted(words)}
    return reworded(description, translate) | {"words": own}
