"""A study's form, from its declaration.

An option that takes a name or a file is a list of names, with companions for the other ways to
give it. A script may give any of them to the option itself, as on the command line.
"""

from __future__ import annotations

import sys
from html import escape
from typing import Any

from qgis.core import (
    QgsProcessing,
    QgsProcessingParameterBoolean,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterFile,
    QgsProcessingParameterMultipleLayers,
    QgsProcessingParameterNumber,
    QgsProcessingParameterString,
)
from qgis.core import QgsProcessingParameterDefinition as Parameter

from .declarations import caption, declared, label, presets

Option = dict[str, Any]

_LARGEST_INTEGER = 2_000_000_000  # beyond it a spin box overflows
_Source = QgsProcessing.SourceType
LAYER_TYPES = {
    "points": _Source.TypeVectorPoint,
    "polygons": _Source.TypeVectorPolygon,
    "features": _Source.TypeVectorAnyGeometry,
    "table": _Source.TypeVector,
}


def advanced(parameter: Parameter) -> Parameter:
    parameter.setFlags(parameter.flags() | Parameter.Flag.FlagAdvanced)
    return parameter


def choice(
    name: str, title: str, names: Any, default: Any = None, optional: bool = True
) -> Parameter:
    """By name and not by position, so that a saved model means the same after an upgrade."""
    return QgsProcessingParameterEnum(name, title, list(names), False, default, optional, True)


def slots(option: Option) -> list[str]:
    """A list for each value, since QGIS's multiple choice by name shows blank or wrong labels."""
    several = option["many"] and option["type"] in ("choice", "limit")
    return [option["name"], *(f"{option['name']}_{k}" for k in (2, 3, 4) if several)]


def _names(option: Option) -> list[str]:
    if option["type"] == "limit":
        return sorted(
            [*(each["name"] for each in declared()["limits"]), *declared()["other_rules"]]
        )
    return option["choices"]


def parameters_for(option: Option) -> list[Parameter]:
    """The option's own parameter, then its companions."""
    parameters = [_main(option), *_companions(option)]
    for parameter in parameters:
        parameter.setHelp(escape(option["help"], quote=False))
    return list(map(advanced, parameters)) if option["advanced"] else parameters


def _main(option: Option) -> Parameter:
    name, kind, many = option["name"], option["type"], option["many"]
    title, optional = label(name), not option["required"]
    default = None if option["default"] == [] else option["default"]
    if kind in LAYER_TYPES:
        shapes = [LAYER_TYPES[kind], *([_Source.TypeVectorLine] if name == "borders" else [])]
        return QgsProcessingParameterFeatureSource(name, title, shapes, None, optional)
    if kind == "rasters":
        return QgsProcessingParameterMultipleLayers(name, title, _Source.TypeRaster, None, True)
    if kind in ("file", "folder"):
        return _path(name, title, kind == "folder", optional)
    if kind == "station":
        return choice(name, f"{title}: a preset", presets("ground"), default)
    if kind in ("limit", "choice"):
        needed = kind == "choice" and not many and (default is not None or not optional)
        return choice(name, title, _names(option), None if many else default, not needed)
    if kind == "flag":
        return QgsProcessingParameterBoolean(name, title, False)
    if many:
        example = "a; b" if kind == "text" else "1, 2.5"
        listed = default and separator(option).join(f" {each}" for each in default).strip()
        return QgsProcessingParameterString(
            name, f"{title} (a list, like {example})", listed, optional=optional
        )
    if kind in ("number", "integer"):
        return _number(option)
    return QgsProcessingParameterString(name, title, default, optional=optional)


def separator(option: Option) -> str:
    return ";" if option["type"] == "text" else ","


def _companions(option: Option) -> list[Parameter]:
    name, kind, title = option["name"], option["type"], label(option["name"])
    if kind == "station":
        title += ": or one station from a layer"
        return [
            QgsProcessingParameterFeatureSource(
                f"{name}_layer", title, [_Source.TypeVector], None, True
            )
        ]
    if kind in ("limit", "choice"):
        numbered = enumerate(slots(option)[1:], 2)
        more = [choice(slot, f"{title} {k}", _names(option)) for k, slot in numbered]
        if kind == "limit":
            more.append(_path(f"{name}_file", f"{title} from a file of your own", False))
        return more[:1] + list(map(advanced, more[1:]))
    if kind == "rasters":
        downloads = declared().get("terrain_downloads") if name == "terrain" else None
        return [
            *([choice(f"{name}_download", f"{title} to download", downloads)] if downloads else []),
            advanced(_path(f"{name}_folder", f"{title} from a folder of tiles", True)),
        ]
    return []


def _path(name: str, title: str, is_folder: bool, optional: bool = True) -> Parameter:
    kinds = QgsProcessingParameterFile.Behavior
    behavior = kinds.Folder if is_folder else kinds.File
    return QgsProcessingParameterFile(name, title, behavior, optional=optional)


def _number(option: Option) -> Parameter:
    """Without a default it starts as "Not set", and never as a figure that nobody chose."""
    kinds, default = QgsProcessingParameterNumber.Type, option["default"]
    kind = kinds.Integer if option["type"] == "integer" else kinds.Double
    title = label(option["name"]) + " (required)" * option["required"]
    parameter = QgsProcessingParameterNumber(option["name"], title, kind, default, default is None)
    bounds = option["bounds"]  # the engine holds the strict ones strictly
    widest = _LARGEST_INTEGER if option["type"] == "integer" else sys.float_info.max
    parameter.setMinimum(max(bounds.get("ge", bounds.get("gt", -widest)), -widest))
    parameter.setMaximum(min(bounds.get("le", bounds.get("lt", widest)), widest))
    return parameter


def help_page(study: dict[str, Any]) -> str:
    """The study's help, its main options and the limits on offer. QGIS makes a line a paragraph."""
    paragraphs = [escape(" ".join(each.split())) for each in study["help"].split("\n\n")]
    main = [option for option in study["options"] if not option["advanced"]]
    paragraphs += [f"<b>{label(each['name'])}.</b> {escape(each['help'])}" for each in main]
    if any(option["type"] == "limit" for option in study["options"]):
        paragraphs.append("<h3>Limits</h3>")
        paragraphs += [f"<b>{x['name']}</b>: {escape(caption(x))}" for x in declared()["limits"]]
    return "\n".join(paragraphs)
