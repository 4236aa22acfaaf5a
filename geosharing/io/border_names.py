"""Which administration each row of a borders layer belongs to."""

from collections import Counter, defaultdict
from typing import Any

from geosharing.errors import InputError
from geosharing.io import countries
from geosharing.io.tables.table import Table
from geosharing.runtime import journal

# Ours, then those of Natural Earth, GADM, Eurostat and geoBoundaries, then other languages'.
_NAME_COLUMNS = (
    *("administration", "name", "admin", "name_en", "country", "name_0", "name_engl"),
    *("cntr_name", "shapename", "nombre", "nom", "nome", "nazwa", "naam"),
)
_CODE_COLUMNS = (
    *("iso_a2", "iso_a3", "adm0_a3", "gid_0", "cntr_id", "cntr_code", "shapegroup"),
    *("iso", "iso2", "iso3", "iso_2", "iso_3", "iso_code", "country_code", "adm0_pcode"),
)
_COUNTRY_COLUMNS = (
    *("admin", "country", "name_0", "cntr_name", "adm0_name", "adm0_en", "país", "pais", "pays"),
    *_CODE_COLUMNS,
)
_SIDES = ("adm0_left", "adm0_right")  # of Natural Earth's boundary lines


def names_by_row(table: Table, field: str | None, are_lines: bool) -> list[list[str]]:
    """A row has one name; but a line may name the countries on both its sides."""
    if field := "name" if table.stored else field:  # a result's copy is already merged
        return [[name] for name in _names_in(table, _named_column(table, field))]
    if are_lines and all(side in table.columns for side in _SIDES):
        return list(map(list, zip(*(_names_in(table, side) for side in _SIDES), strict=True)))
    filled = [name for name in _NAME_COLUMNS if any(name in row for row in table.rows)]
    column = next(iter(filled or [n for n in _NAME_COLUMNS if n in table.columns]), None)
    if column != "administration" and (by_country := _by_country(table, column)):
        return [[name] for name in by_country]
    if are_lines and not filled:
        return [[table.path.stem if table.path else "border"]] * len(table.rows)
    if column is None:
        raise InputError(
            "borders-lack-names",
            "{origin}: no column names the administrations. Add `name`, or choose one of its "
            "columns with {--borders-field}: {columns:30}.",
            origin=table.origin,
            columns=[table.header(name) for name in table.columns],
        )
    return [[name] for name in _names_in(table, column)]


def _named_column(table: Table, field: str) -> str:
    if (column := " ".join(field.lower().split())) not in table.columns:
        raise InputError(
            "borders-field-unknown",
            "{origin}: it has no column {field!r}. Give {--borders-field} one of: {columns:30}.",
            origin=table.origin,
            field=field,
            columns=[table.header(name) for name in table.columns],
        )
    return column


def _names_in(table: Table, column: str) -> list[str]:
    for index, row in enumerate(table.rows):
        if not countries.is_given(row.get(column)):
            raise InputError(
                "administration-unnamed",
                "{where}: {column} is empty. Name the administration.",
                where=table.where(index),
                column=column,
            )
    return [str(row[column]) for row in table.rows]


def _by_country(table: Table, name_column: str | None) -> list[str] | None:
    """Each row's country, if the layer's own names are those of provinces, or are missing."""
    columns = _country_columns(table, name_column)
    own = [row.get(name_column or "") for row in table.rows]
    given = [_first_given(row, columns) or n for row, n in zip(table.rows, own, strict=True)]
    if not columns or None in given:
        return None
    spelled: dict[str, str] = {}  # one spelling for each country
    names = [spelled.setdefault(countries.iso_code(str(n)) or str(n), str(n)) for n in given]
    if None not in own and len(set(zip(own, names, strict=True))) == len(set(own)) == len(spelled):
        return None
    if len(spelled) < len(names):
        journal.note(
            "borders-merged",
            "{origin}: its {rows} rows were merged by {column} into {administrations}. "
            "{--borders-field} names another column.",
            origin=table.origin,
            rows=len(names),
            column=table.header(columns[0]),
            administrations=list(spelled.values()),
        )
    return names


def _country_columns(table: Table, name_column: str | None) -> list[str]:
    """Those of the usual headers that do hold countries; failing that, any of countries' names."""

    def values(column: str) -> set[str]:
        return {str(row[column]) for row in table.rows if countries.is_given(row.get(column))}

    def holds_countries(column: str) -> bool:
        found = values(column)
        return 2 * sum(bool(countries.iso_code(each)) for each in found) >= len(found) > 0

    usual = [name for name in _COUNTRY_COLUMNS if name in table.columns and holds_countries(name)]
    if usual or (name_column and holds_countries(name_column)):
        return usual
    # Under an unknown header, codes could as well be those of provinces: DE is Delaware.
    return [
        column
        for column in table.columns
        if all(column in row for row in table.rows)
        and all(len(each) > 3 and countries.iso_code(each) for each in values(column))
    ]


def _first_given(row: dict[str, Any], columns: list[str]) -> Any:
    return next((row[name] for name in columns if countries.is_given(row.get(name))), None)


def other_names(table: Table, names: list[list[str]]) -> dict[str, frozenset[str]]:
    """What else each administration answers to: FR, FRA and France are one country.

    A code that several of them share names none.
    """
    found: dict[str, set[str]] = defaultdict(set)
    columns = [name for name in _COUNTRY_COLUMNS if name in table.columns]
    for row, own in zip(table.rows, names, strict=True):
        given = [str(row[name]) for name in columns if countries.is_given(row.get(name))]
        given += [code.replace("_", " ") for code in str(row.get("codes", "")).split()]
        for name in own:
            found[name] |= {each.casefold() for each in given if len(own) == 1} - {"-99"}
    for name, codes in found.items():
        # The layer's own codes outweigh a name: Luxembourg is also a province of Belgium.
        known = {countries.iso_code(each) for each in codes} - {None} or {countries.iso_code(name)}
        codes.update(each for code in known if code for each in countries.names_of(code))
    claims = Counter(code for name, codes in found.items() for code in codes | {name.casefold()})
    return {
        name: frozenset(code for code in codes - {name.casefold()} if claims[code] == 1)
        for name, codes in found.items()
    }
