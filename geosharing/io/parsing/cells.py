"""A row's cells as values in our units."""

import math
import re
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from geosharing.errors import InputError, unusable
from geosharing.io.parsing import coordinates, numbers
from geosharing.io.parsing.units import UNITS, same_unit, split_unit, stated_unit
from geosharing.io.parsing.words import level_in, squashed
from geosharing.io.tables.table import Table
from geosharing.messages import Message

DENSITIES = {
    "power_dbw": "power_density_dbw_mhz",
    "eirp_dbw": "eirp_density_dbw_mhz",
    "erp_dbw": "erp_density_dbw_mhz",
}
# A wrong guess at these units would give a believable number that is far off.
NEVER_ASSUMED = (*DENSITIES, *DENSITIES.values(), "bandwidth_mhz", "bandwidth_khz", "blocking_dbm")
_POWER_KINDS = {
    word: field
    for field, words in {
        "power_dbw": "tx txpower conducted transmitter output",
        "eirp_dbw": "eirp pire",
        "erp_dbw": "erp pra",
    }.items()
    for word in words.split()
}
_RANGE = re.compile(r"(\d[\d.,]*) ?(?:[-–—]|to|\.\.) ?(\d[\d.,]*)( ?[A-Za-z]*)")


def field_of_kind(field: str, kind: Any) -> str | None:
    """Which column a height or a power is, by a cell such as AMSL or EIRP beside it."""
    if field in DENSITIES:
        return _POWER_KINDS.get(squashed(str(kind)))
    if field not in ("height_m", "height_amsl_m"):
        return None
    return {"sea": "height_amsl_m", "ground": "height_m"}.get(level_in(str(kind))[0])


@dataclass(frozen=True)
class Source:
    """A column of the file, as one of ours."""

    column: str
    field: str
    unit: str = ""  # as the header states it
    is_number: bool = True
    unit_column: str = ""  # one that gives each row's unit
    kind_column: str = ""  # one that says in each row whether it is AGL or AMSL, EIRP or ERP

    @cached_property
    def family(self) -> str:
        return split_unit(self.field)[1]

    @cached_property
    def _axis(self) -> coordinates.Axis | None:
        name = self.field.removesuffix("_deg")
        return "lon" if name.endswith("_lon") else "lat" if name.endswith("_lat") else None

    @property
    def lacks_unit(self) -> bool:
        """Whether a bare number would be too doubtful to take."""
        return not self.unit and self.field in NEVER_ASSUMED

    def in_unit(self, unit: str) -> "Source":
        """A power in a unit such as dBW/MHz is a density."""
        if self.field in DENSITIES and unit in UNITS["dbw_mhz"]:
            return replace(self, field=DENSITIES[self.field], unit=unit)
        return replace(self, unit=unit)

    def in_row(self, row: dict[str, Any], table: Table) -> "Source":
        """As the row's cells of unit and of kind make it."""
        cell = row[self.column]
        own = numbers.split_off_unit(cell)[1] if type(cell) is str else ""
        key = own, str(row.get(self.unit_column, "")), str(row.get(self.kind_column, ""))
        if key not in self._variants:
            self._variants[key] = self._of_kind(key[2], table)._with_unit(own, key[1], table)
        return self._variants[key]

    @cached_property
    def _variants(self) -> dict[tuple[str, str, str], "Source"]:
        return {}

    def _of_kind(self, kind: str, table: Table) -> "Source":
        if not self.kind_column:
            return self
        if field := field_of_kind(self.field, kind):
            return replace(self, field=field)
        raise InputError(
            "kind-unknown",
            "{column} is {kind!r:.60}, and must be one of {known}",
            column=table.header(self.kind_column),
            kind=kind,
            known=["EIRP", "ERP", "conducted"] if self.field in DENSITIES else ["AGL", "AMSL"],
        )

    def _with_unit(self, own: str, beside: str, table: Table) -> "Source":
        if own or not self.unit_column:
            return self.in_unit(squashed(own)) if own else self
        if not (unit := squashed(beside)) or numbers.says_nothing(beside):
            if self.unit:
                return self
            raise InputError(
                "unit-cell-empty",
                "its unit is missing; fill {column}",
                column=table.header(self.unit_column),
            )
        _check_not_megawatts(beside)
        stated = stated_unit(self.column, self.family)
        source = self.in_unit(unit)
        if unit not in UNITS[source.family] or (stated and not same_unit(stated, unit)):
            raise InputError(
                "unit-cell-misfits",
                "{column} is {unit!r:.60}, which does not fit it; correct one of them",
                column=table.header(self.unit_column),
                unit=beside,
            )
        return source

    def value(self, cell: Any, marks: str) -> Any:
        """The cell in our unit. A unit within the cell goes before the header's."""
        if not self.is_number:
            return cell if type(cell) is str else _as_text(cell)
        return self._number(cell, marks)

    @cached_property
    def known(self) -> dict[tuple[str | float, str], list[tuple[str, Any]]]:
        """What cells have said, by their decimal marks. A register repeats its values endlessly."""
        return {}

    def _number(self, cell: Any, marks: str) -> float:
        if self._axis and self.unit != "rad":
            return coordinates.degrees(cell, self._axis)
        figure, unit = numbers.split_off_unit(cell)
        if not self.family:
            return numbers.number(cell, marks)
        _check_not_megawatts(unit)
        unit = squashed(unit) if unit else self.unit or self.family.replace("_", "")
        if unit not in UNITS[self.family]:
            raise InputError(
                "unit-unknown", "it must be a number, in {unit} or a like unit", unit=self.family
            )
        return UNITS[self.family][unit](numbers.number(figure, marks))


def _check_not_megawatts(unit: str) -> None:
    if unit.partition("/")[0] == "MW":
        raise InputError("megawatts-in-cell", "MW may be a slip for mW; give it in W")


def _as_text(cell: Any) -> str:
    """A spreadsheet gives the name 1982 as 1982.0."""
    return str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)


def values_in(
    row: dict[str, Any], table: Table, sources: dict[str, list[Source]], problems: list[Message]
) -> dict[str, Any]:
    """What a row says, by our names. Cells that cannot be read add to `problems`."""
    values: dict[str, Any] = {}
    for name, columns in sources.items():
        for source in columns:
            cell = row.get(source.column)
            if cell is None:
                continue
            key = (cell, table.marks.get(source.column, "")) if type(cell) in (str, float) else None
            if not (key and (said := source.known.get(key))):
                if numbers.says_nothing(cell) and not _is_a_name(name, cell):
                    continue
                try:
                    said = _said_by(source, row, table)
                except InputError as error:
                    shown = repr(cell) if isinstance(cell, str) else str(cell)
                    problems.append(unusable(table.header(source.column), shown, error.message))
                    continue
                if key and source.is_number and not (source.unit_column or source.kind_column):
                    source.known[key] = said
            for field, value in said:
                if values.setdefault(field, value) != value and not _agree(values[field], value):
                    problems.append(_disagreement(table, sources.get(field, columns)[0], source))
    return values


def _said_by(source: Source, row: dict[str, Any], table: Table) -> list[tuple[str, Any]]:
    cell, marks = row[source.column], table.marks.get(source.column, "")
    is_text = type(cell) is str
    if source.unit_column or source.kind_column or (is_text and "/" in cell and source.family):
        source = source.in_row(row, table)
    if is_text and source.field == "frequency_mhz" and (band := _RANGE.fullmatch(cell[:80])):
        low, high = (source.value(edge + band[3], marks) for edge in band.groups()[:2])
        return [("frequency_low_mhz", low), ("frequency_high_mhz", high)]
    return [(source.field, source.value(cell, marks))]


def _disagreement(table: Table, first: Source, second: Source) -> Message:
    return Message(
        "columns-disagree",
        "{first} and {second} disagree; choose one with {--column}",
        "error",
        first=table.header(first.column),
        second=table.header(second.column),
    )


def _is_a_name(column: str, cell: str) -> bool:
    return column == "name" or (column, cell) == ("administration", "NA")  # Namibia


def _agree(one: Any, other: Any) -> bool:
    """The same, but for rounding in one of two units."""
    return isinstance(one, float) and math.isclose(one, other, abs_tol=0.1)
