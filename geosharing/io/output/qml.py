"""The pieces of a QGIS style file."""

import json
from typing import Any
from xml.etree.ElementTree import Element, SubElement

from geosharing.messages import Message


def add(parent: Element, tag: str, **attributes: Any) -> Element:
    return SubElement(parent, tag, {name: str(value) for name, value in attributes.items()})


def add_options(parent: Element, settings: dict[str, Any], **attributes: Any) -> None:
    options = add(parent, "Option", type="Map", **attributes)
    for name, value in settings.items():
        if isinstance(value, dict):
            add_options(options, value, name=name)
        else:
            add(options, "Option", name=name, value=value, type="QString")


def worded(label: Message | str, attribute: str = "label") -> dict[str, str]:
    """A legend's entry, with the message from which the plugin words it in QGIS's language."""
    if isinstance(label, str):
        return {attribute: label}
    return {attribute: str(label), "message": json.dumps(label.as_record())}


def rgba(colour: str, opacity: float = 1.0) -> str:
    return ",".join(map(str, [*bytes.fromhex(colour[1:]), round(255 * opacity)]))


def condition(shared: str) -> str:
    """One that `DataFrame.eval` reads, as QGIS does."""
    return shared.replace(" == ", " = ") or "true"


def literal(value: Any) -> str:
    if isinstance(value, str):
        return "'" + value.replace("\\", "\\\\").replace("'", "''") + "'"
    return "NULL" if value is None or value != value else repr(float(value))
