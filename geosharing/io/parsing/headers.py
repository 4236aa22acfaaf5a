"""Which of a file's columns is which of ours."""

import re
from collections import defaultdict
from dataclasses import replace

from pydantic import BaseModel

from geosharing.errors import InputError, all_of
from geosharing.io.parsing import designators, qualifiers
from geosharing.io.parsing.aliases import ALIASES
from geosharing.io.parsing.cells import DENSITIES, Source
from geosharing.io.parsing.column_units import check_unit, mapping, unit_lacking
from geosharing.io.parsing.spellings import fields_of, source_named
from geosharing.io.parsing.units import same_unit, stated_unit
from geosharing.io.parsing.words import level_in, squashed, unnumbered, words_of
from geosharing.io.tables.table import Table
from geosharing.runtime import journal

Sources = dict[str, list[Source]]  # by our name for them

_SHAPEFILE_NAME_LENGTH = 10
_OF_A_DENSITY = re.compile(
    r"densi|dichte|\bpsd\b|(?:w|dbm)\W*(?:/|\bper\b|\bin\b)[\d., ]*[kmg]?hz", re.IGNORECASE
)
_SIDES = {
    "transmits": {"tx", "transmit", "transmitter", "transmitting", "transmision"},
    "receives": {"rx", "receive", "receiver", "receiving", "recepcion"},
}


def is_of_a_density(header: str) -> bool:
    return bool(_OF_A_DENSITY.search(header.replace("_", " ")))


def mapped_source(ours: Source, column: str, table: Table) -> Source:
    """The file's `column` as `ours`. What its header states is not overruled in silence."""
    source = replace(ours, column=column)
    unit = stated_unit(column, ours.family)
    if ours.field in DENSITIES:
        unit = stated_unit(column, "dbw_mhz") or unit
    if unit:
        source = source.in_unit(unit)
    if source.field in DENSITIES and is_of_a_density(column):
        return replace(source, field=DENSITIES[source.field], unit="")
    if ours.field == "height_m" and level_in(column)[0] == "sea":
        source = replace(source, field="height_amsl_m")
    if unit and ours.unit and not same_unit(ours.unit, unit):
        journal.note(
            "unit-from-header",
            "{origin}: {column} was read in {unit}, as it says.",
            origin=table.origin,
            column=table.header(column),
            unit=unit,
        )
    return source


def match_columns(
    table: Table, model: type[BaseModel], mapped: Sources, taken: set[str]
) -> Sources:
    """As `find_sources`, for a table in which every column is needed."""
    sources = find_sources(table, model, mapped, taken)
    for source in (source for each in sources.values() for source in each):
        if fault := unit_lacking(source, table):
            raise InputError(fault)
        check_unit(source, table)
    return sources


def find_sources(
    table: Table, model: type[BaseModel], mapped: Sources, taken: set[str], side: str = ""
) -> Sources:
    """Each of our columns with its sources. `mapped` ones are settled; `taken` ones are spent.

    `side` says whether the stations are read as what `transmits` or as what `receives`.
    """
    found, free = defaultdict(list), []
    for column in (name for name in table.columns if name not in taken):
        source = _by_cells(column, model, table) or source_named(column, model)
        if source := source or _truncated(column, model, table):
            found[source.field].append(source)
        else:
            free.append(column)
    plain = set(found)
    for column in list(free):
        if (source := _of_side(column, model, side)) and source.field not in plain:
            found[source.field].append(source)
            free.remove(column)
    if "azimuth_deg" not in found | mapped:  # a lone "Elevation" is mostly that of the ground
        found["elevation_deg"] = [each for each in found["elevation_deg"] if each.unit]
    if not found["name"]:
        labels = [name for name in table.columns if name not in taken and _is_label(table, name)]
        found["name"] = [Source(name, "name", is_number=False) for name in labels[:1]]

    sources = qualifiers.with_qualifiers(found | mapped, table, free, model)
    chosen = {n: each if n in mapped else _best(each, table) for n, each in sources.items()}
    return {name: each for name, each in chosen.items() if each}


def _by_cells(column: str, model: type[BaseModel], table: Table) -> Source | None:
    """Emission designators show what they are, under any header."""
    if "emission_designator" not in fields_of(model) or column == "name":
        return None
    cells = table.sample(column)
    if 2 * sum(map(designators.is_designator, cells)) > len(cells):
        return Source(column, "emission_designator", is_number=False)
    if cells and all(map(designators.is_bandwidth_code, cells)):  # 56M0, without its class
        named = source_named(column, model)
        if named and named.field == "bandwidth_mhz":
            return Source(column, "emission_designator", is_number=False)
    return None


def _of_side(column: str, model: type[BaseModel], side: str) -> Source | None:
    """Of "Tx frequency" and "Rx frequency", the one that these stations use."""
    words = words_of(unnumbered(column))
    rest = [word for word in words if word not in _SIDES.get(side, ())]
    source = source_named(" ".join(rest), model) if len(rest) < len(words) else None
    if not source or not source.is_number or (side == "receives" and source.family == "dbw"):
        return None
    return replace(source, column=column)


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
        return [min(sources, key=lambda each: order.index(squashed(unnumbered(each.column))))]
    stated = [s for s in sources if s.unit or s.unit_column or s.column == s.field]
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
        columns=all_of(headers[:20]),
        field=ours,
        example=mapping(ours, headers[0]),
    )
