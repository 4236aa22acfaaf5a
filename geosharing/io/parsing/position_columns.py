"""Which columns say where a station is."""

import re
from collections import defaultdict
from itertools import islice
from typing import Any

from geosharing.io.parsing import coordinates
from geosharing.io.parsing.headers import ambiguous
from geosharing.io.parsing.words import ALIASES, LATITUDE, LONGITUDE, PARTS, squashed, words_of
from geosharing.io.tables.layout import is_figure
from geosharing.io.tables.table import Table

# Our name for a piece of a position, such as `lon`, `lat_minutes` or `x`, and the file's.
PositionColumns = dict[str, str]

AXES: tuple[coordinates.Axis, ...] = ("lon", "lat")
_AXIS_WORDS = dict.fromkeys(LONGITUDE, "lon") | dict.fromkeys(LATITUDE, "lat")
_NOTATIONS = {"dd", "dec", "decimal", "decimales", "dms", "gms", "wgs", "wgs84", "84"}
_JOINED = re.compile(f"({'|'.join(_AXIS_WORDS)})({'|'.join([*PARTS, *_NOTATIONS])})")
_ELSEWHERE = {"sat", "satellite", "satelite", "orbital", "platform", "far", "km", "onda"}
_HEMISPHERE = re.compile(r"(?i)[nsewo]|north|south|east|west|norte|sur|este|oeste")
_PLAIN = {
    alias: name for name in ("x", "y", "coordinates", "datum") for alias in (name, *ALIASES[name])
}


def piece_named(header: str) -> tuple[str, int] | None:
    """The piece of a position that a header names, and how many of its words do not say so."""
    header = re.sub(r" #\d+$", "", header)
    key = squashed(header)
    if plain := _PLAIN.get(key) or _PLAIN.get(re.sub("(?:m|ft)$", "", key)):
        return plain, 0
    words = [part for word in words_of(header) for part in _split(word)]
    axes = {_AXIS_WORDS[word] for word in words if word in _AXIS_WORDS}
    if len(axes) != 1 or _ELSEWHERE.intersection(words):
        return ("coordinates", 1) if len(axes) == 2 else None
    parts = {PARTS[word] for word in words if word in PARTS}
    others = [w for w in words if w not in _AXIS_WORDS and w not in PARTS and w not in _NOTATIONS]
    return "_".join([*axes, *(parts if len(parts) == 1 else ())]), len(others)


def _split(word: str) -> tuple[str, ...]:
    joined = word not in _AXIS_WORDS and _JOINED.fullmatch(word)
    return joined.groups() if joined else (word,)


def sample(table: Table, column: str) -> list[Any]:
    return list(islice((row[column] for row in table.rows if column in row), 50))


def find_position(table: Table, mapped: PositionColumns, taken: set[str]) -> PositionColumns:
    """The pieces to use: those `mapped` by the user, and the rest from headers, else from cells."""
    free = [name for name in table.columns if name not in taken]
    named = _by_header(table, free)
    wanted = [piece for piece in named if piece.partition("_")[0] not in mapped]
    found = dict(mapped)
    if "x" in mapped or "y" in mapped or "coordinates" in mapped:
        wanted = [piece for piece in wanted if not piece.startswith(AXES)]
    else:
        for axis in AXES:
            pieces = {p: named[p] for p in wanted if p.startswith(axis)}
            pieces |= {p: [column] for p, column in mapped.items() if p.startswith(axis)}
            found |= _one_axis(table, axis, pieces, free)
    others = ["datum"]
    if not all(any(piece.startswith(axis) for piece in found) for axis in AXES):
        others += ["x", "y"] if {"x", "y"} <= {*named, *mapped} else ["coordinates"]
    return found | {p: _only(table, p, named[p]) for p in others if p in wanted}


def _by_header(table: Table, free: list[str]) -> dict[str, list[str]]:
    """For each piece, the columns that name it most plainly."""
    ranked, last = defaultdict(list), None
    for column in free:
        found, cells = piece_named(column), sample(table, column)
        part = PARTS.get(squashed(column.split(" #")[0]))
        if found is None and last and part and (part == "hemisphere" or _all_whole(table, last[1])):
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
            ranked[piece].append((column != piece, strange_words > 0, column))
    return {
        piece: [column for *rank, column in each if rank == list(min(each)[:2])]
        for piece, each in ranked.items()
    }


def _all_whole(table: Table, column: str) -> bool:
    return all(re.fullmatch(r"[-+]?\d+(\.0)?°?", str(cell)) for cell in sample(table, column))


def _one_axis(
    table: Table, axis: coordinates.Axis, pieces: dict[str, list[str]], free: list[str]
) -> PositionColumns:
    degrees, minutes, seconds = (f"{axis}_{part}" for part in ("degrees", "minutes", "seconds"))
    if seconds in pieces and not {axis, degrees, minutes} & pieces.keys():
        pieces[axis] = pieces.pop(seconds)  # "Latitude (S)"
    if axis in pieces and (degrees in pieces or not _all_whole(table, pieces[axis][0])):
        pieces = {p: each for p, each in pieces.items() if p not in (degrees, minutes, seconds)}
    elif degrees in pieces:
        pieces[axis] = pieces.pop(degrees)
    if axis not in pieces:  # in any language, 49N17'39" is a latitude
        pieces = {axis: [column for column in free if _shows(table, column, axis)]}
    return {piece: _only(table, piece, each) for piece, each in pieces.items() if each}


def _shows(table: Table, column: str, axis: str) -> bool:
    cells = sample(table, column)
    is_ours = not _ELSEWHERE.intersection(words_of(column))
    return is_ours and sum(coordinates.axis_of(cell) == axis for cell in cells) > len(cells) / 2


def _only(table: Table, piece: str, columns: list[str]) -> str:
    if len(columns) > 1:
        raise ambiguous(table, piece, columns)
    return columns[0]


def stated_hemisphere(header: str, axis: coordinates.Axis) -> str:
    """W for "Longitud Oeste" and S for "Latitude (S)", but nothing for "Lon (negative west)"."""
    neutral = {*_AXIS_WORDS, *_NOTATIONS, "deg", "degrees", "grados", "positive"}
    rest = " ".join(word for word in words_of(header) if word not in neutral)
    letter, names = ("W", "w o west oeste") if axis == "lon" else ("S", "s south sur")
    return letter if rest in names.split() and not re.search(r"[-−]\W|\W[-−]", header) else ""


def stated_order(header: str) -> coordinates.Axis | None:
    """Which coordinate comes first in a header such as "lat, lon"."""
    words = re.findall("lat|lon|lng", header)
    return None if len(words) != 2 else "lat" if words[0] == "lat" else "lon"
