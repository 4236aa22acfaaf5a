"""A raster's colour scale, shared by the QGIS styles and the drawn maps."""

import colorsys
import math
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from geosharing.io.output.rasters import Raster
from geosharing.messages import Message, phrase
from geosharing.options.layers import RasterLayer
from geosharing.options.layers.looks import LEVELS


def ramp(declared: RasterLayer, raster: Raster) -> list[tuple[float, str]]:
    """Round levels that span nearly all the values, with their colours."""
    colours = LEVELS if declared.levels else declared.colours  # steps that found no criterion
    sample = raster.values.ravel()[:: max(1, raster.values.size // 50_021)]
    sample = sample[np.isfinite(sample)]
    low, high = np.percentile(sample, [1, 99.9]) if sample.size else (0, 1)
    steps = len(colours) - 1
    for step in (0.5, 1, 2, 5, 10, 15, 20, 25, 50, 100):
        top = math.ceil(high / step) * step
        if top - steps * step <= low:
            break
    return [(top - (steps - k) * step, colour) for k, colour in enumerate(colours)]


def blend(colours: Sequence[str], count: int) -> list[str]:
    """So many colours, evenly from the first to the last."""
    channels = np.array([list(bytes.fromhex(each[1:])) for each in colours]).T
    places = np.linspace(0, len(colours) - 1, count)
    mixed = np.array([np.interp(places, range(len(colours)), each) for each in channels]).T
    return ["#" + bytes(each).hex() for each in mixed.round().astype(int).tolist()]


class Step(NamedTuple):
    """The values above the step before, up to and with `high`; or the thing of that number."""

    high: float
    colour: str
    label: Message | str


def steps(
    declared: RasterLayer, layers: Mapping[str, pd.DataFrame], options: Mapping[str, Any]
) -> list[Step]:
    """None for a raster whose colours blend."""
    if declared.levels and (criterion := _criterion(declared, layers, options)) is not None:
        return _around(criterion, declared)
    if (things := layers.get(declared.numbers_of)) is None:
        return []
    names = things["name"]
    if "beam" in things:
        names = names.where(things["beam"].isna(), names + ", " + things["beam"].fillna(""))
    return [
        Step(number, _distinct_colour(number), name)
        for number, name in zip(things["number"].tolist(), names, strict=True)
    ]


def _criterion(
    declared: RasterLayer, layers: Mapping[str, pd.DataFrame], options: Mapping[str, Any]
) -> float | None:
    if not declared.breaks_at:
        return 0.0
    of_receiver = layers.get("input_receiver", pd.DataFrame()).get(declared.breaks_at, [])
    given: list[Any] = [options.get(declared.breaks_at), *of_receiver]
    return next((float(each) for each in given if pd.notna(each)), None)


def _around(criterion: float, declared: RasterLayer) -> list[Step]:
    edges, unit = [criterion + each for each in declared.levels], declared.unit
    labels = [
        phrase("under {high:g} {unit}", high=edges[0], unit=unit),
        *(
            phrase("{low:g} to {high:g} {unit}", low=a, high=b, unit=unit)
            for a, b in pairwise(edges)
        ),
        phrase("over {low:g} {unit}", low=edges[-1], unit=unit),
    ]
    if declared.worse == "higher":  # the criterion itself is met
        labels[0] = phrase("up to {high:g} {unit}", high=edges[0], unit=unit)
    if declared.failing:
        first_over = declared.levels.index(0) + 1
        over, under = range(first_over, len(labels)), range(first_over)
        for k in over if declared.worse == "higher" else under:
            labels[k] = phrase("{step}: {meaning}", step=labels[k], meaning=declared.failing)
    return list(map(Step, [*edges, math.inf], declared.colours, labels))


def _distinct_colour(number: int) -> str:
    """Hues a golden angle apart, in three shades, so that no two near numbers look alike."""
    rgb = colorsys.hls_to_rgb(number * 0.381966 % 1, (0.42, 0.58, 0.74)[number % 3], 0.62)
    return "#" + bytes(round(255 * each) for each in rgb).hex()
