"""QGIS styles (QML), in the table that QGIS reads from a GeoPackage."""

import math
from collections.abc import Iterable, Mapping
from itertools import pairwise
from typing import Any, NamedTuple, Protocol
from xml.etree.ElementTree import Element, SubElement, tostring

import geopandas
import pandas as pd

from geosharing.io.output import styles
from geosharing.io.output.rasters import Raster
from geosharing.options.layers import Category, Layer, Look, RasterLayer, looks
from geosharing.options.layers.looks import BY_VERDICT
from geosharing.options.layers.lookup import drawn_among, raster_named


class Styled(NamedTuple):
    table: str  # the name of a layer or of a raster
    title: str  # in the legend
    qml: str
    ticked: bool


class Mapped(Protocol):
    """What the styles need of a `Result`."""

    study: str
    layers: dict[str, pd.DataFrame]
    rasters: dict[str, Raster]
    options: dict[str, Any]


def styled_layers(result: Mapped) -> list[Styled]:
    """The layers and rasters that are drawn, from the top of the map down.

    The result may lack any of its study's layers, or have them empty.
    """
    return _styled(result.study, result.layers, result.rasters, result.options)


def _styled(
    study: str,
    layers: dict[str, pd.DataFrame],
    rasters: dict[str, Raster],
    options: Mapping[str, Any],
) -> list[Styled]:
    found = [
        Styled(each.name, str(each.legend), _vector_style(each, look, layers[each.name]), True)
        for each, look in drawn_among(study, layers)
        if isinstance(layers[each.name], geopandas.GeoDataFrame)
    ]
    for number, (name, raster) in enumerate(rasters.items()):
        declared = raster_named(study, name)
        style = _raster_style(declared, raster, styles.steps(declared, layers, options))
        title = f"{declared.title}, {raster.unit}" if raster.unit else str(declared.title)
        # Two translucent rasters would match neither legend.
        found.append(Styled(name, title, style, ticked=number == 0))
    return found


def style_table(
    study: str,
    layers: dict[str, pd.DataFrame],
    rasters: dict[str, Raster],
    raster_tables: Mapping[str, Iterable[str]],
    options: Mapping[str, Any],
) -> pd.DataFrame:
    """One default style per styled layer, from the top of the map down, with its title.

    `raster_tables` names the tables that hold each raster: two if it lies across 180°.
    """
    rows = [
        (table, "geom" * (name in layers), qml, title + " (east of 180°)" * (table != name))
        for name, title, qml, _ in _styled(study, layers, rasters, options)
        for table in raster_tables.get(name, [name])
    ]
    table = pd.DataFrame(
        rows, columns=["f_table_name", "f_geometry_column", "styleQML", "description"], dtype=str
    )
    blank = dict.fromkeys(("f_table_catalog", "f_table_schema", "styleSLD", "owner", "ui"), "")
    return table.assign(
        **blank,
        styleName=table.f_table_name,
        useAsDefault=True,
        update_time=pd.Timestamp.now("UTC").floor("s"),
    )


def _add(parent: Element, tag: str, **attributes: Any) -> Element:
    return SubElement(parent, tag, {name: str(value) for name, value in attributes.items()})


def _rgba(colour: str, opacity: float = 1.0) -> str:
    return ",".join(map(str, [*bytes.fromhex(colour[1:]), round(255 * opacity)]))


def _vector_style(declared: Layer, look: Look, layer: geopandas.GeoDataFrame) -> str:
    geometry = declared.geometry or ""
    root = Element("qgis", version="3.22.0", styleCategories="Symbology|Labeling")
    colours = [look.colour]
    if look.categories:
        expression, categories = _categorised(look, layer)
        colours = [each.colour for each in categories]
        renderer = _add(root, "renderer-v2", type="categorizedSymbol", attr=expression)
        legend = _add(renderer, "categories")
        for number, label in enumerate(each.label for each in categories):
            _add(legend, "category", value=label, label=label, symbol=number, render="true")
    else:
        renderer = _add(root, "renderer-v2", type="singleSymbol")
    symbols = _add(renderer, "symbols")
    for number, colour in enumerate(colours):
        _add_symbol(symbols, number, look, colour, geometry)
    if look.label:
        if "least_margin_db" not in layer:  # a result of format 1
            look = look._replace(label=look.label.replace("least_margin_db", "margin_db"))
        root.set("labelsEnabled", "1")
        _add_labels(root, look, geometry)
    return tostring(root, encoding="unicode")


def _categorised(look: Look, layer: pd.DataFrame) -> tuple[str, tuple[Category, ...]]:
    """The expression that gives a feature's category by its label, and the categories."""
    if look.categories != BY_VERDICT:
        labels = (str(each.label).replace("'", "''") for each in look.categories)
        conditions = (each.condition or "true" for each in look.categories)
        cases = map("WHEN {} THEN '{}'".format, conditions, labels)
        return f"CASE {' '.join(cases)} END", look.categories
    if "verdict" in layer:  # it goes before the margin, since it may be `incomplete`
        return "verdict", BY_VERDICT
    return "if(margin_db < 0, 'exceeded', 'compliant')", BY_VERDICT[::2]


def _add_symbol(symbols: Element, number: int, look: Look, colour: str, geometry: str) -> None:
    settings: dict[str, Any]
    if "Point" in geometry:
        kind, painter = "marker", "SimpleMarker"
        settings = {"name": look.marker, "size": look.size_mm, "color": _rgba(colour)}
        settings |= {"outline_color": _rgba(looks.WHITE, look.size_mm > 2), "outline_width": 0.3}
    elif "Line" in geometry:
        kind, painter = "line", "SimpleLine"
        settings = {"line_color": _rgba(colour), "line_width": look.size_mm}
    else:
        kind, painter = "fill", "SimpleFill"
        settings = {"color": _rgba(colour, look.fill_opacity), "outline_color": _rgba(colour)}
        settings |= {"outline_width": look.size_mm}
    symbol = _add(symbols, "symbol", name=number, type=kind, alpha=1)
    options = _add(_add(symbol, "layer", enabled=1, **{"class": painter}), "Option", type="Map")
    for name, value in settings.items():
        _add(options, "Option", name=name, value=value, type="QString")


def _add_labels(root: Element, look: Look, geometry: str) -> None:
    settings = _add(_add(root, "labeling", type="simple"), "settings")
    text = _add(settings, "text-style", fieldName=look.label, isExpression=1, fontSize=9)
    text.set("textColor", _rgba(looks.BLACK))
    text.set("textOpacity", "1")
    text.set("fontWeight", "50")  # regular; QGIS takes no weight for the thinnest
    text.set("namedStyle", "Regular")
    _add(
        text,
        "text-buffer",
        bufferDraw=1,
        bufferSize=0.8,
        bufferColor=_rgba(looks.WHITE),
        bufferOpacity=1,
    )
    if "Line" in geometry:  # on the line, and only where it is long enough to read
        _add(settings, "placement", placement=2, placementFlags=9, repeatDistance=120)
        _add(settings, "rendering", drawLabels=1, minFeatureSize=40, labelPerPart=1)
    else:  # around a point, or along an outline
        _add(settings, "placement", placement=0 if "Point" in geometry else 8, dist=2.5, priority=8)
        _add(settings, "rendering", drawLabels=1)


def _raster_style(declared: RasterLayer, raster: Raster, steps: list[styles.Step]) -> str:
    root = Element("qgis", version="3.22.0", styleCategories="AllStyleCategories")
    renderer = _add(_add(root, "pipe"), "rasterrenderer", band=1, opacity=0.8)
    if steps and declared.numbers_of:
        renderer.set("type", "paletted")
        palette = _add(renderer, "colorPalette")
        for number, colour, name in steps:
            _add(palette, "paletteEntry", value=number, color=colour, alpha=255, label=name)
        return tostring(root, encoding="unicode")
    if steps:
        items, (low, high) = _stepped_items(steps, raster.unit), (steps[1].low, steps[-1].low)
    else:
        stops = styles.ramp(declared, raster)
        items = [(value, colour, f"{value:g} {raster.unit}") for value, colour in stops]
        low, high = stops[0][0], stops[-1][0]
    renderer.set("type", "singlebandpseudocolor")
    renderer.attrib |= {"classificationMin": str(low), "classificationMax": str(high)}
    shader = _add(
        _add(renderer, "rastershader"),
        "colorrampshader",
        colorRampType="DISCRETE" if steps else "INTERPOLATED",
        minimumValue=low,
        maximumValue=high,
    )
    for value, colour, label in items:
        _add(shader, "item", value=value, color=colour, alpha=255, label=label)
    _add(shader, "rampLegendSettings", useContinuousLegend=0)
    return tostring(root, encoding="unicode")


def _stepped_items(steps: list[styles.Step], unit: str) -> list[tuple[float, str, str]]:
    """QGIS knows a step by its upper end."""
    edges = [each.low for each in steps[1:]]
    between = (f"{low:g} to {high:g}" for low, high in pairwise(edges))
    labels = [f"under {edges[0]:g}", *between, f"over {edges[-1]:g}"]
    return [
        (high, step.colour, f"{label} {unit}")
        for high, step, label in zip([*edges, math.inf], steps, labels, strict=True)
    ]
