"""From elevation files to the ground that a study stands on."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import shapely
from scipy import ndimage
from shapely import Geometry

from geosharing import bundled, journal
from geosharing.arrays import Bools, Values
from geosharing.errors import InputError
from geosharing.geometry.earth import wrap_deg
from geosharing.geometry.plane import Plane
from geosharing.geometry.shapes import polygons_of, unwrapped_within
from geosharing.terrain import land
from geosharing.terrain.heights import Lattice, sea_level
from geosharing.terrain.rasters import RasterSet
from geosharing.terrain.tiles import Tile
from geosharing.terrain.voids import LARGE_VOID_M, fill_small_voids

FINEST_SPACING_M = 30.0
HIGHEST_GROUND_M = 9000.0
_DEEPEST_SEABED_M = -11_500.0
_COASTLINE_ERROR_M = 1500.0
_CASPIAN, _CASPIAN_LEVEL_M = shapely.box(46, 36, 55.5, 47.5), -28.0
_METRES_PER_UNIT = {"m": 1.0, "met": 1.0, "ft": 0.3048, "foo": 0.3048, "fee": 0.3048, "us ": 0.3048}


@dataclass(frozen=True)
class Dem:
    """A digital elevation model, and the user's word on its unit and its gaps."""

    rasters: RasterSet
    missing_is_sea_level: bool = False
    unit: str | None = None

    @classmethod
    def open(
        cls,
        paths: Sequence[str | Path],
        missing_is_sea_level: bool = False,
        unit: str | None = None,
    ) -> "Dem":
        return cls(
            RasterSet.open([Path(each).expanduser() for each in paths]), missing_is_sea_level, unit
        )

    @property
    def is_surface_model(self) -> bool:
        """Whether any of the heights are known to be those of tree tops and roofs."""
        return any(tile.is_surface_model for tile in self.rasters.tiles)

    def covers(self, lon_deg: Values, lat_deg: Values) -> Bools:
        """Whether a tile lies under each place."""
        lon, lat = np.broadcast_arrays(lon_deg, lat_deg)
        covered = np.zeros(lon.size, bool)
        for tile in self.rasters.tiles:
            covered |= tile.covers(lon.ravel(), lat.ravel())
        return covered.reshape(lon.shape)

    def load(
        self,
        plane: Plane,
        area: Geometry,
        spacing_m: float = FINEST_SPACING_M,
        also: Geometry | None = None,
    ) -> Lattice:
        """Heights above sea level over `area`, and over `also` as far as the files go.

        Both are shapes in the plane. Land in `area` that has no heights is an error.
        """
        needed = _in_degrees(plane, area)
        wanted = needed if also is None else _in_degrees(plane, also | area)
        if wanted.is_empty:
            return sea_level()
        lattice = self.rasters.read(
            wanted.bounds, spacing_m, factor=self._metres_per_unit, margin_m=LARGE_VOID_M
        )
        gaps = set()
        if lattice is not None:
            gaps |= _finish(lattice, needed)
            needed -= shapely.box(*lattice.bounds)
        if not needed.is_empty:
            gaps |= _squares_of(polygons_of(needed & land.land_within(*needed.bounds)))
        self._report(gaps, found_any=lattice is not None)
        return lattice or sea_level()

    def _metres_per_unit(self, tile: Tile) -> float:
        axes = tile.crs.axis_info
        unit = self.unit or tile.unit or (axes[2].unit_name if len(axes) > 2 else "")
        if not unit and "foot" not in axes[0].unit_name:
            return 1.0
        if factor := _METRES_PER_UNIT.get(unit.lower()[:3]):
            return factor
        said = f"gives its heights in {unit!r}" if unit else "is mapped in feet"
        raise InputError(
            f"{tile.file}: the raster {said}, so they could be metres or feet. "
            "Say which with --terrain-unit m or --terrain-unit ft."
        )

    def _report(self, gaps: set[tuple[int, int]], found_any: bool) -> None:
        if any(tile.file.is_relative_to(bundled.DEMO) for tile in self.rasters.tiles):
            journal.credit("Terrain: NASA Shuttle Radar Topography Mission (public domain).")
        names = journal.some(sorted(_tile_name(*gap) for gap in gaps), most=12)
        if gaps and not self.missing_is_sea_level:
            raise InputError(
                f"The terrain has no heights for land that the study needs, in {names} "
                "(1° squares, named by their south-west corner). Add tiles there, lower "
                "--radius-km, or accept sea level there with --missing-terrain sea-level."
            )
        if gaps:
            journal.warn(f"Land without heights was taken to be at sea level, in {names}.")
        elif not found_any:
            journal.warn("The terrain files do not reach the study area, which is all sea.")


def _in_degrees(plane: Plane, area: Geometry) -> Geometry:
    around = plane.lon_deg - 180, -90, plane.lon_deg + 180, 90
    return unwrapped_within(plane.to_lonlat(area), around)


def _finish(lattice: Lattice, needed: Geometry) -> set[tuple[int, int]]:
    """Fill voids and level the sea, in place. Returns the squares with needed land missing."""
    heights = lattice.values
    heights[(heights > HIGHEST_GROUND_M) | (heights < _DEEPEST_SEABED_M)] = np.nan
    if (heights >= 0).all():
        return set()
    filled, on_land = fill_small_voids(lattice), land.land_mask(lattice)
    in_use = land.area_mask(needed, lattice)
    if count := np.count_nonzero(filled & in_use):
        journal.warn(f"{count:,} void points in the terrain were filled from their rims.")
    void = np.isnan(heights)
    missing = void & on_land & in_use
    if missing.any():
        # Where the files end at the shore, the bundled coastline may lie a little out to sea.
        missing &= ~(_near(~on_land, lattice) & _near(~void, lattice))
    heights[void] = 0
    sunken = (heights < 0) & ~on_land
    caspian = sunken & land.area_mask(_CASPIAN, lattice)
    heights[sunken] = 0
    heights[caspian] = _CASPIAN_LEVEL_M
    return _squares_of_nodes(missing, lattice)


def _near(mask: Bools, lattice: Lattice) -> Bools:
    return ndimage.maximum_filter(
        mask, [2 * n + 1 for n in lattice.nodes_across(_COASTLINE_ERROR_M)]
    )


def _squares_of_nodes(mask: Bools, lattice: Lattice) -> set[tuple[int, int]]:
    squares = set()
    for row in np.flatnonzero(mask.any(axis=1)):
        lon, lat = lattice.lonlat_deg(row, np.flatnonzero(mask[row]))
        # Nodes on a whole degree belong to both neighbours, and name neither.
        inner = lon[np.abs(lon - lon.round()) > 1e-6] if abs(lat - lat.round()) > 1e-6 else lon[:0]
        squares |= {(int(west), math.floor(lat)) for west in np.unique(np.floor(inner))}
    return squares


def _squares_of(area: Geometry) -> set[tuple[int, int]]:
    if area.is_empty:
        return set()
    west, south, east, north = map(math.floor, area.bounds)
    shapely.prepare(area)
    return {
        (lon, lat)
        for lon in range(west, east + 1)
        for lat in range(south, north + 1)
        if area.intersects(shapely.box(lon + 1e-6, lat + 1e-6, lon + 1 - 1e-6, lat + 1 - 1e-6))
    }


def _tile_name(lon_deg: int, lat_deg: int) -> str:
    lon_deg = int(wrap_deg(lon_deg))
    return f"{'NS'[lat_deg < 0]}{abs(lat_deg):02d}{'EW'[lon_deg < 0]}{abs(lon_deg):03d}"
