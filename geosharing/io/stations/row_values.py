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
        setting.does_not_fit(f"{setting.key} is not one of their columns{hint}")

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
                has = journal.some(map(self.table.header, self.table.columns), 20)
                setting.does_not_fit(f"{self.table.origin} has no such column, but {has}")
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
                raise InputError(f"{setting}: a position must come from the table. Add it there.")
            if source is None:
                self._unknown(setting)
                continue
            try:
                if not setting.value:
                    raise InputError("it has no value")
                if source.lacks_unit and not numbers.split_off_unit(setting.value)[1]:
                    raise InputError(f"it names no unit; write {source.field} or the like")
                value = source.value(setting.value, "")
            except InputError as error:
                raise InputError(f"{setting}: {error}.") from None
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
                        f"{setting} filled {count} row(s) of the {setting.role}. To keep it to "
                        f"one table, {setting.how_to_aim}."
                    )
            elif not self.table.stored:
                journal.warn(
                    f"{setting} changed nothing in the {setting.role}: all have their own."
                )
