"""A merged cell shows its value in every row that it spans, but a file holds it only once."""

import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

from python_calamine import CalamineSheet

from geosharing.io.tables.layout import Grid

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


class Merged(NamedTuple):
    """Row numbers and places in the rows of a `Grid`."""

    rows: range
    places: range


def merged_in(sheet: CalamineSheet, path: Path) -> list[Merged]:
    left = sheet.start[1] if sheet.start else 0
    ranges = sheet.merged_cell_ranges
    return [
        Merged(range(top + 1, bottom + 2), range(first - left, last - left + 1))
        for (top, first), (bottom, last) in (
            _in_ods(path, sheet.name) if ranges is None else ranges
        )
        if first >= left
    ]


def _in_ods(path: Path, name: str) -> Iterator[tuple[tuple[int, int], tuple[int, int]]]:
    """Calamine reports those of XLSX and XLS only."""
    if not zipfile.is_zipfile(path):
        return
    with zipfile.ZipFile(path) as archive:
        xml = archive.read("content.xml") if "content.xml" in archive.namelist() else b""
    if b"-spanned=" not in xml:
        return
    tables = ElementTree.fromstring(xml).iter(f"{_TABLE}table")
    top = 0
    for row in (r for t in tables if t.get(f"{_TABLE}name") == name for r in _rows(t)):
        first = 0
        for cell in row:
            down, across = _count(cell, "rows-spanned"), _count(cell, "columns-spanned")
            if down * across > 1:
                yield (top, first), (top + down - 1, first + across - 1)
            first += _count(cell, "columns-repeated")
        top += _count(row, "rows-repeated")


def _rows(table: ElementTree.Element) -> Iterator[ElementTree.Element]:
    return table.iter(f"{_TABLE}table-row")


def _count(element: ElementTree.Element, what: str) -> int:
    text = element.get(f"{_TABLE}number-{what}", "1")
    return int(text) if text.isdecimal() else 1


def spread(merged: list[Merged], rows: Grid) -> None:
    """Fill the cells that each covers, in the rows of data. A heading across a row stays one."""
    last = max(rows, default=0)
    for numbers, places in merged:
        cells = rows.get(numbers[0], [])
        if places[0] >= len(cells) or (len(numbers) == 1 and len(cells) - cells.count("") < 2):
            continue
        # Words across several columns are a remark; a number holds for each of them.
        across = (
            places[:1] if isinstance(cells[places[0]], str) else places[: len(cells) - places[0]]
        )
        for number in range(numbers[0], min(numbers[-1], last) + 1):
            for place in across if number in rows else ():
                rows[number][place] = cells[places[0]]
