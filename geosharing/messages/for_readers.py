"""A message as a report words it: for someone who reads the study, and cannot change it."""

import re
import tomllib
from functools import cache
from pathlib import Path

from geosharing.messages import catalogue
from geosharing.messages.message import Message

# An error says what is wrong, then how to mend it: after a semicolon, or in a sentence of its own.
_REMEDY = re.compile(r"; |(?<=\.)(?<!Rec\.) ")


@cache
def wordings() -> dict[str, dict[str, str]]:
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


def reworded(message: Message) -> Message:
    """With the English template that for_readers.toml has for it, if any."""
    key = message.code or message.template
    template = next((own[key] for own in wordings().values() if key in own), None)
    return message if template is None else Message("", template, "label", **message.values)


def template_of(message: Message, language: str) -> str:
    own = reworded(message)
    template = catalogue.translation(own.code, own.template, language) or own.template
    return _REMEDY.split(template)[0] if own.severity == "error" else template
