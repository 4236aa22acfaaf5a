"""A result as plain data, from which the panel fills its map and its fields."""

import json
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import rasterio
import shapely

from geosharing.io.output.lonlat_maps import LonLatMap, lonlat_maps
from geosharing.io.output.qgis_styles import styled_layers
from geosharing.messages import Message
from geosharing.result import Result

# Tens of thousands of points, which take longer to send than the study takes to run.
_TOO_BULKY = ("border_samples",)
_FIELD_TYPES = {"b": "boolean", "i": "long", "u": "long", "f": "double"}


def answer(result: Result, is_coarse: bool, raster_stem: Path) -> dict[str, Any]:
    """Rasters go to GeoTIFFs whose paths start with `raster_stem`. The caller deletes them."""
    record = result.record()
    inputs = (table for name, table in result.layers.items() if name.startswith("input_"))
    names = {name for table in inputs for name in table.get("name", ())}
    for stored, message in zip(record["messages"], result.messages, strict=True):
        stored["stations"] = [text for text in _texts_in(message) if text in names]
    budget = result.layers.get("budget", pd.DataFrame())
    return {
        "is_coarse": is_coarse,
        "record": record,
        "verdict": None if is_coarse else _verdict(result),
        "margin_db": _worst_margin_db(result),
        "reach": _reach(result),
        "budget": json.loads(budget.to_json(orient="records", double_precision=15)),
        "layers": list(_drawn(result, raster_stem)),
    }


def _texts_in(value: Any) -> Iterator[str]:
    """Those of a message's clauses and lists too."""
    if isinstance(value, Message):
        value = tuple(value.values.values())
    if isinstance(value, tuple):
        for each in value:
            yield from _texts_in(each)
    elif isinstance(value, str):
        yield value


def _judged(result: Result) -> pd.DataFrame:
    """Maps, contours and zones judge nothing. Nor do candidates, of which one good one will do."""
    if result.headline not in ("verdicts", "receivers", "links"):
        return pd.DataFrame()
    return result.layers[result.headline]


def _verdict(result: Result) -> str | None:
    verdicts = set(_judged(result).get("verdict", ()))
    if "exceeded" in verdicts:
        return "exceeded"
    if verdicts == {"compliant"} and not result.exceeded:
        return "compliant"
    return "incomplete" if result.exceeded else None


def _worst_margin_db(result: Result) -> float | None:
    rows = _judged(result)
    if "agreed" in rows:
        rows = rows[~rows.agreed.astype(bool)]
    margins_db = rows.get("least_margin_db", rows.get("margin_db", ()))
    worst_db = float(pd.Series(margins_db, dtype=float).min())
    return worst_db if math.isfinite(worst_db) else None


def _reach(result: Result) -> dict[str, Any] | None:
    """Of the widest zone or contour."""
    rows = result.layers.get(result.headline or "", pd.DataFrame())
    if "max_distance_km" not in rows or rows.max_distance_km.isna().all():
        return None
    return {"km": float(rows.max_distance_km.max()), "is_clipped": bool(rows.clipped.any())}


def _drawn(result: Result, raster_stem: Path) -> Iterator[dict[str, Any]]:
    """From the top down. The user's own layers show the stations, where they are now."""
    for table, title, qml, ticked in styled_layers(result):
        if not ticked or table.startswith("input_") or table in _TOO_BULKY:
            continue
        look = {"title": title, "qml": qml}
        if table in result.layers:
            yield look | {"table": table} | _features(result.layers[table])
            continue
        for side, drawn in enumerate(lonlat_maps(result.rasters[table])):
            name = table + "_east_of_180" * side
            path = Path(f"{raster_stem}-{name}.tif")
            _write_raster(drawn, path)
            yield look | {"table": name, "file": str(path)}


def _features(layer: pd.DataFrame) -> dict[str, Any]:
    cells = pd.DataFrame(layer).drop(columns="geometry").infer_objects()
    return {
        "geometry": layer.attrs.get("geometry_type") or layer.geom_type.iloc[0],
        "fields": {
            name: _FIELD_TYPES.get(each.kind, "string") for name, each in cells.dtypes.items()
        },
        "rows": json.loads(cells.to_json(orient="values", double_precision=15)),
        "shapes": shapely.to_wkb(np.asarray(layer.geometry), hex=True).tolist(),
    }


def _write_raster(drawn: LonLatMap, path: Path) -> None:
    values = np.empty(drawn.shape, np.float32)
    for block, own in drawn.blocks():
        values[block] = own
    layout = *drawn.shape[::-1], 1, "EPSG:4326", drawn.transform, "float32", np.nan
    with rasterio.open(path, "w", "GTiff", *layout) as file:
        file.write(values, 1)
