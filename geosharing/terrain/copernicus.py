"""The Copernicus DEM, downloaded tile by tile as studies need it."""

import os
import re
from functools import lru_cache, partial
from pathlib import Path

import numpy as np
import rasterio
from rasterio.errors import RasterioError

from geosharing import bundled
from geosharing.errors import InputError
from geosharing.messages import Message, phrase
from geosharing.runtime import journal
from geosharing.runtime.fingerprints import stamp
from geosharing.runtime.threads import in_threads
from geosharing.terrain import download
from geosharing.terrain.download import BadReply
from geosharing.terrain.squares import Square, name_of, names_of
from geosharing.terrain.tiles import Tile, find_tiles

SOURCES = {"copernicus-30": 30, "copernicus-90": 90}  # and their spacing in metres
MOST_NEW_TILES = {30: 150, 90: 1000}
MIRROR_VARIABLE = "GEOSHARING_COPERNICUS_URL"
_TILE_LIST = "tileList.txt"
_NAME = re.compile(r"Copernicus_DSM_COG_30_[NS]\d\d_00_[EW]\d{3}_00_DEM")


def credit_for(tile: Tile) -> Message | None:
    """The notices that the licence asks for (Article 6), however the user came by the tile."""
    named = re.match(r"Copernicus_DSM_(?:COG_)?([13])0_", tile.name)
    if not named:
        return None
    return Message(
        "copernicus-credit",
        "Terrain: produced using Copernicus WorldDEM-{spacing_m} © DLR e.V. 2010-2014 and © Airbus "
        "Defence and Space GmbH 2014-2018 provided under COPERNICUS by the European Union and ESA; "
        "all rights reserved. The organisations in charge of the Copernicus programme by law or by "
        "delegation do not incur any liability for any use of the Copernicus "
        "WorldDEM-{spacing_m}.",
        "credit",
        spacing_m=30 * int(named[1]),
    )


def tiles_for(squares: set[Square], spacing_m: int) -> list[Tile]:
    """The tiles of those squares that hold land."""
    if not squares:
        return []
    listed = _listed()
    on_land = sorted(square for square in squares if _name(square, 90) in listed)
    new = [square for square in on_land if not _cached(square, spacing_m)]
    if len(new) > MOST_NEW_TILES[spacing_m]:
        coarser = phrase("use {--terrain=copernicus-90}, ") if spacing_m == 30 else ""
        raise InputError(
            "too-many-tiles",
            "The study needs {count:,} new tiles of copernicus-{spacing_m}; the most that it "
            "downloads at once is {most:,}. Lower {--radius-km}, {coarser}or fetch the tiles "
            "yourself and give {--terrain} their folder.",
            count=len(new),
            spacing_m=spacing_m,
            most=MOST_NEW_TILES[spacing_m],
            coarser=coarser,
        )
    if new:
        list(
            in_threads(partial(_download, spacing_m=spacing_m), new, phrase("Downloading terrain"))
        )
    files = {square: _cached(square, spacing_m) for square in on_land}
    coarse = [square for square, file in files.items() if file != _file(square, spacing_m)]
    journal.warn_of_all(_fell_back, coarse)
    return [_tile(file, file.stat().st_mtime_ns) for file in files.values() if file]


def downloaded() -> bytes:
    """The stamp of all that has been downloaded."""
    return stamp([file for each in SOURCES.values() for file in sorted(_folder(each).glob("*"))])


def _fell_back(squares: set[Square]) -> Message:
    return Message(
        "coarser-tiles-used",
        "Copernicus has no 30 m terrain for {squares:12}; 90 m was used there.",
        "warning",
        squares=names_of(squares),
    )


def _name(square: Square, spacing_m: int) -> str:
    return f"Copernicus_DSM_COG_{spacing_m // 3}_{name_of(square, '_00_')}DEM"


def _folder(spacing_m: int) -> Path:
    return bundled.cache_folder() / f"copernicus-dem-{spacing_m}m"


def _file(square: Square, spacing_m: int) -> Path:
    return _folder(spacing_m) / f"{_name(square, spacing_m)}.tif"


def _absence(square: Square) -> Path:
    """An empty file that remembers a gap in GLO-30, so that the study repeats offline."""
    return _file(square, 30).with_suffix(".absent")


def _cached(square: Square, spacing_m: int) -> Path | None:
    file = _file(square, spacing_m)
    if not file.is_file() and _absence(square).exists():
        file = _file(square, 90)
    return file if file.is_file() else None


def url_of(spacing_m: int, path: str) -> str:
    bucket, mirror = f"copernicus-dem-{spacing_m}m", os.environ.get(MIRROR_VARIABLE)
    if not mirror:
        return f"https://{bucket}.s3.amazonaws.com/{path}"
    if not re.match(r"https?://[^\s/]+\S*$", mirror):
        raise InputError(
            "mirror-not-a-url",
            "{variable} is {mirror!r}; it must begin with http:// or https://.",
            variable=MIRROR_VARIABLE,
            mirror=mirror,
        )
    return f"{mirror.rstrip('/')}/{bucket}/{path}"


def _download(square: Square, spacing_m: int) -> None:
    name, file = _name(square, spacing_m), _file(square, spacing_m)
    url = url_of(spacing_m, f"{name}/{name}.tif")
    if download.fetch(url, file, partial(_check_tile, square)):
        return
    if spacing_m == 90:
        raise _not_found(url)
    _download(square, 90)
    try:
        file.parent.mkdir(exist_ok=True)
        _absence(square).touch()
    except OSError as error:
        raise download.unwritable(file.parent, error) from error


def _not_found(url: str) -> InputError:
    return InputError(
        "tile-not-on-server",
        "{url}: the server has no such file (404), though it should. Try again later, check "
        "{variable} if you set it, or give {--terrain} a folder of tiles.",
        url=url,
        variable=MIRROR_VARIABLE,
    )


def _check_tile(square: Square, file: Path) -> None:
    west, south = square
    if not file.read_bytes().startswith((b"II", b"MM")):
        raise BadReply(phrase("the reply is not a GeoTIFF"))
    try:
        with rasterio.open(file, driver="GTiff") as dataset:
            dataset.read(1)
            placed = dataset.crs and np.allclose(
                dataset.bounds, (west, south, west + 1, south + 1), rtol=0, atol=0.05
            )
    except RasterioError as error:
        raise BadReply(phrase("the reply is a damaged GeoTIFF")) from error
    if not placed:
        raise BadReply(phrase("the reply is not the tile of {square}", square=name_of(square)))


def _listed() -> frozenset[str]:
    """The tiles of GLO-90, which has all the land. Only this list tells that a square is sea."""
    file = _folder(90) / _TILE_LIST
    if not file.is_file() and not download.fetch(url := url_of(90, _TILE_LIST), file, _check_list):
        raise _not_found(url)
    try:
        return _names_in(file, file.stat().st_mtime_ns)
    except BadReply:
        raise InputError(
            "tile-list-damaged", "{path}: it is damaged. Delete it, and run again.", path=file
        ) from None


def _check_list(file: Path) -> None:
    _names_in.__wrapped__(file, 0)


@lru_cache(maxsize=1)
def _names_in(file: Path, modified_ns: int) -> frozenset[str]:
    names = file.read_text("utf-8-sig", "replace").split()
    if not names or not all(map(_NAME.fullmatch, names)):
        raise BadReply(phrase("the reply is not a whole list of tiles"))
    return frozenset(names)


@lru_cache(maxsize=4096)
def _tile(file: Path, modified_ns: int) -> Tile:
    return find_tiles([file])[0]
