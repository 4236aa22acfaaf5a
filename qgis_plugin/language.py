"""The plugin's own words, in QGIS's language."""

from __future__ import annotations

from .declarations import declared


def tr(english: str) -> str:
    """Give it a whole literal sentence, and fill in values afterwards with `format`."""
    return declared().get("words", {}).get(english, english)
