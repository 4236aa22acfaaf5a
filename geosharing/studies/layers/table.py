"""A result's table, built as its layer is declared."""

from collections.abc import Iterable, Mapping
from typing import Any

import geopandas
import numpy as np
import pandas as pd
from geopandas.array import GeometryArray
from numpy.typing import NDArray

from geosharing.messages import Message
from geosharing.options.layers import Layer
from geosharing.runtime import cancelling, journal

_TYPES: dict[str, type] = {"f": float, "i": int, "b": bool}  # by NumPy's kind; others are text


def layer(rows: Iterable[Mapping[str, Any]] | pd.DataFrame, declared: Layer) -> pd.DataFrame:
    """The declared columns, in their order and types, even when there are no rows.

    Whatever else the rows hold is dropped, unless the layer is open-ended. If it has a geometry,
    rows carry a `geometry` in longitude and latitude.
    """
    cancelling.check()
    frame = pd.DataFrame(rows if isinstance(rows, pd.DataFrame) else list(rows))
    columns = {name: _column(frame, name, kind) for name, kind in _types(frame, declared).items()}
    if declared.geometry is None:
        return pd.DataFrame(columns)
    shapes = geopandas.GeoSeries(_shapes(frame), crs=4326)
    table = geopandas.GeoDataFrame(columns, geometry=shapes)
    table.attrs["geometry_type"] = declared.geometry
    return table


def _column(frame: pd.DataFrame, name: str, kind: type) -> pd.Series | NDArray[Any]:
    given = frame[name] if name in frame else pd.Series(np.full(len(frame), np.nan))
    if kind is float:
        numbers = given.astype(float).to_numpy()
        # "Nothing arrives" is an empty cell: GIS programs do not agree on infinities.
        return np.where(np.isinf(numbers), np.nan, numbers)
    if kind is not str:
        return given.astype(kind).to_numpy()
    cells = given.to_numpy(object)  # pandas's own texts are slow to go through
    if pd.api.types.infer_dtype(cells, skipna=False) == "string":
        return pd.Series(cells, dtype=object)
    texts = [journal.cell_text(each) if isinstance(each, Message) else each for each in cells]
    return pd.Series(texts).astype(object)


def _shapes(frame: pd.DataFrame) -> Any:
    if "geometry" not in frame:
        return np.full(len(frame), None)
    given = frame["geometry"]
    if given.dtype.name == "geometry":
        return GeometryArray(given.to_numpy(object, copy=True))  # they need no second check
    return given.to_numpy(object)


def _types(frame: pd.DataFrame, declared: Layer) -> dict[str, type]:
    """A column that exists only sometimes does so when the rows have it."""
    types = {
        each.name: each.type for each in declared.columns if not each.only or each.name in frame
    }
    if declared.more_columns:
        others = [name for name in frame.columns if name not in (*types, "geometry")]
        types |= {name: _TYPES.get(frame[name].dtype.kind, str) for name in others}
    return types
