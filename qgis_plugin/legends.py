"""A result's legend and map labels in QGIS's language. Its file keeps them in English."""

from __future__ import annotations

import json
import re
from typing import Any

from qgis.core import QgsExpression, QgsMapLayer
from qgis.PyQt.QtXml import QDomDocument, QDomElement

from .declarations import declared
from .language import current, tr
from .layer_tree import TABLE
from .wording import figures, from_template

Record = dict[str, Any]

# In a label's expression, a template is what `replace` fills in, and a name is a column that
# stands alone in a list. Other quoted text may be a user's, and is passed over whole.
_QUOTED = r"'(?:[^']|'')*'"
_TEMPLATE = rf"(?<=replace\()(?P<template>{_QUOTED})"
_NAME = r'(?:(?<=array\()|(?<=, ))"(?P<name>\w+)"(?=[,)])'
_LABEL_PARTS = re.compile(f"{_TEMPLATE}|{_QUOTED}|{_NAME}")


def translate(style: QDomDocument, title: str, layer: QgsMapLayer, record: Record) -> str:
    """Reword a style before `layer` takes it, and return the layer's title.

    Only what is shown changes. The values by which features are coloured stay as they are.
    """
    if current() == "en":
        return title
    for entry in _elements(style, "category") + _elements(style, "item"):
        entry.setAttribute("label", _entry(entry, entry.attribute("label"), record))
    for text in _elements(style, "text-style"):
        text.setAttribute("fieldName", _label(text.attribute("fieldName"), layer, record))
    about = style.documentElement().firstChildElement("geosharing")
    whole = title.removesuffix(" (east of 180°)")  # not shown
    worded = _entry(about, whole, record)
    return worded if whole == title else tr("{title} (east of 180°)").format(title=worded)


def cell(text: str, record: Record) -> str:
    """A table's cell, if a study worded it: a budget's item, a unit or the name of a sum."""
    message = record.get("cell_messages", {}).get(text)
    return from_template(message) if message and current() != "en" else text


def _elements(style: QDomDocument, tag: str) -> list[QDomElement]:
    found = style.elementsByTagName(tag)
    return [found.at(k).toElement() for k in range(found.count())]


def _phrase(english: str) -> str:
    return declared()["templates"][""].get(english, english)


def _entry(element: QDomElement, english: str, record: Record) -> str:
    if not element.hasAttribute("message"):  # in the styles of earlier releases
        return _from_english(english, record)
    message = json.loads(element.attribute("message"))
    if isinstance(unit := message["values"].get("unit"), str):
        message["values"]["unit"] = cell(unit, record)
    return from_template(message)


def _from_english(english: str, record: Record) -> str:
    """A phrase, a title with its unit, or a level with its unit."""
    if (known := _phrase(english)) != english:
        return known
    if level := re.fullmatch(r"(-?[\d.]+) (\D.*)", english):
        return f"{figures(level[1])} {cell(level[2], record)}"
    title, comma, unit = english.rpartition(", ")
    return _phrase(title) + comma + cell(unit, record)


def _label(expression: str, layer: QgsMapLayer, record: Record) -> str:
    def reworded(part: re.Match[str]) -> str:
        if part["template"]:
            return QgsExpression.quotedString(_phrase(part["template"][1:-1].replace("''", "'")))
        names = _names(part["name"], layer, record) if part["name"] else {}
        pairs = ", ".join(QgsExpression.quotedString(x) for pair in names.items() for x in pair)
        return f"coalesce(map_get(map({pairs}), {part[0]}), {part[0]})" if names else part[0]

    return _LABEL_PARTS.sub(reworded, expression)


def _names(column: str, layer: QgsMapLayer, record: Record) -> dict[str, str]:
    """Those that the study made up, and the bundled countries'. The user's stay as typed."""
    index = layer.fields().indexOf(column)
    is_country = column == "administration" or layer.customProperty(TABLE) == "territories"
    is_bundled = is_country and not record.get("options", {}).get("borders")
    countries = declared()["countries"] if is_bundled else {}
    held = sorted(each for each in layer.uniqueValues(index) if isinstance(each, str))
    names = {each: countries.get(each) or cell(each, record) for each in held}
    return {english: name for english, name in names.items() if name != english}
