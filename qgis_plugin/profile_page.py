"""The words of a profile's answer."""

from __future__ import annotations

from html import escape
from pathlib import PureWindowsPath
from typing import Any

from .declarations import label
from .language import tr
from .legends import cell
from .messages import Said
from .profile_ends import Source
from .wording import figures

# Named where they are not the default.
_SETTINGS = (
    "worst_month",
    "clutter",
    "terminal_clutter",
    "shielding_db",
    "pointing",
    "satellite_lon_deg",
    "transmitter_azimuth_deg",
    "transmitter_elevation_deg",
    "receiver_azimuth_deg",
    "receiver_elevation_deg",
)


def settings_used(source: Source | None, options: dict[str, Any]) -> str:
    """From the profile's own record, so that it says what the engine did."""
    names = ["terrain", *([] if options["haps"] else ["propagation", "time_percent"]), *_SETTINGS]
    held = [(name, options[name]) for name in names if _is_set(options[name])]
    parts = [] if options["terrain"] else [tr("a smooth Earth")]
    listed = "; ".join(parts + [f"{label(name)}: {_worded(value)}" for name, value in held])
    if source is None:
        return tr("With the default settings: {settings}.").format(settings=listed)
    text = tr("With the settings of “{result}”: {settings}.")
    if not source.shows_i_over_n:
        text += " " + tr("That result maps another quantity than this path's I/N.")
    elif source.study in ("siting-map", "interference"):
        text += " " + tr("That result sums all its transmitters; this is one of them.")
    return text.format(result=source.title, settings=listed)


def _is_set(value: Any) -> bool:
    return value is not False and value not in (None, [], "as-given", "none")


def _worded(value: Any) -> str:
    if value is True:
        return tr("yes")
    if isinstance(value, list):  # of files, whose folders may be written either way
        return ", ".join(PureWindowsPath(each).name for each in value[:3]) + "…" * (len(value) > 3)
    return figures(f"{value:g}") if isinstance(value, float) else str(value)


def page(record: dict[str, Any], budget: list[dict[str, Any]], source: Source | None) -> str:
    said = Said.in_record(record)
    first, *rest = map(escape, said.findings)
    warnings = [tr("Warning: {warning}").format(warning=each) for each in said.warnings]
    notes = [tr("Note: {note}").format(note=each) for each in said.notes]
    lines, case = [], None
    for row in budget:
        if row["case"] != case:
            case = row["case"]
            lines.append(f"<tr><th colspan=3 align=left>{escape(cell(case, record))}</th></tr>")
        value = figures(f"{row['value']:.2f}") if isinstance(row["value"], float) else "–"
        lines.append(
            f"<tr><td>{escape(cell(row['item'], record))}</td><td align=right>{value}</td>"
            f"<td>&nbsp;{escape(cell(row['unit'] or '', record))}</td></tr>"
        )
    return "".join(
        [
            f"<p><b>{first}</b> {' '.join(rest)}</p>",
            f"<p><i>{escape(settings_used(source, record['options']))}</i></p>",
            *(f"<p>{escape(each)}</p>" for each in warnings),
            f"<table>{''.join(lines)}</table>",
            *(f"<p><small>{escape(each)}</small></p>" for each in notes),
        ]
    )
