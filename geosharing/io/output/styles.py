"""A raster's colour scale, shared by the QGIS styles and the drawn maps."""

import colorsys
import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from geosharing.io.output.rasters import Raster
from geosharing.options.layers import RasterLayer


def ramp(declared: RasterLayer, raster: Raster) -> list[tuple[float, str]]:
    """Levels with their colours: those declared, or round ones that span nearly all the values."""
    if declared.levels:
        return list(zip(declared.levels, declared.colours, strict=True))
    sample = raster.values.ravel()[:: max(1, raster.values.size // 200_003)]
    sample = sample[np.isfinite(sample)]
    low, high = np.percentile(sample, [1, 99.9]) if sample.size else (0, 1)
    steps = len(declared.colours) - 1
    for step in (0.5, 1, 2, 5, 10, 15, 20, 25, 50, 100):
        top = math.ceil(high / step) * step
        if top - steps * step <= low:
            break
    return [(top - (steps - k) * step, colour) for k, colour in enumerate(declared.colours)]


class Step(NamedTuple):
    """The values from `low` up to the next step's."""

    low: float
    colour: str
    name: str = ""  # of a numbered thing


def steps(
    declared: RasterLayer, layers: Mapping[str, pd.DataFrame], options: Mapping[str, Any]
) -> list[Step]:
    """None for a raster whose colours blend."""
    if declared.breaks_at:
        lows = [-math.inf, *(options.get(declared.breaks_at, 0) + each for each in declared.levels)]
        return list(map(Step, lows, declared.colours))
    if (things := layers.get(declared.numbers_of)) is None:
        return []
    names = things["name"]
    if "beam" in things:
        names = names.where(things["beam"].isna(), names + ", " + things["beam"].fillna(""))
    return [
        Step(number, _distinct_colour(number), name)
        for number, name in zip(things["number"].tolist(), names, strict=True)
    ]


def _distinct_colour(number: int) -> str:
    """Hues a golden angle apart, in three shades, so that no two near numbers look alike."""
    rgb = colorsys.hls_to_rgb(number * 0.381966 % 1, (0.42, 0.58, 0.74)[number % 3], 0.62)
    return "#" + bytes(round(255 * each) for each in rgb).hex()
