"""Finding raster files, and what their headers say."""

import math
import re
import threading
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np
import rasterio
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError
from rasterio.errors import NotGeoreferencedWarning, RasterioError

from geosharing.arrays import Bools, Floats
from geosharing.errors import InputError
from geosharing.geometry.earth import METRES_PER_DEGREE, bearing, wrap_deg
from geosharing.geometry.shapes import Bounds

LARGEST_UNPACKED_BYTES = 2_000_000_000
_SUFFIXES = ".hgt .tif .tiff .dt0 .dt1 .dt2 .vrt .img .asc .bil .dem".split()  # noqa: SIM905
# The masks and quality layers that come beside ASTER, AW3D30 and Copernicus tiles.
_NOT_HEIGHTS = re.compile(r"_(num|msk|stk|acm|edm|flm|hem|wbm|ql)$|_ql_|hillshade", re.IGNORECASE)
# How products that include trees and buildings name themselves, in file names and metadata.
_SURFACE_MODEL = re.compile(
    r"(?<![a-z])(dsm|srtm|aw3d|astgtm|nasadem|cop(ernicus)?[ _-]?(dem|[39]0)|glo-?[39]0)"
    r"|surface model|\.hgt\b|_[13]arc_v\d",
    re.IGNORECASE,
)
_BARE_EARTH = re.compile(r"(?<![a-z])(dtm|fabdem)|bare.earth", re.IGNORECASE)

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
    modified_ns: int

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


def find_tiles(paths: Sequence[Path]) -> list[Tile]:
    """The rasters in these files and folders, sub-folders and zip archives included."""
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
            _header(file, address) for file in raster_files(path) for address in _addresses(file)
        ]
        if not found:
            raise InputError(
                "folder-lacks-rasters",
                "{path}: it holds no raster ({suffixes:50}, zipped or not). Check the folder, or "
                "name the file itself.",
                path=path,
                suffixes=sorted(_SUFFIXES),
            )
        tiles += found
    return tiles


def raster_files(path: Path) -> list[Path]:
    """The file itself, or the rasters and zip archives in a folder and its sub-folders."""
    if not path.is_dir():
        return [path]
    return sorted(
        file
        for file in path.rglob("[!.]*")
        if (_is_raster(file) or file.suffix.lower() == ".zip") and file.is_file()
    )


def _is_raster(file: Path) -> bool:
    hidden = file.name.startswith(".")
    return file.suffix.lower() in _SUFFIXES and not hidden and not _NOT_HEIGHTS.search(file.stem)


def _addresses(file: Path) -> list[str]:
    if file.suffix.lower() != ".zip":
        return [str(file.resolve())]
    try:
        with zipfile.ZipFile(file) as archive:
            members = [each for each in archive.infolist() if _is_raster(Path(each.filename))]
    except (zipfile.BadZipFile, OSError) as error:
        raise InputError(
            "raster-archive-damaged",
            "{path}: the zip archive cannot be read. Fetch it again.",
            path=file,
        ) from error
    for member in members:
        if member.file_size > LARGEST_UNPACKED_BYTES:
            raise InputError(
                "raster-archive-too-large",
                "{path}: {member} unpacks to {size_gb:.1f} GB; the most for a zipped raster is "
                "{most_gb:g} GB. Unpack it, and give the raster itself.",
                path=file,
                member=member.filename,
                size_gb=member.file_size / 1000000000.0,
                most_gb=LARGEST_UNPACKED_BYTES / 1000000000.0,
            )
    return [f"/vsizip/{{{file.resolve().as_posix()}}}/{member.filename}" for member in members]


@lru_cache(maxsize=64)
def _system(wkt: str) -> tuple[CRS, Transformer]:
    """A coordinate system and its way to degrees: slow to make, and shared by most tiles."""
    crs = CRS.from_wkt(wkt)
    return crs, Transformer.from_crs(crs.to_2d(), 4326, always_xy=True)


def _header(file: Path, address: str) -> Tile:
    with opened(file, address) as dataset:
        if not dataset.crs or dataset.transform.is_identity or not dataset.count:
            raise InputError(
                "raster-lacks-crs",
                "{path}: the raster has no coordinate system. Assign one, for instance with "
                "`gdal_translate -a_srs`.",
                path=file,
            )
        if dataset.count >= 3 and dataset.dtypes[0] == "uint8":
            raise InputError(
                "raster-is-picture",
                "{path}: this is a colour picture. Give a raster of values.",
                path=file,
            )
        wkt, transform = dataset.crs.to_wkt(), dataset.transform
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
            "{path}: its coordinate system cannot be placed on the Earth. Assign the right one, "
            "for instance with `gdal_translate -a_srs`.",
            path=file,
        ) from error
    if not all(map(math.isfinite, (west, south, east, north))) or max(-south, north) > 91:
        raise InputError(
            "raster-beyond-crs",
            "{path}: its coordinates do not fit its coordinate system. Correct that.",
            path=file,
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
        file.stat().st_mtime_ns,
    )  # fmt: skip
