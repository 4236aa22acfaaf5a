"""Outlines from rasters, and small helpers for shapely geometries."""

from collections.abc import Sequence
from typing import Any

import contourpy
import numpy as np
import shapely
from shapely import Geometry, MultiLineString, MultiPolygon
from shapely.affinity import translate

from geosharing.arrays import Floats

Bounds = tuple[float, float, float, float]  # west, south, east, north


def polygons_of(shape: Geometry) -> MultiPolygon:
    """The areas in a geometry, without the stray points and lines that overlays leave."""
    if isinstance(shape, MultiPolygon):
        return shape
    parts = shapely.get_parts(shapely.get_parts(shape))
    return MultiPolygon([part for part in parts if part.area > 0])


def lines_of(shape: Geometry) -> MultiLineString:
    """The lines in a geometry, without the stray points that overlays leave."""
    parts = shapely.get_parts(shapely.get_parts(shape))
    return MultiLineString([part for part in parts if part.length > 0 and not part.area])


def iso_lines(x: Floats, y: Floats, values: Floats, levels: list[float]) -> list[MultiLineString]:
    """For each level, the lines where `values[row, column]` crosses it. NaN cells are left out."""
    generator = contourpy.contour_generator(x, y, values, line_type="Separate")
    return [_as_lines(generator.lines(level)) for level in levels]


def _as_lines(pieces: Sequence[Any]) -> MultiLineString:
    """A lone cell that is exactly at a level gives a piece of no length, which is dropped."""
    if not pieces:
        return MultiLineString()
    numbers = np.repeat(np.arange(len(pieces)), [len(each) for each in pieces])
    lines = shapely.linestrings(np.vstack(pieces), indices=numbers)
    return shapely.multilinestrings(lines[shapely.length(lines) > 0])


def area_above(x: Floats, y: Floats, values: Floats, level: float) -> MultiPolygon:
    """Where `values` exceeds `level`, with islands and holes.

    NaN and −inf count as just as far below the level as the highest value is above it, so an
    edge against them lies up to half a cell out.
    """
    excess = np.minimum(values - level, 1000)
    if not (highest := np.fmax.reduce(excess, axis=None, initial=0)) > 0:
        return MultiPolygon()
    excess[~(excess > -np.inf)] = -highest
    generator = contourpy.contour_generator(x, y, excess, fill_type="OuterOffset")
    polygons = []
    for points, offsets in zip(*generator.filled(0, np.inf), strict=True):
        shell, *holes = np.split(np.asarray(points), np.asarray(offsets)[1:-1])
        polygons.append(shapely.Polygon(shell, holes))
    area = MultiPolygon(polygons)
    return area if area.is_valid else polygons_of(shapely.make_valid(area, method="structure"))


def unwrapped_within(area: Geometry, bounds: Bounds) -> MultiPolygon:
    """The part of a longitude/latitude area in a box that may run past ±180°, shifted into it."""
    west, south, east, north = bounds
    parts = [
        translate(area & shapely.box(west - turn, south, east - turn, north), turn)
        for turn in (-360, 0, 360)
        if west - turn < 180 and east - turn > -180
    ]
    return polygons_of(shapely.union_all([polygons_of(part) for part in parts]))
