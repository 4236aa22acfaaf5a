"""A layer's symbols in a QGIS style."""

from typing import Any
from xml.etree.ElementTree import Element

import pandas as pd

from geosharing.io.output import emphasis, qml
from geosharing.io.output.qml import add, rgba
from geosharing.options.layers import Category, Layer, Look, looks
from geosharing.options.layers.looks import BY_VERDICT

Painters = list[tuple[str, dict[str, Any]]]


def add_symbols(root: Element, declared: Layer, look: Look, table: pd.DataFrame) -> None:
    categories = emphasis.categories_of(look, table)
    if categories:
        expression, values = _categorised(categories, table)
        categories = tuple(values.values())
        renderer = add(root, "renderer-v2", type="categorizedSymbol", attr=expression)
        renderer.set("symbollevels", "1")  # or a compliant point could cover an exceeded one
        legend = add(renderer, "categories")
        for number, (value, each) in enumerate(values.items()):
            entry = qml.worded(each.label)
            add(legend, "category", value=value, symbol=number, render="true", **entry)
    else:
        categories = (Category(declared.legend, look.colour),)
        renderer = add(root, "renderer-v2", type="singleSymbol")
    geometry, symbols = declared.geometry or "", add(renderer, "symbols")
    kind = "marker" if "Point" in geometry else "line" if "Line" in geometry else "fill"
    for number, level in enumerate(emphasis.drawing_order(categories)):
        symbol = add(symbols, "symbol", name=number, type=kind, alpha=1)
        painters = {"marker": _marker, "line": _line, "fill": _fill}[kind](look, categories[number])
        for painter, settings in painters:
            layer = add(symbol, "layer", enabled=1, **{"class": painter, "pass": level})
            qml.add_options(layer, settings)
    if kind == "fill" and look.fill_opacity:
        add(root, "layerOpacity").text = str(look.fill_opacity)


def verdict_expression(table: pd.DataFrame) -> str:
    """As `emphasis.verdicts_of`."""
    if "verdict" in table:
        return "verdict"
    over = "margin_db < 0" + " OR NOT compliant" * ("compliant" in table)
    return f"if({over}, 'exceeded', 'compliant')"


def _categorised(
    categories: tuple[Category, ...], table: pd.DataFrame
) -> tuple[str, dict[str, Category]]:
    """The expression that gives a feature's category, and the categories by its values."""
    if categories == BY_VERDICT:
        values = dict(zip(looks.VERDICT_VALUES, categories, strict=True))
        if "verdict" not in table:
            del values["incomplete"]
        return verdict_expression(table), values
    cases = (
        f"WHEN {qml.condition(each.condition)} THEN '{k}'" for k, each in enumerate(categories)
    )
    return f"CASE {' '.join(cases)} END", {str(k): each for k, each in enumerate(categories)}


def _marker(look: Look, category: Category) -> Painters:
    size_mm = look.size_mm * category.scale
    settings = {"name": look.marker, "size": size_mm, "color": rgba(category.colour)}
    rim = {"outline_color": rgba(category.rim or looks.WHITE), "outline_width": 0.3}
    return [("SimpleMarker", settings | (rim if look.size_mm > 2 else {"outline_style": "no"}))]


def _line(look: Look, category: Category) -> Painters:
    settings = {
        "line_color": rgba(category.line_colour),
        "line_width": look.size_mm * category.scale,
    }
    return [("SimpleLine", settings | {"joinstyle": "round"})]


def _fill(look: Look, category: Category) -> Painters:
    outline = "dash" if look.is_dashed or category.is_cut_off else "solid"
    settings = {
        "color": rgba(category.colour),
        "style": "solid" if look.fill_opacity else "no",
        "outline_color": rgba(category.rim or category.colour),
        "outline_width": look.size_mm,
        "outline_style": outline if look.size_mm else "no",
        "joinstyle": "round",
    }
    hatch = {"color": rgba(looks.EXCESS[-1]), "style": "b_diagonal", "outline_style": "no"}
    return [("SimpleFill", settings), *[("SimpleFill", hatch)] * look.is_hatched]
