"""What a result's layers and columns mean, in the tables where GIS programs look for it."""

import sqlite3
from collections.abc import Iterable, Mapping

import pandas as pd

from geosharing.options.layers.lookup import layers_among, raster_named

# The two tables of the GeoPackage standard's Schema extension.
_SCHEMA_TABLES = {
    "gpkg_data_columns": (
        "table_name TEXT NOT NULL, column_name TEXT NOT NULL, name TEXT, title TEXT, "
        "description TEXT, mime_type TEXT, constraint_name TEXT, "
        "CONSTRAINT pk_gdc PRIMARY KEY (table_name, column_name), "
        "CONSTRAINT gdc_tn UNIQUE (table_name, name)"
    ),
    "gpkg_data_column_constraints": (
        "constraint_name TEXT NOT NULL, constraint_type TEXT NOT NULL, value TEXT, min NUMERIC, "
        "min_is_inclusive BOOLEAN, max NUMERIC, max_is_inclusive BOOLEAN, description TEXT, "
        "CONSTRAINT gdcc_ntv UNIQUE (constraint_name, constraint_type, value)"
    ),
}
_EXTENSIONS = (
    "table_name TEXT, column_name TEXT, extension_name TEXT NOT NULL, definition TEXT NOT NULL, "
    "scope TEXT NOT NULL, CONSTRAINT ge_tce UNIQUE (table_name, column_name, extension_name)"
)
_SCHEMA_EXTENSION = "gpkg_schema", "http://www.geopackage.org/spec/#extension_schema", "read-write"


def write(
    database: sqlite3.Connection,
    study: str,
    layers: Mapping[str, pd.DataFrame],
    rasters: Iterable[str],
) -> None:
    """No column gets an alias: QGIS would show it in place of the name that messages use."""
    declared = layers_among(study, layers)
    meanings = [(each.meaning, name) for name, each in declared.items()]
    meanings += [(raster_named(study, name).meaning, name) for name in rasters]
    columns = [
        (name, column.name, str(column.heading), column.meaning)
        for name, each in declared.items()
        for column in each.columns
        if column.name in layers[name]
    ]
    with database:
        database.executemany(
            "UPDATE gpkg_contents SET description = ? WHERE table_name = ?", meanings
        )
        # GDAL makes this table only for a file that has shapes or rasters.
        database.execute(f"CREATE TABLE IF NOT EXISTS gpkg_extensions ({_EXTENSIONS})")
        for table, fields in _SCHEMA_TABLES.items():
            database.execute(f"CREATE TABLE IF NOT EXISTS {table} ({fields})")
            database.execute(
                "INSERT INTO gpkg_extensions VALUES (?, NULL, ?, ?, ?)", (table, *_SCHEMA_EXTENSION)
            )
        database.executemany(
            "INSERT OR IGNORE INTO gpkg_data_columns (table_name, column_name, title, description) "
            "VALUES (?, ?, ?, ?)",
            columns,
        )
