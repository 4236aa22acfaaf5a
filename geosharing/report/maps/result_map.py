"""A result's map."""

from dataclasses import dataclass

import geopandas
import numpy as np
import pandas as pd
import shapely
from matplotlib.figure import Figure

from geosharing.arrays import Floats
from geosharing.io.output import styles
from geosharing.options.layers import Depth
from geosharing.options.layers.lookup import drawn_among, raster_named
from geosharing.report.canvas import TEXT_PT, add_legend, new_figure, wrapped
from geosharing.report.html.verdict import messages_of, verdict_of
from geosharing.report.language import Text, Words
from geosharing.report.maps import backdrop, features
from geosharing.report.maps.backdrop import Sheet
from geosharing.report.maps.frame import Frame
from geosharing.report.maps.relief import draw_relief
from geosharing.result import Result
from geosharing.terrain import land

_AROUND_A_PLATFORM_M = 150_000  # a worst point or two do not fill a map
_HEIGHT_IN, _LINE_IN = 5.35, 0.16


@dataclass(frozen=True)
class Map:
    figure: Figure
    notes: list[str]

    def standing_alone(self, result: Result, words: Words) -> Figure:
        """With the finding above and the credits below, since no page comes with it."""
        axes, verdict = self.figure.axes[0], verdict_of(result, words)
        above = self.figure.suptitle(verdict.as_title(TEXT_PT + 1), size=TEXT_PT + 1)
        credits = [each.text for each in credits_of(result, words, has_map=True)]
        small_pt = TEXT_PT - 2
        below = axes.set_xlabel(
            wrapped(" ".join(self.notes + credits), small_pt + 1), size=small_pt
        )
        lines = 2 + (above.get_text() + below.get_text()).count("\n")
        self.figure.set_figheight(self.figure.get_figheight() + _LINE_IN * lines)
        return self.figure


def credits_of(result: Result, words: Words, has_map: bool) -> list[Text]:
    """A map shows the bundled countries, whether or not the study used them."""
    credits = messages_of(result, "credit")
    if has_map and not backdrop.used_bundled_countries(result):
        credits.append(land.CREDIT)
    return list(map(words.told, credits))


def map_of(result: Result, words: Words, raster_name: str = "") -> Map | None:
    """Of the first raster, unless one is named. None for a study that lies at no place."""
    layers = _drawn_layers(result)
    unframed = [
        each.name for each, look in drawn_among(result.study, layers) if not look.sets_frame
    ]
    raster = next((each for each in result.rasters.items() if raster_name in ("", each[0])), None)
    if raster:
        frame = Frame.of_raster(raster[1])
    elif len(places := _places(layers, unframed)):
        frame = Frame.around(places, _AROUND_A_PLATFORM_M * ("attenuations" in layers))
    else:
        return None
    figure = new_figure(_HEIGHT_IN)
    sheet = Sheet(figure.add_subplot(), frame, words, stations_m=_stations_m(layers, frame))
    territories = backdrop.draw_land(sheet, result)
    if raster:
        declared = raster_named(result.study, raster[0])
        steps = styles.steps(declared, result.layers, result.options)
        draw = features.draw_numbered if steps and declared.numbers_of else features.draw_raster
        draw(sheet, declared, raster[1], steps)
    notes = [words("Azimuthal equidistant projection, WGS84.")]
    if raster and raster[0] == "best_server" and "c_over_n_plus_i" in result.rasters:
        ratio, required_db = result.rasters["c_over_n_plus_i"], result.options["required_db"]
        features.veil_uncovered(sheet, ratio, required_db)
        notes.insert(0, words("The colours are pale where there is no service."))
    if result.options.get("terrain") and not draw_relief(sheet.axes, frame, result):
        notes.append(words("There is no hillshade: the terrain files are no longer at hand."))
    if frame.is_partial:
        notes.append(words("Some stations lie outside the map."))
    backdrop.draw_graticule(sheet)
    backdrop.draw_scale(sheet)
    if raster and "allowed" in result.layers:
        layers.pop("allowed", None)
        features.hatch_forbidden(sheet, result.layers["allowed"], raster[1])
    drawn = drawn_among(result.study, layers)
    for depth, (each, look) in enumerate(drawn):
        zorder = 15 - depth / 4
        features.draw_layer(sheet, layers[each.name], each.legend, look, zorder, bool(raster))
    for each, look in drawn:
        prefix = f"{words(look.prefix)}: " if look.prefix else ""
        features.label_layer(sheet, layers[each.name], look, prefix)
    backdrop.name_territories(sheet, territories)
    sheet.axes.set(xlim=frame.extent_m[:2], ylim=frame.extent_m[2:], aspect="equal")
    figure.set_figheight(_HEIGHT_IN + _LINE_IN * add_legend(figure, sheet.legend))
    return Map(figure, notes)


def _located(result: Result, name: str) -> pd.DataFrame | None:
    table = result.layers.get(name)
    if not isinstance(table, geopandas.GeoDataFrame):
        return None
    table = table[shapely.get_num_coordinates(table.geometry.to_numpy()) > 0]
    return table if len(table) else None


def _drawn_layers(result: Result) -> dict[str, pd.DataFrame]:
    """From the top of the map down, without the background, which is drawn as land."""
    found = {
        each.name: _located(result, each.name)
        for each, look in drawn_among(result.study, result.layers)
        if look.depth != Depth.BACKGROUND
        and {*result.layers, *result.rasters}.isdisjoint(look.gives_way_to.split())
    }
    return {name: table for name, table in found.items() if table is not None}


def _stations_m(layers: dict[str, pd.DataFrame], frame: Frame) -> dict[str, Floats]:
    found: dict[str, Floats] = {}
    for table in (table for name, table in layers.items() if name.startswith("input_")):
        xy_m = shapely.get_coordinates(frame.laid(table.geometry))
        found |= zip(table["name"], xy_m, strict=True)
    return found


def _places(layers: dict[str, pd.DataFrame], unframed: list[str]) -> Floats:
    """What the frame must hold. Verdicts that hold by far more than the worst are no reason."""
    tables = []
    for name, table in layers.items():
        if "verdicts" in name:
            near = table.margin_db <= max(0, table.margin_db.min()) + 3
            tables.append(table[near | (table.verdict != "compliant")])
        elif name not in unframed:
            tables.append(table)
    return np.vstack([np.empty((0, 2)), *(shapely.get_coordinates(t.geometry) for t in tables)])
