"""What the engine declares, as `geosharing describe` printed it when the plugin was packed.

With this copy the forms exist before the engine does.
"""

from __future__ import annotations

import json
from functools import cache
from pathlib import Path
from typing import Any

FOLDER = Path(__file__).parent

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
_SPELLINGS = {
    word: word.upper() for word in ("haps", "gso", "ngso", "fwa", "vsat", "crs", "fdp", "i", "n")
}
_SPELLINGS |= {"lon": "longitude", "lat": "latitude", "4khz": "in 4 kHz", "eirp": "EIRP"}


@cache
def declared() -> dict[str, Any]:
    return json.loads((FOLDER / "describe.json").read_text(encoding="utf-8"))


def presets(kind: str) -> dict[str, dict[str, Any]]:
    return {each["name"]: each for each in declared()["presets"] if each["kind"] == kind}


def caption(entry: dict[str, Any]) -> str:
    """What a preset or a limit is."""
    return ("" if entry["confirmed"] else "(unconfirmed) ") + entry["description"]


def label(name: str) -> str:
    """'Radius, km' for radius_km, and 'Border check' for border-check."""
    suffix = next((each for each in _UNITS if name.endswith(each)), "")
    words = name.removesuffix(suffix).replace("-", "_").split("_")
    text = " ".join(_SPELLINGS.get(word, word) for word in words)
    text = text if words[0] == "pfd" else text[0].upper() + text[1:]
    return f"{text}, {_UNITS[suffix]}" if suffix else text
