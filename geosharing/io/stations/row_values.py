"""A table's rows under our names and in our units, with --column and --set applied."""

from collections import Counter
from typing import Any

from geosharing.errors import InputError, suggestion
from geosharing.io.parsing import headers, numbers
from geosharing.io.parsing.cells import Source
from geosharing.io.parsing.headers import STAND_INS
from geosharing.io.parsing.position_columns import PositionColumns, find_position, piece_named
from geosharing.io.stations.settings import Setting, settings
from geosharing.io.tables.table import Table
from geosharing.messages import phrase
from geosharing.options.reading import ReadingOptions
from geosharing.runtime import journal
from geosharing.systems.stations import Place


class RowValues:
    def __init__(
        self, table: Table, role: str, model: type[Place], options: ReadingOptions
    ) -> None:
        self.table, self.model = table, model
        mapped, places = self._mapped([] if table.stored else settings(options, "column", role))
        taken = {s.column for each in mapped.values() for s in each} | set(places.values())
        self.position: PositionColumns = {}
        if table.geometry is None or places:
            ours = {name for name in table.columns if headers.source_named(name, model)}
            self.position = find_position(table, places, taken | ours)
        taken |= set(self.position.values())
        self.sources = headers.match_columns(table, model, mapped, taken)
        self.fills = self._fills(settings(options, "set", role))
        self.filled: Counter[str] = Counter()
        taken |= {source.column for each in self.sources.values() for source in each}
        self.unused = [name for name in table.columns if name not in taken]
        if not table.stored:
            headers.warn_of_near_misses(table, model, self.unused, {*self.sources, *mapped})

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
            ours, piece = headers.source_named(setting.key, self.model), piece_named(setting.key)
            theirs = " ".join(setting.value.lower().split())
            if ours is None and (piece is None or piece[1]):
                self._unknown(setting)
            elif ours and not theirs:
                sources.setdefault(ours.field, [])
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
                sources.setdefault(ours.field, []).append(source)
            elif piece:
                places[piece[0]] = theirs
        return sources, places

    def _fills(self, given: list[Setting]) -> dict[str, tuple[Any, Setting, set[str]]]:
        """For each column its value, and the columns that say the same in another way."""
        fills = {}
        for setting in given:
            source = headers.source_named(setting.key, self.model)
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
                        "it names no unit; write {column} or the like",
                        column=source.field,
                    )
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
