"""What a header says about a position."""

import re

from geosharing.io.parsing import coordinates
from geosharing.io.parsing.aliases import ALIASES
from geosharing.io.parsing.words import LATITUDE, LONGITUDE, PARTS, squashed, unnumbered, words_of

_AXIS_WORDS = dict.fromkeys(LONGITUDE, "lon") | dict.fromkeys(LATITUDE, "lat")
_NOTATIONS = {"dd", "dec", "decimal", "decimales", "dezimal", "dms", "gms", "wgs", "wgs84", "84"}
_JOINED = re.compile(f"({'|'.join(_AXIS_WORDS)})({'|'.join([*PARTS, *_NOTATIONS])})")
_PACKING = re.compile(r"(?<![dg])[dg]{2,3}([.,]?)mm(ss)?(?:[.,]?(?:m+|s+))?h?(?![a-z])")
NOT_THE_STATIONS = {"sat", "satellite", "satelite", "orbital", "platform", "far", "km", "onda"}
NOT_THE_STATIONS |= {"error", "accuracy", "uncertainty", "precision"}
_PLAIN = {
    alias: name for name in ("x", "y", "coordinates", "datum") for alias in (name, *ALIASES[name])
}
_NOT_DEGREES = {"rad", "radian", "radians", "radianes", "gon", "grades", "arcsec", "mas"}
_O_IS_EAST = re.compile(r"l(?:a|ae)nge|lengte|\b(?:ost|oost|ow\b)")


def piece_named(header: str) -> tuple[str, int] | None:
    """The piece of a position that a header names, and how many of its words do not say so."""
    header = _PACKING.sub(" ", unnumbered(header).lower())
    key = squashed(header)
    if plain := _PLAIN.get(key) or _PLAIN.get(re.sub("(?:m|ft)$", "", key)):
        return plain, 0
    words = [part for word in words_of(header) for part in _split(word)]
    axes = {_AXIS_WORDS[word] for word in words if word in _AXIS_WORDS}
    if len(axes) != 1 or NOT_THE_STATIONS.intersection(words):
        return ("coordinates", 1) if len(axes) == 2 else None
    parts = {PARTS[word] for word in words if word in PARTS}
    others = [w for w in words if w not in _AXIS_WORDS and w not in PARTS and w not in _NOTATIONS]
    return "_".join([*axes, *(parts if len(parts) == 1 else ())]), len(others)


def _split(word: str) -> tuple[str, ...]:
    joined = word not in _AXIS_WORDS and _JOINED.fullmatch(word)
    return joined.groups() if joined else (word,)


def packing_named(header: str) -> str:
    """One of `coordinates.PACKINGS`; or `dms`, which leaves open whether the digits are packed."""
    if found := _PACKING.search(header.lower()):
        return "dd.mmss" if found[1] else "ddmmss" if found[2] else "ddmm"
    words = {part for word in words_of(header) for part in _split(word)}
    return "dms" if words & {"dms", "gms"} or {"mm", "ss"} <= words else ""


def other_angular_unit(header: str) -> str:
    return next((word for word in words_of(header) if word in _NOT_DEGREES), "")


def o_is_east(*headers: str) -> bool:
    """O is for Ost and oost, but for oeste, ouest and ovest elsewhere."""
    return bool(_O_IS_EAST.search(" ".join(words_of(" ".join(headers)))))


def stated_hemisphere(header: str, axis: coordinates.Axis) -> str:
    """W for "Longitud Oeste" and S for "Latitude (S)", but nothing for "Lon (negative west)"."""
    neutral = {*_AXIS_WORDS, *_NOTATIONS, "deg", "degrees", "grados", "positive"}
    words = words_of(_PACKING.sub(" ", header.lower()))
    rest = " ".join(word for word in words if word not in neutral)
    letter, names = ("W", "w o west oeste ouest") if axis == "lon" else ("S", "s south sur sud sul")
    if re.search(r"[-−]\W|\W[-−]", header) or (rest == "o" and o_is_east(header)):
        return ""
    return letter if rest in names.split() else ""


def stated_order(header: str) -> coordinates.Axis | None:
    """Which coordinate comes first in a header such as "lat, lon"."""
    words = re.findall("lat|lon|lng", header)
    return None if len(words) != 2 else "lat" if words[0] == "lat" else "lon"
