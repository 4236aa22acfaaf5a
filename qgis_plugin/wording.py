"""A stored message in QGIS's language, whatever language its study was run in.

A result opens without the engine, so this words a message's record as the engine's
`messages/wording.py` words the message. A test holds the two together.
"""

from __future__ import annotations

from string import Formatter
from typing import Any

from .declarations import declared
from .language import current, tr

_VERBATIM = "{text}"
_LISTED = 6
_DECIMAL_COMMA = str.maketrans({".": ",", ",": "\N{NARROW NO-BREAK SPACE}", "-": "−"})


def worded(message: dict[str, Any]) -> str:
    """`message` is one of a record's `messages`."""
    if message.get("qgis_language", "en") == current():
        return message["qgis_text"]
    return from_template(message)


def figures(english: str) -> str:
    """A formatted number, with the separators that the engine's messages have."""
    return english if current() == "en" else english.translate(_DECIMAL_COMMA)


def from_template(message: dict[str, Any]) -> str:
    template, values = message["template"], message["values"]
    if template == _VERBATIM:
        return _shown(values.get(current(), values["text"]), "")
    template = declared()["templates"].get(message["code"], {}).get(template, template)
    text = ""
    for fixed, name, spec, conversion in Formatter().parse(template):
        text += fixed
        if name and name.startswith("--"):
            option, _, given = name[2:].partition("=")
            text += _field(option.replace("-", "_"), given)
        elif name:
            text += _shown(repr(values[name]) if conversion else values[name], spec or "")
    return text


def _field(option: str, given: str) -> str:
    if option not in declared()["labels"]:
        typed = f"--{option.replace('_', '-')} {given}".strip()
        return tr("{typed} (on the command line)").format(typed=typed)
    field = declared()["labels"][option]
    return tr("“{field}”").format(field=f"{field}: {given}" if given else field)


def _shown(value: Any, spec: str) -> str:
    if isinstance(value, dict):
        [(kind, content)] = value.items()
        if kind == "keyword":
            option, _, given = content.partition("=")
            return _field(option, given)
        if kind == "country":
            return declared()["countries"].get(content, content)
        return _shown(float(content), spec) if kind == "number" else from_template(content)
    if isinstance(value, list) and spec == "lines":
        return "\n".join(_shown(each, "") for each in value)
    if isinstance(value, list):
        most = int(spec or _LISTED)
        names, more = ", ".join(_shown(each, "") for each in value[:most]), len(value) - most
        return tr("{names} and {count} more").format(names=names, count=more) if more > 0 else names
    if isinstance(value, (int, float)):
        return figures(format(value, spec))
    return format(str(value), spec)
