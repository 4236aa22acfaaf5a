"""A register as a GeoPackage in our own columns, from which a study reads the same stations."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import geopandas
import pandas as pd
import pyogrio
import shapely
from pyogrio.errors import DataLayerError, DataSourceError

from geosharing.errors import InputError, within
from geosharing.io.output.atomic import replacing
from geosharing.io.parsing.spellings import STAND_INS, fields_of, source_named
from geosharing.io.patterns.pattern_files import STORED_COLUMN
from geosharing.io.registers.own_values import RegisterReader, Values
from geosharing.io.registers.reading import Register
from geosharing.io.stations import bad_rows
from geosharing.io.stations.roles import MODELS
from geosharing.io.stations.row_values import KEPT
from geosharing.io.tables.layout import row_named
from geosharing.io.tables.table import WKT_COLUMNS, split_address
from geosharing.messages import Message, phrase, verbatim
from geosharing.systems.ground_stations import GroundStation
from geosharing.systems.links import LinkEnd

_OF_LINKS = LinkEnd.model_fields.keys() - GroundStation.model_fields.keys()
_FIRST = ("name", "preset")
_EXACT_INTEGERS = 2**53


def write_layer(
    register: Register, path: Path, overwrite: bool, worded: Callable[[Message], str]
) -> None:
    """Bad rows go in too, with --skip-invalid, each marked with the reason why it is left out."""
    if register.faults:
        raise InputError(bad_rows.all_faults(register.faults))
    assert register.table and register.reader
    if register.bad and not (register.options.skip_invalid and register.stations):
        raise bad_rows.refusal(register.bad, register.table, bool(register.stations))
    source = split_address(register.address)[0]
    if path.suffix.lower() != ".gpkg" or (path.exists() and path.samefile(source)):
        raise InputError(
            "layer-file-unfit",
            "{path}: name a file that ends in .gpkg, other than the register itself.",
            path=path,
        )
    frame = _frame(register, register.reader, source.name, worded)
    with replacing(path, overwrite, (DataSourceError, DataLayerError)) as draft:
        pyogrio.write_dataframe(
            frame, draft, "stations", geometry_type="Point", dataset_options={"VERSION": "1.2"}
        )


def _frame(
    register: Register, reader: RegisterReader, file: str, worded: Callable[[Message], str]
) -> geopandas.GeoDataFrame:
    table, model = reader.table, MODELS[register.role]
    rows = [
        register.stations.get(number) or reader.what_can_be_read(index)
        for index, number in enumerate(table.numbers)
    ]
    # All of ours are there, to be filled in later; of those that stand in, only what is used.
    used = {name for row in rows for name in row}
    ours = [name for name in fields_of(model) if name not in STAND_INS or name in used]
    ours.sort(key=lambda name: (name not in _FIRST, name not in used))
    columns = {name: _our_column(name, rows, model) for name in ours}
    if register.bad:
        why = {each.row: worded(_reason(each, file)) for each in register.bad}
        columns[bad_rows.LEFT_OUT_COLUMN] = _their_column([why.get(n) for n in table.numbers])
    theirs: dict[str, Any] = {}
    for column in reader.unread_columns():
        if column not in WKT_COLUMNS or table.geometry is None:
            name = _name_of_unused(column, reader)
            while name.lower() in map(str.lower, theirs):
                name += "_"
            theirs[name] = _their_column([row.get(column) for row in table.rows])
    names = [*columns, *theirs]
    names.sort(key=lambda name: name in ours and name not in (*used, *_FIRST))
    points = [shapely.Point(row["lon"], row["lat"]) if "lon" in row else None for row in rows]
    return geopandas.GeoDataFrame(pd.DataFrame(columns | theirs)[names], geometry=points, crs=4326)


def _reason(bad: bad_rows.BadRow, file: str) -> Message:
    if bad.is_left_out:  # before, in the register that this one was made from
        return verbatim(bad.problem.values["why"])
    return phrase(
        "{where}: {sentence}", where=within(file, row_named(bad.row)), sentence=bad.problem
    )


def _name_of_unused(column: str, reader: RegisterReader) -> str:
    """The columns of a link's end, which only the satellite studies read, stay as they are."""
    named = source_named(column, LinkEnd)
    is_read_later = column == STORED_COLUMN or (named is not None and named.field in _OF_LINKS)
    stays = column.startswith(KEPT) or (is_read_later and column not in reader.table.ignored)
    return ("" if stays else KEPT) + reader.table.header(column)


def _our_column(name: str, rows: list[Values], model: Any) -> pd.Series:
    cells = [row.get(name) for row in rows]
    if not fields_of(model)[name]:
        return pd.Series(cells, dtype=object)
    annotation = model.model_fields[name].annotation if name in model.model_fields else None
    counts = annotation in (int, int | None) and all(map(_is_whole, filter(None, cells)))
    return pd.Series(cells, dtype="Int64" if counts else float)


def _their_column(cells: list[Any]) -> pd.Series:
    """A spreadsheet's whole numbers, such as codes, come as floats."""
    filled = [cell for cell in cells if cell is not None]
    if filled and all(type(cell) in (int, float) for cell in filled):
        return pd.Series(cells, dtype="Int64" if all(map(_is_whole, filled)) else float)
    return pd.Series([None if cell is None else as_text(cell) for cell in cells], dtype=object)


def _is_whole(cell: float) -> bool:
    return isinstance(cell, int) or (cell.is_integer() and abs(cell) < _EXACT_INTEGERS)


def as_text(cell: Any) -> str:
    return str(int(cell) if isinstance(cell, float) and _is_whole(cell) else cell)
