"""Each raster as its study computed it, without loss, in a plain table of the GeoPackage."""

import json
import sqlite3
import zlib
from collections.abc import Iterator

import numpy as np
from pyproj import CRS
from rasterio import Affine

from geosharing.arrays import Floats
from geosharing.io.output.rasters import Raster
from geosharing.runtime.threads import chunks, in_threads

_CELLS_PER_STRIP = 500_000
_TABLE = """CREATE TABLE study_grids (
    fid INTEGER PRIMARY KEY AUTOINCREMENT NOT NULL, name TEXT, row_count INTEGER,
    column_count INTEGER, transform TEXT, crs TEXT, lower_is_worse BOOLEAN,
    first_row INTEGER, cells BLOB
)"""


def write(database: sqlite3.Connection, rasters: dict[str, Raster]) -> None:
    database.execute(_TABLE)
    database.execute(
        "INSERT INTO gpkg_contents (table_name, data_type, identifier) "
        "VALUES ('study_grids', 'attributes', 'study_grids')"
    )
    for name, raster in rasters.items():
        database.executemany(
            "INSERT INTO study_grids VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?)", _strips(name, raster)
        )


def _strips(name: str, raster: Raster) -> Iterator[tuple[object, ...]]:
    rows, columns = raster.values.shape
    transform = json.dumps(tuple(raster.transform)[:6])
    grid = name, rows, columns, transform, raster.crs.to_wkt(), raster.lower_is_worse
    strips = chunks(rows, max(1, _CELLS_PER_STRIP // columns))
    return in_threads(lambda strip: (*grid, strip.start, _packed(raster.values[strip])), strips)


def read(database: sqlite3.Connection, name: str, unit: str) -> Raster:
    """A grid that is missing or damaged raises ValueError, or the error of the library at work."""
    [(rows, columns, transform, crs, lower_is_worse)] = database.execute(
        "SELECT DISTINCT row_count, column_count, transform, crs, lower_is_worse "
        "FROM study_grids WHERE name = ?",
        (name,),
    )
    values, filled = np.empty((rows, columns), np.float32), 0
    for first_row, cells in database.execute(
        "SELECT first_row, cells FROM study_grids WHERE name = ?", (name,)
    ):
        strip = _unpacked(cells, columns)
        values[first_row : first_row + len(strip)] = strip
        filled += len(strip)
    if filled != rows:
        raise ValueError(f"{filled} of {rows} rows are there")
    placing = Affine(*json.loads(transform)), CRS.from_wkt(crs)
    return Raster(values, *placing, unit, bool(lower_is_worse))


def _packed(values: Floats) -> bytes:
    """Neighbours share their high bytes, so steps along a row, sorted by byte, pack well."""
    bits = np.ascontiguousarray(values, "<f4").view("<u4")
    steps = np.diff(bits, prepend=np.uint32(0)).astype("<u4", copy=False)
    packer = zlib.compressobj(strategy=zlib.Z_RLE)  # twice as fast as the usual search
    return packer.compress(steps.view(np.uint8).reshape(-1, 4).T.tobytes()) + packer.flush()


def _unpacked(cells: bytes, columns: int) -> Floats:
    by_byte = np.frombuffer(zlib.decompress(cells), np.uint8).reshape(4, -1)
    steps = np.stack(list(by_byte), axis=1).view("<u4").reshape(-1, columns)
    return steps.cumsum(axis=1, dtype=np.uint32).view(np.float32)
