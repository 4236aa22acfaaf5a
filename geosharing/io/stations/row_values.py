"""A table's rows under our names and in our units, with --column and --set applied."""

from collections import Counter
from contextlib import suppress
from typing import Any

from geosharing.errors import InputError, one_of, suggestion
from geosharing.io.parsing import column_units, coordinates, headers, numbers
from geosharing.io.parsing.cells import DENSITIES, Source
from geosharing.io.parsing.position_columns import AXES, PositionColumns, find_position
from geosharing.io.parsing.position_headers import packing_named, piece_named
from geosharing.io.parsing.spellings import STAND_INS, source_named
from geosharing.io.parsing.words import squashed
from geosharing.io.stations import roles, unused_columns
from geosharing.io.stations.bad_rows import LEFT_OUT_COLUMN
from geosharing.io.stations.settings import Setting, settings
from geosharing.io.tables.table import Table
from geosharing.messages import Message, phrase
from geosharing.options.reading import ReadingOptions
from geosharing.runtime import journal
from geosharing.systems.rows import Place

KEPT = "kept_"  # a column that starts so is only carried along, unless --column names it


class RowValues:
    def __init__(
        self, table: Table, role: str, model: type[Place], options: ReadingOptions
    ) -> None:
        self.table, self.model = table, model
        mapped, places = self._mapped([] if table.stored else settings(options, "column", role))
        taken = {s.column for each in mapped.values() for s in each} | set(places.values())
        aside = {name for name in table.columns if name.startswith(KEPT)} | table.ignored
        self.position, self.second_position = self._positions(places, taken | aside)
        taken |= {*self.position.values(), *self.second_position.values()}
        self.spare = roles.spare_columns(role)
        side = roles.side_of(role)
        self.sources = headers.find_sources(table, model, mapped, taken | aside, side)
        # A layer has a column for each of ours. One that is empty settles nothing.
        filled = (
            n for n, each in self.sources.items() if any(table.sample(s.column) for s in each)
        )
        self._settled = {*filled, *mapped, *self.spare}
        self.lacking_units = self._check_units()
        self.fills = self._fills(settings(options, "set", role))
        self.filled: Counter[str] = Counter()
        for source in (source for each in self.sources.values() for source in each):
            taken |= {source.column, source.unit_column, source.kind_column}
        self.unused = [name for name in table.columns if name not in {*taken, LEFT_OUT_COLUMN}]

    def _positions(
        self, places: PositionColumns, taken: set[str]
    ) -> tuple[PositionColumns, PositionColumns]:
        table = self.table
        taken = taken | {name for name in table.columns if source_named(name, self.model)}
        if table.geometry is None or places:
            return find_position(table, places, taken)
        with suppress(InputError):  # a layer's fields only repeat where its points are
            fields = find_position(table, {}, taken)[0]
            if all(axis in fields for axis in AXES):
                return {}, {p: column for p, column in fields.items() if p.startswith(AXES)}
        return {}, {}

    def _check_units(self) -> dict[str, Message]:
        """The faults of columns that are needed and state no unit. Those not needed are dropped."""
        faults = {}
        has_power = any(each.unit for name in DENSITIES for each in self.sources.get(name, ()))
        for name, sources in list(self.sources.items()):
            for source in sources:
                if not (fault := column_units.unit_lacking(source, self.table)):
                    if name not in self.spare:
                        column_units.check_unit(source, self.table)
                elif name in self.spare or (has_power and name in DENSITIES.values()):
                    self.sources.pop(name, None)
                else:
                    faults[name] = fault
        return faults

    def report_unused(self, borrowed: set[str]) -> None:
        """`borrowed` are the columns that presets filled."""
        if self.table.stored:
            return
        settled = self._settled | (
            {"bandwidth_mhz"} if "frequency_low_mhz" in self.sources else set()
        )
        unused_columns.name_unused(self.table, self.model, self.unused, settled, borrowed)
        needed = {name: each for name, each in self.sources.items() if name not in self.spare}
        unused_columns.name_unread_qualifiers(self.table, self.model, self.unused, needed)

    def _unknown(self, setting: Setting) -> None:
        known = [*self.model.model_fields, *STAND_INS]
        hint = suggestion(setting.key, known)
        setting.does_not_fit(
            phrase("{column} is not one of their columns{hint}", column=setting.key, hint=hint)
        )

    def _mapped(self, given: list[Setting]) -> tuple[dict[str, list[Source]], PositionColumns]:
        sources: dict[str, list[Source]] = {}
        places = {}
        for setting in given:
            ours, piece = source_named(setting.key, self.model), piece_named(setting.key)
            theirs = " ".join(setting.value.lower().split())
            if ours is None and (piece is None or piece[1]):
                self._unknown(setting)
            elif ours and not theirs:
                sources.setdefault(ours.field, [])
            elif piece and not theirs and piece[0].endswith(("minutes", "seconds", "hemisphere")):
                places[piece[0]] = ""
            elif theirs not in self.table.columns:
                has = map(self.table.header, self.table.columns)
                setting.does_not_fit(
                    phrase(
                        "{origin} has no such column, but {columns:20}",
                        origin=self.table.origin,
                        columns=has,
                    )
                )
            elif ours:
                source = headers.mapped_source(ours, theirs, self.table)
                sources.setdefault(ours.field, [])
                sources.setdefault(source.field, []).append(source)
            elif piece:
                packing = packing_named(setting.key).replace("dms", "ddmmss")
                is_packed = piece[0] in AXES and packing in coordinates.PACKINGS
                places[f"{piece[0]}_{packing}" if is_packed else piece[0]] = theirs
        return sources, places

    def _fills(self, given: list[Setting]) -> dict[str, tuple[Any, Setting, set[str]]]:
        """For each column its value, and the columns that say the same in another way."""
        fills = {}
        for setting in given:
            source = source_named(setting.key, self.model)
            if source is None and piece_named(setting.key):
                raise InputError(
                    "position-cannot-be-set",
                    "{setting}: a position must come from the table. Add it there.",
                    setting=setting.as_given,
                )
            if source is None:
                self._unknown(setting)
                continue
            try:
                if not setting.value:
                    raise InputError("setting-lacks-value", "it has no value")
                if source.lacks_unit and not numbers.split_off_unit(setting.value)[1]:
                    raise InputError(
                        "setting-lacks-unit",
                        "it names no unit; write {columns}",
                        columns=one_of(column_units.in_each_unit(source.field)),
                    )
                if unit := numbers.split_off_unit(setting.value)[1]:
                    source = source.in_unit(squashed(unit))
                value = source.value(setting.value, "")
            except InputError as error:
                raise setting.refusal(error.message) from None
            fills[source.field] = (value, setting, self._rivals(source.field))
        return fills

    def _rivals(self, name: str) -> set[str]:
        same = {STAND_INS.get(name, name)}
        for one, other in self.model.alternatives:
            for side, opposite in ((one, other), (other, one)):
                if STAND_INS.get(name, name) in side:
                    same |= opposite
        return same | {stand_in for stand_in, ours in STAND_INS.items() if ours in same}

    def name_in(self, row: dict[str, Any]) -> str | None:
        named = (
            s.value(row[s.column], "") for s in self.sources.get("name", ()) if s.column in row
        )
        return next(named, None)

    def fill(self, values: dict[str, Any]) -> list[str]:
        """Add what --set gives and the row lacks. Returns those columns."""
        added = [name for name, (*_, same) in self.fills.items() if same.isdisjoint(values)]
        for name in added:
            values[name] = self.fills[name][0]
            self.filled[name] += 1
        return added

    def report_fills(self) -> None:
        for name, (_, setting, _) in self.fills.items():
            if count := self.filled[name]:
                if setting.shared:
                    journal.warn(
                        "shared-setting-filled",
                        "{setting} filled {count} row(s) of the {role}. To keep it to one table, "
                        "name the table, as in {example}.",
                        setting=setting.as_given,
                        count=count,
                        role=setting.role,
                        example=setting.with_table,
                    )
            elif not self.table.stored:
                journal.warn(
                    "setting-changed-nothing",
                    "{setting} changed nothing in the {role}: all have their own.",
                    setting=setting.as_given,
                    role=setting.role,
                )
