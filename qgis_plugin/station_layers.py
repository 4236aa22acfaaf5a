"""Empty layers of stations, with a form that knows the presets and the ranges."""

from __future__ import annotations

from textwrap import shorten
from typing import Any, NamedTuple

from qgis.core import (
    QgsAttributeEditorContainer,
    QgsAttributeEditorField,
    QgsDefaultValue,
    QgsEditFormConfig,
    QgsEditorWidgetSetup,
    QgsExpression,
    QgsMarkerSymbol,
    QgsSingleSymbolRenderer,
    QgsValueMapFieldFormatter,
    QgsVectorLayer,
)

from .declarations import caption, declared, label, presets


class Kind(NamedTuple):
    rows: str  # the engine's kind of station
    role: str  # the option that a form offers the layer for
    preset: str
    marker: str
    usual: tuple[str, ...]  # the columns that a preset seldom settles


KINDS = {
    "HAPS": Kind(
        "haps", "haps", "m1456-cdma", "star", ("altitude_km", "coverage_radius_km", "power_dbw")
    ),
    "FWA": Kind(
        "ground",
        "transmitters",
        "sf1486-central-omni",
        "triangle",
        ("height_m", "azimuth_deg", "power_dbw"),
    ),
    "VSAT": Kind(
        "ground",
        "receivers",
        "sf1486-vsat-1.8m",
        "circle",
        ("height_m", "satellite_lon_deg", "shielding_db"),
    ),
}
ROLE = "geosharing/role"
_FIELD_TYPES = {"number": "double", "integer": "integer"}
_RULES = {
    "minimum": (">=", "at least"),
    "exclusiveMinimum": (">", "above"),
    "maximum": ("<=", "at most"),
    "exclusiveMaximum": ("<", "below"),
}


def new_layer(title: str) -> QgsVectorLayer:
    kind = KINDS[title]
    columns = {
        name: schema.get("anyOf", [schema])[0]
        for name, schema in declared()["columns"][kind.rows].items()
        if name not in ("lon", "lat")
    }
    fields = (f"&field={n}:{_FIELD_TYPES.get(s.get('type'), 'string')}" for n, s in columns.items())
    layer = QgsVectorLayer("Point?crs=EPSG:4326" + "".join(fields), f"{title} stations", "memory")
    for index, (name, schema) in enumerate(columns.items()):
        layer.setFieldAlias(index, label(name))
        _check_range(layer, index, name, schema)
        if "enum" in schema:
            _offer(layer, name, {each: each for each in schema["enum"]})
    offered = {
        shorten(f"{name}: {caption(preset)}", 38, placeholder="…"): name
        for name, preset in presets(kind.rows).items()
        if ("vsat" in name) == (title == "VSAT")
    }
    _offer(layer, "preset", offered)
    _prefill(layer, "preset", QgsExpression.quotedValue(kind.preset))
    _prefill(layer, "name", f"'{title} ' || (coalesce(count(1), 0) + 1)")
    _arrange_form(layer, ["name", "preset", "frequency_mhz", *kind.usual])
    look = {"name": kind.marker, "size": "4.5", "color": "#1a1a1a", "outline_color": "white"}
    layer.setRenderer(QgsSingleSymbolRenderer(QgsMarkerSymbol.createSimple(look)))
    layer.setCustomProperty(ROLE, kind.role)
    return layer


def _check_range(layer: QgsVectorLayer, index: int, name: str, schema: dict[str, Any]) -> None:
    """A constraint, since a spin box would quietly turn a typed 120 into 12."""
    rules = [(*_RULES[key], schema[key]) for key in _RULES if key in schema]
    if rules:
        test = " AND ".join(f'"{name}" {sign} {bound}' for sign, _, bound in rules)
        words = " and ".join(f"{word} {bound:g}" for _, word, bound in rules)
        layer.setConstraintExpression(index, f'"{name}" IS NULL OR ({test})', f"Must be {words}")
        layer.setEditorWidgetSetup(index, QgsEditorWidgetSetup("TextEdit", {}))


def _offer(layer: QgsVectorLayer, name: str, choices: dict[str, str]) -> None:
    entries = [{text: value} for text, value in choices.items()]
    entries.append({"(not set)": QgsValueMapFieldFormatter.NULL_VALUE})
    setup = QgsEditorWidgetSetup("ValueMap", {"map": entries})
    layer.setEditorWidgetSetup(layer.fields().indexOf(name), setup)


def _prefill(layer: QgsVectorLayer, name: str, expression: str) -> None:
    layer.setDefaultValueDefinition(layer.fields().indexOf(name), QgsDefaultValue(expression))


def _arrange_form(layer: QgsVectorLayer, first: list[str]) -> None:
    form = layer.editFormConfig()
    form.setLayout(QgsEditFormConfig.EditorLayout.TabLayout)
    form.clearTabs()
    rest = [name for name in layer.fields().names() if name not in first]
    for title, names in (("Station (the preset fills what is NULL)", first), ("More", rest)):
        tab = QgsAttributeEditorContainer(title, form.invisibleRootContainer())
        tab.setIsGroupBox(False)
        for name in names:
            tab.addChildElement(QgsAttributeEditorField(name, layer.fields().indexOf(name), tab))
        form.addTab(tab)
    layer.setEditFormConfig(form)
