"""How a column of a result is declared: `number("margin_db", phrase("Margin"), "Its meaning.")`."""

from functools import partial
from typing import NamedTuple

from geosharing.messages import Message

# A column's name ends in its unit. An ending goes before any shorter one that it ends in.
_UNITS = {
    "_dbw_m2": "dB(W/m²)",
    "_dbw_mhz": "dB(W/MHz)",
    "_db_m2": "dB(m²)",
    "_mm_h": "mm/h",
    "_km2": "km²",
    "_dbw": "dBW",
    "_dbm": "dBm",
    "_dbi": "dBi",
    "_db": "dB",
    "_deg": "°",
    "_km": "km",
    "_m": "m",
    "_mhz": "MHz",
    "_khz": "kHz",
    "_k": "K",
    "_percent": "%",
    "_pw0p": "pW0p",
    "_days": "days",
    "_s": "s",
}


class Column(NamedTuple):
    type: type  # float, int, bool or str
    name: str
    heading: Message  # in a report, without the unit
    meaning: str  # for the docs and the GeoPackage, in English
    only: str = ""  # when the column exists, if not always
    odd_unit: str = ""  # where the name does not end in it

    @property
    def unit(self) -> str:
        return self.odd_unit or stem_and_unit(self.name)[1]


number = partial(Column, float)
integer = partial(Column, int)
yes_no = partial(Column, bool)
text = partial(Column, str)


def stem_and_unit(name: str) -> tuple[str, str]:
    """`margin_db` is a margin, in dB."""
    ending = next((each for each in _UNITS if name.endswith(each)), "")
    stem = name.removesuffix(ending)
    return stem, "°" if stem.rpartition("_")[2] in ("lon", "lat") else _UNITS.get(ending, "")
