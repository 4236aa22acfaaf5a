"""Constellation files: Walker parameters, tables of elements, TLE and OMM.

Each is first turned into a plain mapping, which the result keeps: the fields of `Walker`, or one of
`satellites` (elements), `tle` (lines) and `omm` (records).
"""

from os import PathLike
from pathlib import Path
from typing import Any

from geosharing.errors import InputError, unreadable, within
from geosharing.geometry.orbits import Orbits
from geosharing.io.catalogue import read_toml
from geosharing.io.element_sets import omm, tle
from geosharing.io.element_sets.sets import sgp4_orbits
from geosharing.io.tables.records import checked, parse_records
from geosharing.messages import Keyword, phrase
from geosharing.runtime import journal
from geosharing.systems.constellations import element_orbits, walker_orbits
from geosharing.systems.satellites import MOST_SATELLITES, Elements, Walker

_TLE_SUFFIXES = (".tle", ".2le", ".3le")
_START_BYTES = 2**16


def read_constellation(source: Any) -> Orbits:
    origin = str(source) if isinstance(source, str | PathLike) else Keyword("constellation")
    content = source if isinstance(source, dict) else _content(source)
    kind = next((key for key in ("satellites", "tle", "omm") if key in content), None)
    if kind is None:
        walker = checked(Walker, content, origin)
        _check_count(walker.planes * walker.satellites_per_plane, origin)
        journal.resolve("constellation", walker.model_dump(exclude_none=True))
        return walker_orbits(walker)
    entries, held = content[kind], str if kind == "tle" else dict
    if not isinstance(entries, list) or not all(isinstance(each, held) for each in entries):
        raise InputError(
            "not-satellites",
            "{origin}: {kind} is not a list of satellites. A Walker pattern has altitude_km, "
            "inclination_deg, planes and satellites_per_plane.",
            origin=origin,
            kind=kind,
        )
    if kind == "satellites":
        _check_count(len(entries), origin)
        rows = [
            checked(Elements, entry, within(origin, phrase("satellite {number}", number=number)))
            for number, entry in enumerate(entries, 1)
        ]
        plain = [row.model_dump(mode="json", exclude_none=True) for row in rows]
        journal.resolve("constellation", {kind: plain})
        return element_orbits(rows)
    sets = tle.tle_sets(entries, origin) if kind == "tle" else omm.omm_sets(entries, origin)
    _check_count(len(sets), origin)
    journal.resolve("constellation", {kind: entries})
    return sgp4_orbits(sets, origin)


def _content(source: Any) -> dict[str, Any]:
    if isinstance(source, str | PathLike):
        path = Path(source).expanduser()
        journal.used_file(path)
        if path.suffix.lower() == ".toml":
            return read_toml(path)
        if (found := _element_sets(_text(path), path)) is not None:
            return found
    rows = parse_records(source, "constellation", Elements)
    return {"satellites": [row.model_dump(exclude_none=True) for row in rows]}


def holds_orbits(path: Path) -> bool:
    """By its ending, or by how it starts."""
    if path.suffix.lower() in _TLE_SUFFIXES:
        return True
    text = _text(path, _START_BYTES) if path.is_file() else ""
    if path.suffix.lower() == ".toml":
        return "inclination_deg" in text
    return omm.is_omm(text) or tle.is_tle(text)


def _text(path: Path, most_bytes: int = -1) -> str:
    try:
        with path.open("rb") as file:
            raw = file.read(most_bytes)
    except OSError as error:
        raise unreadable(path, error) from None
    # Only names can be other than ASCII; and the spaces of lines copied from a web page.
    text = raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", "replace")
    return "\n".join(line.strip() for line in text.replace("\xa0", " ").splitlines())


def _element_sets(text: str, path: Path) -> dict[str, Any] | None:
    if omm.is_omm(text):
        return {"omm": omm.omm_records(text, path)}
    if path.suffix.lower() in _TLE_SUFFIXES or tle.is_tle(text):
        return {"tle": text.splitlines()}
    return None


def _check_count(count: int, origin: str) -> None:
    if not count:
        raise InputError(
            "no-satellites", "{origin}: it holds no satellite. Add at least one.", origin=origin
        )
    if count > MOST_SATELLITES:
        raise InputError(
            "too-many-satellites",
            "{origin}: it has {count:,} satellites, and a run takes {most:,}. Study its shells "
            "apart: with {--selection=all} their FDPs add.",
            origin=origin,
            count=count,
            most=MOST_SATELLITES,
        )
