"""What the engine declares, as `geosharing describe` printed it when the plugin was packed.

With this copy the forms exist before the engine does.
"""

from __future__ import annotations

from pathlib import Path
from typing import Any

from .language import current, packed, tr

FOLDER = Path(__file__).parent


def declared() -> dict[str, Any]:
    """With its words in QGIS's language. Names and values are the same in every language."""
    return packed(current())


def presets(kind: str) -> dict[str, dict[str, Any]]:
    return {each["name"]: each for each in declared()["presets"] if each["kind"] == kind}


def caption(entry: dict[str, Any]) -> str:
    """What a preset or a limit is."""
    what = entry["description"]
    return what if entry["confirmed"] else tr("(unconfirmed) {what}").format(what=what)


def title(name: str) -> str:
    """Of a preset or a limit, as a list shows it. Any other name is its own title."""
    if rule := declared()["rule_titles"].get(name):
        text = f"{rule['title']} ({rule['source']})" if "source" in rule else rule["title"]
        is_old = rule.get("status") == "superseded"
        return tr("Superseded: {rule}").format(rule=text) if is_old else text
    return next((each["title"] for each in declared()["presets"] if each["name"] == name), name)


def label(name: str) -> str:
    """Of a study, an option, a column or a layer. The engine's messages use the same labels."""
    return declared()["labels"].get(name, name)
