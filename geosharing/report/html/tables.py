"""Tables as the page shows them."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import geopandas
import numpy as np
import pandas as pd

from geosharing.options.layers import Layer
from geosharing.report.html.columns import heading
from geosharing.report.html.terms import PATTERNS, TERM_COLUMNS, TERMS
from geosharing.report.html.verdict import VERDICT_COLOURS
from geosharing.report.language import Text, Words

MOST_ROWS = 25
_LONGEST_UNBROKEN = 16
_WORDED = ("mechanism", "case", "problem")  # always by the study, never by the user
_BAD_ANSWERS = {
    "compliant": False,
    "allowed": False,
    "served": False,
    "coordination_required": True,
}


class Cell(NamedTuple):
    text: str
    lang: str = ""
    style: str = ""  # classes of the style sheet
    unit: str = ""


@dataclass(frozen=True)
class Table:
    title: str
    head: list[Cell]
    rows: list[list[Cell]]
    notes: list[str] = field(default_factory=list)


def table_of(
    title: str,
    frame: pd.DataFrame,
    words: Words,
    notes: list[str],
    exact: bool = False,
    layer: Layer | None = None,
) -> Table:
    """`exact` keeps every digit, as inputs need."""
    head = [
        heading_cell(name, words, layer)._replace(style="number" * _is_numeric(frame[name]))
        for name in frame.columns
    ]
    rows = [
        [cell(name, value, words, exact) for name, value in row.items()]
        for row in frame.to_dict("records")
    ]
    return Table(title, head, rows, notes)


def sideways(
    title: str,
    frame: pd.DataFrame,
    words: Words,
    notes: list[str],
    exact: bool = False,
    layer: Layer | None = None,
) -> Table:
    """For a few rows of many columns: each column becomes a row."""
    rows = [
        [
            heading_cell(name, words, layer),
            *(cell(name, v, words, exact) for v in frame[name].tolist()),
        ]
        for name in frame.columns
    ]
    rows = [[first, *(each._replace(style="") for each in rest)] for first, *rest in rows]
    return Table(title, [], rows, notes)


def plain(layer: pd.DataFrame) -> pd.DataFrame:
    """Points as longitude and latitude; other shapes and empty columns left out."""
    frame = pd.DataFrame(layer).drop(columns="geometry", errors="ignore")
    if isinstance(layer, geopandas.GeoDataFrame) and (layer.geom_type == "Point").all():
        frame = frame.assign(lon=layer.geometry.x, lat=layer.geometry.y)
    return frame.dropna(axis=1, how="all")


def is_blank(column: pd.Series) -> bool:
    return bool((column.isna() | (column == "")).all())


def more_rows(words: Words, shown: int, count: int) -> list[str]:
    if (more := count - shown) <= 0:
        return []
    return [words("The result file holds {more} more rows.", more=more)]


def heading_cell(column: str, words: Words, layer: Layer | None) -> Cell:
    title, unit = heading(column, layer)
    return Cell(*words.told(title), unit=unit)


def cell(column: str, value: Any, words: Words, exact: bool = False) -> Cell:
    if pd.isna(value):
        return Cell("–", style="number" * isinstance(value, float))
    if isinstance(value, bool | np.bool_):
        is_bad = _BAD_ANSWERS.get(column, column == "clipped" or None) == value
        return Cell(words("yes") if value else words("no"), style="exceeded" * bool(is_bad))
    if isinstance(value, int | float):
        style = "number exceeded" if column == "margin_db" and value < 0 else "number"
        return Cell(words.number(value, _digits(column, value, exact)), style=style)
    text = _text(column, str(value), words, exact)
    if column in ("verdict", "outcome") and value in VERDICT_COLOURS:
        return Cell(*text, style=value)
    if column in ("limit", "rule"):
        return Cell(*text, style="cited")
    return Cell(*text, style="name" if len(text.text) <= _LONGEST_UNBROKEN else "long")


def _text(column: str, value: str, words: Words, is_input: bool) -> Text:
    if column in TERM_COLUMNS and value in TERMS:
        return words.told(TERMS[value])
    if column == "source":
        return Text(words.source(value))
    if column in ("limit", "rule"):
        return Text(words.rule(value))
    if column == "preset" or (column == "name" and is_input):
        return Text(words.preset(value))
    if column == "pattern" and value in PATTERNS:
        return words.told(PATTERNS[value])
    if column in _WORDED:
        return words.cell(value)
    if column in ("pattern", "file"):
        return Text(words.without_folders(words.label(value)))
    if column == "administration" and not is_input:
        return Text(words.country(value))
    return Text(value if is_input else words.label(value))


def _digits(column: str, value: float, exact: bool) -> str:
    if column.rpartition("_")[2] in ("lon", "lat"):
        return ".6f" if exact else ".4f"
    if exact or isinstance(value, int):
        return ".10g"
    if column.endswith(("_percent", "_km", "_km2")) and 0 < abs(value) < 1:
        return ".3g"
    if column == "availability_percent":
        return ".3f"
    return ",.1f" if column.endswith(("_deg", "_m", "_km2", "_pw0p")) else ",.2f"


def _is_numeric(column: pd.Series) -> bool:
    return column.dtype.kind in "iuf"
