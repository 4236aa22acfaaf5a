"""Antenna patterns from files, and their copies within a result."""

import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from geosharing.errors import InputError, refusal_at, unusable
from geosharing.io.parsing import numbers
from geosharing.io.parsing.units import DIPOLE_DBI
from geosharing.io.parsing.words import squashed
from geosharing.io.patterns import vendor_patterns
from geosharing.io.tables import sizes, text
from geosharing.io.tables.table import Table, read_table
from geosharing.messages import Message, phrase, verbatim
from geosharing.radio.measured import Cut, MeasuredPattern, Mounted
from geosharing.runtime import journal, keeping
from geosharing.runtime.fingerprints import stamp

# The column of a stored station layer that holds a pattern, in the first row that uses it.
STORED_COLUMN = "pattern_cuts"
_TILT_MARK = "zero_tilt_is_a_value"
_SUFFIXES = (".msi", ".pln", ".adf", ".nsma", ".nsm")

_ANGLES = {
    squashed(name + unit): plane
    for plane, names in {
        "off-axis": ("angle", "off axis", "off axis angle", "angulo"),
        "horizontal": ("azimuth", "azimut", "acimut"),
        "vertical": ("elevation", "elevacion"),
    }.items()
    for name in names
    for unit in ("", " deg", " degrees", " grados")
}
# What to add for dBi.
_LEVELS = dict.fromkeys(("gaindbi", "gananciadbi"), 0.0) | dict.fromkeys(
    ("gaindbd", "gananciadbd"), DIPOLE_DBI
)
_RELATIVE = ("attenuationdb", "atenuaciondb", "relativegaindb", "discriminationdb")
_UNSTATED = ("gain", "gaindb", "ganancia", "gananciadb")
_BARE_POINT = re.compile(r"\s*([-+]?\d+(?:\.\d*)?)\s*[\s,;]\s*([-+]?\d+(?:\.\d*)?)\s*")
_SQUINT_DEG = 10


@dataclass(frozen=True, eq=False)
class PatternFile:
    path: str
    pattern: MeasuredPattern
    warnings: list[Message]

    def as_json(self) -> str:
        cuts = {
            plane: [cut.angle_deg.tolist(), cut.attenuation_db.tolist()]
            for plane in ("horizontal", "vertical")
            if (cut := getattr(self.pattern, plane))
        }
        rest = {"gain_dbi": self.pattern.gain_dbi, "round": self.pattern.round_about_axis}
        warnings = [each.as_record() for each in self.warnings]
        return json.dumps(rest | {"cuts": cuts, "warnings": warnings, _TILT_MARK: True})

    @classmethod
    def from_json(cls, path: str, stored: str) -> "PatternFile":
        try:
            content = json.loads(stored)
            cuts = {k: Cut.of(*np.array(cut, float)) for k, cut in content["cuts"].items()}
            pattern = MeasuredPattern(
                content["gain_dbi"], cuts["horizontal"], cuts.get("vertical"), content["round"]
            )
            return cls(path, pattern, [_stored_warning(each) for each in content["warnings"]])
        except (ValueError, KeyError, TypeError, AttributeError):
            raise InputError(
                "stored-pattern-damaged",
                "{column} is damaged; empty it to read {path} again",
                column=STORED_COLUMN,
                path=path,
            ) from None


def _stored_warning(stored: str | dict[str, Any]) -> Message:
    """Results of format 1 hold a warning's text, and later ones its record."""
    if isinstance(stored, str):
        return verbatim(stored, "warning")
    message = Message.from_record(stored)
    message.text()  # a record that lacks a value fails now, and counts as damaged
    return message


def zero_tilt_means_empty(stored: str) -> bool:
    """Whether a pattern was stored in format 1, which wrote 0 for a tilt that was not given."""
    return f'"{_TILT_MARK}"' not in stored


@dataclass(frozen=True, eq=False, kw_only=True)
class MountedFile(Mounted):
    file: PatternFile


def read_pattern(path: Path) -> PatternFile:
    """A Planet file, an NSMA file or a table of angles and gains, told apart by content."""
    with journal.recording() as notes:
        pattern = keeping.shared(_pattern_in, path, as_of=stamp([path]))
        if pattern.gain_dbi is not None and not -30 <= pattern.gain_dbi <= 80:
            raise InputError(
                "pattern-gain-implausible",
                "{path}: its gain is {gain_dbi:g} dBi. Correct it.",
                path=path,
                gain_dbi=pattern.gain_dbi,
            )
        peak_deg = pattern.horizontal.peak_deg
        if abs(peak_deg) > _SQUINT_DEG and pattern.horizontal.at(0) > 3:
            journal.warn(
                "pattern-squints",
                "{path}: its main beam lies {angle_deg:g}° {way} from azimuth_deg.",
                path=path,
                angle_deg=abs(peak_deg),
                way=phrase("clockwise") if peak_deg > 0 else phrase("anticlockwise"),
            )
    journal.used_file(path)
    # The maker's name in a legacy code page is of no account here.
    warnings = [each for each in notes.messages if each.code != "not-utf-8"]
    return PatternFile(str(path.resolve()), pattern, warnings)


def _pattern_in(path: Path) -> MeasuredPattern:
    if path.suffix.lower() not in (".xlsx", ".xls", ".ods"):
        content, _ = text.decoded(sizes.read_bytes(path), path)
        content = "\n".join(content.splitlines())
        if vendor_patterns.is_nsma(content):
            return vendor_patterns.read_nsma(content, str(path))
        if vendor_patterns.is_planet(content):
            return vendor_patterns.read_planet(content, str(path))
        if path.suffix.lower() in _SUFFIXES:
            raise InputError(
                "pattern-lacks-cuts",
                "{path}: it has no HORIZONTAL or PATCUT line. Get the file again.",
                path=path,
            )
        points = [_BARE_POINT.fullmatch(line) for line in content.split("\n") if line.strip()]
        if points and all(points):
            journal.warn(
                "pattern-lacks-header",
                "{path} has no header; its columns were read as angle and gain.",
                path=path,
            )
            rows = [{"angle_deg": p[1], "gain": p[2]} for p in points if p]
            numbered = list(range(1, len(rows) + 1))
            return _from_table(Table(str(path), list(rows[0]), rows, numbered, None))
    return _from_table(read_table(path, "pattern"))


def is_vendor_file(path: Path) -> bool:
    """By its ending, or by how it starts."""
    try:
        with path.open("rb") as file:
            start = file.read(4096).replace(b"\0", b"").decode("latin-1")
    except OSError:
        return False
    says_so = vendor_patterns.is_nsma(start) or vendor_patterns.is_planet(start)
    return says_so or path.suffix.lower() in _SUFFIXES


def _columns(table: Table) -> tuple[list[str], list[str]]:
    angles = [name for name in table.columns if squashed(name) in _ANGLES]
    levels = [n for n in table.columns if squashed(n) in (*_LEVELS, *_RELATIVE, *_UNSTATED)]
    return angles, levels


def is_pattern_table(table: Table) -> bool:
    return len(table.columns) == 2 and all(_columns(table))


def _from_table(table: Table) -> MeasuredPattern:
    angles, levels = _columns(table)
    if len(angles) != 1 or len(levels) != 1 or len(table.rows) < 2:
        raise InputError(
            "pattern-table-columns",
            "{origin}: a pattern table needs one column angle_deg, one column gain_dbi, and two "
            "rows or more. Add or rename them.",
            origin=table.origin,
        )
    angle_deg, level = (_column(table, name) for name in (*angles, *levels))
    plane, kind = _ANGLES[squashed(angles[0])], squashed(levels[0])
    gain_dbi = None
    if kind in _LEVELS or (kind in _UNSTATED and level.max() > 0):
        gain_dbi = float(level.max()) + _LEVELS.get(kind, 0.0)
        if kind in _UNSTATED:
            journal.warn(
                "pattern-read-as-dbi",
                "{origin}: {column} was read as dBi.",
                origin=table.origin,
                column=table.header(levels[0]),
            )
    elif level.min() < 0 < level.max():
        raise InputError(
            "pattern-table-signs",
            "{origin}: {column} has values of both signs. Correct it.",
            origin=table.origin,
            column=levels[0],
        )
    attenuation_db = abs(level) if gain_dbi is None else -level
    if plane == "vertical":
        vertical = vendor_patterns.whole_cut(angle_deg, attenuation_db, plane, table.origin)
        return MeasuredPattern(gain_dbi, Cut(np.zeros(1), np.zeros(1)), vertical)
    cut = vendor_patterns.whole_cut(angle_deg, attenuation_db, "horizontal", table.origin)
    is_round = plane == "off-axis" and (angle_deg.min(), angle_deg.max()) == (0, 180)
    return MeasuredPattern(gain_dbi, cut, round_about_axis=is_round)


def _column(table: Table, name: str) -> np.ndarray:
    values = []
    for index, row in enumerate(table.rows):
        try:  # neither an angle nor a gain runs to thousands
            values.append(numbers.number(row.get(name), ".,"))
        except InputError as error:
            said = repr(row[name]) if name in row else phrase("empty")
            raise refusal_at(table.where(index), unusable(name, said, error.message)) from None
    return np.array(values)
