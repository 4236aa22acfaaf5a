"""A result's layers on the map, as their declarations describe them."""

from typing import Any

import numpy as np
import pandas as pd
import shapely
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgb, to_rgba
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from geosharing.io.output import emphasis
from geosharing.messages import Message
from geosharing.options.layers import Category, Look, looks
from geosharing.options.layers.looks import BY_VERDICT, VERDICT_VALUES
from geosharing.report.maps.backdrop import LAND, Sheet, lines_of

_PT_PER_MM = 72 / 25.4
_MARKERS = {"circle": "o", "diamond": "D", "square": "s", "star": "*", "triangle": "^"}
# So that a diamond leaves in sight the circle or square at the same place.
_MARKER_SCALES = {"diamond": 0.55, "square": 0.72, "star": 1.0, "circle": 0.9}
_MOST_KEPT_CLEAR, _MOST_AS_VECTORS = 12, 400


def draw_layer(
    sheet: Sheet, table: pd.DataFrame, title: Message, look: Look, zorder: float
) -> None:
    shapes = sheet.frame.laid(table.geometry)
    usual = Category(title, look.colour, is_usual=True)
    categories = emphasis.categories_of(look, table) or (usual,)
    levels, members = emphasis.drawing_order(categories), _members(table, categories)
    for category, level, is_member in zip(categories, levels, members, strict=True):
        own = shapes[is_member & shapely.intersects(shapes, sheet.frame.box)]
        if not len(own):
            continue
        style = {"zorder": zorder + level / 1000, "rasterized": len(own) > _MOST_AS_VECTORS}
        draw = (_points, _lines, _areas)[shapely.get_dimensions(own).max()]
        handle = draw(sheet, own, look, category, style)
        named = [title] if category.is_usual else [title, category.label]
        sheet.legend.append((handle, ": ".join(map(sheet.words, named))))


def _members(table: pd.DataFrame, categories: tuple[Category, ...]) -> list[Any]:
    """For each category, which rows are in it."""
    if categories == BY_VERDICT:
        verdicts = emphasis.verdicts_of(table).to_numpy()
        return [verdicts == verdict for verdict in VERDICT_VALUES]
    members, left = [], np.ones(len(table), bool)
    for each in categories:
        members.append(left & (table.eval(each.condition).to_numpy() if each.condition else True))
        left = left & ~members[-1]
    return members


def _points(
    sheet: Sheet, shapes: Any, look: Look, category: Category, style: dict[str, Any]
) -> Any:
    size_pt = look.size_mm * category.scale * _PT_PER_MM * _MARKER_SCALES.get(look.marker, 0.75)
    is_dot = look.size_mm <= 2
    if not is_dot:
        size_pt *= np.clip((30 / len(shapes)) ** 0.25, 0.35, 1)
    if not is_dot and len(shapes) <= _MOST_KEPT_CLEAR:  # labels keep off them
        sheet.taken += list(shapely.buffer(shapes, 3 * sheet.point_m))
    marker: dict[str, Any] = {
        "marker": _MARKERS.get(look.marker, "o"),
        "ms": size_pt,
        "mec": category.rim or looks.WHITE,
        "mew": 0 if is_dot else min(0.7, size_pt / 6),
        "linestyle": "",
        "color": category.colour,
    }
    sheet.axes.plot(*shapely.get_coordinates(shapes).T, **marker, **style)
    marker["ms"] = max(size_pt, 3.5 * category.scale)  # to be seen in the legend
    return Line2D([], [], **marker)


def _lines(sheet: Sheet, shapes: Any, look: Look, category: Category, style: dict[str, Any]) -> Any:
    width_pt = look.size_mm * category.scale * _PT_PER_MM
    pen: dict[str, Any] = {"color": category.line_colour, "linewidth": width_pt}
    sheet.axes.add_collection(LineCollection(lines_of(shapes), **pen, **style))
    return Line2D([], [], **pen)


def _areas(sheet: Sheet, shapes: Any, look: Look, category: Category, style: dict[str, Any]) -> Any:
    opacity = look.fill_opacity

    def tint(colour: str) -> Any:
        """Categories are mixed with the land beforehand, so that they hide each other."""
        if not (look.by_shielding or look.categories):
            return to_rgba(colour, opacity)
        return opacity * np.array(to_rgb(colour)) + (1 - opacity) * np.array(to_rgb(LAND))

    outline = category.rim or category.colour
    paint: dict[str, Any] = {
        "facecolor": tint(category.colour),
        "edgecolor": tint(outline) if opacity else outline,
        "linewidth": look.size_mm * _PT_PER_MM,
        "linestyle": "--" if look.is_dashed or category.is_cut_off else "-",
    }
    sheet.fill(shapes, **paint, **style)
    if not look.is_hatched:
        return Patch(**paint)
    # On its own, since in an SVG the filling's opacity would also fade the hatching.
    hatch: dict[str, Any] = {"hatch": "////", "fill": False, "linewidth": 0}
    hatch["edgecolor"] = to_rgba(looks.EXCESS[-1], opacity)
    sheet.fill(shapes, **hatch, **style)
    return Patch(**paint), Patch(**hatch)
