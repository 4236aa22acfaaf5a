"""Layers of stations, with a form that knows the presets and the ranges."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from qgis.core import (
    QgsAttributeEditorContainer,
    QgsAttributeEditorField,
    QgsDefaultValue,
    QgsEditFormConfig,
    QgsEditorWidgetSetup,
    QgsExpression,
    QgsMarkerSymbol,
    QgsProperty,
    QgsPropertyCollection,
    QgsSingleSymbolRenderer,
    QgsValueMapFieldFormatter,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QLocale

from .declarations import declared, label, presets
from .language import tr


class Kind(NamedTuple):
    rows: str  # the engine's kind of station
    role: str  # the option that a form offers the layer for
    preset: str
    marker: str
    equipment: tuple[str, ...]  # of the presets on offer; a platform's has none
    usual: str  # the columns on the form's first tab


KINDS = {
    "HAPS": Kind(
        "haps",
        "haps",
        "m1456-cdma",
        "star",
        ("",),
        "altitude_km coverage_radius_km beam_count power_dbw peak_pfd_4khz_dbw_m2",
    ),
    "FWA": Kind(
        "ground",
        "transmitters",
        "sf1486-central-omni",
        "triangle",
        ("base", "terminal", "link", "gateway"),
        "height_m azimuth_deg elevation_deg power_dbw gain_dbi pattern",
    ),
    "VSAT": Kind(
        "ground",
        "receivers",
        "sf1486-vsat-1.8m",
        "circle",
        ("vsat",),
        "height_m satellite_lon_deg shielding_db gain_dbi noise_temperature_k criterion_db",
    ),
}
ROLE = "geosharing/role"
_FIELD_TYPES = {"number": "double", "integer": "integer"}
_TELLING_COLUMNS = ("preset", "gain_dbi", "altitude_km")
_quoted = QgsExpression.quotedString


def new_layer(title: str) -> QgsVectorLayer:
    """An empty layer for one of `KINDS`."""
    kind = KINDS[title]
    columns = _columns(kind).items()
    fields = (f"&field={n}:{_FIELD_TYPES.get(s.get('type', ''), 'string')}" for n, s in columns)
    name = tr("{kind} stations").format(kind=title)
    layer = QgsVectorLayer("Point?crs=EPSG:4326" + "".join(fields), name, "memory")
    give_form(layer, title)
    _prefill(layer, "preset", _quoted(kind.preset))
    _prefill(layer, "name", f"'{title} ' || (coalesce(count(1), 0) + 1)")
    return layer


def give_form(layer: QgsVectorLayer, title: str, also_first: Sequence[str] = ()) -> None:
    """Give a layer the form, the marker and the role of one of `KINDS`.

    Its rows and fields stay as they are. Other fields go under More, unless they are `also_first`.
    """
    kind, names = KINDS[title], layer.fields().names()
    for name, schema in _columns(kind).items():
        if name in names:
            layer.setFieldAlias(names.index(name), label(name))
            _check_range(layer, name, schema)
            if "enum" in schema:
                _offer(layer, name, {each: each for each in schema["enum"]})
    first = ["name", "preset", "frequency_mhz", "bandwidth_mhz", *kind.usual.split()]
    _arrange_form(layer, [*first, *also_first])
    if "preset" in names:
        fitting = [
            p for p in presets(kind.rows).values() if p.get("equipment", "") in kind.equipment
        ]
        _offer(layer, "preset", dict(sorted((each["title"], each["name"]) for each in fitting)))
        _show_preset_values(layer, kind)
    look = {"name": kind.marker, "size": "4.5", "color": "#1a1a1a", "outline_color": "white"}
    layer.setRenderer(QgsSingleSymbolRenderer(QgsMarkerSymbol.createSimple(look)))
    layer.setCustomProperty(ROLE, kind.role)


def holds_stations(layer: Any) -> bool:
    return (
        isinstance(layer, QgsVectorLayer)
        and layer.geometryType() == QgsWkbTypes.GeometryType.PointGeometry
        and any(layer.fields().lookupField(name) >= 0 for name in _TELLING_COLUMNS)
    )


def _columns(kind: Kind) -> dict[str, dict[str, Any]]:
    return {
        name: schema.get("anyOf", [schema])[0]
        for name, schema in declared()["columns"][kind.rows].items()
        if name not in ("lon", "lat")
    }


def _check_range(layer: QgsVectorLayer, name: str, schema: dict[str, Any]) -> None:
    """A constraint, since a spin box would quietly turn a typed 120 into 12."""
    known = {
        "minimum": (">=", tr("at least {bound}")),
        "exclusiveMinimum": (">", tr("above {bound}")),
        "maximum": ("<=", tr("at most {bound}")),
        "exclusiveMaximum": ("<", tr("below {bound}")),
    }
    index = layer.fields().indexOf(name)
    rules = [(*known[key], schema[key]) for key in known if key in schema]
    if rules and layer.fields()[index].isNumeric():
        test = " AND ".join(f'"{name}" {sign} {bound}' for sign, _, bound in rules)
        ends = [words.format(bound=f"{bound:g}") for _, words, bound in rules]
        must = tr("Must be {low} and {high}") if ends[1:] else tr("Must be {range}")
        said = must.format(range=ends[0], low=ends[0], high=ends[-1])
        layer.setConstraintExpression(index, f'"{name}" IS NULL OR ({test})', said)
        layer.setEditorWidgetSetup(index, QgsEditorWidgetSetup("TextEdit", {}))


def _offer(layer: QgsVectorLayer, name: str, choices: dict[str, str]) -> None:
    """With whatever else the rows hold, which a form that did not list it would wipe."""
    index = layer.fields().indexOf(name)
    held = {each for each in layer.uniqueValues(index) if isinstance(each, str) and each}
    entries = [{text: value} for text, value in choices.items()]
    entries += [{each: each} for each in sorted(held - set(choices.values()))]
    entries.append({tr("(not set)"): QgsValueMapFieldFormatter.NULL_VALUE})
    layer.setEditorWidgetSetup(index, QgsEditorWidgetSetup("ValueMap", {"map": entries}))


def _prefill(layer: QgsVectorLayer, name: str, expression: str) -> None:
    layer.setDefaultValueDefinition(layer.fields().indexOf(name), QgsDefaultValue(expression))


def _arrange_form(layer: QgsVectorLayer, first: list[str]) -> None:
    form = layer.editFormConfig()
    form.setLayout(QgsEditFormConfig.EditorLayout.TabLayout)
    form.clearTabs()
    form.setLabelOnTop(layer.fields().indexOf("preset"), True)  # leaves room for its title
    first = [name for name in first if name in layer.fields().names()]
    rest = [name for name in layer.fields().names() if name not in first]
    for title, names in ((tr("Station"), first), (tr("More"), rest)):
        tab = QgsAttributeEditorContainer(title, form.invisibleRootContainer())
        tab.setIsGroupBox(False)
        for name in names:
            tab.addChildElement(QgsAttributeEditorField(name, layer.fields().indexOf(name), tab))
        form.addTab(tab)
    layer.setEditFormConfig(form)


def _show_preset_values(layer: QgsVectorLayer, kind: Kind) -> None:
    """In each field's label. An expression follows the form, writes nothing, and needs no macro."""
    form = layer.editFormConfig()
    for name in _columns(kind).keys() & layer.fields().names():
        if expression := _label_with_preset(name, kind, layer.fields().names()):
            properties = QgsPropertyCollection()
            alias = QgsEditFormConfig.DataDefinedProperty.Alias
            properties.setProperty(alias, QgsProperty.fromExpression(expression))
            form.setDataDefinedFieldProperties(name, properties)
    layer.setEditFormConfig(form)


def _label_with_preset(column: str, kind: Kind, fields: list[str]) -> str:
    """Empty if no preset has the column. The plain label stands where the value would not apply."""
    values = [
        f"{_quoted(name)}, {_quoted(_as_typed(preset[column]))}"
        for name, preset in presets(kind.rows).items()
        if column in preset and column != "name"
    ]
    if not values:
        return ""
    others = declared()["overruled_by"][kind.rows].get(column, [])
    applies = [f"coalesce(current_value('{each}'), '') = ''" for each in others if each in fields]
    if column == "gain_dbi" and "pattern" in fields:  # an antenna file brings its own gain
        applies.append("coalesce(current_value('pattern'), '') NOT LIKE '%.%'")
    value = f"map_get(map({', '.join(values)}), lower(current_value('preset')))"
    wording = tr("{field} (preset: {value})").format(field=label(column), value="%1")
    shown = f"replace({_quoted(wording)}, '%1', @value)"
    test = " AND ".join(["@value IS NOT NULL", *applies])
    return f"with_variable('value', {value}, if({test}, {shown}, {_quoted(label(column))}))"


def _as_typed(value: Any) -> str:
    """With the decimal sign that the form's fields take."""
    is_number = isinstance(value, float)
    return str(value).replace(".", QLocale().decimalPoint()) if is_number else str(value)
