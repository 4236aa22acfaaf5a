"""One table's rows as stations, with the reason for each that is none."""

from collections.abc import Callable
from typing import Any, Generic, TypeVar

from pydantic import ValidationError

from geosharing.errors import InputError, explained, in_turn
from geosharing.io import catalogue
from geosharing.io.parsing import positions
from geosharing.io.parsing.cells import values_in
from geosharing.io.parsing.headers import STAND_INS
from geosharing.io.patterns.pattern_files import MountedFile
from geosharing.io.stations.bad_rows import BadRow
from geosharing.io.stations.completion import BORROWED_COLUMN, PatternFiles, Presets, completed
from geosharing.io.stations.offset_files import OffsetFiles
from geosharing.io.stations.row_values import RowValues
from geosharing.io.stations.settings import crs_of
from geosharing.io.tables.table import Table
from geosharing.messages import Message, phrase
from geosharing.options.reading import ReadingOptions
from geosharing.systems.stations import GroundStation, Place, Station

P = TypeVar("P", bound=Place)


class _Unaimed(Exception):
    """The fault of an option, which skipping rows must not hide. It holds a message."""


class StationReader(Generic[P]):
    def __init__(
        self,
        table: Table,
        role: str,
        model: type[P],
        options: ReadingOptions,
        not_from_preset: tuple[str, ...] = (),
    ) -> None:
        self.table, self.role, self.model = table, role, model
        self.values = RowValues(table, role, model, options)
        self._crs = None if table.stored else crs_of(options, role)
        self._presets = Presets(catalogue.presets(options.presets), model, set(not_from_preset))
        self._files, self._offset_files = PatternFiles(table), OffsetFiles(table)

    @property
    def has_position(self) -> bool:
        return positions.has_position(self.table, self.values.position)

    def read(
        self, check: Callable[[P], object] | None = None, place: tuple[float, float] | None = None
    ) -> tuple[list[tuple[int, P]], list[BadRow]]:
        """The good rows, each behind its number, and the bad. `place` overrules the table."""
        table = self.table
        if place:
            places: list[positions.Position] = [place] * len(table.rows)
        else:
            places = positions.positions(table, self.values.position, self._crs)
        good, bad = [], []
        for index, (number, where) in enumerate(zip(table.numbers, places, strict=True)):
            try:
                station = self._station(index, where)
                if check:
                    check(station)
                good.append((number, station))
            except _Unaimed as error:
                raise InputError(error.args[0]) from None
            except InputError as error:
                name = self.values.name_in(table.rows[index])
                said = error.message  # a station's own refusal already says where it is
                problem = said.values["problem"] if said.code == "bad-row" else said
                bad.append(BadRow(number, name, problem))
        self.values.report_fills()
        spoilt = {each.row for each in bad}  # one row may give two stations, as a link does
        return [each for each in good if each[0] not in spoilt], bad

    def _station(self, index: int, place: positions.Position) -> P:
        problems = [place] if isinstance(place, Message) else []
        values = values_in(self.table.rows[index], self.table, self.values.sources, problems)
        if isinstance(place, Message) or problems:
            raise InputError(in_turn(problems))
        origin, pattern_is_own = self.table.where(index, values.get("name")), "pattern" in values
        values["lon"], values["lat"] = place
        has_zero_tilt = values.get("electrical_tilt_deg") == 0
        if has_zero_tilt and self._files.zero_tilt_means_empty(values.get("pattern")):
            del values["electrical_tilt_deg"]
        if added := self.values.fill(values):
            self._check_aim(values, added)
        values.setdefault("name", f"{self.role} {index + 1}")
        offered = self._presets.values_for(values)
        whole, file = completed(values, offered, self.model, self._files, pattern_is_own)
        try:
            station = self.model(**self._offset_files.written_out(whole))
        except ValidationError as error:
            remedy = phrase("fill that column, or use {--set}")
            problem = explained(error, self.model, if_missing=remedy)
            if 90 < abs(place[1]) <= 180 and abs(place[0]) <= 90:
                problem = phrase(
                    "{problem}; longitude and latitude may be swapped", problem=problem
                )
            raise InputError(problem) from None
        station._origin = origin
        if isinstance(station, Station) and "preset" in values:
            stored = self.table.rows[index].get(BORROWED_COLUMN, "") if self.table.stored else ""
            station._borrowed = self._presets.borrowed(values, whole, str(stored))
        if file and isinstance(station, GroundStation):
            aimed = station.azimuth_deg is not None
            tilt_deg = station.electrical_tilt_deg
            station._measured = MountedFile(file.pattern, aimed, tilt_deg, file=file)
        return station

    def _check_aim(self, values: dict[str, Any], added: list[str]) -> None:
        """Among several tables, a --set for any of them may fill a gap but not displace a value."""
        shared = [name for name in added if self.values.fills[name][1].shared]
        if not shared:
            return
        own = {name: value for name, value in values.items() if name not in added}
        offered = self._presets.values_for(own)
        for name in shared:
            _, setting, same = self.values.fills[name]
            field = self.model.model_fields[STAND_INS.get(name, name)]
            if same & offered.keys() or not (field.is_required() or field.default is None):
                raise _Unaimed(
                    Message(
                        "setting-needs-table",
                        "{setting} would replace what the {role} have from a preset or by default. "
                        "The study has several tables, so name the table, as in {example}.",
                        "error",
                        setting=setting.as_given,
                        role=self.role,
                        example=setting.with_table,
                    )
                )
