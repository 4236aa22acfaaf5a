"""Columns that say how to read another: its unit, or what a height or a power refers to."""

import re
from dataclasses import replace

from pydantic import BaseModel

from geosharing.io.parsing import numbers
from geosharing.io.parsing.cells import Source, field_of_kind
from geosharing.io.parsing.spellings import source_named
from geosharing.io.parsing.units import UNITS, stated_unit
from geosharing.io.parsing.words import squashed, unnumbered
from geosharing.io.tables.table import Table

_UNIT = "units?|uom|unidad(?:es|e)?|unites?|unita|einheit|eenheid|jednostka|единица|単位"
_KIND = "reference|referencia|ref|datum|type|tipo|typ|bezug"
_QUALIFIER = re.compile(rf"(?P<before>{_UNIT}|{_KIND})(.+)|(.*?)(?P<after>{_UNIT}|{_KIND})")


def qualifies(column: str, source: Source, model: type[BaseModel]) -> bool:
    """Whether a header such as "Height unit" speaks of this source."""
    found = _QUALIFIER.fullmatch(squashed(unnumbered(column)))
    subject = found and (found[2] or found[3])
    if not subject or not source.is_number:
        return False
    is_part = len(subject) > 2 and subject in squashed(source.column)
    named = source_named(subject, model)
    return is_part or (named is not None and named.field == source.field)


def _names_a_unit(column: str) -> bool:
    found = _QUALIFIER.fullmatch(squashed(unnumbered(column)))
    return bool(found and re.fullmatch(_UNIT, found["before"] or found["after"]))


def with_qualifiers(
    sources: dict[str, list[Source]], table: Table, free: list[str], model: type[BaseModel]
) -> dict[str, list[Source]]:
    """Of "Power", "Power unit" and "Power (dBW)", the unit is that of the first alone."""
    found = {n: [_qualified(s, table, free, model) for s in each] for n, each in sources.items()}
    claimed = {s.unit_column for each in found.values() for s in each if not s.unit}
    return {
        name: [
            replace(s, unit_column="")
            if s.unit_column in claimed and stated_unit(s.column, s.family)
            else s
            for s in each
        ]
        for name, each in found.items()
    }


def _qualified(source: Source, table: Table, free: list[str], model: type[BaseModel]) -> Source:
    """With those of the `free` columns that qualify it, by their headers or by standing next."""
    if not source.family:
        return source
    place = table.columns.index(source.column)
    named = [column for column in free if qualifies(column, source, model)]
    named.sort(key=lambda column: (table.columns.index(column) - place) % len(table.columns))
    following = []
    for column in table.columns[place + 1 : place + 3]:
        if column not in free:
            break
        following.append(column)
    bare = [column for column in free if re.fullmatch(_UNIT, squashed(unnumbered(column)))]
    for column in dict.fromkeys([*named, *following, *bare[: len(bare) == 1]]):
        cells = {str(cell) for cell in table.sample(column) if not numbers.says_nothing(cell)}
        units = [squashed(cell) in UNITS[source.in_unit(squashed(cell)).family] for cell in cells]
        is_beside = column in following and _only_qualifiers_before(column, following, source)
        if column in named or (is_beside and column in bare and any(units)):
            gives_unit = _names_a_unit(column) or (any(units) and all(units))
        else:  # in any language, a column of ft and m behind a height gives its unit
            gives_unit = (is_beside or column in bare) and not source.unit and all(units)
        if cells and gives_unit and not source.unit_column:
            source = replace(source, unit_column=column)
        elif (column in named or is_beside) and not source.kind_column:
            kinds = [field_of_kind(source.field, cell) for cell in cells]
            if any(kinds) and (column in named or all(kinds)):
                source = replace(source, kind_column=column)
    return source


def _only_qualifiers_before(column: str, following: list[str], source: Source) -> bool:
    return column == following[0] or following[0] in (source.unit_column, source.kind_column)
