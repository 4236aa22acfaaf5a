"""Orbit Mean-Elements Messages (CCSDS 502.0-B-3, section 4): KVN and XML, and JSON and CSV."""

import csv
import json
import math
import re
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any, TypeVar
from xml.etree import ElementTree

from sgp4 import omm
from sgp4.api import Satrec

from geosharing.errors import InputError, refusal_at, unusable, within
from geosharing.geometry.orbits import DAY_S, GRAVITY_M3_S2, UNIX_EPOCH_JD
from geosharing.io.element_sets.sets import SGP4_XP, ElementSet, not_for_sgp4
from geosharing.messages import Message, phrase
from geosharing.runtime import journal

T = TypeVar("T")
Record = dict[str, Any]
_NUMBERS = "ECCENTRICITY INCLINATION RA_OF_ASC_NODE ARG_OF_PERICENTER MEAN_ANOMALY BSTAR"
_CONVENTIONS = {"CENTER_NAME": "EARTH", "REF_FRAME": "TEME", "TIME_SYSTEM": "UTC"}  # 4.2.4.6
# The sgp4 library wants these fields, though they do not move the satellite.
_LABELS = {"CLASSIFICATION_TYPE": "U", "OBJECT_ID": "", "NORAD_CAT_ID": "0"} | dict.fromkeys(
    ("EPHEMERIS_TYPE", "ELEMENT_SET_NO", "REV_AT_EPOCH", "MEAN_MOTION_DOT", "MEAN_MOTION_DDOT"), "0"
)


def is_omm(text: str) -> bool:
    return bool(re.search(r"MEAN_MOTION|CCSDS_OMM_VERS|(?i:RA_OF_ASC_NODE)", text))


def omm_records(text: str, path: Path) -> list[Record]:
    """Each satellite's keywords and values. The content tells the form."""
    text = text.strip()
    try:
        if text[0] in "[{" or '"MEAN_MOTION":' in text:
            records = json.loads(text)
            return [records] if isinstance(records, dict) else records
        if text[0] == "<":
            return _from_xml(text)
        if re.search(r"^EPOCH[ \t]*=", text, re.M):
            return _from_keywords(text)
        return _from_csv(text)
    except (ValueError, ElementTree.ParseError, csv.Error, RecursionError) as error:
        raise InputError(
            "omm-invalid",
            "{path}: it is not a valid OMM ({reason}). Download it again.",
            path=path,
            reason=error,
        ) from None


def _from_csv(text: str) -> list[Record]:
    """As published, or as a spreadsheet saves it: with a title, blank rows or semicolons."""
    lines = [line for line in text.split("\n") if line.strip(",;\t ")]
    top = next((k for k, line in enumerate(lines) if "ECCENTRICITY" in line.upper()), 0)
    separator = max(",;\t", key=lines[top].count)
    return list(csv.DictReader(lines[top:], delimiter=separator, restkey=""))


def _from_xml(text: str) -> list[Record]:
    """In any namespace, or none."""
    return [
        {
            field.get("parameter") or field.tag.rpartition("}")[2]: field.text
            for field in segment.iter()
            if not len(field)
        }
        for segment in ElementTree.fromstring(text).iterfind(".//{*}segment")
    ]


def _from_keywords(text: str) -> list[Record]:
    """A keyword that comes again starts the next satellite. A number may have its [unit]."""
    records: list[Record] = [{}]
    for key, value in re.findall(r"^(\w+)[ \t]*=(.*)", text, re.M):
        key = key.removeprefix("USER_DEFINED_") if key.endswith("DECAY_DATE") else key
        if key in records[-1] and key != "COMMENT":
            records.append({})
        records[-1][key] = (value if key == "OBJECT_NAME" else value.partition("[")[0]).strip()
    return records


def omm_sets(records: list[Record], origin: str) -> list[ElementSet]:
    sets = []
    for number, record in enumerate(records, 1):
        texts = {str(k).strip().upper(): str(v).strip() for k, v in record.items() if v is not None}
        fields = {key: text for key, text in texts.items() if text}
        name = fields.get("OBJECT_NAME", f"satellite {number}")
        _check_theory(fields, origin, name)
        elements, decay_jd = _elements(fields, origin, name), math.inf
        if "DECAY_DATE" in fields:  # as Space-Track adds it
            decay_jd = UNIX_EPOCH_JD + _date(fields, "DECAY_DATE", origin, name).timestamp() / DAY_S
        sets.append(ElementSet(name, fields.get("NORAD_CAT_ID", f"#{number}"), elements, decay_jd))
    return sets


def _check_theory(fields: dict[str, str], origin: str, name: str) -> None:
    theory = fields.get("MEAN_ELEMENT_THEORY", "SGP4")
    if fields.get("EPHEMERIS_TYPE") == SGP4_XP or ("BTERM" in fields and "BSTAR" not in fields):
        theory = "SGP4-XP"
    if not theory.upper().endswith(("SGP4", "SDP4")):
        raise not_for_sgp4(origin, name, theory)
    for key, needed in _CONVENTIONS.items():
        if not fields.get(key, needed).upper().startswith(needed):
            rule = phrase("elements for SGP4 need {needed}", needed=needed)
            raise refusal_at(within(origin, name), unusable(key, repr(fields[key]), rule))


def _elements(fields: dict[str, str], origin: str, name: str) -> Satrec:
    def number(key: str, convert: Callable[[str], float] = _finite) -> float:
        return _value(fields, key, convert, phrase("it must be a number"), origin, name)

    values: Record = {key: number(key) for key in _NUMBERS.split()}
    if "MEAN_MOTION" not in fields and "SEMI_MAJOR_AXIS" in fields:
        values["MEAN_MOTION"] = number("SEMI_MAJOR_AXIS", _revolutions_a_day)
        journal.note(
            "omm-motion-from-axis",
            "{origin}: the mean motion was taken from SEMI_MAJOR_AXIS, by Kepler's third law.",
            origin=origin,
        )
    else:
        values["MEAN_MOTION"] = number("MEAN_MOTION")
    values["EPOCH"] = f"{_date(fields, 'EPOCH', origin, name):%Y-%m-%dT%H:%M:%S.%f}"
    elements = Satrec()
    omm.initialize(elements, values | _LABELS)
    return elements


def _date(fields: dict[str, str], key: str, origin: str, name: str) -> datetime:
    rule = phrase("it must be a date and time, such as 2026-04-27T12:00:00")
    return _value(fields, key, _utc, rule, origin, name)


def _value(
    fields: dict[str, str],
    key: str,
    convert: Callable[[str], T],
    rule: Message,
    origin: str,
    name: str,
) -> T:
    if key not in fields:
        raise InputError(
            "omm-field-missing",
            "{origin}, {satellite}: {field} is missing. Add it.",
            origin=origin,
            satellite=name,
            field=key,
        )
    try:
        return convert(fields[key])
    except (ValueError, ArithmeticError):
        raise InputError(
            "omm-value-invalid",
            "{origin}, {satellite}: {reason}. Correct that value.",
            origin=origin,
            satellite=name,
            reason=unusable(key, repr(fields[key]), rule),
        ) from None


def _finite(text: str) -> float:
    """A spreadsheet may have given it a decimal comma."""
    if not math.isfinite(value := float(text.replace(",", "."))):
        raise ValueError(text)
    return value


def _revolutions_a_day(semi_major_axis_km: str) -> float:
    return math.sqrt(GRAVITY_M3_S2 / (_finite(semi_major_axis_km) * 1000) ** 3) * DAY_S / math.tau


def _utc(text: str) -> datetime:
    """With the month and day, or the day of the year; perhaps in a leap second (7.5.10)."""
    if ordinal := re.fullmatch(r"(\d{4})-(\d{3})(T.*)?", text):
        day = datetime.strptime(f"{ordinal[1]}-{ordinal[2]}", "%Y-%j")
        if day.year != int(ordinal[1]):
            raise ValueError(text)
        text = f"{day:%Y-%m-%d}{ordinal[3] or ''}"
    text, leap = re.subn(r"(?<=T23:59:)60", "59", text)
    date = datetime.fromisoformat(text) + timedelta(seconds=leap)
    if not 1957 <= date.year <= 2200:
        raise ValueError(text)
    return date.astimezone(UTC) if date.tzinfo else date.replace(tzinfo=UTC)
