"""An option's name at each door: a keyword in Python, a flag in the command, a label in QGIS."""

import re

from geosharing.messages import catalogue
from geosharing.messages.message import Door, phrase

_UNITS = {
    "_dbw_m2": "dB(W/m²)",
    "_dbw_mhz": "dB(W/MHz)",
    "_pw0p": "pW0p",
    "_days": "days",
    "_db_m2": "dB(m²)",
    "_db_km": "dB/km",
    "_mm_h": "mm/h",
    "_percent": "%",
    "_deg": "°",
    "_dbw": "dBW",
    "_dbi": "dBi",
    "_db": "dB",
    "_ghz": "GHz",
    "_mhz": "MHz",
    "_khz": "kHz",
    "_hpa": "hPa",
    "_km": "km",
    "_m": "m",
    "_k": "K",
    "_c": "°C",
    "_s": "s",
}
_WORDS = {
    word: word.upper() for word in ("haps", "gso", "ngso", "fwa", "vsat", "crs", "fdp", "i", "n")
}
_WORDS |= {"lon": "longitude", "lat": "latitude", "4khz": "in 4 kHz", "eirp": "EIRP"}
# The fields that every form has besides its study's options.
FORM_LABELS = {"out": "Result", "report": "Report", "language": "Language of the report"}
# No form has a field for these, so in QGIS they are named as what they are: the command's flags.
_COMMAND_ONLY = ("overwrite", "resume", "scheduler", "plot", "csv", "fail_on_excess", "kind")
_SAFE_IN_A_SHELL = re.compile(r"[\w.,:=/+-]*")


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def label(name: str) -> str:
    """'Radius, km' for radius_km, and 'Border check' for border-check."""
    if name in FORM_LABELS:
        return FORM_LABELS[name]
    suffix = next((each for each in _UNITS if name.endswith(each)), "")
    words = name.removesuffix(suffix).replace("-", "_").split("_")
    text = " ".join(_WORDS.get(word, word) for word in words)
    text = text if words[0] == "pfd" else text[:1].upper() + text[1:]
    return f"{text}, {_UNITS[suffix]}" if suffix else text


def spelled(name: str, door: Door, value: str = "", language: str = "en") -> str:
    """The option `name`, and `value` as the user would give it."""
    if door == "python":
        return f'{name}="{value}"' if value else str(name)
    quoted = value if _SAFE_IN_A_SHELL.fullmatch(value) else f'"{value}"'
    typed = f"{flag(name)} {quoted}".strip()
    if door == "command":
        return typed
    if door == "report" and name == "set" and "=" in value:  # a value for the stations' column
        column, _, value = value.partition("=")
        name = column.rpartition(".")[2]
    if door == "qgis" and name in _COMMAND_ONLY:
        return phrase("{typed} (on the command line)", typed=typed).text(door, language)
    field = catalogue.translation(catalogue.LABEL, label(name), language) or label(name)
    return phrase("“{field}”", field=f"{field}: {value}" if value else field).text(door, language)
