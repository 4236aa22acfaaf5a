"""Finding rasters in folders and archives."""

import re
import zipfile
from contextlib import suppress
from pathlib import Path

import rasterio
from rasterio.errors import RasterioError

from geosharing.errors import InputError

LARGEST_UNPACKED_BYTES = 2_000_000_000
SUFFIXES = ".hgt .tif .tiff .dt0 .dt1 .dt2 .vrt .img .asc .bil .dem".split()  # noqa: SIM905
# The masks and quality layers that come beside ASTER, AW3D30 and Copernicus tiles.
NOT_HEIGHTS = re.compile(r"_(num|msk|stk|acm|edm|flm|hem|wbm|ql)$|_ql_|hillshade", re.IGNORECASE)


def raster_files(path: Path) -> list[Path]:
    """The file itself, or the rasters and zip archives in a folder and its sub-folders."""
    if not path.is_dir():
        return [path]
    return sorted(
        file
        for file in path.rglob("[!.]*")
        if (_is_raster(file) or file.suffix.lower() == ".zip") and file.is_file()
    )


def holds_rasters(path: Path) -> bool:
    """Whether it is a raster, or a folder or an archive with one, to judge by names alone."""
    if path.is_dir():
        return any(map(holds_rasters, raster_files(path)))
    if path.suffix.lower() == ".zip":
        return zipfile.is_zipfile(path) and bool(addresses(path))
    return _unpacked(path.name).suffix.lower() in SUFFIXES


def stem_of(name: str) -> str:
    return _unpacked(name).stem


def _unpacked(name: str) -> Path:
    return Path(re.sub(r"(?i)(?<=.)\.gz$", "", name))


def _is_raster(file: Path, gzipped: bool = True) -> bool:
    file = _unpacked(file.name) if gzipped else file
    hidden = file.name.startswith(".")
    return file.suffix.lower() in SUFFIXES and not hidden and not NOT_HEIGHTS.search(file.stem)


def parts_of(file: Path, dataset: rasterio.DatasetReader) -> list[Path]:
    """The files that an open raster rests on, with those of the mosaics in a mosaic."""
    if dataset.name.startswith("/vsizip/") and dataset.driver != "VRT":
        return [file.resolve()]
    names, waiting = set(), list(dataset.files)
    while waiting:
        if (name := waiting.pop()) not in names and name.lower().endswith(".vrt"):
            with suppress(RasterioError), rasterio.open(name) as mosaic:
                waiting += mosaic.files
        names.add(name)
    return sorted({file.resolve(), *(Path(name.removeprefix("/vsigzip/")) for name in names)})


def addresses(file: Path) -> list[str]:
    """What GDAL opens: the file, or each raster that is packed in it."""
    if file.suffix.lower() == ".gz":
        return [f"/vsigzip/{file.resolve().as_posix()}"]
    if file.suffix.lower() != ".zip":
        return [str(file.resolve())]
    try:
        with zipfile.ZipFile(file) as archive:
            members = [
                each
                for each in archive.infolist()
                if _is_raster(Path(each.filename), gzipped=False)
            ]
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
