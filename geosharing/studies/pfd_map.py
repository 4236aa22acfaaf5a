"""pfd-map: a raster of power flux density, and its contours."""

import math

import numpy as np
import pandas as pd

from geosharing import journal
from geosharing.analysis.applicable import LOW_ANTENNA_M
from geosharing.analysis.budgets import pfd_lines
from geosharing.analysis.emitters import platforms_in, read_emitters, warn_if_cells_miss_beams
from geosharing.analysis.fleet import beam_layer, usual_radius_km
from geosharing.analysis.link import pfd_dbw_m2
from geosharing.analysis.medium import medium_around
from geosharing.analysis.places import Cells, Sites
from geosharing.analysis.scene import Scene, map_grid
from geosharing.geometry.grid import Grid
from geosharing.io.rasters import Raster
from geosharing.options.pfd_map import Options
from geosharing.result import Result, budget_layer, layer

_CONTOUR_STEP_DB = 10
_MOST_CONTOURS = 12


def run(options: Options) -> Result:
    scene = Scene(options)
    emitters = read_emitters(options, scene)
    platforms = platforms_in(emitters)
    grid = map_grid(options, [each.station for each in emitters], usual_radius_km(platforms))
    warn_if_cells_miss_beams(grid, emitters)
    medium = medium_around(scene, grid.plane, grid.outline, emitters)
    height_m = options.height_m
    if height_m is None:
        height_m = journal.resolve("height_m", LOW_ANTENNA_M if medium.terrestrial else 0.0)
    sources, cells = medium.sources(emitters), Cells(grid, medium.ground, height_m)
    bandwidth_mhz = options.reference_bandwidth_khz / 1000
    values = pfd_dbw_m2(sources, cells, bandwidth_mhz, "Mapping the pfd")
    raster = Raster.on(grid, values, f"dB(W/m²) in {_bandwidth(options.reference_bandwidth_khz)}")
    peak = cells.site(int(values.argmax()))
    layers = {
        "pfd_contours": _contours(grid, raster, options),
        "budget": budget_layer(peak.place_name(), pfd_lines(sources, peak, bandwidth_mhz)),
    }
    if platforms:
        layers["beams"] = beam_layer(platforms)
    return Result(layers, {"pfd": raster}, _summary(grid, raster, peak))


def _bandwidth(khz: float) -> str:
    return f"{khz / 1000:g} MHz" if khz >= 1000 else f"{khz:g} kHz"


def _contours(grid: Grid, raster: Raster, options: Options) -> pd.DataFrame:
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
    return layer(rows, "MultiLineString", pfd_dbw_m2=float)


def _summary(grid: Grid, raster: Raster, peak: Sites) -> list[str]:
    size = f"The map has {grid.columns} × {grid.rows} cells of {grid.resolution_m:g} m."
    hidden = np.isnan(raster.values).mean()
    if hidden == 1:
        return ["No station is in view anywhere on the map.", size]
    highest = f"{np.nanmax(raster.values):.1f} {raster.unit}"
    unseen = [f"No station is in view from {hidden:.1%} of it."] if hidden else []
    return [f"The highest pfd on the map is {highest}, at {peak.place_name()}.", size, *unseen]
