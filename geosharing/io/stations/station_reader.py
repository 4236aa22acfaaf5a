"""One table's rows as stations, with the reason for each that is none."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any, Generic, TypeVar

from pydantic import ValidationError

from geosharing.analysis.scenario.environment import Environment
from geosharing.errors import InputError, explained, in_turn
from geosharing.io import catalogue
from geosharing.io.parsing import positions
from geosharing.io.parsing.cells import values_in
from geosharing.io.parsing.headers import Sources
from geosharing.io.parsing.spellings import STAND_INS
from geosharing.io.patterns.pattern_files import MountedFile
from geosharing.io.stations import channels, roles
from geosharing.io.stations.bad_rows import BadRow, all_faults, check_not_left_out
from geosharing.io.stations.completion import BORROWED_COLUMN, PatternFiles, Presets, completed
from geosharing.io.stations.offset_files import OffsetFiles
from geosharing.io.stations.row_values import RowValues
from geosharing.io.stations.settings import crs_of
from geosharing.io.stations.site_heights import SiteHeights
from geosharing.io.tables.table import Table
from geosharing.messages import Message, phrase
from geosharing.options.reading import ReadingOptions
from geosharing.runtime import journal
from geosharing.systems import needs
from geosharing.systems.ground_stations import GroundStation
from geosharing.systems.rows import Place
from geosharing.systems.stations import Station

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
        self._needs = roles.needs_of(role, model, options)
        self._borrowed: set[str] = set()
        self._doubts: dict[Message, list[str]] = defaultdict(list)  # with the stations concerned

    @property
    def has_position(self) -> bool:
        return positions.has_position(self.table, self.values.position)

    def read(
        self,
        check: Callable[[P], object] | None = None,
        place: tuple[float, float] | None = None,
        environment: Environment | None = None,
    ) -> tuple[list[tuple[int, P]], list[BadRow]]:
        """The good rows, each behind its number, and the bad.

        `place` overrules the table. The `environment` has the ground for heights above sea level.
        """
        table, places = self.table, self._places(place)
        on_earth = (p for p in places if not isinstance(p, Message) and abs(p[1]) <= 90)
        self._heights = SiteHeights(environment, on_earth if environment else ())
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
        self._report()
        spoilt = {each.row for each in bad}  # one row may give two stations, as a link does
        return [each for each in good if each[0] not in spoilt], bad

    def _places(self, place: tuple[float, float] | None) -> list[positions.Position]:
        """Or one refusal, of all that the table as a whole lacks."""
        table, values = self.table, self.values
        faults = list(values.lacking_units.values())
        try:
            if place:
                places: list[positions.Position] = [place] * len(table.rows)
            else:
                places = positions.positions(
                    table, values.position, self._crs, values.second_position
                )
        except InputError as error:
            if self.has_position and not faults:
                raise
            faults.insert(0, error.message)
        if not faults:
            return places
        if lacking := self._lacking_columns():
            faults.append(
                phrase("It also lacks {columns:20}; add them, or use {--set}.", columns=lacking)
            )
        raise InputError(all_faults(faults))

    def _lacking_columns(self) -> list[str]:
        given = values_in(self.table.rows[0], self.table, self.values.sources, [])
        given |= {name: value for name, (value, *_) in self.values.fills.items()}
        try:
            given = self._presets.values_for(given) | given
        except InputError:
            return []
        names = {*given, *self.values.sources}
        ours = {STAND_INS.get(name, name) for name in names}
        ours |= {"bandwidth_mhz"} if "frequency_low_mhz" in names else set()
        return needs.gaps(dict.fromkeys(ours, "") | given, self._needs)

    def _report(self) -> None:
        self.values.report_unused(self._borrowed)
        self.values.report_fills()
        self._heights.report(self.table.origin)
        for doubt, names in self._doubts.items():
            journal.warn(
                "columns-differ",
                "{origin}: {stations}: {doubt}. Check which is right.",
                origin=self.table.origin,
                stations=names,
                doubt=doubt,
            )

    def _station(self, index: int, place: positions.Position) -> P:
        check_not_left_out(self.table.rows[index])
        sources, spare = self.values.sources, self.values.spare
        try:
            return self._from_sources(index, place, sources)
        except InputError:
            if spare.isdisjoint(sources):
                raise
        # A receiver is not refused for its e.r.p., nor a transmitter for its noise figure.
        return self._from_sources(
            index, place, {n: s for n, s in sources.items() if n not in spare}
        )

    def _from_sources(self, index: int, place: positions.Position, sources: Sources) -> P:
        problems = [place] if isinstance(place, Message) else []
        values = values_in(self.table.rows[index], self.table, sources, problems)
        if isinstance(place, Message) or problems:
            raise InputError(in_turn(problems))
        origin, pattern_is_own = self.table.where(index, values.get("name")), "pattern" in values
        values["lon"], values["lat"] = place
        has_zero_tilt = values.get("electrical_tilt_deg") == 0
        if has_zero_tilt and self._files.zero_tilt_means_empty(values.get("pattern")):
            del values["electrical_tilt_deg"]
        doubts: list[Message] = []
        if not channels.COLUMNS.isdisjoint(values):
            channels.take_channel(values, doubts, is_final=False)
        if added := self.values.fill(values):
            self._check_aim(values, added)
        values.setdefault("name", f"{self.role} {index + 1}")
        self._saw(index, values)
        offered = self._presets.values_for(values)
        try:
            if not STAND_INS.keys().isdisjoint(values):
                self._take_stand_ins(values, place, doubts)
                offered = self._presets.values_for(values)
            whole, file = completed(values, offered, self.model, self._files, pattern_is_own)
            station = self._validated(whole, place)
        except InputError as error:
            given = (
                {STAND_INS.get(name, name): "" for name in (*values, *sources)} | offered | values
            )
            raise InputError(needs.with_all_gaps(error.message, given, self._needs)) from None
        station._origin, station._needs = origin, self._needs
        if isinstance(station, Station) and "preset" in values:
            stored = self.table.rows[index].get(BORROWED_COLUMN, "") if self.table.stored else ""
            station._borrowed = self._presets.borrowed(values, whole, str(stored))
            self._borrowed |= offered.keys()
        if file and isinstance(station, GroundStation):
            aimed = station.azimuth_deg is not None
            tilt_deg = station.electrical_tilt_deg
            station._measured = MountedFile(file.pattern, aimed, tilt_deg, file=file)
        for doubt in doubts:
            self._doubts[doubt].append(station.name)
        return station

    def _saw(self, index: int, own: dict[str, Any]) -> None:
        """For a subclass: what the row and --set say, before a preset completes it."""

    def _take_stand_ins(
        self, values: dict[str, Any], place: tuple[float, float], doubts: list[Message]
    ) -> None:
        channels.take_channel(values, doubts, is_final=True)
        width_mhz = (self._presets.values_for(values) | values).get("bandwidth_mhz")
        channels.take_densities(values, width_mhz, self.values.sources, doubts)
        if (amsl_m := values.pop("height_amsl_m", None)) is not None and "height_m" not in values:
            values["height_m"] = self._heights.above_ground_m(amsl_m, place, values["name"])

    def _validated(self, whole: dict[str, Any], place: tuple[float, float]) -> P:
        try:
            return self.model(**self._offset_files.written_out(whole))
        except ValidationError as error:
            remedy = phrase("fill that column, or use {--set}")
            problem = explained(error, self.model, if_missing=remedy)
            if 90 < abs(place[1]) <= 180 and abs(place[0]) <= 90:
                problem = phrase(
                    "{problem}; longitude and latitude may be swapped", problem=problem
                )
            raise InputError(problem) from None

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
