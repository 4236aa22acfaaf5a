"""How the command words what it says: for a terminal, or for QGIS when the plugin runs it."""

import os
from collections.abc import Iterable
from typing import Any

import click

from geosharing.messages.message import Message
from geosharing.options import LANGUAGES

DOOR_VARIABLE = "GEOSHARING_DOOR"
LANGUAGE_VARIABLE = "GEOSHARING_LANGUAGE"


def printable(text: str) -> str:
    """Users' names without the control characters that a terminal would obey."""
    return "".join(char if char.isprintable() else " " for char in text)


def language() -> str:
    """QGIS's, when the plugin runs the command."""
    asked = os.environ.get(LANGUAGE_VARIABLE, "")
    return asked if asked in LANGUAGES else "en"


def worded(message: Message) -> str:
    is_qgis = os.environ.get(DOOR_VARIABLE) == "qgis"
    return message.text("qgis" if is_qgis else "command", language())


def for_json(message: Message) -> dict[str, Any]:
    """As a result stores it, but with the text for QGIS in QGIS's language."""
    own = {"qgis_text": message.text("qgis", language()), "qgis_language": language()}
    return message.as_stored() | own


def print_notes_and_warnings(messages: Iterable[Message]) -> None:
    """The warnings come last, where the eye rests when the command ends."""
    for message in sorted(messages, key=lambda each: each.severity == "warning"):
        if message.severity == "note":
            click.secho(f"Note: {printable(worded(message))}", dim=True)
        elif message.severity == "warning":
            click.secho(f"Warning: {printable(worded(message))}", fg="yellow", bold=True)
