"""The few labels of a map, as the layers' declarations word them."""

import re
from typing import Any

import numpy as np
import pandas as pd
import shapely

from geosharing.arrays import Floats
from geosharing.io.output import emphasis
from geosharing.options.layers import Label, Look, looks
from geosharing.report.canvas import short
from geosharing.report.language import Words
from geosharing.report.maps.backdrop import Sheet

_PLATE = {"facecolor": looks.WHITE, "alpha": 0.85, "linewidth": 0, "pad": 1.2}
_EXCEEDED: dict[str, Any] = {"color": looks.RED, "weight": "bold", "bbox": _PLATE}


def label_layer(sheet: Sheet, table: pd.DataFrame, look: Look) -> None:
    if not (labels := emphasis.labels_of(look, table)):
        return
    table = table.iloc[emphasis.labelled(look, table)]
    is_exceeded = (emphasis.verdicts_of(table) == "exceeded") & (
        look.categories == looks.BY_VERDICT
    )
    for k, shape in enumerate(sheet.frame.laid(table.geometry)):
        row = table.iloc[k]
        label = next((each for each in labels if _fits(each, table.iloc[[k]])), None)
        if label and not shape.is_empty:
            is_contour = "pfd_dbw_m2" in row and "margin_db" not in row
            origin_m = sheet.stations_m.get(row.get("station"), np.zeros(2))
            style = _EXCEEDED if is_exceeded.iloc[k] else {}
            at_m = _anchor_m(shape, origin_m, is_contour)
            sheet.write(*at_m, _text(label, row, sheet.words), not is_contour, **style)


def _fits(label: Label, row: pd.DataFrame) -> bool:
    if row[list(label.text.values.values())].isna().any(axis=None):
        return False
    return not label.condition or bool(np.all(row.eval(label.condition)))


def _text(label: Label, row: pd.Series, words: Words) -> str:
    def shown(column: str) -> Any:
        if not isinstance(value := row[column], str):
            return value
        return short(words.country(value) if column == "administration" else words.label(value), 28)

    values = {name: shown(column) for name, column in label.text.values.items()}
    return re.sub(r"(?<!\S)-(?=\d)", "−", words(label.text.with_values(values)))


def _anchor_m(shape: shapely.Geometry, origin_m: Floats, is_contour: bool) -> tuple[float, float]:
    """The top of a contour, the middle of a path, or the far end of a zone."""
    xy_m = shapely.get_coordinates(shape)
    if is_contour:
        return xy_m[xy_m[:, 1].argmax()]
    if shapely.get_dimensions(shape) == 1 and shape.length:
        return shape.interpolate(0.5, normalized=True).coords[0]
    return xy_m[np.hypot(*(xy_m - origin_m).T).argmax()]
