"""The tables of what a study found, and its budget."""

import math

import pandas as pd

from geosharing.report.html.tables import (
    MOST_ROWS,
    Cell,
    Table,
    more_rows,
    plain,
    sideways,
    table_of,
)
from geosharing.report.html.verdict import VERDICT_COLOURS, verdicts_of
from geosharing.report.language import Words
from geosharing.result import Result

_VERDICT = (
    "station administration limit verdict margin_db margin_beyond_db pfd_dbw_m2 limit_dbw_m2 "
    "distance_km attenuation_needed_db lon lat"
)
# In the page's order: the layer, its title, and its columns if not the headline's or all.
TABLES = {
    "power_kept": ("Power kept", ""),
    "verdicts": ("Verdicts at the worst points", _VERDICT),
    "summed_verdicts": ("Verdicts on the sum", _VERDICT),
    "verdicts_before": ("Verdicts at full power", _VERDICT),
    "standoff": ("Standoff", ""),
    "objectives": (
        "Objectives",
        "name objective c_over_n_i_db below_percent time_percent margin_db verdict",
    ),
    "receivers": ("Receivers", ""),
    "candidates": ("Candidate sites", ""),
    "attenuations": (
        "Out-of-band attenuation",
        "station limit case compliant attenuation_needed_db attenuation_db margin_db "
        "in_band_pfd_dbw_m2 limit_dbw_m2 eirp_dbw_mhz threshold_dbw_mhz loss_db distance_km",
    ),
    "contours": ("Coordination contours", ""),
    "zones": ("Exclusion zones", ""),
    "summed_zone": ("Criterion exceeded by the sum", ""),
    "allowed": ("Allowed area", ""),
    "path": (
        "Path",
        "transmitter receiver distance_km loss_db i_over_n_db margin_db arrival_angle_deg "
        "isolation_needed_db screen_distance_m screen_height_m",
    ),
    "mechanisms": ("Loss by mechanism", ""),
    "paths": (
        "Strongest paths",
        "transmitter receiver distance_km eirp_dbw loss_db rx_gain_dbi i_over_n_db share_percent",
    ),
    "hops": ("Hops", ""),
    "avoid_sectors": ("Azimuths to avoid", ""),
    "beams": ("Beams turned down", "haps name back_off_db power_dbw lon lat"),
    "transmitters": ("Transmitters by back-off", "name back_off_db power_dbw lon lat"),
    "victims": ("Victims behind the limits", ""),
    "fade_margins": ("Fade margins", ""),
    "curve": ("Points of the curve", ""),
    "haps": ("Platforms", "name preset altitude_km lon lat"),
}
_WORST_WHEN_HIGH = ("back_off_db", "max_distance_km", "i_over_n_db")
_CURVE_POINTS = 20
_TOTALS = ("e.i.r.p. along the path", "Power flux density", "Interference", "I/N", "FDP")


def finding_tables(result: Result, words: Words) -> list[Table]:
    names = [name for name in TABLES if name in result.layers]
    if result.headline and result.headline not in TABLES:
        names.insert(0, result.headline)
    tables = (_table(result, name, words) for name in names)
    return [table for table in tables if table]


def _table(result: Result, name: str, words: Words) -> Table | None:
    title, listed = TABLES.get(name, ("Findings", ""))
    frame = worst_first(plain(result.layers[name]), name)
    if name == "beams":
        frame = frame[frame.back_off_db > 0.005] if "back_off_db" in frame else frame[:0]
    if name == "receivers" and name != result.headline and "hops" in result.layers:
        return None
    if frame.empty:
        return None
    shown = _thinned(frame) if name == "curve" else frame.head(MOST_ROWS)
    notes = more_rows(words, name, len(shown), len(result.layers[name]))
    if len(shown) < len(frame) and "margin_db" in frame and name != "candidates":
        notes.insert(0, words("The worst come first."))
    if "margin_db" in shown and shown.margin_db.isna().any():
        notes.append(words("A dash for a margin: no signal was found in what was searched."))
    if "incomplete" not in set(verdicts_of(shown)):
        shown = shown.drop(columns="margin_beyond_db", errors="ignore")
    wanted = listed.split() or (result.headline_columns if name == result.headline else [])
    shown = shown[[each for each in wanted or shown.columns if each in shown]]
    return (sideways if name == "path" else table_of)(words(title), shown, words, notes)


def worst_first(frame: pd.DataFrame, name: str) -> pd.DataFrame:
    if name == "candidates":  # the best site is what is asked for
        return frame
    if "margin_db" in frame:
        rank = verdicts_of(frame).map({verdict: n for n, verdict in enumerate(VERDICT_COLOURS)})
        return frame.loc[frame.assign(rank=rank).sort_values(["rank", "margin_db"]).index]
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
            style = "total" * (item in _TOTALS or item.startswith("Margin"))
            is_over = item.startswith("Margin") and value < 0
            spec = ".3g" if unit == "%" and value < 1 else ",.2f" if unit else ",.0f"
            figure = words.number(value if is_over or abs(value) > 1e-9 else 0, spec)
            rows.append(
                [
                    Cell(*words.told(item), style),
                    Cell(figure, style=f"number {style}{' exceeded' * is_over}"),
                    Cell(unit or "", style=style),
                ]
            )
        tables.append(Table(_case(str(case), result, words), [], rows))
    return tables


def _case(case: str, result: Result, words: Words) -> str:
    """It is made of names, which stay as typed, and of a few words of the engine's."""
    for row in plain(result.layers.get("verdicts", pd.DataFrame())).head(100).itertuples():
        if case == f"{row.station}, {row.administration}, {row.limit}":
            return f"{row.station}, {words.country(row.administration)}, {row.limit}"
    return words.label(case)
