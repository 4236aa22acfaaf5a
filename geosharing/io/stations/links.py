"""Fixed links: points with a pointing, or lines whose two ends face each other."""

import re
from collections import Counter, defaultdict
from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from geopandas import GeoSeries

from geosharing.errors import InputError
from geosharing.geometry import earth
from geosharing.io.stations.layers import parse_stations, station_table, stored_layer
from geosharing.io.stations.settings import settings
from geosharing.io.tables.table import Table
from geosharing.messages import Message
from geosharing.options.reading import ReadingOptions
from geosharing.runtime import journal
from geosharing.systems.links import LinkEnd

_ENDS = ("a_", "a ", "b_", "b ")  # a column with such a prefix holds for that end alone
_OTHER_MARK = re.compile(r"[_ ][ab]($|[_ ])")
_SHORTEST_M = 1.0
_CORNER_DEG = 0.2  # a straight line that was reprojected turns far less at each vertex


def read_links(options: ReadingOptions, role: str) -> list[LinkEnd]:
    """One receiver for each point, and two for each line. The result keeps a copy."""
    table = station_table(options, role)
    shapes = [None] * len(table.rows) if table.geometry is None else list(table.geometry)
    has_end_columns = any(re.match("a[_ ]lon", name) for name in table.columns)
    are_lines = [has_end_columns if table.geometry is None else _is_line(shape) for shape in shapes]
    if any(are_lines):
        if not all(are_lines):
            raise InputError(
                "link-not-a-line",
                "{where}: it is not a line with two ends, as the other rows are. Draw it, or "
                "delete the row.",
                where=table.where(are_lines.index(False)),
            )
        _warn_of_other_end_marks(table)
        named_by = [s.value.lower() for s in settings(options, "column", role) if s.key == "name"]
        both_ends = _end_table(table, shapes, next(iter(named_by), "name"))
        found = parse_stations(both_ends, role, LinkEnd, options, _can_receive)
        ends = [_facing(*turn) for pair in paired(found) for turn in (pair, pair[::-1])]
    else:
        ends = parse_stations(table, role, LinkEnd, options, _can_receive)
    _check_far_ends([end for end in ends if end.far_end])
    journal.keep_input(role, stored_layer(ends))
    return ends


def paired(ends: list[LinkEnd]) -> list[tuple[LinkEnd, LinkEnd]]:
    """Ends A and B of each link."""
    links = defaultdict(list)
    for end in ends:
        links[end.link].append(end)
    for name, both in links.items():
        if name is None or len(both) != 2:
            raise both[0].refuse(
                "link-end-unpaired",
                "it is not one of the two ends of a link; give the link as a line",
            )
    return [(a, b) for a, b in links.values()]


def _can_receive(end: LinkEnd) -> object:
    return end.band, end.noise_dbw, end.antenna


def _is_line(shape: shapely.Geometry | None) -> bool:
    return shape is not None and not shape.is_empty and shape.geom_type.endswith("LineString")


def _warn_of_other_end_marks(table: Table) -> None:
    """A preset or a shared column would quietly stand in for such as height_a_m."""
    if marked := [
        name for name in table.columns if _OTHER_MARK.search(name) and not name.startswith(_ENDS)
    ]:
        journal.warn(
            "end-column-unread",
            "{origin}: {columns} was not read as one end's. A column for one end starts with a_ or "
            "b_, as in a_height_m.",
            origin=table.origin,
            columns=marked,
        )


def _end_table(table: Table, shapes: list[Any], named_by: str) -> Table:
    """Two rows for each link: its end A, then its end B."""
    names = [str(row.get(named_by, f"link {n + 1}")) for n, row in enumerate(table.rows)]
    counts, rows, places = Counter(names), [], []
    for index, (row, shape, name) in enumerate(zip(table.rows, shapes, names, strict=True)):
        link = f"{name} (row {table.numbers[index]})" if counts[name] > 1 else name
        if shape is not None:
            places.append(_line_ends(shape, table.where(index)))
        shared = {key: cell for key, cell in row.items() if not key.startswith(_ENDS)}
        for letter in "ab":
            own = {
                key[2:]: cell
                for key, cell in row.items()
                if key[:2] in (f"{letter}_", f"{letter} ")
            }
            label = f"{link} {own.pop('name', letter.upper())}"
            rows.append(shared | own | {named_by: label, "link": link})
    bare = {name: name[2:] if name.startswith(_ENDS) else name for name in table.columns}
    return replace(
        table,
        columns=list(dict.fromkeys([*bare.values(), named_by, "link"])),
        rows=rows,
        numbers=np.repeat(table.numbers, 2).tolist(),
        geometry=GeoSeries(shapely.points(np.vstack(places)), crs=4326) if places else None,
        marks={bare[name]: marks for name, marks in table.marks.items()},
    )


def _line_ends(line: shapely.Geometry, where: Message) -> np.ndarray:
    points = shapely.get_coordinates(line)
    if len(points) > 2:
        points = points[np.r_[True, np.diff(points, axis=0).any(axis=1)]]
    if shapely.get_num_geometries(line) > 1 or _has_corner(points):
        raise InputError(
            "link-not-straight",
            "{where}: its line has a corner or several parts, and a link is straight. Split it "
            "into one line for each hop.",
            where=where,
        )
    return points[[0, -1]]


def _has_corner(points: np.ndarray) -> bool:
    if len(points) < 3:
        return False
    back_deg, _ = earth.bearing(*points[1:-1].T, *points[:-2].T)
    on_deg, _ = earth.bearing(*points[1:-1].T, *points[2:].T)
    return bool((abs(earth.wrap_deg(on_deg - back_deg + 180)) > _CORNER_DEG).any())


def _facing(end: LinkEnd, far: LinkEnd) -> LinkEnd:
    return end.replacing(far_lon=far.lon, far_lat=far.lat, far_height_m=far.height_m)


def _check_far_ends(ends: list[LinkEnd]) -> None:
    if not ends:
        return
    if aimed := [end.name for end in ends if end.azimuth_deg is not None or end.elevation_deg]:
        journal.warn(
            "aimed-at-far-end",
            "{stations}: aimed at the far end, not by azimuth_deg and elevation_deg. Give them as "
            "points to keep their own angles.",
            stations=aimed,
        )
    places = np.array([(end.lon, end.lat, end.far_lon, end.far_lat) for end in ends])
    _, length_m = earth.bearing(*places.T)
    if length_m.min() < _SHORTEST_M:
        raise ends[length_m.argmin()].refuse(
            "link-without-length", "both ends of its link are in one place; move one"
        )
