"""The migration of format 1, whose results hold English sentences and no messages.

Each sentence is recognised by the patterns of format_1.toml, which give its severity and its
Spanish. This is the only code that reads a message's text, and it is closed: nothing said by a
later release belongs here.
"""

import re
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from string import Formatter
from typing import Any

import pandas as pd

from geosharing.messages import catalogue
from geosharing.messages.message import (
    FOR_READER,
    Country,
    Message,
    Severity,
    from_data,
    phrase,
    verbatim,
)
from geosharing.messages.wording import figures

_NUMBER = r"[-+−]?(?:\d[\d,]*(?:\.\d+)?(?:e[-+]?\d+)?|inf|nan)"
_WORDED_COLUMNS = ("item", "case", "mechanism", "problem")
_NAME_COLUMNS = ("name", "station", "objective", "victim")


def messages(record: Mapping[str, Any], layers: Mapping[str, pd.DataFrame]) -> list[Message]:
    """Those behind the summary, the warnings and the credits. An unknown warning stays one."""
    reader = _Reader.of(record, layers)
    return [
        *(reader.message(text, "finding") for text in record["summary"]),
        *(reader.message(text, "warning") for text in record["warnings"]),
        *(reader.message(text, "credit") for text in record["credits"]),
    ]


def default_limits() -> list[dict[str, Any]]:
    """What a result that names no limit was checked against, each within its band."""
    entries = tomllib.loads(Path(__file__).with_name("format_1_limits.toml").read_text("utf-8"))
    return [{"name": name, "by_scope": True} | entry for name, entry in entries.items()]


def cell_messages(
    record: Mapping[str, Any], layers: Mapping[str, pd.DataFrame]
) -> dict[str, Message]:
    """Those behind the tables' cells and the rasters' units, by their text."""
    reader = _Reader.of(record, layers)
    worded = [*_cells(layers, _WORDED_COLUMNS), *record["rasters"].values()]
    found = {text: reader.message(text, "label") for text in worded}
    for text in _cells(layers, _NAME_COLUMNS):
        if spanish := reader.name(text):
            found[text] = verbatim(text, es=spanish)
    # A border budget's case is three names, of which only the country is ours.
    for row in layers.get("verdicts", pd.DataFrame()).itertuples():
        if (case := f"{row.station}, {row.administration}, {row.limit}") in found:
            country = reader.country(row.administration)
            told = phrase(
                "From {group} to the territory of {neighbour}, under {limit}",
                group=found.get(row.station, row.station),
                neighbour=row.administration
                if reader.has_own_borders
                else Country(row.administration),
                limit=row.limit,
            )
            found[case] = _with(verbatim(case, es=f"{row.station}, {country}, {row.limit}"), told)
    return {text: message for text, message in found.items() if "es" in message.values}


def _with(message: Message, for_reader: Message) -> Message:
    return message.with_values(message.values | {FOR_READER: for_reader})


def wordings_for_readers() -> dict[str, str]:
    return tomllib.loads(Path(__file__).with_name("format_1_for_readers.toml").read_text("utf-8"))


def _cells(layers: Mapping[str, pd.DataFrame], columns: tuple[str, ...]) -> Iterator[str]:
    for table in layers.values():
        for column in table.columns.intersection(columns):
            yield from map(str, table[column].dropna().unique())


@dataclass(frozen=True)
class _Pattern:
    section: str
    code: str
    regex: re.Pattern[str]
    kinds: dict[str, str]  # of its placeholders
    spanish: str
    for_reader: str | None


@cache
def _patterns(only_section: str = "") -> list[_Pattern]:
    """In the order to try them: those that wrap another text, then the most specific."""
    if only_section:
        return [each for each in _patterns() if each.section == only_section]
    table = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
    codes, for_readers = table.pop("codes"), wordings_for_readers()
    ranked = []
    for section, entries in table.items():
        for number, (english, spanish) in enumerate(entries.items(), 1):
            regex, kinds, fixed_length = "", {}, 0
            for fixed, name, kind, _ in Formatter().parse(english):
                regex += re.escape(fixed)
                fixed_length += len(fixed)
                if name:
                    regex += f"(?P<{name}>{_NUMBER if kind == 'number' else '.+'})"
                    kinds[name] = kind or ""
            code = codes.get(english, f"format-1-{section}-{number}")
            compiled = re.compile(regex, re.DOTALL)
            pattern = _Pattern(section, code, compiled, kinds, spanish, for_readers.get(english))
            ranked.append(((bool(kinds), "text" not in kinds.values(), -fixed_length), pattern))
    return [pattern for _, pattern in sorted(ranked, key=lambda each: each[0])]


@dataclass(frozen=True)
class _Reader:
    users_names: frozenset[str]
    has_own_borders: bool  # whose names are the user's too

    @classmethod
    def of(cls, record: Mapping[str, Any], layers: Mapping[str, pd.DataFrame]) -> "_Reader":
        inputs = {name: table for name, table in layers.items() if name.startswith("input_")}
        return cls(frozenset(_cells(inputs, ("name",))), bool(record["options"].get("borders")))

    def message(self, text: str, severity: Severity) -> Message:
        if (found := self._recognised(text)) is None:
            return verbatim(text, severity)
        pattern, spanish = found
        is_note = severity == "warning" and pattern.section == "notes"
        message = verbatim(text, "note" if is_note else severity, pattern.code, es=spanish)
        if pattern.for_reader is None or (match := pattern.regex.fullmatch(text)) is None:
            return message
        values = {name: self._value(match[name], kind) for name, kind in pattern.kinds.items()}
        return _with(message, from_data(pattern.for_reader).with_values(values))

    def _value(self, text: str, kind: str) -> Message | str:
        if kind == "text":
            return self.message(text, "label")
        return verbatim(text, es=self._part(text, kind) or text) if kind else text

    def spanish(self, text: str, section: str = "") -> str | None:
        found = self._recognised(text, section)
        return found[1] if found else None

    def name(self, text: str) -> str | None:
        return None if text in self.users_names else self.spanish(text, "names")

    def country(self, name: str) -> str:
        return name if self.has_own_borders else catalogue.country(name, "es")

    def _recognised(self, text: str, section: str = "") -> tuple[_Pattern, str] | None:
        for pattern in _patterns(section) if section else _patterns():
            if match := pattern.regex.fullmatch(text):
                parts = {k: self._part(match[k], kind) for k, kind in pattern.kinds.items()}
                if None not in parts.values():
                    return pattern, pattern.spanish.format(**parts)
        return None

    def _part(self, text: str, kind: str) -> str | None:
        if kind == "number":
            return figures(text, "es")
        if kind == "text":
            return self.spanish(text)
        if kind == "name":
            return self.name(text) or text
        if not kind:
            return text
        names, *more = re.split(r" and (\d+) more$", text)
        if kind == "countries":
            names = ", ".join(map(self.country, names.split(", ")))
        return f"{names} y {more[0]} más" if more else names
