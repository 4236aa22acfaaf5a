"""A message's text, for one door and one language."""

from string import Formatter
from typing import Any

from geosharing.messages import catalogue, for_readers
from geosharing.messages.message import (
    FOR_READER,
    VERBATIM,
    Country,
    Door,
    Keyword,
    Message,
    phrase,
)
from geosharing.messages.spelling import spelled

_LISTED = 6
_DECIMAL_COMMA = str.maketrans({".": ",", ",": "\N{NARROW NO-BREAK SPACE}", "-": "−"})


def worded(message: Message, door: Door, language: str) -> str:
    if message.template == VERBATIM:
        own = message.values.get(FOR_READER) if door == "report" else None
        own = own or message.values.get(language, message.values["text"])
        return _shown(own, "", door, language)
    if door == "report":
        template = for_readers.template_of(message, language)
    else:
        template = (
            catalogue.translation(message.code, message.template, language) or message.template
        )
    text = ""
    for fixed, name, spec, conversion in Formatter().parse(template):
        text += fixed
        if name and name.startswith("--"):
            option, _, value = name[2:].partition("=")
            text += spelled(option.replace("-", "_"), door, value, language)
        elif name:
            value = message.values[name]
            value = repr(value) if conversion and not isinstance(value, Message) else value
            text += _shown(value, spec or "", door, language)
    return text


def is_translated(message: Message, language: str) -> bool:
    if message.template == VERBATIM:
        return language == "en" or language in message.values
    return catalogue.translation(message.code, message.template, language) is not None


def figures(english: str, language: str) -> str:
    """A formatted number, with the language's separators."""
    return english if language == "en" else english.translate(_DECIMAL_COMMA)


def _shown(value: Any, spec: str, door: Door, language: str) -> str:
    if isinstance(value, Message):
        return worded(value, door, language)
    if isinstance(value, Keyword):
        name, _, given = value.partition("=")
        return spelled(name, door, given, language)
    if isinstance(value, Country):
        return catalogue.country(value, language)
    if isinstance(value, tuple) and spec == "lines":
        return "\n".join(_shown(each, "", door, language) for each in value)
    if isinstance(value, tuple):
        most = int(spec or _LISTED)
        names = ", ".join(_shown(each, "", door, language) for each in value[:most])
        more = phrase("{names} and {count} more", names=names, count=len(value) - most)
        return worded(more, door, language) if len(value) > most else names
    if isinstance(value, int | float):
        return figures(format(value, spec), language)
    return format(str(value), spec)
