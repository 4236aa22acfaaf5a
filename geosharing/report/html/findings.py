"""The tables of what a study found, and its budget."""

import math

import pandas as pd

from geosharing.messages import phrase
from geosharing.options.layers import Layer, Listing
from geosharing.options.layers.lookup import layers_among
from geosharing.report.html.checks import are_checks, check_table, rule_table
from geosharing.report.html.tables import (
    MOST_ROWS,
    Cell,
    Table,
    is_blank,
    more_rows,
    plain,
    sideways,
    table_of,
)
from geosharing.report.html.verdict import VERDICT_COLOURS, verdicts_of
from geosharing.report.language import Words
from geosharing.result import Result

_WORST_WHEN_HIGH = ("back_off_db", "max_distance_km", "i_over_n_db")
_CURVE_POINTS, _MOST_FAILING = 20, 200
_STRAIGHT_LINE = "Distance"  # the item of a budget, which programs find by this text


def finding_tables(result: Result, words: Words) -> list[Table]:
    """In the order declared. The main layer has one in any case, and then comes first."""
    declared = layers_among(result.study, result.layers)
    listed = [each for each in declared.values() if each.report]
    if result.headline and result.headline not in (each.name for each in listed):
        unknown = Layer(result.headline, None, phrase("Findings"), "")
        listed.insert(0, declared.get(result.headline, unknown))
    tables = (_table(result, each, words) for each in listed)
    return [table for table in tables if table]


def _table(result: Result, layer: Layer, words: Words) -> Table | None:
    name, listing = layer.name, layer.report or Listing()
    frame = worst_first(plain(result.layers[name]), layer)
    if listing.where and len(frame):
        frame = frame.query(listing.where)
    if frame.empty:
        return None
    title = words(listing.title or layer.title)
    wanted = listing.columns.split() or (result.headline_columns if name == result.headline else [])
    wanted = wanted or list(frame.columns)
    if name == "rules":
        return rule_table(title, frame, words)
    if are_checks(frame):
        return check_table(title, frame, wanted, layer, words)
    failing = int((verdicts_of(frame) != "compliant").sum()) if "verdict" in frame else 0
    most = max(MOST_ROWS, min(failing, _MOST_FAILING))
    shown = _thinned(frame) if listing.rows == "evenly-spaced" else frame.head(most)
    notes = more_rows(words, len(shown), len(frame))
    if failing > most:
        notes.append(words("Of those, {n} are not shown to comply either.", n=failing - most))
    if len(shown) < len(frame) and "margin_db" in frame and listing.rows == "worst-first":
        notes.insert(0, words("The worst come first."))
    unexplained = shown[shown.reason.fillna("") == ""] if "reason" in shown else shown
    if "margin_db" in shown and unexplained.margin_db.isna().any():
        notes.append(words("A dash for a margin: no signal was found in what was searched."))
    if "clipped" in shown and shown.clipped.any():
        wanted = list(dict.fromkeys([*wanted, "neglected_i_over_n_db"]))
    shown = shown[[each for each in wanted if each in shown and not is_blank(shown[each])]]
    return (sideways if listing.sideways else table_of)(title, shown, words, notes, layer=layer)


def worst_first(frame: pd.DataFrame, layer: Layer | None) -> pd.DataFrame:
    """Unless the layer's rows are to be listed in another order."""
    if layer and layer.report and layer.report.rows != "worst-first":
        return frame
    if "margin_db" in frame:
        margin = "least_margin_db" if "least_margin_db" in frame else "margin_db"
        rank = verdicts_of(frame).map({verdict: n for n, verdict in enumerate(VERDICT_COLOURS)})
        return frame.loc[frame.assign(rank=rank).sort_values(["rank", margin]).index]
    keys = [each for each in _WORST_WHEN_HIGH if each in frame]
    return frame.sort_values(keys[:1], ascending=False, kind="stable")


def _thinned(curve: pd.DataFrame) -> pd.DataFrame:
    """Evenly spaced points of each of its lines."""
    lines = curve.groupby(curve.get("shielding_db", pd.Series(0, curve.index)))
    points = max(4, _CURVE_POINTS // lines.ngroups)
    step = max(1, math.ceil((lines.size().max() - 1) / points))
    return curve[lines.cumcount() % step == 0]


def budget_tables(result: Result, words: Words) -> list[Table]:
    tables = []
    budget = result.layers.get("budget", pd.DataFrame(columns=["case"]))
    for case, lines in budget.groupby("case", sort=False):
        rows = []
        for item, value, unit in zip(lines["item"], lines["value"], lines["unit"], strict=True):
            code = result.cell_messages[item].code if item in result.cell_messages else ""
            style = "total" * code.startswith(("total-", "margin"))
            is_over = code.startswith("margin") and value < 0
            spec = ".3g" if unit == "%" and value < 1 else ",.2f" if unit else ",.0f"
            figure = words.number(value if is_over or abs(value) > 1e-9 else 0, spec)
            told = (
                words.told(phrase("Slant distance")) if item == _STRAIGHT_LINE else words.cell(item)
            )
            rows.append(
                [
                    Cell(*told, style),
                    Cell(figure, style=f"number {style}{' exceeded' * is_over}"),
                    Cell(unit or "", style=style),
                ]
            )
        tables.append(Table(words.case(str(case)), [], rows))
    return tables
