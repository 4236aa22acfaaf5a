"""What a study returns, and its stored form."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any

import geopandas
import pandas as pd

from geosharing.errors import InputError
from geosharing.io import geopackage
from geosharing.io.rasters import Raster

FORMAT_VERSION = 2


@dataclass(eq=False, repr=False)
class Result:
    """A study's layers and rasters, with all that is needed to repeat it."""

    layers: dict[str, pd.DataFrame]  # GeoDataFrames in EPSG:4326, and plain tables
    rasters: dict[str, Raster] = field(default_factory=dict)
    summary: list[str] = field(default_factory=list)  # the findings, the main one first
    exceeded: bool = False  # some limit or criterion is not shown to hold
    headline: str | None = None  # the layer that a summary shows,
    headline_columns: list[str] = field(default_factory=list)  # and which of it; default all
    # The rest is filled in around the study.
    study: str = ""
    product_version: str = ""
    created: str = ""
    options: dict[str, Any] = field(default_factory=dict)
    defaults: list[str] = field(default_factory=list)
    checksums: dict[str, str] = field(default_factory=dict)
    credits: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    path: Path | None = None  # where it is saved

    def __repr__(self) -> str:
        return f"<Result of {self.study}: {', '.join([*self.rasters, *self.layers])}>"

    def headline_table(self) -> pd.DataFrame:
        """The main findings, without columns that are empty throughout."""
        table = pd.DataFrame(self.layers[self.headline] if self.headline else None)
        table = table.drop(columns="geometry", errors="ignore")
        return table[self.headline_columns or table.columns].dropna(axis=1, how="all")

    def record(self) -> dict[str, Any]:
        """Everything but the data, as the `study` table holds it."""
        fields = {name: value for name, value in vars(self).items() if name != "path"}
        return (
            {"format_version": FORMAT_VERSION}
            | fields
            | {
                "layers": list(self.layers),
                "rasters": {name: raster.unit for name, raster in self.rasters.items()},
            }
        )

    def save(self, path: str | PathLike[str], overwrite: bool = False) -> Path:
        """Write one GeoPackage, whole or not at all."""
        path = geopackage_path(path)
        geopackage.write(path, self.layers, self.rasters, self.record(), overwrite)
        self.path = path
        return path


def geopackage_path(path: str | PathLike[str]) -> Path:
    if Path(path).suffix.lower() != ".gpkg":
        raise InputError(f"{path}: a result is a GeoPackage. End its name with .gpkg.")
    return Path(path).expanduser()


def stored_record(path: Path) -> dict[str, Any]:
    record = geopackage.read_record(path)
    if record.get("format_version") not in range(1, FORMAT_VERSION + 1):
        raise InputError(f"{path}: it was made by a later geosharing. Upgrade to open it.")
    return record


def open_result(path: str | PathLike[str]) -> Result:
    """A saved result, read back whole."""
    path = Path(path)
    record = stored_record(path)
    layers = {name: geopackage.read_layer(path, name) for name in record.pop("layers")}
    version, units = record.pop("format_version"), record.pop("rasters")
    rasters = {name: geopackage.read_raster(path, name, units[name], version) for name in units}
    return Result(layers, rasters, **record, path=path)


def layer(
    rows: Iterable[Mapping[str, Any]] | pd.DataFrame,
    geometry_type: str | None,
    **columns: type,
) -> pd.DataFrame:
    """A layer with these columns and types, even when it has no rows.

    With a `geometry_type`, rows carry a `geometry` in longitude and latitude.
    """
    frame = pd.DataFrame(rows if isinstance(rows, pd.DataFrame) else list(rows))
    frame = frame.reindex(columns=[*columns, "geometry"]).reset_index(drop=True)
    table = frame[list(columns)].astype({n: object if t is str else t for n, t in columns.items()})
    # "Nothing arrives" is an empty cell: GIS programs do not agree on infinities.
    numbers = [name for name, kind in columns.items() if kind is float]
    table[numbers] = table[numbers].where(table[numbers].abs() < float("inf"))
    if geometry_type is None:
        return table
    shapes = geopandas.GeoSeries(frame["geometry"].to_numpy(object), crs=4326)
    table = geopandas.GeoDataFrame(table, geometry=shapes)
    table.attrs["geometry_type"] = geometry_type
    return table


def verdict_of(margin_db: float, in_doubt: bool) -> str:
    """`in_doubt`: what the study left out, or its own error, could use up the margin."""
    return "exceeded" if margin_db < 0 else "incomplete" if in_doubt else "compliant"


BudgetLine = tuple[str, float, str]  # what it is, its value, its unit


def budget_layer(case: str, lines: Iterable[BudgetLine]) -> pd.DataFrame:
    """The table `budget`: the sums behind a study's worst `case`, line by line."""
    rows = ({"case": case, "item": item, "value": v, "unit": unit} for item, v, unit in lines)
    return layer(rows, None, case=str, item=str, value=float, unit=str)
