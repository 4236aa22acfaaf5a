"""Constellation files: Walker parameters, tables of elements, TLE and OMM.

Each is first turned into a plain mapping, which the result keeps: the fields of `Walker`, or one of
`satellites` (elements), `tle` (lines) and `omm` (records).
"""

import csv
import io
import json
import re
from datetime import UTC, datetime
from os import PathLike
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import ParseError

import numpy as np
from sgp4 import omm
from sgp4.api import SGP4_ERRORS, Satrec
from sgp4.io import compute_checksum

from geosharing.errors import InputError, unreadable, within
from geosharing.geometry.orbits import Orbits, Sgp4Orbits
from geosharing.io.catalogue import read_toml
from geosharing.io.tables.records import checked, parse_records
from geosharing.messages import Keyword, phrase
from geosharing.runtime import journal
from geosharing.systems.constellations import element_orbits, walker_orbits
from geosharing.systems.satellites import MOST_SATELLITES, Elements, Walker

_TLE_LENGTH = 69
_STALE_DAYS = 30
# The sgp4 library wants these fields of an OMM, though they do not move the satellite.
_OMM_LABELS = {"CLASSIFICATION_TYPE": "U", "OBJECT_ID": "", "NORAD_CAT_ID": "0"} | dict.fromkeys(
    ("EPHEMERIS_TYPE", "ELEMENT_SET_NO", "REV_AT_EPOCH", "MEAN_MOTION_DOT", "MEAN_MOTION_DDOT"), "0"
)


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
    sets = _tle_sets(entries, origin) if kind == "tle" else _omm_sets(entries, origin)
    journal.resolve("constellation", {kind: entries})
    return _sgp4_orbits(sets, origin)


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


def _text(path: Path) -> str:
    try:
        raw = path.read_bytes()
    except OSError as error:
        raise unreadable(path, error) from None
    # Only names can be other than ASCII.
    return raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", "replace")


def _element_sets(text: str, path: Path) -> dict[str, Any] | None:
    """TLE, or OMM as JSON, XML, keywords or CSV; told apart by their content."""
    text = "\n".join(line.strip() for line in text.splitlines())
    if "MEAN_MOTION" not in text:
        is_tle = path.suffix.lower() == ".tle" or re.search(r"^[12] [ \w]{5}[UCS ]", text, re.M)
        return {"tle": text.splitlines()} if is_tle else None
    text = text.strip()
    try:
        if '"MEAN_MOTION":' in text or text[0] in "[{":
            records = json.loads(text)
            return {"omm": [records] if isinstance(records, dict) else records}
        if text[0] == "<":
            return {"omm": list(omm.parse_xml(io.StringIO(text)))}
        if "CCSDS_OMM_VERS" in text and "=" in text:
            pairs = re.compile(r"^(\w+) *= *([^\[\n]*)", re.M)
            return {"omm": [dict(pairs.findall(m)) for m in text.split("CCSDS_OMM_VERS")[1:]]}
        return {"omm": list(omm.parse_csv(io.StringIO(text)))}
    except (ValueError, ParseError, csv.Error, AttributeError, TypeError) as error:
        raise InputError(
            "omm-invalid",
            "{path}: it is not a valid OMM ({reason}). Download it again.",
            path=path,
            reason=error,
        ) from None


def _tle_sets(lines: list[str], origin: str) -> list[tuple[str, str, Satrec]]:
    """Each satellite's name, catalogue number and elements."""
    sets, name = [], ""
    numbered = ((number, line) for number, line in enumerate(lines, 1) if line)
    for number, line in numbered:
        if not line.startswith(("1 ", "2 ")) and len(line) < _TLE_LENGTH - 10:
            name = line.removeprefix("0 ")
            continue
        pair = (number, line), next(numbered, (number + 1, ""))
        for digit, (at, text) in zip("12", pair, strict=True):
            whole = text.isascii() and len(text) == _TLE_LENGTH and text[2:7] == line[2:7]
            if not (whole and text[0] == digit and text[-1] == str(compute_checksum(text))):
                raise InputError(
                    "tle-line-invalid",
                    "{origin}, line {line}: it should be line {digit} of a TLE, with {length} "
                    "characters and a right checksum. Copy it again, spaces and all.",
                    origin=origin,
                    line=at,
                    digit=digit,
                    length=_TLE_LENGTH,
                )
        sets.append((name or line[2:7], line[2:7], Satrec.twoline2rv(line, pair[1][1])))
        name = ""
    return sets


def _omm_sets(records: list[dict[str, Any]], origin: str) -> list[tuple[str, str, Satrec]]:
    sets = []
    for number, record in enumerate(records, 1):
        fields = {k: str(v).strip() for k, v in record.items() if v not in (None, "")}
        name, satellite = fields.get("OBJECT_NAME", f"satellite {number}"), Satrec()
        if not fields.get("MEAN_ELEMENT_THEORY", "SGP4").upper().endswith(("SGP4", "SDP4")):
            raise InputError(
                "omm-not-sgp4",
                "{origin}, {satellite}: its elements are not for SGP4. Use a set that is.",
                origin=origin,
                satellite=name,
            )
        try:
            epoch = datetime.fromisoformat(fields["EPOCH"])
            epoch = epoch.astimezone(UTC) if epoch.tzinfo else epoch
            exact = {"EPOCH": f"{epoch:%Y-%m-%dT%H:%M:%S.%f}"}
            omm.initialize(satellite, fields | exact | _OMM_LABELS)
        except KeyError as error:
            raise InputError(
                "omm-field-missing",
                "{origin}, {satellite}: {field} is missing. Add it.",
                origin=origin,
                satellite=name,
                field=error.args[0],
            ) from None
        except ValueError as error:
            raise InputError(
                "omm-value-invalid",
                "{origin}, {satellite}: {reason}. Correct that value.",
                origin=origin,
                satellite=name,
                reason=error,
            ) from None
        sets.append((name, fields.get("NORAD_CAT_ID", f"#{number}"), satellite))
    return sets


def _sgp4_orbits(sets: list[tuple[str, str, Satrec]], origin: str) -> Sgp4Orbits:
    _check_count(len(sets), origin)
    known = set()
    for name, number, each in sets:
        angles = each.inclo, each.nodeo, each.argpo, each.mo, each.bstar
        if each.error or not (each.altp > 0 and np.isfinite(angles).all()):
            reason = SGP4_ERRORS.get(each.error, phrase("its elements give no orbit"))
            raise InputError(
                "satellite-lacks-orbit",
                "{origin}, {satellite}: {reason}. Correct or remove it.",
                origin=origin,
                satellite=name,
                reason=reason,
            )
        if number in known:
            raise InputError(
                "satellite-twice",
                "{origin}: {satellite} is listed twice. Keep its newest elements only.",
                origin=origin,
                satellite=name,
            )
        known.add(number)
    orbits = Sgp4Orbits.of([each[0] for each in sets], [each[2] for each in sets])
    if (spread_days := np.ptp(orbits.epochs_jd)) > _STALE_DAYS:
        journal.warn(
            "epochs-far-apart",
            "{origin}: the epochs span {spread_days:.0f} days, so the satellites may not keep "
            "their true places among each other.",
            origin=origin,
            spread_days=spread_days,
        )
    return orbits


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
