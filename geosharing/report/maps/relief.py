"""Hillshade from the study's terrain, if its files are still there. Nothing is downloaded."""

from contextlib import suppress
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from scipy.ndimage import map_coordinates

from geosharing.arrays import Floats
from geosharing.errors import InputError
from geosharing.io.files_apart import Finder
from geosharing.io.output.folders import file_name
from geosharing.report.maps.frame import Frame
from geosharing.result import Result
from geosharing.runtime import journal
from geosharing.terrain import copernicus
from geosharing.terrain.checks.reading import HeightReader
from geosharing.terrain.dem import Dem

_NODES = 560  # along the frame's longer side
_DARKEST = 0.3


def draw_relief(axes: Axes, frame: Frame, result: Result) -> bool:
    """Whether there were heights to draw."""
    step_m = 2 * max(frame.half_width_m, frame.half_height_m) / _NODES
    heights_m = _heights_m(frame, result, step_m)
    if heights_m is None or np.isnan(heights_m).all():
        return False
    southward, eastward = np.gradient(heights_m, step_m)
    lit: Floats = np.nan_to_num(np.add(southward, eastward))  # by a sun in the north-west
    steep = float(np.percentile(abs(lit[np.isfinite(heights_m)]), 90))
    lit = np.tanh(lit / max(steep, 0.02))
    opacity = abs(lit) * np.where(lit > 0, _DARKEST / 2, _DARKEST)
    shade = np.dstack([lit > 0] * 3 + [opacity])  # white or black
    axes.imshow(shade, extent=frame.extent_m, zorder=3, interpolation="none")
    return True


def _files(result: Result) -> list[Path]:
    named = [str(each) for each in result.options.get("terrain") or []]
    with suppress(InputError):
        named = Finder(result.path, result.checksums).found("terrain", named)
    if any(each.lower() in copernicus.SOURCES for each in named):
        named += [path for path in result.checksums if file_name(path).startswith("Copernicus")]
    return [Path(each) for each in named if Path(each).is_absolute()]


def _heights_m(frame: Frame, result: Result, step_m: float) -> Floats | None:
    try:
        with journal.recording(journal.Listener()):
            files = [each for each in _files(result) if each.exists()]
            unit, crs = map(result.options.get, ("terrain_unit", "terrain_crs"))
            tiles = Dem.open(files, crs=crs).rasters
            lattice = tiles.read(frame.bounds_deg, step_m, reader=HeightReader(unit))
    except (InputError, OSError):
        return None
    if lattice is None:
        return None
    columns, rows = (max(2, round(2 * m / step_m)) for m in frame.extent_m[1::2])
    column, row = ~lattice.transform * frame.lonlat_grid_deg(columns, rows)
    return map_coordinates(lattice.values, [row - 0.5, column - 0.5], order=1, cval=np.nan)
