"""Users' tables and vector layers, as rows of plain values."""

import re
import zipfile
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice
from os import PathLike
from pathlib import Path
from statistics import multimode
from typing import Any

import geopandas
import numpy as np
import pandas as pd
import shapely
from pyproj import CRS

from geosharing.errors import InputError, Words, unreadable, within
from geosharing.io.parsing import numbers
from geosharing.io.tables import layers, layout, merged_cells, sheets, sizes, text
from geosharing.messages import Message, phrase
from geosharing.runtime import journal

_TEXT_SUFFIXES = (".csv", ".tsv", ".txt", ".tab", ".dat", ".psv")
_SHEET_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
_SHEET_MEMBERS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_OLD_OFFICE_MARK = b"\xd0\xcf\x11\xe0"
_ZIP_MARK = b"PK\x03\x04"
WKT_COLUMNS = ("wkt", "wkt_geom", "geometry", "geom", "the_geom")
_GUARDED = re.compile(r"'[=+\-@]")  # as csv_export writes text that looks like a formula
_SAMPLE_ROWS = 2000
_FRAME = phrase("table")


@dataclass(frozen=True)
class Table:
    """Column names are in lower case, and empty cells are left out of `rows`."""

    origin: Words
    columns: list[str]
    rows: list[dict[str, Any]]
    numbers: list[int]  # of the rows, as the user's program shows them
    geometry: geopandas.GeoSeries | None  # in longitude and latitude
    path: Path | None = None
    form: Message = _FRAME  # what kind of file it was, in words
    layer: str | None = None
    stored: bool = False  # a result's copy of its input, already as understood
    headers: dict[str, str] = field(default_factory=dict)  # columns as the file spells them
    marks: dict[str, str] = field(default_factory=dict)  # each column's decimal marks
    ignored: frozenset[str] = frozenset()  # the columns that the user has ruled out

    def where(self, index: int, name: object = None) -> Message:
        row = layout.row_named(self.numbers[index], name or self.rows[index].get("name"))
        return within(self.origin, row)

    def header(self, column: str) -> str:
        return self.headers.get(column, column)

    def sample(self, column: str) -> list[Any]:
        """The first cells of a column that are not empty."""
        if column not in self._samples:
            cells = (row[column] for row in self.rows if column in row)
            self._samples[column] = list(islice(cells, 50))
        return self._samples[column]

    @cached_property
    def _samples(self) -> dict[str, list[Any]]:
        return {}


def split_address(address: str | PathLike[str]) -> tuple[Path, str | None]:
    """The file and layer of `file|layername=layer`, as QGIS writes it."""
    file, _, layer = str(address).partition("|layername=")
    return Path(file).expanduser(), layer or None


def read_table(
    source: Any, role: str, crs: CRS | None = None, encoding: str | None = None
) -> Table:
    """A file or a (Geo)DataFrame. In a file of several layers, `role` names the one to take.

    `crs` is that of shapes which have none of their own, and `encoding` that of legacy text.
    """
    if isinstance(source, pd.DataFrame):
        if source.index.name is not None and source.index.name not in source.columns:
            source = source.reset_index()
        return _from_frame(source, phrase("the {role} table", role=role), crs)
    if not isinstance(source, str | PathLike):
        raise InputError(
            "not-a-table",
            "{role} is a {kind}; give a path or a (Geo)DataFrame.",
            role=role,
            kind=type(source).__name__,
        )
    path, layer = split_address(source)
    try:
        start = b"" if path.is_dir() else _first_bytes(path)
    except FileNotFoundError:
        raise InputError(
            "file-missing",
            "{path}: there is no such file. Check the path given for {role}.",
            path=path,
            role=role,
        ) from None
    except OSError as error:
        raise unreadable(path, error) from None
    journal.used_file(path)
    return replace(_from_file(path, start, layer, role, crs, encoding), path=path)


def parts_of(path: Path) -> list[str]:
    """The sheets or layers among which `|layername=` chooses; none if the file is unreadable."""
    try:
        start = b"" if path.is_dir() else _first_bytes(path)
        members = sizes.checked_members(path) if start == _ZIP_MARK else []
    except (OSError, InputError):
        return []
    if _is_workbook(start, members):
        return sheets.sheet_names(path)
    is_whole = path.suffix.lower() in ("", ".kml", ".kmz", *_TEXT_SUFFIXES, *_SHEET_SUFFIXES)
    return [] if is_whole and not path.is_dir() else layers.layer_names(path, members)


def _is_workbook(start: bytes, members: list[str]) -> bool:
    return start == _OLD_OFFICE_MARK or not _SHEET_MEMBERS.isdisjoint(members)


def _first_bytes(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(4)


def _from_file(
    path: Path, start: bytes, layer: str | None, role: str, crs: CRS | None, encoding: str | None
) -> Table:
    """The content tells the kind, as exports are often given the wrong ending."""
    members = sizes.checked_members(path) if start == _ZIP_MARK else []
    if _is_workbook(start, members):
        return _from_sheet(path, layer, role, crs)
    if len(members) == 1 and members[0].lower().endswith(_TEXT_SUFFIXES):
        with zipfile.ZipFile(path) as archive:
            return _from_text(archive.read(members[0]), str(path), crs, encoding)
    is_text = path.suffix.lower() in ("", *_TEXT_SUFFIXES, *_SHEET_SUFFIXES)
    if is_text and not members and not path.is_dir():
        return _from_text(sizes.read_bytes(path), str(path), crs, encoding)
    frame, name = layers.read_layer(path, layer, role, members, encoding)
    stored = name.startswith("input_") and layers.has_layer(path, "study")
    table = _from_frame(frame, str(path), None if stored else crs)
    return replace(table, form=phrase("layer {name}", name=name), layer=name, stored=stored)


def _from_sheet(path: Path, sheet: str | None, role: str, crs: CRS | None) -> Table:
    grid, merged, form = sheets.read_sheet(path, sheet, role)
    header, top, rows = layout.split_table(grid, str(path))
    merged_cells.spread(merged, rows)
    table = _table(str(path), header, rows.values(), list(rows))
    return replace(_with_wkt(table, crs), form=_with_header_row(form, top))


def _from_text(raw: bytes, origin: str, crs: CRS | None, encoding: str | None) -> Table:
    grid, form, separator = text.delimited(raw, origin, encoding)
    header, top, rows = layout.split_table(grid, origin)
    _check_widths(header, rows, origin)
    for cells in rows.values():
        if "'" in "".join(cells):
            cells[:] = [cell[1:] if _GUARDED.match(cell) else cell for cell in cells]
    table = _table(origin, header, rows.values(), list(rows), commas_likely=separator == ";")
    return replace(_with_wkt(table, crs), form=_with_header_row(form, top))


def _with_header_row(form: Message, row: int) -> Message:
    return phrase("{form}, header in row {row}", form=form, row=row)


def _check_widths(header: list[str], rows: layout.Grid, origin: Words) -> None:
    """A separator within a value pushes the later values under the wrong headers."""
    width = max(place for place, name in enumerate(header, 1) if name)
    full = max(len(header), min(multimode(map(len, rows.values())), default=0))
    long = [
        number
        for number, cells in rows.items()
        if any(cells[len(header) :]) or (len(cells) > full and any(cells[width - 1 :]))
    ]
    if long:
        raise InputError(
            "row-too-long",
            "{origin}, row {rows}: it has more cells than the header. Put quotes around values "
            "that hold the separator, such as numbers with a decimal comma.",
            origin=origin,
            rows=long,
        )


def _from_frame(frame: pd.DataFrame, origin: Words, crs: CRS | None) -> Table:
    geometry = None
    if isinstance(frame, geopandas.GeoDataFrame) and frame.active_geometry_name:
        if not frame.geometry.isna().all():
            geometry = layers.in_degrees(frame.geometry, origin, crs)
        frame = pd.DataFrame(frame.drop(columns=frame.active_geometry_name))
    sizes.check_rows(len(frame), origin)
    cells = frame.astype(object).where(frame.notna(), "").to_numpy().tolist()
    stripped = ([cell.strip() if isinstance(cell, str) else cell for cell in row] for row in cells)
    table = _table(origin, list(map(str, frame.columns)), stripped, range(1, len(frame) + 1))
    return replace(table, geometry=geometry)


def _table(
    origin: Words,
    header: list[str],
    cells: Iterable[list[Any]],
    row_numbers: Sequence[int],
    commas_likely: bool = False,
) -> Table:
    if not row_numbers:
        raise InputError(
            "table-lacks-rows", "{origin}: it has no rows. Add at least one.", origin=origin
        )
    sizes.check_rows(len(row_numbers), origin)
    header = [" ".join(name.split()) for name in header]
    counts = Counter(name.lower() for name in header)
    # Namesakes get their place, so that neither can be taken for the one column of that name.
    header = [
        name if name and counts[name.lower()] == 1 else f"{name} #{place}".strip()
        for place, name in enumerate(header, 1)
    ]
    columns = [name.lower() for name in header]
    rows = [
        {n: c for n, c in zip(columns, row, strict=False) if not (isinstance(c, str) and not c)}
        for row in cells
    ]
    marks = _decimal_marks(columns, rows, commas_likely)
    for column in columns:
        if "," in marks[column] and column != "name":
            _convert_numbers(rows, column, marks[column])
    headers = dict(zip(columns, header, strict=True))
    return Table(origin, columns, rows, list(row_numbers), None, headers=headers, marks=marks)


def _decimal_marks(
    columns: list[str], rows: list[dict[str, Any]], commas_likely: bool
) -> dict[str, str]:
    """A column's own evidence counts first, then that of the whole table if it agrees."""
    sample = rows[:: len(rows) // _SAMPLE_ROWS + 1]
    own = {name: numbers.decimal_marks(row.get(name) for row in sample) for name in columns}
    seen = set("".join(own.values()))
    if commas_likely and not seen:
        seen = {numbers.doubtful_mark(cell) for row in sample for cell in row.values()} & {","}
    shared = seen.pop() if len(seen) == 1 else ".," if commas_likely else ""
    return {name: marks or shared for name, marks in own.items()}


def _convert_numbers(rows: list[dict[str, Any]], column: str, marks: str) -> None:
    """Turn a column of plain numbers with decimal commas into floats."""
    filled = [row for row in rows if column in row]
    if not any("," in str(row[column]) for row in filled):
        return
    try:
        values = [numbers.number(row[column], marks) for row in filled]
    except InputError:
        return
    for row, value in zip(filled, values, strict=True):
        if not numbers.groups_thousands(row[column], marks):
            row[column] = value


def _with_wkt(table: Table, crs: CRS | None) -> Table:
    for column in (name for name in WKT_COLUMNS if name in table.columns):
        texts = [str(row.get(column, "")) for row in table.rows]
        with np.errstate(all="ignore"):
            shapes = shapely.force_2d(shapely.from_wkt(texts, on_invalid="ignore"))
        if not shapely.is_missing(shapes).all():
            found = layers.in_degrees(geopandas.GeoSeries(shapes), table.origin, crs)
            return replace(table, geometry=found)
    return table
