"""Finding the table among the titles, units and notes of a sheet."""

import math
import re
from contextlib import suppress
from itertools import islice, zip_longest
from typing import Any

from geosharing.errors import InputError, Words
from geosharing.io.parsing import numbers
from geosharing.io.parsing.units import ALL_UNITS, same_unit
from geosharing.io.parsing.words import PARTS, level_in, squashed, words_of
from geosharing.messages import Message, phrase
from geosharing.runtime import journal

Grid = dict[int, list[Any]]  # cells by row number, without blank rows; an empty cell is ""

_FIGURE = re.compile(r"(?:[NSEWO] ?)?[-+−–]?[.,]?\d|(?:MULTI)?(?:POINT|LINESTRING|POLYGON)\b")
_NOTE = re.compile(r"[*#†(\[]|//|(?:notes?|notas?|sources?|fuentes?)\b", re.IGNORECASE)
_TOTAL = re.compile(r"(?:grand )?total(?:es|s)?\b|\d+ (?:rows|records|registros)\b", re.IGNORECASE)
_HEADER_WITHIN_ROWS = 50
# What a row of units says of the columns that have none, and of coordinates.
_NO_UNIT = {
    "text",
    "texto",
    "string",
    "name",
    "code",
    "id",
    "none",
    "na",
    "unit",
    "units",
    "unidad",
}
_NOTATIONS = {
    "dd",
    "dms",
    "ddmmss",
    "dddmmss",
    "decimal",
    "decimaldegrees",
    "wgs84",
    "degn",
    "dege",
}


def is_figure(cell: Any) -> bool:
    """Whether a cell is, or starts like, a number, a coordinate or a shape."""
    return not isinstance(cell, str) or bool(_FIGURE.match(cell))


def row_named(number: int, name: object = None) -> Message:
    if name:
        return phrase("row {row} ({name})", row=number, name=str(name))
    return phrase("row {row}", row=number)


def split_table(grid: Grid, origin: Words) -> tuple[list[str], int, Grid]:
    """The header, its row number, and the rows of data."""
    if not grid:
        raise InputError(
            "table-empty",
            "{origin}: it is empty. Add a header row and at least one more.",
            origin=origin,
        )
    top = max(islice(grid, _HEADER_WITHIN_ROWS), key=lambda number: _header_score(grid[number]))
    above = [cells for number, cells in islice(grid.items(), _HEADER_WITHIN_ROWS) if number < top]
    if _header_score(grid[top]) <= 0 or any(_is_data(cells, grid[top]) for cells in above):
        raise InputError(
            "table-lacks-header",
            "{origin}: its first rows have no header. Name the columns above them.",
            origin=origin,
        )
    header = [str(cell) for cell in grid[top]]
    rows = {n: cells for n, cells in grid.items() if n > top and cells != grid[top]}
    if all(cell == "" or numbers.says_nothing(cell) for cell in rows.get(top + 1, [0])):
        del rows[top + 1]  # a row of units in which no column has one
    elif _is_subheader(rows.get(top + 1, []), 0.51):
        header = _joined(header, rows.pop(top + 1), origin)
    if notes := _notes(rows, len(header)):
        starts = (row_named(n, repr(str(next(filter(None, rows[n]), ""))[:30])) for n in notes)
        journal.note(
            "notes-left-out", "{origin}: left out as notes: {rows}.", origin=origin, rows=starts
        )
    for number in notes:
        del rows[number]
    return header, top, rows


def _header_score(cells: list[Any]) -> float:
    if _is_subheader(cells, 1) and len(set(cells)) < len(cells):
        return 0
    filled = [cell for cell in cells if cell != ""]
    figures = sum(map(is_figure, filled))
    if figures == 0 and _NOTE.match(filled[0]) and any(c.count(" ") > 3 for c in filled):
        return 0.5
    # A title is prose, and data have figures.
    return sum(0.9 if str(cell).count(" ") > 2 else 1 for cell in filled) - 2 * figures


def _is_data(cells: list[Any], header: list[Any]) -> bool:
    filled = [cell for cell in cells if cell != ""]
    if [str(cell).removesuffix(".0") for cell in filled[:3]] == ["1", "2", "3"]:
        return False  # the columns' numbers
    return sum(map(is_figure, filled)) >= 2 and len(filled) >= sum(c != "" for c in header) * 0.75


def _is_subheader(cells: list[Any], least_share: float) -> bool:
    """A row of units, or of D, M and S under a merged Latitude."""
    words = [word for cell in cells if (word := _unit_in(str(cell))) and word not in _NO_UNIT]
    known = sum(word in ALL_UNITS or word in PARTS or word in _NOTATIONS for word in words)
    return known >= max(len(words) * least_share, 1) and not any(is_figure(cell) for cell in cells)


def _unit_in(cell: str) -> str:
    return squashed(level_in(cell[:80])[1])


def _joined(header: list[str], below: list[str], origin: Words) -> list[str]:
    names, last = [], ""
    for upper, lower in zip_longest(header, below, fillvalue=""):
        last, unit, words = upper or last, _unit_in(lower), words_of(upper)
        endings = ("".join(words[start:]) for start in range(1, len(words)))
        stated = next((each for each in endings if each in ALL_UNITS), "")
        if not squashed(lower) or unit in _NO_UNIT:
            names.append(upper)
        elif stated and same_unit(stated, unit):  # all that may be new is a word such as AMSL
            names.append(
                upper if unit == squashed(lower) else f"{upper} {lower.replace(unit, '', 1)}"
            )
        elif stated and unit in ALL_UNITS and stated not in PARTS.keys() - {"m"}:
            raise InputError(
                "unit-row-contradicts",
                "{origin}: the row of units gives {column} in {unit}, and its header names another "
                "unit. Correct one of them.",
                origin=origin,
                column=upper,
                unit=lower,
            )
        else:
            names.append(f"{last} {lower}")
    return names


def _notes(rows: Grid, width: int) -> list[int]:
    """Rows that are plainly not data. One with only a name stays, to be reported as bad."""
    if width < 2 or len(rows) < 2:
        return []
    notes = []
    for number, cells in rows.items():
        first = cells[0] or next(cell for cell in cells if cell != "")
        if not isinstance(first, str):
            continue
        if _TOTAL.match(first) or _NOTE.match(first) or first.count(" ") > 3:
            filled = [cell for cell in cells if cell != ""]
            figures = sum(map(is_figure, filled[1:]))
            is_total = _TOTAL.fullmatch(first.rstrip(":")) and _sums_up(rows, number, width)
            if is_total or len(filled) == 1 or (_NOTE.match(first) and not figures):
                notes.append(number)
    return sorted({*notes, *_closing_block(rows, width)})


def _sums_up(rows: Grid, total: int, width: int) -> bool:
    """Whether a row called Total is one, and not a station of a company of that name."""
    if sum(cell != "" for cell in rows[total]) <= min(2, width - 1):
        return True
    if total not in islice(reversed(rows), 20):
        return False  # sums stand at the foot, and trying each such row would take too long
    above = [cells for row, cells in rows.items() if row < total]
    for place, cell in enumerate(rows[total]):
        with suppress(InputError, IndexError):
            column = [numbers.number(cells[place], ".,") for cells in above]
            if len(above) > 1 and math.isclose(sum(column), numbers.number(cell, ".,") or math.nan):
                return True
    return False


def _closing_block(rows: Grid, width: int) -> list[int]:
    """Short lines set off from the end of the table by a blank row."""
    block = []
    for number in islice(reversed(rows), len(rows) - 1):
        filled = [cell for cell in rows[number] if cell != ""]
        is_labelled = str(filled[0]).endswith(":")
        if len(filled) > (2 if width > 3 else 1) or (
            any(map(is_figure, filled)) and not is_labelled
        ):
            break
        block.append(number)
    while block and block[-1] - 1 in rows:
        block.pop()
    return block
