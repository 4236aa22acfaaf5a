"""A row's cells as values in our units."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from geosharing.errors import InputError, unusable
from geosharing.io.parsing import coordinates, numbers
from geosharing.io.parsing.units import UNITS, split_unit
from geosharing.io.parsing.words import squashed
from geosharing.io.tables.table import Table
from geosharing.messages import Message

# A wrong guess at these units would give a believable number that is far off.
_NEVER_ASSUMED = (
    "power_dbw",
    "eirp_dbw",
    "erp_dbw",
    "bandwidth_mhz",
    "bandwidth_khz",
    "blocking_dbm",
)


@dataclass(frozen=True)
class Source:
    """A column of the file, as one of ours."""

    column: str
    field: str
    unit: str = ""  # as the header states it
    is_number: bool = True

    @cached_property
    def _family(self) -> str:
        return split_unit(self.field)[1]

    @cached_property
    def _axis(self) -> coordinates.Axis | None:
        name = self.field.removesuffix("_deg")
        return "lon" if name.endswith("_lon") else "lat" if name.endswith("_lat") else None

    @property
    def lacks_unit(self) -> bool:
        """Whether a bare number would be too doubtful to take."""
        return not self.unit and self.field in _NEVER_ASSUMED

    def value(self, cell: Any, marks: str) -> Any:
        """The cell in our unit. A unit within the cell goes before the header's."""
        if not self.is_number:
            return cell if type(cell) is str else _as_text(cell)
        if type(cell) not in (str, float):
            return self._number(cell, marks)
        if (key := (cell, marks)) not in self._known:  # a register repeats its values endlessly
            self._known[key] = self._number(cell, marks)
        return self._known[key]

    @cached_property
    def _known(self) -> dict[tuple[str | float, str], float]:
        return {}

    def _number(self, cell: Any, marks: str) -> float:
        if self._axis and self.unit != "rad":
            return coordinates.degrees(cell, self._axis)
        figure, unit = numbers.split_off_unit(cell)
        if not self._family:
            return numbers.number(cell, marks)
        if unit == "MW":
            raise InputError("megawatts-in-cell", "MW may be a slip for mW; give it in W")
        unit = squashed(unit) if unit else self.unit or self._family.replace("_", "")
        if unit not in UNITS[self._family]:
            raise InputError(
                "unit-unknown", "it must be a number, in {unit} or a like unit", unit=self._family
            )
        return UNITS[self._family][unit](numbers.number(figure, marks))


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
            if cell is None or (numbers.says_nothing(cell) and not _is_a_name(name, cell)):
                continue
            try:
                value = source.value(cell, table.marks.get(source.column, ""))
            except InputError as error:
                shown = repr(cell) if isinstance(cell, str) else str(cell)
                problems.append(unusable(table.header(source.column), shown, error.message))
                continue
            if values.setdefault(name, value) != value and not _agree(values[name], value):
                problems.append(_disagreement(table, columns[0], source))
    return values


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
