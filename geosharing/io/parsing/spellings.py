"""Which of our columns a header names, and in what unit."""

from collections import defaultdict
from dataclasses import replace
from functools import cache
from typing import Any, get_args

from pydantic import BaseModel

from geosharing.io.parsing.aliases import ALIASES, ALIASES_WITH_UNIT, HEIGHTS
from geosharing.io.parsing.cells import DENSITIES, Source
from geosharing.io.parsing.units import UNITS, split_unit
from geosharing.io.parsing.words import ANTENNA, level_in, squashed, unnumbered

# Columns that are not ours but give one of ours, which is named behind each.
STAND_INS = {
    "eirp_dbw": "power_dbw",
    "erp_dbw": "power_dbw",
    "downtilt_deg": "elevation_deg",
    "frequency_low_mhz": "frequency_mhz",
    "frequency_high_mhz": "frequency_mhz",
    "emission_designator": "bandwidth_mhz",
    "height_amsl_m": "height_m",
} | dict.fromkeys(DENSITIES.values(), "power_dbw")
_LONGEST_HEADER = 120


def _is_number(annotation: Any) -> bool:
    return annotation in (float, int) or any(map(_is_number, get_args(annotation)))


@cache
def fields_of(model: type[BaseModel]) -> dict[str, bool]:
    """The columns that a model can take, each with whether it holds numbers."""
    fields = {name: _is_number(info.annotation) for name, info in model.model_fields.items()}
    if "lon" in fields:  # only the reader of stations works the stand-ins out
        fields |= {n: n != "emission_designator" for n, ours in STAND_INS.items() if ours in fields}
    return {name: is_number for name, is_number in fields.items() if name not in ("lon", "lat")}


@cache
def fields_by_stem(model: type[BaseModel]) -> dict[str, list[str]]:
    """For every name that we know, squashed and less its unit, the columns that it may be."""
    known = defaultdict(list)
    for name in fields_of(model):
        stem = split_unit(name)[0]
        for alias in (squashed(stem), *ALIASES.get(stem, ()), *ALIASES_WITH_UNIT.get(stem, ())):
            known[alias].append(name)
    return dict(known)


@cache
def _own_names(model: type[BaseModel]) -> dict[str, str]:
    return {squashed(name): name for name in fields_of(model)}


def source_named(header: str, model: type[BaseModel]) -> Source | None:
    text = unnumbered(header)
    if len(text) > _LONGEST_HEADER:
        return None
    found = _spelt(squashed(text), model) or _height(text, model)
    return found and replace(found, column=header)


def _spelt(key: str, model: type[BaseModel]) -> Source | None:
    fields = fields_of(model)
    if name := _own_names(model).get(key):  # our own names go before any other reading of them
        return Source("", name, split_unit(name)[1].replace("_", ""), fields[name])
    for cut in range(len(key), 0, -1):
        alias, unit = key[:cut], key[cut:]
        for name in reversed(fields_by_stem(model).get(alias, ())):
            source = Source("", name, is_number=fields[name]).in_unit(unit)
            if unit in UNITS.get(source.family, ()):
                return source
            is_sure = alias not in ALIASES_WITH_UNIT.get(split_unit(name)[0], ())
            if is_sure and (not unit or (source.family, unit) == ("dbi", "db")):
                return replace(source, unit="")
    return None


def _height(text: str, model: type[BaseModel]) -> Source | None:
    """Such as "Height (m AMSL)" and "Höhe über Grund"."""
    level, rest = level_in(text)
    key, of_antenna = squashed(rest), not ANTENNA.isdisjoint(rest.split())
    # An altitude or an elevation is that of the site, unless it is said to be the antenna's.
    others = ("altitude", "altitud", "elevation", "cota") if of_antenna and level else ()
    if (level or of_antenna) and (word := next(filter(key.startswith, HEIGHTS + others), None)):
        key = key.replace(word, "height", 1)
    elif not level:
        return None
    elif key.startswith("antennen"):
        key = key.replace("antennenhohe", "height").replace("antennenhoehe", "height")
    found = _spelt(key, model)
    if not found or found.field != "height_m":
        return None
    return replace(found, field="height_amsl_m") if level == "sea" else found
