"""A result's table, built as its layer is declared."""

from collections.abc import Iterable, Mapping
from typing import Any

import geopandas
import pandas as pd

from geosharing.messages import Message
from geosharing.options.layers import Layer
from geosharing.runtime import journal

_TYPES: dict[str, type] = {"f": float, "i": int, "b": bool}  # by NumPy's kind; others are text


def layer(rows: Iterable[Mapping[str, Any]] | pd.DataFrame, declared: Layer) -> pd.DataFrame:
    """The declared columns, in their order and types, even when there are no rows.

    Whatever else the rows hold is dropped, unless the layer is open-ended. If it has a geometry,
    rows carry a `geometry` in longitude and latitude.
    """
    frame = pd.DataFrame(rows if isinstance(rows, pd.DataFrame) else list(rows))
    columns = _types(frame, declared)
    frame = frame.reindex(columns=[*columns, "geometry"]).reset_index(drop=True)
    for name in (name for name, kind in columns.items() if kind is str):
        cells = frame[name].to_numpy(object)  # pandas's own texts are slow to go through
        frame[name] = [journal.cell_text(c) if isinstance(c, Message) else c for c in cells]
    table = frame[list(columns)].astype({n: object if t is str else t for n, t in columns.items()})
    # "Nothing arrives" is an empty cell: GIS programs do not agree on infinities.
    numbers = [name for name, kind in columns.items() if kind is float]
    table[numbers] = table[numbers].where(table[numbers].abs() < float("inf"))
    if declared.geometry is None:
        return table
    shapes = geopandas.GeoSeries(frame["geometry"].to_numpy(object), crs=4326)
    table = geopandas.GeoDataFrame(table, geometry=shapes)
    table.attrs["geometry_type"] = declared.geometry
    return table


def _types(frame: pd.DataFrame, declared: Layer) -> dict[str, type]:
    """A column that exists only sometimes does so when the rows have it."""
    types = {
        each.name: each.type for each in declared.columns if not each.only or each.name in frame
    }
    if declared.more_columns:
        others = [name for name in frame.columns if name not in (*types, "geometry")]
        types |= {name: _TYPES.get(frame[name].dtype.kind, str) for name in others}
    return types
