"""What a map makes of a layer's rows: their categories, the few that it labels, and its frame.

The QGIS styles and the report's maps both follow from this.
"""

import re
from typing import Any

import numpy as np
import pandas as pd

from geosharing.io.output.styles import blend
from geosharing.messages import phrase
from geosharing.options.layers import Category, Label, Look
from geosharing.options.layers.looks import BY_VERDICT, EXCESS, VERDICT_VALUES

# Rows that agree in these are one thing on the map, under several limits or on several channels.
SUBJECT = ("station", "administration", "name", "shielding_db")
_FEWEST_LABELS, _MOST_NAMES, _MOST_SHADES = 3, 12, 5
_NEAR_THE_WORST_DB = 3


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
        condition, clipped = (
            f"shielding_db <= {high!r}",
            table.clipped[table.shielding_db.isin(own)],
        )
        if clipped.any():
            cut_off = phrase("{zone}, cut off by the search radius", zone=label)
            found.append(Category(cut_off, colour, f"{condition} and clipped", is_cut_off=True))
        if not clipped.all():
            found.append(Category(label, colour, condition))
    return tuple(found)


def labels_of(look: Look, table: pd.DataFrame) -> list[Label]:
    """Those whose columns the table has. An earlier release's may lack some."""

    def columns(label: Label) -> set[Any]:
        words = re.findall(r"'[^']*'|([a-z_]+)", label.condition)
        return {*label.text.values.values(), *words} - {"", "and", "or", "not"}

    return [each for each in look.labels if columns(each) <= set(table.columns)]


def labelled(look: Look, table: pd.DataFrame) -> pd.DataFrame:
    """The few rows that get a label, the most important first."""
    table = table[~(table.geometry.isna().to_numpy() | table.geometry.is_empty.to_numpy())]
    if "max_distance_km" in table:
        return table.sort_values("max_distance_km", ascending=False).head(look.most_labels)
    if "rank" in table:
        return table.sort_values("rank").head(look.most_labels)
    if "margin_db" not in table:  # a crowd of stations goes unnamed
        return table.head(_MOST_NAMES * (len(table) <= _MOST_NAMES))
    table = table.iloc[np.lexsort([_margins_db(table), _ranks(table)])]
    if subject := [each for each in SUBJECT if each in table]:
        table = table.drop_duplicates(subject)
    if len(table) <= look.most_labels:
        return table
    open_cases = int((verdicts_of(table) != "compliant").sum())
    return table.head(min(open_cases or _FEWEST_LABELS, look.most_labels))


def framed(look: Look, table: pd.DataFrame) -> pd.DataFrame:
    """The rows that the map must hold. Borders that comply by far more than the worst are none."""
    if not look.sets_frame:
        return table.head(0)
    if look.categories != BY_VERDICT or "administration" not in table:
        return table
    margins_db = _margins_db(table)
    near = margins_db <= max(0, margins_db.min(initial=np.inf)) + _NEAR_THE_WORST_DB
    return table[near | (verdicts_of(table) != "compliant")]


def _ranks(table: pd.DataFrame) -> Any:
    return pd.Index(VERDICT_VALUES).get_indexer(pd.Index(verdicts_of(table)))


def _margins_db(table: pd.DataFrame) -> Any:
    margins_db = table["least_margin_db" if "least_margin_db" in table else "margin_db"]
    return margins_db.to_numpy(float, na_value=np.inf)
