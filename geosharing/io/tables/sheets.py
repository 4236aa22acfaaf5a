"""Spreadsheets: XLSX, XLS and ODS."""

import re
import zipfile
from pathlib import Path

from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from geosharing.errors import InputError
from geosharing.io.tables import sizes
from geosharing.io.tables.layout import Grid, is_figure
from geosharing.io.tables.merged_cells import Merged, merged_in
from geosharing.messages import Message, phrase
from geosharing.runtime import journal

_FAR_CELL = re.compile(rb'<(?:\w+:)?c r="([A-Z]{2,3})\d+"[^>/]*>')
_ROW = re.compile(rb'<(?:\w+:)?row r="(\d+)"[^>/]*>')
# A formula that failed, or that was never calculated.
_NO_VALUE = re.compile(
    rb'<c r="([A-Z]+)(\d+)"(?:[^>]* t="e"|[^>/]*><f[^<]*</f>(?:<v ?/>|<v></v>)?</c>)'
)


def read_sheet(path: Path, sheet: str | None, role: str) -> tuple[Grid, list[Merged], Message]:
    """The cells of the sheet that is named, or called `role`, or the only one with figures."""
    try:
        _check_extent(path)
        with path.open("rb") as file:  # by content, whatever the file's name ends in
            book = CalamineWorkbook.from_filelike(file)
        names = _candidates(book, path, sheet, role)
        sheets = {name: book.get_sheet_by_name(name) for name in names}
        grids = {name: _grid(each, path) for name, each in sheets.items()}
    except (CalamineError, OSError) as error:
        raise InputError(
            "spreadsheet-unreadable",
            "{path}: it cannot be read as a spreadsheet ({reason}). Save it again, or as CSV.",
            path=path,
            reason=error,
        ) from None
    if len(names) > 1:
        names = [name for name in names if _has_figures(grids[name])]
        if len(names) == 1 and any(grid for name, grid in grids.items() if name != names[0]):
            journal.note(
                "one-sheet-read",
                "{path}: only the sheet {sheet} was read; the others hold no table.",
                path=path,
                sheet=names[0],
            )
    if len(names) != 1:
        raise _which_sheet(path, role, list(grids))
    [name] = names
    form = phrase("spreadsheet, sheet {sheet}", sheet=name)
    return grids[name], merged_in(sheets[name], path), form


def sheet_names(path: Path) -> list[str]:
    try:
        with path.open("rb") as file:
            sheets = CalamineWorkbook.from_filelike(file).sheets_metadata
    except (CalamineError, OSError):
        return []
    return [each.name for each in sheets if each.typ == SheetTypeEnum.WorkSheet]


def _candidates(book: CalamineWorkbook, path: Path, sheet: str | None, role: str) -> list[str]:
    sheets = [each for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    if named := [each.name for each in sheets if each.name.lower() == (sheet or role).lower()]:
        return named
    if sheet:
        raise _which_sheet(path, role, [each.name for each in sheets])
    return [each.name for each in sheets if each.visible == SheetVisibleEnum.Visible]


def _which_sheet(path: Path, role: str, names: list[str]) -> InputError:
    return InputError(
        "which-sheet",
        "{path}: say which sheet holds the {role}, as '{path}|layername=NAME'. It has: "
        "{sheets:50}.",
        path=path,
        role=role,
        sheets=names or phrase("none"),
    )


def _grid(sheet: CalamineSheet, path: Path) -> Grid:
    first = sheet.start[0] + 1 if sheet.start else 1
    grid: Grid = {}
    for number, cells in enumerate(sheet.to_python(), first):
        cells = [cell.strip() if isinstance(cell, str) else cell for cell in cells]
        if cells.count("") < len(cells):
            grid[number] = cells
            sizes.check_rows(len(grid) - 200, path)
    return grid


def _has_figures(grid: Grid) -> bool:
    return any(sum(map(is_figure, cells)) > 1 for cells in grid.values())


def _check_extent(path: Path) -> None:
    """A sheet is held as a full rectangle, so one stray cell far out could exhaust the memory."""
    if not zipfile.is_zipfile(path):
        return
    with zipfile.ZipFile(path) as archive:
        for member in archive.namelist():
            if not re.fullmatch(r"xl/worksheets/[^/]+\.xml", member):
                continue
            xml = archive.read(member)
            column = max(_FAR_CELL.findall(xml), key=_column_number, default=b"Z")
            rows = max(map(int, _ROW.findall(xml)), default=0)
            if _column_number(column) * rows > sizes.MOST_SHEET_CELLS:
                raise InputError(
                    "sheet-too-large",
                    "{path}: a sheet reaches to cell {column}{row}; the limit is {most:,} cells. "
                    "Delete stray cells, or save it as CSV.",
                    path=path,
                    column=column.decode(),
                    row=rows,
                    most=sizes.MOST_SHEET_CELLS,
                )
            if failed := [(a + b).decode() for a, b in _NO_VALUE.findall(xml)]:
                journal.warn(
                    "formulas-without-value",
                    "{path}: formulas without a value were read as empty: {cells}. Mend them, and "
                    "save the file from the spreadsheet.",
                    path=path,
                    cells=failed,
                )


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))
