"""The tables of a border check: under each limit, the checks that bear on the verdict."""

import pandas as pd

from geosharing.messages import phrase
from geosharing.options.layers import Layer
from geosharing.report.html.tables import Cell, Table, cell, is_blank, table_of
from geosharing.report.language import Words

_CHECK = {"station", "administration", "limit", "verdict"}
_FEW_CHECKS, _MOST_UNDER_A_LIMIT = 6, 100
_OF_OBSTACLES = ["obstacle_loss_db", "obstacle_from_tx_km"]
_LISTED_ABOVE = ("exceeded", "held")  # outcomes whose neighbours the table of checks names


def are_checks(frame: pd.DataFrame) -> bool:
    return set(frame.columns) >= _CHECK


def check_table(
    title: str, frame: pd.DataFrame, columns: list[str], layer: Layer, words: Words
) -> Table:
    """`frame` has the worst first. A check that holds with no help is summed up in one line."""
    frame = frame.reset_index(drop=True).fillna({"limit": "", "administration": ""})
    frame["margin_db"] = _column(frame, "margin_db")
    is_shielded = (frame.verdict == "compliant") & _column(frame, "obstacle_from_rx_km").notna()
    is_shielded &= _column(frame, "unobstructed_margin_db") < 0
    matters = (frame.verdict != "compliant") | is_shielded | (_column(frame, "agreed") > 0)
    is_tightest = ~frame.assign(cut=_column(frame, "clipped")).duplicated(["limit", "cut"])
    wanted = frame[matters | is_tightest | (len(frame) <= _FEW_CHECKS)]
    # However long the list, each neighbour sees the worst that it receives under each limit.
    is_worst = ~wanted.duplicated(["limit", "administration"])
    shown = wanted[is_worst | (wanted.groupby("limit").cumcount() < _MOST_UNDER_A_LIMIT)]

    columns = [name for name in columns if name != "limit"]
    if is_shielded[shown.index].any():
        columns += _OF_OBSTACLES
    if not (_column(shown, "clipped") > 0).any():
        columns = [name for name in columns if name != "margin_beyond_db"]
    columns = [name for name in columns if name in shown and not is_blank(shown[name])]
    flat = table_of(title, shown[columns], words, [], layer=layer)
    cells, rows = dict(zip(shown.index, flat.rows, strict=True)), []
    for limit, own in frame.groupby("limit", sort=False):
        rows.append([Cell(words.rule(str(limit)) or words("No limit is known"), style="group")])
        rows += [cells[index] for index in own.index if index in cells]
        rest = own[~own.index.isin(shown.index)]
        rows += [[Cell(text, style="rest")] for text in _the_rest(rest, matters, words)]
    unexplained = shown[_column(shown, "reason").astype(object).fillna("") == ""]
    dashes = words("A dash for a margin: no signal was found in what was searched.")
    return Table(title, flat.head, rows, [dashes] if unexplained.margin_db.isna().any() else [])


def _column(frame: pd.DataFrame, name: str) -> pd.Series:
    """Empty if the result, or its format, lacks it."""
    return frame.get(name, pd.Series(index=frame.index, dtype=float))


def _the_rest(rest: pd.DataFrame, matters: pd.Series, words: Words) -> list[str]:
    said = []
    for verdict, count in rest.verdict[matters[rest.index]].value_counts().items():
        term = cell("verdict", verdict, words).text
        said.append(words("Further checks, in the result file: {n} ({term}).", n=count, term=term))
    held = rest[~matters[rest.index]]
    least = held[held.administration != ""].drop_duplicates("administration")
    if len(least):
        margins = [
            words.country(row.administration)
            + (
                f" ({words.number(row.margin_db, '+.1f')}\N{NO-BREAK SPACE}dB)"
                if pd.notna(row.margin_db)
                else ""
            )
            for row in least.itertuples()
        ]
        said.append(
            words(
                "Other checks that hold: {n}. The least margin among them, by territory: "
                "{margins}.",
                n=len(held),
                margins=", ".join(margins),
            )
        )
    elif len(held):
        said.append(words("Other checks that hold: {n}.", n=len(held)))
    return said


def _neighbours(rows: pd.DataFrame, words: Words) -> str:
    """Each once. A row's cell lists several, which its message holds one by one."""
    names: list[str] = []
    for text in filter(None, _column(rows, "neighbours").dropna().unique()):
        listed = words.cell_messages.get(text)
        names += listed.values["names"] if listed else [text]
    return ", ".join(map(words.country, dict.fromkeys(names)))


def rule_table(title: str, frame: pd.DataFrame, words: Words) -> Table:
    """One row for each rule and outcome, however many stations share it."""
    rows = []
    for (rule, outcome), own in frame.groupby(["rule", "outcome"], sort=False):
        reasons = _column(own, "reason").astype(object).fillna("")
        reason = words.cell(reasons.iloc[0]).text
        if reason and reasons.nunique() > 1:
            reason = f"{own.station.iloc[0]}: {reason}"
        if outcome not in _LISTED_ABOVE and (neighbours := _neighbours(own, words)):
            reason = f"{neighbours}. {reason}"
        stations = phrase("{stations}", stations=own.station.unique().tolist())
        rows.append(
            [
                cell("rule", rule, words),
                cell("outcome", outcome, words),
                Cell(words(stations), style="long"),
                cell("margin_db", float(_column(own, "margin_db").min()), words),
                Cell(reason.strip()),
            ]
        )
    head = [
        Cell(words("Rule")),
        Cell(words("Outcome")),
        Cell(words("Stations")),
        Cell(words("Least margin"), style="number", unit="dB"),
        Cell(words("Reason")),
    ]
    return Table(title, head, rows)
