"""pfd-map: a raster of power flux density, and its contours."""

import math

import numpy as np
import pandas as pd

from geosharing import journal
from geosharing.analysis.fleet import beam_layer, beam_reach_m, read_platforms
from geosharing.analysis.link import pfd_dbw_m2
from geosharing.analysis.places import Cells
from geosharing.analysis.scene import Scene, map_grid, points_in
from geosharing.analysis.slant import PlatformSource
from geosharing.geometry.grid import Grid
from geosharing.io.rasters import Raster
from geosharing.options.pfd_map import Options
from geosharing.result import Result, layer

_CONTOUR_STEP_DB = 10
_MOST_CONTOURS = 12


def run(options: Options) -> Result:
    scene = Scene(options)
    platforms = read_platforms(options, scene)
    stations = [each.station for each in platforms]
    reach_km = 10 * round(max(map(beam_reach_m, platforms)) / 5000)
    grid = map_grid(options, stations, default_radius_km=max(50, reach_km))
    paths = (grid.outline | points_in(grid.plane, stations)).convex_hull
    ground = scene.ground(grid.plane, grid.outline, also=paths)
    sources = [PlatformSource(each, ground) for each in platforms]
    bandwidth_khz = options.reference_bandwidth_khz
    values = pfd_dbw_m2(
        sources, Cells(grid, ground, options.height_m), bandwidth_khz / 1000, "Mapping the pfd"
    )
    raster = Raster.on(grid, values, f"dB(W/m²) in {_bandwidth(bandwidth_khz)}")
    layers = {"pfd_contours": _contours(grid, raster, options), "beams": beam_layer(platforms)}
    return Result(layers, {"pfd": raster}, _summary(grid, raster))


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


def _summary(grid: Grid, raster: Raster) -> list[str]:
    size = f"The map has {grid.columns} × {grid.rows} cells of {grid.resolution_m:g} m."
    hidden = np.isnan(raster.values).mean()
    if hidden == 1:
        return ["No station is in view anywhere on the map.", size]
    row, column = np.unravel_index(np.nanargmax(raster.values), grid.shape)
    lon, lat = grid.plane.lonlat_deg(grid.x_m[column], grid.y_m[row])
    peak = (
        f"The highest pfd on the map is {raster.values[row, column]:.1f} {raster.unit}, "
        f"at lon {lon:.4f}, lat {lat:.4f}."
    )
    return [peak, size] + ([f"No station is in view from {hidden:.1%} of it."] if hidden else [])
