"""pfd-map in coarse cells."""

import numpy as np

from geosharing.analysis.contours.masts import mast_sources
from geosharing.analysis.link.radio_paths import paths_to_area
from geosharing.analysis.link.sums import pfd_dbw_m2
from geosharing.analysis.scenario.places import Cells
from geosharing.io.output.rasters import Raster
from geosharing.messages.message import Message
from geosharing.options.pfd_map import Options
from geosharing.result import Result
from geosharing.rules.applicable import LOW_ANTENNA_M
from geosharing.runtime import journal
from geosharing.sketches.coarse_ground import CoarseEnvironment
from geosharing.sketches.effort import MOST_SOURCES, coarser, source_count
from geosharing.studies.inputs.maps import map_grid, usual_radius_km
from geosharing.studies.inputs.stations import read_scenario
from geosharing.studies.layers.footprints import coverage_layers
from geosharing.studies.pfd_map import contour_layer, margin_map, pfd_unit
from geosharing.systems.transmitters import platforms_in

_MARGIN_EFFORT = 4  # it takes a map for each limit


def sketch(options: Options) -> Result | None:
    exact, emitters = read_scenario(options)
    if (count := source_count(emitters)) > MOST_SOURCES:
        return None
    environment, stations = CoarseEnvironment.of(exact), [each.station for each in emitters]
    platforms = platforms_in(emitters)
    grid = map_grid(options, stations, usual_radius_km(platforms))
    grid = coarser(grid, count * (_MARGIN_EFFORT if options.limit else 1))
    paths = paths_to_area(environment, grid.plane, grid.outline, emitters)
    height_m = options.height_m
    if height_m is None:
        height_m = journal.resolve("height_m", LOW_ANTENNA_M if paths.terrestrial else 0.0)
    cells, khz = Cells(grid, paths.ground, height_m), options.reference_bandwidth_khz
    values = pfd_dbw_m2(mast_sources(paths, emitters), cells, khz / 1000)
    if not np.isfinite(values).any():
        return None
    rasters = {"pfd": Raster.on(grid, values, journal.cell_text(pfd_unit(khz)))}
    if options.limit:
        rasters = {"margin": margin_map(options, environment, emitters, paths, grid)[0]} | rasters
    finding = Message(
        "coarse-highest-pfd",
        "Coarse answer: the highest pfd in its cells is about {pfd_dbw_m2:.0f} {unit}.",
        pfd_dbw_m2=float(values.max()),
        unit=pfd_unit(khz),
    )
    layers = {"pfd_contours": contour_layer(grid, rasters["pfd"], options)}
    return Result(layers | coverage_layers(platforms), rasters, [finding])
