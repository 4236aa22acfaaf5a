"""Where each row of a table is, in WGS84."""

import re
from collections import defaultdict
from typing import Any

import numpy as np
import shapely
from pyproj import CRS

from geosharing.errors import InputError, Words, all_of, unusable
from geosharing.io.parsing import coordinates, datums, numbers, position_headers
from geosharing.io.parsing.position_columns import AXES, PositionColumns
from geosharing.io.tables.table import Table
from geosharing.messages import Keyword, Message, phrase
from geosharing.runtime import journal

Position = tuple[float, float] | Message  # or what is wrong with it

_SAME_PLACE_DEG = 0.001  # what rounding to seconds, or to three decimals, may leave


def has_position(table: Table, columns: PositionColumns) -> bool:
    if not columns:
        return table.geometry is not None
    return any(each <= columns.keys() for each in ({"lon", "lat"}, {"x", "y"}, {"coordinates"}))


def positions(
    table: Table, columns: PositionColumns, crs: CRS | None, second: PositionColumns
) -> list[Position]:
    """`second` is another form of the same positions, which fills gaps and is checked."""
    if not has_position(table, columns):
        raise InputError(
            "position-columns-missing",
            "{origin}: no columns give the position. Name them lon and lat, or add "
            "{--column=lon=THEIRS} and the same for lat. It has: {columns:20}.",
            origin=table.origin,
            columns=map(table.header, table.columns),
        )
    if not columns:
        assert table.geometry is not None
        points = _points(table.geometry.to_numpy())
        _compare(table, points, second, [phrase("the points")], fills_gaps=False)
        return points
    pair = ("lon", "lat") if {"lon", "lat"} <= columns.keys() else ("x", "y")
    if "coordinates" in columns:
        columns = {piece: columns[piece] for piece in ("coordinates", "datum") if piece in columns}
    for column in (columns[axis] for axis in AXES if axis in columns and crs is None):
        if unit := position_headers.other_angular_unit(column):
            raise InputError(
                "coordinates-in-other-unit",
                "{origin}: {column} is in {unit}. Give the position in degrees.",
                origin=table.origin,
                column=table.header(column),
                unit=unit,
            )
    is_packed = any(piece[4:] in coordinates.PACKINGS for piece in columns)
    in_metres = pair[0] in columns and not is_packed
    in_metres = in_metres and _mostly_beyond_degrees(table, [columns[p] for p in pair])
    if crs is not None and crs.is_projected and not in_metres:
        journal.warn(
            "crs-not-for-degrees",
            "{origin}: its coordinates are degrees, so {--crs} was not applied.",
            origin=table.origin,
        )
        crs = None
    if pair[0] == "x" and "x" in columns and not in_metres:
        journal.warn(
            "xy-read-as-degrees",
            "{origin}: x and y were read as longitude and latitude.",
            origin=table.origin,
        )
        columns = columns | {"lon": columns["x"], "lat": columns["y"]}
    if not in_metres:
        found = _each(table, _DegreeReader(table, columns))
        if second:
            _compare(table, found, second, [table.header(columns[axis]) for axis in AXES], True)
    else:
        found = _each(table, lambda row: tuple(_metres(table, row, columns[p]) for p in pair))
    for system, indices in _systems(table, columns, crs).items():
        if in_metres != bool(system and system.is_projected):
            raise _misfit(table, [columns.get(p, p) for p in pair], in_metres)
        if system is not None:
            _transform(found, indices, system, table.origin)
    return found


def _compare(
    table: Table, found: list[Position], second: PositionColumns, used: list[Any], fills_gaps: bool
) -> None:
    apart = []
    for index, other in enumerate(_each(table, _DegreeReader(table, second)) if second else ()):
        if isinstance(other, Message) or max(map(abs, other)) > 360:
            continue
        if isinstance(first := found[index], Message):
            found[index] = other if fills_gaps and first.code == "cell-missing" else first
        elif (
            max(abs((first[0] - other[0] + 180) % 360 - 180), abs(first[1] - other[1]))
            > _SAME_PLACE_DEG
        ):
            apart.append(table.numbers[index])
    if apart:
        journal.warn(
            "positions-disagree",
            "{origin}, row {rows}: {used} disagree with {others}, which were not used. Correct "
            "one of them, or choose with {--column=lon=THEIRS} and the same for lat.",
            origin=table.origin,
            rows=apart,
            used=all_of(used),
            others=all_of(table.header(second[axis]) for axis in AXES),
        )


def _misfit(table: Table, pair: list[str], in_metres: bool) -> InputError:
    """Coordinates that are not in the unit of their coordinate system."""
    facts = {
        "origin": table.origin,
        "columns": all_of(map(table.header, pair)),
        "example": Keyword("crs=EPSG:25830"),
    }
    if in_metres:
        return InputError(
            "coordinates-not-degrees",
            "{origin}: {columns} are not degrees. Name their coordinate system, as in {example}, "
            "or correct them. If they are packed degrees, minutes and seconds, add {packed} and "
            "the same for lat.",
            packed=Keyword(f"column=lon_ddmmss={table.header(pair[0])}"),
            **facts,
        )
    return InputError(
        "coordinates-are-degrees",
        "{origin}: {columns} are degrees. Name their coordinate system, as in {example}, or "
        "correct them.",
        **facts,
    )


def _points(shapes: np.ndarray) -> list[Position]:
    single = shapely.get_num_coordinates(shapes) == 1
    places = iter(shapely.get_coordinates(shapes[single]).tolist())
    return [
        tuple(next(places)) if is_single else _not_a_point(shape)
        for shape, is_single in zip(shapes, single, strict=True)
    ]


def _not_a_point(shape: shapely.Geometry | None) -> Message:
    if shape is None or shape.is_empty:
        return Message(
            "row-lacks-geometry", "it has no geometry; place the point, or delete the row", "error"
        )
    return Message(
        "not-a-point",
        "its geometry is a {kind}; it must be a single point",
        "error",
        kind=shape.geom_type,
    )


def _mostly_beyond_degrees(table: Table, columns: list[str]) -> bool:
    beyond = []
    for column in columns:
        for cell in table.sample(column):
            try:
                beyond.append(abs(numbers.number(cell, ".,")) > 360)
            except InputError:
                beyond.append(False)
    return 2 * sum(beyond) > len(beyond)


def _each(table: Table, read: Any) -> list[Position]:
    found: list[Position] = []
    for row in table.rows:
        try:
            found.append(read(row))
        except InputError as error:
            found.append(error.message)
    return found


def _cell(table: Table, row: dict[str, Any], column: str) -> Any:
    if column not in row:
        raise InputError(
            "cell-missing", "{column} is missing; fill that column", column=table.header(column)
        )
    return row[column]


def _metres(table: Table, row: dict[str, Any], column: str) -> float:
    cell = _cell(table, row, column)
    try:
        return numbers.number(cell, table.marks.get(column, ""))
    except InputError as error:
        raise InputError(unusable(table.header(column), repr(cell), error.message)) from None


class _DegreeReader:
    def __init__(self, table: Table, columns: PositionColumns) -> None:
        self.table, self.columns = table, columns
        self.parts = {
            axis: {p[4:]: column for p, column in columns.items() if p.startswith(f"{axis}_")}
            for axis in AXES
        }
        self.packings = {
            axis: next((p for p in coordinates.PACKINGS if self.parts[axis].pop(p, None)), None)
            for axis in AXES
        }
        self.o_is_east = position_headers.o_is_east(*columns.values())
        self.sides = {
            axis: position_headers.stated_hemisphere(columns.get(axis, ""), axis) for axis in AXES
        }

    def __call__(self, row: dict[str, Any]) -> tuple[float, float]:
        if "coordinates" not in self.columns:
            return self._axis(row, "lon"), self._axis(row, "lat")
        column = self.columns["coordinates"]
        cell = _cell(self.table, row, column)
        try:
            both = coordinates.pair(cell, position_headers.stated_order(column))
        except InputError as error:
            raise InputError(
                unusable(self.table.header(column), repr(cell), error.message)
            ) from None
        return both["lon"], both["lat"]

    def _axis(self, row: dict[str, Any], axis: coordinates.Axis) -> float:
        column, side = self.columns[axis], self.sides[axis]
        cell = _cell(self.table, row, column)
        parts = {part: row[name] for part, name in self.parts[axis].items() if name in row}
        if "hemisphere" in self.parts[axis] and not re.search(r"(?i)[-nsewo]", str(cell)):
            _cell(self.table, row, self.parts[axis]["hemisphere"])
        if side and "hemisphere" not in parts and not re.search(r"(?i)[nsewo]", str(cell)):
            parts["hemisphere"] = side
        packing = self.packings[axis]
        whole = coordinates.unpacked(cell, packing) if packing else cell
        try:
            if self.o_is_east and axis == "lon":
                given = {"degrees": whole} | parts
                return coordinates.from_parts({k: _o_as_east(v) for k, v in given.items()}, axis)
            if parts:
                return coordinates.from_parts({"degrees": whole} | parts, axis)
            return coordinates.degrees(whole, axis)
        except InputError as error:
            said = " ".join(map(str, [cell, *parts.values()]))
            raise InputError(
                unusable(self.table.header(column), repr(said), error.message)
            ) from None


def _o_as_east(cell: Any) -> Any:
    return re.sub(r"(?i)(?<![a-z])o(?![a-z])", "E", cell) if isinstance(cell, str) else cell


def _systems(
    table: Table, columns: PositionColumns, crs: CRS | None
) -> dict[CRS | None, list[int]]:
    """The rows in each coordinate system. None stands for WGS84."""
    if "datum" not in columns:
        return {crs: list(range(len(table.rows)))}
    by_name = defaultdict(list)
    systems: dict[CRS | None, list[int]] = defaultdict(list)
    for index, row in enumerate(table.rows):
        by_name[str(row.get(columns["datum"], "")).removesuffix(".0")].append(index)
    for name, indices in by_name.items():
        system = datums.system_named(name)
        if system is None:
            journal.warn(
                "datum-assumed",
                "{origin}: {count} row(s) with {column} {datum} were taken to be in {system}.",
                origin=table.origin,
                count=len(indices),
                column=table.header(columns["datum"]),
                datum=repr(name) if name else phrase("empty"),
                system=crs.name if crs else "WGS84",
            )
        elif crs is not None and crs.is_projected and not system.is_projected:
            if system.to_epsg() != datums.WGS84 and system != crs.geodetic_crs:
                raise InputError(
                    "datum-not-of-crs",
                    "{where}: {datum} is not the datum of {--crs}.",
                    where=table.where(indices[0]),
                    datum=name,
                )
            system = crs
        systems[system or crs] += indices
    return systems


def _transform(found: list[Position], indices: list[int], crs: CRS, origin: Words) -> None:
    good = [index for index in indices if not isinstance(found[index], Message)]
    if not good or crs.to_epsg() == datums.WGS84:
        return
    x, y = np.array([found[index] for index in good]).T
    lon, lat = datums.to_wgs84(x, y, crs, origin)
    beyond = Message("outside-crs", "it lies outside {system}; check it", "error", system=crs.name)
    for index, place in zip(good, zip(lon.tolist(), lat.tolist(), strict=True), strict=True):
        found[index] = place if np.isfinite(place[0]) else beyond
