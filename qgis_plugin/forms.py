"""A study's form, from its declaration.

An option that takes a name or a file is a list of names, with companions for the other ways to
give it. A script may give any of them to the option itself, as on the command line.
"""

from __future__ import annotations

import re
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

from .declarations import declared, label, title
from .language import tr

Option = dict[str, Any]

# In a parameter's metadata: that only QGIS takes it to be optional, and what leaving it means.
NEEDED, BLANK = "geosharing_needed", "geosharing_blank"
_FLAG = re.compile(r"--([a-z][a-z0-9-]*)")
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
    name: str, text: str, names: Any, default: Any = None, optional: bool = True
) -> Parameter:
    """By name and not by position, so that a saved model means the same after an upgrade."""
    return QgsProcessingParameterEnum(name, text, list(names), False, default, optional, True)


def slots(option: Option) -> list[str]:
    """A list for each value, since QGIS's multiple choice by name shows blank or wrong labels."""
    several = option["many"] and option["type"] in ("choice", "limit")
    return [option["name"], *(f"{option['name']}_{k}" for k in (2, 3, 4) if several)]


def _names(option: Option) -> list[str]:
    """The choices; or the presets or limits that suit the option, in the order of their titles."""
    if not option["offers"]:
        return option["choices"]
    names = declared()["offered"][option["offers"]]
    return sorted(names, key=lambda name: (name != "in-force", title(name).casefold()))


def parameters_for(option: Option) -> list[Parameter]:
    """The option's own parameter, then its companions, which are advanced."""
    main = _main(option)
    blank = tr("Default: the rules in force") if option["offers"] == "rule" else ""
    is_needed = option["required"] or option["one_of"] or option["default"] not in (None, [])
    main.setMetadata({NEEDED: bool(is_needed), BLANK: blank})
    parameters = [advanced(main) if option["advanced"] else main]
    parameters += map(advanced, _companions(option))
    for parameter in parameters:
        parameter.setHelp(_as_html(option["help"]))
    return parameters


def _heading(option: Option) -> str:
    """The label, with what goes with the option and what can stand in for it."""
    name, ways = option["name"], option["one_of"]
    if not ways:
        return label(name)
    [own] = [way for way in ways if name in way]
    if name != own[0]:
        return tr("{field} (with {other})").format(field=label(name), other=label(own[0]))
    others = tr(" or ").join(label(way[0]) for way in ways if way != own)
    return tr("{field} (this, or {others})").format(field=label(name), others=others)


def _main(option: Option) -> Parameter:
    name, kind, many = option["name"], option["type"], option["many"]
    text, optional = _heading(option), not option["required"]
    default = None if option["default"] == [] else option["default"]
    if kind in LAYER_TYPES:
        shapes = [LAYER_TYPES[kind], *([_Source.TypeVectorLine] if name == "borders" else [])]
        return QgsProcessingParameterFeatureSource(name, text, shapes, None, optional)
    if kind == "rasters":
        return QgsProcessingParameterMultipleLayers(name, text, _Source.TypeRaster, None, True)
    if kind in ("file", "folder"):
        return _path(name, text, kind == "folder", optional)
    if kind in ("station", "limit"):
        return choice(name, text, _names(option), default)
    if kind == "choice" or option["offers"]:
        needed = not many and (default is not None or not optional)
        return choice(name, text, _names(option), None if many else default, not needed)
    if kind == "flag":
        return QgsProcessingParameterBoolean(name, text, False)
    if many:
        example = "a; b" if kind == "text" else "1; 2.5"
        listed = default and "; ".join(map(str, default))
        text = tr("{field} (one, or a list like {example})").format(field=text, example=example)
        return QgsProcessingParameterString(name, text, listed, optional=optional)
    if kind in ("number", "integer"):
        return _number(option)
    return QgsProcessingParameterString(name, text, default, optional=optional)


def separator(option: Option) -> str:
    return ";" if option["type"] == "text" else ","


def _companions(option: Option) -> list[Parameter]:
    name, kind = option["name"], option["type"]

    def named(wording: str) -> str:
        return wording.format(field=label(name))

    if kind == "station":
        text = named(tr("{field}: a layer with one station, or one selected"))
        shapes = [_Source.TypeVector]
        return [QgsProcessingParameterFeatureSource(f"{name}_layer", text, shapes, None, True)]
    if kind in ("limit", "choice"):
        numbered = enumerate(slots(option)[1:], 2)
        more = [choice(slot, f"{label(name)} {k}", _names(option)) for k, slot in numbered]
        if kind == "limit":
            more.append(_path(f"{name}_file", named(tr("{field} from a file of your own")), False))
        return more
    if kind == "rasters":
        downloads = declared()["terrain_downloads"] if name == "terrain" else None
        text = named(tr("{field} to download"))
        return [
            *([choice(f"{name}_download", text, downloads)] if downloads else []),
            _path(f"{name}_folder", named(tr("{field} from a folder of tiles")), True),
        ]
    if option["offers"]:
        text = named(tr("{field}: a name from your own file, in its place"))
        return [QgsProcessingParameterString(f"{name}_own", text, optional=True)]
    return []


def _path(name: str, text: str, is_folder: bool, optional: bool = True) -> Parameter:
    kinds = QgsProcessingParameterFile.Behavior
    behavior = kinds.Folder if is_folder else kinds.File
    return QgsProcessingParameterFile(name, text, behavior, optional=optional)


def _number(option: Option) -> Parameter:
    """Without a default it starts as "Not set", and never as a figure that nobody chose."""
    kinds, default = QgsProcessingParameterNumber.Type, option["default"]
    kind = kinds.Integer if option["type"] == "integer" else kinds.Double
    parameter = QgsProcessingParameterNumber(
        option["name"], _heading(option), kind, default, default is None
    )
    bounds = option["bounds"]  # the engine holds the strict ones strictly
    widest = _LARGEST_INTEGER if option["type"] == "integer" else sys.float_info.max
    parameter.setMinimum(max(bounds.get("ge", bounds.get("gt", -widest)), -widest))
    parameter.setMaximum(min(bounds.get("le", bounds.get("lt", widest)), widest))
    return parameter


def _as_html(help: str) -> str:
    """With the fields' labels where the help names flags."""
    named = _FLAG.sub(
        lambda flag: tr("“{field}”").format(field=label(flag[1].replace("-", "_"))), help
    )
    return escape(named, quote=False)


def help_page(study: dict[str, Any]) -> str:
    """The study's help and its main options. QGIS makes a line a paragraph."""
    paragraphs = [_as_html(" ".join(each.split())) for each in study["help"].split("\n\n")]
    main = [option for option in study["options"] if not option["advanced"]]
    paragraphs += [f"<b>{label(each['name'])}.</b> {_as_html(each['help'])}" for each in main]
    return "\n".join(paragraphs)
