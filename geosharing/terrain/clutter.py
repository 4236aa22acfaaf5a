"""The heights of trees and buildings, from a raster of heights or of land-cover classes."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, TypeAlias

import numpy as np
from pyproj import CRS
from rasterio.enums import Resampling
from shapely import Geometry

from geosharing.arrays import Floats
from geosharing.errors import InputError
from geosharing.geometry.plane import Plane
from geosharing.runtime import journal, keeping
from geosharing.terrain import land
from geosharing.terrain.checks.canopy import clear_codes
from geosharing.terrain.heights import Lattice
from geosharing.terrain.landscape import bounds_of
from geosharing.terrain.rasters import RasterSet

ClutterKind: TypeAlias = Literal["heights", "worldcover", "corine", "p452"]

# P.452-18's representative heights. Where a class could be either of two categories it gets the
# lower, since too much clutter would hide interference.
_OPEN_M, _SUBURBAN_M, _URBAN_M, _FOREST_M, _DENSE_URBAN_M = 0.0, 10.0, 15.0, 15.0, 20.0
TALLEST_M = 500.0
_UNCLASSIFIED = np.nan

_CORINE_CODES = (
    *(111, 112, 121, 122, 123, 124, 131, 132, 133, 141, 142),
    *(211, 212, 213, 221, 222, 223, 231, 241, 242, 243, 244),
    *(311, 312, 313, 321, 322, 323, 324, 331, 332, 333, 334, 335),
    *(411, 412, 421, 422, 423, 511, 512, 521, 522, 523),
)
_CORINE = (
    dict.fromkeys(_CORINE_CODES, _OPEN_M)
    | {111: _URBAN_M, 112: _SUBURBAN_M, 121: _SUBURBAN_M}
    | dict.fromkeys((311, 312, 313), _FOREST_M)
)
CLASS_HEIGHTS_M: dict[str, dict[int, float]] = {
    "worldcover": dict.fromkeys((20, 30, 40, 60, 70, 80, 90, 100), _OPEN_M)
    | {0: _UNCLASSIFIED, 10: _FOREST_M, 50: _SUBURBAN_M, 95: _FOREST_M},
    # The published raster numbers the classes from 1 to 44 instead of using their codes.
    "corine": _CORINE
    | dict(enumerate(_CORINE.values(), 1))
    | dict.fromkeys((48, 49, 50, 990, 995, 999), _UNCLASSIFIED),
    "p452": {1: _OPEN_M, 2: _OPEN_M, 3: _SUBURBAN_M, 4: _URBAN_M, 5: _DENSE_URBAN_M},
}


@dataclass(frozen=True)
class Clutter:
    rasters: RasterSet
    kind: ClutterKind
    paths: tuple[Path, ...]  # as the user gave them, for messages

    @classmethod
    def open(cls, paths: Sequence[Path], kind: ClutterKind, crs: CRS | None = None) -> "Clutter":
        return cls(RasterSet.open(paths, crs), kind, tuple(paths))

    def load(self, plane: Plane, area: Geometry, spacing_m: float) -> Lattice:
        """Heights over `area`, a shape in the plane. Where there is no data there is no clutter."""
        return keeping.shared(self._loaded, plane, area, spacing_m)

    def _loaded(self, plane: Plane, area: Geometry, spacing_m: float) -> Lattice:
        paths, kind, bounds = self.paths, self.kind, bounds_of(plane, area)
        lattice = self.rasters.read(bounds, spacing_m, Resampling.nearest)
        if lattice is None or np.isnan(lattice.values).all():
            raise InputError(
                "clutter-elsewhere",
                "{paths}: the clutter raster has no data in the study area. Give one that covers "
                "it, or leave the clutter out.",
                paths=paths,
            )
        if kind == "heights":
            heights_m = _checked(lattice, paths)
        else:
            heights_m = _of_classes(lattice.values, kind, paths)
        void = np.isnan(heights_m)
        if not _covers(lattice, plane, area) or (void & land.land_mask(lattice)).any():
            journal.warn(
                "clutter-partial",
                "{paths} does not cover all the study area; the rest has no clutter.",
                paths=paths,
            )
        heights_m[void] = 0
        return lattice._replace(values=heights_m)


def _covers(lattice: Lattice, plane: Plane, area: Geometry) -> bool:
    west, south, east, north = bounds_of(plane, area)
    left, bottom, right, top = lattice.bounds
    return left <= west and bottom <= south and right >= east and top >= north


def _checked(lattice: Lattice, paths: Sequence[Path]) -> Floats:
    heights_m = lattice.values
    if (tallest_m := np.nanmax(heights_m)) > TALLEST_M:
        raise InputError(
            "clutter-too-tall",
            "{paths}: clutter {tallest_m:g} m high is not plausible. The raster must hold metres "
            "above the ground; if it holds land-cover classes, say which kind.",
            paths=paths,
            tallest_m=tallest_m,
        )
    present = set(np.unique(heights_m[heights_m > 0]).tolist())
    if tallest_m >= 30 and any(present <= set(classes) for classes in CLASS_HEIGHTS_M.values()):
        journal.warn(
            "clutter-looks-like-classes",
            "{paths} was read as heights in metres, but its values look like land-cover classes. "
            "If they are, the losses are far too high.",
            paths=paths,
        )
    clear_codes(lattice, paths)
    return np.maximum(heights_m, 0)  # a surface less a terrain model dips below zero here and there


def _of_classes(codes: Floats, kind: str, paths: Sequence[Path]) -> Floats:
    classes = CLASS_HEIGHTS_M[kind]
    present = [code for code in np.unique(codes).tolist() if not np.isnan(code)]
    if unknown := [f"{code:g}" for code in present if code not in classes]:
        raise InputError(
            "clutter-class-unknown",
            "{paths}: '{kind}' land cover has no class {classes}. Name the right kind of raster "
            "(heights, {kinds:50}), or declare its nodata value.",
            paths=paths,
            kind=kind,
            classes=unknown,
            kinds=CLASS_HEIGHTS_M,
        )
    heights_m = np.full_like(codes, np.nan)
    for code in present:
        heights_m[codes == code] = classes[code]
    return heights_m
