"""A result's map."""

from dataclasses import dataclass

import geopandas
import numpy as np
import pandas as pd
import shapely
from matplotlib.figure import Figure

from geosharing.arrays import Floats
from geosharing.geometry.grid import Grid
from geosharing.io.output import emphasis, styles
from geosharing.io.output.rasters import Raster
from geosharing.options.layers import Depth
from geosharing.options.layers.lookup import drawn_among, raster_named, shown_raster
from geosharing.report.canvas import TEXT_PT, add_legend, new_figure, wrapped
from geosharing.report.html.verdict import messages_of, verdict_of
from geosharing.report.language import Text, Words
from geosharing.report.maps import backdrop, features, rasters
from geosharing.report.maps.backdrop import Sheet
from geosharing.report.maps.frame import Frame
from geosharing.report.maps.labels import label_layer
from geosharing.report.maps.relief import draw_relief
from geosharing.result import Result
from geosharing.studies.layers.forbidden import forbidden_layer
from geosharing.terrain import land

_AROUND_A_PLATFORM_M = 150_000  # a worst point or two do not fill a map
_UNDER_THE_BACKDROP = {Depth.SAMPLES: 3.9, Depth.AREAS: 2.9}  # borders are at 4, the hillshade at 3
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
    """With the raster that is named, or else the one that QGIS shows.

    None for a study that lies at no place.
    """
    name = raster_name or shown_raster(result.study, result.layers, result.rasters) or ""
    layers, raster = _drawn_layers(result), result.rasters.get(name)
    drawn = drawn_among(result.study, layers)
    if (frame := _frame(result, layers, raster)) is None:
        return None
    figure = new_figure(_HEIGHT_IN)
    sheet = Sheet(figure.add_subplot(), frame, words, stations_m=_stations_m(layers, frame))
    notes = [words("Azimuthal equidistant projection, WGS84.")]
    for number, (each, look) in enumerate(drawn):
        top = _UNDER_THE_BACKDROP.get(look.depth, 15)
        features.draw_layer(sheet, layers[each.name], each.legend, look, top - number / 50)
    if raster:
        declared = raster_named(result.study, name)
        steps = styles.steps(declared, result.layers, result.options)
        draw = rasters.draw_numbered if steps and declared.numbers_of else rasters.draw_raster
        draw(sheet, declared, raster, steps)
    if name == "best_server" and "c_over_n_plus_i" in result.rasters:
        ratio, required_db = result.rasters["c_over_n_plus_i"], result.options["required_db"]
        rasters.veil_uncovered(sheet, ratio, required_db)
        notes.insert(0, words("The colours are pale where there is no service."))
    territories = backdrop.draw_land(sheet, result)
    if result.options.get("terrain") and not draw_relief(sheet.axes, frame, result):
        notes.append(words("There is no hillshade: the terrain files are no longer at hand."))
    if frame.is_partial:
        notes.append(words("Some stations lie outside the map."))
    backdrop.draw_graticule(sheet)
    backdrop.draw_scale(sheet)
    for each, look in drawn:
        label_layer(sheet, layers[each.name], look)
    backdrop.name_territories(sheet, territories)
    sheet.axes.set(xlim=frame.extent_m[:2], ylim=frame.extent_m[2:], aspect="equal")
    figure.set_figheight(_HEIGHT_IN + _LINE_IN * add_legend(figure, sheet.legend))
    return Map(figure, notes)


def _frame(result: Result, layers: dict[str, pd.DataFrame], raster: Raster | None) -> Frame | None:
    if raster:
        return Frame.of_raster(raster)
    held = [emphasis.framed(look, layers[e.name]) for e, look in drawn_among(result.study, layers)]
    places = np.vstack([np.empty((0, 2)), *map(shapely.get_coordinates, held)])
    least_m = _AROUND_A_PLATFORM_M * ("attenuations" in layers)
    return Frame.around(places, least_m) if len(places) else None


def _drawn_layers(result: Result) -> dict[str, pd.DataFrame]:
    """From the top of the map down, without the borders and names, which every map has."""
    layers = dict(result.layers)
    if "allowed" in layers and "forbidden" not in layers and result.rasters:  # an earlier release's
        raster = next(iter(result.rasters.values()))
        grid = Grid(Frame.of_raster(raster).plane, raster.transform.a, *raster.values.shape)
        layers["forbidden"] = forbidden_layer(grid, layers["allowed"])
    found = {
        each.name: _located(layers[each.name])
        for each, look in drawn_among(result.study, layers)
        if look.depth not in (Depth.BORDERS, Depth.BACKGROUND)
        and {*layers, *result.rasters}.isdisjoint(look.gives_way_to.split())
    }
    return {name: table for name, table in found.items() if table is not None}


def _located(table: pd.DataFrame) -> pd.DataFrame | None:
    if not isinstance(table, geopandas.GeoDataFrame):
        return None
    table = table[shapely.get_num_coordinates(table.geometry.to_numpy()) > 0]
    return table if len(table) else None


def _stations_m(layers: dict[str, pd.DataFrame], frame: Frame) -> dict[str, Floats]:
    found: dict[str, Floats] = {}
    for table in (table for name, table in layers.items() if name.startswith("input_")):
        xy_m = shapely.get_coordinates(frame.laid(table.geometry))
        found |= zip(table["name"], xy_m, strict=True)
    return found
