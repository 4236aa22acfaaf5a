"""Telling which country a name or an ISO 3166 code stands for."""

from functools import cache

from geosharing.io.parsing.words import squashed
from geosharing.terrain import land

_LANGUAGES = ("en", "es", "fr", "de", "pt", "it", "pl", "ru")
# Names in wide use that neither the bundled countries nor the CLDR has, and Eurostat's codes.
_OTHER_NAMES = {
    "Czech Republic": "CZ",
    "Slovak Republic": "SK",
    "Russian Federation": "RU",
    "Republic of Serbia": "RS",
    "UK": "GB",
    "EL": "GR",
}
_NO_CODE = {"-99", "-1", "", "nan"}


def is_given(value: object) -> bool:
    """Natural Earth writes −99 where it has no code, as for France and Norway."""
    return value is not None and str(value).removesuffix(".0") not in _NO_CODE


def iso_code(text: str) -> str | None:
    """The two letters of a country, from either of its codes or its name in a few languages."""
    key = _key(text)
    return _bundled().get(key) or _translated().get(key)


def names_of(code: str) -> set[str]:
    """A country's codes and bundled name, in lower case."""
    return {each.casefold() for each in _by_code()[code] if is_given(each)}


def _key(text: str) -> str:
    return squashed(text) if text.isascii() else text.casefold()


@cache
def _by_code() -> dict[str, list[str]]:
    rows = land.countries()[["iso_a2", "iso_a3", "name"]].dropna().to_numpy().tolist()
    return {row[0]: row for row in rows}


@cache
def _bundled() -> dict[str, str]:
    own = {name: code for code in _by_code() for name in names_of(code)}
    return {_key(name): code for name, code in (own | _OTHER_NAMES).items()}


@cache
def _translated() -> dict[str, str]:
    """From the Unicode CLDR, with and without their accents."""
    from babel import Locale

    return {
        key: code
        for language in _LANGUAGES[::-1]
        for code, name in Locale(language).territories.items()
        if code in _by_code()
        for key in (_key(name), squashed(name))
        if key
    }
