"""A result's layers and raster on the map, as their declarations describe them."""

from typing import Any

import numpy as np
import pandas as pd
import shapely
from matplotlib.collections import LineCollection
from matplotlib.colors import (
    BoundaryNorm,
    Colormap,
    LinearSegmentedColormap,
    ListedColormap,
    Normalize,
    to_rgba,
)
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from geosharing.arrays import Floats
from geosharing.geometry.shapes import polygons_of
from geosharing.io.output import styles
from geosharing.io.output.rasters import Raster
from geosharing.messages import Message
from geosharing.options.layers import Category, Look, RasterLayer, looks
from geosharing.options.layers.looks import BY_VERDICT, VERDICT_VALUES
from geosharing.report.canvas import TEXT_PT, figures, short
from geosharing.report.html.verdict import verdicts_of
from geosharing.report.maps.backdrop import Sheet, lines_of
from geosharing.report.maps.frame import extent_m

_PT_PER_MM = 72 / 25.4
_MARKERS = {"circle": "o", "diamond": "D", "square": "s", "star": "*", "triangle": "^"}
# So that a diamond leaves in sight the circle or square at the same place.
_MARKER_SCALES = {"diamond": 0.55, "square": 0.72, "star": 1.0, "circle": 0.9}
_RASTER_OPACITY = 0.78  # borders and labels must show on its darkest colour
_MOST_LABELS, _MOST_AS_VECTORS, _MOST_PIXELS = 12, 400, 1200
_MOST_NAMED, _VEIL_OPACITY = 18, 0.72


def draw_raster(
    sheet: Sheet, declared: RasterLayer, raster: Raster, steps: list[styles.Step]
) -> None:
    colours: Colormap
    norm: Normalize
    if steps:
        levels = tuple(each.low for each in steps[1:])
        colours = ListedColormap([each.colour for each in steps])
        norm = BoundaryNorm(levels, len(steps), extend="both")
    else:
        levels, blended = zip(*styles.ramp(declared, raster), strict=True)
        colours = LinearSegmentedColormap.from_list(declared.name, blended)
        norm = Normalize(levels[0], levels[-1])
    image = _image(sheet, declared, raster, colours, norm)
    place = sheet.axes.inset_axes((1.025, 0.1, 0.028, 0.8))
    bar = sheet.axes.figure.colorbar(image, place, ticks=levels, extend="both")
    title = sheet.words(declared.title)
    bar.set_label(f"{title}, {sheet.words.label(raster.unit)}", size=TEXT_PT)
    bar.ax.yaxis.set_major_formatter(figures(sheet.words))
    bar.ax.tick_params(labelsize=TEXT_PT)


def draw_numbered(
    sheet: Sheet, declared: RasterLayer, raster: Raster, steps: list[styles.Step]
) -> None:
    """A raster of things numbered from 1. A crowd of them goes unnamed."""
    colours = ListedColormap([each.colour for each in steps])
    _image(sheet, declared, raster, colours, Normalize(0.5, len(steps) + 0.5))
    for each in steps if len(steps) <= _MOST_NAMED else ():
        patch = Patch(facecolor=each.colour, alpha=_RASTER_OPACITY)
        sheet.legend.append((patch, short(each.name, 28)))


def veil_uncovered(sheet: Sheet, ratio: Raster, required_db: float) -> None:
    """A best server means little where it is too weak to serve."""
    uncovered = _thinned(~(ratio.values >= required_db), np.logical_or)
    veil = ListedColormap([to_rgba(looks.WHITE, 0), to_rgba(looks.WHITE, _VEIL_OPACITY)])
    extent = extent_m(ratio)
    sheet.axes.imshow(
        uncovered, veil, Normalize(0, 1), extent=extent, interpolation="none", zorder=2.1
    )


def _image(
    sheet: Sheet, declared: RasterLayer, raster: Raster, colours: Colormap, norm: Normalize
) -> AxesImage:
    return sheet.axes.imshow(
        _thinned(raster.values, np.fmin if declared.worse == "lower" else np.fmax),
        colours,
        norm,
        extent=extent_m(raster),
        interpolation="none",
        alpha=_RASTER_OPACITY,
        zorder=2,
    )


def _thinned(values: Any, worse: np.ufunc) -> Any:
    """Each pixel shows the worst of its cells."""
    step = -(-max(values.shape) // _MOST_PIXELS)
    for axis in (0, 1):
        values = worse.reduceat(values, np.arange(0, values.shape[axis], step), axis)
    return values


def hatch_forbidden(sheet: Sheet, allowed: pd.DataFrame, raster: Raster) -> None:
    """A tint on the allowed area is lost on a raster, so the rest is struck out."""
    rest = sheet.frame.box - shapely.union_all(
        shapely.make_valid(sheet.frame.laid(allowed.geometry))
    )
    rest = rest & sheet.frame.box.buffer(
        -raster.transform.a
    )  # the area ends at the last cells' centres
    style = {"facecolor": "none", "edgecolor": looks.VERMILION}
    patch = sheet.fill([polygons_of(rest)], hatch="/////", linewidth=0.6, zorder=5, **style)
    sheet.legend.append((patch, sheet.words("Not allowed; the rest of the map is")))


def draw_layer(
    sheet: Sheet, table: pd.DataFrame, title: Message, look: Look, zorder: float, bare: bool
) -> None:
    """`bare` leaves areas nearly unfilled, so that a raster shows through."""
    shapes = sheet.frame.laid(table.geometry)
    categories = look.categories or (Category(title, look.colour, is_usual=True),)
    members = _members(table, categories)
    for rank, (category, is_member) in enumerate(zip(categories, members, strict=True)):
        own, colour = shapes[is_member & ~shapely.is_empty(shapes)], category.colour
        if not len(own):
            continue
        # The worst category lies on top.
        lift = -rank if categories == BY_VERDICT else rank
        style = {"zorder": zorder + lift / 100, "rasterized": len(own) > _MOST_AS_VECTORS}
        dimensions = shapely.get_dimensions(own).max()
        if dimensions == 2:
            handle = _areas(sheet, own, table[is_member], look, colour, bare, style)
        else:
            handle = (_points, _lines)[dimensions](sheet, own, look, colour, style)
        named = [title] if category.is_usual else [title, category.label]
        sheet.legend.append((handle, ": ".join(map(sheet.words, named))))


def _members(table: pd.DataFrame, categories: tuple[Category, ...]) -> list[Any]:
    """For each category, which rows are in it."""
    if categories == BY_VERDICT:
        verdicts = verdicts_of(table).to_numpy()
        return [verdicts == verdict for verdict in VERDICT_VALUES]
    members, left = [], np.ones(len(table), bool)
    for each in categories:
        members.append(left & (table.eval(each.condition).to_numpy() if each.condition else True))
        left = left & ~members[-1]
    return members


def _points(sheet: Sheet, shapes: Any, look: Look, colour: str, style: dict[str, Any]) -> Any:
    size_pt = look.size_mm * _PT_PER_MM * _MARKER_SCALES.get(look.marker, 0.75)
    is_dot = look.size_mm < 2
    if is_dot and len(shapes) > 5 * _MOST_AS_VECTORS:
        size_pt *= 0.6
    if not is_dot:
        size_pt *= np.clip((30 / len(shapes)) ** 0.25, 0.35, 1)
    if not is_dot and len(shapes) <= _MOST_LABELS:  # labels keep off them
        sheet.taken += list(shapely.buffer(shapes, 3 * sheet.point_m))
    marker: dict[str, Any] = {
        "marker": _MARKERS.get(look.marker, "o"),
        "ms": size_pt,
        "mec": "white",
    }
    marker |= {"mew": 0 if is_dot else size_pt / 14, "linestyle": "", "color": colour}
    sheet.axes.plot(*shapely.get_coordinates(shapes).T, **marker, **style)
    marker["ms"] = max(size_pt, 3.5)  # to be seen in the legend
    return Line2D([], [], **marker)


def _lines(sheet: Sheet, shapes: Any, look: Look, colour: str, style: dict[str, Any]) -> Any:
    pen: dict[str, Any] = {"color": colour, "linewidth": look.size_mm * _PT_PER_MM}
    sheet.axes.add_collection(LineCollection(lines_of(shapes), **pen, **style))
    return Line2D([], [], **pen)


def _areas(
    sheet: Sheet,
    shapes: Any,
    table: pd.DataFrame,
    look: Look,
    colour: str,
    bare: bool,
    style: dict[str, Any],
) -> Any:
    """Zones for more shielding lie on those for less, and so come out darker."""
    style |= {"edgecolor": colour, "linewidth": look.size_mm * _PT_PER_MM}
    style["facecolor"] = to_rgba(colour, look.fill_opacity * (0.3 if bare else 1))
    levels = table.get("shielding_db", pd.Series(0, table.index)).to_numpy()
    if len(levels) != len(shapes):
        return sheet.fill(shapes, **style)
    return [sheet.fill(shapes[levels == level], **style) for level in np.unique(levels)][-1]


def label_layer(sheet: Sheet, table: pd.DataFrame, look: Look, prefix: str) -> None:
    """The first rows, which are the worst. A crowd of stations goes unnamed."""
    if "margin_db" in table and not table.margin_db.isna().all():
        table = table.sort_values("margin_db", kind="stable").head(_MOST_LABELS // 2)
    if not look.label or len(table) > _MOST_LABELS:
        return
    for shape, (_, row) in zip(sheet.frame.laid(table.geometry), table.iterrows(), strict=True):
        if not shape.is_empty and (text := _label(sheet, row)):
            is_contour = "pfd_dbw_m2" in row and "margin_db" not in row
            origin_m = sheet.stations_m.get(row.get("station"), np.zeros(2))
            sheet.write(*_anchor_m(shape, origin_m, is_contour), prefix + text, not is_contour)


def _anchor_m(shape: shapely.Geometry, origin_m: Floats, is_contour: bool) -> tuple[float, float]:
    """The top of a contour, the middle of a path, or the far end of a zone."""
    xy_m = shapely.get_coordinates(shape)
    if is_contour:
        return xy_m[xy_m[:, 1].argmax()]
    if shapely.get_dimensions(shape) == 1 and shape.length:
        return shape.interpolate(0.5, normalized=True).coords[0]
    return xy_m[np.hypot(*(xy_m - origin_m).T).argmax()]


def _label(sheet: Sheet, row: pd.Series) -> str:
    words, name = sheet.words, short(sheet.words.label(row.get("name", "")), 28)
    if "max_distance_km" in row:
        reach = f"{'> ' * bool(row.clipped)}{words.number(row.max_distance_km, ',.1f')} km"
        return f"{words.number(row.shielding_db)} dB: {reach}" if "shielding_db" in row else reach
    if "outcome" in row:
        return f"{words.number(row.distance_km, ',.1f')} km" if row.distance_km > 0 else ""
    if "back_off_db" in row:
        return f"{name}: {words.number(row.back_off_db, '.1f')} dB"
    if "margin_db" in row:
        if pd.isna(margin_db := row.get("least_margin_db", row.margin_db)):
            return name
        return f"{name}{': ' * bool(name)}{words.number(margin_db, '+.1f')} dB"
    return words.number(row.pfd_dbw_m2) if "pfd_dbw_m2" in row else name
