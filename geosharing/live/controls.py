"""The cells of a user's table that hold each station's power, height, pointing and shielding.

A slider works on the table's own column, in that column's unit, so the table stays as it was made.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

from geosharing.errors import InputError
from geosharing.io.parsing.cells import Source
from geosharing.io.parsing.spellings import STAND_INS
from geosharing.io.stations.borrowing import RECEIVING_ROLES, SENDING_ROLES
from geosharing.io.stations.layers import one_row, settled, station_table
from geosharing.io.stations.row_values import RowValues
from geosharing.io.stations.station_reader import StationReader
from geosharing.io.tables.table import Table
from geosharing.options.common import TerrainOptions
from geosharing.options.reading import ReadingOptions
from geosharing.runtime import journal
from geosharing.studies.inputs.environment import read_environment
from geosharing.systems.ground_stations import GroundStation
from geosharing.systems.stations import Beam, Haps

_MODELS: dict[str, Any] = {"haps": Haps, "beams": Beam}
_ADJUSTED = {*SENDING_ROLES, *RECEIVING_ROLES} - {"candidates"}  # which are only places


class Cell(NamedTuple):
    column: str  # as the table spells it; ours, if the table has none for it
    value: float | None  # in that column's unit
    is_watts: bool = False


@dataclass(frozen=True)
class StationRow:
    index: int  # in the table
    station: Any
    table: Table
    values: RowValues

    @property
    def position(self) -> int:
        """Among the layer's features, of which the table may have left blank ones out."""
        return self.table.numbers[self.index] - 1

    def cells(self, field: str) -> list[Cell] | None:
        """Those that give one of our fields. None if one of them is no plain number."""
        row = self.table.rows[self.index]
        given = [
            source
            for name, sources in self.values.sources.items()
            for source in sources
            if STAND_INS.get(name, name) == field and source.column in row
        ]
        if not given and self.table.path is None:  # a preset, whose slider replaces a --set
            for name, (value, *_) in self.values.fills.items():
                if STAND_INS.get(name, name) == field:
                    return [Cell(name, value)]
        if not given:
            return [Cell(field, getattr(self.station, field))] if self._is_ours(field) else None
        try:
            return [self._cell(each) for each in given]
        except (ValueError, InputError):
            return None

    def _is_ours(self, field: str) -> bool:
        """Whether a column of that name is read as we mean it, or would be if it were added."""
        sources = self.values.sources.get(field)
        if field not in self.table.columns:
            return sources != []  # which --column has ruled out
        return any(
            each.column == field
            and not (each.unit_column or each.kind_column)
            and each.value(10.0, "") == 10
            for each in sources or ()
        )

    @property
    def is_above_sea_level(self) -> bool:
        sources = self.values.sources.get("height_amsl_m", ())
        return any(each.column in self.table.rows[self.index] for each in sources)

    @property
    def place(self) -> tuple[float, float] | None:
        """None if columns give it, and not the layer's point."""
        return None if self.values.position else (self.station.lon, self.station.lat)

    def _cell(self, source: Source) -> Cell:
        row, marks = self.table.rows[self.index], self.table.marks.get(source.column, "")
        source, number = source.in_row(row, self.table), float(row[source.column])
        if source.unit == "rad" or source.value(row[source.column], marks) != source.value(
            number, ""
        ):
            raise ValueError(number)
        is_watts = math.isclose(source.value(10.0, "") - source.value(1.0, ""), 10)
        return Cell(self.table.header(source.column), number, is_watts)


def station_rows(options: ReadingOptions, role: str) -> list[StationRow]:
    """Those that can be read. The study itself says what is wrong with the others."""
    is_one = options.station_tables()[role] == "station"
    with journal.recording():
        table = (one_row if is_one else station_table)(options, role)
        reader = StationReader(table, role, _MODELS.get(role, GroundStation), options)
        ground = None
        if "height_amsl_m" in reader.values.sources and isinstance(options, TerrainOptions):
            ground = read_environment(options)
        good, _ = reader.read(None, (0, 0) if is_one else None, ground)
        named = zip(good, settled(good, table.origin), strict=True)
    index = {number: k for k, number in enumerate(table.numbers)}
    return [StationRow(index[n], each, table, reader.values) for (n, _), each in named]


def power_field(station: Any) -> str:
    is_isoflux = getattr(station, "peak_pfd_4khz_dbw_m2", None) is not None
    return "peak_pfd_4khz_dbw_m2" if is_isoflux else "power_dbw"


def stations_with_controls(options: ReadingOptions) -> list[dict[str, Any]]:
    """Those of layers first, then those that the study moves about."""
    tables = options.station_tables()
    roles = [role for role in tables if role in _ADJUSTED]
    return [
        {"role": role, "row": row.position, "name": row.station.name, "place": row.place}
        | {"controls": dict(_controls(options, role, row))}
        for role in sorted(roles, key=lambda role: tables[role] == "station")
        for row in station_rows(options, role)
    ]


def _controls(options: ReadingOptions, role: str, row: StationRow) -> Iterator[tuple[str, Any]]:
    for kind, field in _fields(options, role, row.station):
        cells = row.cells(field) or []
        # Two columns that say the same would come to differ.
        if len(cells) == 1 and (cells[0].value is not None or kind == "azimuth"):
            kind = "height_amsl" if kind == "height" and row.is_above_sea_level else kind
            yield kind, cells[0]._asdict()


def _fields(options: ReadingOptions, role: str, station: Any) -> Iterator[tuple[str, str]]:
    """Only those that bear on the study, so that no slider moves in vain."""
    if isinstance(station, Haps):
        if getattr(options, "beams", None) is None:
            yield "power", power_field(station)
        yield "altitude", "altitude_km"
        return
    if role in SENDING_ROLES:
        yield "power", "power_dbw"
    yield "height", "height_m"
    if options.station_tables()[role] != "station":  # whom the study itself turns
        if station.satellite_lon_deg is not None:
            yield "satellite", "satellite_lon_deg"
        elif station.haps is None and station.platform_lon is None:
            yield "azimuth", "azimuth_deg"
    if role in RECEIVING_ROLES and getattr(options, "shielding_db", None) in (None, []):
        yield "shielding", "shielding_db"
