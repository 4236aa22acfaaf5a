"""What a map makes of a layer's rows: their categories, the few that it labels, and its frame.

The QGIS styles and the report's maps both follow from this.
"""

import re
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray

from geosharing.io.output.styles import blend
from geosharing.messages import phrase
from geosharing.options.layers import Category, Label, Look
from geosharing.options.layers.looks import BY_VERDICT, EXCESS, VERDICT_VALUES

# Rows that agree in these are one thing on the map, under several limits or on several channels.
SUBJECT = ("station", "administration", "name", "shielding_db")
_FEWEST_LABELS, _MOST_NAMES, _MOST_SHADES = 3, 12, 5
_NEAR_THE_WORST_DB = 3
_SEVERITY = {verdict: number for number, verdict in enumerate(VERDICT_VALUES)}


def verdicts_of(table: pd.DataFrame) -> pd.Series:
    """Each row's verdict. An empty margin means that nothing arrives."""
    if "verdict" in table:
        return table["verdict"]
    over = table.get("margin_db", pd.Series(np.nan, table.index)) < 0
    if "compliant" in table:
        over |= ~table["compliant"].astype(bool)
    return over.map({True: "exceeded", False: "compliant"})


def categories_of(look: Look, table: pd.DataFrame) -> tuple[Category, ...]:
    return _by_shielding(table) if look.by_shielding else look.categories


def drawing_order(categories: tuple[Category, ...]) -> list[int]:
    """Each category's level, from 0 at the bottom."""
    return np.argsort(np.argsort([each.scale for each in categories], kind="stable")).tolist()


def _by_shielding(table: pd.DataFrame) -> tuple[Category, ...]:
    """A zone for more shielding lies within that for less, and is darker."""
    levels_db = np.unique(table["shielding_db"])
    if not len(levels_db):
        return ()
    shades, found = np.array_split(levels_db, min(len(levels_db), _MOST_SHADES)), []
    for own, colour in zip(shades, blend(EXCESS, len(shades)), strict=True):
        low, high = float(own[0]), float(own[-1])
        label = phrase("{db:g} dB of shielding", db=low)
        if high > low:
            label = phrase("{low:g} to {high:g} dB of shielding", low=low, high=high)
        condition = f"shielding_db <= {high!r}"
        clipped = table["clipped"].to_numpy(bool)[np.isin(table["shielding_db"], own)]
        # Without a dark rim, grey print would show the palest zone as a hill's shade.
        shade = partial(Category, colour=colour, rim=EXCESS[-1])
        if clipped.any():
            cut_off = phrase("{zone}, cut off by the search radius", zone=label)
            found.append(shade(cut_off, condition=f"{condition} and clipped", is_cut_off=True))
        if not clipped.all():
            found.append(shade(label, condition=condition))
    return tuple(found)


def labels_of(look: Look, table: pd.DataFrame) -> list[Label]:
    """Those whose columns the table has. An earlier release's may lack some."""

    def columns(label: Label) -> set[Any]:
        words = re.findall(r"'[^']*'|([a-z_]+)", label.condition)
        return {*label.text.values.values(), *words} - {"", "and", "or", "not"}

    labels = [each for each in look.labels if columns(each) <= set(table.columns)]
    if {"station", "administration"} <= set(table.columns) and (
        table["administration"].nunique() == 1 < table["station"].nunique()
    ):
        return list(map(_naming_the_station, labels))
    return labels


def _naming_the_station(label: Label) -> Label:
    """In place of the neighbour, who is the same in every row."""
    columns = label.text.values.items()
    values = {name: "station" if each == "administration" else each for name, each in columns}
    return label._replace(text=label.text.with_values(values))


def labelled(look: Look, table: pd.DataFrame) -> list[int]:
    """The positions of the few rows that get a label, the most important first."""
    subject = [table[each].tolist() for each in SUBJECT if each in table]
    if "max_distance_km" in table:  # zones that reach as far as each other need only one
        reach_km = table["max_distance_km"].to_numpy()
        order, subject = (
            np.argsort(-reach_km, kind="stable"),
            [*subject[:1], reach_km.round(1).tolist()],
        )
    elif "rank" in table:
        order = np.argsort(table["rank"].to_numpy())
    elif "margin_db" in table:
        order = np.lexsort([_margins_db(table), _severities(table)])
    else:  # a crowd of stations goes unnamed
        return list(range(len(table) * (len(table) <= _MOST_NAMES)))
    is_placed = shapely.get_num_coordinates(table["geometry"].to_numpy()) > 0
    first: dict[Any, int] = {}
    for row in order[is_placed[order]].tolist():
        first.setdefault(tuple(each[row] for each in subject) or row, row)
    rows = list(first.values())
    if len(rows) > look.most_labels and "margin_db" in table and "rank" not in table:
        is_open = verdicts_of(table).to_numpy()[rows] != "compliant"
        rows = rows[: is_open.sum() or _FEWEST_LABELS]
    return rows[: look.most_labels]


def framed(look: Look, table: pd.DataFrame) -> NDArray[np.object_]:
    """The shapes that the map must hold. Not the borders that comply by far more than the worst."""
    shapes = table["geometry"].to_numpy()
    if not look.sets_frame:
        return shapes[:0]
    if look.categories != BY_VERDICT or "administration" not in table:
        return shapes
    margins_db = _margins_db(table)
    near = margins_db <= max(0, margins_db.min(initial=np.inf)) + _NEAR_THE_WORST_DB
    near &= np.isfinite(margins_db)
    return shapes[near | (verdicts_of(table).to_numpy() != "compliant")]


def _severities(table: pd.DataFrame) -> list[int]:
    return [_SEVERITY.get(each, 0) for each in verdicts_of(table).tolist()]


def _margins_db(table: pd.DataFrame) -> Any:
    margins_db = table["least_margin_db" if "least_margin_db" in table else "margin_db"]
    return margins_db.to_numpy(float, na_value=np.inf)
