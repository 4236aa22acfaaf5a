"""The kinds of value that a station's columns hold, each with its check."""

import re
from typing import Annotated, Literal

from pydantic import AfterValidator, BeforeValidator, Field

from geosharing.errors import InputError
from geosharing.radio import offset_tables
from geosharing.radio.offset_tables import OffsetTable

# With the codes of the ITU's notices. L is left out: it is linear there, and left-hand elsewhere.
_POLARIZATIONS = {
    code: name
    for name, codes in {
        "vertical": "v vert verticale vertikal",
        "horizontal": "h hor horiz horizontale orizzontale",
        "slant": "s sl sr 45 +45 -45 slant45 slanted inclinada oblicua",
        "dual": "d x m cross crosspolar xpol hv vh h+v v+h ±45 +-45 +45-45 mixed doble cruzada",
        "circular": "c circ circulaire",
        "rhcp": "r cr rhc rightcircular righthandcircular",
        "lhcp": "cl lhc leftcircular lefthandcircular",
    }.items()
    for code in codes.split()
}


def _as_polarization(cell: object) -> str:
    text = str(cell).lower()
    return _POLARIZATIONS.get(re.sub(r"[\s/&°_]|(?<=[a-z])-", "", text), text)


Polarization = Annotated[
    Literal["vertical", "horizontal", "slant", "dual", "circular", "rhcp", "lhcp"],
    BeforeValidator(_as_polarization),
]


def _as_points(text: str) -> str:
    if (table := offset_tables.parsed(text)) is None:
        raise InputError(
            "not-an-offset-table",
            'give a file with offset_mhz and attenuation_db, or points such as "10:30 20:45"',
        )
    return str(table)


def _as_frequencies(text: str) -> str:
    words = re.split(r"[\s;|]+|,\s+", text.strip())
    if not all(
        re.fullmatch(r"\d+(\.\d*)?", word) and 100 <= float(word) <= 100_000 for word in words
    ):
        raise InputError(
            "not-frequencies",
            'list the centre of each colour\'s channel, as in "28000 28020 28040"',
        )
    return " ".join(words)


# A reader turns a file's name into its points, so that a result holds the table itself.
Points = Annotated[str, AfterValidator(_as_points)]
Frequencies = Annotated[str, AfterValidator(_as_frequencies)]
Isolation = Annotated[float | None, Field(ge=0, le=200)]
Power = Annotated[float | None, Field(ge=-150, le=90)]
Gain = Annotated[float | None, Field(ge=-30, le=80)]
Frequency = Annotated[float | None, Field(ge=100, le=100_000)]


def offset_table(points: str | None, flat_db: float | None) -> OffsetTable | None:
    if points is not None:
        return offset_tables.parsed(points)
    return None if flat_db is None else OffsetTable.flat(flat_db)
