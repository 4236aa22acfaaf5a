"""A raster's colour scale, shared by the QGIS styles and the drawn maps."""

import math

import numpy as np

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
