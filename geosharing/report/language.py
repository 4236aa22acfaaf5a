"""Words and figures in the reader's language, from the gettext catalogues."""

import math
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from geosharing.errors import InputError, one_of
from geosharing.messages import catalogue
from geosharing.messages.for_readers import reworded
from geosharing.messages.message import Message, phrase, verbatim
from geosharing.messages.wording import figures, is_translated
from geosharing.options import LANGUAGES
from geosharing.report.html.folders import folder_remover
from geosharing.report.names import Names
from geosharing.result import Result


def check_language(language: str) -> None:
    if language not in LANGUAGES:
        raise InputError(
            "language-unknown",
            "{--language} is {language!r}; it must be {known}.",
            language=language,
            known=one_of(LANGUAGES),
        )


class Text(NamedTuple):
    text: str
    lang: str = ""  # where it is not the page's own


@dataclass(frozen=True)
class Words:
    language: str
    without_folders: Callable[[str], str] = str
    has_own_borders: bool = False  # whose names are the user's, and stay as typed
    names: Names = field(default_factory=Names)
    cell_messages: Mapping[str, Message] = field(default_factory=dict)

    @classmethod
    def of(cls, result: Result, language: str) -> "Words":
        check_language(language)
        names, has_own_borders = Names(result), bool(result.options.get("borders"))
        return cls(language, folder_remover(result), has_own_borders, names, result.cell_messages)

    def __call__(self, template: str | Message, /, **values: Any) -> str:
        """One of the report's own phrases, as a literal template with its values; or a message."""
        if isinstance(template, Message):
            return self.told(template).text
        shown = {k: v if isinstance(v, str) else self.number(v) for k, v in values.items()}
        return phrase(template, **shown).text("command", self.language)

    def told(self, message: Message) -> Text:
        """For the report's reader: limits have their titles, and files lose their folders.

        Without a translation it stays in English.
        """
        message = self.names.titled(message.with_texts(self._without_folders))
        if is_translated(reworded(message), self.language):
            return Text(message.text("report", self.language))
        return Text(message.text("report"), "en")

    def cell(self, text: str) -> Text:
        """A table's cell that a study worded."""
        return self.told(self.cell_messages.get(text) or verbatim(text))

    def label(self, text: str) -> str:
        """A name that a study may have made up, such as that of a sum. The user's stay as typed."""
        is_ours = text in self.cell_messages and text not in self.names.users
        return self.cell(text).text if is_ours else self.preset(text)

    def case(self, text: str) -> str:
        """A budget's title: a study's own words, or names with commas or an arrow between them."""
        if text in self.cell_messages or text in self.names.users:
            return self.label(text)
        parts = re.split("( → |, )", text)
        return "".join(
            self.label(p) if p in self.names.users else self.rule(self.preset(p)) for p in parts
        )

    def rule(self, name: str) -> str:
        """By its title and clause."""
        title = self.names.rule(name)
        return self(title) if title else name

    def preset(self, name: str) -> str:
        title = self.names.preset(name)
        return self(title) if title else name

    def source(self, clause: str) -> str:
        """The source of a bundled limit or preset. Any other stays as typed."""
        return catalogue.translation(catalogue.SOURCE, clause, self.language) or clause

    def number(self, value: float, spec: str = ",.10g") -> str:
        if not math.isfinite(value):
            return "–"
        return figures(format(value + 0, spec).replace("-", "−"), self.language)

    def country(self, name: str) -> str:
        return name if self.has_own_borders else catalogue.country(name, self.language)

    def _without_folders(self, text: str) -> str:
        return type(text)(self.without_folders(text))  # a Country stays one
