"""What every map has: land, borders, names, a graticule and a scale."""

import math
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from matplotlib.patheffects import withStroke
from matplotlib.ticker import MaxNLocator
from numpy.typing import ArrayLike

from geosharing.arrays import Floats
from geosharing.geometry import earth
from geosharing.options.layers import looks
from geosharing.report.canvas import TEXT_PT, short
from geosharing.report.language import Words
from geosharing.report.maps.frame import Frame
from geosharing.result import Result
from geosharing.terrain import land

_SEA, LAND = "#e2edf4", "#f7f5ef"
_MAP_SIZE_PT = (440, 330)  # about, for keeping labels apart
_MOST_VERTICES = 12_000
_BESIDE = [(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (1, -1), (-1, 1), (-1, -1)]
_HALO = [withStroke(linewidth=3, foreground="white")]


@dataclass
class Sheet:
    """A map being drawn."""

    axes: Axes
    frame: Frame
    words: Words
    legend: list[tuple[Any, str]] = field(default_factory=list)
    stations_m: dict[str, Floats] = field(default_factory=dict)
    taken: list[shapely.Polygon] = field(default_factory=list)

    @property
    def point_m(self) -> float:
        """The ground that one printer's point covers."""
        return 2 * max(np.divide(self.frame.extent_m[1::2], _MAP_SIZE_PT))

    def write(self, x_m: float, y_m: float, text: str, beside: bool = True, **style: Any) -> None:
        """A label at or beside a place, if there is room for it."""
        half_pt = np.array([(0.31 if "weight" in style else 0.27) * len(text), 0.7]) * TEXT_PT
        sides = _BESIDE if beside else [(0, 0), (0, 1), (0, -1)]
        for side in np.array(sides):
            middle_m = (x_m, y_m) + side * (half_pt + 7) * self.point_m
            box = shapely.box(
                *middle_m - half_pt * self.point_m, *middle_m + half_pt * self.point_m
            )
            if self.frame.box.covers(box) and not shapely.intersects(box, self.taken).any():
                self.taken.append(box)
                align = ("center", "left", "right")[side[0]]
                at_m = middle_m - (side[0] * half_pt[0] * self.point_m, 0)
                plain: dict[str, Any] = {
                    "size": TEXT_PT - 0.5,
                    "color": looks.BLACK,
                    "path_effects": _HALO,
                    "zorder": 20,
                }
                self.axes.text(at_m[0], at_m[1], text, ha=align, va="center", **plain | style)
                return

    def fill(self, areas: ArrayLike, **style: Any) -> PathPatch:
        rings = shapely.get_rings(shapely.orient_polygons(_parts(areas)))
        paths = [Path(shapely.get_coordinates(ring), closed=True) for ring in rings]
        patch = PathPatch(Path.make_compound_path(*paths), **style)
        if len(patch.get_path()) > _MOST_VERTICES:  # keeps the file small enough to mail
            patch.set_rasterized(True)
        self.axes.add_artist(patch)
        return patch


def lines_of(shapes: ArrayLike) -> list[Floats]:
    return [shapely.get_coordinates(part) for part in _parts(shapes) if part.length]


def _parts(shapes: Any) -> Any:
    parts = shapely.get_parts(shapely.get_parts(np.array(shapes, object)))
    return parts[~shapely.is_empty(parts)]


def used_bundled_countries(result: Result) -> bool:
    return any(each.code == land.CREDIT.code for each in result.messages)


def draw_land(sheet: Sheet, result: Result) -> list[tuple[str, shapely.Geometry]]:
    """Returns the territories in view, with their names."""
    countries = _in_view(land.countries(), sheet.frame)
    sheet.axes.set_facecolor(_SEA)
    sheet.fill([area for _, area in countries], facecolor=LAND, linewidth=0, zorder=0.5)
    # A study's territories are cut to its surroundings, so those that it was given are drawn.
    own = result.layers.get("input_borders")
    territories = countries if own is None else _in_view(own, sheet.frame)
    areas = [area for _, area in territories]
    width_pt = 0.7 if sheet.frame.half_height_m < 1_500_000 else 0.35
    sheet.fill(areas, facecolor=LAND, linewidth=0, zorder=0.6)
    sheet.fill(areas, fill=False, edgecolor=looks.BORDER, linewidth=width_pt, zorder=4)
    if any(not area.covers(sheet.frame.box) for area in areas):
        [line] = sheet.axes.plot([], [], color=looks.BORDER, linewidth=0.7)
        sheet.legend.append((line, sheet.words("Borders and coasts")))
    return territories


def _in_view(table: pd.DataFrame, frame: Frame) -> list[tuple[str, shapely.Geometry]]:
    west, south, east, north = frame.bounds_deg
    boxes = [shapely.box(west + turn, south, east + turn, north) for turn in (-360, 0, 360)]
    near = table.iloc[np.unique(table.sindex.query(boxes)[1])]
    areas = shapely.make_valid(frame.laid(near.geometry))
    named = zip(near["name"], areas, strict=True)
    return [(name, area) for name, area in named if area.intersects(frame.box)]


def name_territories(sheet: Sheet, territories: list[tuple[str, shapely.Geometry]]) -> None:
    for name, area in territories:
        free = (area & sheet.frame.box) - shapely.union_all(sheet.taken)
        if free.area > sheet.frame.box.area / 150:
            x_m, y_m = shapely.maximum_inscribed_circle(free.buffer(0), 3 * sheet.point_m).coords[0]
            label = short(sheet.words.country(name), 24)
            sheet.write(
                x_m, y_m, label, False, color=looks.PLACE_NAME, style="italic", size=TEXT_PT + 0.5
            )


def draw_graticule(sheet: Sheet) -> None:
    axes, frame = sheet.axes, sheet.frame
    west, south, east, north = frame.bounds_deg
    spaced = MaxNLocator(7, steps=[1, 2, 5, 10]).tick_values
    meridians = {d: (np.full(90, d), np.linspace(south, north, 90)) for d in spaced(west, east)}
    parallels = {d: (np.linspace(west, east, 90), np.full(90, d)) for d in spaced(south, north)}
    corners = shapely.get_coordinates(frame.box)  # anticlockwise from the south-east
    edges = shapely.LineString(corners[3:]), shapely.LineString(corners[2:4])
    compass = (sheet.words("E"), sheet.words("W")), ("N", "S")
    for k, (axis, family) in enumerate([(axes.xaxis, meridians), (axes.yaxis, parallels)]):
        ticks = {}
        for degrees, lonlat in family.items():
            if abs(lonlat[1]).max() > 90:
                continue
            line = np.transpose(frame.plane.xy_m(*lonlat))
            axes.add_collection(LineCollection([line], color="#00000022", lw=0.4, zorder=3.5))
            signed = round(float(earth.wrap_deg(degrees)), 6)
            for at_m in shapely.get_coordinates(shapely.LineString(line) & edges[k])[:, k]:
                ticks[at_m] = f"{sheet.words.number(abs(signed))}° {compass[k][signed < 0]}"
        axis.set_ticks(list(ticks), list(ticks.values()))
    axes.tick_params(labelsize=TEXT_PT - 1, length=2, colors="#555555")


def draw_scale(sheet: Sheet) -> None:
    west, east, south, _ = sheet.frame.extent_m
    most_m, point_m = (east - west) / 4, sheet.point_m
    decade_m = 10 ** math.floor(math.log10(most_m))
    length_m = max(n * decade_m for n in (1, 2, 5) if n * decade_m <= most_m)
    x_m, y_m = west + 12 * point_m, south + 11 * point_m
    plate = shapely.box(x_m, y_m, x_m + length_m, y_m + 9 * point_m).buffer(6 * point_m).envelope
    sheet.taken.append(plate)
    sheet.fill([plate], facecolor="#ffffffcc", linewidth=0, zorder=21)
    ends_m = np.array([4, 0, 0, 4]) * point_m + y_m
    sheet.axes.plot(x_m + length_m * np.array([0, 0, 1, 1]), ends_m, looks.BLACK, lw=1, zorder=22)
    label = f"{sheet.words.number(length_m / 1000)} km"
    at_m = x_m + length_m / 2, y_m + 3 * point_m
    sheet.axes.text(*at_m, label, ha="center", size=TEXT_PT, zorder=22)
