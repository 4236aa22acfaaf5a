"""pfd-map: a raster of power flux density, and its contours."""

import math

import numpy as np
import pandas as pd

from geosharing.analysis.compliance.margin_map import margins_db
from geosharing.analysis.compliance.station_groups import whole_stations
from geosharing.analysis.link.budgets import pfd_lines
from geosharing.analysis.link.radio_paths import RadioPaths, paths_to_area
from geosharing.analysis.link.sums import pfd_dbw_m2
from geosharing.analysis.scenario.environment import Environment
from geosharing.analysis.scenario.places import Cells, Sites
from geosharing.geometry.grid import Grid
from geosharing.io.borders import read_borders
from geosharing.io.output.rasters import Raster
from geosharing.messages.message import Message, phrase
from geosharing.options.base import warn_if_given
from geosharing.options.pfd_map import PFD_CONTOURS, Options
from geosharing.result import Result
from geosharing.rules.applicable import LOW_ANTENNA_M, warn_of_closed_bands
from geosharing.runtime import journal
from geosharing.studies.inputs.maps import map_grid, usual_radius_km, warn_if_cells_miss_beams
from geosharing.studies.inputs.rules import read_rules
from geosharing.studies.inputs.stations import read_scenario
from geosharing.studies.layers.beams import beam_layer
from geosharing.studies.layers.budget import budget_layer
from geosharing.studies.layers.footprints import coverage_layers
from geosharing.studies.layers.table import layer
from geosharing.studies.layers.territories import backdrop_layers, territory_layers
from geosharing.systems.transmitters import Emitter, platforms_in

_CONTOUR_STEP_DB = 10
_MOST_CONTOURS = 12


def run(options: Options) -> Result:
    environment, emitters = read_scenario(options)
    platforms = platforms_in(emitters)
    stations = [each.station for each in emitters]
    grid = map_grid(options, stations, usual_radius_km(platforms))
    warn_if_cells_miss_beams(grid, emitters)
    radio_paths = paths_to_area(environment, grid.plane, grid.outline, emitters)
    height_m = options.height_m
    if height_m is None:
        height_m = journal.resolve("height_m", LOW_ANTENNA_M if radio_paths.terrestrial else 0.0)
    sources, cells = radio_paths.sources(emitters), Cells(grid, radio_paths.ground, height_m)
    bandwidth_mhz = options.reference_bandwidth_khz / 1000
    values = pfd_dbw_m2(sources, cells, bandwidth_mhz, phrase("Mapping the pfd"))
    unit = pfd_unit(options.reference_bandwidth_khz)
    raster = Raster.on(grid, values, journal.cell_text(unit))
    peak = cells.site(int(values.argmax()))
    layers = {
        "pfd_contours": contour_layer(grid, raster, options),
        "budget": budget_layer(peak.place_name(), pfd_lines(sources, peak, bandwidth_mhz)),
    }
    if platforms:
        layers |= {"beams": beam_layer(platforms), **coverage_layers(platforms)}
    if options.limit and options.borders is not None:
        layers |= territory_layers(read_borders(options.borders), stations)
    else:
        layers |= backdrop_layers(stations)
    rasters, summary = {"pfd": raster}, _summary(grid, raster, unit, peak)
    if options.limit:
        margin, finding = margin_map(options, environment, emitters, radio_paths, grid)
        return Result(layers, {"margin": margin} | rasters, [*summary, finding])
    warn_if_given(options, "borders")
    if environment.terrestrial is None:  # a platform's pfd is that of free space
        warn_if_given(options, "water_vapour_g_m3")
    return Result(layers, rasters, summary)


def margin_map(
    options: Options,
    environment: Environment,
    emitters: list[Emitter],
    paths: RadioPaths,
    grid: Grid,
) -> tuple[Raster, Message]:
    borders = read_borders(options.borders)
    homes = {each: borders.home_of(each.station) for each in emitters}
    rules = read_rules(options.limit, options, environment, homes)
    if bare := [each.station.name for each, own in rules.items() if not own.limits]:
        journal.warn(
            "no-mask-to-map",
            "No pfd limit among those named applies to {stations}, so the margin leaves them out.",
            stations=bare,
        )
    warn_of_closed_bands(rules)
    groups = whole_stations(homes, {each: own.limits for each, own in rules.items()})
    margin_db, abroad_db = margins_db(
        groups, borders.administrations, paths, environment.atmosphere, grid
    )
    finding = Message(
        "no-margin-abroad", "The map holds no neighbour's land with a signal and a limit."
    )
    if np.isfinite(abroad_db.min()):
        finding = Message(
            "least-margin-on-map",
            "On the neighbours' land, the map's least margin is {margin_db:.1f} dB, at {place}. "
            "That is no verdict: border-check gives one.",
            margin_db=abroad_db.min(),
            place=Cells(grid, paths.ground, 0).site(int(abroad_db.argmin())).place_name(),
        )
    return Raster.on(grid, margin_db, "dB"), finding


def pfd_unit(khz: float) -> Message:
    if khz >= 1000:
        return phrase("dB(W/m²) in {mhz:g} MHz", mhz=khz / 1000)
    return phrase("dB(W/m²) in {khz:g} kHz", khz=khz)


def contour_layer(grid: Grid, raster: Raster, options: Options) -> pd.DataFrame:
    levels = options.contour_dbw_m2
    if not levels and np.isfinite(raster.values).any():
        low, high = (f(raster.values) / _CONTOUR_STEP_DB for f in (np.nanmin, np.nanmax))
        steps = range(math.ceil(low), math.floor(high) + 1)[-_MOST_CONTOURS:]
        levels = journal.resolve("contour_dbw_m2", [float(_CONTOUR_STEP_DB * n) for n in steps])
    rows = [
        {"pfd_dbw_m2": level, "geometry": lines}
        for level, lines in zip(levels, grid.iso_lines(raster.values, levels), strict=True)
        if not lines.is_empty
    ]
    return layer(rows, PFD_CONTOURS)


def _summary(grid: Grid, raster: Raster, unit: Message, peak: Sites) -> list[Message]:
    size = Message(
        "map-size",
        "The map has {columns} × {rows} cells of {resolution_m:g} m.",
        columns=grid.columns,
        rows=grid.rows,
        resolution_m=grid.resolution_m,
    )
    hidden = np.isnan(raster.values).mean()
    if hidden == 1:
        return [Message("map-all-hidden", "No station is in view anywhere on the map."), size]
    highest = Message(
        "highest-pfd",
        "The highest pfd on the map is {pfd_dbw_m2:.1f} {unit}, at {place}.",
        pfd_dbw_m2=np.nanmax(raster.values),
        unit=unit,
        place=peak.place_name(),
    )
    unseen = Message(
        "map-partly-hidden",
        "No station is in view from {percent:.1f}% of it.",
        percent=100 * hidden,
    )
    return [highest, size, unseen] if hidden else [highest, size]
