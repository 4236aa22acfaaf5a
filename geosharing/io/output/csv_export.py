"""A table as CSV that is safe to open in a spreadsheet."""

import csv
import re
from os import PathLike
from pathlib import Path
from typing import Any

import geopandas
import pandas as pd

from geosharing.io.output.atomic import replacing

_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r\n]")


def write_csv(table: pd.DataFrame, path: str | PathLike[str], overwrite: bool = False) -> Path:
    """Write whole or not at all. Points become `lon` and `lat`, other shapes `wkt`."""
    path, flat = Path(path).expanduser(), _without_shapes(table)
    cells = flat.astype(object).where(flat.notna(), "").to_numpy().tolist()
    # The byte-order mark tells Excel the encoding. The quotes keep a semicolon within a name
    # from starting a new cell where the semicolon is the usual separator.
    with replacing(path, overwrite) as draft, draft.open("w", -1, "utf-8-sig", newline="") as file:
        writer = csv.writer(file, quoting=csv.QUOTE_NONNUMERIC)
        writer.writerows(map(_as_text, row) for row in [list(flat.columns), *cells])
    return path


def _as_text(cell: Any) -> Any:
    """A leading apostrophe keeps a spreadsheet from calculating text."""
    if isinstance(cell, int | float):
        return cell
    return f"'{cell}" if _FORMULA.match(str(cell)) else str(cell)


def _without_shapes(table: pd.DataFrame) -> pd.DataFrame:
    if not isinstance(table, geopandas.GeoDataFrame) or not table.active_geometry_name:
        return table
    shapes = table.geometry if table.crs is None else table.geometry.to_crs(4326)
    flat = pd.DataFrame(table.drop(columns=table.active_geometry_name))
    if (shapes.geom_type.dropna() == "Point").all():
        return flat.assign(lon=shapes.x, lat=shapes.y)
    return flat.assign(wkt=shapes.to_wkt(rounding_precision=7))
