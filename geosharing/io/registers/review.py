"""How a register was understood, as plain data for the plugin's dialog."""

from collections.abc import Callable
from itertools import islice
from typing import Any

from geosharing.io.parsing import column_units
from geosharing.io.parsing.cells import Source
from geosharing.io.parsing.coordinates import PACKINGS
from geosharing.io.parsing.position_columns import AXES
from geosharing.io.parsing.units import stated_unit
from geosharing.io.registers.choices import NOTATIONS, choices, unit_shown
from geosharing.io.registers.layer_file import as_text
from geosharing.io.registers.own_values import RegisterReader
from geosharing.io.registers.reading import Register, columns_in
from geosharing.io.stations.roles import MODELS
from geosharing.io.tables.table import WKT_COLUMNS, Table, parts_of, split_address
from geosharing.messages import Message
from geosharing.radio.antennas import PATTERN_NAMES

_SAMPLES, _MOST_STATIONS, _MOST_BAD_ROWS = 3, 100, 1000
_OF_THE_ENCODING = {"not-utf-8", "stray-bytes", "not-in-encoding", "not-text"}
_LEGACY_SUFFIXES = (".shp", ".dbf", ".mif", ".zip")
_OF_THE_CRS = {"layer-lacks-crs", "wgs84-assumed"}


def review(register: Register, worded: Callable[[Message], str]) -> dict[str, Any]:
    path, table, reader = split_address(register.address)[0], register.table, register.reader
    codes = {each.code for each in (*register.faults, *register.messages)}

    def said(message: Message) -> dict[str, Any]:
        field, text = message.values.get("field"), worded(message).replace(str(path), path.name)
        return {
            "code": message.code,
            "severity": message.severity,
            "text": text if message.severity == "error" else text.removeprefix(f"{path.name}: "),
            "columns": columns_in(message, table) if table else [],
            "field": field if isinstance(field, str) else None,
        }

    meanings = _meanings(reader) if reader else {}
    return {
        "role": register.role,
        "form": table and worded(table.form),
        "parts": parts_of(path),
        "takes_encoding": bool(codes & _OF_THE_ENCODING) or path.suffix.lower() in _LEGACY_SUFFIXES,
        "takes_crs": bool(codes & _OF_THE_CRS or (table and table.geometry is None)),
        "choices": choices(MODELS[register.role]),
        "patterns": PATTERN_NAMES,
        "columns": [_column(name, table, meanings) for name in table.columns] if table else [],
        "faults": list(map(said, register.faults)),
        "messages": list(map(said, register.messages)),
        "needs": [each._asdict() for each in register.needs],
        "good_count": len(register.stations),
        "stations": list(islice(register.stations.values(), _MOST_STATIONS)),
        "bad_count": len(register.bad),
        "bad_rows": [
            {"row": each.row, "name": each.name, "problem": worded(each.problem)}
            for each in register.bad[:_MOST_BAD_ROWS]
        ],
    }


def _column(name: str, table: Table, meanings: dict[str, dict[str, Any]]) -> dict[str, Any]:
    """`serves` says how a column bears on `field` without giving it."""
    samples = dict.fromkeys(as_text(cell)[:60] for cell in table.sample(name))
    unread = {"field": None, "unit": "", "unit_from": None, "serves": None}
    shown = {"header": table.header(name), "samples": list(samples)[:_SAMPLES]}
    return shown | unread | meanings.get(name, {})


def _meanings(reader: RegisterReader) -> dict[str, dict[str, Any]]:
    table, values = reader.table, reader.values
    found: dict[str, dict[str, Any]] = {}
    if table.geometry is not None:
        found = {name: {"field": "coordinates", "serves": "shape"} for name in WKT_COLUMNS}
    for piece, column in values.second_position.items():
        found[column] = {"field": piece[:3], "serves": "check"}
    for piece, column in values.position.items():
        if piece in AXES:
            packings = (each for each in PACKINGS if f"{piece}_{each}" in values.position)
            found[column] = {"field": piece, "unit": NOTATIONS[next(packings, "")]}
        elif piece[4:] not in PACKINGS:
            found[column] = {"field": piece}
    for source in (source for each in values.sources.values() for source in each):
        found[source.column] = {"field": source.field} | _unit(source, table)
        found[source.unit_column] = {"field": source.field, "serves": "unit"}
        found[source.kind_column] = {"field": source.field, "serves": "reference"}
    return found


def _unit(source: Source, table: Table) -> dict[str, Any]:
    """`unit_from` says where the file states it, which no choice overrules."""
    if not source.family or not source.is_number:
        return {}
    if source.unit_column or (
        not source.unit
        and table.sample(source.column)
        and not column_units.has_bare_numbers(source, table)
    ):
        return {"unit_from": "cells"}
    if source.lacks_unit:
        return {}
    unit = unit_shown(source.field, source.unit or source.family.replace("_", ""))
    return {
        "unit": unit,
        "unit_from": "header" if stated_unit(source.column, source.family) else None,
    }
