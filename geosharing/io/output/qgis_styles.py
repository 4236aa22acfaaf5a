"""QGIS styles (QML), in the table that QGIS reads from a GeoPackage."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, Protocol
from xml.etree.ElementTree import Element, tostring

import geopandas
import numpy as np
import pandas as pd
import shapely

from geosharing.io.output import emphasis, qml, styles
from geosharing.io.output.qgis_labels import add_labels
from geosharing.io.output.qgis_symbols import add_symbols
from geosharing.io.output.qml import add
from geosharing.io.output.rasters import Raster
from geosharing.messages import Message, phrase
from geosharing.options.layers import Look, RasterLayer, looks
from geosharing.options.layers.lookup import drawn_among, raster_named, shown_raster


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

    The result may lack any of its study's layers, or have them empty. A style follows the values
    (which rows are labelled, where colours break), so each new result needs its own.
    """
    return _styled(result.study, result.layers, result.rasters, result.options)


def _styled(
    study: str,
    layers: dict[str, pd.DataFrame],
    rasters: dict[str, Raster],
    options: Mapping[str, Any],
) -> list[Styled]:
    found, held, shown = [], {*layers, *rasters}, shown_raster(study, layers, rasters)
    for each, look in drawn_among(study, layers):
        if isinstance(table := layers[each.name], geopandas.GeoDataFrame):
            root = _root("Symbology|Labeling|Rendering")
            add_symbols(root, each, look, table)
            add_labels(root, each, look, table)
            ticked = held.isdisjoint(look.gives_way_to.split())
            frame = (
                "none" if shown else _frame(look, table)
            )  # a raster is the map that was asked for
            found.append(_finished(each.name, each.legend, root, ticked, frame))
    for name, raster in rasters.items():
        declared, root = raster_named(study, name), _root("AllStyleCategories")
        _add_colours(root, declared, raster, styles.steps(declared, layers, options))
        title = declared.title
        if raster.unit:
            title = phrase("{title}, {unit}", title=title, unit=raster.unit)
        found.append(_finished(name, title, root, name == shown))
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
        (table, "geom" * (name in layers), style, title + " (east of 180°)" * (table != name))
        for name, title, style, _ in _styled(study, layers, rasters, options)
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


def _root(categories: str) -> Element:
    return Element("qgis", version="3.22.0", styleCategories=categories)


def _finished(name: str, title: Message, root: Element, ticked: bool, frame: str = "all") -> Styled:
    """QGIS ignores the element `geosharing`, which is for the plugin."""
    add(root, "geosharing", ticked=int(ticked), frame=frame, **qml.worded(title))
    return Styled(name, str(title), tostring(root, encoding="unicode"), ticked)


def _frame(look: Look, table: pd.DataFrame) -> str:
    """What a first view should hold: `all`, `none`, or west, south, east and north."""
    if not look.sets_frame:
        return "none"
    if len(shapes := emphasis.framed(look, table)) == len(table):
        return "all"
    bounds = shapely.total_bounds(shapes) if len(shapes) else [np.nan]
    return " ".join(map(str, bounds)) if np.isfinite(bounds).all() else "none"


def _add_colours(
    root: Element, declared: RasterLayer, raster: Raster, steps: list[styles.Step]
) -> None:
    renderer = add(add(root, "pipe"), "rasterrenderer", band=1, opacity=looks.RASTER_OPACITY)
    if steps and declared.numbers_of:
        renderer.set("type", "paletted")
        palette = add(renderer, "colorPalette")
        for number, colour, name in steps:
            add(palette, "paletteEntry", value=number, color=colour, alpha=255, label=name)
        return
    items = steps or [
        styles.Step(value, colour, phrase("{value:g} {unit}", value=value, unit=raster.unit))
        for value, colour in styles.ramp(declared, raster)
    ]
    low, high = items[0].high, items[-2 if steps else -1].high
    renderer.set("type", "singlebandpseudocolor")
    renderer.attrib |= {"classificationMin": str(low), "classificationMax": str(high)}
    shader = add(
        add(renderer, "rastershader"),
        "colorrampshader",
        colorRampType="DISCRETE" if steps else "INTERPOLATED",
        minimumValue=low,
        maximumValue=high,
    )
    for value, colour, label in items:
        add(shader, "item", value=value, color=colour, alpha=255, **qml.worded(label))
    add(shader, "rampLegendSettings", useContinuousLegend=0)
