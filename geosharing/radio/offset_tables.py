"""Emission masks and receivers' selectivity: attenuation by frequency offset."""

import math
import re
from dataclasses import dataclass
from functools import cache

import numpy as np
import scipy  # its `special` is slow to import, and loads when first used

from geosharing.arrays import Floats, from_db
from geosharing.errors import InputError

_POINT = re.compile(r"(\d+(?:\.\d*)?)\s*:\s*([-+]?\d+(?:\.\d*)?)")


@dataclass(frozen=True)
class OffsetTable:
    """Attenuation against the offset from a channel's centre, to either side.

    It is linear in dB between the points. Before the first there is none, and the last one holds.
    """

    offset_mhz: tuple[float, ...]  # ascending; an offset given twice is a step
    attenuation_db: tuple[float, ...]

    @classmethod
    def flat(cls, attenuation_db: float) -> "OffsetTable":
        """An ACLR or an ACS."""
        return cls((0.0,), (attenuation_db,))

    def __str__(self) -> str:
        points = zip(self.offset_mhz, self.attenuation_db, strict=True)
        return " ".join(
            ":".join(np.format_float_positional(x, trim="-") for x in each) for each in points
        )

    def passed_mhz(self, from_mhz: Floats, to_mhz: Floats) -> Floats:
        """The width of unattenuated spectrum that would pass as much as this span of offsets."""
        total = np.maximum(np.minimum(to_mhz, self.offset_mhz[0]) - from_mhz, 0)
        ends = (*self.offset_mhz[1:], math.inf)
        end_levels = (*self.attenuation_db[1:], self.attenuation_db[-1])
        for start, end, start_db, end_db in zip(
            self.offset_mhz, ends, self.attenuation_db, end_levels, strict=True
        ):
            if end > start:
                near = np.clip(from_mhz, start, end)
                width = np.maximum(np.clip(to_mhz, start, end) - near, 0)
                slope_db_mhz = (end_db - start_db) / (end - start)
                mean = scipy.special.exprel(-slope_db_mhz * width * math.log(10) / 10)
                total = total + from_db(-start_db - slope_db_mhz * (near - start)) * width * mean
        return total


@cache
def parsed(text: str) -> OffsetTable | None:
    """From points such as "10:30 20:45", in MHz and dB. None if the text is not of that form."""
    points = [(float(offset), float(level)) for offset, level in _POINT.findall(text)]
    if not points or _POINT.sub("", text).strip(" ,;|"):
        return None
    return table_of(points)


def table_of(points: list[tuple[float, float]]) -> OffsetTable:
    """Levels may be attenuations, or relative levels with a minus sign, but not a mixture."""
    offsets_mhz, levels_db = zip(
        *sorted(points, key=lambda point: (point[0], abs(point[1]))), strict=True
    )
    if min(levels_db) < 0 < max(levels_db):
        raise InputError(
            "offset-table-signs", "its levels have both signs; give attenuations in dB"
        )
    if max(map(abs, levels_db)) > 200:
        raise InputError(
            "offset-table-depth", "it has a level beyond 200 dB; give attenuations in dB"
        )
    return OffsetTable(offsets_mhz, tuple(map(abs, levels_db)))
