"""The tables by which another administration can repeat a study."""

import json
from typing import Any

import pandas as pd

from geosharing.io.files_apart import OPTIONS, files_named
from geosharing.io.output.folders import file_name, is_absolute
from geosharing.io.output.without_folders import FOLDER
from geosharing.io.patterns.pattern_files import STORED_COLUMN
from geosharing.io.stations.completion import BORROWED_COLUMN
from geosharing.messages.catalogue import LABEL, translation
from geosharing.messages.spelling import label
from geosharing.options.layers.inputs import SKIPPED_ROWS
from geosharing.options.layers.lookup import layers_among
from geosharing.report.html.findings import worst_first
from geosharing.report.html.sources import limits_of, presets_of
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
from geosharing.report.html.terms import TERMS
from geosharing.report.language import Words
from geosharing.result import Result
from geosharing.rules.limits import Limit
from geosharing.rules.rule import OWN_SOURCE

_FOR_REPEATS = [STORED_COLUMN, BORROWED_COLUMN]
_FEW_ROWS, _MOST_COLUMNS, _MOST_FILES, _LONGEST_VALUE = 3, 8, 200, 1500


def station_tables(result: Result, words: Words) -> list[Table]:
    tables, declared = [], layers_among(result.study, result.layers)
    for name in (each for each in result.layers if each.startswith("input_")):
        frame = plain(result.layers[name]).drop(columns=_FOR_REPEATS, errors="ignore")
        if not frame.empty:
            title = words(declared[name].title) if name in declared else words("Inputs")
            shown = _named_first(frame, result).head(MOST_ROWS)
            notes = more_rows(words, len(shown), len(frame))
            tables += _fitted(title, frame, shown, words, notes)
    return tables


def _named_first(frame: pd.DataFrame, result: Result) -> pd.DataFrame:
    """Of a long register, the stations of the worst findings."""
    if len(frame) <= MOST_ROWS or "name" not in frame or not result.headline:
        return frame
    declared = layers_among(result.study, [result.headline]).get(result.headline)
    worst = worst_first(plain(result.layers[result.headline]), declared).head(MOST_ROWS)
    named = worst.filter(["name", "station", "administration"]).to_numpy().ravel()
    return frame.sort_values("name", key=lambda names: ~names.isin(named), kind="stable")


def _fitted(
    title: str, frame: pd.DataFrame, shown: pd.DataFrame, words: Words, notes: list[str]
) -> list[Table]:
    """To the page's width: what all rows share is said once, and the rest is cut into parts."""
    first = [name for name in ("name", "lon", "lat") if name in frame]
    columns = first + [name for name in frame.columns if name not in first]
    if len(frame) <= _FEW_ROWS < len(columns):
        return [sideways(title, frame[columns], words, notes, exact=True)]
    key, *rest = columns
    rest = [name for name in rest if not is_blank(frame[name])]
    shared = [name for name in rest if frame[name].nunique(dropna=False) == 1]
    own = [name for name in rest if name not in shared]
    tables = [
        table_of("" if k else title, shown[[key, *own[k : k + _MOST_COLUMNS]]], words, [], True)
        for k in range(0, max(len(own), 1), _MOST_COLUMNS)
    ]
    tables[-1].notes.extend(notes)
    if shared:
        common = words("{title}: common to all", title=title)
        tables.append(sideways(common, frame[shared].head(1), words, [], exact=True))
    return tables


def skipped_tables(result: Result, words: Words) -> list[Table]:
    if (rows := result.layers.get("skipped_rows")) is None:
        return []
    shown = plain(rows).drop(columns="table", errors="ignore").head(MOST_ROWS)
    notes = more_rows(words, len(shown), len(rows))
    return [table_of(words(SKIPPED_ROWS.title), shown, words, notes, layer=SKIPPED_ROWS)]


def source_tables(result: Result, words: Words) -> list[Table]:
    limits = [
        [
            Cell(words.rule(each.name), style="cited"),
            _mask(each, words),
            Cell(words(TERMS[each.status]), style="exceeded" * (each.status == "superseded")),
            _confirmed(each.confirmed, words),
        ]
        for each in limits_of(result)
    ]
    presets = [
        [
            Cell(words.preset(name)),
            Cell(words.source(str(entry.get("source", OWN_SOURCE)))),
            _confirmed(entry.get("confirmed", True), words),
        ]
        for name, entry in presets_of(result).items()
    ]
    confirmed = Cell(words("Checked against its source"))
    of_limits = [Cell(words("Limit")), Cell(words("Mask")), Cell(words("Status")), confirmed]
    of_presets = [Cell(words("Station")), Cell(words("Source")), confirmed]
    tables = [
        Table(words("Limits"), of_limits, limits),
        Table(words("Typical values used"), of_presets, presets),
    ]
    return [table for table in tables if table.rows]


def _confirmed(is_confirmed: bool, words: Words) -> Cell:
    return Cell(words("yes")) if is_confirmed else Cell(words("no"), style="exceeded")


def _mask(limit: Limit, words: Words) -> Cell:
    corners = list(zip(limit.angle_deg, limit.pfd_dbw_m2, strict=True))
    if limit.pieces:
        ends = ((piece, end) for piece in limit.pieces for end in (piece.from_deg, piece.to_deg))
        corners = list(
            dict.fromkeys((end, round(float(p.level_dbw_m2(end)), 2)) for p, end in ends)
        )
    points = [words("{level} at {angle}°", level=level, angle=angle) for angle, level in corners]
    is_flat = len(set(limit.pfd_dbw_m2)) == 1
    levels = words.number(limit.pfd_dbw_m2[0]) if is_flat else "; ".join(points)
    lines = [f"{words('dB(W/m²) in {khz} kHz', khz=limit.bandwidth_khz)}: {levels}"]
    if fields := limit.field_strength_dbuv_m:
        lines.append(f"dB(µV/m): {'; '.join(map(words.number, dict.fromkeys(fields)))}")
    if any(piece.per_deg2 or piece.per_decade for piece in limit.pieces or []):
        lines.append(words("Curved between some of these points"))
    if limit.against == "gso-arc":
        lines.append(words("Angle between the platform and the GSO arc"))
    if limit.protected_mhz:
        low, high = limit.protected_mhz
        lines.append(words("Protects {low}–{high} MHz", low=low, high=high))
    if limit.inside_km:
        lines.append(words("{distance} km inside the neighbour", distance=limit.inside_km))
    elif limit.place == "border":
        lines.append(words("On the border line"))
    if limit.height_m:
        lines.append(words("{height} m above the ground", height=limit.height_m))
    if limit.time_percent:
        lines.append(words("For {percent} % of the time", percent=limit.time_percent))
    return Cell("\n".join(lines), style="lines")


def option_tables(result: Result, words: Words) -> list[Table]:
    rows = []
    for name, value in result.options.items():
        if value is None or value is False or value == []:
            continue
        origin = words("default") if name in result.defaults else words("given")
        if name in OPTIONS:
            value = _files_among(value, result, words)
        typed = Cell(_as_typed(name, value, words), style="code")
        title = translation(LABEL, label(name), words.language) or label(name)
        rows.append([Cell(title), typed, Cell(origin)])
    head = [Cell(words("Setting")), Cell(words("Value")), Cell(words("Origin"))]
    return [Table(words("Settings"), head, rows)] if rows else []


def _files_among(paths: Any, result: Result, words: Words) -> list[str]:
    """A folder's name is the sender's own affair. The files read from it have a table."""
    listed = paths if isinstance(paths, list) else [paths]
    is_folder = {p: p == FOLDER or (is_absolute(p) and p not in result.checksums) for p in listed}
    return [words("(a folder)") if is_folder[path] else path for path in listed]


def _as_typed(name: str, value: Any, words: Words) -> str:
    """With the decimal point that the command takes, in any language."""
    if isinstance(value, list):
        return ", ".join(_as_typed(name, each, words) for each in value)
    if isinstance(value, dict) and name == "limit":  # its mask has a table of its own
        return str(value.get("name"))
    if isinstance(value, dict):
        text = json.dumps(_without_folders(value, words), ensure_ascii=False, default=str)
        return text if len(text) <= _LONGEST_VALUE else f"{text[:_LONGEST_VALUE]}…"
    if value is True:
        return words("yes")
    if value == "(a table in memory)":
        return words("(a table in memory)")
    return f"{value:.10g}" if isinstance(value, float) else words.without_folders(str(value))


def _without_folders(value: Any, words: Words) -> Any:
    if isinstance(value, dict):
        return {name: _without_folders(each, words) for name, each in value.items()}
    return words.without_folders(value) if isinstance(value, str) else value


def files_apart(result: Result) -> list[str]:
    """The options that name files too large for a result to hold."""
    return [name for name in OPTIONS if files_named(result.options.get(name))]


def file_tables(result: Result, words: Words) -> list[Table]:
    rows = [
        [Cell(file_name(path)), Cell(checksum, style="code checksum")]
        for path, checksum in result.checksums.items()
    ]
    notes = []
    if (more := len(rows) - _MOST_FILES) > 0:
        notes.append(words("The result file lists {more} more.", more=more))
    head = [Cell(words("File")), Cell(words("Checksum"))]
    return [Table(words("Input files"), head, rows[:_MOST_FILES], notes)] if rows else []
