"""A result's raster on the map, in the colours that its declaration gives."""

from typing import Any

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import (
    BoundaryNorm,
    Colormap,
    LinearSegmentedColormap,
    ListedColormap,
    Normalize,
    to_rgba,
)
from matplotlib.patches import Patch

from geosharing.io.output import styles
from geosharing.io.output.rasters import Raster
from geosharing.options.layers import RasterLayer, looks
from geosharing.options.layers.looks import RASTER_OPACITY
from geosharing.report.canvas import TEXT_PT, short
from geosharing.report.maps.backdrop import Sheet
from geosharing.report.maps.frame import extent_m

_MOST_PIXELS, _MOST_NAMED, _VEIL_OPACITY = 1200, 18, 0.72


def draw_raster(
    sheet: Sheet, declared: RasterLayer, raster: Raster, steps: list[styles.Step]
) -> None:
    colours: Colormap
    norm: Normalize
    if steps:
        levels = tuple(each.high for each in steps[:-1])
        colours = ListedColormap([each.colour for each in steps])
        # A step holds its upper end, as in QGIS. The shift outlasts rounding to single precision.
        norm = BoundaryNorm(np.add(levels, 1e-4), len(steps), extend="both")
    else:
        levels, blended = zip(*styles.ramp(declared, raster), strict=True)
        colours = LinearSegmentedColormap.from_list(declared.name, blended)
        norm = Normalize(levels[0], levels[-1])
    _image(sheet, declared, raster, colours, norm)
    place, words = sheet.axes.inset_axes((1.025, 0.1, 0.028, 0.8)), sheet.words
    scale = ScalarMappable(
        BoundaryNorm(levels, len(steps), extend="both") if steps else norm, colours
    )
    bar = sheet.axes.figure.colorbar(
        scale, place, extend="both", alpha=RASTER_OPACITY, extendfrac="auto" if steps else None
    )
    bar.set_label(f"{words(declared.title)}, {words.label(raster.unit)}", size=TEXT_PT)
    bar.set_ticks(levels, labels=list(map(words.number, levels)), size=TEXT_PT)
    if steps:
        at = declared.levels.index(0)
        place.axhline(levels[at], color=looks.BLACK, linewidth=2)
        place.get_yticklabels()[at].set_fontweight("bold")
    if steps and declared.failing:
        slight = Patch(facecolor=looks.EXCESS[0], alpha=RASTER_OPACITY)
        sheet.legend.append((slight, f"{words(declared.title)}: {words(declared.failing)}"))


def draw_numbered(
    sheet: Sheet, declared: RasterLayer, raster: Raster, steps: list[styles.Step]
) -> None:
    """A raster of things numbered from 1. A crowd of them goes unnamed."""
    colours = ListedColormap([each.colour for each in steps])
    _image(sheet, declared, raster, colours, Normalize(0.5, len(steps) + 0.5))
    for each in steps if len(steps) <= _MOST_NAMED else ():
        patch = Patch(facecolor=each.colour, alpha=RASTER_OPACITY)
        sheet.legend.append((patch, short(str(each.label), 28)))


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
) -> None:
    sheet.axes.imshow(
        _thinned(raster.values, np.fmin if declared.worse == "lower" else np.fmax),
        colours,
        norm,
        extent=extent_m(raster),
        interpolation="none",
        alpha=RASTER_OPACITY,
        zorder=2,
    )


def _thinned(values: Any, worse: np.ufunc) -> Any:
    """Each pixel shows the worst of its cells."""
    step = -(-max(values.shape) // _MOST_PIXELS)
    for axis in (0, 1):
        values = worse.reduceat(values, np.arange(0, values.shape[axis], step), axis)
    return values
