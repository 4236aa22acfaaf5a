"""Telling a country from a name or a code. Rules hold countries as ISO 3166 alpha-2 codes."""

import sqlite3
import tomllib
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from contextlib import closing
from functools import cache
from typing import Any

from geosharing import bundled
from geosharing.errors import InputError, suggestion
from geosharing.messages import Country

# The ITU's six, and others in which border layers often come.
_LANGUAGES = ("en", "es", "fr", "ru", "ar", "zh", "de", "it", "pt", "pl", "tr", "uk", "nl")


def country_of(names: Iterable[str]) -> str | None:
    """The one country that these names and codes stand for; None if none, or several."""
    keys = [_key(name) for name in names]
    found = {_own_names()[key] for key in keys if key in _own_names()}
    found = found or {code for key in keys for code in _translated_names().get(key, ())}
    return found.pop() if len(found) == 1 else None


def codes_of(names: Iterable[str]) -> list[str]:
    """Of the countries, and the named lists of countries, in a rule."""
    lists = {_key(name): own for name, own in _data()["lists"].items()}
    codes = []
    for name in names:
        if _key(name) in lists:
            codes += lists[_key(name)]
        elif code := country_of([name]):
            codes.append(code)
        else:
            raise InputError(
                "rule-names-no-country",
                "{name!r} is not a country{suggestion}; use an English name or an ISO code",
                name=name,
                suggestion=suggestion(name, (each.lower() for each, *_ in _bundled())),
            )
    return list(dict.fromkeys(codes))


def names_of(codes: Iterable[str]) -> list[Country]:
    names = {code: name for name, code, _ in _bundled()}
    return [Country(names[code]) for code in codes]


def _key(name: str) -> str:
    """Without case, accents, spaces or punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", name.casefold())))


@cache
def _data() -> dict[str, Any]:
    return tomllib.loads((bundled.DATA / "countries.toml").read_text("utf-8"))


@cache
def _bundled() -> list[tuple[str, str, str]]:
    """Names and both codes. This is much quicker than reading the layer."""
    address = f"{bundled.COUNTRIES.resolve().as_uri()}?immutable=1"
    with closing(sqlite3.connect(address, uri=True)) as file:
        query = "SELECT name, iso_a2, iso_a3 FROM countries WHERE iso_a2 IS NOT NULL"
        return file.execute(query).fetchall()


@cache
def _own_names() -> dict[str, str]:
    names = {_key(name): row[1] for row in _bundled() for name in row if name != "-99"}
    return names | {_key(name): code for code, own in _data()["names"].items() for name in own}


@cache
def _translated_names() -> dict[str, set[str]]:
    """From the Unicode CLDR."""
    from babel import Locale

    names, known = defaultdict(set), set(_own_names().values())
    for language in _LANGUAGES:
        for code, name in Locale(language).territories.items():
            if code in known:
                names[_key(name)].add(code)
    return dict(names)
