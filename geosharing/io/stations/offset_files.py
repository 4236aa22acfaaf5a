"""Emission masks and selectivities that a station's row names as a file."""

from pathlib import Path
from typing import Any

from pydantic import BaseModel, Field

from geosharing.errors import InputError, in_turn, refusal_at
from geosharing.io.parsing.cells import values_in
from geosharing.io.parsing.headers import match_columns
from geosharing.io.stations.completion import existing_file
from geosharing.io.tables.records import checked
from geosharing.io.tables.table import Table, read_table
from geosharing.messages import Message
from geosharing.radio import offset_tables

_COLUMNS = ("emission_mask", "selectivity")


class _Point(BaseModel):
    offset_mhz: float = Field(allow_inf_nan=False)
    attenuation_db: float = Field(allow_inf_nan=False)


class OffsetFiles:
    """Those of one station table, each read once. A path counts from the table's folder."""

    def __init__(self, table: Table) -> None:
        self._folders = [*([table.path.parent] if table.path else []), Path()]
        self._points: dict[str, str] = {}

    def written_out(self, values: dict[str, Any]) -> dict[str, Any]:
        """A row's values, with each file's points in place of its name."""
        return values | {
            name: self._points_of(str(values[name]), name) for name in _COLUMNS if name in values
        }

    def _points_of(self, text: str, column: str) -> str:
        if text not in self._points:
            found = (existing_file(folder, text) for folder in self._folders)
            path = next(filter(None, found), None)
            self._points[text] = _read(path, column) if path else text
        return self._points[text]


def _read(path: Path, column: str) -> str:
    table, points = read_table(path, column), []
    sources = match_columns(table, _Point, {}, set())
    for index, row in enumerate(table.rows):
        problems: list[Message] = []
        values = values_in(row, table, sources, problems)
        if problems:
            raise refusal_at(table.where(index), in_turn(problems))
        point = checked(_Point, values, table.where(index))
        points.append((point.offset_mhz, point.attenuation_db))
    below = sorted((-offset_mhz, level_db) for offset_mhz, level_db in points if offset_mhz <= 0)
    above = sorted(point for point in points if point[0] >= 0)
    if any(offset_mhz < 0 for offset_mhz, _ in points) and below != above:
        raise InputError(
            "offset-table-lopsided",
            "{file} differs below and above the centre; give the side that faces the other "
            "station, with positive offsets",
            file=path,
        )
    return str(offset_tables.table_of(above))
