"""Telling which country a name or an ISO 3166 code stands for."""

from functools import cache

from geosharing.rules.countries import country_of
from geosharing.terrain import land

_NO_CODE = {"-99", "-1", "", "nan"}


def is_given(value: object) -> bool:
    """Natural Earth writes −99 where it has no code, as for France and Norway."""
    return value is not None and str(value).removesuffix(".0") not in _NO_CODE


def iso_code(text: str) -> str | None:
    """The two letters of a country, from either of its codes or from its name."""
    return country_of([text])


def names_of(code: str) -> set[str]:
    """A country's codes and bundled name, in lower case."""
    return {each.casefold() for each in _by_code()[code] if is_given(each)}


@cache
def _by_code() -> dict[str, list[str]]:
    rows = land.countries()[["iso_a2", "iso_a3", "name"]].dropna().to_numpy().tolist()
    return {row[0]: row for row in rows}
