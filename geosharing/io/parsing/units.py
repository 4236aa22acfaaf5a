"""The units that a column may come in, and their conversion to ours."""

import math
import re
from collections.abc import Callable
from functools import partial

from geosharing.errors import InputError
from geosharing.io.parsing.words import level_in, squashed, unnumbered

DIPOLE_DBI = 2.15
Conversion = Callable[[float], float]


def _scaled(factor: float, value: float) -> float:
    # Rounding keeps 3.6 GHz from becoming 3600.0000000000005 MHz, which would overlap a neighbour.
    return value if factor == 1 else float(f"{value * factor:.14g}")


def _shifted(step_db: float, value: float) -> float:
    return round(value + step_db, 12) if step_db else value


def _from_watts(step_db: float, value: float) -> float:
    if value <= 0:
        raise InputError("watts-not-positive", "it must be above 0")
    return 10 * math.log10(value) + step_db


def _family(convert: Callable[[float, float], float], **units: float) -> dict[str, Conversion]:
    """Each keyword lists the spellings of one unit, joined by underscores."""
    return {u: partial(convert, k) for names, k in units.items() for u in names.split("_")}


def _lengths(metres: float) -> dict[str, Conversion]:
    return _family(
        _scaled,
        m_metre_metres_meter_meters_metros_metri_magl=1 / metres,
        km=1000 / metres,
        cm=0.01 / metres,
        ft_foot_feet_pies_ftagl=0.3048 / metres,
    )


def _frequencies(hertz: float) -> dict[str, Conversion]:
    return _family(_scaled, hz=1 / hertz, khz=1e3 / hertz, mhz=1e6 / hertz, ghz=1e9 / hertz)


_POWERS = _family(_shifted, dbw=0, dbm=-30, dbkw=30) | _family(
    _from_watts, w_watt_watts_vatios=0, mw=-30, kw=30
)
_REFERENCES_MHZ = (
    {"hz": 1e-6, "1hz": 1e-6, "khz": 1e-3, "mhz": 1.0}
    | {f"{khz}khz": khz / 1000 for khz in (1, 3, 4, 10, 25, 30, 40, 100, 180, 200, 500)}
    | {f"{mhz}mhz": float(mhz) for mhz in (1, 2, 5, 8, 10, 20, 40, 50, 100, 200)}
)
# The bandwidth that each unit of density refers to.
REFERENCE_MHZ = {power + per: mhz for power in _POWERS for per, mhz in _REFERENCES_MHZ.items()}


def _then_shifted(first: Conversion, step_db: float, value: float) -> float:
    return _shifted(step_db, first(value))


_DENSITIES: dict[str, Conversion] = {
    power + per: partial(_then_shifted, to_dbw, -10 * math.log10(mhz))
    for power, to_dbw in _POWERS.items()
    for per, mhz in _REFERENCES_MHZ.items()
}

# By the suffix of our column's name: the units accepted, as `words.squashed` spells them.
UNITS: dict[str, dict[str, Conversion]] = {
    "m": _lengths(1),
    "km": _lengths(1000),
    "mhz": _frequencies(1e6),
    "khz": _frequencies(1e3),
    "dbw": _POWERS,
    "dbw_mhz": _DENSITIES,
    "dbm": _family(_shifted, dbm=0, dbw=30) | _family(_from_watts, w=30, mw=0),
    "dbi": _family(_shifted, dbi=0, dbd=DIPOLE_DBI),
    "db": _family(_shifted, db=0) | {"dbc": abs},  # −45 dBc is 45 dB down
    "deg": _family(_scaled, deg_degree_degrees_grados=1, rad=180 / math.pi),
    "k": _family(_scaled, k_kelvin_degk=1),
    "dbw_m2": _family(_shifted, dbwm2=0, dbmm2=-30),
    "db_m2": _family(_shifted, dbm2=0),
}
ALL_UNITS = {unit for family in UNITS.values() for unit in family}


def split_unit(column: str) -> tuple[str, str]:
    """`height_m` as `height` and `m`. The unit is empty if the name has none."""
    unit = max((unit for unit in UNITS if column.endswith(f"_{unit}")), key=len, default="")
    return column.removesuffix(f"_{unit}") if unit else column, unit


def stated_unit(header: str, family: str) -> str:
    """The unit of this family that a header states, wherever in it; else nothing."""
    units, words = UNITS.get(family, {}), level_in(unnumbered(header))[1].split()
    bracketed = [squashed(text) for text in re.findall(r"[(\[]([^()\[\]]*)", header)]
    for end in range(len(words), 1, -1):
        for start in range(max(end - 4, 1), end):
            unit = squashed(" ".join(words[start:end]))
            # Within a header, a single letter may be anything.
            if unit in units and (len(unit) > 1 or end == len(words) or unit in bracketed):
                return unit
    return ""


def same_unit(one: str, other: str) -> bool:
    return any(
        one in units and other in units and units[one](2) == units[other](2)
        for units in UNITS.values()
    )
