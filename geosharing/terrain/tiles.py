"""Finding raster files, and what their headers say."""

import math
import re
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import rasterio
from pyproj import CRS, Transformer
from rasterio.errors import NotGeoreferencedWarning, RasterioError

from geosharing.arrays import Bools, Floats
from geosharing.errors import InputError
from geosharing.geometry.earth import METRES_PER_DEGREE, bearing, wrap_deg
from geosharing.geometry.shapes import Bounds

_SUFFIXES = {
    ".hgt",
    ".tif",
    ".tiff",
    ".dt0",
    ".dt1",
    ".dt2",
    ".vrt",
    ".img",
    ".asc",
    ".bil",
    ".dem",
}
# How products that include trees and buildings name themselves, in file names and metadata.
_SURFACE_MODEL = re.compile(
    r"(?<![a-z])(dsm|srtm|aw3d|astgtm|nasadem|cop(ernicus)?[ _-]?(dem|[39]0)|glo-?[39]0)"
    r"|surface model|\.hgt\b|_[13]arc_v\d",
    re.IGNORECASE,
)
_BARE_EARTH = re.compile(r"(?<![a-z])(dtm|fabdem)|bare.earth", re.IGNORECASE)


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

    @property
    def is_lonlat(self) -> bool:
        """Whether the pixels already form a north-up WGS84 lattice."""
        a, b, _, d, e, _ = self.transform[:6]
        horizontal = self.crs.to_2d()
        wgs84 = horizontal.is_geographic and "1984" in horizontal.datum.name  # type: ignore[union-attr]
        return wgs84 and b == 0 and d == 0 and a > 0 > e


@contextmanager
def opened(file: Path, address: str) -> Iterator[rasterio.DatasetReader]:
    """An open raster. Failing to open or to read it is the user's to mend."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", NotGeoreferencedWarning)
            dataset = rasterio.open(address)
        with dataset:
            yield dataset
    except RasterioError as error:
        raise InputError(
            f"{file}: it cannot be read as a raster ({error.__cause__ or error}). "
            "Replace the file or remove it."
        ) from error


def find_tiles(paths: Sequence[Path]) -> list[Tile]:
    """The rasters in these files and folders, sub-folders and zip archives included."""
    tiles = []
    for path in paths:
        if not path.exists():
            raise InputError(f"{path}: there is no such file or folder. Check the path.")
        files = [path]
        if path.is_dir():
            files = sorted(
                file
                for file in path.rglob("[!.]*")
                if file.suffix.lower() in {*_SUFFIXES, ".zip"} and file.is_file()
            )
        found = [_header(file, address) for file in files for address in _addresses(file)]
        if not found:
            raise InputError(
                f"{path}: it holds no raster ({', '.join(sorted(_SUFFIXES))}, zipped or not). "
                "Check the folder, or name the file itself."
            )
        tiles += found
    return tiles


def _addresses(file: Path) -> list[str]:
    if file.suffix.lower() != ".zip":
        return [str(file)]
    try:
        with zipfile.ZipFile(file) as archive:
            members = [Path(name) for name in archive.namelist()]
    except zipfile.BadZipFile as error:
        raise InputError(f"{file}: the zip archive is damaged. Fetch it again.") from error
    return [
        f"/vsizip/{{{file.resolve().as_posix()}}}/{member.as_posix()}"
        for member in members
        if member.suffix.lower() in _SUFFIXES and not member.name.startswith(".")
    ]


def _header(file: Path, address: str) -> Tile:
    with opened(file, address) as dataset:
        if not dataset.crs or dataset.transform.is_identity or not dataset.count:
            raise InputError(
                f"{file}: the raster has no coordinate system. Assign one, for instance with "
                "`gdal_translate -a_srs`."
            )
        if dataset.count >= 3 and dataset.dtypes[0] == "uint8":
            raise InputError(f"{file}: this is a colour picture. Give a raster of values.")
        crs, transform = CRS.from_wkt(dataset.crs.to_wkt()), dataset.transform
        width, height, unit = dataset.width, dataset.height, dataset.units[0] or ""
        words = " ".join([Path(address).name, *dataset.tags().values(), *dataset.tags(1).values()])
        words += f" {dataset.descriptions[0]}"
    corners = [transform * (column, row) for column in (0, width) for row in (0, height)]
    x, y = zip(*corners, strict=True)
    to_degrees = Transformer.from_crs(crs.to_2d(), 4326, always_xy=True)
    west, south, east, north = to_degrees.transform_bounds(min(x), min(y), max(x), max(y))
    if not all(map(math.isfinite, (west, south, east, north))) or max(-south, north) > 91:
        raise InputError(f"{file}: its coordinates do not fit its coordinate system. Correct that.")
    if crs.is_geographic:
        spacing_m = math.hypot(transform.b, transform.e) * METRES_PER_DEGREE
    else:  # measured, since a projection's metres need not be the ground's
        here, below = (transform * (width / 2, height / 2 + step) for step in (0, 1))
        spacing_m = float(bearing(*to_degrees.transform(*here), *to_degrees.transform(*below))[1])
    bounds = west, south, east + 360 * (east < west), north
    surface = bool(_SURFACE_MODEL.search(words)) and not _BARE_EARTH.search(Path(address).name)
    return Tile(file, address, crs, transform, (height, width), bounds, spacing_m, unit, surface)
