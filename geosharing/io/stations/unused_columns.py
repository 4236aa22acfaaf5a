"""Columns that were not read, but look as if they bear on the answer."""

import re
from collections.abc import Iterator
from difflib import get_close_matches

from pydantic import BaseModel

from geosharing.errors import Words
from geosharing.io.parsing import numbers, qualifiers
from geosharing.io.parsing.aliases import LOWER, UPPER
from geosharing.io.parsing.cells import DENSITIES, NEVER_ASSUMED
from geosharing.io.parsing.column_units import mapping
from geosharing.io.parsing.headers import Sources, is_of_a_density
from geosharing.io.parsing.spellings import STAND_INS, fields_by_stem, fields_of
from geosharing.io.parsing.units import UNITS, split_unit, stated_unit
from geosharing.io.parsing.words import ANTENNA, level_in, squashed, words_of
from geosharing.io.tables.table import Table
from geosharing.messages import Keyword
from geosharing.runtime import journal

_OF_THE_GROUND = {"site", "terrain", "terreno", "ground", "gelande", "gelandehohe", "terenu"}
# Parts of words, in the languages that registers are mostly kept in.
_ROOTS = {
    "erp_dbw": r"\berp\b|\bpra\b|\bpar\b",
    "eirp_dbw": r"eirp|\bpire\b|radiated|radiada|rayonn|strahlung|promieniowan",
    "power_dbw": r"power|\bpwr|poten[cz]|puissance|leistung|\bmoc\b|vermogen|vykon|"
    r"мощност|電力|功率",
    "bandwidth_mhz": r"bandw|bandbre|\bbw\b|largeur|larghezza|largura|полос|帯域|带宽",
    "emission_designator": r"emission|emision|emisj",
    "frequency_mhz": r"fre[qck]|czestotl|kmitocet|частот|周波数|频率",
    "gain_dbi": r"\bgain|gewinn|guadagno|ganho|ganancia|\bzysk|усилен|利得|增益",
    "height_m": r"height|\bhg?t\b|hoe?he\b|\bhaut|altura|altezza|hoogte|wysoko|vyska|высот|高",
    "azimuth_deg": r"a[zc][iy]mut|richtung|азимут",
    "downtilt_deg": r"tilt|neigung|inclina|pochylen|наклон",
    "azimuth_beamwidth_deg": r"beam ?width|hpbw|ouverture|offnungswinkel",
    "feeder_loss_db": r"\bloss|perdida|\bpertes?\b|verlust|dampfung|потер",
    "noise_temperature_k": r"noise|ruido|bruit|rausch|шум",
}
_BY_UNIT = {
    "dbw_mhz": ("power_density_dbw_mhz",),
    "dbw": ("power_dbw",),
    "mhz": ("frequency_mhz", "bandwidth_mhz"),
    "dbi": ("gain_dbi",),
    "m": ("height_m",),
}
_EDGES = {"frequency_low_mhz": set(words_of(LOWER)), "frequency_high_mhz": set(words_of(UPPER))}
_LABEL = re.compile(r"\b(?:id|nr|no|num|number|code|cd|zip|year|date|row)\b")


def name_unused(
    table: Table, model: type[BaseModel], unused: list[str], settled: set[str], borrowed: set[str]
) -> None:
    """A preset or a default would quietly take the place of a column that is not recognised.

    `settled` are our columns that the table gives or that nothing needs; `borrowed` are those that
    a preset gave.
    """
    settled = {STAND_INS.get(name, name) for name in settled} | {"name", "haps"}
    if settled & {"noise_figure_db", "lnb_temperature_k"}:
        settled.add("noise_temperature_k")
    absent = [name for name in fields_of(model) if STAND_INS.get(name, name) not in settled]
    unknown = []
    for column in (name for name in unused if table.sample(name)):
        likely = list(_likely_fields(column, table, model))
        if field := next((name for name in likely if name in absent), None):
            _warn(table, column, field, STAND_INS.get(field, field) in borrowed)
        elif not likely and _holds_unknown_quantities(table, column):
            unknown.append(table.header(column))
    if unknown and (from_preset := sorted(borrowed - settled & set(_ROOTS))):
        journal.note(
            "numbers-ignored-beside-preset",
            "{origin}: a preset gives {fields}, and these columns of numbers were ignored: "
            "{columns:12}. If one of them holds such a value, name it with {--column}.",
            origin=table.origin,
            fields=from_preset,
            columns=unknown,
        )


def name_unread_qualifiers(
    table: Table, model: type[BaseModel], unused: list[str], sources: Sources
) -> None:
    """Such as an "Azimuth reference" that says magnetic."""
    for source in (source for each in sources.values() for source in each):
        for column in (c for c in unused if qualifiers.qualifies(c, source, model)):
            if {squashed(str(cell)) for cell in table.sample(column)} - {"true", "t", "truenorth"}:
                journal.warn(
                    "qualifier-ignored",
                    "{origin}: the column {column} was ignored, and {other} was read as {field}. "
                    "Check that it does not change the meaning.",
                    origin=table.origin,
                    column=table.header(column),
                    other=table.header(source.column),
                    field=source.field,
                )


def _likely_fields(column: str, table: Table, model: type[BaseModel]) -> Iterator[str]:
    """The likeliest first."""
    words = words_of(column)[:20]
    of_antenna, is_above_sea = not ANTENNA.isdisjoint(words), level_in(column)[0] == "sea"
    is_of_site = _OF_THE_GROUND.intersection(words) and level_in(column)[0] != "ground"
    is_altitude = {"elevation", "altitude", "altitud", "cota"}.intersection(words)
    if is_above_sea or (is_altitude and stated_unit(column, "m")):
        if of_antenna or (re.search(_ROOTS["height_m"], " ".join(words)) and not is_of_site):
            yield "height_amsl_m"
        return
    for field in _by_name_or_unit(column, words, table, model):
        if field in DENSITIES and (is_of_a_density(column) or stated_unit(column, "dbw_mhz")):
            field = DENSITIES[field]
        if field == "frequency_mhz":
            field = next((edge for edge, said in _EDGES.items() if said & set(words)), field)
        if not (is_of_site and field in ("height_m", "elevation_deg") and not of_antenna):
            yield field


def _by_name_or_unit(
    column: str, words: list[str], table: Table, model: type[BaseModel]
) -> Iterator[str]:
    text, stems = " ".join(words), fields_by_stem(model)
    by_root = [field for field, root in _ROOTS.items() if re.search(root, text)]
    yield from (field for field in by_root if field in ("eirp_dbw", "erp_dbw"))
    runs = ["".join(words[a:b]) for a in range(len(words)) for b in range(len(words), a, -1)]
    named = [name for run in runs if len(run) > 3 or run == "acs" for name in stems.get(run, ())]
    yield from named
    yield from get_close_matches(column, fields_of(model), n=1, cutoff=0.85)
    cell = table.sample(column)[0]
    if not numbers.holds_number(cell):
        return
    yield from by_root[:1]
    in_cell = squashed(numbers.split_off_unit(cell)[1])
    for family, fields in _BY_UNIT.items():
        if stated_unit(column, family) or in_cell in UNITS[family]:
            yield from () if by_root or named else fields
            return


def _holds_unknown_quantities(table: Table, column: str) -> bool:
    is_label = _LABEL.search(" ".join(words_of(column)))
    has_unit = any(stated_unit(column, family) for family in UNITS)
    return not (is_label or has_unit) and all(map(numbers.holds_number, table.sample(column)))


def _warn(table: Table, column: str, field: str, is_borrowed: bool) -> None:
    header = table.header(column)
    example: Words = mapping(field, header)
    ends_in_our_unit = get_close_matches(column, [field], cutoff=0.85) and "_" in column
    if ends_in_our_unit and field not in NEVER_ASSUMED and split_unit(column)[1] == "":
        example = Keyword(f"column={field}={header}")  # our own name, misspelt
    facts = {"origin": table.origin, "column": header, "field": field, "example": example}
    if is_borrowed:
        journal.warn(
            "column-ignored-for-preset",
            "{origin}: the column {column} was ignored. If it is {field}, add {example}. As it "
            "is, the preset's {ours} was used.",
            ours=STAND_INS.get(field, field),
            **facts,
        )
    else:
        journal.warn(
            "column-near-miss",
            "{origin}: the column {column} was ignored. If it is {field}, add {example}.",
            **facts,
        )
