"""How the command words what it says: for a terminal, or for QGIS when the plugin runs it."""

import os
from collections.abc import Iterable

import click

from geosharing.messages.message import Message

DOOR_VARIABLE = "GEOSHARING_DOOR"


def printable(text: str) -> str:
    """Users' names without the control characters that a terminal would obey."""
    return "".join(char if char.isprintable() else " " for char in text)


def worded(message: Message) -> str:
    return message.text("qgis" if os.environ.get(DOOR_VARIABLE) == "qgis" else "command")


def print_notes_and_warnings(messages: Iterable[Message]) -> None:
    """The warnings come last, where the eye rests when the command ends."""
    for message in sorted(messages, key=lambda each: each.severity == "warning"):
        if message.severity == "note":
            click.secho(f"Note: {printable(worded(message))}", dim=True)
        elif message.severity == "warning":
            click.secho(f"Warning: {printable(worded(message))}", fg="yellow", bold=True)
