"""The plugin's own words, in QGIS's language."""

from __future__ import annotations

import json
from functools import cache
from pathlib import Path
from typing import Any

from qgis.core import QgsApplication

LANGUAGES = ("en", "es")


def current() -> str:
    """The language of QGIS's own menus if the plugin has it, and otherwise English."""
    # A change in the options counts from QGIS's next start, and `--lang` wins over them.
    locale = QgsApplication.instance().translation() or QgsApplication.locale()
    code = locale.replace("-", "_").partition("_")[0].lower()
    return code if code in LANGUAGES else "en"


@cache
def packed(language: str) -> dict[str, Any]:
    """The engine's declarations and catalogues, as they were packed for a language."""
    return json.loads(Path(__file__).with_name(f"describe.{language}.json").read_text("utf-8"))


def tr(english: str) -> str:
    """Give it a whole literal sentence, and fill in values afterwards with `format`."""
    return packed(current())["templates"][""].get(english, english)
