"""What is doubtful about a column's unit, and advice that favours no unit."""

from typing import Any

from geosharing.errors import InputError, Words, one_of
from geosharing.io.parsing import numbers
from geosharing.io.parsing.cells import Source
from geosharing.io.parsing.units import split_unit, stated_unit
from geosharing.io.tables.table import Table
from geosharing.messages import Keyword, Message
from geosharing.runtime import journal

_USUAL_UNITS = {
    "dbw": ("dbm", "dbw", "w", "kw"),
    "dbw_mhz": ("dbm_mhz", "dbw_mhz", "dbw_4khz", "dbw_hz"),
    "dbm": ("dbm", "dbw"),
    "mhz": ("khz", "mhz", "ghz"),
    "khz": ("khz", "mhz"),
    "dbi": ("dbd", "dbi"),
    "m": ("ft", "m"),
    "km": ("km", "m"),
}


def in_each_unit(field: str) -> list[str]:
    """`height_ft` and `height_m` for `height_m`."""
    stem, family = split_unit(field)
    return [f"{stem}_{unit}" for unit in _USUAL_UNITS.get(family, ())] or [field]


def mapping(field: str, header: str) -> Words:
    """The option that reads a column as `field`; one for each unit, if the header states none."""
    stem, family = split_unit(field)
    names = in_each_unit(field)
    if unit := stated_unit(header, family):
        names = [name for name in names if name.replace("_", "") == stem.replace("_", "") + unit]
    return one_of(Keyword(f"column={name}={header}") for name in names or [field])


def _distinct_cells(source: Source, table: Table) -> list[Any]:
    column = (row[source.column] for row in table.rows if source.column in row)
    return list(dict.fromkeys(cell if isinstance(cell, str) else 0.0 for cell in column))


def has_bare_numbers(source: Source, table: Table) -> bool:
    if not source.family or source.unit or source.unit_column:
        return False
    cells = _distinct_cells(source, table)
    return not all(numbers.split_off_unit(cell)[1] or numbers.says_nothing(cell) for cell in cells)


def unit_lacking(source: Source, table: Table) -> Message | None:
    """The refusal of a column whose unit is not stated and is never assumed."""
    if not (source.lacks_unit and has_bare_numbers(source, table)):
        return None
    header = table.header(source.column)
    return Message(
        "column-lacks-unit",
        "{origin}: the column {column} names no unit. Say which it is in, with {choices}.",
        "error",
        origin=table.origin,
        column=header,
        choices=one_of(Keyword(f"column={name}={header}") for name in in_each_unit(source.field)),
    )


def check_unit(source: Source, table: Table) -> None:
    if not source.is_number:
        return
    header, stem = table.header(source.column), split_unit(source.field)[0]
    _warn_of_separators(source, table)
    if source.unit.startswith("mw") and "MW" in header and not header.isupper():
        raise InputError(
            "megawatts-in-header",
            "{origin}: in {column}, MW may be a slip for mW. Give it in W.",
            origin=table.origin,
            column=header,
        )
    could_be_another = source.family not in ("deg", "db", "k") or stem == "elevation"
    if could_be_another and has_bare_numbers(source, table):
        journal.warn(
            "unit-assumed",
            "{origin}: {column} names no unit and was read as {field}.",
            origin=table.origin,
            column=header,
            field=source.field,
        )


def _warn_of_separators(source: Source, table: Table) -> None:
    marks = table.marks.get(source.column, "")
    if not marks or source.field.endswith(("_lon", "_lat", "_lon_deg")):
        return
    figures = (numbers.split_off_unit(cell)[0] for cell in _distinct_cells(source, table))
    doubted = "," if marks == "." else "."
    if cell := next((each for each in figures if numbers.doubtful_mark(each) == doubted), None):
        journal.warn(
            "doubtful-separator",
            "{origin}: in {column}, {cell} was read as {value:g}. If that is wrong, write the "
            "numbers without thousands separators.",
            origin=table.origin,
            column=table.header(source.column),
            cell=cell,
            value=numbers.number(cell, marks),
        )
