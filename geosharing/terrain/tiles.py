"""What the headers of rasters say."""

import math
import re
import threading
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path

import numpy as np
import rasterio
from numpy.typing import ArrayLike
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError
from rasterio.errors import NotGeoreferencedWarning, RasterioError

from geosharing.arrays import Bools, Floats
from geosharing.errors import InputError
from geosharing.geometry.earth import METRES_PER_DEGREE, bearing, wrap_deg
from geosharing.geometry.map_systems import map_system
from geosharing.geometry.shapes import Bounds
from geosharing.runtime import cancelling, keeping
from geosharing.runtime.fingerprints import fingerprint, stamp, versions
from geosharing.terrain.raster_files import SUFFIXES, addresses, parts_of, raster_files

# How products that include trees and buildings name themselves, in file names and metadata.
_SURFACE_MODEL = re.compile(
    r"(?<![a-z])(dsm|srtm|aw3d|astgtm|nasadem|cop(ernicus)?[ _-]?(dem|[39]0)|glo-?[39]0)"
    r"|surface model|\.hgt\b|_[13]arc_v\d",
    re.IGNORECASE,
)
_BARE_EARTH = re.compile(r"(?<![a-z])(dtm|fabdem)|bare.earth", re.IGNORECASE)

# GDAL would write an index beside a gzipped file, and trust it after the file has changed.
_GZIP_SETTINGS = {"CPL_VSIL_GZIP_WRITE_PROPERTIES": "NO", "CPL_VSIL_GZIP_SAVE_INFO": "NO"}

_opening = threading.Lock()  # warning filters are shared between threads


@dataclass(frozen=True)
class Tile:
    file: Path
    address: str  # what GDAL opens: the file, or a member of it
    crs: CRS
    transform: rasterio.Affine
    shape: tuple[int, int]
    bounds: Bounds  # of the pixels' edges, in degrees; the east may run past 180
    spacing_m: float
    unit: str  # of the values, as the file declares it; may be empty
    is_surface_model: bool
    is_lonlat: bool  # whether the pixels already form a north-up WGS84 lattice
    parts: tuple[Path, ...]  # the files that hold it, such as a world file or a mosaic's members
    versions: bytes  # of those, as the file system tells them
    stamp: bytes  # the same, but unique where that is in doubt
    holds_bytes: bool  # whether its values can only be whole numbers from 0 to 255
    states_crs: bool  # if not, the system is the one that the user gave

    @property
    def name(self) -> str:
        return Path(self.address).name

    @cached_property
    def fingerprint(self) -> bytes:
        return fingerprint(self.file, self.address, self.crs.srs, self.stamp)

    def lonlat_deg(
        self, transform: rasterio.Affine, rows: ArrayLike, columns: ArrayLike
    ) -> tuple[Floats, Floats]:
        """The centres of pixels, in a window of the tile that has this transform."""
        x, y = transform * (np.add(columns, 0.5), np.add(rows, 0.5))
        return (x, y) if self.is_lonlat else _system(self.crs.srs)[1].transform(x, y)

    def covers(self, lon_deg: Floats, lat_deg: Floats) -> Bools:
        west, south, east, north = self.bounds
        lon_deg = wrap_deg(lon_deg, (west + east) / 2)
        inside = np.asarray(
            (west <= lon_deg) & (lon_deg <= east) & (south <= lat_deg) & (lat_deg <= north)
        )
        if inside.any() and not self.is_lonlat:  # its outline is not a box in degrees
            to_tile = Transformer.from_crs(4326, self.crs.to_2d(), always_xy=True)
            column, row = ~self.transform * to_tile.transform(lon_deg[inside], lat_deg[inside])
            rows, columns = self.shape
            inside[inside] = (row >= 0) & (row <= rows) & (column >= 0) & (column <= columns)
        return inside


@contextmanager
def opened(file: Path, address: str) -> Iterator[rasterio.DatasetReader]:
    """An open raster. Failing to open or to read it is the user's to mend."""
    try:
        with rasterio.Env(**_GZIP_SETTINGS) if address.startswith("/vsigzip/") else nullcontext():
            with _opening, warnings.catch_warnings():
                warnings.simplefilter("ignore", NotGeoreferencedWarning)
                dataset = rasterio.open(address)
            with dataset:
                yield dataset
    except RasterioError as error:
        raise InputError(
            "raster-unreadable",
            "{path}: it cannot be read as a raster ({reason}). Replace the file or remove it.",
            path=file,
            reason=error.__cause__ or error,
        ) from error


def given_crs(text: str | None) -> CRS | None:
    crs = map_system(text.strip()) if text else None
    if text and crs is None:
        raise InputError(
            "terrain-crs-unknown",
            "{--terrain-crs} is {crs!r:.80}, which is no coordinate system for maps. Give its "
            "code, such as EPSG:25830.",
            crs=text,
        )
    return crs


def find_tiles(paths: Sequence[Path], crs: CRS | None = None) -> list[Tile]:
    """The rasters in these files, folders and archives. `crs` is for those that state none."""
    tiles = []
    for path in paths:
        if not path.exists():
            raise InputError(
                "raster-missing",
                "{path}: there is no such file or folder{hint}. Check the path.",
                path=path,
                hint="",
            )
        found = [
            _tile(file, address, crs) for file in raster_files(path) for address in addresses(file)
        ]
        if not found:
            raise InputError(
                "folder-lacks-rasters",
                "{path}: it holds no raster ({suffixes:50}, zipped or not). Check the folder, or "
                "name the file itself.",
                path=path,
                suffixes=sorted(SUFFIXES),
            )
        tiles += found
    return tiles


@lru_cache(maxsize=64)
def _system(wkt: str) -> tuple[CRS, Transformer]:
    """A coordinate system and its way to degrees: slow to make, and shared by most tiles."""
    crs = CRS.from_wkt(wkt)
    return crs, Transformer.from_crs(crs.to_2d(), 4326, always_xy=True)


def _tile(file: Path, address: str, given: CRS | None) -> Tile:
    cancelling.check()
    wkt = given.to_wkt() if given else None
    if not keeping.is_on():
        return _header(file, address, wkt)
    # The folder's stamp tells of a file put beside it, such as a mask.
    tile = keeping.shared(_header, file, address, wkt, as_of=stamp([file, file.resolve().parent]))
    return tile if tile.stamp == stamp(tile.parts) else _header(file, address, wkt)


def _header(file: Path, address: str, given: str | None) -> Tile:
    """`given` is the coordinate system for a raster that states none, as WKT."""
    with opened(file, address) as dataset:
        parts = tuple(parts_of(file, dataset))
        if dataset.transform.is_identity or not dataset.count:
            raise InputError(
                "raster-not-placed",
                "{path}: the raster does not say where its pixels lie. Put its world file (such as "
                ".tfw) beside it, or export it again as a GeoTIFF.",
                path=file,
            )
        wkt = dataset.crs.to_wkt() if dataset.crs else ""
        states_crs = bool(wkt) and not (given and wkt.startswith(("LOCAL_CS", "ENGCRS")))
        if not states_crs:
            if given is None:
                raise InputError(
                    "raster-lacks-crs",
                    "{path}: the raster has no coordinate system; its corner is at x = {x:.10g}, "
                    "y = {y:.10g}. Give the system's EPSG code with {--terrain-crs}.",
                    path=file,
                    x=dataset.transform.c,
                    y=dataset.transform.f,
                )
            wkt = given
        if dataset.count >= 3 and dataset.dtypes[0] == "uint8":
            raise InputError(
                "raster-is-picture",
                "{path}: this is a colour picture. Give a raster of values.",
                path=file,
            )
        transform = dataset.transform
        unscaled = (dataset.scales[0], dataset.offsets[0]) == (1, 0)
        holds_bytes = dataset.dtypes[0] == "uint8" and unscaled
        width, height, unit = dataset.width, dataset.height, dataset.units[0] or ""
        words = " ".join([Path(address).name, *dataset.tags().values(), *dataset.tags(1).values()])
        words += f" {dataset.descriptions[0]}"
    corners = [transform * (column, row) for column in (0, width) for row in (0, height)]
    x, y = zip(*corners, strict=True)
    try:
        crs, to_degrees = _system(wkt)
        west, south, east, north = to_degrees.transform_bounds(min(x), min(y), max(x), max(y))
    except ProjError as error:
        raise InputError(
            "raster-crs-unusable",
            "{path}: its coordinate system cannot be placed on the Earth. Give the right "
            "one's EPSG code with {--terrain-crs}.",
            path=file,
        ) from error
    if not all(map(math.isfinite, (west, south, east, north))) or max(-south, north) > 91:
        raise InputError(
            "raster-beyond-crs",
            "{path}: its coordinates do not fit its coordinate system, {system}. Correct that in "
            "the file, or in {--terrain-crs} if the file states none.",
            path=file,
            system=crs.name,
        )
    if crs.is_geographic:
        spacing_m = math.hypot(transform.b, transform.e) * METRES_PER_DEGREE
    else:  # measured, since a projection's metres need not be the ground's
        here, below = (transform * (width / 2, height / 2 + step) for step in (0, 1))
        spacing_m = float(bearing(*to_degrees.transform(*here), *to_degrees.transform(*below))[1])
    bounds = west, south, east + 360 * (east < west), north
    surface = bool(_SURFACE_MODEL.search(words)) and not _BARE_EARTH.search(Path(address).name)
    wgs84 = crs.is_geographic and "1984" in getattr(crs.to_2d().datum, "name", "")
    lonlat = wgs84 and transform.b == transform.d == 0 and transform.a > 0 > transform.e
    return Tile(
        file, address, crs, transform, (height, width), bounds, spacing_m, unit, surface, lonlat,
        parts, versions(parts), stamp(parts), holds_bytes, states_crs,
    )  # fmt: skip
