"""Which of a file's columns is which of ours, and in what unit."""

import re
from collections import defaultdict
from dataclasses import replace
from difflib import get_close_matches
from functools import cache
from typing import Any, get_args

from pydantic import BaseModel

from geosharing.errors import InputError, all_of, one_of
from geosharing.io.parsing import numbers
from geosharing.io.parsing.cells import Source
from geosharing.io.parsing.units import UNITS, split_unit
from geosharing.io.parsing.words import ALIASES, squashed, words_of
from geosharing.io.tables.table import Table
from geosharing.messages import Keyword
from geosharing.runtime import journal

# Columns that are not ours but give one of ours, which is named behind each.
STAND_INS = {"eirp_dbw": "power_dbw", "erp_dbw": "power_dbw", "downtilt_deg": "elevation_deg"}
_SHAPEFILE_NAME_LENGTH = 10
_OF_THE_GROUND = {"sea", "amsl", "asl", "msl", "msnm", "mar", "site", "terrain", "terreno"}


def _is_number(annotation: Any) -> bool:
    return annotation in (float, int) or any(map(_is_number, get_args(annotation)))


@cache
def _spellings(model: type[BaseModel]) -> dict[str, Source]:
    """Every header that we know for a model, squashed."""
    fields = {name: _is_number(info.annotation) for name, info in model.model_fields.items()}
    fields |= {name: True for name, ours in STAND_INS.items() if ours in fields}
    known = {}
    for name, is_number in fields.items():
        stem, family = split_unit(name)
        for alias in (*ALIASES.get(stem, ()), squashed(stem)):
            for unit in ("", *UNITS.get(family, ())):
                known[alias + unit] = Source("", name, unit, is_number)
            if family == "dbi":
                known[alias + "db"] = Source("", name)
    for name, is_number in fields.items():  # our own names go before any other reading of them
        known[squashed(name)] = Source("", name, split_unit(name)[1].replace("_", ""), is_number)
    return {key: source for key, source in known.items() if source.field not in ("lon", "lat")}


def source_named(header: str, model: type[BaseModel]) -> Source | None:
    found = _spellings(model).get(squashed(re.sub(r" #\d+$", "", header)))
    return found and replace(found, column=header)


def mapped_source(ours: Source, column: str, table: Table) -> Source:
    """The file's `column` as `ours`. A unit in its header is not overruled in silence."""
    *rest, last = words_of(column) or [""]
    family = UNITS.get(split_unit(ours.field)[1], {})
    if not rest or last not in family:
        return replace(ours, column=column)
    if ours.unit and family[ours.unit](1) != family[last](1):
        journal.note(
            "unit-from-header",
            "{origin}: {column} was read in {unit}, as it says.",
            origin=table.origin,
            column=table.header(column),
            unit=last,
        )
    return replace(ours, column=column, unit=last)


def match_columns(
    table: Table, model: type[BaseModel], mapped: dict[str, list[Source]], taken: set[str]
) -> dict[str, list[Source]]:
    """Each of our columns with its sources. `mapped` ones are settled; `taken` ones are spent."""
    found = defaultdict(list)
    for column in (name for name in table.columns if name not in taken):
        if source := source_named(column, model) or _truncated(column, model, table):
            found[source.field].append(source)
    if "azimuth_deg" not in found | mapped:  # a lone "Elevation" is mostly that of the ground
        found["elevation_deg"] = [each for each in found["elevation_deg"] if each.unit]
    if not found["name"]:
        labels = [name for name in table.columns if name not in taken and _is_label(table, name)]
        found["name"] = [Source(name, "name", is_number=False) for name in labels[:1]]
    chosen = {name: _best(each, table) for name, each in found.items() if name not in mapped}
    sources = {name: each for name, each in (chosen | mapped).items() if each}
    for source in (source for each in sources.values() for source in each):
        _check_unit(source, table)
    return sources


def _truncated(column: str, model: type[BaseModel], table: Table) -> Source | None:
    """One of our own names, as a shapefile cuts it short."""
    if len(column) != _SHAPEFILE_NAME_LENGTH or table.layer is None:
        return None
    names = [name for name in model.model_fields if name.startswith(column)]
    source = source_named(min(names, key=len), model) if names else None
    return source and replace(source, column=column)


def _is_label(table: Table, column: str) -> bool:
    return bool(re.search(r"(?:^|[\W_])(?:id|Id|ID)(?:$|[\W_]|[A-Z][a-z])", table.header(column)))


def _best(sources: list[Source], table: Table) -> list[Source]:
    """Several columns with units can stand side by side, as each row is checked for agreement."""
    if len(sources) < 2:
        return sources
    if sources[0].field == "name":
        order = ("name", *ALIASES["name"])
        return [min(sources, key=lambda each: order.index(squashed(each.column.split(" #")[0])))]
    stated = [each for each in sources if each.unit or each.column == each.field]
    if not stated:
        raise ambiguous(table, sources[0].field, [each.column for each in sources])
    for each in sources:
        if each not in stated:
            ignored, taken = table.header(each.column), table.header(stated[0].column)
            journal.warn(
                "column-passed-over",
                "{origin}: the column {ignored} was ignored in favour of {taken}.",
                origin=table.origin,
                ignored=ignored,
                taken=taken,
            )
    return stated


def ambiguous(table: Table, ours: str, columns: list[str]) -> InputError:
    headers = [table.header(column) for column in columns]
    return InputError(
        "columns-ambiguous",
        "{origin}: {columns} could each be {field}. Say which, as in {example}.",
        origin=table.origin,
        columns=all_of(headers),
        field=ours,
        example=_mapping(ours, headers[0]),
    )


def _mapping(ours: str, header: str) -> Keyword:
    return Keyword(f"column={ours}={header}")


def _check_unit(source: Source, table: Table) -> None:
    header, (stem, family) = table.header(source.column), split_unit(source.field)
    if not source.is_number:
        return
    column = (row[source.column] for row in table.rows if source.column in row)
    cells = dict.fromkeys(cell if isinstance(cell, str) else 0.0 for cell in column)
    marks = table.marks.get(source.column, "")
    if marks and not source.field.endswith(("_lon", "_lat", "_lon_deg")):
        figures = (numbers.split_off_unit(cell)[0] for cell in cells)
        doubted = "," if marks == "." else "."
        if cell := next((c for c in figures if numbers.doubtful_mark(c) == doubted), None):
            journal.warn(
                "doubtful-separator",
                "{origin}: in {column}, {cell} was read as {value:g}. If that is wrong, write the "
                "numbers without thousands separators.",
                origin=table.origin,
                column=header,
                cell=cell,
                value=numbers.number(cell, marks),
            )
    if source.unit == "mw" and "MW" in header and not header.isupper():
        raise InputError(
            "megawatts-in-header",
            "{origin}: in {column}, MW may be a slip for mW. Give it in W.",
            origin=table.origin,
            column=header,
        )
    if not family or source.unit:
        return
    if all(numbers.split_off_unit(cell)[1] or numbers.says_nothing(cell) for cell in cells):
        return
    if source.lacks_unit:
        units = ("dbw, dbm", "w") if family == "dbw" else ("mhz", "khz")
        raise InputError(
            "column-lacks-unit",
            "{origin}: the column {column} names no unit. Say which ({units}), as in {example}.",
            origin=table.origin,
            column=header,
            units=one_of(units),
            example=_mapping(source.field, header),
        )
    if family not in ("deg", "db", "k") or stem == "elevation":
        journal.warn(
            "unit-assumed",
            "{origin}: {column} names no unit and was read as {field}.",
            origin=table.origin,
            column=header,
            field=source.field,
        )


def warn_of_near_misses(
    table: Table, model: type[BaseModel], unused: list[str], given: set[str]
) -> None:
    """A misspelt column would be ignored, and a preset or a default would take its place."""
    given = given | {STAND_INS.get(name, name) for name in given} | {"name"}
    absent = {
        key: source.field
        for key, source in _spellings(model).items()
        if STAND_INS.get(source.field, source.field) not in given and source.field != "haps"
    }
    names = [name for name in model.model_fields if name in absent.values()]
    for column in unused:
        words = words_of(column)
        if _OF_THE_GROUND.intersection(words) or words in (["elevation", "m"], ["elevation", "ft"]):
            continue
        runs = ["".join(words[a:b]) for a in range(len(words)) for b in range(len(words), a, -1)]
        close = [absent[run] for run in runs if run in absent and len(run) > 3]
        close += ["downtilt_deg"] * ("tilt" in words and "elevation_deg" in names)
        if close := close or get_close_matches(column, names, n=1, cutoff=0.85):
            journal.warn(
                "column-near-miss",
                "{origin}: the column {column} was ignored. If it is {field}, add {example}.",
                origin=table.origin,
                column=table.header(column),
                field=close[0],
                example=_mapping(close[0], table.header(column)),
            )
