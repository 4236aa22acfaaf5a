"""Layers, rasters, styles and the study record in one GeoPackage."""

import json
import sqlite3
import warnings
import zlib
from contextlib import closing
from functools import partial
from pathlib import Path
from typing import Any

import geopandas
import numpy as np
import pandas as pd
import pyogrio
import rasterio
from pyogrio.errors import DataLayerError, DataSourceError, FeatureError
from pyproj import CRS
from pyproj.exceptions import CRSError
from rasterio._err import CPLE_BaseError
from rasterio.errors import RasterioError
from rasterio.windows import Window

from geosharing.errors import InputError
from geosharing.io.output import descriptions, qgis_styles, study_grids, table_rows
from geosharing.io.output.atomic import replacing
from geosharing.io.output.lonlat_maps import LonLatMap, lonlat_maps
from geosharing.io.output.rasters import Raster
from geosharing.runtime import keeping
from geosharing.runtime.fingerprints import fingerprint

# Version 1.4 makes the GDAL of older QGIS releases warn.
_GPKG_VERSION = "1.2"
_NODATA = -9999.0
_TILE_CACHE_BYTES = 2**22  # small, so that tiles are written while the next ones are drawn
_FAILURES = (
    DataLayerError,
    DataSourceError,
    FeatureError,
    RasterioError,
    CPLE_BaseError,
    sqlite3.Error,
)


def write(
    path: Path,
    layers: dict[str, pd.DataFrame],
    rasters: dict[str, Raster],
    record: dict[str, Any],
    overwrite: bool,
) -> None:
    """`record` becomes the table `study`, one key and JSON value a row."""
    maps = {name: _raster_tables(name, raster) for name, raster in rasters.items()}
    values = [json.dumps(value, ensure_ascii=False) for value in record.values()]
    tables = {
        "study": pd.DataFrame({"key": list(record), "value": values}),
        "layer_styles": qgis_styles.style_table(
            record["study"], layers, rasters, maps, record["options"]
        ),
    }
    frames = layers | tables
    schemas = {name: own for name in frames if (own := table_rows.schema_of(frames[name]))}
    with replacing(path, overwrite, _FAILURES) as draft:
        if keeping.is_on() and not maps and len(schemas) == len(frames):
            lay_out = partial(_empty_file, draft, schemas)
            draft.write_bytes(
                keeping.once(fingerprint(_empty_file, schemas), lay_out, copied=False)
            )
        else:
            _lay_out(draft, maps, frames | {n: own.empty_frame() for n, own in schemas.items()})
        with closing(sqlite3.connect(draft)) as database:
            # A draft that fails is thrown away, and one that does not is flushed once.
            database.executescript("PRAGMA journal_mode = MEMORY; PRAGMA synchronous = OFF; BEGIN")
            for name, schema in schemas.items():
                table_rows.fill(database, name, frames[name], schema)
            if rasters:
                study_grids.write(database, rasters)
            database.commit()
            descriptions.write(database, record["study"], layers, rasters)


def _empty_file(draft: Path, schemas: dict[str, table_rows.Schema]) -> bytes:
    _lay_out(draft, {}, {name: own.empty_frame() for name, own in schemas.items()})
    return draft.read_bytes()


def _lay_out(
    draft: Path, maps: dict[str, dict[str, LonLatMap]], frames: dict[str, pd.DataFrame]
) -> None:
    """All that GDAL writes. rasterio and pyogrio each bring one; they take turns with the file."""
    for name, parts in maps.items():
        for table, drawn in parts.items():
            _add_raster(draft, table, name, drawn)
    for name, frame in frames.items():
        _add_layer(draft, name, frame)
    with closing(sqlite3.connect(draft)) as database:
        # GDAL does not report every failed write.
        if database.execute("PRAGMA quick_check").fetchone() != ("ok",):
            raise OSError("the file came out damaged")


class _KeptCase(str):
    """An option's value that survives rasterio, which turns them all into upper case."""

    def __str__(self) -> str:
        return self

    def upper(self) -> str:
        return self


def _raster_tables(name: str, raster: Raster) -> dict[str, LonLatMap]:
    """In EPSG:4326: from GDAL 3.12 on, QGIS gives a raster the CRS of the file's vector layers."""
    return dict(zip((name, f"{name}_east_of_180"), lonlat_maps(raster), strict=False))


def _add_raster(draft: Path, table: str, quantity: str, drawn: LonLatMap) -> None:
    options = {"APPEND_SUBDATASET": "YES"} if draft.exists() else {"VERSION": _GPKG_VERSION}
    texts = {"RASTER_TABLE": table, "UOM": drawn.source.unit}
    texts |= dict.fromkeys(("FIELD_NAME", "QUANTITY_DEFINITION"), quantity)
    options |= {key: _KeptCase(text) for key, text in texts.items()}
    rows, columns = drawn.shape
    layout = columns, rows, 1, "EPSG:4326", drawn.transform, "float32"
    try:
        rasterio.open(draft, "w", "GPKG", *layout, **options).close()
    except TypeError as error:  # rasterio's word for a transform that the disk has no room for
        raise OSError("a raster table could not be made") from error
    with closing(sqlite3.connect(draft)) as database, database:  # rasterio cannot set nodata here
        database.execute("UPDATE gpkg_2d_gridded_coverage_ancillary SET data_null = ?", (_NODATA,))
    tiles = _fill_raster(draft, table, drawn)
    with closing(sqlite3.connect(draft)) as database:
        # Tiles that do not fit on the disk are dropped in silence when the table is closed.
        if database.execute(f'SELECT count(*) FROM "{table}"').fetchone()[0] < tiles:
            raise OSError("a raster came out incomplete")


def _fill_raster(draft: Path, table: str, drawn: LonLatMap) -> int:
    """The number of tiles that hold a value."""
    tiles = 0
    with (
        rasterio.Env(GDAL_CACHEMAX=_TILE_CACHE_BYTES),
        rasterio.open(draft, "r+", driver="GPKG", TABLE=table) as dataset,
    ):
        _, tile_columns = dataset.block_shapes[0]
        for block, values in drawn.blocks():
            empty = np.isnan(values)
            if filled := len(np.unique(np.flatnonzero(~empty.all(axis=0)) // tile_columns)):
                values[empty] = _NODATA
                dataset.write(values, 1, Window.from_slices(*block))
                tiles += filled
    return tiles


def _add_layer(draft: Path, name: str, frame: pd.DataFrame) -> None:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # about tables without a CRS
        pyogrio.write_dataframe(
            frame,
            draft,
            layer=name,
            driver="GPKG",
            geometry_type=frame.attrs.get("geometry_type"),  # an empty layer cannot tell
            promote_to_multi=frame.attrs.get("geometry_type", "").startswith("Multi") or None,
            dataset_options=None if draft.exists() else {"VERSION": _GPKG_VERSION},
        )


def read_record(path: Path) -> dict[str, Any]:
    if not path.is_file():
        raise InputError(
            "no-such-result", "{file}: there is no such file. Check the path.", file=path
        )
    try:
        table = pyogrio.read_dataframe(path, layer="study")
        return {key: json.loads(value) for key, value in zip(table.key, table.value, strict=True)}
    except (*_FAILURES, AttributeError, ValueError, TypeError):
        raise InputError(
            "not-a-result",
            "{file}: this is not a result of geosharing, or it is damaged.",
            file=path,
        ) from None


def read_layer(path: Path, name: str) -> pd.DataFrame:
    try:
        frame = pyogrio.read_dataframe(path, layer=name)
    except _FAILURES:
        raise InputError(
            "layer-damaged", "{file}: the layer {name} is missing or damaged.", file=path, name=name
        ) from None
    if isinstance(frame, geopandas.GeoDataFrame):
        frame.attrs["geometry_type"] = pyogrio.read_info(path, layer=name)["geometry_type"]
    return frame


def read_raster(path: Path, name: str, unit: str, format_version: int) -> Raster:
    """The raster on its study's own grid."""
    try:
        if format_version == 1:
            return _read_raster_table(path, name, unit)
        with closing(sqlite3.connect(path)) as database:
            return study_grids.read(database, name, unit)
    except (*_FAILURES, ValueError, TypeError, zlib.error, CRSError):
        raise InputError(
            "raster-damaged",
            "{file}: the raster {name} is missing or damaged.",
            file=path,
            name=name,
        ) from None


def _read_raster_table(path: Path, name: str, unit: str) -> Raster:
    """In format 1 the table that a GIS draws is the study's grid."""
    with rasterio.open(path, driver="GPKG", TABLE=name) as dataset:
        values = dataset.read(1, masked=True).filled(np.nan)
        return Raster(values, dataset.transform, CRS.from_wkt(dataset.crs.to_wkt()), unit)
