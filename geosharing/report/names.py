"""Limits, presets and columns by their titles: a report's reader does not know our names."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from geosharing.io import catalogue
from geosharing.messages.catalogue import SOURCE, translation
from geosharing.messages.message import Country, Keyword, Message, phrase, verbatim
from geosharing.options import LANGUAGES
from geosharing.report.html.columns import INPUT_HEADINGS, heading
from geosharing.report.html.sources import presets_of, rules_of
from geosharing.report.html.terms import PATTERNS, TERMS
from geosharing.result import Result
from geosharing.rules.rule import OWN_SOURCE, Rule

# The values of a message that hold each kind of name.
_OF_RULES = ("limit", "limits", "successors")
_OF_COLUMNS = ("column", "columns", "field", "fields", "ours", "values", "first", "second", "name")
_OF_ANY = ("name", "text")


@dataclass(frozen=True)
class Names:
    """Those of one result. Any that it does not know is the user's, and stays as typed."""

    result: Result | None = None

    @cached_property
    def users(self) -> frozenset[str]:
        """Of the stations and whatever else the inputs name."""
        layers = self.result.layers if self.result else {}
        inputs = [table for name, table in layers.items() if name.startswith("input_")]
        return frozenset(name for table in inputs for name in table.get("name", []))

    @cached_property
    def _rules(self) -> Mapping[str, Rule]:
        return catalogue.rules() | (rules_of(self.result) if self.result else {})

    @cached_property
    def _presets(self) -> Mapping[str, Mapping[str, Any]]:
        return catalogue.presets() | (presets_of(self.result) if self.result else {})

    def rule(self, name: str) -> Message | None:
        """By title and clause; a set of rules, by the text that most of them are from."""
        if rule := self._rules.get(name):
            return _cited(rule)
        if members := catalogue.sets().get(name):
            [(text, _)] = Counter(each.source.split(", ")[0] for each in members).most_common(1)
            own = next(each.source for each in members if each.source.startswith(text))
            clause = _bundled(own)
            return clause.with_texts(lambda words: words.split(", ")[0])
        several = [self._rules.get(each) for each in name.split(", ")]  # a link in two bands
        if all(several):
            return phrase("{names:99}", names=[_cited(each) for each in several if each])
        return None

    def preset(self, name: str) -> Message | None:
        """A preset of the user's own keeps its name, whatever it is based on."""
        entry = catalogue.presets().get(name, {})
        if "title" not in entry or self._presets[name] != entry:
            return None
        return phrase("“{field}”", field=_bundled(entry["title"]))

    def titled(self, message: Message) -> Message:
        """With the titles in place of the names among its values, and those of inner messages."""
        values = message.values.items()
        return message.with_values({key: self._titled(key, value) for key, value in values})

    def _titled(self, key: str, value: Any) -> Any:
        if isinstance(value, Message):
            return self.titled(value)
        if isinstance(value, tuple):
            return tuple(self._titled(key, each) for each in value)
        if not isinstance(value, str) or isinstance(value, Keyword | Country):
            return value
        if value in self.users and key not in ("value", "pattern", *_OF_RULES):
            return self.preset(value) or value  # a station that was given as a preset has its name
        title = None
        if key in _OF_RULES + _OF_ANY:
            title = self.rule(value)
        if key in ("preset", "name", "victim", "interferer", "receiver", "transmitter"):
            title = title or self.preset(value)
        if key in _OF_COLUMNS and value in INPUT_HEADINGS:
            title = title or _column(value)
        if key in ("value", "pattern"):
            title = PATTERNS.get(value) or TERMS.get(value)
        return title or value


def _cited(rule: Rule) -> Message:
    """A rule of the user's own must not pass for the bundled one that it was copied from."""
    title, source = rule.title or rule.name, rule.source
    if rule.status == "own" or rule.name not in catalogue.rules():
        bundled = catalogue.rules().values()
        title = rule.name if title in (each.title for each in bundled) else title
        if source == OWN_SOURCE:
            return phrase("“{field}”", field=title)
        if source in (each.source for each in bundled):
            return phrase("“{title}” (adapted from {clause})", title=title, clause=_bundled(source))
    return phrase("“{title}” ({clause})", title=_bundled(title), clause=_bundled(source))


def _bundled(english: str) -> Message:
    """Words of a data file. Those that no catalogue holds are the same in every language."""
    own = {each: translation(SOURCE, english, each) or english for each in LANGUAGES[1:]}
    return verbatim(english, "label", "verbatim", **own)


def _column(name: str) -> Message:
    title, unit = heading(name)
    return phrase("{title} ({unit})", title=title, unit=unit) if unit else title
