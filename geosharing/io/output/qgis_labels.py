"""A layer's labels in a QGIS style."""

import math
import re
from string import Formatter
from xml.etree.ElementTree import Element

import pandas as pd

from geosharing.io.output import emphasis, qml
from geosharing.io.output.qgis_symbols import verdict_expression
from geosharing.io.output.qml import add, rgba
from geosharing.options.layers import Depth, Label, Layer, Look, looks

_ALL_LABELLED_AT_SCALE = 50_000  # so close, even a register's stations lie apart
_AROUND_POINT, _ALONG_LINE, _LEVEL, _ALONG_OUTLINE = 6, 2, 4, 8


def add_labels(root: Element, declared: Layer, look: Look, table: pd.DataFrame) -> None:
    if not (labels := emphasis.labels_of(look, table)):
        return
    geometry, is_name = declared.geometry or "", look.depth == Depth.BACKGROUND
    expression = f"CASE {' '.join(map(_case, labels))} END"
    if not is_name and (chosen := _chosen(look, table)):
        expression = f"if({chosen}, {expression}, NULL)"
    root.set("labelsEnabled", "1")
    settings = add(add(root, "labeling", type="simple"), "settings")
    text = add(settings, "text-style", fieldName=expression, isExpression=1, fontSize=9)
    text.attrib |= {"textColor": rgba(looks.PLACE_NAME if is_name else looks.BLACK)}
    # QGIS takes no weight for the thinnest.
    text.attrib |= {"textOpacity": "1", "fontWeight": "50", "fontItalic": str(int(is_name))}
    halo = {"bufferColor": rgba(looks.WHITE), "bufferOpacity": 0.6 if is_name else 0.9}
    add(text, "text-buffer", bufferDraw=1, bufferSize=0.8, **halo)
    rendering = add(settings, "rendering", drawLabels=1, obstacle=int("Point" in geometry))
    priority = 10 - look.depth
    if is_name:  # in the part that is in view
        add(settings, "placement", placement=_LEVEL, priority=priority)
        rendering.set("minFeatureSize", "12")
    elif "Point" in geometry:
        add(settings, "placement", placement=_AROUND_POINT, dist=2.5, priority=priority)
    elif "Line" in geometry:  # on the line, and only where it is long enough to read
        add(settings, "placement", placement=_ALONG_LINE, placementFlags=9, priority=priority)
        rendering.set("minFeatureSize", "25")
    else:  # once for an area, however many islands it has, at its top
        top = "closest_point($geometry, make_point(x(centroid($geometry)), 90))"
        at = {"geometryGenerator": top, "geometryGeneratorType": "PointGeometry"}
        at["geometryGeneratorEnabled"] = "1"
        add(settings, "placement", placement=_AROUND_POINT, dist=1.5, priority=priority, **at)
    if look.categories == looks.BY_VERDICT:
        plate = {"shapeFillColor": rgba(looks.WHITE), "shapeOpacity": 0.85, "shapeType": 0}
        add(text, "background", shapeDraw=1, shapeSizeX=0.6, shapeSizeY=0.1, **plate)
        _stress_excesses(settings, table, priority)


def _stress_excesses(settings: Element, table: pd.DataFrame, priority: int) -> None:
    is_exceeded = f"{verdict_expression(table)} = 'exceeded'"
    expressions = {
        "Bold": is_exceeded,
        "Color": f"if({is_exceeded}, '{looks.RED}', '{looks.BLACK}')",
    }
    if "margin_db" in table and math.isfinite(least_db := table["margin_db"].astype(float).min()):
        # Where labels collide, that of the worst margin stays.
        is_worst = f'"margin_db" < {least_db + 0.001:.4f}'
        expressions["Priority"] = f"if({is_worst}, 10, {priority - 3})"
    properties = {
        name: {"active": "true", "type": 3, "expression": each}
        for name, each in expressions.items()
    }
    qml.add_options(
        add(settings, "dd_properties"), {"properties": properties, "type": "collection"}
    )


def _chosen(look: Look, table: pd.DataFrame) -> str:
    """The condition that picks the rows to label. None if it would pick them all."""
    rows = emphasis.labelled(look, table)
    keys = [each for each in (*emphasis.SUBJECT, "limit") if each in table]
    if len(rows) == len(table) or not keys:
        return ""
    columns = {key: table[key].to_numpy(object) for key in keys}
    cases = [
        " AND ".join(f'"{key}" IS {qml.literal(own[row])}' for key, own in columns.items())
        for row in rows
    ]
    if "limit" not in keys:  # the verdicts of several limits share a place at any scale
        cases.append(f"@map_scale < {_ALL_LABELLED_AT_SCALE}")
    return " OR ".join(cases) or "false"


def _case(label: Label) -> str:
    """The template stands whole in it, so that the plugin can translate it."""
    columns, fields = label.text.values, {}
    for _, name, spec, _ in Formatter().parse(label.text.template):
        if name:
            fields[f"{{{name}{':' * bool(spec)}{spec}}}"] = _formatted(f'"{columns[name]}"', spec)
    filled = (f'"{each}" IS NOT NULL' for each in columns.values())
    fits = " AND ".join([f"({qml.condition(label.condition)})", *filled])
    # Names go in last, so that nothing in them is taken for a field.
    names, values = zip(*sorted(fields.items(), key=lambda each: ":" not in each[0]), strict=True)
    lists = f"array({', '.join(map(qml.literal, names))}), array({', '.join(values)})"
    return f"WHEN {fits} THEN replace({qml.literal(label.text.template)}, {lists})"


def _formatted(column: str, spec: str | None) -> str:
    if not spec:
        return column
    places = re.search(r"\.(\d)f", spec)
    size = f"format_number(abs({column}), {places[1]})" if places else f"abs({column})"
    return f"if({column} < 0, '−', '{'+' * spec.startswith('+')}') || {size}"
