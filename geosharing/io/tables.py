"""Users' tables and vector layers, as rows of plain values."""

import csv
import io
import re
import warnings
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

import geopandas
import pandas as pd
import pyogrio
from pyogrio.errors import DataLayerError, DataSourceError

from geosharing import journal
from geosharing.errors import InputError

_TEXT_SUFFIXES = {".csv", ".tsv", ".txt"}
_DECIMAL_COMMA = re.compile(r"[+-]?\d+,\d+")


@dataclass(frozen=True)
class Table:
    """Column names are in lower case, and empty cells are left out of `rows`."""

    origin: str
    columns: list[str]
    rows: list[dict[str, Any]]
    numbers: list[int]  # of the rows, as the user's program shows them
    geometry: geopandas.GeoSeries | None  # in longitude and latitude

    def where(self, index: int) -> str:
        name = self.rows[index].get("name")
        return f"{self.origin}, row {self.numbers[index]}" + (f" ({name})" if name else "")


def split_address(address: str | PathLike[str]) -> tuple[Path, str | None]:
    """The file and layer of `file|layername=layer`, as QGIS writes it."""
    file, _, layer = str(address).partition("|layername=")
    return Path(file).expanduser(), layer or None


def read_table(source: Any, role: str) -> Table:
    """A file or a (Geo)DataFrame. In a file of several layers, `role` names the one to take."""
    if isinstance(source, pd.DataFrame):
        return _table(source, f"the {role} table", range(1, len(source) + 1))
    if not isinstance(source, str | PathLike):
        raise InputError(f"{role} is a {type(source).__name__}; give a path or a (Geo)DataFrame.")
    path, layer = split_address(source)
    if not path.exists():
        raise InputError(f"{path}: there is no such file. Check the path given for {role}.")
    journal.used_file(path)
    if path.suffix.lower() in _TEXT_SUFFIXES:
        frame = _read_text(path)
        return _table(frame, str(path), frame.index)
    frame = _read_layer(path, layer, role)
    return _table(frame, str(path), range(1, len(frame) + 1))


def _read_text(path: Path) -> pd.DataFrame:
    """A delimited file, indexed by line."""
    try:
        raw = path.read_bytes()
        text = raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
        separator = max(",;\t|", key=text.lstrip().partition("\n")[0].count)
        reader = csv.reader(io.StringIO(text, newline=""), delimiter=separator)
        lines = {reader.line_num: cells for cells in reader if any(map(str.strip, cells))}  # noqa: B035
    except (OSError, UnicodeDecodeError, csv.Error) as error:
        raise InputError(f"{path}: it cannot be read ({error}). Save it as CSV in UTF-8.") from None
    header = lines.pop(min(lines), []) if lines else []
    for number, cells in lines.items():
        if any(map(str.strip, cells[len(header) :])):
            raise InputError(
                f"{path}, row {number}: it has more cells than the header. "
                f"Put quotes around values that hold {separator!r}."
            )
        if separator != ",":
            cells[:] = [c.replace(",", ".") if _DECIMAL_COMMA.fullmatch(c) else c for c in cells]
    rows = [(cells + [""] * len(header))[: len(header)] for cells in lines.values()]
    return pd.DataFrame(rows, index=list(lines), columns=header)


def _read_layer(path: Path, layer: str | None, role: str) -> pd.DataFrame:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            names = [name for name, _ in pyogrio.list_layers(path) if name != "layer_styles"]
            wanted = [layer] if layer else [role, f"input_{role}", *names[: len(names) == 1]]
            if not (found := [name for name in wanted if name in names]):
                raise InputError(
                    f"{path}: say which layer holds the {role}, as '{path}|layername=NAME'. "
                    f"It has: {', '.join(names) or 'none'}."
                )
            return pyogrio.read_dataframe(path, layer=found[0], force_2d=True)
    except (DataSourceError, DataLayerError, UnicodeDecodeError):
        raise InputError(
            f"{path}: it cannot be read as a table or vector layer. Save it as GeoPackage or CSV."
        ) from None


def _table(frame: pd.DataFrame, origin: str, numbers: Any) -> Table:
    if frame.empty:
        raise InputError(f"{origin}: it has no rows. Add at least one.")
    geometry = None
    if isinstance(frame, geopandas.GeoDataFrame) and frame.active_geometry_name:
        geometry = _in_degrees(frame.geometry, origin)
        frame = pd.DataFrame(frame.drop(columns=frame.active_geometry_name))
    columns = [str(name).strip().lower() for name in frame.columns]
    if twice := [name for name in columns if name and columns.count(name) > 1]:
        raise InputError(f"{origin}: the column {twice[0]} appears twice. Remove or rename one.")
    cells = frame.astype(object).where(frame.notna(), "").to_numpy()
    stripped = ([cell.strip() if isinstance(cell, str) else cell for cell in row] for row in cells)
    rows = [
        {name: cell for name, cell in zip(columns, row, strict=True) if not _is_blank(cell)}
        for row in stripped
    ]
    return Table(origin, columns, rows, list(numbers), geometry)


def _is_blank(cell: Any) -> bool:
    return isinstance(cell, str) and not cell


def _in_degrees(geometry: geopandas.GeoSeries, origin: str) -> geopandas.GeoSeries:
    if geometry.crs is not None and (geometry.crs.is_geographic or geometry.crs.is_projected):
        if geometry.crs.is_projected and (geometry.geom_type != "Point").any():
            # An edge straight in the layer's projection is not straight in degrees.
            geometry = geometry.segmentize(1000)
        return geometry.to_crs(4326)
    west, south, east, north = geometry.total_bounds
    if max(-west, east) > 360 or max(-south, north) > 90:
        raise InputError(
            f"{origin}: the layer has no coordinate system and is not in degrees. Assign its CRS."
        )
    journal.warn(f"{origin} has no coordinate system; WGS84 longitude and latitude were assumed.")
    return geometry.set_crs(4326, allow_override=True)
