"""Two-line element sets, with or without a line for the name."""

import re

from sgp4.api import Satrec
from sgp4.io import compute_checksum

from geosharing.errors import InputError
from geosharing.io.element_sets.sets import SGP4_XP, ElementSet, not_for_sgp4
from geosharing.runtime import journal

_LENGTH = 69
_ANGLE = r" [-+ \d]{3}\.[ \d]{4}"
# The columns before the checksum. That misses a lost space, or a letter O for a zero.
_LAYOUTS = {
    "1": re.compile(r"1 [ \w]{5}[A-Z ] .{8} [ \d]{5}\.[ \d]{8} [-+ .\d]{28} [ \w] [ \d]{4}"),
    "2": re.compile(rf"2 [ \w]{{5}}{_ANGLE * 2} [ \d]{{7}}{_ANGLE * 2} [ \d]{{2}}\.[ \d]{{13}}"),
}
_DATA = re.compile(r"[12] .*\d\.\d{4}|.*\d\.\d{4}.*\d\.\d{4}")


def is_tle(text: str) -> bool:
    return bool(re.search(r"^1 (\d{5}U |[ \w]{6} .{8} [ \d]{5}\.\d{8} )", text, re.M))


def tle_sets(lines: list[str], origin: str) -> list[ElementSet]:
    sets, name, unchecked = [], "", False
    numbered = ((n, line) for n, line in enumerate(lines, 1) if line and not line.startswith("#"))
    for number, line in numbered:
        if not _DATA.match(line[:_LENGTH]):  # a name may well start with "1 " or "2 "
            name = line.removeprefix("0 ")
            continue
        next_number, second = next(numbered, (number + 1, ""))
        _check_line(line, "1", line, origin, number)
        _check_line(second, "2", line, origin, next_number)
        name = name or line[2:7]
        if line[62] == SGP4_XP:
            raise not_for_sgp4(origin, name, "SGP4-XP")
        unchecked |= min(len(line), len(second)) < _LENGTH
        sets.append(ElementSet(name, _catalogue_number(line), _elements(line, second)))
        name = ""
    if unchecked:
        journal.note(
            "tle-lacks-checksums",
            "{origin}: some lines have no checksum, so a mistyped digit would pass unseen.",
            origin=origin,
        )
    return sets


def _catalogue_number(line: str) -> str:
    """Padded with zeros or spaces. From 100 000 on it starts with a letter (Alpha-5)."""
    return line[2:7].lstrip(" 0")


def _check_line(line: str, digit: str, first: str, origin: str, number: int) -> None:
    """Remarks may follow the 69 columns."""
    body, checksum = line[: _LENGTH - 1], line[_LENGTH - 1 : _LENGTH]
    if not (
        body.isascii()
        and body.isprintable()
        and _LAYOUTS[digit].fullmatch(body)
        and checksum in ("", str(compute_checksum(body)))
        and not line[_LENGTH : _LENGTH + 1].strip()
        and _catalogue_number(line) == _catalogue_number(first)
        and (digit == "2" or (re.fullmatch(r" *\d+", line[20:23]) and int(line[20:23]) <= 366))
    ):
        raise InputError(
            "tle-line-invalid",
            "{origin}, line {line}: it should be line {digit} of a TLE, with {length} "
            "characters and a right checksum. Copy it again, spaces and all.",
            origin=origin,
            line=number,
            digit=digit,
            length=_LENGTH,
        )


def _elements(first: str, second: str) -> Satrec:
    """Under one catalogue number, which does not move it, and which the library is strict on."""
    bodies = [f"{line[:2]}00001{line[7 : _LENGTH - 1]}" for line in (first, second)]
    return Satrec.twoline2rv(*(f"{body}{compute_checksum(body)}" for body in bodies))
