"""From elevation files to the ground that a study stands on."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import shapely
from shapely import Geometry

from geosharing.arrays import Bools, Values
from geosharing.errors import InputError, suggestion
from geosharing.geometry.plane import Plane
from geosharing.geometry.shapes import Bounds, polygons_of, unwrapped_within
from geosharing.messages import Message, phrase
from geosharing.runtime import journal, keeping
from geosharing.terrain import copernicus, land, sea
from geosharing.terrain.checks import overlaps
from geosharing.terrain.checks.findings import Fill, fills_taken_as_voids
from geosharing.terrain.checks.other_layers import without_companions
from geosharing.terrain.checks.reading import HeightReader
from geosharing.terrain.checks.units import HIGHEST_GROUND_M as HIGHEST_GROUND_M
from geosharing.terrain.heights import Lattice, sea_level
from geosharing.terrain.rasters import RasterSet
from geosharing.terrain.squares import Square, names_of, squares_of, squares_of_nodes
from geosharing.terrain.tiles import Tile, find_tiles, given_crs
from geosharing.terrain.voids import LARGE_VOID_M, fill_small_voids

FINEST_SPACING_M = 30.0
_TILE_EDGE_DEG = 0.003  # heights this near a tile's edge lean on its neighbour


@dataclass(frozen=True)
class Dem:
    """A digital elevation model, and the user's word on its unit and its gaps."""

    rasters: RasterSet
    missing_is_sea_level: bool = False
    unit: str | None = None
    download_m: int | None = None  # the spacing of the Copernicus tiles that fill what files lack

    @classmethod
    def open(
        cls,
        paths: Sequence[str | Path],
        missing_is_sea_level: bool = False,
        unit: str | None = None,
        crs: str | None = None,
    ) -> "Dem":
        """`paths` are files and folders, and may include "copernicus-30" or "copernicus-90".

        `crs` is the coordinate system of the files that state none.
        """
        files, spacings_m = [], []
        for each in paths:
            if not isinstance(each, str | Path):
                raise InputError(
                    "terrain-not-a-path",
                    "{--terrain} takes files and folders, not {kind}.",
                    kind=type(each).__name__,
                )
            path = Path(each).expanduser()
            if path.exists():
                files.append(path)
            elif spacing_m := copernicus.SOURCES.get(str(each).lower()):
                spacings_m.append(spacing_m)
            else:
                raise InputError(
                    "raster-missing",
                    "{path}: there is no such file or folder{hint}. Check the path.",
                    path=path,
                    hint=suggestion(str(each), copernicus.SOURCES),
                )
        tiles = without_companions(find_tiles(files, given_crs(crs)), files)
        return cls(RasterSet(tiles), missing_is_sea_level, unit, min(spacings_m, default=None))

    @property
    def is_surface_model(self) -> bool:
        """Whether any of the heights are known to be those of tree tops and roofs."""
        return bool(self.download_m) or any(tile.is_surface_model for tile in self.rasters.tiles)

    @property
    def is_uniform(self) -> bool:
        """Whether the heights are equally far apart everywhere."""
        spacings_m = {round(tile.spacing_m, 1) for tile in self.rasters.tiles}
        return (
            len(spacings_m) == 1
            if self.download_m is None
            else not spacings_m and self.download_m == 90
        )

    def covers(self, lon_deg: Values, lat_deg: Values) -> Bools:
        """Whether a tile lies under each place. Downloads cover the world."""
        lon, lat = np.broadcast_arrays(lon_deg, lat_deg)
        covered = np.full(lon.size, bool(self.download_m))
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
        downloads = copernicus.downloaded() if self.download_m and keeping.is_on() else None
        return keeping.shared(self._loaded, plane, area, spacing_m, also, as_of=downloads)

    def _loaded(
        self, plane: Plane, area: Geometry, spacing_m: float, also: Geometry | None
    ) -> Lattice:
        needed = _in_degrees(plane, area)
        wanted = needed if also is None else needed | _in_degrees(plane, also)
        if wanted.is_empty:
            return sea_level()
        reader = HeightReader(self.unit)
        lattice = self._read(wanted.bounds, spacing_m, reader)
        if self.download_m:
            lacking = _lacking(lattice, wanted.buffer(_TILE_EDGE_DEG, quad_segs=1))
            if downloaded := copernicus.tiles_for(lacking, self.download_m):
                del lattice  # before the next is allocated
                lattice = self._read(wanted.bounds, spacing_m, reader, downloaded)
        gaps = set()
        if lattice is not None:
            gaps |= _finish(lattice, needed)
            needed -= shapely.box(*lattice.bounds)
        if not needed.is_empty:
            gaps |= squares_of(polygons_of(needed & land.land_within(*needed.bounds)))
        self._report(gaps, reader.fills)
        if lattice is None and not gaps and not self.download_m:
            journal.warn(
                "terrain-elsewhere",
                "The terrain files do not reach the study area, which is all sea.",
            )
        return lattice or sea_level()

    def compare_sources(self, bounds: Bounds, spacing_m: float) -> None:
        """Report the files that disagree within `bounds`, as loading them would."""
        self.rasters.read(
            bounds, spacing_m, reader=HeightReader(self.unit), compare=overlaps.compare
        )

    def _read(
        self, bounds: Bounds, spacing_m: float, reader: HeightReader, extra: Sequence[Tile] = ()
    ) -> Lattice | None:
        lattice = self.rasters.read(
            bounds,
            spacing_m,
            reader=reader,
            margin_m=LARGE_VOID_M,
            beneath=extra,
            compare=overlaps.compare,
        )
        if lattice is not None:
            reader.clear_blank_tiles(lattice)
        return lattice

    def _report(self, gaps: set[Square], fills: set[Fill]) -> None:
        if gaps and not self.missing_is_sea_level:
            download = (
                "" if self.download_m else phrase(" ({--terrain=copernicus-90} downloads them)")
            )
            if fills:
                raise InputError(
                    "terrain-missing-under-fill",
                    "The terrain has no heights for land that the study needs, in {squares:12}. "
                    "{fill} Add terrain that covers that land{hint}, or lower {--radius-km}. If it "
                    "really is at sea level, give {--missing-terrain=sea-level}.",
                    squares=names_of(gaps),
                    fill=fills_taken_as_voids(fills),
                    hint=download,
                )
            raise InputError(
                "terrain-missing",
                "The terrain has no heights for land that the study needs, in {squares:12} (1° "
                "squares, named by their south-west corner). Add tiles there{hint}, lower "
                "{--radius-km}, or accept sea level there with {--missing-terrain=sea-level}.",
                squares=names_of(gaps),
                hint=download,
            )
        journal.warn_of_all(_taken_as_sea_level, gaps)


def _taken_as_sea_level(squares: set[Square]) -> Message:
    return Message(
        "land-taken-as-sea-level",
        "Land without heights was taken to be at sea level, in {squares:12}.",
        "warning",
        squares=names_of(squares),
    )


def _voids_filled(nodes: set[complex]) -> Message:
    return Message(
        "voids-filled",
        "{count:,} void points in the terrain were filled from their rims.",
        "note",
        count=len(nodes),
    )


def _in_degrees(plane: Plane, area: Geometry) -> Geometry:
    if not isinstance(area, shapely.Polygon | shapely.MultiPolygon):
        area = area.buffer(1, quad_segs=1)  # points and lines need ground too
    around = plane.lon_deg - 180, -90, plane.lon_deg + 180, 90
    return unwrapped_within(plane.to_lonlat(area), around)


def _lacking(lattice: Lattice | None, area: Geometry) -> set[Square]:
    """The squares where the user's own files leave part of the area without heights."""
    if lattice is None:
        return squares_of(area)
    void = np.isnan(lattice.values) & land.area_mask(area, lattice)
    return squares_of_nodes(void, lattice) | squares_of(area - shapely.box(*lattice.bounds))


def _finish(lattice: Lattice, needed: Geometry) -> set[Square]:
    """Fill voids and level the sea, in place. Returns the squares with needed land missing."""
    heights = lattice.values
    if heights.min() >= 0:  # so there is no NaN either
        return set()
    filled, on_land = fill_small_voids(lattice), land.land_mask(lattice)
    in_use = land.area_mask(needed, lattice, touched=True)
    lon, lat = lattice.lonlat_deg(*np.nonzero(filled & in_use))
    journal.warn_of_all(_voids_filled, ((lon % 360).round(6) + 1j * lat.round(6)).tolist())
    void = np.isnan(heights)
    missing = void & on_land & in_use
    if missing.any():
        # Where the files end at the shore, the bundled coastline may lie a little out to sea.
        missing &= ~(sea.near(~on_land, lattice) & sea.near(~void, lattice))
    sea.level_water(lattice, on_land)
    return squares_of_nodes(missing, lattice)
