"""Antenna makers' files: Planet (MSI), and NSMA WG16.99.050 or TIA-804."""

import re
from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from geosharing.arrays import Floats
from geosharing.errors import InputError, Words, within
from geosharing.io.parsing.units import DIPOLE_DBI
from geosharing.io.patterns import partial_cuts
from geosharing.messages import Message, phrase
from geosharing.radio.measured import Cut, MeasuredPattern
from geosharing.runtime import journal

_FIGURE = r"[-+]?(?:\d{1,9}(?:[.,]\d*)?|[.,]\d+)(?:[eE][-+]?\d)?"
_POINT_FIGURE = _FIGURE.replace("[.,]", r"\.")
_PLANET_POINT = re.compile(rf"({_FIGURE})(?:,? +|\s*[\t;]\s*)({_FIGURE})")
_NSMA_POINT = re.compile(rf"({_POINT_FIGURE})\s*,\s*({_POINT_FIGURE})\s*(?:,[^,]*)?,*")
_PLANET_CUT = re.compile(r"(?im)^\s*(HORIZONTAL|VERTICAL)(?:[ \t;]+(\d{1,6}))?[ \t;]*\r?$")
_NSMA_FIELD = re.compile(r"([A-Za-z0-9]{6})\s*:\s*,?(.*)")
_NSMA_PLANES = {"H": "horizontal", "AZ": "horizontal", "V": "vertical", "EL": "vertical"}
_SLACK_DB = 0.5


@dataclass
class _Block:
    """One cut as the file lists it."""

    plane: str
    count: float | None = None
    points: list[tuple[float, float]] = field(default_factory=list)

    def arrays(self, origin: str) -> tuple[Floats, Floats]:
        # Some files close the circle with one more point than they announce.
        if len(self.points) < 2 or (self.count and len(self.points) - self.count not in (0, 1)):
            raise self._cut_short(origin)
        angle_deg, level = np.array(self.points).T
        return angle_deg, level

    def _cut_short(self, origin: str) -> InputError:
        facts = {"origin": origin, "plane": self.plane, "count": len(self.points)}
        if self.count:
            return InputError(
                "cut-miscounted",
                "{origin}: its {plane} cut has {count} points, not the {announced:g} that it "
                "announces. The file may be cut short; get it again.",
                announced=self.count,
                **facts,
            )
        return InputError(
            "cut-too-short",
            "{origin}: its {plane} cut has {count} points. The file may be cut short; get it "
            "again.",
            **facts,
        )


def is_planet(text: str) -> bool:
    return bool(_PLANET_CUT.search(text))


def is_nsma(text: str) -> bool:
    return bool(re.search(r"(?im)^\s*PATCUT\s*:", text))


def read_planet(text: str, origin: str) -> MeasuredPattern:
    """Levels are attenuations, and vertical angles run downwards from the horizon."""
    blocks: list[_Block] = []
    gain_dbi = None
    for number, line in enumerate(map(str.strip, text.splitlines()), 1):
        if start := _PLANET_CUT.fullmatch(line):
            blocks.append(_Block(start[1].lower(), start[2] and int(start[2])))  # type: ignore[arg-type]
        elif re.match(r"(?i)GAIN\b", line):
            gain_dbi = _planet_gain_dbi(line, within(origin, phrase("line {line}", line=number)))
        elif blocks and (point := _PLANET_POINT.fullmatch(line)):
            blocks[-1].points.append((_float(point[1]), _float(point[2])))
        elif blocks and line and not re.match(r"[A-Za-z]{3}|#", line):
            raise _bad_line(origin, number, line)
    cuts = defaultdict(list)
    for block in blocks:
        angle_deg, level = block.arrays(origin)
        sign = -1 if block.plane == "vertical" else 1
        attenuation_db = -level if level.max() <= 0 else level
        if attenuation_db.min() < -_SLACK_DB:
            raise InputError(
                "planet-signs",
                "{origin}: its {plane} cut has levels of both signs. A Planet file lists "
                "attenuations below the peak; correct it.",
                origin=origin,
                plane=block.plane,
            )
        cuts[block.plane].append(whole_cut(sign * angle_deg, attenuation_db, block.plane, origin))
    if "vertical" not in cuts:
        raise InputError(
            "planet-lacks-vertical",
            "{origin}: it has no VERTICAL cut. It may be cut short; get it again.",
            origin=origin,
        )
    return _pattern(gain_dbi, cuts, origin)


def _planet_gain_dbi(line: str, where: Message) -> float:
    unit = re.search(r"(?i)dB[id]", line)
    figure = re.fullmatch(_FIGURE, re.sub(r"(?i)dB[id]?|[()\[\]:=;]", "", line[4:]).strip())
    if not figure:
        raise InputError(
            "planet-gain-unreadable",
            "{where}: {line!r:.60} gives no gain. Write it like GAIN 17.5 dBi.",
            where=where,
            line=line,
        )
    if not unit:
        journal.warn(
            "planet-gain-read-as-dbd",
            "{where}: GAIN has no unit and was read as dBd, as Planet files have it.",
            where=where,
        )
    return _float(figure[0]) + (0 if unit and unit[0].lower() == "dbi" else DIPOLE_DBI)


def read_nsma(text: str, origin: str) -> MeasuredPattern:
    """Of several frequencies and polarizations, the highest gain at each angle is kept."""
    fields, blocks = _nsma_content(text, origin)
    band_unit, _, unit = fields.get("GUNITS", "").upper().replace(" ", "").partition("/")
    offsets = {"DBI": 0.0, "DBD": DIPOLE_DBI}
    if band_unit not in offsets or unit not in (*offsets, "DBR", "LIN"):
        raise InputError(
            "nsma-lacks-units",
            "{origin}: GUNITS must give its units, such as DBI/DBR. Correct it.",
            origin=origin,
        )
    stated = _nsma_number(fields, "MDGAIN", origin)
    gain_dbi = None if stated is None else stated + offsets[band_unit]
    planes = defaultdict(list)
    for block in blocks:
        angle_deg, level = block.arrays(origin)
        level_db = 20 * np.log10(np.maximum(level, 1e-5)) if unit == "LIN" else level
        planes[block.plane].append((angle_deg, level_db))
    top_db = max(float(level.max()) for each in planes.values() for _, level in each)
    if unit in offsets:
        gain_dbi = max(top_db + offsets[unit], -np.inf if gain_dbi is None else gain_dbi)
    elif top_db > _SLACK_DB:
        if stated is None or abs(top_db - stated) > _SLACK_DB:
            raise InputError(
                "nsma-levels-not-relative",
                "{origin}: GUNITS says that its levels are relative to the peak, but they reach "
                "{top_db:g} dB. Correct GUNITS or the levels.",
                origin=origin,
                top_db=top_db,
            )
        journal.warn(
            "nsma-levels-read-as-gains",
            "{origin}: GUNITS says that its levels are relative, but they peak at MDGAIN, so they "
            "were read as gains.",
            origin=origin,
        )
    _complete_elevation_cuts(planes, origin)
    cuts = {plane: [_highest(each, plane, origin)] for plane, each in planes.items() if each}
    tilt_deg = _nsma_number(fields, "ELTILT", origin) or 0
    if tilt_deg >= 2 and "vertical" in cuts and abs(cuts["vertical"][0].peak_deg - tilt_deg) <= 1:
        journal.warn(
            "nsma-angles-downwards",
            "{origin}: its vertical angles were read as running downwards, by ELTILT.",
            origin=origin,
        )
        cuts["vertical"] = [cuts["vertical"][0].mirrored()]
    return _pattern(gain_dbi, cuts, origin)


def _complete_elevation_cuts(planes: dict[str, list[tuple[Floats, Floats]]], origin: str) -> None:
    """An elevation cut often spans only the main beam and the first side lobes."""
    partial = [each for each in planes["vertical"] if partial_cuts.is_partial(each[0])]
    if not partial or not planes["horizontal"]:
        return
    whole = [each for each in planes["vertical"] if not partial_cuts.is_partial(each[0])]
    horizontal = _highest(planes["horizontal"], "horizontal", origin)
    all_round = _highest(whole, "vertical", origin) if whole else None
    top_db = max(level_db.max() for _, level_db in planes["vertical"])
    planes["vertical"] = [(angle_deg, level_db - top_db) for angle_deg, level_db in whole] + [
        partial_cuts.carried_on(angle_deg, level_db - top_db, horizontal, all_round)
        for angle_deg, level_db in partial
    ]
    if not whole and (span_deg := max(np.ptp((a + 180) % 360) for a, _ in partial)) < 170:
        journal.note(
            "elevation-cut-partial",
            "{origin}: its elevation cut spans {span_deg:g}°. Beyond that the gain was estimated "
            "from the ends of that cut and from the azimuth cut.",
            origin=origin,
            span_deg=span_deg,
        )


def _nsma_content(text: str, origin: str) -> tuple[dict[str, str], list[_Block]]:
    fields: dict[str, str] = {}
    blocks: list[_Block] = []
    for number, whole in enumerate(text.splitlines(), 1):
        line = whole.partition("!")[0].strip()
        if found := _NSMA_FIELD.fullmatch(line):
            key = found[1].upper()
            fields[key] = found[2].strip(" \t,")
            if key == "PATCUT":
                if fields[key].upper() not in _NSMA_PLANES:
                    raise InputError(
                        "nsma-cut-unsupported",
                        "{origin}, line {line}: the cut {cut!r:.20} is not supported. Use a file "
                        "with H and V, or AZ and EL cuts.",
                        origin=origin,
                        line=number,
                        cut=fields[key],
                    )
                blocks.append(_Block(_NSMA_PLANES[fields[key].upper()]))
            elif key == "NUPOIN" and blocks:
                blocks[-1].count = _nsma_number(fields, key, origin)
        elif blocks and (point := _NSMA_POINT.fullmatch(line)):
            blocks[-1].points.append((float(point[1]), float(point[2])))
        elif blocks and line:
            raise _bad_line(origin, number, line)
    if "ENDFIL" not in fields or not blocks:
        raise InputError(
            "nsma-lacks-end",
            "{origin}: it has no ENDFIL line. It may be cut short; get it again.",
            origin=origin,
        )
    return fields, blocks


def _nsma_number(fields: dict[str, str], key: str, origin: str) -> float | None:
    if not fields.get(key):
        return None
    if not (figure := re.match(rf"{_POINT_FIGURE}(?=$|[ ,])", fields[key])):
        raise InputError(
            "nsma-not-a-number",
            "{origin}: {key} is {value!r:.40}; it must be a number.",
            origin=origin,
            key=key,
            value=fields[key],
        )
    return float(figure[0])


def _highest(levels: list[tuple[Floats, Floats]], plane: str, origin: str) -> Cut:
    """The envelope of cuts on one scale, so that a cross-polar cut stays as low as it is."""
    cuts = [(whole_cut(a, -level, plane, origin), level.max()) for a, level in levels]
    return Cut.envelope([Cut(cut.angle_deg, cut.attenuation_db - top) for cut, top in cuts])


def whole_cut(angle_deg: Floats, attenuation_db: Floats, plane: str, origin: Words) -> Cut:
    """A cut all the way round. Half of one stands for its mirror image too."""
    if abs(angle_deg).max() > 360 or np.ptp(attenuation_db) > 300:
        raise InputError(
            "cut-impossible",
            "{origin}: its {plane} cut has impossible angles or levels. Check them.",
            origin=origin,
            plane=plane,
        )
    low, high = angle_deg.min(), angle_deg.max()
    if plane == "vertical" and (low, high) == (-90, 90):
        return Cut.of(np.r_[angle_deg, 180 - angle_deg], np.tile(attenuation_db, 2))
    if plane == "horizontal" and (low, high) == (0, 180):
        return Cut.of(np.r_[angle_deg, -angle_deg], np.tile(attenuation_db, 2))
    if 360 - (high - low) > min(np.diff(np.sort(angle_deg)).max(), 90) + 1:
        raise InputError(
            "cut-not-all-round",
            "{origin}: its {plane} cut spans only {span_deg:g}°. Give the gain all round, or from "
            "{from_deg} to {to_deg}°.",
            origin=origin,
            plane=plane,
            span_deg=high - low,
            from_deg=-90 if plane == "vertical" else 0,
            to_deg=90 if plane == "vertical" else 180,
        )
    return Cut.of(angle_deg, attenuation_db)


def _pattern(gain_dbi: float | None, cuts: dict[str, list[Cut]], origin: str) -> MeasuredPattern:
    if "horizontal" not in cuts:
        raise InputError(
            "pattern-lacks-horizontal",
            "{origin}: it has no horizontal cut. Get the maker's whole file.",
            origin=origin,
        )
    vertical = Cut.envelope(cuts["vertical"]) if "vertical" in cuts else None
    if vertical is not None and abs(abs(vertical.peak_deg) - 90) < 30 and vertical.at(0) > 10:
        if vertical.at(vertical.peak_deg + 180) > 6:
            raise InputError(
                "pattern-peaks-vertically",
                "{origin}: its vertical cut peaks nearly straight up or down. Count its angles "
                "from the main beam, and aim the antenna with elevation_deg.",
                origin=origin,
            )
        # Lobes straight up and down, with nulls on the horizon, are a mast antenna on its side.
        journal.warn(
            "pattern-angles-from-zenith",
            "{origin}: its vertical angles were read as counted from the zenith.",
            origin=origin,
        )
        vertical = Cut.of(vertical.angle_deg + 90, vertical.attenuation_db)
    return MeasuredPattern(gain_dbi, Cut.envelope(cuts["horizontal"]), vertical)


def _float(figure: str) -> float:
    return float(figure.replace(",", "."))


def _bad_line(origin: str, number: int, line: str) -> InputError:
    return InputError(
        "pattern-line-unreadable",
        "{origin}, line {line}: {text!r:.60} is not an angle and a level. Correct the line.",
        origin=origin,
        line=number,
        text=line,
    )
