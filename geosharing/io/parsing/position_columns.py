"""Which columns say where a station is."""

import re
from collections import defaultdict
from typing import Any

from geosharing.errors import InputError, all_of
from geosharing.io.parsing import coordinates, numbers
from geosharing.io.parsing.headers import ambiguous
from geosharing.io.parsing.position_headers import NOT_THE_STATIONS, packing_named, piece_named
from geosharing.io.parsing.words import PARTS, squashed, unnumbered, words_of
from geosharing.io.tables.layout import is_figure
from geosharing.io.tables.table import Table
from geosharing.messages import Keyword
from geosharing.runtime import journal

# Our name for a piece of a position, such as `lon`, `lat_minutes` or `x`, and the file's.
# `lon_ddmmss` and the like name the column of `lon` again, to say how its digits are packed.
PositionColumns = dict[str, str]
Candidates = dict[str, list[str]]

AXES: tuple[coordinates.Axis, ...] = ("lon", "lat")
_HEMISPHERE = re.compile(r"(?i)[nsewo]|north|south|east|west|norte|sur|este|oeste")
_MANY_DIGITS = re.compile(r"(?i)[nsewo]? ?[-+−]?\d{4}")
_AXIS_OF_HEADER = {"ns": "lat", "ew": "lon", "eo": "lon", "we": "lon", "ow": "lon"}


def find_position(
    table: Table, mapped: PositionColumns, taken: set[str]
) -> tuple[PositionColumns, PositionColumns]:
    """The pieces to use: those `mapped` by the user, and the rest from headers, else from cells.

    Second, the pieces of another form in which the table gives the same position, if it does.
    A piece that is mapped to nothing is not looked for.
    """
    free = [name for name in table.columns if name not in taken]
    named = {p: each for p, each in _by_header(table, free).items() if p not in mapped}
    found: PositionColumns = {}
    second: PositionColumns = {}
    if mapped.keys().isdisjoint({"x", "y", "coordinates"}):
        for axis in AXES:
            own = {piece: column for piece, column in mapped.items() if piece.startswith(axis)}
            first, other = _one_axis(table, axis, own, named, free)
            found, second = found | first, second | other
        _check_nothing_is_dropped(
            table, found, mapped, [c for c in free if c not in second.values()]
        )
    _warn_of_decimals_called_sexagesimal(table, found)
    found |= {p: column for p, column in mapped.items() if column and not p.startswith(AXES)}
    others = ["datum"]
    if not all(axis in found for axis in AXES):
        others += ["x", "y"] if {"x", "y"} <= {*named, *mapped} else ["coordinates"]
    found |= {piece: _only(table, piece, named[piece]) for piece in others if piece in named}
    return found, second if all(axis in second for axis in AXES) else {}


def _by_header(table: Table, free: list[str]) -> Candidates:
    """For each piece, the columns that name it, the plainest first."""
    ranked, last = defaultdict(list), None
    for column in free:
        found, cells, key = piece_named(column), table.sample(column), squashed(unnumbered(column))
        part = PARTS.get(key)
        if found is None and key in _AXIS_OF_HEADER:
            found = f"{_AXIS_OF_HEADER[key]}_hemisphere", 0
        elif found is None and key.startswith("hemis") and {*map(str, cells)} <= {"N", "S"}:
            found = "lat_hemisphere", 0
        elif (
            found is None and last and part and (part == "hemisphere" or _all_whole(table, last[1]))
        ):
            found = f"{last[0]}_{part}", 0  # "Latitude, Min, Sec, N/S"
        elif found and found[0].startswith(AXES):
            last = found[0][:3], column
        else:
            last = None
        if found is None:
            continue
        piece, strange_words = found
        is_letters = bool(cells) and all(_HEMISPHERE.fullmatch(str(cell)) for cell in cells[:5])
        if piece.startswith(AXES) and is_letters:
            piece = f"{piece[:3]}_hemisphere"
        elif piece.endswith("hemisphere") and (strange_words or not piece_named(column)):
            continue
        if is_letters or not strange_words or any(map(is_figure, cells)):
            ranked[piece].append(column)
    return {piece: sorted(each, key=lambda c: _rank(c, piece)) for piece, each in ranked.items()}


def _rank(column: str, piece: str) -> tuple[bool, bool]:
    named = piece_named(column)
    return column != piece, bool(named and named[1])


def _all_whole(table: Table, column: str) -> bool:
    return all(re.fullmatch(r"[-+]?\d+([.,]0+)?°?", str(cell)) for cell in table.sample(column))


def _one_axis(
    table: Table, axis: coordinates.Axis, own: PositionColumns, named: Candidates, free: list[str]
) -> tuple[PositionColumns, PositionColumns]:
    """The form to read, and another to check it against."""
    degrees, minutes, seconds = (f"{axis}_{part}" for part in ("degrees", "minutes", "seconds"))
    side = f"{axis}_hemisphere"
    bases = [*named.get(degrees, ()), *named.get(axis, ())]
    if not bases and not own and minutes not in named:
        # "Latitude (S)"; and in any language, 49N17'39" is a latitude.
        bases = named.get(seconds) or [column for column in free if _shows(table, column, axis)]
        named = {piece: each for piece, each in named.items() if piece != seconds}
    parts = {p: _only(table, p, named[p]) for p in (minutes, seconds, side) if p in named}
    parts |= {p: column for p, column in own.items() if column and p in (minutes, seconds, side)}
    sides = {side: parts[side]} if side in parts else {}
    chosen = {
        p: column for p, column in own.items() if column and p not in (minutes, seconds, side)
    }
    if chosen:
        piece, column = next(iter(chosen.items()))
        is_split = piece == degrees or _all_whole(table, column) or own.get(minutes)
        form = _packed(table, axis, column, piece[4:])
        return form | (parts if is_split and len(form) == 1 else sides), {}
    split: PositionColumns = {}
    whole = [c for c in bases if _all_whole(table, c) and len(_packed(table, axis, c)) == 1]
    if whole and parts != sides:
        labelled = [column for column in whole if column in named.get(degrees, ())]
        split = {axis: _only(table, axis, labelled or whole)} | parts
        bases = [c for c in bases if c not in whole or not _rank(c, axis)[1]]
        bases = [column for column in bases if column != split[axis]]
    elif parts != sides and bases and set(bases) <= set(named.get(degrees, ())):
        return {axis: _only(table, axis, bases)} | parts, {}  # the odd cell is refused by its row
    if not bases:
        return split, {}
    first, *rest = _plainest(table, axis, bases)
    form = _packed(table, axis, first)
    if split and (first in whole or _rank(first, axis)[1] > _rank(split[axis], axis)[1]):
        return split, {}
    # Beside split degrees, the letters are theirs, unless the decimals plainly lack their sign.
    is_signed = any(str(row.get(first, "")).startswith(("-", "−")) for row in table.rows)
    letters = {
        str(row.get(column, ""))[:1].upper() for row in table.rows for column in sides.values()
    }
    needs_letters = not split or (not is_signed and bool(letters & {"S", "W", "O"}))
    other = split or (_packed(table, axis, rest[0]) | sides if rest else {})
    return form | (sides if needs_letters else {}), other


def _plainest(table: Table, axis: coordinates.Axis, columns: list[str]) -> list[str]:
    """The column to read, and behind it any that gives degrees in the other notation."""

    def is_decimal(column: str) -> bool:
        cells = table.sample(column)
        is_packed = len(_packed(table, axis, column)) > 1
        return not is_packed and all(re.fullmatch(r"[-+−]?[\d.,]+", str(cell)) for cell in cells)

    best = min(_rank(column, axis) for column in columns)
    tied = [column for column in columns if _rank(column, axis) == best]
    first = _only(table, axis, [column for column in tied if is_decimal(column)] or tied)
    return [first, *(column for column in columns if is_decimal(column) != is_decimal(first))]


def _packed(table: Table, axis: coordinates.Axis, column: str, said: str = "") -> PositionColumns:
    packing = said if said in coordinates.PACKINGS else packing_named(column)
    if packing and packing != said and packing != "dd.mmss":
        # Near the equator or Greenwich, only the other coordinate shows that digits are packed.
        cells = (
            cell for name in table.columns if packing_named(name) for cell in table.sample(name)
        )
        is_packed = any(_MANY_DIGITS.match(str(cell)) for cell in cells)
        packing = packing.replace("dms", "ddmmss") if is_packed else ""
    return ({f"{axis}_{packing}": column} if packing else {}) | {axis: column}


def _warn_of_decimals_called_sexagesimal(table: Table, found: PositionColumns) -> None:
    columns = [found[axis] for axis in AXES if axis in found and packing_named(found[axis])]
    if not columns or any(piece[4:] in coordinates.PACKINGS for piece in found):
        return
    cells = (str(cell) for column in columns for cell in table.sample(column))
    if all(re.fullmatch(r"[-+]?\d+[.,][0-5]\d?(?:[0-5]\d*)?", cell) for cell in cells):
        journal.warn(
            "decimals-under-dms",
            "{origin}: {columns} were read as decimal degrees. If their decimals are minutes and "
            "seconds, write DD.MMSS in their headers.",
            origin=table.origin,
            columns=all_of(map(table.header, columns)),
        )


def _figure(cell: Any) -> float | None:
    try:
        return numbers.number(cell, ".,")
    except InputError:
        return None


def _check_nothing_is_dropped(
    table: Table, found: PositionColumns, mapped: PositionColumns, free: list[str]
) -> None:
    """Whole degrees, and beside them what may be minutes or seconds under a word we do not know."""
    unread: dict[str, tuple[str, str]] = {}  # by piece: the whole numbers, and what follows them
    for axis in (axis for axis in AXES if axis in found):
        last, lacking = str(axis), f"{axis}_minutes"
        if lacking in found:
            last, lacking = lacking, f"{axis}_seconds"
        if lacking in found or lacking in mapped or not _all_whole(table, found[last]):
            continue
        namesakes = [c for c in free if (piece_named(c) or ("",))[0] == axis and _rank(c, axis)[1]]
        for column in [*namesakes, *table.columns[table.columns.index(found[last]) + 1 :][:1]]:
            values = [_figure(cell) for cell in table.sample(column)]
            is_free = column in free and column not in found.values()
            if is_free and values and all(v is not None and 0 <= v <= 60 for v in values):
                unread.setdefault(lacking, (found[last], column))
    is_akin = any(set(words_of(one)) & set(words_of(other)) for one, other in unread.values())
    if len(unread) == 2 or is_akin:
        piece, (_, column) = next(iter(unread.items()))
        raise InputError(
            "coordinate-parts-unread",
            "{origin}: {whole} hold whole numbers, and {columns} may be their minutes or seconds. "
            "Name each part, as in {example}, or rule it out with {without}.",
            origin=table.origin,
            whole=all_of(table.header(one) for one, _ in unread.values()),
            columns=all_of(table.header(other) for _, other in unread.values()),
            example=Keyword(f"column={piece}={table.header(column)}"),
            without=Keyword(f"column={piece}="),
        )


def _shows(table: Table, column: str, axis: str) -> bool:
    cells = table.sample(column)
    is_ours = not NOT_THE_STATIONS.intersection(words_of(column))
    return is_ours and sum(coordinates.axis_of(cell) == axis for cell in cells) > len(cells) / 2


def _only(table: Table, piece: str, columns: list[str]) -> str:
    best = min(_rank(column, piece) for column in columns)
    tied = [column for column in columns if _rank(column, piece) == best]
    if len(tied) > 1:
        raise ambiguous(table, piece, tied)
    return tied[0]
