"""What each row of a register says itself, apart from what its preset lends it."""

from collections import Counter
from contextlib import suppress
from typing import Any, NamedTuple

from geosharing.errors import InputError
from geosharing.io.parsing import numbers, positions
from geosharing.io.parsing.cells import DENSITIES, values_in
from geosharing.io.parsing.headers import Sources
from geosharing.io.parsing.spellings import STAND_INS
from geosharing.io.stations import channels, roles
from geosharing.io.stations.station_reader import StationReader
from geosharing.io.tables.table import Table
from geosharing.messages import Message
from geosharing.options.reading import ReadingOptions
from geosharing.radio.antennas import PATTERN_NAMES
from geosharing.systems import needs
from geosharing.systems.stations import Station

Values = dict[str, Any]


class Need(NamedTuple):
    """A column that studies need, and that some rows leave empty."""

    column: str
    empty: int  # the number of those rows
    lacking: int  # and of those that neither --set nor a preset fills


class RegisterReader(StationReader[Any]):
    def __init__(self, table: Table, role: str, options: ReadingOptions) -> None:
        super().__init__(table, role, roles.lenient(roles.MODELS[role]), options)
        self._needs = roles.needs_of(role, roles.MODELS[role], options)
        self._own: dict[int, Values] = {}  # by the row's number
        self._did_without_spares = False

    def _saw(self, index: int, own: Values) -> None:
        self._own[self.table.numbers[index]] = own.copy()

    def _places(self, place: tuple[float, float] | None) -> list[positions.Position]:
        self._found = super()._places(place)
        return self._found

    def _from_sources(self, index: int, place: positions.Position, sources: Sources) -> Any:
        station = super()._from_sources(index, place, sources)
        self._did_without_spares |= sources is not self.values.sources
        return station

    def _take_stand_ins(
        self, values: Values, place: tuple[float, float], doubts: list[Message]
    ) -> None:
        if "height_amsl_m" in values:  # it stays as it is, for a study that has the terrain
            values.setdefault("height_m", None)
        super()._take_stand_ins(values, place, doubts)

    def unread_columns(self) -> list[str]:
        """With those of the other role, such as a receiver's e.r.p., if a row did without them."""
        spare = self.values.spare & self.values.sources.keys() if self._did_without_spares else ()
        dropped = {
            column
            for each in (source for name in spare for source in self.values.sources[name])
            for column in (each.column, each.unit_column, each.kind_column)
        }
        return [name for name in self.table.columns if name in {*self.values.unused, *dropped}]

    def own_values(self, number: int, station: Station) -> Values:
        """Those from which a study reads the same station, wherever the table then lies."""
        own = self._own[number].copy()
        for name, value in own.items():
            # A file's full path, a mask's points, and our word for a code such as V.
            if isinstance(value, str) and name not in STAND_INS:
                is_built_in = name == "pattern" and value.lower() in PATTERN_NAMES
                own[name] = value.lower() if is_built_in else getattr(station, name)
        if "preset" in own:
            own["preset"] = station.borrowed.preset
        if own.pop("downtilt_deg", None) is not None:
            own["elevation_deg"] = vars(station)["elevation_deg"]
        if stand_in := _settled_power(own, station):
            del own[stand_in]
            own["power_dbw"] = station.power_dbw
        return own | {"lon": station.lon, "lat": station.lat}

    def what_can_be_read(self, index: int) -> Values:
        """Of a bad row. A cell that cannot be read stays empty, whatever --set says."""
        own = self._in_cells(index)
        said = {*own, *self._not_empty(index)}
        for name, (value, _, same) in self.values.fills.items():
            if same.isdisjoint(said):
                own[name] = value
        place = self._found[index]
        if not isinstance(place, Message) and abs(place[0]) <= 180 and abs(place[1]) <= 90:
            own["lon"], own["lat"] = place
        return own

    def needs(self) -> list[Need]:
        fills = {name: value for name, (value, *_) in self.values.fills.items()}
        # Only the names of a row's columns matter here, and its preset and its pattern.
        rows = (self._not_empty(at) | self._in_cells(at) for at in range(len(self.table.rows)))
        kinds = Counter(
            frozenset((n, v if n in ("preset", "pattern") else "") for n, v in own.items())
            for own in rows
        )
        empty: Counter[str] = Counter()
        lacking: Counter[str] = Counter()
        for kind, count in kinds.items():
            own = dict(kind)
            whole = fills | own
            with suppress(InputError):  # an unknown preset, which makes the row bad
                whole = self._presets.values_for(whole) | whole
            empty.update(dict.fromkeys(self._gaps(own), count))
            lacking.update(dict.fromkeys(self._gaps(whole), count))
        first = (group[0] for group in self._needs)
        return [Need(name, empty[name], lacking[name]) for name in first if empty[name]]

    def _gaps(self, values: Values) -> list[str]:
        given = {STAND_INS.get(name, name): "" for name in values} | values
        if {"frequency_low_mhz", "frequency_high_mhz"} <= values.keys():
            given["bandwidth_mhz"] = ""
        return needs.gaps(given, self._needs)

    def _not_empty(self, index: int) -> Values:
        """Our columns in which the row has something, even if that cannot be read."""
        row = self.table.rows[index]
        return {
            name: ""
            for name, sources in self.values.sources.items()
            if any(not numbers.says_nothing(row.get(each.column, "-")) for each in sources)
        }

    def _in_cells(self, index: int) -> Values:
        own = values_in(self.table.rows[index], self.table, self.values.sources, [])
        if not channels.COLUMNS.isdisjoint(own):
            with suppress(InputError):
                channels.take_channel(channel := own.copy(), [], is_final=False)
                return channel
        return own


def _settled_power(own: Values, station: Station) -> str | None:
    """The one column that stands in for the power, if the row alone turns it into one.

    Otherwise it stays, so that another preset cannot change the register's e.i.r.p. or density.
    """
    given = [name for name in own if STAND_INS.get(name, name) == "power_dbw"]
    if len(given) != 1 or given == ["power_dbw"]:
        return None
    [name] = given
    rests_on = {"bandwidth_mhz"} if name in DENSITIES.values() else set()
    if name.startswith(("eirp", "erp")):
        rests_on |= {"gain_dbi"} | ({"feeder_loss_db"} & station.borrowed.columns)
    return name if rests_on <= own.keys() else None
