"""Filling a GeoPackage's empty tables through SQLite, which is five times as quick as GDAL.

GDAL still makes the tables, and writes any frame that is not of the plain kind known here.
"""

import sqlite3
import struct
from typing import Any, NamedTuple

import geopandas
import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from geosharing.io.output import spatial_index
from geosharing.io.output.sql import insert, quoted
from geosharing.runtime import cancelling
from geosharing.runtime.threads import chunks

_NUMBERS = ("float64", "int64", "bool", "Float64", "Int64", "boolean")
_OWN_COLUMNS = ("fid", "geom")
_SHAPES = {
    0: "Point",
    1: "LineString",
    3: "Polygon",
    4: "MultiPoint",
    5: "MultiLineString",
    6: "MultiPolygon",
}
_ROWS_AT_ONCE = 20_000
# A geometry's header (GeoPackage 1.2, §2.1.3): little-endian, in EPSG:4326.
_BARE, _WITH_BOX, _EMPTY = (struct.pack("<2sBBi", b"GP", 0, each, 4326) for each in (1, 3, 17))
_POINT_START = _BARE + struct.pack("<BI", 1, 1)


class Schema(NamedTuple):
    columns: tuple[tuple[str, str], ...]  # the name and the type of each
    geometry_type: str | None

    def empty_frame(self) -> pd.DataFrame:
        frame = pd.DataFrame({name: pd.Series(dtype=kind) for name, kind in self.columns})
        if self.geometry_type:
            frame = geopandas.GeoDataFrame(frame, geometry=[], crs=4326)
            frame.attrs["geometry_type"] = self.geometry_type
        return frame


def schema_of(frame: pd.DataFrame) -> Schema | None:
    """None unless the frame holds only numbers, texts and shapes of one type in WGS84."""
    names, geometry_type = list(frame.columns), None
    if not all(isinstance(each, str) and each.isprintable() for each in names):
        return None
    if len({each.lower() for each in (*names, *_OWN_COLUMNS)}) < len(names) + len(_OWN_COLUMNS):
        return None
    if isinstance(frame, geopandas.GeoDataFrame):
        if frame.active_geometry_name != "geometry" or not (geometry_type := _shape_of(frame)):
            return None
        names.remove("geometry")
    columns = tuple((name, _type_of(frame[name])) for name in names)
    return Schema(columns, geometry_type) if all(kind for _, kind in columns) else None


def _type_of(column: pd.Series) -> str:
    if (name := column.dtype.name) in _NUMBERS:
        return name
    if isinstance(column.dtype, pd.DatetimeTZDtype) and str(column.dtype.tz) == "UTC":
        return name
    if column.dtype != object and not isinstance(column.dtype, pd.StringDtype):
        return ""
    return "object" if pd.api.types.infer_dtype(column) in ("string", "empty") else ""


def _shape_of(frame: geopandas.GeoDataFrame) -> str | None:
    shapes = np.asarray(frame.geometry.array)
    if frame.crs != "EPSG:4326" or shapely.get_coordinate_dimension(shapes).max(initial=2) > 2:
        return None
    found = {_SHAPES.get(each) for each in pd.unique(shapely.get_type_id(shapes)) if each >= 0}
    found |= {frame.attrs["geometry_type"]} if "geometry_type" in frame.attrs else set()
    return found.pop() if len(found) == 1 and found <= set(_SHAPES.values()) else None


def fill(database: sqlite3.Connection, table: str, frame: pd.DataFrame, schema: Schema) -> None:
    """With the count, the extent and the index, which the table's triggers would keep up."""
    triggers = database.execute(
        "SELECT name, sql FROM sqlite_master WHERE type = 'trigger' AND tbl_name = ? "
        "AND sql LIKE '% AFTER INSERT ON %'",
        (table,),
    ).fetchall()
    for name, _ in triggers:
        database.execute(f"DROP TRIGGER {quoted(name)}")
    columns = [np.arange(1, len(frame) + 1)] + [_values(frame[name]) for name, _ in schema.columns]
    extent = [None] * 4
    if schema.geometry_type:
        shapes = np.asarray(frame.geometry.array)
        boxes = shapely.bounds(shapes)
        columns.insert(1, _blobs(shapes, boxes, schema.geometry_type))
        if (real := ~np.isnan(boxes[:, 0])).any():
            extent = spatial_index.build(database, table, columns[0][real], boxes[real])
    for rows in chunks(len(frame), _ROWS_AT_ONCE):
        cancelling.check()
        insert(database, table, [each[rows] for each in columns])
    for _, sql in triggers:
        database.execute(sql)
    database.execute(
        "UPDATE gpkg_contents SET min_x = ?, min_y = ?, max_x = ?, max_y = ?, "
        "last_change = strftime('%Y-%m-%dT%H:%M:%fZ', 'now') WHERE table_name = ?",
        (*extent, table),
    )
    database.execute(
        "UPDATE gpkg_ogr_contents SET feature_count = ? WHERE table_name = ?", (len(frame), table)
    )


def _values(column: pd.Series) -> NDArray[Any]:
    """SQLite stores NaN as NULL."""
    if isinstance(column.dtype, pd.DatetimeTZDtype):
        column = column.dt.strftime("%Y-%m-%dT%H:%M:%S.%f").str[:-3] + "Z"
    if column.dtype.name == "float64" or (
        column.dtype == object and pd.api.types.infer_dtype(column, skipna=False) == "string"
    ):
        return column.to_numpy()
    return column.to_numpy(object, na_value=None)


def _blobs(shapes: NDArray[Any], boxes: NDArray[Any], geometry_type: str) -> NDArray[Any]:
    if geometry_type == "Point" and not np.isnan(boxes).any():
        start = np.tile(np.frombuffer(_POINT_START, np.uint8), (len(shapes), 1))
        whole = np.hstack([start, np.ascontiguousarray(boxes[:, :2], "<f8").view(np.uint8)])
        # sqlite3 looks for an adapter for each `bytes`, but not for a `bytearray`.
        each = map(bytearray, whole.view(f"V{whole.shape[1]}").ravel().tolist())
        return np.fromiter(each, object, len(shapes))
    blobs = shapely.to_wkb(shapes, byte_order=1)
    for row, (west, south, east, north) in enumerate(boxes.tolist()):
        if blobs[row] is not None:
            header = _WITH_BOX + struct.pack("<4d", west, east, south, north)
            blobs[row] = (_EMPTY if np.isnan(west) else header) + blobs[row]
    return blobs
