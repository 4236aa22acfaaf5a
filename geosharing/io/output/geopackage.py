"""Layers, rasters, styles and the study record in one GeoPackage."""

import json
import sqlite3
import warnings
from contextlib import closing
from pathlib import Path
from typing import Any

import geopandas
import numpy as np
import pandas as pd
import pyogrio
import rasterio
import rasterio.shutil
from pyogrio.errors import DataLayerError, DataSourceError, FeatureError
from pyproj import CRS
from rasterio._err import CPLE_BaseError
from rasterio.errors import RasterioError

from geosharing.errors import InputError
from geosharing.io.output import descriptions, qgis_styles
from geosharing.io.output.atomic import replacing
from geosharing.io.output.rasters import Raster

# Version 1.4 makes the GDAL of older QGIS releases warn.
_GPKG_VERSION = "1.2"
_NODATA = -9999.0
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
    values = [json.dumps(value, ensure_ascii=False) for value in record.values()]
    tables = {
        "study": pd.DataFrame({"key": list(record), "value": values}),
        "layer_styles": qgis_styles.style_table(record["study"], layers, rasters),
    }
    with replacing(path, overwrite, _FAILURES) as draft:
        # rasterio and pyogrio each bring a GDAL; they take turns with the file.
        for name, raster in rasters.items():
            _add_raster(draft, name, raster)
        for name, frame in (layers | tables).items():
            _add_layer(draft, name, frame)
        with closing(sqlite3.connect(draft)) as database:
            if rasters:
                _keep_only_wkt1(database)
            descriptions.write(database, record["study"], layers, rasters)
            # GDAL does not report every failed write.
            if database.execute("PRAGMA quick_check").fetchone() != ("ok",):
                raise OSError("the file came out damaged")


def _keep_only_wkt1(database: sqlite3.Connection) -> None:
    """PROJ before 9.2 lacks the WKT2 name of our projection, and would put the map at 0° N 0° E."""
    columns = [row[1] for row in database.execute("PRAGMA table_info(gpkg_spatial_ref_sys)")]
    if "definition_12_063" in columns:
        with database:
            database.execute(
                "UPDATE gpkg_spatial_ref_sys SET definition_12_063 = 'undefined' "
                "WHERE organization = 'NONE' AND definition != 'undefined'"
            )


class _KeptCase(str):
    """An option's value that survives rasterio, which turns them all into upper case."""

    def __str__(self) -> str:
        return self

    def upper(self) -> str:
        return self


def _add_raster(draft: Path, name: str, raster: Raster) -> None:
    options = {"APPEND_SUBDATASET": "YES"} if draft.exists() else {"VERSION": _GPKG_VERSION}
    texts = dict.fromkeys(("RASTER_TABLE", "FIELD_NAME", "QUANTITY_DEFINITION"), name)
    options |= {key: _KeptCase(text) for key, text in (texts | {"UOM": raster.unit}).items()}
    rows, columns = raster.values.shape
    with rasterio.open(
        "", "w+", "MEM", columns, rows, 1, raster.crs.to_wkt(), raster.transform, "float32", _NODATA
    ) as memory:
        memory.write(np.nan_to_num(raster.values, nan=_NODATA), 1)
        memory.units = (raster.unit,)
        rasterio.shutil.copy(memory, draft, driver="GPKG", **options)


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
        raise InputError(f"{path}: there is no such file. Check the path.")
    try:
        table = pyogrio.read_dataframe(path, layer="study")
        return {key: json.loads(value) for key, value in zip(table.key, table.value, strict=True)}
    except (*_FAILURES, AttributeError, ValueError, TypeError):
        raise InputError(f"{path}: this is not a result of geosharing, or it is damaged.") from None


def read_layer(path: Path, name: str) -> pd.DataFrame:
    try:
        frame = pyogrio.read_dataframe(path, layer=name)
    except _FAILURES:
        raise InputError(f"{path}: the layer {name} is missing or damaged.") from None
    if isinstance(frame, geopandas.GeoDataFrame):
        frame.attrs["geometry_type"] = pyogrio.read_info(path, layer=name)["geometry_type"]
    return frame


def read_raster(path: Path, name: str, unit: str) -> Raster:
    try:
        with rasterio.open(path, driver="GPKG", TABLE=name) as dataset:
            values = dataset.read(1, masked=True).filled(np.nan)
            return Raster(values, dataset.transform, CRS.from_wkt(dataset.crs.to_wkt()), unit)
    except _FAILURES:
        raise InputError(f"{path}: the raster {name} is missing or damaged.") from None
