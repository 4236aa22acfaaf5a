"""Words and figures in the reader's language."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from babel import Locale

from geosharing.errors import InputError
from geosharing.messages import Message
from geosharing.options import LANGUAGES
from geosharing.report import catalogue
from geosharing.report.html.folders import folder_remover
from geosharing.result import Result
from geosharing.terrain import land

_DECIMAL_COMMA = str.maketrans({".": ",", ",": "\N{NARROW NO-BREAK SPACE}"})


class Text(NamedTuple):
    text: str
    lang: str = ""  # where it is not the page's own


@dataclass(frozen=True)
class Words:
    language: str
    without_folders: Callable[[str], str] = str
    has_own_borders: bool = False  # whose names are the user's, and stay as typed
    users_names: frozenset[str] = frozenset()
    untranslated: set[str] = field(default_factory=set)

    @classmethod
    def of(cls, result: Result, language: str) -> "Words":
        if language not in LANGUAGES:
            raise InputError(f"--language is {language!r}; it must be {' or '.join(LANGUAGES)}.")
        inputs = [table for name, table in result.layers.items() if name.startswith("input_")]
        names = frozenset(name for table in inputs for name in table.get("name", []))
        return cls(language, folder_remover(result), bool(result.options.get("borders")), names)

    def __call__(self, english: str, **values: Any) -> str:
        """One of the report's own phrases, with its placeholders filled."""
        if self.language != "en" and english not in catalogue.entries(self.language):
            self.untranslated.add(english)
        phrase = catalogue.entries(self.language).get(english, english)
        shown = {k: v if isinstance(v, str) else self.number(v) for k, v in values.items()}
        return phrase.format(**shown) if values else phrase

    def said(self, message: Message) -> str:
        return message.text("command", self.language)

    def told(self, english: str) -> Text:
        """A text of the engine's. One that the catalogue lacks stays in English."""
        english = self.without_folders(english)
        if self.language == "en":
            return Text(english)
        if (translated := self._translated(english)) is not None:
            return Text(translated)
        self.untranslated.add(english)
        return Text(english, "en")

    def label(self, text: str) -> str:
        """A text of the engine's that may be no more than names, and so needs no entry."""
        if self.language == "en" or text in self.users_names:
            return text
        return self._translated(text) or text

    def number(self, value: float, spec: str = ",.10g") -> str:
        if not math.isfinite(value):
            return "–"
        return self.figures(format(value + 0, spec))

    def figures(self, english: str) -> str:
        english = english.replace("-", "−")
        return english if self.language == "en" else english.translate(_DECIMAL_COMMA)

    def country(self, name: str) -> str:
        if self.language == "en" or self.has_own_borders:
            return name
        codes = land.countries().iso_a2[land.countries()["name"] == name]
        return Locale(self.language).territories.get(next(iter(codes), ""), name)

    def _translated(self, english: str) -> str | None:
        entries = catalogue.entries(self.language)
        if english in entries and "{" not in english:
            return entries[english]
        for pattern in catalogue.patterns(self.language):
            if match := pattern.regex.fullmatch(english):
                parts = {k: self._part(match[k], kind) for k, kind in pattern.kinds.items()}
                if None not in parts.values():
                    return entries[pattern.english].format(**parts)
        return None

    def _part(self, english: str, kind: str) -> str | None:
        if kind == "number":
            return self.figures(english)
        if kind == "text":
            return self._translated(english)
        if kind == "name":
            return self.label(english)
        if not kind:
            return english
        names, *more = re.split(r" and (\d+) more$", english)
        if kind == "countries":
            names = ", ".join(map(self.country, names.split(", ")))
        return self("{names} and {count} more", names=names, count=more[0]) if more else names
