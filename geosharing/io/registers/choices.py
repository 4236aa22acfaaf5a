"""What a register's column can be read as, and the name that --column takes for each unit."""

from geosharing.io.parsing.position_columns import AXES
from geosharing.io.parsing.spellings import fields_of, source_named
from geosharing.io.parsing.units import same_unit, split_unit
from geosharing.systems.rows import Place

_POWERS = ("dBW", "dBm", "W", "kW", "mW")
_UNITS = {
    "m": ("m", "ft", "cm", "km"),
    "km": ("km", "m", "ft"),
    "mhz": ("MHz", "GHz", "kHz", "Hz"),
    "khz": ("kHz", "MHz", "Hz"),
    "dbw": _POWERS,
    "dbm": ("dBm", "dBW", "mW", "W"),
    "dbw_mhz": tuple(
        f"{power}/{per}"
        for per in ("MHz", "5 MHz", "10 MHz", "100 kHz", "4 kHz", "kHz", "Hz")
        for power in _POWERS[:3]
    ),
    "dbi": ("dBi", "dBd"),
    "db": ("dB", "dBc"),
    "deg": ("deg", "rad"),
    "k": ("K",),
}
NOTATIONS = {"": "deg", "ddmmss": "DDMMSS", "ddmm": "DDMM.MM", "dd.mmss": "DD.MMSS"}  # by packing
_PARTS = ("minutes", "seconds", "hemisphere")
Units = dict[str, str]  # each with its name for --column; "" leaves the unit to the file


def choices(model: type[Place]) -> dict[str, Units]:
    # A point in a name would make a table's name of what stands before it.
    ends = {unit: packing.replace(".", ",") for packing, unit in NOTATIONS.items()}
    found: dict[str, Units] = {
        axis: {"": axis} | {unit: f"{axis}_{end}".strip("_") for unit, end in ends.items()}
        for axis in AXES
    }
    pieces = [f"{axis}_{part}" for axis in AXES for part in _PARTS]
    found |= {piece: {"": piece} for piece in (*pieces, "x", "y", "coordinates", "datum")}
    for name in fields_of(model):
        stem, family = split_unit(name)
        bare = source_named(stem, model)
        found[name] = {"": stem if bare and bare.field == name else name}
        found[name] |= {unit: f"{stem}_{_spelt(unit, '_')}" for unit in _UNITS.get(family, ())}
    return found


def unit_shown(field: str, unit: str) -> str:
    """One that a header states, as `choices` spells it if it is among them."""
    usual = _UNITS.get(split_unit(field)[1], ())
    spelt = [each for each in usual if _spelt(each, "") == unit]
    return next(iter(spelt or (each for each in usual if same_unit(_spelt(each, ""), unit))), unit)


def _spelt(unit: str, per: str) -> str:
    return unit.lower().replace(" ", "").replace("/", per)
